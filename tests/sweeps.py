"""Long sweeps: `pytest` runs a few of their cases, and `pytest -m slow` the others."""

import pytest

from powerinv_sym.course.exercises.kinds import ShownWorking
from powerinv_sym.course.exercises.kinds.chosen_line import ChosenLine
from powerinv_sym.course.exercises.marking import EXERCISES

QUICK_WORKINGS = ["area-working", "area-slip"]
ONE_OF_EACH_KIND = ["weekly-orders", "half-time", "fit-index", "too-much-stock", *QUICK_WORKINGS]


def sweep(cases, quick):
    """The cases for `parametrize`. All but the `quick` ones are marked as slow."""
    assert all(case in cases for case in quick)
    return [pytest.param(case, marks=() if case in quick else pytest.mark.slow) for case in cases]


def exercises(*kinds):
    """The ids of these kinds, or of all, as a sweep. Only a working is slow to check."""
    ids = [id for id, entry in EXERCISES.items() if not kinds or isinstance(entry, kinds)]
    workings = [id for id in ids if isinstance(EXERCISES[id], ShownWorking | ChosenLine)]
    return sweep(ids, quick=[id for id in ids if id not in workings or id in QUICK_WORKINGS])
