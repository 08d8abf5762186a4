"""Inventory with power demand, backlogging and a discrete scheduling period, derived by sympy.

The names below, `powerinv_sym.symbols` and `powerinv_sym.course` are the public interface.
Each is loaded on first use, so a solver never pays for pandas, matplotlib or the audit.
"""

import lazy_loader as _lazy

__version__ = "0.4.0"

# The names are listed in __init__.pyi, where type checkers and editors find them too.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
