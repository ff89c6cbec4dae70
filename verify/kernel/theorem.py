"""Theorems, and the one function that makes them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn, final

from verify.kernel.polynomials import KernelError
from verify.language.statement import Statement
from verify.language.terms import Term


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
    require(all(type(premise) is Theorem for premise in premises), "a premise is not a theorem")
    require(type(conclusion) is Term, "a conclusion is not a term")
    require(conclusion.sort == "bool" and not conclusion.loose, "a conclusion must be a closed formula")
    if hypotheses is None:
        hypotheses = frozenset().union(*(premise.hypotheses for premise in premises))
    axioms = frozenset({axiom} if axiom else ()).union(*(premise.axioms for premise in premises))
    theorem: Theorem = object.__new__(Theorem)
    object.__setattr__(theorem, "hypotheses", frozenset(hypotheses))
    object.__setattr__(theorem, "conclusion", conclusion)
    object.__setattr__(theorem, "rule", rule)
    object.__setattr__(theorem, "premises", tuple(premises))
    object.__setattr__(theorem, "details", tuple(details))
    object.__setattr__(theorem, "axioms", axioms)
    return theorem


def require(condition: object, message: str) -> None:
    if not condition:
        raise KernelError(message)


def certifies(theorem: Theorem | None, statement: Statement) -> bool:
    """Whether this is a proof of this very statement. The verdict `proved` has no other source."""
    if theorem is None or type(theorem) is not Theorem:
        return False
    return not theorem.hypotheses and theorem.conclusion == statement.formula
