"""The paper's pools: which experts each one runs under AdaHedge.

Each takes a `prior` and `alpha_squared` for its master; the paper's bounds are for the defaults.
"""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.descent import OGD, AdaGrad
from algorithms.domains import Domain
from algorithms.inputs import Array, count, number, positive
from algorithms.learner import DomainLearner, checked_domain
from algorithms.masters import AdaHedge
from algorithms.optimistic import Hint, OptimisticAdaGrad
from algorithms.pool import Pool


def _ceil_log2(n: int) -> int:
    return (n - 1).bit_length()


def _T(horizon: int) -> int:
    return count("horizon", horizon, least=2)


def _restarted(domain: Domain, horizon: int, x0: ArrayLike | None) -> AdaGrad:
    """L_i = 2^i for i = 0, …, ⌈log₂ T⌉."""
    return AdaGrad(domain, x0, block_length=[2**i for i in range(_ceil_log2(_T(horizon)) + 1)])


def _scales(domain: Domain, horizon: int) -> Array:
    """η_j = 2^j D/2 for j = 0, …, ⌈½ log₂ 4T⌉."""
    top = (_ceil_log2(4 * _T(horizon)) + 1) // 2
    return 2.0 ** np.arange(top + 1) * checked_domain(domain).diameter / 2


def _mixed(
    families: list[DomainLearner], horizon: int, prior: ArrayLike | None, alpha_squared: ArrayLike | None
) -> Pool:
    master = AdaHedge(sum(family._experts for family in families), prior, alpha_squared)
    return Pool(families[0].domain, families, master, horizon)


def restart_pool(
    domain: Domain,
    horizon: int,
    x0: ArrayLike | None = None,
    *,
    prior: ArrayLike | None = None,
    alpha_squared: ArrayLike | None = None,
) -> Pool:
    """Algorithm 1: restarted AdaGrad, one expert for each block length."""
    return _mixed([_restarted(domain, horizon, x0)], horizon, prior, alpha_squared)


def known_g_pool(
    domain: Domain,
    horizon: int,
    G: float,
    x0: ArrayLike | None = None,
    *,
    prior: ArrayLike | None = None,
    alpha_squared: ArrayLike | None = None,
) -> Pool:
    """Theorem D.2: OGD with η_i = 2^(i−1) D/(4GT) for i = 1, …, ⌈log₂ 4T⌉ + 1."""
    T = _T(horizon)
    smallest = checked_domain(domain).diameter / (4 * T) / number("G", G)
    steps = [smallest * 2**i for i in range(_ceil_log2(4 * T) + 1)]
    return _mixed([OGD(domain, positive("D/(4GT) for this G", steps), x0)], horizon, prior, alpha_squared)


def second_order_pool(
    domain: Domain,
    horizon: int,
    x0: ArrayLike | None = None,
    *,
    prior: ArrayLike | None = None,
    alpha_squared: ArrayLike | None = None,
) -> Pool:
    """Theorem H.2: AdaGrad without restarts, one expert for each scale."""
    return _mixed([AdaGrad(domain, x0, scale=_scales(domain, horizon))], horizon, prior, alpha_squared)


def optimistic_pool(
    domain: Domain,
    horizon: int,
    x0: ArrayLike | None = None,
    *,
    hint: Hint = None,
    prior: ArrayLike | None = None,
    alpha_squared: ArrayLike | None = None,
) -> Pool:
    """Theorem H.6: optimistic AdaGrad, one expert for each scale, with a common hint."""
    experts = OptimisticAdaGrad(domain, x0, _scales(domain, horizon), hint)
    return _mixed([experts], horizon, prior, alpha_squared)


def merged_pool(
    domain: Domain,
    horizon: int,
    x0: ArrayLike | None = None,
    *,
    hint: Hint = None,
    prior: ArrayLike | None = None,
    alpha_squared: ArrayLike | None = None,
) -> Pool:
    """Corollary H.10: the experts of the restart, second-order and optimistic pools, in that order."""
    scales = _scales(domain, horizon)
    families: list[DomainLearner] = [
        _restarted(domain, horizon, x0),
        AdaGrad(domain, x0, scale=scales),
        OptimisticAdaGrad(domain, x0, scales, hint),
    ]
    return _mixed(families, horizon, prior, alpha_squared)
