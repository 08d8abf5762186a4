"""Formulas that go on from the one above, and claims that are true by themselves.

A claim in the middle of a chain is a side calculation. The next "= ..." may go on from either.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.argument.context import LineInContext, LineOutcome
from powerinv_sym.checking.condition_steps import ConditionStep, facts_of
from powerinv_sym.checking.finding import CONTRADICTORY, Finding, worst
from powerinv_sym.checking.formula_chain import FormulaChain
from powerinv_sym.checking.letters import Letters, paper_meaning
from powerinv_sym.checking.solving_chain import letters_behind

_MOST_CHAINS = 3
_NOTHING_ABOVE = "There is no one formula above for it to go on from."
_FRESH_START = (
    'It is not equal to the line above. If it starts a new calculation, open it with "given".'
)
_BELOW_AN_EQUATION = "It is a formula below an equation. Write both sides of what you mean."
_ONLY_THE_SIDE = "It goes on from the side calculation, and says nothing of the formula before it."
_OTHER_THAN_THE_PAPER = (
    "This differs from the paper's {}. For a model of your own, give paper=False."
)


def formula_line(line: LineInContext) -> LineOutcome:
    """What becomes of a formula, which may open with a relation."""
    statement, clause = line.statement, line.statement.clause
    assert clause is not None
    is_fresh = not statement.opening and (line.may_be_given or not line.state.chains)
    if is_fresh or not line.earlier:
        return started(line.with_state(chains=()), clause, is_open=True)
    found = _under_its_condition(line, clause)
    if found.status == Status.PROVED or statement.opening:
        return found
    if _may_start_afresh(line):
        return _started_afresh(line, clause)
    return found.undecided(_BELOW_AN_EQUATION) if line.state.chains[0].is_solving else found


def _under_its_condition(line: LineInContext, clause: Clause) -> LineOutcome:
    """In "= y if y > 0" and "= -y if y < 0", both go on from the line above them."""
    found = _on_any_chain(line, clause)
    if found.finding is None or found.finding or not (line.beside and line.state.provided):
        return found
    other = _on_any_chain(line.with_state(chains=line.state.unconditional, provided=()), clause)
    return other if other.finding or found.finding.reason == CONTRADICTORY else found


def _on_any_chain(line: LineInContext, clause: Clause) -> LineOutcome:
    """The line is wrong only if it goes on from none of the chains that are open."""
    chains, outcomes = line.state.chains, []
    if not chains:
        return LineOutcome(None, line.state).undecided(_NOTHING_ABOVE)
    for place, chain in enumerate(chains):
        resumed = line.with_state(chains=(replace(chain, is_open=True), *chains[place + 1 :]))
        found = continued(resumed, line.statement.opening or "=", clause)
        if found.finding:
            return _having_resumed(line, place, found)
        outcomes.append((-_likeness(chain, clause), chain.has_links, found))
        if chain.is_open and not chain.has_links and chain.name is None:
            break  # A formula that was only stated cannot be passed over.
    least = min(found.status for *_, found in outcomes)
    return min((each for each in outcomes if each[2].status == least), key=lambda e: e[:2])[2]


def _likeness(chain: FormulaChain, clause: Clause) -> float:
    """The share of their letters that both have, which tells what a wrong line was meant to be."""
    above, below = chain.last.as_written().expr.free_symbols, clause.sides[0].free_symbols
    return len(above & below) / max(len(above | below), 1)


def _having_resumed(line: LineInContext, place: int, found: LineOutcome) -> LineOutcome:
    """Going back to a chain ends the side calculations above it."""
    chains = line.state.chains
    left_behind = [chain for chain in chains[place + 1 :] if not chain.has_links]
    if not line.later and any(chain.name is None for chain in left_behind):
        return found.undecided(_ONLY_THE_SIDE)
    ended = (chain.part_at for chain in chains[:place] if chain.part_at is not None)
    return replace(found, revised=dict.fromkeys(ended))


def _may_start_afresh(line: LineInContext) -> bool:
    """Where lines are joined by =, one with no = may be meant as a new start."""
    above = line.earlier[-1]
    is_joined_below = bool(line.later and line.later[0].opening)
    is_joined_above = bool(above.opening) or not above.is_formula or len(line.earlier) == 1
    return is_joined_below and is_joined_above


def _started_afresh(line: LineInContext, clause: Clause) -> LineOutcome:
    """A new start counts as one only if it could not be a wrong step.

    So it asks for a value that the line above did not, or it is a part of that line, which is then
    taken up again.
    """
    formula, above = clause.sides[0], line.state.chains[0].last
    found = started(line, clause, is_open=True)
    if _asks_for_a_value(line, formula) and not _asks_for_a_value(line, above.expr):
        return found
    if above.expr.has(formula) or formula in above.parts:
        part, *others = found.state.chains
        chains = (replace(part, part_at=line.index), *others)
        found = replace(found, state=replace(found.state, chains=chains))
    return found.undecided(_FRESH_START)


def _asks_for_a_value(line: LineInContext, formula: sp.Expr) -> bool:
    """Whether it holds calculus, a named quantity or a letter that was solved for."""
    solved = {clause.sides[0] for clause in line.state.known}
    names = {*formula.free_symbols, *formula.atoms(AppliedUndef)}
    is_named = any(map(line.letters.is_named_result, names))
    return formula.has(*OPERATORS) or is_named or bool(names & solved)


def started(line: LineInContext, clause: Clause, is_open: bool = False) -> LineOutcome:
    """A new chain, whose first side is given and whose links are checked.

    If it `is_open`, a side calculation does not end it.
    """
    chain = replace(FormulaChain.starting(line.statement, clause.sides[0]), is_open=is_open)
    others = [each for each in line.state.chains if each.is_open]
    line = line.with_state(chains=(chain, *others[: _MOST_CHAINS - 1]))
    if not clause.relations:
        return LineOutcome(None, line.state)
    return continued(line, clause.relations[0], clause.part(1))


def continued(line: LineInContext, relation: str, clause: Clause) -> LineOutcome:
    """The newest chain with more links: `relation` and the clause's first side, and so on."""
    findings = []
    for each, side in zip((relation, *clause.relations), clause.sides, strict=True):
        finding, chain, letters = _link(line, each, side)
        if finding and each == "≈" and chain.name is not None and not line.state.keeps_exact:
            letters = _approximated(letters, chain)
        line = line.with_state(letters=letters, chains=(chain, *line.state.chains[1:]))
        findings.append(finding)
    return LineOutcome(worst(findings), line.state)


