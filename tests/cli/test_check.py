import shlex
from pathlib import Path

import pytest


def one_claim(write, claim, variables='x = "[0,1]"', more=""):
    return write(
        "one.toml", f'[[claim]]\nid = "one"\nvariables = {{ {variables} }}\nclaim = "{claim}"\n{more}'
    )


def test_verdicts_in_json(run):
    done = run("check", "claims.toml", "--json")
    assert (done.status, done.json["format"]) == (0, 1)
    verdicts = {id: claim["verdict"] for id, claim in done.claims.items()}
    assert verdicts == {"am-gm": "proved", "am-gm/square": "proved", "too-bold": "refuted"}
    assert done.claims["am-gm"]["worst_ratio"] == pytest.approx(0.5, abs=0.01)
    assert (done.claims["am-gm"]["axioms"], done.claims["am-gm"]["counterexample"]) == ([], None)
    assert done.claims["too-bold"]["counterexample"]["found_by"] == "search"
    assert "3/3" in done.err


@pytest.mark.parametrize(
    ("arguments", "ids"),
    [
        (["claims.toml", "am-gm"], ["am-gm", "am-gm/square"]),
        (["am-gm/square", "claims.toml", "./claims.toml"], ["am-gm/square"]),
        (["claims.toml", "too-bold", "chain.py", "thm:top"], ["too-bold", "thm:top"]),
    ],
)
def test_an_id_takes_its_parts_and_narrows_its_file(run, arguments, ids):
    assert list(run("check", *arguments, "--json").claims) == ids


def test_an_axiom_is_trusted_and_never_proved(run):
    done = run("check", "axiom:exp-add", "--json")
    assert (done.status, done.claims["axiom:exp-add"]["verdict"]) == (0, "trusted")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["claims.toml", "am-mg"], "did you mean am-gm"),
        (["absent.toml"], "absent.toml: no such file"),
        (["."], "is a directory"),
        (["chain.py", "--set", "base.facter=1"], "did you mean base.factor?"),
        (["chain.py", "--set", "c=1"], "did you mean base.factor?"),
        (["chain.py", "--set", "base.factor"], "expected NAME=VALUE"),
        (["chain.py", "--set", "base.factor=1/0"], "has no value"),
        (["chain.py", "--set", "base.factor=sqrt(-1)"], "has no value"),
        (["chain.py", "--set", "base.factor=1<2"], "is not a number"),
        (["chain.py", "--set", "base.factor=x"], "x is not declared"),
        (["chain.py", "--set", "base.factor=9**9**9"], "--set base.factor"),
        (["chain.py", "--set", "base.factor=1", "--set", "base.factor=2"], "two values"),
        (["chain.py", "--jobs", "0"], "--jobs"),
        (["chain.py", "--effort", "huge"], "--effort"),
        (["claims.toml", "--replay", "{"], "is not JSON"),
        (["claims.toml", "--replay", "{}"], "takes one claim"),
    ],
)
def test_bad_input_is_named(run, arguments, message):
    done = run("check", *arguments)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_two_files_may_not_share_an_id(run, write):
    done = run("check", "claims.toml", write("copy.toml", Path("claims.toml").read_text()))
    assert done.status == 2
    assert "already used" in done.err


def test_a_false_claim_fails_and_its_command_replays_it(run, write):
    done = run("check", one_claim(write, "x**2 <= x/2"))
    assert done.status == 1
    command = shlex.split(next(line for line in done.out.splitlines() if "--replay" in line))
    assert command[:3] == ["replay", "regretcheck", "check"]
    again = run(*command[2:], "--json")
    assert (again.status, again.claims["one"]["counterexample"]["found_by"]) == (1, "replay")


def test_a_saved_counterexample_replays_under_its_settings(run):
    first = run("check", "claims.toml", "am-gm", "--set", "c=1/3", "--save", "kept", "--json")
    found = first.claims["am-gm"]["counterexample"]
    again = run(*shlex.split(found["replay"])[1:], "--json")
    assert (again.status, list(again.claims)) == (1, ["am-gm"])
    assert again.claims["am-gm"]["counterexample"]["point"] == found["point"]
    mended = run("check", "claims.toml", "--replay", "kept/am-gm.counterexample.json", "--set", "c=1")
    assert mended.status == 0
    assert "no counterexample" in mended.words


def test_a_true_claim_marked_false_fails(run, write):
    done = run("check", one_claim(write, "x <= 1", more='expect = "refuted"'))
    assert done.status == 1
    assert "expected refuted" in done.out


