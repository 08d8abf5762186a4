"""Figures that can be drawn for a reader's own shop."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from powerinv_sym import InputError, Parameters, solve
from powerinv_sym.course.figures.canvas import Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.errors import quoted

# Another shop need not sell bicycles by the week.
_GENERAL = {
    "dollars a week": "per unit time",
    "per bicycle-week": "per unit and unit time",
    "bicycle-weeks": "units times time",
    "time t (weeks)": "time (periods)",
    " (dollars)": "",
    "by midweek": "halfway",
    "weekly ": "",
    "bicycle": "unit",
    "week": "period",
}


def _without_bicycles(text: str) -> str:
    """Reword a figure's text for any shop, with units and periods for bicycles and weeks."""
    return re.sub("|".join(map(re.escape, _GENERAL)), lambda word: _GENERAL[word[0]], text)


@dataclass(frozen=True)
class ForAnyShop:
    """A figure that `build` can make for any shop whose best k is at most `longest`."""

    build: Callable[[Parameters], Scene]
    longest: int = 100
    default: Parameters = SHOP

    def scene(self, shop: Parameters | None) -> Scene:
        """Build the scene for `shop`, or for the course's own shop if that is None."""
        if shop is None:
            return self.build(self.default)
        if not isinstance(shop, Parameters):
            wanted = "Parameters(D=, tau=, n=, h=, w=, A=)"
            raise InputError(f"shop must be {wanted}, not {quoted(shop)}")
        if (k := solve(shop).k) > self.longest:
            raise InputError(
                f"this shop's best cycle has {k:,} periods, and this figure can show {self.longest}"
            )
        scene = self.build(shop)
        return scene if shop == SHOP else replace(scene, wording=_without_bicycles)
