"""The audit can fail: a small change to anything printed changes the verdict."""

import math
import re

import pytest

from powerinv_sym.auditing.audit import audit_claim
from powerinv_sym.numeric import algorithm, dinkelbach, exact
from powerinv_sym.paper import examples, printed


def mutants(text):
    """The formula with a sign, a coefficient and an exponent changed, one at a time."""
    label, formula = re.fullmatch(r"([bc] = )?(.*)", text).groups("")
    flipped = re.sub(r"(?<=[\w) ])[+-](?!.*[+-])", lambda s: "+-"[s[0] == "+"], formula)
    changed = {
        "sign": flipped if flipped != formula else f"-{formula}",
        "coefficient": re.sub(r"\b([rSmDhwAk]|1(?=-n))", r"(3*\1)", formula, count=1),
        "exponent": re.sub(r"(n|tau)(?!.*(n|tau))", r"(\1^2)", formula),
    }
    return {kind: label + mutant for kind, mutant in changed.items()}


CORRECT = printed.EQUATIONS | printed.CORRECTIONS


@pytest.mark.parametrize("kind", ["sign", "coefficient", "exponent"])
@pytest.mark.parametrize(
    ("number", "part"), [(n, part) for n, texts in CORRECT.items() for part in range(len(texts))]
)
def test_a_mutated_equation_is_refuted_and_corrected(monkeypatch, number, part, kind):
    texts = list(CORRECT[number])
    texts[part] = mutants(texts[part])[kind]
    monkeypatch.setitem(printed.EQUATIONS, number, tuple(texts))
    claim = audit_claim(f"eq-{number}")
    assert claim.verdict == "refuted"
    assert claim.correction.verdict == "proved"


def test_equation_21_repaired_is_proved(monkeypatch):
    (text,) = printed.EQUATIONS[21]
    repaired = text.replace(") [", " * [") + ")"
    monkeypatch.setitem(printed.EQUATIONS, 21, (repaired,))
    assert audit_claim("eq-21").verdict == "proved"


def test_a_wrong_correction_is_not_believed(monkeypatch):
    monkeypatch.setitem(printed.CORRECTIONS, 21, ("sqrt(2AhwD/(tau (h+w)))",))
    assert audit_claim("eq-21").correction.verdict == "refuted"


def test_a_lost_tau_fails_the_dimensional_check(monkeypatch):
    monkeypatch.setitem(printed.EQUATIONS, 11, ("A/k",))
    assert audit_claim("dimensions").verdict == "refuted"


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ("demand", "demand"),
        ("demand-rate", "demand"),
        ("boundary", "boundary-conditions"),
        ("replenishments", "replenishments"),
        ("discriminant", "discriminant"),
        ("double-root", "discriminant"),
    ],
)
def test_a_mutated_formula_of_the_running_text_is_refuted(monkeypatch, name, id):
    monkeypatch.setitem(printed.IN_TEXT, name, printed.IN_TEXT[name] + " * 2")
    assert audit_claim(id).verdict == "refuted"


@pytest.mark.parametrize(
    ("number", "name"),
    [(n, name) for n, figures in examples.PRINTED_VALUES.items() for name in figures],
)
def test_a_changed_last_digit_is_refuted(monkeypatch, number, name):
    figure = examples.PRINTED_VALUES[number][name]
    if figure in ("yes", "no"):
        wrong = ["no" if figure == "yes" else "yes"]
    else:
        wrong = [figure[:-1] + str((int(figure[-1]) + step) % 10) for step in (1, -1)]
    for mutant in wrong:
        monkeypatch.setitem(examples.PRINTED_VALUES[number], name, mutant)
        assert audit_claim(f"example-{number}").verdict == "refuted"


def test_each_printed_form_of_the_replenishments_counts(monkeypatch):
    monkeypatch.setitem(printed.IN_TEXT, "replenishments", "7/T^2 = 1/(k tau)")
    assert audit_claim("replenishments").verdict == "refuted"


@pytest.mark.parametrize(
    ("id", "owner", "name", "broken"),
    [
        ("algorithm", algorithm._AlgorithmRun, "should_stop", lambda self: True),
        ("algorithm", algorithm._AlgorithmRun, "keep_if_cheaper", lambda self, k, cost: None),
        (
            "algorithm",
            algorithm,
            "floor_and_ceiling_of_root",
            lambda square: [int(square**0.5)] * 2,
        ),
        ("algorithm", algorithm._AlgorithmRun, "start_at_m_1", lambda self: 1 / 0),
        ("exact-method", dinkelbach, "cycle_below", lambda p, trial, least_m: (4, 1)),
        ("exact-method", exact, "ceil", round),
        ("exact-method", exact, "ceil", lambda count: math.floor(count) + 1),  # Only ties.
    ],
)
def test_broken_code_refutes_the_claim_about_it(monkeypatch, id, owner, name, broken):
    sound = audit_claim(id)
    assert (sound.verdict, sound.evidence[-1].verdict) == ("proved", "tested")
    monkeypatch.setattr(owner, name, broken)
    assert audit_claim(id).verdict == "refuted"