def test_a_failed_step_shows_its_goal_its_facts_and_a_point(run, write):
    source = """
        from verify import Claim
        gap = Claim("gap", "x <= 2", variables={"x": "real"}, assume=["x**2 <= 1"])

        @gap.proof
        def _(p):
            p.have("x >= 0")
    """
    done = run("check", write("gap.py", source))
    assert done.status == 1
    for piece in (
        "tested gap",
        "expected proved",
        "at gap.py:7",
        "goal x >= 0",
        "facts x**2 <= 1",
        "at x = -",
    ):
        assert piece in done.words


def test_a_proof_that_crashes_or_prints_spoils_nothing_else(run, write):
    source = """
        from verify import Claim
        print("loading")
        broken = Claim("broken", "1 <= 2")
        fine = Claim("fine", "2 <= 3")

        @broken.proof
        def _(p):
            print("proving")
            misspelt()
    """
    done = run("check", write("crash.py", source), "--json")
    assert (done.status, done.claims["fine"]["verdict"]) == (1, "proved")
    assert "NameError" in done.claims["broken"]["stopped"]["message"]
    assert done.claims["broken"]["stopped"]["place"]["line"] == 10


def test_contradictory_hypotheses_are_never_proved(run, write):
    done = run("check", one_claim(write, "x >= 5", more='assume = ["x > 2"]'), "--json")
    assert (done.status, done.claims["one"]["verdict"]) == (2, "error")
    assert "contradictory" in done.err


def test_an_index_out_of_range_is_bad_input(run, write):
    file = one_claim(write, "a[T*T] <= 1", 'T = "integer>=1", a = "sequence[T] of [0,1]"')
    done = run("check", file)
    assert done.status == 2
    assert "out of range" in done.err


@pytest.mark.parametrize(("value", "verdict", "status"), [("1", "proved", 0), ("sqrt(2)/2", "refuted", 1)])
def test_set_changes_the_statement(run, value, verdict, status):
    done = run("check", "chain.py", "lem:base", "--set", f"base.factor={value}", "--json")
    assert (done.status, done.claims["lem:base"]["verdict"]) == (status, verdict)


def test_set_lists_what_no_longer_follows(run):
    done = run("check", "chain.py", "lem:base", "--set", "base.factor=1/2", "--json")
    assert done.json["downstream"] == [
        {"id": "lem:middle", "reason": "needs lem:base"},
        {"id": "thm:top", "reason": "needs lem:middle"},
    ]
    assert run("check", "chain.py", "lem:base", "--set", "base.factor=1", "--json").json["downstream"] == []


def test_a_stored_witness_refutes_what_the_search_misses(run, write):
    claim = "(c + 1 if floor(x*1e12) == 123456789123 else 0) <= 2*c"
    file = one_claim(write, claim, more='constants = { c = "2" }')
    assert run("check", file, "--set", "c=1/2", "--json").claims["one"]["verdict"] == "tested"
    point = '{"format": 1, "values": {"x": "0.123456789123"}}'
    write("one.witnesses/one.c.json", f'{{"format": 1, "claim": "one", "point": {point}}}')
    done = run("check", file, "--set", "c=1/2")
    assert done.status == 1
    assert "refuted one from a stored witness" in done.words


def test_show_prints_statement_steps_and_grounds(run):
    done = run("show", "lem:middle", "chain.py")
    assert done.status == 0
    for piece in (
        "Lemma 2",
        "then 3*x <= 6",
        "let twice = 2*x",
        "by lem:base",
        "axioms none",
        "Worst instance",
    ):
        assert piece in done.words
    assert "the end of the interval" in run("show", "chain.py", "lem:base").out


def test_show_gives_a_lemmas_title_as_the_reason_for_using_it(run):
    assert "# The base; by lem:base" in run("show", "lem:middle", "chain.py").words


def test_show_prints_the_argument_of_a_better_claim_but_of_no_other_lemma(run, write):
    source = """
        from verify import Claim, Constant, weakening
        loose = Claim("loose", "x <= c", variables={"x": "[0,1]"}, constants={"c": Constant("k", "2", "1")})
        tight = loose.at_best("loose/better")
        loose.proof(weakening(tight))
        tight.proof(lambda p: p.done(why="the real reason"))
    """
    words = run("show", "loose", write("loose.py", source)).words
    assert "Proof of loose/better done x <= 1 # the real reason" in words
    assert "Proof of" not in run("show", "lem:middle", "chain.py").words


def test_text_is_not_markup_and_fits_the_terminal(run, write):
    title = "[bold]a[/bold] :smile: [/oops] \\u001b[2J " + "word " * 40
    done = run("show", one_claim(write, "x <= 1", more=f'title = "{title}"'))
    assert "[bold]a[/bold] :smile: [/oops]" in done.out
    assert "\x1b" not in done.out
    assert max(map(len, done.out.splitlines())) <= 80
