import numpy as np
import pytest

from algorithms import Ball, Box, Simplex
from verify.files import InputError
from verify.language.evaluation.floats.losses import OPERATIONS
from verify.search.simulation import Scenario
from verify.search.simulation.scenarios import Stage


@pytest.mark.parametrize("domain", [Ball(1, 2), Ball(2, 0.5), Box(-1, 2), Box([0, 0], [4, 1])], ids=repr)
@pytest.mark.parametrize("comparator", ["drifting", "switching"])
@pytest.mark.parametrize("losses", ["linear", "absolute", "quadratic"])
def test_the_sure_limits_of_the_losses_hold_and_are_reached(losses, comparator, domain):
    stage = Stage(Scenario(losses, comparator, "gaussian", 2, 1, T=9, moves=2, domain=domain))
    offsets = np.random.default_rng(0).normal(size=(2000, domain.dimension)) * domain.diameter
    points = np.concatenate([domain.project(domain.centre + offsets), stage.values["u"]])
    f, x = stage.values["ell"][..., None, None], points.T[..., None]
    values = OPERATIONS["value"](f, x)[:, 0, :, 0]
    assert domain.contains(stage.values["u"]).all()
    assert values.min(axis=1) == pytest.approx(stage.floor)
    assert (values.max(axis=1) <= stage.ceiling + 1e-12).all()
    assert values.max(axis=1) == pytest.approx(stage.ceiling, rel=1e-3, abs=1e-9)
    assert (stage.ceiling - stage.floor <= stage.values["G"] * domain.diameter + 1e-12).all()


def test_comparators_jump_or_drift():
    def steps(comparator):
        u = Stage(Scenario("linear", comparator, "gaussian", 2, 1, T=100, moves=3)).values["u"]
        return np.linalg.norm(np.diff(u, axis=0), axis=1)

    assert sorted(steps("switching"))[-4:] == pytest.approx([0, 2, 2, 2])
    assert steps("drifting") == pytest.approx(3 * np.pi / 99, rel=1e-3)


@pytest.mark.parametrize("noise", ["gaussian", "rare-event"])
def test_noise_is_centred_and_has_the_stated_moment(noise):
    draws = Scenario("linear", "drifting", noise, 1.5, 0.3, T=64).draw_noise(2000, np.random.default_rng(0))
    assert np.abs(draws.mean(axis=(0, 1))).max() < 0.01
    assert (np.linalg.norm(draws, axis=-1) ** 1.5).mean() == pytest.approx(0.3**1.5, rel=0.06)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"losses": "hinge"}, "one of linear, absolute, quadratic, not 'hinge'"),
        ({"noise": "stable", "p": 2}, "no second moment"),
        ({"p": 1}, "p must"),
        ({"sigma": -1}, "sigma must"),
        ({"T": 2.5}, "integers"),
        ({"moves": 64}, "moves <= T - 2"),
        ({"domain": Simplex(3)}, "Ball or a Box"),
    ],
)
def test_bad_scenarios(change, message):
    good = {"losses": "linear", "comparator": "drifting", "noise": "pareto", "p": 1.5, "sigma": 1, "T": 64}
    with pytest.raises(InputError, match=message):
        Scenario(**good | change)
