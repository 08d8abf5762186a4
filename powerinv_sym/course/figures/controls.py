"""The sliders that several figures share. Each starts at the shop's own value."""

from fractions import Fraction

from powerinv_sym.course.figures.canvas import Choice, Count
from powerinv_sym.paper.examples import EXAMPLES

SHOP = EXAMPLES[1]

_INDICES = [
    Fraction(n) for n in ("1/8", "1/5", "1/3", "1/2", "2/3", "1", "3/2", "2", "3", "5", "8")
]
N = Choice("pattern index n", _INDICES, SHOP.n)
H = Choice("holding cost h", [1, 2, 4, 8, 16], SHOP.h)
W = Choice("backlogging cost w", [1, 2, 4, 8, 16], SHOP.w)


def cycle(k: int, m: int) -> dict[str, Choice | Count]:
    """Sliders for a cycle, on which m cannot pass k."""
    return {
        "k": Count("weeks in a cycle k", lambda values: 6, k),
        "m": Count("weeks with stock m", lambda values: values["k"], m),
    }
