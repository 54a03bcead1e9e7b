"""Sphinx's settings for the manual, which `scripts/docs` builds."""

from docutils import nodes
from latex2mathml.converter import convert

import cvtables

project = "cvtables"
release = cvtables.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_typehints = "none"  # the docstrings give the types, in words
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"cvtables {release}"
html_show_copyright = html_show_sourcelink = html_copy_source = False
html_math_renderer = "mathml"


def _write_mathml(translator, node):
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    translator.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app):
    """Browsers draw MathML by themselves, so formulas need no script and no network."""
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
