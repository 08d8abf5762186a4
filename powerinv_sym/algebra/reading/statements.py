"""One line of working: a formula, a chain of relations, or several joined by "and" and "or"."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, NamedTuple

import sympy as sp

from powerinv_sym.algebra.binding import substitute
from powerinv_sym.algebra.brackets import end_of_bracket, split_outside_brackets
from powerinv_sym.algebra.facts import ValueRequirement
from powerinv_sym.algebra.reading.formulas import drafts, in_known_symbols, require_finite
from powerinv_sym.algebra.reading.parser import Parsed, Record
from powerinv_sym.algebra.reading.rounding import MACHINE_DIGITS, Rounded
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS, Vocabulary, is_remainder
from powerinv_sym.errors import InputError
from powerinv_sym.printing.formulas import plain_formula

_RELATION = r"[<>!]=|[<>=≈]"
_TEX = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "≈": r"\approx"}
_MOST_ALTERNATIVES = 8
_MOST_READINGS = 8
_LONE_NUMBER = r"(-|\\pm |\\mp )?(\d+(?:\.\d+)?)"
_LONE_SIGNS = {None: 1, "-": -1, r"\pm ": PLUS_OR_MINUS, r"\mp ": -PLUS_OR_MINUS}


class Clause(NamedTuple):
    """Some `sides`, with one of the `relations` between each two. A lone side is a formula."""

    sides: tuple[Any, ...]
    relations: tuple[str, ...]

    @property
    def is_equation(self) -> bool:
        """Whether the clause has relations, and all say that sides are equal."""
        return bool(self.relations) and set(self.relations) <= {"=", "≈"}

    def part(self, start: int, stop: int | None = None) -> "Clause":
        """Return the clause of the sides from `start` up to, and not with, `stop`."""
        sides = self.sides[start:stop]
        return Clause(sides, self.relations[start % len(self.sides) :][: len(sides) - 1])

    def links(self) -> list[tuple[Any, str, Any]]:
        """Return each relation, between its two sides."""
        return list(zip(self.sides, self.relations, self.sides[1:], strict=False))


class TypedSide(NamedTuple):
    """What sympy's form of a side no longer shows: its own `needs`, and its `parts` as typed."""

    expr: sp.Expr
    needs: tuple[ValueRequirement, ...]
    parts: tuple[sp.Expr, ...]
    is_lone_number: bool


Alternatives = tuple[tuple[Clause, ...], ...]  # Joined by "or", and within each by "and".


