"""The formulas of the paper, typed as they stand in our copy. They are only ever compared with.

The paper is "Optimal inventory policy for items with power demand, backlogging and discrete
scheduling period", by J. Sicilia, M. González-de-la-Rosa, L. A. San-José and J. Febles-Acosta.

Two errors of typesetting are mended here, and the audit remarks on both: (15) has floor brackets
for square ones, and in (27) most of the numerator has slid into a subscript of tau.
"""

import sympy as sp

from powerinv_sym.algebra.reading.formulas import Reading, read
from powerinv_sym.symbolic.vocabulary import NAMES, expand_and_work_out

_STOCK = "((m(n+1) + 1 - n) / (2(n+1)))"
_SHORTAGE = "(((k-m)(n+1) + n - 1) / (2(n+1)))"
_COST = f"(h+w) (mD/k) {_STOCK} + wD (((k-2m)(n+1) + n - 1) / (2(n+1))) + A/(k tau)"
_SLOPE_IN_M = "(h+w)mD/k + (h+w)D(1-n) / (2k(n+1)) - wD"
_SLOPE_IN_K = f"-((h+w)mD/k^2) {_STOCK} + wD/2 - A/(k^2 tau)"
_ROW = "(h+w)mD tau [(m-1)n + m + 1] + 2A(n+1)"

# Where the paper gives a result in two forms, so does the entry. (26) is two formulas.
EQUATIONS: dict[int, tuple[str, ...]] = {
    1: ("-r [t - (i-1)tau]^((1-n)/n) / (n tau^((1-n)/n))",),
    2: ("S - r / tau^((1-n)/n) * t^(1/n)",),
    3: ("I((i-1)tau) - r / tau^((1-n)/n) * [t - (i-1)tau]^(1/n)",),
    4: ("(m - i + 1)D - r / tau^((1-n)/n) * [t - (i-1)tau]^(1/n)",),
    5: (f"mD tau {_STOCK}",),
    6: (f"1/T * (mD tau) {_STOCK} = mD/k * {_STOCK}",),
    7: (f"(k-m)D tau {_SHORTAGE}",),
    8: (f"1/T * (k-m)D tau {_SHORTAGE} = (k-m)D/k * {_SHORTAGE}",),
    9: (f"h (mD/k) {_STOCK}",),
    10: (f"w ((k-m)D/k) {_SHORTAGE}",),
    11: ("A/T = A/(k tau)",),
    12: (_COST,),
    13: (_COST,),
    14: (_SLOPE_IN_M,),
    15: (_SLOPE_IN_K,),
    16: (_SLOPE_IN_M,),
    17: (_SLOPE_IN_K,),
    18: ("kw/(h+w) - (1-n)/(2(n+1))",),
    19: ("sqrt(2A(h+w)/(hw tau D) - (h+w)^2 (1-n)^2 / (4hw(n+1)^2))",),
    20: ("sqrt(2Aw/(h tau (h+w)D) - w(1-n)^2 / (4h(n+1)^2)) - (1-n)/(2(n+1))",),
    21: ("sqrt(hwD/(h+w)) [2A/tau - (h+w)D(1-n)^2 / (4(n+1)^2)]",),
    22: ("8A(n+1)^2 > (h+w)D tau (1-n)^2",),
    23: (f"sqrt(({_ROW}) / (wD tau (n+1)))",),
    24: (f"(h+w) (mD/k_m) {_STOCK} + wD (((k_m - 2m)(n+1) + n - 1) / (2(n+1))) + A/(k_m tau)",),
    25: (f"(2m(n+1) + 1 - n) / (2(n+1)) * sqrt((h+w)^2 wD^3 tau (n+1) / ({_ROW})) - wD",),
    26: ("b = (1-n)/(1+n)", "c = (n-1)^2 (h+w) / (4(n+1)^2 h) - 2Aw / (Dh tau (h+w))"),
    27: (
        "D^2 tau w(h+w) [8A(n+1)^2 - (h+w)(n-1)^2 D tau]"
        " / (4[(h+w)mD tau [m(n+1) + 1 - n] + 2A(n+1)]^2) * k_m",
    ),
    28: ("sqrt((2(h+w)D tau + 2A(n+1)) / (wD tau (n+1)))",),
    29: ("sqrt((2(h+w)D tau (n+3) + 2A(n+1)) / (wD tau (n+1)))",),
}

# Formulas without a number.
IN_TEXT = {
    "demand": "r t^(1/n) / tau^((1-n)/n)",
    "demand-rate": "r t^((1-n)/n) / (n tau^((1-n)/n))",
    "boundary": "(m-i)D",
    "replenishments": "1/T = 1/(k tau)",
    "discriminant": "[8A(n+1)^2 - (h+w)(n-1)^2 D tau] w / (Dh tau (h+w)(n+1)^2)",
    "double-root": "(m - (n-1)/(2(n+1)))^2",
}

# Our proposal for what the authors wrote. The audit checks it like any other formula.
CORRECTIONS: dict[int, tuple[str, ...]] = {
    21: ("sqrt(hwD/(h+w) * [2A/tau - (h+w)D(1-n)^2 / (4(n+1)^2)])",)
}


def equation(number: int) -> sp.Expr:
    """Read the printed right side of an equation, in the basic symbols.

    Of two forms, take the last.
    """
    return expand_and_work_out(read(EQUATIONS[number][-1], NAMES).expressions[-1])


def unnumbered_formula(name: str) -> sp.Expr:
    """Read a formula of the running text, in the basic symbols. Of two forms, take the last."""
    return expand_and_work_out(unnumbered_reading(name).expressions[-1])


def unnumbered_reading(name: str) -> Reading:
    """Read a formula of the running text, with its abbreviations and all its forms."""
    return read(IN_TEXT[name], NAMES)
