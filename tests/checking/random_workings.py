"""Random workings that are right by construction, each with a copy that has one wrong line.

Nothing here uses the package or sympy. `<<right|wrong>>` marks where a line can be spoiled.
"""

import math
import random
import re
from fractions import Fraction
from typing import NamedTuple

CHOICE = re.compile(r"<<(.*?)\|(.*?)>>")
REMARKS = ["now collect the terms", "we go on ... as before", "this is the key step"]
TAILS = ["  (by expanding)", ", as required", "   # check later"]
LABELS = ["", "", "{}. ", "({}) ", "Step {}: "]


class Pair(NamedTuple):
    right: str
    spoiled: str
    spoiled_line: int


class Draw(random.Random):
    def numbers(self, count):
        return self.sample(range(2, 10), count)

    def spoilable(self, value):
        """An integer or a fraction, and another that is near it."""
        wrong = value + self.choice([-2, -1, 1, 2])
        return "<<{}|{}>>".format(
            *(x if x >= 0 and x == int(x) else f"({x})" for x in (value, wrong))
        )

    def maybe(self, *lines):
        return list(lines) if self.random() < 0.5 else []


def product(draw, y):
    a, b, c, d = draw.numbers(4)
    s = draw.spoilable
    return [
        f"({a}{y} + {b})({c}{y} - {d})",
        f"= {a}{y}({c}{y} - {s(d)}) + {b}({c}{y} - {d})",
        *draw.maybe(f"{b}({c}{y} - {d}) = {b * c}{y} - {s(b * d)}"),
        f"= {a * c}{y}^2 + {s(b * c - a * d)}{y} - {b * d}",
    ]


def substitution(draw, y):
    a, b = draw.numbers(2)
    s = draw.spoilable
    return [
        f"({y} + {a})^2 - {b}({y} + {a})",
        f"let g = {y} + {a}",
        f"= g(g - {s(b)})",
        f"= ({y} + {a})({y} + {s(a - b)})",
    ]


def condition(draw, y):
    a, b = draw.numbers(2)
    s = draw.spoilable
    return [
        f"sqrt(({y} - {a})^2) + {b}",
        f"= abs({y} - {a}) + {s(b)}",
        f"= {y} + {s(b - a)} if {y} > {a}",
        *draw.maybe(f"= {s(a + b)} - {y} if {y} < {a}"),
    ]


def decimals(draw, y):
    a, years = draw.numbers(2)
    rate = 1 + Fraction(draw.randint(1, 12), 100)
    value = float(1000 * a * rate**years)
    off = draw.choice([0.02, 1, value / 100])
    return [
        f"{1000 * a} * {float(rate)}^{years}",
        *draw.maybe(f"= {draw.spoilable(a)} * 1000 * {float(rate)}^{years}"),
        f"{draw.choice('=≈')} <<{value:.2f}|{value + off:.2f}>>",
    ]


def lot_size(draw, y):
    a, b, c = draw.numbers(3)
    value = math.sqrt(2 * 100 * a * b / (c + 0.5))
    return [
        "sqrt(2 K_1 K_2/K_3)",
        f"let K_1 = {100 * a}, K_2 = {b}, K_3 = {c}.5",
        f"= sqrt({draw.spoilable(200 * a * b)}/{c}.5)",
        f"≈ <<{value:.1f}|{value + 0.3:.1f}>>",
    ]


def integral(draw, y):
    a, b, end = draw.numbers(3)
    s = draw.spoilable
    opening = draw.choice(
        [
            rf"\int_0^{end} ({3 * a}{y}^2 + {b})\,d{y}",
            f"integrate({3 * a}{y}^2 + {b}, ({y}, 0, {end}))",
        ]
    )
    return [opening, f"= [{s(a)}{y}^3 + {b}{y}]_0^{end}", f"= {s(a * end**3 + b * end)}"]


def change_of_variable(draw, y):
    a, b = draw.numbers(2)
    s = draw.spoilable
    return [
        f"∫ {2 * a * b}{y} e^({a}{y}^2) d{y}",
        f"let v = {a}{y}^2",
        *draw.maybe(f"dv = {s(2 * a)}{y} d{y}"),
        f"= ∫ {s(b)} e^v dv",
        f"= {s(b)} e^({a}{y}^2) + C",
    ]


def derivative(draw, y):
    a, b = draw.numbers(2)
    s = draw.spoilable
    return [
        f"d/d{y} ({a}/{y} + {b}{y}^2)",
        *draw.maybe(f"d/d{y} (1/{y}) = -{s(1)}/{y}^2"),
        f"= -{a}/{y}^2 + {s(2 * b)}{y}",
    ]


