"""What the notebooks import: figures, widgets, checks and exercises.

Students keep copies of the notebooks, so every name here stays, and so does every figure name,
claim id and exercise id that a notebook has ever used.
"""

import lazy_loader as _lazy

from powerinv_sym.course.cell_formulas import install_formatter as _use_our_printer
from powerinv_sym.course.rebinding import watch_cells as _watch_cells

# The names are listed in __init__.pyi, where type checkers and editors find them too.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
_watch_cells()
_use_our_printer()
