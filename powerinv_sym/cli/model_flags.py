"""The flags that state a model beyond the paper."""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection

from powerinv_sym.models.by_formula.one_customer.constants import NamedNumbers
from powerinv_sym.models.catalogue import flag_of, model_arguments, model_switches
from powerinv_sym.models.pricing.arguments import PriceRange
from powerinv_sym.numeric.arguments import YES_OR_NO


def add_model_flags(parser: ArgumentParser, without: Collection[str] = ()) -> None:
    """Add a flag for each switch and each argument of each model, except those in `without`."""
    group = parser.add_argument_group(
        "beyond the paper", "A cost, a rate or a share may be a formula, in quotes."
    )
    for name, meaning in model_switches().items():
        if name not in without:
            flag = flag_of(name)
            group.add_argument(flag, dest=name, action="store_const", const="on", help=meaning)
    for name, each in model_arguments().items():
        if name in without:
            continue
        if each.allowed is YES_OR_NO:  # The flag changes its default.
            opposite = "off" if each.default else "on"
            meaning = f"turn {opposite}: {each.description}"
            group.add_argument(
                each.flag, dest=name, action="store_const", const=opposite, help=meaning
            )
        elif isinstance(each.allowed, NamedNumbers):  # The flag may come once for each.
            group.add_argument(
                each.flag, dest=name, action="append", metavar="X", help=each.description
            )
        elif isinstance(each.allowed, PriceRange):
            ends = ("LOW", "HIGH")
            group.add_argument(each.flag, dest=name, nargs=2, metavar=ends, help=each.description)
        else:
            group.add_argument(each.flag, dest=name, metavar="X", help=each.description)


def model_values(arguments: Namespace) -> dict[str, str]:
    """Return the text of each model flag that the user gave, by its argument's name."""
    given = {name: vars(arguments).get(name) for name in (*model_switches(), *model_arguments())}
    lists = {name: ",".join(value) for name, value in given.items() if isinstance(value, list)}
    return {name: value for name, value in (given | lists).items() if value is not None}
