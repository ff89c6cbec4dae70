"""What a potential can be made of: terms in the state that one round hands to the next."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, combinations_with_replacement, product, starmap

from verify.kernel.normal import normal, polynomial
from verify.language.core.binding import assign, body_at, ranged
from verify.language.core.statement import Statement
from verify.language.core.terms import ONE, RANGED, Symbol, Term, make, num, plus, subterms
from verify.proofs.scope import Scope
from verify.provers.automatic.algebra import atoms_of
from verify.provers.automatic.potentials.pieces import Piece
from verify.provers.automatic.potentials.problems import Problem
from verify.provers.automatic.potentials.rounds import Round, atoms_in
from verify.provers.automatic.potentials.timeline import Timeline, entries, offset
from verify.provers.automatic.potentials.wording import times

Body = tuple[Piece, ...]  # a term, or a difference of two


class State:
    """Found by running round n on the slack."""

    def __init__(
        self, statement: Statement, timeline: Timeline, scope: Scope, n: Symbol, slack: Term
    ) -> None:
        self._statement, self._timeline, self._n = statement, timeline, n
        self._fixed = [v.symbol() for v in statement.variables if not v.shape]
        newest = [timeline.newest(c.left.data, n()) for c in timeline.recurrences() if c.left.data.arity == 1]
        terms = [slack, assign(slack, {n: plus(n(), -1)}), *newest]
        cases = [case for case in Round(timeline, scope, n(), terms).cases() if n in case.now.free]
        read = sorted(
            {entry for case in cases for entry in case.seen if entry.op == "var" and n in entry.free},
            key=hash,
        )
        ages = ((entry, timeline.age(entry, n()) or 0) for entry in read)
        inherited = [assign(entry, {n: plus(n(), k + 1)}) for entry, age in ages for k in range(age)]
        own = [entry for entry in entries(slack) if n in entry.free]
        self.entries = sorted({_plainly(entry, n) for entry in (*own, *inherited)}, key=repr)
        self._read = {symbol for case in cases for term in case.terms[2:] for symbol in term.free}
        # Real variables that a round is quadratic in, such as the comparator of a regression on the line.
        atoms = Problem(cases[0]).forms.unknowns if cases else set()
        numbers = [each for each in (*self.entries, *self._fixed) if each.sort == "real" and cases]
        self.unknowns = {
            e.data
            for e in numbers
            if any(a in atoms and a.op != "dot" for a in atoms_of(polynomial(cases[0].rewritten(e))))
        }

    def bodies(self, slack: Sequence[Piece], *, wide: bool) -> list[Body]:
        settled = [each.body for each in slack if self._n not in each.body.free]
        plain = [ONE, *(body for body in settled if body.op not in ("value", "var"))]
        plain += [*self._inner_products(slack, wide), *self._numbers(), *self._logarithms()]
        found = {normal(body): (Piece(ONE, body),) for body in reversed(plain)}
        return [*reversed(found.values()), *self._values(slack, settled, wide)]

    def _inner_products(self, slack: Sequence[Piece], wide: bool) -> Iterator[Term]:
        starts = {each.clauses[0].body for each in self._statement.definitions}
        vectors = [e for e in self.entries if e.sort == "vector"]
        moving = [entry for entry in vectors if entry.data in self.points]
        fixed = [
            v for v in self._fixed if v.sort == "vector" and (wide or v not in starts or v.data in self._read)
        ]
        points = moving + fixed if moving else []
        directions = [vector for vector in (*vectors, *fixed) if vector not in points]
        bodies = [each.body for each in slack if each.body.op not in RANGED]
        directions += [a for a in atoms_in(bodies) if a.op == "grad" and self._n in a.free]
        if wide:
            directions += [make("grad", f, x) for f in self._smooth for x in moving]
        directions = list({normal(each): each for each in directions}.values())
        steps = [make("sub", x, y) for x, y in combinations(points, 2)]
        yield from (times(v, v) for v in steps)
        yield from starmap(times, combinations_with_replacement(directions, 2))
        yield from starmap(times, product(directions, steps))

    @cached_property
    def points(self) -> set[Symbol]:
        """The sequences that move along when the origin does, unlike gradients and momenta."""
        variables = self._statement.variables
        points = {v.symbol for v in variables if v.symbol.sort == "vector" and (v.inside or not v.shape)}
        for _ in self._statement.definitions:
            for definition in self._statement.definitions:
                body = definition.clauses[0].body
                atoms = atoms_of(polynomial(body)) if body.sort == "vector" else []
                if any(atom.op in ("proj", "prox", "argmin") or atom.data in points for atom in atoms):
                    points.add(definition.symbol)
        for hypothesis in self._statement.hypotheses:  # such as the image of a point under a nonexpansive map
            for node in subterms(hypothesis):
                if node.op == "sub" and node.args[1].data in points and node.args[0].op == "var":
                    points.add(node.args[0].data)
        return points

    @cached_property
    def _smooth(self) -> list[Term]:
        nodes = (node for hypothesis in self._statement.hypotheses for node in subterms(hypothesis))
        return list(dict.fromkeys(node.args[0] for node in nodes if node.op == "smooth" and not node.loose))

    def _values(self, slack: Sequence[Piece], settled: Sequence[Term], wide: bool) -> Iterator[Body]:
        moving = [entry for entry in self.entries if entry.data in self.points]
        values = [each.body for each in slack if each.body.op == "value" and each.body.args[1] in moving]
        if wide or not values:
            values += [make("value", f, x) for f, x in product(self._smooth, moving)]
        for value in dict.fromkeys(values):
            anchors = [
                a for a in settled if a.op == "var" or (a.op == "value" and a.args[0] == value.args[0])
            ]
            anchors = anchors or [make("value", value.args[0], v) for v in self._fixed if v.sort == "vector"]
            yield from ((Piece(ONE, value), Piece(num(-1), anchor)) for anchor in dict.fromkeys(anchors))

    def _numbers(self) -> Iterator[Term]:
        numbers = [each for each in (*self.entries, *self._fixed) if each.data in self.unknowns]
        if any(self._n in each.free for each in numbers):
            yield from numbers
            yield from starmap(times, combinations_with_replacement(numbers, 2))

    def _logarithms(self) -> Iterator[Term]:
        """Of a total weight, and of the weight of each expert that the claim names."""
        n, timeline = self._n(), self._timeline
        coming = (timeline.in_round(clause, clause.body, plus(n, 1)) for clause in timeline.recurrences())
        sums = (node for body in coming for node in subterms(body) if node.op == "sum" and not node.loose)
        totals = [_plainly(total, self._n) for total in dict.fromkeys(sums) if total.args[2].op == "exp"]
        for clause in timeline.weights():
            k, low, high = clause.ranges[1].index, clause.ranges[1].low, clause.ranges[1].high or ONE
            totals.append(ranged("sum", k, low, high, timeline.newest(clause.left.data, n, [k()])))
        for total in totals:
            names = (c.left.data for c in timeline.recurrences() if timeline.in_round(c, c.body, n) == total)
            yield make("log", next((timeline.newest(name, n) for name in names), total))
            yield from (make("log", body_at(total, j)) for j in timeline.experts)


def _plainly(term: Term, n: Symbol) -> Term:
    """With the first index of each entry written as n + k."""
    if term.op == "var" and term.args and (k := offset(term.args[0], n())) is not None:
        return term.with_args([plus(n(), k), *term.args[1:]])
    return term.with_args([_plainly(arg, n) for arg in term.args])
