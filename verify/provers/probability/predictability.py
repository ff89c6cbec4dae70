"""By induction over a model's definitions: each defined entry is known as soon as all that it reads is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from graphlib import TopologicalSorter
from math import inf

from verify import kernel
from verify.kernel import Theorem
from verify.kernel.normal import difference, normal
from verify.kernel.polynomials import constant
from verify.language.core.binding import assign, for_range, forall, fresh, open_binder
from verify.language.core.definitions import Clause, Definition, lags
from verify.language.core.statement import Statement
from verify.language.core.terms import ZERO, Symbol, Term, make, num, plus
from verify.proofs.induction import Induction
from verify.proofs.lookup import along
from verify.proofs.proof import Fact, Proof
from verify.proofs.scope import Scope
from verify.provers.probability.randomness import measurable
from verify.solver.derived_rules import by_contradiction, clash, conjuncts, either_way, negation


def predictable(p: Proof, name: str = "x", *, since: str = "0") -> Fact:
    """Show `all(measurable(x[t], t-1) for t in range(1, T+1))`, where x is defined by recurrences.

    `since` names the time before round 1, for a learner that starts late. What the induction finds about the
    other defined names stays at hand for later `measurable(...)` goals.
    """
    definitions = {d.symbol: d for d in p.statement.definitions if d.symbol.random and d.symbol.arity}
    played = next((symbol for symbol in definitions if symbol.name == name), None)
    time = "t - 1" if since == "0" else f"t - 1 + {since}"
    goal = p.scope.parse(f"all(measurable({name}[t], {time}) for t in range(1, T+1))")
    if played:
        schedule = _Schedule(p.scope, definitions, played, p.scope.parse(since))
        for theorem in schedule.known():
            p.scope.learn(theorem)
    return p.record("have", p.scope.prove(goal), "each entry is computed from what is known already")


def known_on_time(scope: Scope, statement: Statement) -> list[Theorem]:
    """For each random sequence that a recurrence defines: by when its entries are known."""
    definitions = {d.symbol: d for d in statement.definitions if d.symbol.random and d.symbol.arity}
    found: list[Theorem] = []
    waiting = list(definitions)
    while waiting:
        schedule = _Schedule(scope, definitions, waiting[0], ZERO)
        found += schedule.known()
        waiting = [symbol for symbol in waiting if symbol not in schedule.delay]
    return found


class _Schedule:
    """The entry s[t, ...] is known at time origin + t + delay[s]. Its level is t + delay[s]."""

    def __init__(
        self, scope: Scope, definitions: Mapping[Symbol, Definition], root: Symbol, origin: Term
    ) -> None:
        self.scope, self.origin = scope, origin
        reads: dict[Symbol, list[tuple[Symbol, float]]] = {}
        waiting = [root]
        while waiting:
            if (symbol := waiting.pop()) in definitions and symbol not in reads:
                clauses = definitions[symbol].clauses
                looks = (pair for c in clauses for pair in lags(replace(c, body=self._from_zero(c.body))))
                reads[symbol] = [(used, lag) for used, lag in looks if used.random]
                waiting += [used for used, _ in reads[symbol]]
        delay = dict.fromkeys(reads, -inf) | self._given_delays(frozenset(reads))
        for _ in reads:
            for symbol, uses in reads.items():
                delay[symbol] = max(
                    [-inf, *(delay.get(used, -inf) - lag for used, lag in uses if lag > -inf)]
                )
            if delay[root] == -inf:
                delay[root] = -1
        self.delay = {symbol: int(delay[symbol]) if delay[symbol] > -inf else -1 for symbol in reads}
        same_level = {
            symbol: [used for used, lag in uses if self.delay.get(used, inf) - lag == self.delay[symbol]]
            for symbol, uses in reads.items()
        }
        self.definitions = [definitions[symbol] for symbol in TopologicalSorter(same_level).static_order()]

    def _from_zero(self, term: Term) -> Term:
        return assign(term, dict.fromkeys(self.origin.free, ZERO))

    def _given_delays(self, defined: frozenset[Symbol]) -> dict[Symbol, float]:
        delays: dict[Symbol, float] = {}
        waiting = [entry.theorem.conclusion for entry in self.scope.facts.universals.values()]
        while waiting:
            formula = waiting.pop()
            if formula.op in ("forall", "and"):
                waiting += [open_binder(formula).body] if formula.op == "forall" else formula.args
            elif formula.op == "measurable" and (entry := formula.args[0]).op == "var" and entry.args:
                delay = constant(difference(self._from_zero(formula.args[1]), self._from_zero(entry.args[0])))
                if delay is not None and entry.data not in defined:
                    delays[entry.data] = min(delays.get(entry.data, inf), int(delay))
        return delays

    def known(self) -> list[Theorem]:
        """For each definition: wherever it is defined, it is known on time."""
        level = fresh("level", self.scope.facts.symbols)
        earliest = (plus(_first_time(d.clauses[0]), self.delay[d.symbol] - 1) for d in self.definitions)
        low = normal(reduce(partial(make, "min"), earliest))
        invariant = make("and", *(self._claim(definition, level()) for definition in self.definitions))
        induction = Induction(self.scope, for_range(level, low, None, invariant))
        base = [self._vacuous(induction.base_scope, part) for part in induction.base_goal.args]
        shown = dict(zip(self.definitions, conjuncts(induction.previous), strict=True))
        for definition, goal in zip(self.definitions, induction.step_goal.args, strict=True):
            scope, body, back = induction.step_scope.opened(goal)
            shown[definition] = back(self._by_clauses(scope, body, definition.clauses, list(shown.values())))
        always = induction.conclude(kernel.conjoin(*base), kernel.conjoin(*shown.values()))
        return [self._at_any_level(always, position) for position in range(len(self.definitions))]

    def _claim(self, definition: Definition, level: Term | None) -> Term:
        symbol = definition.symbol
        indices = [Symbol(f"{'tijk'[min(k, 3)]}#entry{k}", "int") for k in range(symbol.arity)]
        entry = symbol(*(index() for index in indices))
        own = plus(entry.args[0], self.delay[symbol])
        guard = make("and", *([make("le", own, level)] if level else []), definition.covers(entry.args))
        claim = make("implies", guard, make("measurable", entry, make("add", own, self.origin)))
        return reduce(lambda body, index: forall(index, body), reversed(indices), claim)

    def _vacuous(self, scope: Scope, goal: Term) -> Theorem:
        inner, body, back = scope.opened(goal)
        early = next(entry for entry in reversed(inner.trail) if isinstance(entry, Term))
        impossible = inner.facts.entails(negation(early)) or inner.solve(negation(early))
        return back(by_contradiction(body, clash(kernel.assume(early), impossible)))

    def _at_any_level(self, always: Theorem, position: int) -> Theorem:
        definition = self.definitions[position]
        scope, goal, back = self.scope.opened(self._claim(definition, None))
        indices = goal.args[0].args
        theorem = kernel.specialize(always, plus(indices[0], self.delay[definition.symbol]))
        theorem = kernel.conjunct(_detached(scope, theorem), position)
        return back(_detached(scope, reduce(kernel.specialize, indices, theorem)))

    def _by_clauses(
        self, scope: Scope, goal: Term, clauses: Sequence[Clause], known: list[Theorem]
    ) -> Theorem:
        clause, *later = clauses
        time = goal.args[0].args[0]
        if not later:
            return self._by_clause(scope, goal, clause, known)
        early = make("le", time, _first_time(clause))
        return either_way(
            early,
            self._by_clause(scope.assuming(early), goal, clause, known),
            self._by_clauses(scope.assuming(negation(early)), goal, later, known),
        )

    def _by_clause(self, scope: Scope, goal: Term, clause: Clause, known: list[Theorem]) -> Theorem:
        def unfolded(goal: Term) -> Theorem:
            equation = scope.prove(clause.fact)
            for value in clause.values_at(goal.args[0].args).values():
                equation = _detached(scope, kernel.specialize(equation, value))
            equation = kernel.restate(equation, make("eq", goal.args[0], equation.conclusion.args[1]))
            return along(
                equation, goal, partial(measurable, scope, hints=known, unfolding=frozenset(self.delay))
            )

        if clause.start is None:
            return unfolded(goal)
        return along(scope.prove(make("eq", goal.args[0].args[0], num(clause.start))), goal, unfolded)


def _first_time(clause: Clause) -> Term:
    return plus(clause.ranges[0].low, clause.offset) if clause.start is None else num(clause.start)


def _detached(scope: Scope, implication: Theorem) -> Theorem:
    return kernel.modus_ponens(implication, scope.prove(implication.conclusion.args[0]))
