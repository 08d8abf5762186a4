"""Checking the links of a calculation: a formula that goes on from above, and a claim."""

import re
from contextlib import suppress
from copy import copy
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.notation import plain
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.working.chain import FormulaChain, side_of
from powerinv_sym.checking.working.doubts import doubt_about_numbers, unless_doubted
from powerinv_sym.checking.working.kinds import ClassifiedLine
from powerinv_sym.checking.working.problem import SolvedValue
from powerinv_sym.checking.working.proofs.condition_steps import ConditionStep, facts_of
from powerinv_sym.checking.working.proofs.finding import ROUNDED, Finding, worst
from powerinv_sym.checking.working.shapes import names_in
from powerinv_sym.checking.working.state import LineResult, State
from powerinv_sym.errors import InputError

_NOTHING_ABOVE = "There is no one formula above for it to go on from."
_BACK_TO_A_DEFINITION = "It goes back to the definition of {0}. Open it with {0} =."
_SMALL_OR_LARGE = re.compile(
    r"(?i)\b(small|large) (\\?\w+)|(\\?\w+) (?:is )?(small|large)\b(?! \S)"
)
_ALWAYS = Statement(((),))


def facts_beside(line: ClassifiedLine) -> tuple[Fact, ...]:
    """Return the conditions that are written beside a line."""
    return facts_of(line.conditions, sp.S)


def start_chain(state: State, line: ClassifiedLine, side: sp.Expr) -> None:
    """Open a calculation with one side of the line."""
    chain = FormulaChain.starting(line.statement, side, line.place)
    state.chain, state.solved_side = chain.with_conditions(facts_beside(line)), None


def interrupt_chain(state: State, is_side_equation: bool) -> None:
    """Set the present calculation aside, if it is unfinished and a later line may go back to it.

    Any line may break into one that opened with a formula, and a side equation into any other.
    """
    chain = state.interrupted or state.chain
    may_resume = chain and (chain.opens_with_formula or is_side_equation)
    state.interrupted = chain if chain and may_resume and not chain.last.is_lone_number else None


def add_links(
    state: State, line: ClassifiedLine, links: list[tuple[str, sp.Expr]], follows: set[int]
) -> list[Finding]:
    """Add each relation and side to the calculation, and note in `follows` what they rest on.

    A link that is not true as it stands may use the values that have been solved for.
    """
    small, findings = _letters_called_small(line), []
    for relation, side in links:
        chain, later = state.chain, side_of(line.statement, side)
        assert chain is not None
        finding, extended, scope = chain.extended(state.scope, relation, later, small)
        if not finding and (results := results_for(state, chain.last.expr, side)):
            scope = replace(
                state.scope, derived_facts=facts_of([each.clause for each in results], sp.S)
            )
            finding, extended, scope = chain.extended(scope, relation, later, small)
            follows.update(each.place for each in results)
        if finding.status == Status.REFUTED:
            doubt = doubt_about_numbers(state, line.above, chain.last, later)
            finding = unless_doubted(finding, doubt)
        follows |= state.definitions_of(chain.last.expr, side)
        state.scope, state.chain = (
            replace(scope, derived_facts=()),
            replace(extended, place=line.place),
        )
        if ROUNDED in finding.reason:
            values = (decimal.value for decimal in later.decimals.values())
            state.rounded |= {*values, *filter(None, [chain.name]), chain.first.expr}
        elif finding and relation == "≈" and chain.name is not None and not state.keeps_exact:
            # Once a cost has been replaced by its series, papers go on with that under its name.
            state.define(chain.name, later.as_written().expr, line.place)
        findings.append(finding)
    return findings


def _letters_called_small(line: ClassifiedLine) -> set[str]:
    """Return {"theta"} for "for small θ", and {"1/w"} if the line's words say "w is large"."""
    small = set()
    for before, name_after, name_before, after in _SMALL_OR_LARGE.findall(line.remark):
        with suppress(InputError):
            name = re.sub(r"\W", "", plain(name_after or name_before))
            small.add(name if (before or after).lower() == "small" else f"1/{name}")
    return small


