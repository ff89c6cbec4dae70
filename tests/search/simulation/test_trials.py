import json
import math
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

import algorithms
from verify import Claim, cli
from verify.audit.attacking import is_built_in
from verify.audit.options import Options
from verify.audit.simulating import simulate_claim
from verify.files import InputError
from verify.paper import main, simulations
from verify.paper.setting import any_learner, regret
from verify.paper.variants import expected
from verify.search.simulation import Scenario, simulate
from verify.search.simulation.trials import SIMULATIONS

SHORT = Scenario("linear", "switching", "pareto", p=1.5, sigma=0.2, T=32)
PAPER = [claim for claim in SIMULATIONS if is_built_in(claim.place)]


def stay(values):
    """At x0, which loses D = 2 in each round of SHORT's first half, and nothing after."""
    return Stuck(values["x0"])


class Stuck:
    def __init__(self, point):
        self.point = point

    def predict(self):
        return self.point

    def update(self, gradient):
        pass


def run(text, learner=stay, scenario=SHORT, values=None, options=None, **parts):
    claim = Claim("mine", text, given=[any_learner, regret], **parts)
    simulate(claim, learner, [scenario], values)
    return simulate_claim(claim, options or Options())


@pytest.fixture(scope="module")
def paper_trials():
    return {claim.id: simulate_claim(claim, Options()) for claim in PAPER}


def test_the_papers_bounds_hold_where_they_say_something(paper_trials):
    assert paper_trials.keys() >= {
        *("cor:main", "cor:main/better", "prop:doubling", "thm:known-G", "thm:secondorder/expected"),
        *("thm:optimistic/expected", "cor:variation", "cor:merge", "prop:sc"),
    }
    for id, (trials, problems) in paper_trials.items():
        assert not problems and {trial.status for trial in trials} == {"holds"}, id
        # So far below the most that can be lost, itself at most GDT, that 64 runs could show a violation.
        assert all(trial.right.high < 0.75 * trial.ceiling for trial in trials), id
    assert len(paper_trials["cor:merge"][0]) == 3 * len(SIMULATIONS[expected.merged].scenarios)


def test_all_of_the_papers_limits_share_one_error_rate(paper_trials):
    live = sum(trial.error_rate for trials, _ in paper_trials.values() for trial in trials)
    assert 0 < live + simulations.rates.rates().error_rate < 1e-4


def test_the_papers_scenarios_cover_every_kind():
    scenarios = [scenario for claim in PAPER for scenario in SIMULATIONS[claim].scenarios]
    assert len({(s.losses, s.comparator) for s in scenarios}) == 6
    assert len({s.noise for s in scenarios}) == 5
    assert (min(s.p for s in scenarios), max(s.p for s in scenarios)) == (1.1, 2)


def test_a_false_constant_fails():
    options = Options("quick", assignments={"main.factor": "1/100", "master.factor": "1/100"})
    (trial,), (problem,) = simulate_claim(main.main, options)
    # T = 1024, D = 2, Lambda = 2, M = 11.
    noise = 0.2 * 1024 ** (2 / 3)
    bound = 2 * (math.sqrt(2048) + noise * 2 ** (1 / 3) + math.sqrt(4 + math.log(11)) * (32 + noise)) / 100
    assert trial.right.mean == pytest.approx(bound)
    assert trial.status == "violated"
    assert (problem.kind, problem.status) == ("simulation", 1)
    assert "error rate 2e-07" in problem.message and "no exact counterexample" in problem.message


def test_a_faulty_learner_fails(monkeypatch):
    """It climbs the gradient."""
    update = algorithms.Pool.update
    monkeypatch.setattr(algorithms.Pool, "update", lambda pool, gradient: update(pool, -gradient))
    monkeypatch.setitem(SIMULATIONS, main.main, first_scenario_only(main.main))
    (trial,), (problem,) = simulate_claim(main.main, Options())
    assert trial.status == "violated" and problem.kind == "simulation"


def first_scenario_only(claim):
    return replace(SIMULATIONS[claim], scenarios=SIMULATIONS[claim].scenarios[:1])


def test_a_learner_that_raises_or_leaves_the_domain_fails():
    _, (problem,) = run("E(DRegret) <= T", lambda v: Stuck(np.array([0, 1.01])))
    assert problem.kind == "simulation" and "left the domain in round 1" in problem.message
    _, (problem,) = run("E(DRegret) <= T", lambda v: v["eta"])
    assert problem.kind == "simulation" and "KeyError: 'eta'" in problem.message


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("E(DRegret) <= 20", "violated"),
        ("E(DRegret) <= 31", "undecided"),
        ("E(DRegret) <= 45", "holds"),
        ("E(DRegret) <= G*D*T", "vacuous"),
        ("E(DRegret) >= 45", "violated"),
        ("E(DRegret) > 20", "holds"),
        ("E(DRegret) >= 0", "vacuous"),
    ],
)
def test_statuses_at_a_regret_of_32(text, status):
    (trial,), problems = run(text)
    assert trial.status == status
    assert bool(problems) == (status in ("violated", "vacuous"))


def test_a_constant_that_is_set_too_large_to_say_anything_is_no_failure():
    (trial,), problems = simulate_claim(main.main, Options("quick", assignments={"main.factor": "100"}))
    assert trial.status == "vacuous" and not problems


