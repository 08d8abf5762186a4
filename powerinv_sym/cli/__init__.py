"""The `powerinv` command. It parses and prints, nothing else.

Each subcommand is a module with `add_arguments(parser)` and `run(arguments)`, which returns the
exit status. It imports the package inside `run`, so that no command pays for another's libraries.
"""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from powerinv_sym import __version__
from powerinv_sym.cli import lab
from powerinv_sym.errors import InputError
from powerinv_sym.system_text import readable

_COMMANDS = ("lab", "solve", "audit", "check", "fit", "problems", "mark")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Print a usage error on one line, and exit with status 2."""
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")

    def _parse_optional(self, word: str) -> Any:
        """Take a word such as -1/2 or -hD for a value, since the only short option is -h.

        argparse has no public setting for this.
        """
        return None if re.match(r"-(?!-|h$)", word) else super()._parse_optional(word)


def _build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="powerinv",
        description="Inventory with power demand, backlogging and a discrete scheduling period.",
        epilog="Exit status: 0 done, 1 a formula that differs or a claim in doubt, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"powerinv {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name in _COMMANDS:
        module = import_module(f"{__name__}.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        # No abbreviations: --h is the holding cost, and must never be taken for --help.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.register("type", None, readable)  # A path stays as the system gave it.
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _print_warning(message: Warning | str, *place: Any, **more: Any) -> None:
    """Print a warning without the line of our code that raised it."""
    print(f"powerinv: warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # The console may not know a user's characters.
            stream.reconfigure(errors="backslashreplace")
    given = list(sys.argv[1:] if argv is None else argv)
    arguments = argparse.Namespace()
    if given[:1] == ["lab"]:
        given, arguments.for_jupyter = lab.split_options(given)
    _build_parser().parse_args(given, arguments)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _print_warning
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"powerinv {arguments.command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