@dataclass(frozen=True)
class Statement:
    """How a line was read. If it has an `opening` relation, it goes on from the line above.

    Each of its `decimals` may have been rounded, and stands in the sides as a symbol. The line
    has a value only where its `needs` hold. `typed` says more of each side.
    """

    alternatives: Alternatives
    opening: str = ""
    needs: tuple[ValueRequirement, ...] = ()
    decimals: Mapping[sp.Symbol, Rounded] = field(default_factory=dict)
    tex: str = ""
    note: str = ""
    typed: tuple[TypedSide, ...] = field(default=(), compare=False)

    @classmethod
    def that(cls, clause: Clause) -> "Statement":
        """Return the statement of one clause, which no reader has typed."""
        return cls(((clause,),))

    @property
    def clauses(self) -> list[Clause]:
        """The clauses of all the alternatives."""
        return [clause for alternative in self.alternatives for clause in alternative]

    @property
    def parts(self) -> list[sp.Expr]:
        """The terms and factors of all its sides, as they were typed."""
        return [part for side in self.typed for part in side.parts]

    @property
    def letters(self) -> set[sp.Symbol]:
        """The symbols of its sides, but for decimals, ± and O(...)."""
        symbols = set().union(*(side.free_symbols for side in self.sides))
        return {s for s in symbols if not is_remainder(s)} - self.decimals.keys() - {PLUS_OR_MINUS}

    @property
    def is_solved(self) -> bool:
        """Whether each clause has a letter alone on one side, and on no other: y = 2, 1 < y < 3."""

        def is_alone(side: sp.Expr, clause: Clause) -> bool:
            return side in self.letters and sum(each.has(side) for each in clause.sides) == 1

        return all(any(is_alone(side, clause) for side in clause.sides) for clause in self.clauses)

    @property
    def clause(self) -> Clause | None:
        """The statement's only clause, if it has neither "and" nor "or"."""
        clauses = self.clauses
        return clauses[0] if len(clauses) == 1 else None

    @property
    def sides(self) -> list[sp.Expr]:
        """The sides of all the clauses."""
        return [side for clause in self.clauses for side in clause.sides]

    @property
    def is_formula(self) -> bool:
        """Whether it goes on from the formula above, and is no condition of its own."""
        return bool(self.opening) or (self.clause is not None and not self.clause.relations)

    def of(self, *clauses: Clause) -> "Statement":
        """Return the statement that just these clauses hold, with the needs of their sides."""
        sides = {side for clause in clauses for side in clause.sides}
        others = {need for side in self.typed if side.expr not in sides for need in side.needs}
        own = {need for side in self.typed if side.expr in sides for need in side.needs}
        needs = tuple(need for need in self.needs if need in own or need not in others)
        return replace(self, alternatives=(clauses,), needs=needs)

    def changed(self, change: Callable[[sp.Expr], sp.Expr]) -> "Statement":
        """Apply a change to every side and every need."""

        def changed(needs: tuple[ValueRequirement, ...]) -> tuple[ValueRequirement, ...]:
            return tuple(need.rewritten(change) for need in needs)

        typed = tuple(s._replace(expr=change(s.expr), needs=changed(s.needs)) for s in self.typed)
        alternatives = _with_sides(self.alternatives, change)
        return replace(self, alternatives=alternatives, needs=changed(self.needs), typed=typed)

    def with_values(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Statement":
        """Put in values for some symbols."""
        if not values:
            return self
        decimals = {name: each for name, each in self.decimals.items() if name not in values}
        return replace(self.changed(lambda side: substitute(side, values)), decimals=decimals)

    def as_written(self) -> "Statement":
        """Return this statement with each decimal taken to be exact."""
        return self.with_values({name: each.value for name, each in self.decimals.items()})

    def __str__(self) -> str:
        shown = {name: sp.Symbol(each.written) for name, each in self.decimals.items()}
        alternatives = _with_sides(self.alternatives, lambda side: _as_text(side.xreplace(shown)))
        opening = "" if self.opening in ("", "=") else f"{self.opening} "
        return opening + _join_alternatives(alternatives, {}, " and ", " or ", "{}")

    def _latex(self, printer: Any = None) -> str:
        return self.tex


def _as_text(side: sp.Expr) -> str:
    """Return a side as it might be typed, with ± before the part that has two signs."""
    if not side.has(PLUS_OR_MINUS):
        return plain_formula(side)
    varying = side.diff(PLUS_OR_MINUS)
    if varying.has(PLUS_OR_MINUS):
        return plain_formula(side.xreplace({PLUS_OR_MINUS: sp.Symbol("(±1)")}))
    fixed, sign = side.xreplace({PLUS_OR_MINUS: 0}), "±"
    if varying.could_extract_minus_sign():
        varying, sign = -varying, "∓"
    term = f"({plain_formula(varying)})" if varying.is_Add else plain_formula(varying)
    return f"{sign}{term}" if fixed == 0 else f"{plain_formula(fixed)} {sign} {term}"


def _with_sides(alternatives: Alternatives, change: Callable[[Any], Any]) -> Alternatives:
    return tuple(
        tuple(Clause(tuple(map(change, clause.sides)), clause.relations) for clause in alternative)
        for alternative in alternatives
    )


def _join_alternatives(
    alternatives: Alternatives, signs: Mapping[str, str], both: str, either: str, words: str
) -> str:
    """Return the alternatives as one text, with these spellings of the relations and the words."""

    def clause_text(clause: Clause) -> str:
        rest = (f" {signs.get(relation, relation)} {side}" for _, relation, side in clause.links())
        return f"{clause.sides[0]}{''.join(rest)}"

    parts = [
        both.join(map(clause_text, each)) or words.format("always true") for each in alternatives
    ]
    return either.join(parts) or words.format("no solution")


def _as_tex(alternatives: Alternatives, opening: str) -> str:
    in_tex = _with_sides(alternatives, lambda side: side.tex)
    text = _join_alternatives(in_tex, _TEX, r" \text{ and } ", r" \text{ or } ", r"\text{{{}}}")
    return f"{_TEX.get(opening, opening)} {text}".strip()


def statements(formula: Any, known: Vocabulary, is_tex: bool = False) -> list[Statement]:
    """Return each way to read a line, the plainest first. Raises `InputError` if it has none.

    >>> letters = Vocabulary(has_labels=False).with_any_letter()
    >>> print(statements("0 < y <= 2 or y = +-3", letters)[0])
    0 < y <= 2 or y = ±3
    """
    if not isinstance(formula, str):
        record = Record(digits=1)
        parsed = _with_sides(
            _alternatives_of_object(formula), lambda side: in_known_symbols(side, known, record)
        )
        return [_build_statement(parsed, "", record, "")]
    text = re.sub(r"\+/?-", "±", formula.strip()).replace("-/+", "∓")
    opening = re.match(_RELATION, text)
    typed = _alternatives_of_text(text[opening.end() :] if opening else text)
    sides = [side for each in typed for clause in each for side in clause.sides]
    found, refusals = [], []
    for draft in drafts(" = ".join(sides), known, digits=1, is_tex=is_tex):
        if isinstance(draft, InputError):
            refusals.append(draft)
            continue
        reading, record = draft
        if len(reading.sides) != len(sides):
            raise InputError("a formula is missing")
        parsed = _with_new_sides(typed, iter(reading.sides))
        found.append(_build_statement(parsed, opening[0] if opening else "", record, reading.note))
        if len(found) == _MOST_READINGS:
            break
    if not found:
        raise refusals[0]
    return found


def _with_new_sides(alternatives: Alternatives, sides: Iterator[Parsed]) -> Alternatives:
    return _with_sides(alternatives, lambda text: next(sides))


def _alternatives_of_object(given: Any) -> Alternatives:
    if given is True or given is sp.true:
        return ((),)
    if given is False or given is sp.false:
        return ()
    if isinstance(given, sp.Or):
        return _either([_alternatives_of_object(part) for part in given.args])
    if isinstance(given, sp.And):
        return _both([_alternatives_of_object(part) for part in given.args])
    if isinstance(given, sp.Rel):
        return ((Clause(given.args, (given.rel_op.replace("==", "="),)),),)
    return ((Clause((given,), ()),),)


def _alternatives_of_text(text: str) -> Alternatives:
    """The alternatives of a text, cut at "or", then at "and", then at commas and relations."""
    parts, _ = split_outside_brackets(r"\bor\b", text)
    if len(parts) > 1:
        return _either([_alternatives_of_text(part) for part in _complete_shorthand(parts)])
    parts, _ = split_outside_brackets(r"\band\b", text)
    if len(parts) > 1:
        return _join_list(parts, is_choice=False)
    parts, _ = split_outside_brackets(r", |;|,(?=[^=]*=)|,(?=[A-Za-z{][^=]*[<>])", text)
    if len(parts) > 1 and re.search(_RELATION, text):
        return _join_list(_complete_shorthand(parts), is_choice=True)
    sides, relations = split_outside_brackets(_RELATION, text)
    if not relations and text.startswith("(") and end_of_bracket(text, 0) == len(text):
        inside = _alternatives_of_text(text[1:-1].strip())
        if any(clause.relations for each in inside for clause in each):
            return inside
    return ((Clause(tuple(sides), tuple(relations)),),)


def _complete_shorthand(parts: list[str]) -> list[str]:
    """Read "x = 2, 3" as x = 2, x = 3, and "p, q > 0" as p > 0, q > 0."""
    parts = [part.strip(" ,") for part in parts if part.strip(" ,")] or [""]
    first, first_relations = split_outside_brackets(_RELATION, parts[0])
    last, last_relations = split_outside_brackets(_RELATION, parts[-1])
    completed = []
    for part in parts:
        if re.search(_RELATION, re.sub("⟦.*?⟧", "", part)):
            completed.append(part)
        elif first_relations:
            completed.append(f"{first[0]} {first_relations[0]} {part}")
        elif last_relations:
            completed.append(f"{part} {last_relations[-1]} {last[-1]}")
        else:
            raise InputError('"or" must join equations or inequalities')
    return completed


def _join_list(parts: list[str], is_choice: bool) -> Alternatives:
    """Join a list's parts. Values of one letter are alternatives, as in "x = 2, x = 3"."""
    parts = [part.strip(" ,") for part in parts]
    solved = [re.match(r"\s*([A-Za-z]|\{\w+\})(_[12])? ?[=≈]", part) for part in parts]
    letters = {found[1] if found else None for found in solved}
    are_roots = is_choice and not any(found and found[2] for found in solved)
    each = [_alternatives_of_text(part) for part in parts]
    return _either(each) if len(letters) == 1 and None not in letters and are_roots else _both(each)


def _either(parts: list[Alternatives]) -> Alternatives:
    return _require_few_alternatives(tuple(alternative for part in parts for alternative in part))


def _both(parts: list[Alternatives]) -> Alternatives:
    result: Alternatives = ((),)
    for part in parts:
        result = _require_few_alternatives(
            tuple(first + second for first, second in product(result, part))
        )
    return result


def _require_few_alternatives(alternatives: Alternatives) -> Alternatives:
    if len(alternatives) > _MOST_ALTERNATIVES:
        raise InputError(f"a line may have at most {_MOST_ALTERNATIVES} alternatives")
    return alternatives


def _build_statement(parsed: Alternatives, opening: str, record: Record, note: str) -> Statement:
    """The statement of these parsed sides, with a symbol for each decimal that may be rounded."""
    clauses = [clause for alternative in parsed for clause in alternative]
    if len(clauses) > 1 and (opening or not all(clause.relations for clause in clauses)):
        raise InputError('"and" and "or" must join whole equations or inequalities')
    is_rough = opening == "≈" or any("≈" in clause.relations for clause in clauses)
    decimals, exact = _sorted_decimals(record, is_rough)
    written = {name: decimal.value for name, decimal in record.rounded.items()}
    typed = []

    def side_of(side: Parsed) -> sp.Expr:
        """A lone number with a point, or after ≈, is a result that may have been rounded."""
        lone, expr = re.fullmatch(_LONE_NUMBER, side.tex), side.expr
        if lone and lone[2] != "0" and (is_rough or "." in lone[2]):
            name = sp.Symbol(f"decimal {lone[2]}", nonnegative=True)
            decimals[name] = Rounded(lone[2])
            expr = name * _LONE_SIGNS[lone[1]]
        parts = tuple(part.xreplace(written) for part in side.parts)
        typed.append(TypedSide(expr, side.needs, parts, is_lone_number=bool(lone)))
        return expr

    alternatives, tex = _with_sides(parsed, side_of), _as_tex(parsed, opening)
    needs = tuple(record.needs)
    statement = Statement(alternatives, opening, needs, decimals, tex, note, tuple(typed))
    return _drop_cancelled_decimals(statement.with_values(exact))


def _sorted_decimals(
    record: Record, is_rough: bool
) -> tuple[dict[sp.Symbol, Rounded], dict[sp.Symbol, sp.Expr]]:
    """The decimals inside a formula that may be rounded, and the exact values of the others."""
    decimals, exact = {}, {}
    for name, decimal in record.rounded.items():
        if decimal.digits >= MACHINE_DIGITS and decimal.simplest() != decimal.value:
            exact[name] = decimal.simplest()
        elif is_rough or decimal.digits > 2:  # Inside a formula, 0.25 means just that.
            decimals[name] = decimal
        else:
            exact[name] = decimal.value
    return decimals, exact


def _drop_cancelled_decimals(statement: Statement) -> Statement:
    """Drop the decimals that have cancelled. Raises `InputError` if a side has no value."""
    for side in statement.as_written().sides:
        if side not in (sp.oo, -sp.oo):
            require_finite(side)
    used = set().union(*(side.free_symbols for side in statement.sides))
    unused = {name: each.value for name, each in statement.decimals.items() if name not in used}
    return statement.with_values(unused)
