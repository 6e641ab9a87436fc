"""Sphinx's settings. `make docs` builds the manual."""

import sys
from pathlib import Path

from moa_ossl import __version__

sys.path.append(str(Path(__file__).parent / "extensions"))

project, release = "moa-ossl", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "command_help", "mathml"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
smartquotes = False  # It would turn the two hyphens of an option into a dash.
autodoc_member_order = "bysource"
maximum_signature_line_length = 60

html_theme = "furo"
html_title = f"moa-ossl {release}"
html_math_renderer = "mathml"
html_static_path, html_css_files = ["static"], ["manual.css"]
html_show_copyright = html_copy_source = False
