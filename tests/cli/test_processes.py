"""What only real processes show: several jobs, Ctrl-C, closed pipes and what `--help` imports."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses process groups")
COMMAND = [sys.executable, "-m", "verify"]
# The model's code runs wherever a claim is searched, and holds it up until two processes have come.
MEETING = """
    import os, pathlib, time
    from verify import Claim, Model

    def code(values):
        pathlib.Path(f"{os.getpid()}.pid").touch()
        while len(list(pathlib.Path().glob("*.pid"))) < int(os.environ["PROCESSES"]):
            time.sleep(0.05)
        return {"y": values["x"]}

    line = Model(variables={"x": "[0,1]"}, define=["y = x"], code=code)
    claims = [Claim(f"c{k}", f"x <= 2/{k}", given=[line]) for k in (1, 2, 3)]
    claims[0].proof(lambda p: p.have("x >= 1/2"))
"""


def start(*arguments, processes=1):
    return subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"PROCESSES": str(processes)},
        start_new_session=True,
        # A shell's background job inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_the_result_is_the_same_for_any_number_of_jobs(write):
    write("meeting.py", MEETING)
    outputs = []
    for jobs in (2, 1):
        process = start(
            "check", "meeting.py", "--json", "--effort", "quick", "--jobs", str(jobs), processes=jobs
        )
        outputs.append(process.communicate(timeout=300)[0])
    assert len(list(Path().glob("*.pid"))) == 3
    assert outputs[0] == outputs[1]
    assert [claim["verdict"] for claim in json.loads(outputs[0])["claims"]] == ["tested", "proved", "refuted"]


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_ends_every_process_quietly(write, interruption):
    process = start("check", write("meeting.py", MEETING), "--effort", "quick", "--jobs", "2", processes=99)
    while len(list(Path().glob("*.pid"))) < 2 and process.poll() is None:
        time.sleep(0.05)
    os.killpg(process.pid, interruption)
    # The pipes close only once every process that holds them has gone.
    out, err = process.communicate(timeout=300)
    assert (process.returncode, out, err.strip()) == (128 + interruption, "", "")


def test_processes_that_are_not_forked_give_the_same_result(write):
    thread = "    import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"
    outputs = []
    for text, processes in ((MEETING, 2), (MEETING + thread, 4)):
        file = write("meeting.py", text)
        process = start("check", file, "--effort", "quick", "--jobs", "2", processes=processes)
        outputs.append(process.communicate(timeout=300)[0])
    assert outputs[0] == outputs[1] and "3 claims" in outputs[0]


@pytest.mark.parametrize("claim", ["x <= 2", "x <= 1/2"])
def test_one_lemma_fares_the_same_with_its_proof_in_a_second_process(write, claim):
    write("one.toml", f'[[claim]]\nid = "c"\nvariables = {{ x = "[0,1]" }}\nclaim = "{claim}"')
    processes = [start("check", "one.toml", "--json", "--effort", "quick", "--jobs", n) for n in "12"]
    alone, shared = (json.loads(process.communicate(timeout=300)[0]) for process in processes)
    assert alone == shared
    assert alone["claims"][0]["verdict"] == ("proved" if claim == "x <= 2" else "refuted")


def test_a_copy_that_fails_leaves_its_share_to_the_parent():
    script = """
import os
from verify.audit.forks import allow_forks, in_forks
parent = os.getpid()
allow_forks()
print(len(set(in_forks(lambda k: os.getpid(), range(5), 2))))
print(in_forks(lambda k: k * k if os.getpid() == parent else 1 / 0, range(5), 3))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (f"{1 + (sys.platform == 'linux')}\n[0, 1, 4, 9, 16]\n", "")


def test_a_closed_pipe_is_no_error_message(write):
    process = start("check", "chain.py", "lem:base", "--effort", "quick")
    process.stdout.close()
    with process.stderr:
        assert process.stderr.read() == "Checking 1/1\n"
    assert process.wait() == 141


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "constants" in done.stdout
    assert imported.isdisjoint({"numpy", "scipy", "sympy", "flint", "hypothesis", "joblib", "rich"})


def test_version(run):
    done = run("--version")
    assert (done.status, done.out.split()[0]) == (0, "regretcheck")
