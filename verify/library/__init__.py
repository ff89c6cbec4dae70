"""The lemmas that users cite, those of `foundations` among them. Each is a claim that the kernel proves."""

from pkgutil import iter_modules

from verify import foundations
from verify.foundations import (
    convex_powers,
    functions,
    geometry,
    holder,
    laws,
    linearity,
    logarithms,
    losses,
    martingales,
    moments,
    norms,
    powers,
    products,
    rounds,
    sizes,
    sums,
)

__all__ = [
    "MODULES",
    "convex_powers",
    "functions",
    "geometry",
    "holder",
    "laws",
    "linearity",
    "logarithms",
    "losses",
    "martingales",
    "moments",
    "norms",
    "powers",
    "products",
    "rounds",
    "sizes",
    "sums",
]

_HOMES = {m.name: __name__ for m in iter_modules(__path__)}
_HOMES |= {m.name: foundations.__name__ for m in iter_modules(foundations.__path__)}
MODULES = tuple(f"{_HOMES[name]}.{name}" for name in sorted(_HOMES, key=lambda n: (n != "solver_lemmas", n)))
