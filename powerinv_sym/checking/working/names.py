"""The names that a working makes up, and which of them are functions.

Z(Q) may be a call or a product, and ROI one name or three. No line can settle that alone, so it is
settled here, once, by how the whole working uses them.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.brackets import bracket_depths, split_outside_brackets
from powerinv_sym.algebra.reading.formulas import name_of
from powerinv_sym.algebra.reading.notation import SUBSCRIPT_END
from powerinv_sym.algebra.reading.vocabulary import LETTERS, Vocabulary
from powerinv_sym.algebra.reading.words import is_long_word
from powerinv_sym.checking.working.scope import PAPERS, SIGNED, USUAL_CALLS, as_letters, letter
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic import vocabulary as paper

_GREEK = "|".join(sorted((name for name in LETTERS if len(name) > 1), key=len, reverse=True))
_KEYWORDS = r"\\[A-Za-z]+|log|exp|abs|atan|max|min|oo"
_SUBSCRIPT = (
    rf"_(?:\w+(?={SUBSCRIPT_END})|\d+|star|(?![a-z]*(?:{_GREEK}))[a-z]{{3,}}|{_GREEK}|[A-Za-z])"
)
_SUBSCRIPTED = re.compile(rf"(?:{_GREEK}|[A-Za-z]){_SUBSCRIPT}(?:_star)?")
_LEFT_SIDE = re.compile(
    rf"(?:\((?:\\diff\{{\w+\}})+ (?=[A-Z]+C))?"  # The TC of dTC/dQ is a name too.
    rf"([A-Za-z][A-Za-z0-9]*)((?:_[^\W_]+)*){SUBSCRIPT_END}? ?(?:\([^()=]*\))?\)? ?[=≈]"
)
_ACCENTED = re.compile(r"(?<![A-Za-z])[A-Za-z](?:bar|hat)(?![a-z])")
_FUNCTION_LETTERS = "fgFG"
_CONSTANTS = {symbol.name for symbol in paper.PARAMETERS}


class NameUse(NamedTuple):
    """One place where a name stands: with `arguments` in brackets, or as that of a derivative."""

    name: str
    found: re.Match[str]
    arguments: tuple[str, ...] | None
    by: tuple[str, ...]  # The dy of dz/dy.

    @property
    def is_bare(self) -> bool:
        """Whether the name stands as any letter does, with no arguments and in no derivative."""
        return self.arguments is None and not self.by

    @property
    def is_primed(self) -> bool:
        """Whether a prime follows the name, as in f'(y)."""
        return self.found.string[self.found.end() :].lstrip().startswith("'")

    @property
    def has_plain_arguments(self) -> bool:
        """Whether the brackets look like a call, as in f(0) or f(y + 1, 2), and not a factor."""
        arguments = self.arguments or ()
        return len(arguments) > 1 or any(re.fullmatch(r"[\w.]+", each) for each in arguments)


@dataclass(frozen=True)
class Names:
    """The `vocabulary` of a working, and the usual `arguments` of each function of its own."""

    vocabulary: Vocabulary
    arguments: dict[str, tuple[sp.Symbol, ...]]
    _also_letters: frozenset[str]

    def mark_calls_and_factors(self, text: str) -> str:
        """Rewrite the text so that each bracket is plainly a call or a factor, and y' is y'(t)."""
        for use in reversed(list(_find_uses(text, self.vocabulary.names))):
            end = use.found.end()
            if use.is_primed and use.arguments is None and use.name in self.arguments:
                end = re.compile(r" ?'+").match(text, end).end()  # type: ignore[union-attr]
                text = f"{text[:end]}({self.arguments[use.name][0]}){text[end:]}"
            elif use.name in self._also_letters and use.arguments and not use.has_plain_arguments:
                text = f"{text[:end]}*{text[end:]}"
        return text


