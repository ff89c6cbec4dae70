"""Theorems, and the one function that makes them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn, TypeVar, final

from verify.kernel.polynomials import KernelError
from verify.language.core.statement import Statement
from verify.language.core.terms import Term

_T = TypeVar("_T")
_NO_TERMS: frozenset[Term] = frozenset()
_NO_NAMES: frozenset[str] = frozenset()


@final
class Theorem:
    """For all values of its symbols and in each outcome: if the hypotheses hold, so does the conclusion."""

    __slots__ = ("axioms", "conclusion", "details", "hypotheses", "premises", "rule")
    hypotheses: frozenset[Term]
    conclusion: Term
    rule: str
    premises: tuple[Theorem, ...]
    details: tuple[object, ...]  # what else it takes to replay the rule, such as a certificate's multipliers
    axioms: frozenset[str]

    def _refuse(*_arguments: Any, **_keywords: Any) -> NoReturn:
        raise KernelError("only the kernel's rules make theorems, and nothing changes one")

    __init__ = __setattr__ = __delattr__ = __reduce_ex__ = _refuse

    def __init_subclass__(cls) -> None:
        cls._refuse()

    def __repr__(self) -> str:
        return f"<{self.rule}: {len(self.hypotheses)} hypotheses ⊢ {self.conclusion!r}>"


def derive(
    rule: str,
    conclusion: Term,
    premises: Sequence[Theorem] = (),
    *,
    details: Iterable[object] = (),
    hypotheses: Iterable[Term] | None = None,
    axiom: str | None = None,
) -> Theorem:
    """For the kernel's rules alone. The hypotheses default to those of the premises."""
    require(type(conclusion) is Term, "a conclusion is not a term")
    require(conclusion.sort == "bool" and not conclusion.loose, "a conclusion must be a closed formula")
    inherited, axioms = _NO_TERMS, frozenset({axiom}) if axiom else _NO_NAMES
    for premise in premises:
        require(type(premise) is Theorem, "a premise is not a theorem")
        inherited, axioms = _joined(inherited, premise.hypotheses), _joined(axioms, premise.axioms)
    theorem: Theorem = object.__new__(Theorem)
    object.__setattr__(theorem, "hypotheses", inherited if hypotheses is None else frozenset(hypotheses))
    object.__setattr__(theorem, "conclusion", conclusion)
    object.__setattr__(theorem, "rule", rule)
    object.__setattr__(theorem, "premises", tuple(premises))
    object.__setattr__(theorem, "details", tuple(details))
    object.__setattr__(theorem, "axioms", axioms)
    return theorem


def _joined(first: frozenset[_T], second: frozenset[_T]) -> frozenset[_T]:
    """The union, sharing one of the two where it can, to save memory."""
    return second if first <= second else first if second <= first else first | second


def require(condition: object, message: str) -> None:
    if not condition:
        raise KernelError(message)


def certifies(theorem: Theorem | None, statement: Statement) -> bool:
    """Whether this is a proof of this very statement. The verdict `proved` has no other source."""
    if theorem is None or type(theorem) is not Theorem:
        return False
    return not theorem.hypotheses and theorem.conclusion == statement.formula
