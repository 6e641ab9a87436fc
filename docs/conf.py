"""Sphinx's settings. `make docs` builds the manual."""

from moa_ossl import __version__

project, release = "moa-ossl", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
autodoc_member_order = "bysource"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