def parse_user_symbols(given: object) -> list[str]:
    """Return the names in the argument `symbols`. Raises `InputError` if one is no name."""
    if given is None:
        return []
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    elif isinstance(given, sp.Symbol):
        given = [given]
    if not isinstance(given, Iterable) or not all(isinstance(x, str | sp.Symbol) for x in given):
        raise InputError(f'symbols must be names, such as "T K p", not {quoted(given)}')
    names = [name_of(sp.Symbol(str(each))) for each in given]
    for name in names:
        if not re.fullmatch(r"[A-Za-z]+(?:_[A-Za-z0-9]+)?", name):
            raise InputError(f"symbols has {quoted(name)}, which is not a name such as K or c_1")
    return names


def respell_names(text: str) -> str:
    """Spell Q^* as the name Q_star, and drop the braces between a Greek name and its bracket."""
    star = r"(?:\^\{ ?\* ?\}|\^ ?\*|\*(?= ?(?:[=≈),]|$)))"
    text = re.sub(r"\^\{ ?\* ?(\d)\}", r"^*^\1", text)
    text = re.sub(rf"\{{(\w+){SUBSCRIPT_END}?\}}(?={star}| ?'| ?\()", r" \1", text)
    text = re.sub(rf"([A-Za-z]|_\d+){SUBSCRIPT_END}?{star}", r"\1_star ", text)
    text = re.sub(r"_star _([^\W_]+)", r"_\1_star ", text)
    return re.sub(r"(?<=\w)('+)(_[^\W_]+)", r"\2\1", text).replace(f"{SUBSCRIPT_END}(", "(").strip()


def subscripted_names(text: str) -> list[str]:
    """Find the names with a subscript. In c_hD that is the h alone, and in k_max all of "max"."""
    return _SUBSCRIPTED.findall(text)


def collect_names(formulas: Sequence[Any], own: Sequence[str], has_paper: bool) -> Names:
    """Collect every letter, the paper's names, and the names that these formulas make up."""
    texts = [formula for formula in formulas if isinstance(formula, str)]
    objects = [formula for formula in formulas if isinstance(formula, sp.Basic)]
    names = [*LETTERS, *PAPERS, *SIGNED, *own]
    names += (name_of(symbol) for each in objects for symbol in each.atoms(sp.Symbol))
    names += (name for text in texts for name in subscripted_names(text))
    names += (name for text in texts for name in _ACCENTED.findall(text))
    names += _find_labels(texts, names, PAPERS if has_paper else ())
    uses = [use for text in texts for use in _find_uses(text, names)]
    papers = [call for call in paper.NAMES.functions if has_paper and call.name not in own]
    by_name = {use.name: [each for each in uses if each.name == use.name] for use in uses}
    functions = {name: own for name, own in by_name.items() if _is_function(name, own, has_paper)}
    counts = {(u.name, len(u.arguments or "1")) for own in functions.values() for u in own}
    arguments = {name: _usual_arguments(own, names, uses) for name, own in functions.items()}
    for call in (call for each in objects for call in each.atoms(AppliedUndef)):
        counts.add((call.name, len(call.args)))
    calls = [*map(as_letters, papers)]
    calls += (sp.Function(name)(*sp.symbols(f"z:{count}")) for name, count in sorted(counts))
    also_letters = {name for name, own in functions.items() if any(use.is_bare for use in own)}
    also_letters &= set(LETTERS) - {call.name for call in papers} - {"Pi"}
    return Names(
        Vocabulary(tuple(map(letter, dict.fromkeys(names))), tuple(calls), has_labels=False),
        {name: each for name, each in arguments.items() if each},
        frozenset(also_letters),
    )


def _find_labels(texts: Sequence[str], names: Sequence[str], taken: Collection[str]) -> list[str]:
    """Find the left sides that are one name: a word, or letters of which one is nowhere else.

    So ROI is a name, and DT is a product if D and T each stand elsewhere.
    """
    labels = []
    lefts = list(filter(None, map(_LEFT_SIDE.match, texts)))
    for found in lefts:
        run, subscript = found.groups()
        if run in names or re.search(
            rf"^(?:{_KEYWORDS}|d[A-Z]?$)|.(?:{_GREEK})|^(?:{_GREEK})", run
        ):
            labels += [run + subscript] if is_long_word(run) else []
            continue
        runs = (each[1] for each in lefts if len(each[1]) > 1 and each[1] not in names)
        others = re.sub("|".join(runs), " ", " ".join(texts))
        used = {use.name for use in _find_uses(others, names)}.union(taken)
        if is_label(run) or not set(re.sub(r"\d", "", run)) <= used:
            labels += [run, run + subscript, f"{run}_star"]
    return labels


