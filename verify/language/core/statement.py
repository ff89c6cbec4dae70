"""A claim once it is parsed: the one value that is proved, attacked, audited and typeset."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from verify.language.core.definedness import Definedness, conjuncts
from verify.language.core.definitions import Definition, check_well_founded
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, Term, make, subterms
from verify.language.core.variables import Variable


@dataclass(frozen=True, eq=False)
class Statement:
    """For all values of the variables that meet the hypotheses, the conclusion is defined and true.

    The definitions must be defined there too, over their whole ranges. A hypothesis that is undefined is
    not met. A random formula is meant in every outcome.
    """

    variables: tuple[Variable, ...]
    definitions: tuple[Definition, ...]
    hypotheses: tuple[Term, ...]
    conclusion: Term
    names: Mapping[str, Any]  # variables, defined names, notation and the values of named constants
    notes: tuple[str, ...] = ()  # choices that the reader made, in words

    def __post_init__(self) -> None:
        check_well_founded(self.definitions)
        if len({variable.dimension for variable in self.variables} - {None}) > 1:
            raise ClaimError("all vectors of one claim must have the same dimension")

    @property
    def dimension(self) -> Term | None:
        return next((variable.dimension for variable in self.variables if variable.dimension), None)

    @property
    def symbols(self) -> list[Symbol]:
        """The variables, then the defined names."""
        return [v.symbol for v in self.variables] + [d.symbol for d in self.definitions]

    @cached_property
    def premises(self) -> tuple[Term, ...]:
        """Declarations, definitions and hypotheses, as formulas."""
        declared = [fact for variable in self.variables for fact in variable.facts()]
        defined = [clause.fact for definition in self.definitions for clause in definition.clauses]
        facts = [*declared, *defined, *self.hypotheses]
        # Only what is known about coordinates depends on the dimension, so only they bring it in.
        whole = make("and", *facts, self.conclusion)
        if self.dimension and any(part.op in ("coordinate", "dimension") for part in subterms(whole)):
            facts.append(make("eq", make("dimension"), self.dimension))
        return tuple(dict.fromkeys(map(_sure, facts)))

    @cached_property
    def obligations(self) -> tuple[Term, ...]:
        """What makes the definitions and the conclusion defined."""
        parts: list[Variable | Definition] = [*self.variables, *self.definitions]
        definedness = Definedness({part.symbol: part.covers for part in parts}, self.dimension)
        clauses = [clause for definition in self.definitions for clause in definition.clauses]
        terms = [clause.over_ranges(make("eq", clause.body, clause.body)) for clause in clauses]
        # Every conjunct of the conclusion has to hold, so none shields those after it.
        terms += conjuncts(self.conclusion)
        found = [condition for term in terms for condition in definedness.conditions(term)]
        return tuple(dict.fromkeys(map(_sure, found)))

    @cached_property
    def formula(self) -> Term:
        """What the kernel has to derive."""
        goal = make("and", _sure(self.conclusion), make("and", *self.obligations))
        return make("implies", make("and", *self.premises), goal)


def _sure(formula: Term) -> Term:
    return make("surely", formula) if formula.random else formula
