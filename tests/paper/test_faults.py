"""A fault planted in the algorithms shows as a departure from the model, even where the bound has slack."""

import numpy as np
import pytest

from algorithms import AdaGrad, AdaHedge, ClonedPool, Hedge, Pool
from verify.audit.checking import Options, check_claim
from verify.paper import adagrad, cloning, hedge, master, pathwise, repair, scaling
from verify.paper.doubling import pools
from verify.search.attack import attack


def departures(claim):
    return attack(claim.statement(), models=claim.parts(), effort="quick", seed=0, proved=True).departures


def no_restart(self, which):
    pass


def late_restart(self, t, ends=AdaGrad._block_ends):
    return ends(self, t - 1) & (t > 1)


def no_projection(self, x):
    return x


def stale_potential(self, g):
    started = self._root_V > 0
    move = np.where(started, self._normalise(g * started), 0.0)
    self._accumulate(g)
    return move


def flipped_sign(self):
    return self._prior * np.exp((self._behind.max(axis=0) - self._behind) / self._minus_lambda)


def unsquared_alpha(self):
    return self._lambda + self._gap / self._alpha_squared**0.5


def lambda_with_units(self):
    return self._lambda + self._gap**2 / self._alpha_squared


def halved_losses(self, g, excess=Pool._excess_losses):
    return excess(self, g) / 2


def fixed_rate(self, m):
    self._add_losses(m)
    self._reweigh()


def clone_the_bottom(self, clone=ClonedPool._clone_top):
    clone(self)
    self._x = self._x[:, [*range(self._experts - 1), 0]]


@pytest.mark.parametrize(
    ("claim", "owner", "method", "fault", "model"),
    [
        (pathwise.pathwise, AdaGrad, "_restart", no_restart, "Algorithm 1"),
        (pathwise.pathwise, AdaGrad, "_block_ends", late_restart, "Algorithm 1"),
        (adagrad.block, AdaGrad, "_project", no_projection, "AdaGrad-Norm"),
        (adagrad.block, AdaGrad, "_move", stale_potential, "AdaGrad-Norm"),
        (hedge.general, AdaHedge, "_tilted_prior", flipped_sign, "AdaHedge"),
        (hedge.general, AdaHedge, "_next_lambda", unsquared_alpha, "AdaHedge"),
        (master.master, Pool, "_excess_losses", halved_losses, "The master"),
        (pools.second_order, AdaGrad, "_move", stale_potential, "The second-order pool with doubling"),
        (repair.repair, Hedge, "_step", fixed_rate, "Hedge with an adaptive rate"),
        (cloning.anytime_pool, ClonedPool, "_clone_top", clone_the_bottom, "The cloned pool"),
        (scaling.scale_free, AdaHedge, "_next_lambda", lambda_with_units, "Algorithm 1, on c times g"),
    ],
    ids=lambda value: getattr(value, "id", ""),
)
def test_a_fault_is_a_departure(monkeypatch, claim, owner, method, fault, model):
    assert not departures(claim)
    monkeypatch.setattr(owner, method, fault)
    assert any(text.startswith(f"{model}: ") and "in the code" in text for text in departures(claim))


def test_a_departure_fails_the_check_of_a_proved_claim(monkeypatch):
    monkeypatch.setattr(AdaGrad, "_project", no_projection)
    result = check_claim(adagrad.block, Options("quick"))
    assert result.status == 1 and [problem.kind for problem in result.problems] == ["departure"]
