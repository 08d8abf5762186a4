"""`algebra` on a subject that is not ours: a stone thrown upward."""

import subprocess
import sys

import pytest
import sympy as sp

from powerinv_sym import InputError
from powerinv_sym.algebra.dimensions import Dimensions, MixedDimensions
from powerinv_sym.algebra.goals import Equivalence, Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.proving.domain import Domain, Sample
from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.algebra.reading.vocabulary import Vocabulary

v, g, z, sigma = sp.symbols("v g z sigma", positive=True)
Y = sp.Function("Y")
NAMES = Vocabulary((v, g, z, sigma), functions=(Y(z),))
MOTION = Dimensions(("metres", "seconds"), {"v": (1, -1), "g": (1, -2), "z": (1, 0)})
REACHED = Domain(samples=(Sample(g, 10), Sample(v, 20), Sample(z, 5))).where(v**2 > 2 * g * z, z)


def test_the_reader_knows_only_the_symbols_it_is_given():
    assert read(r"\frac{v^2}{2g} + σ Y(z)", NAMES).expressions == [v**2 / (2 * g) + sigma * Y(z)]
    with pytest.raises(InputError, match="known names are v, g, z, sigma"):
        read("A/tau", NAMES)


def test_the_prover_works_in_symbols_of_another_subject():
    speed = sp.sqrt(v**2 - 2 * g * z)
    assert judge(Relation(speed, ">", 0), REACHED)
    assert judge(Relation(speed**2 / 2 + g * z, "==", v**2 / 2), REACHED)
    assert (
        judge(Relation(speed, "==", v), REACHED).counterexample.describe_point()
        == "g = 10, v = 20, z = 5"
    )
    assert judge(Equivalence.of(z < v**2 / (2 * g), v**2 > 2 * g * z))


def test_dimensions_are_checked_in_other_base_units():
    assert str(MOTION.of(v**2 / g + z)) == "metres"
    with pytest.raises(MixedDimensions):
        MOTION.of(v / g + z)


def test_a_name_with_no_declared_dimension_is_no_pure_number():
    with pytest.raises(LookupError, match="sigma"):
        MOTION.of(sigma * z)


def test_the_algebra_imports_nothing_of_the_inventory_model():
    program = """
import sys
from powerinv_sym.algebra import dimensions
from powerinv_sym.algebra.proving import prover
from powerinv_sym.algebra.reading import formulas as reading
from powerinv_sym.auditing import reports
ours = {name.split(".")[1] for name in sys.modules if name.startswith("powerinv_sym.")}
assert ours == {"algebra", "auditing", "printing", "errors"}, ours
"""
    subprocess.run([sys.executable, "-c", program], check=True)