def test_inner_expectations_count_against_a_violation_and_against_success():
    """The learner never moves, but a rare run might: the inner mean is 0, and at most D*sqrt(T - 1)."""
    moved = "E(sqrt(sum(norm(x[t] - x[t-1])**2 for t in range(2, T+1))))"
    (adding,), _ = run(f"E(DRegret) <= 1 + 20*{moved}")
    assert adding.right.low == adding.right.mean == 1 and adding.right.high > 32
    (taking,), _ = run(f"E(DRegret) <= 50 - 20*{moved}")
    assert taking.right.low < 32 and taking.right.high == 50
    assert adding.status == taking.status == "undecided"


@pytest.mark.parametrize(
    ("inner", "ceiling"),
    [
        ("dot(grad(ell[1], x[1]), x[1] - u[1])", 2),
        ("-DRegret", 0),
        ("(DRegret - 40)**2", 1600),
        ("abs(DRegret - 10)/-2", 0),
        ("(1 + DRegret)**(-1/2)", 1),
        ("(DRegret - 60)*(DRegret - 50)", 3000),
        ("max(norm(x[t] - u[t]) for t in range(1, T+1))", 2),
    ],
)
def test_sure_ranges(inner, ceiling):
    (trial,), _ = run(f"E({inner}) <= 0")
    assert trial.ceiling == pytest.approx(ceiling)


def test_a_seed_decides_the_result():
    def mean(seed):
        learner = SIMULATIONS[main.main].learner
        return run("E(DRegret) <= T", learner, options=Options(seed=seed))[0][0].left.mean

    assert mean(1) == mean(1) != mean(2)


def test_effort_sets_the_runs():
    runs = [run("E(DRegret) <= 50", options=Options(effort))[0][0] for effort in ("quick", "normal", "deep")]
    assert [trial.runs for trial in runs] == [32, 64, 512]
    assert runs[0].left.high > runs[1].left.high > runs[2].left.high > 32


@pytest.mark.parametrize(
    ("text", "parts", "message"),
    [
        ("E(sqrt(V_T)) <= T", {}, "no sure bound is known for a term in g"),
        ("E(1/DRegret) <= T", {}, "no sure bound"),
        ("E(log(DRegret)) <= T", {}, "no finite limits"),
        ("E(DRegret) == T", {}, "only inequalities"),
        ("DRegret <= T", {}, "compares no expectations"),
        ("E(DRegret) <= K", {"variables": {"K": "positive"}}, "K has no value"),
        ("E(DRegret) <= K", {"variables": {"K": "positive"}, "values": {"K": -1}}, "does not meet"),
        ("E(DRegret) <= K", {"variables": {"K": "positive"}, "values": {"K": [1, 2]}}, "shape"),
        ("E(DRegret) <= K", {"variables": {"K": "integer"}, "values": {"K": 1.5}}, "as an integer"),
        ("E(DRegret) <= 1", {"values": {"G": 0.1}}, "the scenario decides G"),
        ("E(DRegret) <= 1", {"assume": ["P_T == 0"]}, "does not meet P_T == 0"),
        ("E(DRegret) <= 1", {"assume": ["V_T <= 1"]}, "does not meet V_T <= 1"),
        ("E(DRegret) <= 1", {"assume": ["E(norm(epsilon[1])**2) <= 1"]}, "no scenario guarantees"),
    ],
)
def test_what_cannot_be_simulated_is_bad_input_and_no_violation(text, parts, message):
    trials, (problem,) = run(text, **parts)
    assert not trials and problem.kind == "input"
    assert message in problem.message and "test_trials.py" in problem.message


def test_bad_calls():
    with pytest.raises(InputError, match="already has a simulation"):
        simulate(main.main, stay, [SHORT])
    with pytest.raises(InputError, match="one or more Scenarios"):
        simulate(Claim("mine", "1 <= 2"), stay, [])
    with pytest.raises(InputError, match="takes a Claim"):
        simulate("cor:main", stay, [SHORT])


FILE = """
from algorithms import AdaGrad
from verify import Claim, Scenario, simulate
from verify.paper.setting import any_learner, regret

# The search keeps to shorter horizons, so only the runs can tell.
long = Claim("long", "E(DRegret) <= G*D*min(T, {bound})", given=[any_learner, regret])
scenario = Scenario("linear", "switching", "stable", p=1.5, sigma=0.1, T=1024)
simulate(long, lambda v: AdaGrad(v["X"], v["x0"], scale={scale}), [scenario])
"""


def command(tmp_path, *arguments, **fields):
    path = tmp_path / "mine.py"
    path.write_text(FILE.format(**fields))
    return CliRunner().invoke(cli.app, [*arguments, str(path), "--effort", "quick"])


def test_a_violation_fails_the_check_but_refutes_nothing(tmp_path):
    finished = command(tmp_path, "check", "--json", bound=250, scale=1e-6)
    (claim,) = json.loads(finished.stdout)["claims"]
    assert (finished.exit_code, claim["verdict"], claim["counterexample"]) == (1, "error", None)
    assert [error["kind"] for error in claim["errors"]] == ["simulation"]
    assert [trial["status"] for trial in claim["simulation"]] == ["violated"]


def test_sampling_proves_nothing_and_is_shown(tmp_path):
    finished = command(tmp_path, "show", "long", bound=600, scale=1.5)
    text = " ".join(finished.stdout.split())
    assert finished.exit_code == 0 and " tested " in text
    assert "Simulation holds" in text and "against 1200, out of 2048 possible" in text
    assert "error rate 2e-07" in text
