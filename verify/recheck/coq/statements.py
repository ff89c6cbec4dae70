"""A claim as the head of a Coq theorem: its variables, its notation, its named hypotheses and a goal."""

from collections.abc import Iterator
from itertools import groupby

from verify.language.core.binding import written_name
from verify.language.core.statement import Statement
from verify.language.core.terms import NUMBERS, OVER_OUTCOMES, Term, make, subterms
from verify.recheck.coq.layout import wrapped
from verify.recheck.coq.spelling import Speller, type_of


class PlainStatement:
    """`formula` is "the premises imply the goal", over the variables of the statement."""

    def __init__(self, statement: Statement, formula: Term) -> None:
        self._statement, self._premises = statement, formula.args[0].args
        self.symbols = [*statement.symbols, *sorted(formula.free - {*statement.symbols}, key=repr)]
        parts = [*subterms(formula)]
        self.has_outcomes = any(s.random for s in self.symbols) or any(p.op in OVER_OUTCOMES for p in parts)
        self.has_vectors = (
            self.has_outcomes
            or not {s.sort for s in self.symbols} | {part.sort for part in parts} <= {*NUMBERS, "bool"}
            or any(part.op == "dimension" for part in parts)
        )

    def theorem(self, name: str, goal: Term, proof: str = "") -> str:
        """`proof` takes the spaces and the variables. Without it, the text ends after the statement."""
        speller = Speller(self._statement, self.symbols)
        V, Omega = speller.V, speller.Omega
        labels = [*map(speller.take, self._premise_names(self._premises))]
        spaces = {V: "InnerProductSpace"} if self.has_vectors else {}
        spaces |= {Omega: f"FilteredExpectation {V}"} if self.has_outcomes else {}
        types = spaces | {speller.names[symbol]: type_of(symbol, V, Omega) for symbol in self.symbols}
        variables = [f"({' '.join(names)} : {of})" for of, names in groupby(types, types.__getitem__)]
        hypotheses = [f"({h} : {speller.formula(p)})" for h, p in zip(labels, self._premises, strict=True)]
        first, *rest = (
            speller.conjuncts(goal) if goal.op == "and" and goal.args[2:] else [speller.formula(goal)]
        )
        notation = [f"({defined} := {body})" for defined, body in speller.definitions.items()]
        binders = [wrapped(line, 4) for line in (variables, *notation, *hypotheses) if line]
        conclusion = [wrapped(line, 2) for line in (first, *(f"/\\ {part}" for part in rest))]
        text = "\n".join([f"Theorem {name}", *binders]) + " :\n" + "\n".join(conclusion) + ".\n"
        if not proof:
            return text
        reverted = f"revert {' '.join(labels)}. " if labels else ""
        return (
            text + wrapped(f"Proof. {reverted}exact_no_check ({' '.join([proof, *types])}). Qed.", 0) + "\n"
        )

    def _premise_names(self, premises: tuple[Term, ...]) -> Iterator[str]:
        statement = self._statement
        origins = {h: f"assumption_{k}" for k, h in enumerate(statement.hypotheses, 1)}
        for definition in statement.definitions:
            for clause in definition.clauses:
                role = "definition" if clause.start is None else "start"
                origins[clause.fact] = f"{written_name(definition.symbol)}_{role}"
        for variable in statement.variables:
            origins |= dict.fromkeys(variable.facts(), f"{variable.symbol.name}_declaration")
        origins |= {make("surely", fact): name for fact, name in origins.items() if fact.random}
        return (origins.get(premise, "the_dimension") for premise in premises)