def is_label(name: str) -> bool:
    """Whether a name is surely one that the reader has made up, such as TC or area."""
    run = re.split(r"[_\d]", name)[0]
    return name not in SIGNED and (is_long_word(run) or bool(re.fullmatch(r"[A-Z]+C", run)))


def _find_uses(text: str, names: Iterable[str]) -> Iterator[NameUse]:
    """Yield each place where a name stands in the text. The longest name that fits is taken."""
    listed = "|".join(map(re.escape, sorted(set(names), key=len, reverse=True)))
    for found in re.finditer(rf"{_KEYWORDS}|({listed})", text):
        if not found[1]:
            continue
        before, after = text[: found.start()], text[found.end() :]
        arguments = None
        if (opening := re.match(r" ?'* ?\(", after)) and 0 in bracket_depths(
            after[opening.end() - 1 :]
        ):
            inside = after[opening.end() :][
                : bracket_depths(after[opening.end() - 1 :]).index(0) - 1
            ]
            arguments = tuple(each.strip("{} ") for each in split_outside_brackets(",", inside)[0])
        signs = re.search(r"((?:\\diff\{+\w+\}+)+) *\{?$", before)
        is_whole_body = signs and (arguments or re.match(r"\}? *(?:[-+)=<>≈,]|$)", after))
        by = re.findall(r"\{(\w+)\}", signs[1]) if signs and is_whole_body else []
        yield NameUse(found[1], found, arguments, tuple(each for each in by if each != found[1]))


def _is_function(name: str, uses: Sequence[NameUse], has_paper: bool) -> bool:
    """Whether Z is a function: it stands in dZ/dQ, Z'(Q) or "Z(Q) = ...", or only ever in calls."""
    is_constant = has_paper and name in _CONSTANTS
    for use in uses:
        is_varied = use.by and not (is_constant and set(use.by) <= PAPERS)
        if use.is_primed or len(use.arguments or ()) > 1 or _defines_function(use, uses):
            return True
        if is_varied and (use.arguments is None or use.has_plain_arguments):
            return True
    if is_constant or any(use.is_bare for use in uses):
        return False
    if name in _FUNCTION_LETTERS or name in USUAL_CALLS:
        return True
    calls = (use.arguments for use in uses if use.arguments and use.has_plain_arguments)
    return any(not arguments[0][:1].isdigit() for arguments in calls)


def _defines_function(use: NameUse, uses: Sequence[NameUse]) -> bool:
    """Whether this use defines a function, as Z(Q) = K/Q does and h(k) = hk does not."""
    line = use.found.string
    is_left_side = use.found.start() == 0 and re.match(
        r"\w+ ?\( ?\{?[A-Za-z]\w*\}? ?\) ?[=≈]", line
    )
    return bool(is_left_side) and not any(e.is_bare and e.found.string is line for e in uses)


def _usual_arguments(
    uses: Sequence[NameUse], names: Collection[str], all_uses: Sequence[NameUse]
) -> tuple[sp.Symbol, ...]:
    """Find the arguments that a function's name alone implies: the t of dI/dt, or its first ones.

    A prime with no argument, as in y' = 2y, is a derivative by x if that occurs, and else by t.
    """
    varied = tuple(dict.fromkeys(by for use in uses for by in use.by))
    calls = (use.arguments for use in sorted(uses, key=lambda u: not u.is_primed) if use.arguments)
    plain = (tuple(each.removesuffix("_star") for each in call) for call in calls)
    fitting = (call for call in plain if set(varied) <= set(call) <= set(names))
    if not varied and any(use.is_primed and use.arguments is None for use in uses):
        has_x = any(use.name == "x" for use in all_uses) and uses[0].name != "x"
        varied_by_default = ("x",) if has_x else ("t",)
        return tuple(map(letter, next(fitting, varied_by_default)))
    return tuple(map(letter, next(fitting, varied)))
