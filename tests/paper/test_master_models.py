"""A fault in the code of a master or a pool shows as a departure from its model."""

import pytest

from algorithms import AdaHedge, ClonedPool, Hedge, Pool
from verify.paper import cloning, hedge, master, repair, scaling
from verify.search.attack import attack


def departures(claim):
    return attack(claim.statement(), models=claim.parts(), effort="quick", seed=0, proved=True).departures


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
        (hedge.general, AdaHedge, "_next_lambda", unsquared_alpha, "AdaHedge"),
        (master.master, Pool, "_excess_losses", halved_losses, "The master"),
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
