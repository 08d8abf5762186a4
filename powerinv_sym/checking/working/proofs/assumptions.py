"""A reader's own assumptions, from `assume=`, from an "assume" line, or from sympy symbols."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.facts import Fact, declared_sign
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.prover import follows, is_empty
from powerinv_sym.algebra.reading.formulas import name_of
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.algebra.unknown_functions import stands_for_call
from powerinv_sym.checking.working.lines import Line
from powerinv_sym.checking.working.proofs.condition_steps import facts_of
from powerinv_sym.checking.working.proofs.setting import ALL, Setting
from powerinv_sym.checking.working.rows import TypedLine, split_working
from powerinv_sym.checking.working.scope import SIGNED, Scope
from powerinv_sym.checking.working.words import Lead
from powerinv_sym.errors import InputError, quoted

_EFFORT = 1_000_000
_SIGNS = {">": "positive", "<": "negative", ">=": "nonnegative", "<=": "nonpositive"}


def assumptions_as_lines(assume: object, own: Sequence[str]) -> list[TypedLine]:
    """Turn the argument `assume` into lines with the number 0."""
    if assume is None:
        return []
    conditions = assume if isinstance(assume, list | tuple | set) else [assume]
    lines = []
    for condition in conditions:
        if condition is sp.true:  # sympy has decided it already, from its symbols' signs.
            continue
        if isinstance(condition, sp.Rel | sp.And):
            lines.append(TypedLine(0, condition, Lead.ASSUME))
            continue
        found = split_working([f"assume {condition}"], own) if isinstance(condition, str) else []
        if found and found[0].error:
            raise InputError(f"assume: {found[0].error}")
        if not found or any(line.lead is not Lead.ASSUME for line in found):
            raise InputError(
                f'assume must hold conditions such as "T > 0", not {quoted(condition)}'
            )
        lines += [replace(line, number=0) for line in found]
    return lines


def with_declared_signs(scope: Scope, lines: Sequence[Line]) -> Scope:
    """Add the signs of the reader's own sympy symbols, which sympy may have used already."""
    objects = (line.formula for line in lines if isinstance(line.formula, sp.Basic))
    signs = {}
    for symbol in (symbol for each in objects for symbol in each.free_symbols):
        name, fact = name_of(symbol), declared_sign(symbol)
        if fact is not None and name not in SIGNED:
            signs[name] = sp.Symbol(name, **{_SIGNS[fact.relation]: True})
    return replace(scope, signs=signs)


def add_assumptions(scope: Scope, statement: Statement) -> Scope:
    """Add a statement to the scope's assumptions. Raises `InputError` if they cannot all hold."""
    stated = facts_of(statement.alternatives[0], sp.S)
    scope = replace(scope, assumptions=(*scope.assumptions, *stated))
    return run_with_call_limit(
        _EFFORT, lambda: _with_implied_signs(scope, statement), otherwise=scope
    )


def _domain_of_assumptions(scope: Scope) -> Domain:
    gaps = [fact.gap for fact in scope.assumptions]
    return Setting(scope, gaps, (), ALL).domain()


def _with_implied_signs(scope: Scope, statement: Statement) -> Scope:
    """Give letters the signs that the assumptions imply. Raises `InputError` if those conflict."""
    if is_empty(_domain_of_assumptions(scope)):
        # The reader's word goes before 1 <= m <= k.
        scope = replace(scope, has_conditions=False)
    if is_empty(domain := _domain_of_assumptions(scope)):
        names = sorted(str(s) for side in statement.sides for s in side.free_symbols)
        papers = " ".join(
            dict.fromkeys(
                name for name in names if name in SIGNED and name not in scope.user_symbols
            )
        )
        advice = f'. To free the paper\'s letters, give symbols="{papers}"' if papers else ""
        raise InputError(f"{statement} contradicts the other assumptions{advice}")
    # sympy can integrate and take limits only if a sign is the symbol's own.
    signs = dict(scope.signs)
    for symbol in domain.symbols:
        if declared_sign(symbol) is None and not stands_for_call(symbol):
            proved = (
                word
                for relation, word in _SIGNS.items()
                if follows(Fact.that(symbol, relation), domain)
            )
            if word := next(proved, None):
                signs[symbol.name] = sp.Symbol(symbol.name, **{word: True})
    return replace(scope, signs=signs)
