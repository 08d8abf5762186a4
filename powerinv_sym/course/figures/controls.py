"""The sliders that several figures share. Each starts at a shop's own value."""

from fractions import Fraction

from powerinv_sym.course.figures.canvas import Choice, Count
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper.examples import EXAMPLES

SHOP = EXAMPLES[1]

_INDICES = [*map(Fraction, ("1/8", "1/5", "1/3", "1/2", "2/3", "1", "3/2", "2", "3", "5", "8"))]
# Each slider's label, and its stops for the bicycle shop. Another shop's are in proportion.
_STOPS = {
    "h": ("holding cost h", [1, 2, 4, 8, 16]),
    "w": ("backlogging cost w", [1, 2, 4, 8, 16]),
    "A": ("ordering cost A", [75, 150, 300, 600, 1200, 2400]),
    "D": ("weekly demand D", [10, 20, 40, 100, 200, 400, 1000, 2000, 4000, 8000, 16000]),
}


def sliders(shop: Parameters, names: str) -> dict[str, Choice | Count]:
    """Make a slider for each parameter with one of these one-letter names, as in "Ahwn"."""
    return {name: _parameter_slider(shop, name) for name in names}


def _parameter_slider(shop: Parameters, name: str) -> Choice:
    own = getattr(shop, name)
    if name == "n":
        return Choice("pattern index n", sorted({*_INDICES, own}), own)
    label, stops = _STOPS[name]
    scale = (own or shop.h * shop.D * shop.tau) / getattr(SHOP, name)  # A may be 0.
    return Choice(label, sorted({own, *(stop * scale for stop in stops)}), own)


def cycle_sliders(k: int, m: int, longest: int) -> dict[str, Choice | Count]:
    """Make the sliders for k and m, starting at these values. That of m cannot pass k."""
    return {
        "k": Count("weeks in a cycle k", lambda values: longest, k),
        "m": Count("weeks with stock m", lambda values: values["k"], m),
    }