def links_of(clause: Clause) -> list[tuple[str, sp.Expr]]:
    """Return each relation of a clause, with the side after it."""
    return list(zip(clause.relations, clause.sides[1:], strict=True))


def results_for(state: State, *sides: sp.Expr) -> list[SolvedValue]:
    """Return what has been solved for, if any of it bears on these sides."""
    letters = state.scope.letters_in(Statement.that(Clause(sides, ())))
    return list(state.results.values()) if letters & state.results.keys() else []


def check_formula_step(state: State, line: ClassifiedLine, clause: Clause) -> LineResult:
    """Hold a formula against the line above, or the calculation that a side equation broke into."""
    if state.chain is None:
        start_chain(state, line, clause.sides[-1])
        return LineResult(Finding(Status.UNDECIDED, _NOTHING_ABOVE))
    links = [(line.statement.opening or "=", clause.sides[0]), *links_of(clause)]
    tried = []
    for chain in filter(None, (state.interrupted, state.chain)):
        after, result = copy(state), LineResult()
        if chain is state.interrupted:
            after.interrupted, after.solved_side = None, None
        # In "= y if y > 0" and "= -y if y < 0", both go on from the line above them.
        start = chain.unconditional if facts_beside(line) and chain.unconditional else chain
        after.chain, result.follows = start.with_conditions(facts_beside(line)), {start.place}
        result.finding = worst(add_links(after, line, links, result.follows))
        if result.finding and chain is state.interrupted and chain.name is not None:
            result.finding = Finding(Status.UNDECIDED, _BACK_TO_A_DEFINITION.format(chain.name))
        # A wrong line was probably meant to go on from the one that has its letters.
        above, below = names_in(chain.last.expr), names_in(*clause.sides)
        likeness = len(above & below) / len(above | below) if above | below else 1
        tried.append(((not result.finding, -likeness, result.finding.status), after, result))
        if result.finding:
            break
    _, after, result = min(reversed(tried), key=lambda each: each[0])
    state.adopt(after)
    return result


def check_by_itself(state: State, line: ClassifiedLine) -> LineResult:
    """Decide whether the line is true, given the definitions and the values above."""
    statement, clause, chain = line.statement, line.statement.clause, state.chain
    result = LineResult()
    if clause is None:
        results = results_for(state, *statement.sides)
        scope = replace(
            state.scope, derived_facts=facts_of([each.clause for each in results], sp.S)
        )
        step = ConditionStep(scope, _ALWAYS, statement, facts_beside(line), is_one_way=True)
        follows = state.definitions_of(*statement.sides) | {each.place for each in results}
        state.chain = None
        return LineResult(step.check().finding, follows)
    left = clause.sides[0]
    if (
        chain
        and chain.is_proved_equation
        and left in (chain.name, chain.first.expr, chain.last.expr)
    ):
        state.chain = chain.with_conditions(
            facts_beside(line)
        )  # A mistake is best named against that line.
        result.follows = {chain.place}
    else:
        interrupt_chain(state, not names_in(left) & line.above.named_quantities)
        start_chain(state, line, left)
    result.finding = worst(add_links(state, line, links_of(clause), result.follows))
    return result


def check_claim(state: State, line: ClassifiedLine) -> LineResult:
    """Decide whether the line is true by itself, or for every solution of the open problem."""
    result, problem = check_by_itself(state, line), state.problem
    if result.finding or problem is None:
        return result
    known = problem.known
    unknowns = state.scope.letters_in(known.exact)
    if not unknowns & state.scope.letters_in(line.statement) or known.place in result.follows:
        return result
    conditions = (*problem.conditions, *facts_beside(line))
    step = ConditionStep(state.scope, known.exact, line.statement, conditions, is_one_way=True)
    finding = step.check().finding
    assert result.finding is not None
    if finding or result.finding.status == Status.REFUTED:
        places = problem.premise_places if known is problem.stages[0] else (known.place,)
        return LineResult(finding, result.follows | set(places))
    return result
