"""The layout of the package: which folder may import from which, and what an underscore means."""

import ast
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

import pytest

import cnot_nb

PACKAGE = Path(__file__).parent.parent / "cnot_nb"
FOLDERS = [
    "core",
    "mapping",
    "algorithms",
    "search",
    "theory",
    "reversible",
    "pauli",
    "transpiler",
    "formats",
    "benchmarks",
    "cli",
]


class Import(NamedTuple):
    "`importer` takes `name` from `source`, or the whole of it if `name` is empty. Modules are named in full."

    importer: str
    source: str
    name: str


def read_imports(importer, code):
    "Each import from the package in a module's code, inside functions and for types too, and by `import_module`."
    for node in ast.walk(ast.parse(code)):
        found = []
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), importer.rpartition(".")[0])
            for alias in node.names:
                whole = f"{source}.{alias.name}"
                found.append((whole, "") if whole in MODULES else (source, alias.name))
        elif isinstance(node, ast.Import):
            found = [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            found = [(node.args[0].value, "")] if isinstance(node.args[0], ast.Constant) else []
        for source, name in found:
            if source == "cnot_nb" and name in cnot_nb.__all__:
                source = getattr(cnot_nb, name).__module__
            if source.startswith("cnot_nb."):
                yield Import(importer, source, name)


def folder_of(module):
    return module.split(".")[1]


def reaches_down(entry):
    return FOLDERS.index(folder_of(entry.source)) > FOLDERS.index(folder_of(entry.importer))


def takes_underscore_name(entry):
    return entry.name.startswith("_")


MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path.read_text(encoding="utf-8")
    for path in sorted(PACKAGE.glob("*/**/*.py"))
}
IMPORTS = [entry for module, code in MODULES.items() for entry in read_imports(module, code)]


def test_every_folder_has_a_place_in_the_order():
    assert {"core", "cli"} <= {folder_of(module) for module in MODULES} <= set(FOLDERS)


def test_a_folder_imports_only_from_those_above_it():
    assert [entry for entry in IMPORTS if reaches_down(entry)] == []


def test_no_module_imports_an_underscore_name():
    assert [entry for entry in IMPORTS if takes_underscore_name(entry)] == []


def test_no_modules_import_one_another_in_a_cycle():
    order = TopologicalSorter()
    for entry in IMPORTS:
        order.add(entry.importer, entry.source)
    modules = list(order.static_order())  # raises CycleError, which names the cycle
    assert modules.index("cnot_nb.core.errors") < modules.index("cnot_nb.cli.main")


@pytest.mark.parametrize(
    ("code", "rule"),
    [
        ("from ..formats.pictures import draw_device", reaches_down),
        ("from ..formats import pictures", reaches_down),
        ("import cnot_nb.formats.pictures", reaches_down),
        ("from cnot_nb import synthesize", reaches_down),
        ("def draw():\n    return import_module('cnot_nb.formats.pictures')", reaches_down),
        ("if TYPE_CHECKING:\n    from ..formats import pictures", reaches_down),
        ("from .gf2 import BitMatrix, _row_reduce", takes_underscore_name),
    ],
)
def test_each_way_of_breaking_a_rule_is_seen(code, rule):
    assert any(map(rule, read_imports("cnot_nb.core.device", code)))


def definitions_in(code):
    return {node.name: node for node in ast.parse(code).body if isinstance(node, ast.FunctionDef | ast.ClassDef)}


DEFINITIONS = {module: definitions_in(code) for module, code in MODULES.items()}


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_name_that_another_module_imports_has_a_docstring(folder):
    shared = {(entry.source, entry.name) for entry in IMPORTS if folder_of(entry.source) == folder}
    found = {(module, name): DEFINITIONS.get(module, {}).get(name) for module, name in shared}
    assert sorted(key for key, node in found.items() if node and not ast.get_docstring(node)) == []


def test_one_class_name_means_one_thing():
    homes = defaultdict(list)
    for module, found in DEFINITIONS.items():
        for name in (name for name, node in found.items() if isinstance(node, ast.ClassDef)):
            homes[name.lstrip("_")].append(module)
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_a_folder_holds_about_a_dozen_modules_at_most():
    sizes = Counter(module.rpartition(".")[0] for module in MODULES if not module.endswith("__init__"))
    assert {folder: size for folder, size in sizes.items() if size > 13} == {}


def test_the_searches_share_through_mapping_alone():
    borrowed = {
        (entry.importer, entry.name)
        for entry in IMPORTS
        if folder_of(entry.importer) in ("pauli", "transpiler") and folder_of(entry.source) == "search"
    }
    assert {name for _, name in borrowed} <= {"search_best", "synthesize", "METHODS"}, borrowed
