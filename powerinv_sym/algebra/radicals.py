"""A normal form in which an identity between roots and powers is an identity of polynomials.

Every power is split over the irreducible factors of its base. Each root of a factor, and each
power with a symbolic exponent, gets a name. An expression is then zero if its numerator reduces
to zero under the relations "name ** degree = factor".
"""

from dataclasses import dataclass, field
from functools import lru_cache
from math import prod

import sympy as sp
from sympy.polys.rings import PolyElement

from powerinv_sym.algebra.polynomials import as_product, factored, indeterminates, polynomial_ring
from powerinv_sym.algebra.rearranging import factor_unless_exp


@lru_cache(maxsize=1024)
def polynomial_sign(expr: sp.Expr) -> str | None:
    """Return >, >=, < or <= if its coefficients show how a polynomial compares with 0."""
    terms = sp.Add.make_args(sp.expand(expr))
    for relation, side in ((">", terms), ("<", [-term for term in terms])):
        if all(term.is_nonnegative for term in side):
            return relation if any(term.is_positive for term in side) else relation + "="
    return _sign_from_factored_coefficients(expr) or (">=" if expr.is_nonnegative else None)


def _sign_from_factored_coefficients(expr: sp.Expr) -> str | None:
    """Return > or >= if a polynomial's coefficients in one symbol are like (n - 1)**2."""
    if not (expr.is_Add and len(expr.args) < 40 and expr.is_polynomial()):
        return None
    found = set()
    for symbol in (s for s in expr.free_symbols if s.is_nonnegative):
        terms = [factored(part) * symbol**power for (power,), part in sp.Poly(expr, symbol).terms()]
        if all(term.is_nonnegative for term in terms):
            found.add(">" if any(term.is_positive for term in terms) else ">=")
    return min(found, default=None)


def is_real(rational: sp.Expr) -> bool:
    """Whether a rational function is known to be real. A root of unknown sign is not."""
    return all(part.is_real for part in indeterminates(rational))


def _expand_logs(expr: sp.Expr) -> sp.Expr:
    """Split each logarithm into a sum, over the factors that are known to be positive."""
    logs = {log: sp.log(factor_unless_exp(log.args[0])) for log in expr.atoms(sp.log)}
    return sp.expand_log(expr.xreplace(logs), factor=True)


