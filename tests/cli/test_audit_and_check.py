import os
import signal
import subprocess
import sys
from importlib import import_module

import pytest

from powerinv_sym.algebra.proving import prover
from powerinv_sym.cli import main
from powerinv_sym.paper import printed


def test_an_undecided_claim_gives_status_1(monkeypatch, capsys):
    monkeypatch.setattr(prover, "prove", lambda *_: ())
    assert main(["audit", "--claim", "eq-12"]) == 1
    assert "eq-12: undecided" in capsys.readouterr().out


def test_only_the_errata_may_be_refuted(monkeypatch, capsys):
    assert main(["audit", "--claim", "eq-21"]) == 0
    monkeypatch.setitem(printed.EQUATIONS, 11, ("2A/T",))
    assert main(["audit", "--claim", "eq-11"]) == 1
    monkeypatch.setitem(printed.CORRECTIONS, 21, ("sqrt(2AhwD/(tau (h+w)))",))
    assert main(["audit", "--claim", "eq-21"]) == 1
    assert capsys.readouterr().err.splitlines() == [
        "powerinv audit: eq-11 is refuted",
        "powerinv audit: eq-21-corrected is refuted",
    ]


def test_an_unknown_claim_is_bad_input(capsys):
    assert main(["audit", "--claim", "eq-30"]) == 2
    assert "eq-1 to eq-29" in capsys.readouterr().err


def test_one_equation_loads_no_later_claim():
    program = "import sys; from powerinv_sym.cli import main; main(['audit', '--claim', 'eq-2']); "
    program += "print(*sys.modules, file=sys.stderr)"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    prefixes = ("powerinv_sym.auditing.paper.", "powerinv_sym.auditing.models.")
    loaded = {name.split(".")[-1] for name in run.stderr.split() if name.startswith(prefixes)}
    assert loaded == {"model", "equations"}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_audit_leaves_no_process_and_no_traceback(name, status):
    command = [sys.executable, "-m", "powerinv_sym", "audit"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stderr.readline().startswith(b"Checking 1 of")
        run.send_signal(getattr(signal, name))
        out, err = run.communicate(timeout=60)  # The pipes close when both processes have ended.
    assert (run.returncode, out) == (status, b"")
    assert b"Traceback" not in err


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["11", "A/T"], 0, "proved"),
        (["14", "-wD+(h+w)D(2m(n+1)+1-n)/(2k(n+1))"], 0, "proved"),
        (["11", "A/k"], 1, "yours is 4"),
        (["11", "A/k", "--json"], 1, '"counterexample": {"tau": "2"'),
        (["11", "A/z"], 2, "unknown name 'z'"),
        (["-1", "A"], 2, "1 to 29"),
    ],
)
def test_the_check_command_gives_its_verdict_and_status(capsys, arguments, status, words):
    assert main(["check", *arguments]) == status
    out, err = capsys.readouterr()
    assert words in (err if status == 2 else out)


def test_the_audit_runs_where_no_second_process_can_start(monkeypatch, capsys):
    def refuse(*_, **__):
        raise NotImplementedError("This system has no semaphores.")

    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", refuse)
    monkeypatch.setattr(
        import_module("powerinv_sym.auditing.audit"), "audit_ids", lambda: ["eq-11"]
    )
    assert main(["audit"]) == 0
    assert "eq-11" in capsys.readouterr().out
