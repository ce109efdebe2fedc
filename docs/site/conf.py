"""Sphinx's settings for the manual's site, which `make docs` builds.

The source folder is the whole repository, so that a relative link means the same here as on GitHub.
"""

import sys
from pathlib import Path

import mssm_mp

sys.path.insert(0, str(Path(__file__).parent))

project = "mssm-mp"
release = mssm_mp.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "sphinx_external_toc",
    # These are in this folder.
    "site_checks",
    "site_links",
    "site_mathml",
    "site_reference",
]

external_toc_path = "docs/site/navigation.yml"
include_patterns = [
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "docs/*.md",
    "docs/reference/*.rst",
    "models/README.md",
    "models/*/README.md",
    "notebooks/README.md",
    "notebooks/*.ipynb",
]
# Sphinx would otherwise search these large folders for pages.
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_fence_as_directive = ["math"]
myst_heading_anchors = 6
# It would turn the two hyphens of a flag into a dash.
smartquotes = False

# The notebooks are committed with their outputs, and the tests run them.
nb_execution_mode = "off"
nb_merge_streams = True

default_role = "py:obj"
add_module_names = False
toc_object_entries_show_parents = "hide"
autodoc_default_options = {"members": True, "undoc-members": True, "special-members": "__call__"}
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_typehints_format = "short"
python_use_unqualified_type_names = True

html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["style.css"]
html_show_copyright = False
html_show_sourcelink = False
html_theme_options = {"top_of_page_buttons": []}
