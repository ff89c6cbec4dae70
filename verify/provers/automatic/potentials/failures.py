"""How an invariant fails, and where to look for a point that shows it."""

from dataclasses import replace
from typing import Literal

from verify.kernel import KernelError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term, TermError
from verify.language.core.variables import Variable
from verify.proofs.scope import Scope, StuckError
from verify.provers.automatic.algebra import NoWayError
from verify.solver.linear import OutOfStepsError

Part = Literal["start", "step", "end"]

FAILURES = (NoWayError, StuckError, OutOfStepsError, KernelError, TermError)
_MESSAGES: dict[Part, str] = {
    "start": "the start of the invariant fails: it was not shown for the first round",
    "step": "the step of the invariant fails: it was not shown for round n from round n - 1",
    "end": "the end of the invariant fails: the claim was not shown from the invariant at the last round",
}


class InvariantError(StuckError):
    def __init__(self, scope: Scope, goal: Term, part: Part) -> None:
        super().__init__(scope, goal, _MESSAGES[part])
        self.part = part

    def over_all_states(self, statement: Statement) -> Statement:
        """A true invariant can be too weak, and then only a state that no run reaches shows it.

        So for the step and the end, each sequence x starts from any `x_start` of its kind.
        """
        declared = {variable.symbol(): variable for variable in statement.variables if not variable.shape}
        variables, definitions = list(statement.variables), list(statement.definitions)
        for place, definition in enumerate(definitions if self.part != "start" else ()):
            first, *later = definition.clauses
            symbol = Symbol(f"{definition.symbol.name}_start", first.body.sort)
            if not later or first.ranges or symbol.name in statement.names:
                continue
            if first.body in declared and not first.body.random:
                variables.append(replace(declared[first.body], symbol=symbol))
            elif first.body.op == "zero":
                variables.append(Variable(symbol, "vector", dimension=statement.dimension))
            else:
                continue
            definitions[place] = replace(definition, clauses=(replace(first, body=symbol()), *later))
        names = {**statement.names, **{variable.symbol.name: variable.symbol for variable in variables}}
        return replace(statement, variables=tuple(variables), definitions=tuple(definitions), names=names)
