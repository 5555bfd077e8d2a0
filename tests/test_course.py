"""The course and the applications need only a plain install, and the reference page lists every public name."""

import ast
import inspect
import json
import pkgutil
import re
import sys
from configparser import ConfigParser
from importlib import import_module
from pathlib import Path

import pytest

import cnot_nb

ROOT = Path(__file__).parent.parent
PAGES = sorted(page for folder in ("course", "applications") for page in (ROOT / "nbs" / folder).glob("*.ipynb"))


def cells_of(page):
    return json.loads(page.read_text(encoding="utf-8"))["cells"]


def imports_of(page):
    "The dotted name of everything that a page imports."
    code = "\n".join("".join(cell["source"]) for cell in cells_of(page) if cell["cell_type"] == "code")
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (prefix + alias.name for alias in node.names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_imports_only_public_names_and_what_make_notebooks_installs(page):
    settings = ConfigParser()
    settings.read(ROOT / "settings.ini", encoding="utf-8")
    installed = " ".join(settings["DEFAULT"][key] for key in ("requirements", "notebooks_requirements"))
    required = {re.match(r"[\w-]+", entry)[0].replace("-", "_") for entry in installed.split()} - {"fastcore"}
    names = list(imports_of(page))
    assert {name.partition(".")[0] for name in names} <= required | sys.stdlib_module_names | {"cnot_nb"}
    assert [name for name in names if "._" in name] == []


def test_make_notebooks_opens_the_first_lesson():
    page = re.search(r"/lab/tree/(\S+)", (ROOT / "Makefile").read_text(encoding="utf-8"))[1]
    assert cells_of(ROOT / "nbs" / page)[0]["source"][0].startswith("# 1. ")


def test_the_reference_lists_what_the_public_modules_define():
    text = "".join(cells_of(ROOT / "nbs/guides/reference.ipynb")[-1]["outputs"][0]["data"]["text/markdown"])
    entries = dict(re.findall(r"^\[\*\*(\S+)\*\*\](.*?)(?=^\[|\Z)", text, re.MULTILINE | re.DOTALL))
    listed = {pkgutil.resolve_name(f"cnot_nb.{label}"): entry for label, entry in entries.items()}
    paths = (ROOT / "cnot_nb").glob("*/[!_]*.py")
    modules = [cnot_nb, *(import_module(f"cnot_nb.{path.parent.name}.{path.stem}") for path in paths)]
    assert set(listed) == {getattr(module, name) for module in modules for name in module.__all__}
    for found, entry in listed.items():
        assert inspect.getdoc(found).splitlines()[0] in entry
        if inspect.isclass(found):
            assert all(f"`.{name}" in entry for name in vars(found) if not name.startswith("_"))
        else:
            assert all(re.search(rf"[(* ]{name}[=,)]", entry) for name in inspect.signature(found).parameters)
