"""Fixed-step online gradient descent: the bound proved unaided for all T, beside PEPit's worst case at one T.

Run: python benchmarks/pepit_ogd.py   (needs `pip install -e '.[benchmark]'`)
"""

import math
import sys
import time
from dataclasses import replace
from pathlib import Path

from verify.audit.options import Options
from verify.audit.proving import is_proved
from verify.loading.claim_files import load_file

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "fixed_step.py"
HORIZONS = (10, 20)


def worst_regret(T: int) -> float:
    """Over all dimensions, domains of diameter 1, and convex losses with subgradients of norm at most 1."""
    from PEPit import PEP
    from PEPit.functions import ConvexIndicatorFunction, ConvexLipschitzFunction
    from PEPit.primitive_steps import proximal_step

    problem = PEP()
    domain = problem.declare_function(ConvexIndicatorFunction, D=1)
    x, u = problem.set_initial_point(), problem.set_initial_point()
    for point in (x, u):
        domain.oracle(point)  # this is what puts the point in the domain
    regret = 0
    for _ in range(T):
        loss = problem.declare_function(ConvexLipschitzFunction, M=1)
        gradient, value = loss.oracle(x)
        regret = regret + value - loss(u)
        x, _, _ = proximal_step(x - gradient / math.sqrt(T), domain, 1)
    problem.set_performance_metric(regret)
    return float(problem.solve(verbose=0))


def main() -> int:
    try:
        import PEPit  # noqa: F401
    except ImportError:
        print("skipped: PEPit is not installed; pip install -e '.[benchmark]'")
        return 0
    start = time.process_time()
    (claim,) = load_file(EXAMPLE).claims
    proved = is_proved(replace(claim), Options())  # the copy has no written proof
    ours = time.process_time() - start
    verdict = "proved" if proved else "NOT PROVED"
    print(f"regretcheck, all T, no written proof: regret <= D*G*sqrt(T) {verdict} in {ours:.2f} s")
    agrees = True
    for T in HORIZONS:
        start = time.process_time()
        worst = worst_regret(T)
        seconds = time.process_time() - start
        print(
            f"PEPit, T = {T}: worst case {worst:.4f}, beside sqrt(T) = {math.sqrt(T):.4f}, in {seconds:.2f} s"
        )
        agrees &= math.isclose(worst, math.sqrt(T), rel_tol=1e-3)
    return 0 if proved and agrees and ours < seconds else 1


if __name__ == "__main__":
    sys.exit(main())
