"""What a cell shows: in the form that a notebook stores, and as HTML for the page."""

import io
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

_MOST_CHARACTERS, _MOST_OUTPUTS = 50_000, 200
_LEFT_OUT = "… The rest is left out, because it is too long."
_FORMS = ("text/html", "text/markdown", "text/latex", "text/plain")  # In JupyterLab's order.


class Outputs:
    """The outputs of the cell that is running. A loop cannot make them too long for a page."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        """Discard the outputs so far."""
        self.stored: list[dict[str, Any]] = []

    def display(self, forms: Mapping[str, Any]) -> None:
        """Add a value, given in each of its MIME types."""
        data = {kind: str(forms[kind]) for kind in _FORMS if kind in forms}
        if any(len(text) > 4 * _MOST_CHARACTERS for text in data.values()):
            data = {"text/plain": _shortened(data.get("text/plain", ""))}
        self._append_unless_full({"output_type": "display_data", "data": data, "metadata": {}})

    def write(self, stream: str, text: str) -> None:
        """Add what is printed to "stdout" or to "stderr"."""
        last = self.stored[-1] if self.stored else {}
        if last.get("name") != stream:
            if text:
                printed = {"output_type": "stream", "name": stream, "text": _shortened(text)}
                self._append_unless_full(printed)
        elif not last["text"].endswith(_LEFT_OUT):
            last["text"] = _shortened(last["text"] + text)

    def error(self, name: str, sentence: str) -> None:
        """Add the error that ended the cell."""
        about = {"ename": name, "evalue": sentence, "traceback": [sentence]}
        self.stored.append({"output_type": "error", **about})

    def stream(self, name: str) -> "_Stream":
        """Make a file to stand in for "stdout" or "stderr", whose text is added to the outputs."""
        return _Stream(self, name)

    def html(self) -> str:
        """Render the outputs as HTML, leaving formulas to MathJax in elements of class "math"."""
        return "".join(map(_as_html, self.stored))

    def _append_unless_full(self, output: dict[str, Any]) -> None:
        if len(self.stored) < _MOST_OUTPUTS:
            self.stored.append(output)
        elif len(self.stored) == _MOST_OUTPUTS:
            self.stored.append({"output_type": "stream", "name": "stderr", "text": _LEFT_OUT})


class _Stream(io.StringIO):
    def __init__(self, outputs: Outputs, name: str) -> None:
        super().__init__()
        self._outputs, self._name = outputs, name

    def write(self, text: str) -> int:
        self._outputs.write(self._name, text)
        return len(text)


def _shortened(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}\n{_LEFT_OUT}"


def _as_html(output: Mapping[str, Any]) -> str:
    """Render one output as HTML, from the richest of its MIME types."""
    if output["output_type"] == "error":
        return f'<pre class="error">{escape(output["evalue"])}</pre>'
    if output["output_type"] == "stream":
        return f'<pre class="{output["name"]}">{escape(output["text"])}</pre>'
    match output["data"]:
        case {"text/html": markup}:
            return str(markup)
        case {"text/markdown": text}:
            return str(_MARKDOWN.render(text))
        case {"text/latex": tex}:
            bare = tex.strip().strip("$")
            return str(_MARKDOWN.render(tex)) if "$" in bare else _display_math_html(bare)
    return f"<pre>{escape(output['data'].get('text/plain', ''))}</pre>"


def _display_math_html(tex: str) -> str:
    return rf'<div class="math">\[{escape(tex)}\]</div>'


def _render_math_token(renderer: Any, tokens: Sequence[Any], place: int, *settings: Any) -> str:
    """Render a formula for MathJax. This is a render rule of markdown-it."""
    tex = tokens[place].content
    if tokens[place].type == "math_inline":
        return rf'<span class="math">\({escape(tex)}\)</span>'
    return _display_math_html(tex)


_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True)
for _kind in ("math_inline", "math_inline_double", "math_block"):
    _MARKDOWN.add_render_rule(_kind, _render_math_token)
