"""Which proofs could cite a claim, read off their code, so that `--set` need not run all the others."""

import dis
import gc
import sys
from collections.abc import Callable, Iterator, Sequence
from types import CodeType, FunctionType, ModuleType

from verify.language.reading.claims import Claim, Model

__all__ = ["possibly_resting_on"]

# Code here cites only the lemmas that it is handed, or ones without constants.
_GENERAL = tuple(
    f"verify.{name}"
    for name in ("language", "kernel", "solver", "proofs", "foundations", "provers", "library")
)
_DYNAMIC = frozenset({"getattr", "globals", "vars", "eval", "exec", "import_module", "__dict__", "modules"})


class _Unreadable(Exception):
    """The code finds names as it runs."""


def possibly_resting_on(claims: Sequence[Claim], is_changed: Callable[[Claim], object]) -> list[Claim]:
    """Those of `claims` that are changed or whose proofs may lead to one that is. Doubt keeps one."""
    mentioned: dict[Claim, set[Claim]] = {}
    reached = set()
    waiting = list(claims)
    while waiting:
        if (claim := waiting.pop()) not in mentioned:
            try:
                mentioned[claim] = set(_mentioned(claim))
            except _Unreadable:
                mentioned[claim] = set()
                reached.add(claim)
            waiting += mentioned[claim]
    reached |= set(filter(is_changed, mentioned))
    while more := {claim for claim, lemmas in mentioned.items() if lemmas & reached} - reached:
        reached |= more
    return [claim for claim in claims if claim in reached]


def _mentioned(claim: Claim) -> Iterator[Claim]:
    seen: dict[int, object] = {}
    waiting: list[object] = list(claim.scripts)
    while waiting:
        value = waiting.pop()
        if id(value) in seen:
            continue
        seen[id(value)] = value
        if isinstance(value, Claim):
            yield value
        elif isinstance(value, Model):
            waiting += value.given
        elif isinstance(value, FunctionType):
            waiting += [value.__closure__, value.__defaults__, value.__kwdefaults__]
            waiting += [] if _is_general(value.__module__) else _globals_of(value)
        elif isinstance(value, ModuleType | type):
            home = value.__name__ if isinstance(value, ModuleType) else value.__module__
            waiting += [] if _is_general(home) else vars(value).values()
        else:
            waiting += gc.get_referents(value)


def _globals_of(function: FunctionType) -> Iterator[object]:
    """The global values that it names; of a module, only the attributes that it names."""
    codes = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    names = {name for code in codes for name in code.co_names}
    if names & _DYNAMIC or any(dis.opmap["IMPORT_NAME"] in code.co_code[::2] for code in codes):
        raise _Unreadable
    spaces = [function.__globals__]
    for space in spaces:
        for value in (space[name] for name in names if name in space):
            if not isinstance(value, ModuleType):
                yield value
            elif not any(vars(value) is other for other in spaces):
                spaces.append(vars(value))
                # A module of which nothing is named is handed on whole.
                yield value if names.isdisjoint(vars(value)) else None


def _is_general(module: str | None) -> bool:
    return (
        module is None or module.startswith(_GENERAL) or module.partition(".")[0] in sys.stdlib_module_names
    )
