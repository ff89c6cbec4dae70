"""Meeting hypotheses by construction.

A repaired statement has the same claim, but a variable that a hypothesis constrains becomes a definition:
a free value, moved in stages to where the hypotheses hold. A move leaves a value that meets its hypothesis
as it is, so no point is lost. Nothing rests on a repair: the hypotheses are checked afterwards.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from verify.language.core.binding import Opened, assign, ranged
from verify.language.core.definitions import Clause, Definition, Range, check_well_founded
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term, TermError, between, make, plus, split_offset
from verify.language.core.variables import Variable
from verify.language.evaluation.rules import reachable, readings, rules_of
from verify.search.proposing.inversion import IMPLICIT, Move, Tight, atoms, moves, renamed
from verify.search.proposing.sizes import size_roles


@dataclass(frozen=True, eq=False)
class Repaired:
    original: Statement
    statement: Statement  # its variables are the free values, in the order of the original's
    earlier: dict[Symbol, Symbol]  # of each stage, the one before
    equations: frozenset[Symbol]  # the stages that solve an equation
    checks: tuple[Term, ...]  # what a repaired point may still fail to meet


@lru_cache(maxsize=64)
def repaired(statement: Statement, tactic: Move | None = None, tight: Tight = "") -> Repaired:
    """A tactic is one more move, made first."""
    planner = _Planner(statement)
    if tactic:
        planner.admit(tactic)
    disturbed = set()
    for variable in statement.variables:
        for context, atom in (each for fact in variable.facts() for each in atoms(fact)):
            if not (atom.op in ("le", "lt") and any(side.op == "num" for side in atom.args)):
                planner.choose(moves(context, atom), variable.symbol)
    for context, atom in (each for fact in statement.hypotheses for each in atoms(fact)):
        looped = any(isinstance(part, Opened) for part in context)
        wanted = atom.op != "eq" and (tight == "all" or (tight == "steps" and looped))
        chosen = wanted and planner.tighten(moves(context, atom, tight=True), steps=tight == "steps")
        if atom.op == "eq" and (reduced := planner.eliminated(atom)) != atom:
            chosen = planner.choose(moves(context, reduced), None)
        disturbed.add(chosen or planner.choose(moves(context, atom), None))
    definitions, earlier, equations = planner.stages()
    variables = tuple(
        replace(variable, symbol=_stage(variable.symbol, 0)) if planner.moves[variable.symbol] else variable
        for variable in statement.variables
    )
    # The declarations of points and of random sequences hold by construction, unless a hypothesis interferes.
    declared = [
        fact
        for variable in statement.variables
        for fact in variable.facts()
        if variable.symbol in disturbed or any(atom.op in ("le", "lt") for _, atom in atoms(fact))
    ]
    whole = replace(statement, variables=variables, definitions=(*statement.definitions, *definitions))
    return Repaired(statement, whole, earlier, frozenset(equations), (*declared, *statement.hypotheses))


def admits(statement: Statement, tactic: Move) -> bool:
    return _Planner(statement).admit(tactic)


def _stage(symbol: Symbol, number: int) -> Symbol:
    return replace(symbol, name=f"{symbol.name}#stage{number}")


class _Planner:
    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._variables = {variable.symbol: variable for variable in statement.variables}
        self._sizes = size_roles(statement)
        self._reads = readings(rules_of(statement.definitions))
        for symbol, variable in self._variables.items():
            self._reads[symbol] = frozenset().union(*(end.free for pair in variable.shape for end in pair))
        self._tight: list[Term] = []
        self.moves: dict[Symbol, list[Move]] = {symbol: [] for symbol in self._variables}

    def choose(self, options: Iterator[Move], declared: Symbol | None) -> Symbol | None:
        """Make the least intrusive move that can be made, and say whose it is."""
        order = list(self._variables)

        def intrusion(move: Move) -> tuple[int, ...]:
            symbol = move.entry.data
            clash = any(
                other.equation or other.direction == -move.direction != 0 for other in self.moves[symbol]
            )
            plain = move.distance == 0 and move.equation
            rank = move.distance >= IMPLICIT, symbol != declared, symbol in self._sizes, not plain, clash
            return *rank, symbol.arity, move.distance, -order.index(symbol)

        return self._first(sorted((m for m in options if m.entry.data in self._variables), key=intrusion))

    def tighten(self, options: Iterator[Move], steps: bool) -> Symbol | None:
        """Spend an entry that is still free, if possible the latest of a recursion."""

        def recursive(move: Move) -> bool:
            symbol = move.entry.data
            return symbol in move.value(lambda term: renamed(term, symbol, _stage(symbol, 0))).free

        free = [m for m in options if m.entry.data in self._variables and m.entry not in self._tight]
        free = [m for m in free if m.entry.data not in self._sizes and (recursive(m) or not steps)]
        symbol = self._first(sorted(free, key=lambda m: (not recursive(m), -m.entry.data.arity, m.distance)))
        self._tight += [self.moves[symbol][-1].entry] if symbol else []
        return symbol

    def eliminated(self, atom: Term) -> Term:
        """With its value in place of each single variable that an equation has fixed."""
        for symbol, own in self.moves.items():
            if own and own[-1].equation and not (symbol.arity or symbol.random or own[-1].context):
                atom = assign(atom, {symbol: own[-1].value(lambda term: term)})
        return atom

    def _first(self, options: list[Move]) -> Symbol | None:
        for move in options:
            if self.admit(move):
                symbol: Symbol = move.entry.data
                return symbol
        return None

    def admit(self, move: Move) -> bool:
        symbol = move.entry.data
        try:
            clause = _clause(self._variables[symbol], move, _stage(symbol, 0), symbol)
        except TermError:
            return False
        if clause is None or (clause.body.random and not symbol.random):
            return False
        reads = clause.body.free - {_stage(symbol, 0), *(each.index for each in clause.ranges)}
        sources = reachable(reads, self._reads)
        if symbol in self._sizes and not (sources & self._variables.keys()) <= self._sizes.keys():
            return False
        self.moves[symbol].append(move)
        if symbol in sources:
            try:
                check_well_founded([*self._statement.definitions, *self.stages()[0]])
            except ClaimError:
                self.moves[symbol].pop()
                return False
        self._reads[symbol] |= reads
        return True

    def stages(self) -> tuple[list[Definition], dict[Symbol, Symbol], list[Symbol]]:
        definitions, earlier, equations = [], {}, []
        for symbol, own in self.moves.items():
            names = [*(_stage(symbol, k) for k in range(len(own))), symbol]
            for k, move in enumerate(sorted(own, key=lambda move: move.equation)):
                clause = _clause(self._variables[symbol], move, names[k], names[k + 1])
                assert clause
                definitions.append(Definition(names[k + 1], (clause,)))
                earlier[names[k + 1]] = names[k]
                equations += [names[k + 1]] * move.equation
        return definitions, earlier, equations


@lru_cache(maxsize=1024)
def _clause(variable: Variable, move: Move, before: Symbol, after: Symbol) -> Clause | None:
    """Defines every entry of `after`: by the move where it applies, and as `before` elsewhere."""
    ranges = tuple(Range(Symbol(f"#entry{k}", "int"), *ends) for k, ends in enumerate(variable.shape))
    indices = [each.index() for each in ranges]
    unchanged = before(*indices)
    quantified = {part.index for part in move.context if isinstance(part, Opened)}
    known: dict[Symbol, Term] = {}
    context = list(move.context)
    for written, index in zip(move.entry.args, indices, strict=True):
        base, offset = split_offset(written)
        if base and base.op == "var" and base.data in quantified and base.data not in known:
            known[base.data] = plus(index, -offset)
        else:
            context.append(make("eq", index, written))
    body = assign(move.value(lambda term: renamed(term, variable.symbol, before)), known)
    for part in reversed(context):
        if isinstance(part, Term):
            body = make("ite", assign(part, known), body, unchanged)
            continue
        assert part.low and part.high
        low, high = assign(part.low, known), assign(part.high, known)
        if part.index not in known:
            if not move.direction:
                return None
            extreme = ranged("maxover" if move.direction > 0 else "minover", part.index, low, high, body)
            body = make("ite", make("le", low, high), extreme, unchanged)
        elif (known[part.index], low, high) not in [(each.index(), each.low, each.high) for each in ranges]:
            body = make("ite", between(low, known[part.index], high), body, unchanged)
    return Clause(after(*indices), body, ranges)
