"""Build the site in _docs/ from the notebooks. Neither the build nor the pages need a network."""

import argparse
import re
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import yaml

from tools.pages import prepare, typeset

_STAGED = Path("_proc")
_SITE = Path("_docs")


def _listed(entry: Any, root: Path) -> set[Path]:
    "The pages under a sidebar entry: a path, a glob, a link, a section or a list of these."
    if isinstance(entry, str):
        return set(root.glob(entry))
    children = entry if isinstance(entry, list) else [entry[key] for key in ("href", "contents") if key in entry]
    return {page for child in children for page in _listed(child, root)}


def _settle_sidebar(staged: Path) -> None:
    "Require every notebook to be in the sidebar, and drop the sections that have no page."
    path = staged / "_quarto.yml"
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    sidebar = config["website"]["sidebar"]
    if missing := set(staged.rglob("*.ipynb")) - _listed(sidebar, staged):
        names = sorted(page.relative_to(staged).as_posix() for page in missing)
        sys.exit(f"Add to the sidebar in _quarto.yml: {', '.join(names)}")
    sidebar["contents"] = [entry for entry in sidebar["contents"] if "section" not in entry or _listed(entry, staged)]
    path.write_text(yaml.safe_dump(config), encoding="utf-8")


def _smalldocs(*arguments: str | Path) -> None:
    if status := subprocess.run([Path(sys.executable).with_name("smalldocs"), *arguments]).returncode:
        sys.exit(status)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2, help="processes that prepare the notebooks")
    parser.add_argument("--quarto", action="store_true", help="render with Quarto, which must be installed")
    options = parser.parse_args()
    for folder in (_STAGED, _SITE):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree("nbs", _STAGED, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    _settle_sidebar(_STAGED)
    with ProcessPoolExecutor(options.workers) as pool:
        list(pool.map(prepare, sorted(_STAGED.rglob("*.ipynb"))))
    if options.quarto:
        subprocess.run(["quarto", "render", _STAGED, "--no-execute"], check=True)
    else:
        _smalldocs("render", "--strict", _STAGED)
        _smalldocs("check", _STAGED)
        for page in (_STAGED / _SITE).rglob("*.html"):
            typeset(page)
        for sheet in (_STAGED / _SITE).rglob("*.css"):  # the theme would fetch a web font
            sheet.write_bytes(re.sub(rb"@import url\(https:[^)]*\);", b"", sheet.read_bytes()))
    (_STAGED / _SITE).rename(_SITE)
    print(f"Open {_SITE / 'index.html'}")


if __name__ == "__main__":
    main()
