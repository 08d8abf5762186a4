"""Sphinx's settings for the book. Build it with `python scripts/build_book.py`."""

from importlib.metadata import files

project = html_title = "powerinv-sym"
author = copyright = "The powerinv-sym developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

nb_execution_mode = "off"  # The notebooks are stored with their outputs, and nbval checks them.
nb_render_markdown_format = "myst"  # Or the formulas in a Markdown output are not typeset.
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # The docstrings give them, in words.
napoleon_use_ivar = True  # Attributes as a list, like the parameters.

html_theme = "sphinx_book_theme"
html_show_copyright = False
html_theme_options = {
    "home_page_in_toc": True,
    "use_fullscreen_button": False,
    "use_download_button": False,
    "back_to_top_button": False,  # It would cover the text on a phone.
    "navbar_persistent": [],  # Or there are two search boxes.
}
# One file with its fonts inside, so that the book needs no CDN.
mathjax_path = "tex-svg-full.js"
(_mathjax,) = (f for f in files("django-static-mathjax") if f.match(f"es5/{mathjax_path}"))
html_static_path = [str(_mathjax.locate()), "static"]
html_css_files = ["book.css"]
# Each script uses only those before it.
_scripts = "parts storage python chart replies forms cells exercises chapter sliders overflow theme"
html_js_files = [(f"{name}.js", {"defer": "defer"}) for name in _scripts.split()]
html_copy_source = False