def _approximated(letters: Letters, chain: FormulaChain) -> Letters:
    """Once a cost has been replaced by its series, papers go on with that under the same name."""
    if chain.last.decimals or chain.name is None:
        return letters
    return letters.defining(chain.name, chain.last.expr)


def _link(
    line: LineInContext, relation: str, side: sp.Expr
) -> tuple[Finding, FormulaChain, Letters]:
    """One link. If it is not true as it stands, it may use what has been solved for."""
    chain = line.state.chains[0]
    found = chain.extended(line.letters, relation, line.statement, side, line.provided)
    if found[0] or not line.state.known:
        return found
    both = Statement.that(Clause((chain.last.expr, side), ("=",)))
    known = used_by(both, line)
    if not known:
        return found
    letters = replace(line.letters, derived=facts_of(known, sp.S))
    finding, chain, letters = chain.extended(letters, relation, line.statement, side, line.provided)
    return _using(finding, known), chain, replace(letters, derived=())


def used_by(statement: Statement, line: LineInContext) -> list[Clause]:
    """The results above that bear on a statement."""
    letters = letters_behind(statement, line.letters)
    known = line.state.known
    is_relevant = any(letters & set(clause.sides) for clause in known)
    return list(known) if is_relevant else []


def _using(finding: Finding, known: Sequence[Clause]) -> Finding:
    if not finding:
        return finding
    return replace(
        finding, reason=f"It uses {Statement((tuple(known),))}. {finding.reason}".strip()
    )


def claim(line: LineInContext) -> LineOutcome:
    """The line as a statement that is true for all values, or for those that were solved for."""
    clause, chains = line.statement.clause, line.state.chains
    if clause is None:
        letters = replace(line.letters, derived=facts_of(used_by(line.statement, line), sp.S))
        step = ConditionStep(letters, Statement(((),)), line.statement, line.provided, True)
        return LineOutcome(step.decided().finding, line.state)
    if chains and clause.sides[0] in (chains[0].first.expr, chains[0].name, chains[0].last.expr):
        return _restated(line, clause)
    return _naming_the_paper(line, _started_as_claim(line, clause))


def _started_as_claim(line: LineInContext, clause: Clause) -> LineOutcome:
    return started(line, clause, is_open=not line.earlier)


def _restated(line: LineInContext, clause: Clause) -> LineOutcome:
    """The left side of the chain comes again, so a mistake is best named against the line above."""
    chain = line.state.chains[0]
    found = continued(line, clause.relations[0], clause.part(1))
    is_bound = not chain.is_equation and clause.sides[0] != chain.last.expr
    if found.finding and not is_bound:
        return found
    alone = _started_as_claim(line, clause)
    return alone if alone.finding or is_bound or not chain.is_sound else found


def _naming_the_paper(line: LineInContext, found: LineOutcome) -> LineOutcome:
    """A wrong claim about one of the paper's quantities may be about the reader's own."""
    name = papers_name(line)
    if found.finding is None or found.status != Status.REFUTED or not name:
        return found
    return replace(found, note=_OTHER_THAN_THE_PAPER.format(name))


def papers_name(line: LineInContext) -> str:
    """That of the paper's quantity which the line opens with, or else nothing."""
    left = line.statement.sides[0]
    if left.is_Derivative:
        left = left.expr
    if not isinstance(left, sp.Symbol | AppliedUndef) or not line.letters.is_papers(left.name):
        return ""
    has_meaning = line.letters.is_named_result(left) or paper_meaning(left.name) is not None
    return left.name if has_meaning else ""
