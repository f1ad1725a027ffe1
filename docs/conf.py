"""The site that `make docs` builds with Sphinx, from the README and the pages as they are."""

import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import TextLexer
from sphinx.application import Sphinx

project = "windsim"
root_doc = "README"
include_patterns = ["README.md", "docs/**.md"]
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes = False
html_theme = "furo"
html_title = "windsim"
html_show_copyright = False
html_additional_pages = {"index": "index.html"}
templates_path = ["templates"]
html_math_renderer = "mathml"  # which browsers typeset themselves, so the site needs no network


def _add_contents(app: Sphinx, name: str, source: list[str]) -> None:
    """The sidebar follows the README's table of pages."""
    if name != root_doc:
        return
    for part in source[0].partition("## The manual")[2].split("| **")[1:]:
        pages = "\n".join(re.findall(r"\((docs/\S+)\.md\)", part))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {part.partition('**')[0]}\n\n{pages}\n```\n"


def _write_math(writer: Any, node: nodes.Element) -> None:
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(
        convert(node.astext(), display=display).replace("<math", '<math style="padding: .5em"')
    )
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _add_contents)
    app.add_html_math_renderer("mathml", (_write_math, None), (_write_math, None))
