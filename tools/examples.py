"""Run the examples in the notebooks, as `nbdev-test` does, but without compiling any kernel twice.

numba cannot cache a kernel that a notebook defines. So on a page with kernels, each exported cell is run and its names
are then bound to the generated module's, which `make check-generated` holds to be the same code. Figures are built, but
not turned into images.
"""

import argparse
import ast
import gc
import re
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from pathlib import Path
from typing import Any

from execnb.shell import CaptureShell
from fastcore.nbio import read_nb

_ROOT = Path("nbs")
_MODULE = re.compile(r"^#\| *default_exp +(\S+)", re.MULTILINE)
_EXPORT = re.compile(r"^#\| *exports? *$", re.MULTILINE)
_KERNEL = re.compile(r"^@(kernel|inner)\b", re.MULTILINE)
_COMPILING = ("search", "pauli")  # each goes to one worker, first, so that no two compile the same kernels
_SLOWEST = 8  # pages that are listed


def _defined(source: str) -> list[str]:
    "The functions and classes that a cell defines."
    return [node.name for node in ast.parse(source).body if isinstance(node, ast.FunctionDef | ast.ClassDef)]


def _use_cached_kernels(cells: list[Any]) -> None:
    exported = [cell for cell in cells if _EXPORT.search(cell.source)]
    if any(_KERNEL.search(cell.source) for cell in exported):
        [module] = [name for cell in cells for name in _MODULE.findall(cell.source)]
        for cell in exported:
            if names := _defined(cell.source):
                cell.source += f"\nfrom cnot_nb.{module} import {', '.join(names)}"


def _run(page: Path) -> tuple[Path, float, bool]:
    "The page, its seconds, and whether it passed."
    start, notebook, shell = time.perf_counter(), read_nb(page), CaptureShell(page.resolve())
    _use_cached_kernels([cell for cell in notebook.cells if cell.cell_type == "code"])
    shell.display_formatter.formatters["image/png"].enabled = False
    try:
        with chdir(page.parent):
            shell.run_all(notebook, exc_stop=True)
    except BaseException:
        print(shell.prettytb(fname=page) or traceback.format_exc(), file=sys.__stderr__)
        return page, time.perf_counter() - start, False
    return page, time.perf_counter() - start, True


def _run_all(pages: list[Path]) -> list[tuple[Path, float, bool]]:
    gc.set_threshold(200_000)  # numba and Qiskit keep millions of objects alive
    program, results = sys.modules["__main__"], [_run(page) for page in pages]
    sys.modules["__main__"] = program  # IPython replaced it, and the next batch is looked up there
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="notebooks to run; by default, all")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    pages = options.pages or sorted(page for page in _ROOT.rglob("*.ipynb") if ".ipynb_checkpoints" not in page.parts)
    batches = [[page for page in pages if folder in page.parts] for folder in _COMPILING]
    batches += [[page] for page in pages if set(_COMPILING).isdisjoint(page.parts)]
    with ProcessPoolExecutor(options.workers) as pool:
        results = [result for batch in pool.map(_run_all, batches) for result in batch]
    for page, seconds, _ in sorted(results, key=lambda result: -result[1])[:_SLOWEST]:
        print(f"{seconds:5.1f} s  {page}")
    if failed := [str(page) for page, _, passed in results if not passed]:
        sys.exit("\n  ".join(["These notebooks failed:", *failed]))
    print(f"The examples of {len(results)} notebooks passed.")


if __name__ == "__main__":
    main()
