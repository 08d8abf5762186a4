"""`check_steps`: which line of a reader's own working went wrong?"""

from collections.abc import Sequence

from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.formulas import Formula
from powerinv_sym.checking.working.conventions import Run, best_run
from powerinv_sym.checking.working.kinds import classify_lines
from powerinv_sym.checking.working.names import parse_user_symbols
from powerinv_sym.checking.working.papers_names import first_outline, first_scope
from powerinv_sym.checking.working.proofs import assumptions
from powerinv_sym.checking.working.proofs.basis import Basis
from powerinv_sym.checking.working.reading import read_lines
from powerinv_sym.checking.working.report import LineCheck, Working
from powerinv_sym.checking.working.rows import split_working
from powerinv_sym.checking.working.state import State
from powerinv_sym.checking.working.words import RELATION
from powerinv_sym.errors import InputError, quoted

_VERDICTS = {Status.PROVED: "holds", Status.UNDECIDED: "undecided", Status.REFUTED: "wrong"}
_FURTHER_EQUATION = "It is taken as one more equation, since the lines below eliminate an unknown."


def check_steps(
    lines: str | Sequence[Formula],
    symbols: str | Sequence[str] | None = None,
    assume: Formula | Sequence[Formula] | None = None,
    paper: bool = True,
) -> Working:
    r"""Decide whether each line of a derivation follows from the one before.

    Each line first gets a kind, from its own text and the lines above. A step must equal the
    formula above it, or keep the solutions of the equation above it. A claim must be true, given
    the definitions above. A given, a definition or a condition is a premise, and the result says
    which lines it rests on. A line that cannot be read, or may not be meant as it was read, is
    undecided.

    The paper's letters keep their signs and meanings, with 1 <= m <= k. Any other letter is a real
    number. The result lists every meaning and assumption that it used.

    Parameters
    ----------
    lines : str or list
        A list of lines, a text with one step to a line, or a LaTeX `align` block. A line may have
        integrals, finite sums, limits and derivatives. It may open with a relation such as = or <=,
        or with "let", "set", "assume" or "given". Words are shown as remarks.
    symbols : str or list of str, optional
        Letters to take as your own, such as "T K p": real, and free of the paper's meanings.
    assume : str or list, optional
        Conditions that hold throughout, such as ["T > 0", "p > K"].
    paper : bool, optional
        False for a model of your own: then no name has the paper's meaning or sign.

    Returns
    -------
    Working
        A kind and a verdict for each line.

    Raises
    ------
    InputError
        If no line can be read, the working is past a limit, or `assume` cannot hold.

    Examples
    --------
    >>> check_steps(["2(k - m) = 4", "k - m = 2", "m = 2 - k"]).first_wrong
    3
    >>> bool(check_steps([r"\int_0^\tau (u/\tau)^{1/n} du", r"= n\tau/(n + 1)"]))
    True
    >>> check_steps(["sqrt((p - K)^2)", "p - K"], symbols="K p", assume="p > K").assumptions
    ('p > K',)
    """
    if not isinstance(paper, bool):
        raise InputError(f"paper must be True or False, not {quoted(paper)}")
    user_symbols = parse_user_symbols(symbols)
    typed = split_working(lines, user_symbols)
    assumed = assumptions.assumptions_as_lines(assume, user_symbols)
    read, names = read_lines([*assumed, *typed], user_symbols, paper)
    for line in read[: len(assumed)]:
        if line.error:
            raise InputError(f"assume: {line.error}")
    if not any(line.readings for line in read[len(assumed) :]):
        causes = (f"line {e.number}: {e.error}" for e in read if e.error)
        raise InputError(next(causes, "there is no step to check; give two formulas or more"))
    sorted_lines = classify_lines(read, first_outline(names, user_symbols, paper))
    start = State(first_scope(read, names, user_symbols, paper))
    is_default = paper and not user_symbols and not assumed
    return _report(best_run(sorted_lines, start, names.vocabulary, is_default))


def _report(run: Run) -> Working:
    """Write the run up. With a mistake, list only the assumptions that its counterexample meets."""
    places = [place for place, each in enumerate(run.lines) if each.number > 0]
    basis = Basis()
    for place in run.places(Status.REFUTED)[:1] or run.places(Status.PROVED):
        finding = run.results[place].finding
        assert finding is not None
        basis |= finding.basis
    added = tuple(dict.fromkeys(map(str, basis.added)))
    steps = tuple(_line_check(run, place) for place in places)
    return Working(steps, dict(basis.meanings), basis.assumptions(), added)


def _line_check(run: Run, place: int) -> LineCheck:
    line, result = run.lines[place], run.results[place]
    finding = result.finding
    statement = line.readings[0].shown if line.readings else None
    verdict = "remark" if statement is None else "given"
    sentences, point = [result.note], None
    if line.is_further_equation and result.is_premise:
        sentences.append(_FURTHER_EQUATION)
    if finding is not None:
        verdict, point = _VERDICTS[finding.status], finding.point
        sentences.insert(0, finding.reason)
    if result.has_failed and statement and statement.note and statement.note not in result.note:
        sentences.append(f"Note: {statement.note}")
    follows = {run.lines[each].number for each in result.follows} - {line.number}
    is_before_the_end = any(each.readings for each in run.lines[place + 1 :])
    skips_a_relation = is_before_the_end and any(map(RELATION.search, line.mentions))
    return LineCheck(
        line.number,
        verdict,
        " ".join(filter(None, sentences)),
        None if point is None else {symbol.name: value for symbol, value in point.items()},
        line.remark,
        line.kind.value,
        tuple(sorted(follows)),
        _statement=statement,
        _lead=line.lead,
        _mistake=str if finding is None else finding.mistake,
        _is_premise=result.is_premise,
        _has_condition=bool(line.readings and line.conditions and not result.is_premise),
        _has_unread_maths=skips_a_relation or result.has_unchecked_words,
    )
