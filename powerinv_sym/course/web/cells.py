"""Running a chapter's cells in IPython, as a notebook's kernel does. They share their variables."""

import sys
import traceback
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from typing import Any
from zlib import crc32

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from powerinv_sym.course import long_formulas, rebinding
from powerinv_sym.course.exercises import marking, record
from powerinv_sym.course.web.absent import FOR_IMPORTS, ForgivingImports, lacking
from powerinv_sym.course.web.outputs import Outputs

_LONGEST_ERROR = 1000
_outputs = Outputs()


def run(source: str, progress: Mapping[str, bool] | None = None) -> dict[str, Any]:
    """Run one cell. `progress` says of each exercise that was tried whether it has been solved.

    The reply has the cell's `outputs` as a notebook stores them, the same as `html` with its
    `checksum`, and the new `progress`. `right` is the verdict of an exercise in the cell, and
    `error` names what it raised.
    """
    shell = _shell()
    known = record.attempts()
    for id, solved in (progress or {}).items():
        if known.get(id) != solved:
            record.add(id, solved)
    _outputs.clear()
    with redirect_stdout(_outputs.stream("stdout")), redirect_stderr(_outputs.stream("stderr")):
        result = shell.run_cell(source, store_history=True)
    error = result.error_before_exec or result.error_in_exec
    html = _outputs.html()
    return {
        "outputs": _outputs.stored,
        "html": html,
        "checksum": crc32(html.encode(errors="replace")),
        "error": None if error is None else type(error).__name__,
        "right": _verdict() if error is None else None,
        "progress": record.attempts(),
    }


def _verdict() -> bool | None:
    """The last mark that the cell shows."""
    for output in reversed(_outputs.stored):
        for right, headline in marking.HEADLINES.items():
            if output.get("data", {}).get("text/plain", "").startswith(headline):
                return right
    return None


class _Result(DisplayHook):
    """Keeps the value of a cell's last line."""

    def write_output_prompt(self) -> None:
        """The page numbers no cell."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        _outputs.display(format_dict)


class _Displays(DisplayPublisher):
    """Keeps what is passed to `display`."""

    def publish(self, data: Any, *details: Any, **options: Any) -> None:
        _outputs.display(data)

    def clear_output(self, wait: bool = False) -> None:
        _outputs.clear()


class _Shell(InteractiveShell):
    """IPython, with one sentence in place of a traceback."""

    def showtraceback(self, exc_tuple: Any = None, *details: Any, **options: Any) -> None:
        error = exc_tuple[1] if exc_tuple else sys.exception()
        assert error is not None
        _outputs.error(type(error).__name__, self._sentence(error))

    def showsyntaxerror(self, *details: Any, **options: Any) -> None:
        self.showtraceback()

    showindentationerror = showsyntaxerror

    def ask_exit(self) -> None:
        print("To start Python again, use Reset at the top of the chapter.")

    def system(self, cmd: str) -> None:
        """What `!pip` and `%pip` call."""
        raise UsageError("The page has no terminal, and cannot install a package. Jupyter can.")

    def _sentence(self, error: BaseException) -> str:
        """What went wrong, and in which line of the cell."""
        if reason := lacking(error):
            return reason
        if isinstance(error, SyntaxError):
            message, line = error.msg, error.lineno
        else:
            frames = traceback.extract_tb(error.__traceback__)
            in_cells = [each for each in frames if self.compile.format_code_name(each.filename)]
            message, line = str(error), in_cells[0].lineno if in_cells else None
        if len(message) > _LONGEST_ERROR:
            message = f"{message[:_LONGEST_ERROR]} …"
        name, place = type(error).__name__, f" in line {line}" if line else ""
        return f"{name}{place}: {message.removeprefix(f'{name}: ')}".removesuffix(": ")


@cache
def _shell() -> InteractiveShell:
    """The page's one IPython, with the same help as a notebook gets."""
    shell = _Shell.instance(
        config=Config(HistoryManager={"enabled": False}),
        displayhook_class=_Result,
        display_pub_class=_Displays,
        colors="nocolor",
    )
    shell.ast_transformers.append(ForgivingImports())
    shell.push(FOR_IMPORTS, interactive=False)
    rebinding.watch()
    long_formulas.break_them()
    return shell
