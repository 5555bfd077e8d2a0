"""What happens to one page of the site, before and after it is rendered."""

import html
import re
from pathlib import Path

from fastcore.nbio import mk_cell, read_nb, write_nb
from latex2mathml.converter import convert
from nbdev.processors import FilterDefaults

_LAST = "end"
_OUTPUT_FILE = re.compile(r"^output-file:.*\n", re.MULTILINE)
_SOURCE_LINK = re.compile(r"^\[source\]\(.*\n", re.MULTILINE)
_MATHS = re.compile(r'<span class="math (inline|display)">\\[(\[](.*?)\\[)\]]</span>', re.DOTALL)
_KATEX = re.compile(r"<link [^>]*/katex@[^>]*>|<script [^>]*/katex@[^>]*></script>")


def prepare(page: Path) -> None:
    "Hide a staged notebook's plumbing, and add its signatures and symbol links."
    notebook = read_nb(page)
    notebook.cells.append(mk_cell(_LAST, "markdown"))  # nbdev looks one cell past each `exports` cell
    try:
        FilterDefaults()(notebook)
    except Exception as error:
        raise RuntimeError(f"{page}: {error}") from error
    notebook.cells.pop()
    # smalldocs has no `output-file` option, and links to source code need a hosted repository.
    for cell in notebook.cells:
        if cell.cell_type == "raw":
            cell.source = _OUTPUT_FILE.sub("", cell.source)
        for output in cell.get("outputs", []):
            if markdown := output.get("data", {}).get("text/markdown"):
                output["data"]["text/markdown"] = _SOURCE_LINK.sub("", "".join(markdown))
    write_nb(notebook, page)


def typeset(page: Path) -> None:
    "Turn TeX into MathML, which browsers draw themselves, in place of KaTeX from a CDN."

    def mathml(match: re.Match[str]) -> str:
        return convert(html.unescape(match[2]), display="inline" if match[1] == "inline" else "block")

    text = page.read_text(encoding="utf-8")
    page.write_text(_KATEX.sub("", _MATHS.sub(mathml, text)), encoding="utf-8")
