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

from powerinv_sym.course import cell_formulas, rebinding
from powerinv_sym.course.exercises import marking, record
from powerinv_sym.course.web.absent import FOR_IMPORTS, ForgivingImports, missing_library_message
from powerinv_sym.course.web.outputs import Outputs

_LONGEST_ERROR = 1000
_outputs = Outputs()


def run_cell(source: str, progress: Mapping[str, bool] | None = None) -> dict[str, Any]:
    """Run one cell. `progress` says of each exercise that was tried whether it has been solved.

    The reply has the cell's `outputs` as a notebook stores them, the same as `html` with its
    `checksum`, and the new `progress`. `right` is the verdict of an exercise in the cell, and
    `error` names what it raised.
    """
    shell = _shell()
    known = record.solved_by_exercise()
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
        "right": _last_exercise_verdict() if error is None else None,
        "progress": record.solved_by_exercise(),
    }


def _last_exercise_verdict() -> bool | None:
    """Whether the last mark in the cell's outputs is right. None if there is no such mark."""
    for output in reversed(_outputs.stored):
        for right, headline in marking.HEADLINES.items():
            if output.get("data", {}).get("text/plain", "").startswith(headline):
                return right
    return None


class _ResultHook(DisplayHook):
    """IPython's hook for the value of a cell's last line, which it adds to the outputs."""

    def write_output_prompt(self) -> None:
        """The page numbers no cell."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        _outputs.display(format_dict)


class _DisplayCollector(DisplayPublisher):
    """IPython's receiver of `display` calls, which it adds to the outputs."""

    def publish(self, data: Any, *details: Any, **options: Any) -> None:
        _outputs.display(data)

    def clear_output(self, wait: bool = False) -> None:
        _outputs.clear()


class _Shell(InteractiveShell):
    """IPython, with one sentence in place of a traceback."""

    def showtraceback(self, exc_tuple: Any = None, *details: Any, **options: Any) -> None:
        error = exc_tuple[1] if exc_tuple else sys.exception()
        assert error is not None
        _outputs.error(type(error).__name__, self._describe_error(error))

    def showsyntaxerror(self, *details: Any, **options: Any) -> None:
        self.showtraceback()

    showindentationerror = showsyntaxerror

    def ask_exit(self) -> None:
        print("To start Python again, use Reset at the top of the chapter.")

    def system(self, cmd: str) -> None:
        """Refuse a shell command, such as `!pip` or `%pip`, since the page has no terminal."""
        raise UsageError("The page has no terminal, and cannot install a package. Jupyter can.")

    def _describe_error(self, error: BaseException) -> str:
        """Say in one sentence what went wrong, and in which line of the cell."""
        if reason := missing_library_message(error):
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
    """Create the page's one IPython shell, with the same warnings and printing as a notebook."""
    shell = _Shell.instance(
        config=Config(HistoryManager={"enabled": False}),
        displayhook_class=_ResultHook,
        display_pub_class=_DisplayCollector,
        colors="nocolor",
    )
    shell.ast_transformers.append(ForgivingImports())
    shell.push(FOR_IMPORTS, interactive=False)
    rebinding.watch_cells()
    cell_formulas.install_formatter()
    return shell
