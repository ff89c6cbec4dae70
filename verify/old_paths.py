"""Modules that were released under another path still import from there."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# (old package, new package): modules, written `old=new` where the name changed too.
_MOVES = {
    ("audit", ""): "latex",
    ("audit", "loading"): "claim_files selection",
    ("language", "language.reading"): "parser syntax variables=declarations",
    ("language", "language.writing"): "layout printing typesetting",
    ("library", "foundations"): "geometry laws linearity logarithms norms powers sizes sums",
    ("library", "provers.tactics"): "calculus=derivatives copies tactics=comparisons",
    ("provers", "foundations"): "basics=solver_lemmas",
    ("provers", "proofs"): "proof scope",
    ("report.site", ""): "folder=folders",
    ("search", "search.confirming"): "confirmation=judging tracing",
}
_NEW_PATHS = {
    f"verify.{old}.{name.split('=')[0]}": ".".join(filter(None, ("verify", new, name.split("=")[-1])))
    for (old, new), names in _MOVES.items()
    for name in names.split()
}


class OldPaths:
    """For `sys.meta_path`. The old path gives the very same module, so that no claim exists twice."""

    def find_spec(self, name: str, *_where: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _NEW_PATHS else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_NEW_PATHS[module.__name__])
