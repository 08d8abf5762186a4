from itertools import count

import nbformat
from nbclient import NotebookClient

from powerinv_sym.printing import progress
from powerinv_sym.printing.progress import with_progress


def test_a_quick_job_shows_nothing(capsys):
    assert [*with_progress("abc", "Solving", delay=1e6)] == ["a", "b", "c"]
    assert capsys.readouterr() == ("", "")


def test_a_slow_job_writes_a_line_to_a_log_now_and_then(capsys, monkeypatch):
    monkeypatch.setattr(progress, "monotonic", count().__next__)
    monkeypatch.setitem(progress.sys.modules, "IPython", None)
    assert len([*with_progress(range(5), "Solving")]) == 5
    assert capsys.readouterr() == ("", "Solving 2 of 5\nSolving 4 of 5\n")


def test_a_notebook_shows_the_count_and_keeps_no_trace_of_it(tmp_path):
    shown = []

    class Client(NotebookClient):
        def process_message(self, msg, *details):
            shown.append(msg["content"].get("data", {}).get("text/plain"))
            return super().process_message(msg, *details)

    source = f"from {progress.__name__} import *\nfor _ in with_progress('a', 'Solving', 0): pass"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    Client(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert "Solving 1 of 1" in shown
    assert [output.data for output in notebook.cells[0].outputs] == [{}]
