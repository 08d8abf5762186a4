"""What the book's pages ask of Python, asked here of CPython."""

import json
import subprocess
import sys

import pytest

from powerinv_sym.course.web import respond

WITHOUT_NUMPY = """
import json, sys
sys.modules.update(dict.fromkeys(["numpy", "matplotlib", "pandas", "ipywidgets", "IPython"]))
from powerinv_sym.course.exercises.marking import EXERCISES
from powerinv_sym.course.web import respond
for id, entry in EXERCISES.items():
    reply = respond(json.dumps({"tool": "mark", "id": id, "answer": entry.worked_code()}))
    assert json.loads(reply)["right"], (id, reply)
"""


def test_every_worked_solution_can_be_pasted_and_marked_without_numpy():
    run = subprocess.run([sys.executable, "-c", WITHOUT_NUMPY], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize(
    ("id", "answer", "words"),
    [
        ("weekly-orders", "  ", "Fill in"),
        ("weekly-orders", "'a'.__class__", "The trouble"),
        ("fit-index", "def index(x, share):\n    return ...", "Fill in"),
        ("fit-index", "def index(:", "SyntaxError"),
        ("fit-index", "import nothing_like_it", "math and sympy"),
        ("fit-index", "1 + 1", "starting with def index"),
    ],
)
def test_what_cannot_be_marked(id, answer, words):
    reply = json.loads(respond(json.dumps({"tool": "mark", "id": id, "answer": answer})))
    assert reply["right"] is None
    assert words in reply["text"]
