"""Reference implementations of the paper's algorithms, in NumPy. See docs/algorithms.md."""

from algorithms.anytime import ClonedPool, Doubling
from algorithms.descent import OGD, AdaGrad, strongly_convex_ogd
from algorithms.domains import Ball, Box, Domain, Simplex
from algorithms.inputs import InputError
from algorithms.learner import Learner
from algorithms.masters import AdaHedge, Hedge
from algorithms.optimistic import OptimisticAdaGrad
from algorithms.oracles import GaussianOracle, ParetoOracle, StableOracle, StudentTOracle
from algorithms.pool import Pool
from algorithms.pools import known_g_pool, merged_pool, optimistic_pool, restart_pool, second_order_pool
from algorithms.rare_event import RareEventOracle
from algorithms.runs import Trajectory, play

__all__ = [
    "OGD",
    "AdaGrad",
    "AdaHedge",
    "Ball",
    "Box",
    "ClonedPool",
    "Domain",
    "Doubling",
    "GaussianOracle",
    "Hedge",
    "InputError",
    "Learner",
    "OptimisticAdaGrad",
    "ParetoOracle",
    "Pool",
    "RareEventOracle",
    "Simplex",
    "StableOracle",
    "StudentTOracle",
    "Trajectory",
    "known_g_pool",
    "merged_pool",
    "optimistic_pool",
    "play",
    "restart_pool",
    "second_order_pool",
    "strongly_convex_ogd",
]