@dataclass
class RootNames:
    """Gives a symbol to each root and symbolic power. `names` holds them by (base, exponent)."""

    names: dict[tuple[sp.Expr, sp.Expr], sp.Symbol] = field(default_factory=dict)

    def as_rational_function(self, expr: sp.Expr) -> sp.Expr:
        """Rewrite `expr` as a rational function of its symbols and of named roots."""
        is_opaque = isinstance(expr, sp.Integral | sp.Sum | sp.CRootOf)
        if is_opaque or (expr.is_Atom and expr is not sp.E):
            return expr
        if isinstance(expr, sp.Abs):
            inside = self.as_rational_function(expr.args[0])
            return self._rewrite_power(inside**2, sp.S.Half) if is_real(inside) else sp.Abs(inside)
        if isinstance(expr, sp.log):
            return _expand_logs(expr)
        if isinstance(expr, sp.exp) or expr is sp.E:
            return self._rewrite_exp(expr.as_base_exp()[1])
        if expr.is_Pow and not expr.exp.is_Integer:
            return self._rewrite_power(self.as_rational_function(expr.base), expr.exp)
        return expr.func(*map(self.as_rational_function, expr.args))

    def vanishes(self, rational: sp.Expr) -> bool:
        """Whether a rational function of named roots has numerator 0, and a nonzero denominator."""
        if rational.has(sp.nan, sp.zoo):
            return False
        parts = [rational, *(part for name, _, base in self._roots() for part in (name, base))]
        ring = polynomial_ring(tuple(sp.ordered(set().union(*map(indeterminates, parts)))))
        try:
            number, powers = as_product(rational, ring)
            numerator = [each for each, power in powers.items() if power > 0]
            denominator = [each for each, power in powers.items() if power < 0]
            is_zero = number == 0 or self._product_is_zero(numerator)
            return is_zero and not self._product_is_zero(denominator)
        except ZeroDivisionError:
            return False

    def _roots(self) -> list[tuple[sp.Symbol, int, sp.Expr]]:
        """List the name, degree and base of each root, the outermost first."""
        return [
            (name, exponent.q, base)
            for (base, exponent), name in reversed(self.names.items())
            if exponent.is_Rational and exponent.p == 1 and base is not sp.E
        ]

    def _product_is_zero(self, factors: list[PolyElement]) -> bool:
        """Whether a product is 0 once the power of each root is brought below its degree."""
        if not factors or not self._roots():
            return False
        ring = factors[0].ring
        value = prod(factors, start=ring.one)
        for name, degree, base in self._roots():
            number, powers = as_product(base, ring)
            top = ring(number.numerator) * prod(p**e for p, e in powers.items() if e > 0)
            bottom = ring(number.denominator) * prod(p**-e for p, e in powers.items() if e < 0)
            root = ring.gens[ring.symbols.index(name)]
            highest = max(value.degree(root), 0)
            value = ring.add(
                *(
                    value.coeff_wrt(root, power)
                    * root ** (power % degree)
                    * top ** (power // degree)
                    * bottom ** (highest // degree - power // degree)
                    for power in range(highest + 1)
                )
            )
        return not value

    def _rewrite_exp(self, exponent: sp.Expr) -> sp.Expr:
        """Write exp(exponent) in named powers. A term c log(x) gives the power x**c."""
        result = sp.S.One
        for term in sp.Add.make_args(sp.expand(_expand_logs(exponent))):
            log = next((f for f in sp.Mul.make_args(term) if isinstance(f, sp.log)), None)
            if log is None:
                result *= self._rewrite_factor(sp.E, term)
            else:
                result *= self._rewrite_power(self.as_rational_function(log.args[0]), term / log)
        return result

    def _rewrite_power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """Write base ** exponent in named powers, split over the factors of known sign."""
        if factored(base) == 0:
            return sp.S.Zero**exponent
        number, factors = factored(base).as_coeff_mul()
        known, rest = [], sp.sign(number)
        for factor, power in (f.as_base_exp() for f in factors):
            sign = polynomial_sign(factor)
            if sign is None and power % 2 == 0 and is_real(factor):
                known.append((factor**2, power / 2))
            elif sign is None:
                rest *= factor**power
            elif sign.startswith("<"):
                known.append((-factor, power))
                rest *= (-1) ** power
            else:
                known.append((factor, power))
        # Trial division only: a reader's number may be too large to factor in full.
        known += sp.factorrat(abs(number), limit=1000).items()
        if rest != 1:
            known.append((rest, 1))
        return sp.Mul(*(self._rewrite_factor(sp.S(f), exponent * power) for f, power in known))

    def _rewrite_factor(self, factor: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """Write factor ** exponent as a named power for each term of the exponent."""
        result = sp.S.One
        reduced = exponent if exponent.has(sp.exp) else sp.cancel(exponent)
        for term in sp.Add.make_args(sp.expand(reduced)):
            number, symbolic = term.as_coeff_Mul()
            unit, times = (symbolic / number.q, number.p) if abs(number.p) < 1000 else (term, 1)
            is_plain = unit == 1 and factor is not sp.E
            result *= factor**number if is_plain else self._symbol_for_power(factor, unit) ** times
        return result

    def _symbol_for_power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Symbol:
        """Return the symbol for one power.

        A new one has the sign that the power is sure to have.
        """
        if (base, exponent) not in self.names:
            # 2**x is positive only if x is real, and 0**x is a number only if x is positive.
            sign = {}
            if polynomial_sign(base) == ">" and exponent.is_real:
                sign = {"positive": True}
            elif polynomial_sign(base) == ">=" and exponent.is_positive:
                sign = {"nonnegative": True}
            self.names[base, exponent] = sp.Symbol(f"rho_{len(self.names) + 1}", **sign)
        return self.names[base, exponent]


def is_identically_zero(expr: sp.Expr) -> bool:
    """Whether `expr` is proved to be zero, wherever it has a value."""
    roots = RootNames()
    return roots.vanishes(roots.as_rational_function(expr))