def finite_sum(draw, y):
    a, b = draw.numbers(2)
    s = draw.spoilable
    return [
        rf"\sum_{{i=1}}^{{m}} ({2 * a}i + {b})",
        f"= {s(a)}m(m + 1) + {b}m",
        f"= m({a}m + {s(a + b)})",
    ]


def limit(draw, y):
    a, b, c = draw.numbers(3)
    return [
        f"lim_{{{y} -> oo}} ({a}{y} + {c})/({b}{y} + 1)",
        f"= {draw.spoilable(Fraction(a, b))}",
    ]


def linear_equation(draw, y):
    a, b, root = draw.numbers(3)
    s = draw.spoilable
    return [
        f"{a}{y} + {b} = {a * root + b}",
        f"{a}{y} = {s(a * root)}",
        f"{y} = {s(root)}",
        *draw.maybe(f"check: {a}*{root} + {b} = {s(a * root + b)}"),
    ]


def quadratic(draw, y):
    a, b = draw.numbers(2)
    s = draw.spoilable
    return [
        f"{y}^2 - {a + b}{y} + {a * b} = 0",
        f"({y} - {a})({y} - {s(b)}) = 0",
        f"{y} = {a}<< or {y} = {b}|>>",
    ]


def inequality(draw, y):
    a, b, bound = draw.numbers(3)
    return [
        f"{b} - {a}{y} < {b - a * bound}",
        f"-{a}{y} < -{draw.spoilable(a * bound)}",
        rf"{y} <<\gt|\lt>> {bound}",
    ]


def system(draw, y):
    a, b = draw.numbers(2)
    s = draw.spoilable
    return [
        f"{y} + p = {a + b}",
        f"{y} - p = {a - b}",
        f"2{y} = {s(2 * a)}",
        f"{y} = {s(a)}",
        f"p = {s(b)}",
    ]


def optimum(draw, y):
    a, best = draw.numbers(2)
    s = draw.spoilable
    return [
        f"Z({y}) = {a}{y}^2 - {2 * a * best}{y}",
        f"Z'({y}) = {2 * a}{y} - {s(2 * a * best)}",
        f"set dZ/d{y} = 0",
        f"{y} = {s(best)}",
        f"Z({best}) = {s(-a * best**2)}",
    ]


def differential_equation(draw, y):
    a, b, c = draw.numbers(3)
    s = draw.spoilable
    return [
        f"dW/d{y} + {a}W = {a * b}, W(0) = {b + c}",
        *draw.maybe(f"dW/d{y} = {s(a * b)} - {a}W"),
        draw.choice([f"W({y}) = {b} + {s(c)} e^(-{a}{y})", f"W = {b} + {c} e^(-{s(a)}{y})"]),
    ]


def series(draw, y):
    a, b = draw.numbers(2)
    terms = f"{b} + {draw.spoilable(a * b)}{y}"
    return [f"{b} e^({a}{y})", draw.choice([f"≈ {terms}", f"= {terms} + O({y}^2)"])]


BLOCKS = [
    *(product, substitution, condition, decimals, lot_size, integral, change_of_variable),
    *(derivative, finite_sum, limit, linear_equation, quadratic, inequality, system, optimum),
    *(differential_equation, series),
]


def pair(seed):
    """One calculation or two, with remarks and labels. The second opens with "given"."""
    draw = Draw(seed)
    first = BLOCKS[seed % len(BLOCKS)]
    lines = first(draw, draw.choice("xy"))
    for second in draw.maybe(draw.choice([block for block in BLOCKS if block is not first])):
        opening, *others = second(draw, "z")
        lines += [f"given {opening}", *others]
    for place in draw.maybe(draw.randrange(1, len(lines))):
        lines.insert(place, draw.choice(REMARKS))
    for place in draw.maybe(draw.randrange(1, len(lines))):
        lines[place] += draw.choice(TAILS)
    label = draw.choice(LABELS)
    lines = [label.format(number) + line for number, line in enumerate(lines, 1)]
    spoiled = draw.choice([number for number, line in enumerate(lines, 1) if CHOICE.search(line)])

    def written(wrong_line):
        numbered = enumerate(lines, 1)
        return "\n".join(CHOICE.sub(r"\2" if n == wrong_line else r"\1", x) for n, x in numbered)

    return Pair(written(None), written(spoiled), spoiled)
