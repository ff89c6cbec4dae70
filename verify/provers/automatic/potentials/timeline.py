"""Which entries of an algorithm's sequences a round computes, and which it inherits."""

from collections.abc import Iterator, Sequence

from verify.kernel.normal import difference, polynomial
from verify.kernel.polynomials import constant
from verify.language.core.binding import assign, body_at, open_binder
from verify.language.core.definitions import Clause
from verify.language.core.statement import Statement
from verify.language.core.terms import BY_ID, RANGED, Symbol, Term, plus, split_offset, subterms


def entries(term: Term) -> list[Term]:
    """The entries of sequences in a term, but for those whose index is bound."""
    return [node for node in subterms(term) if node.op == "var" and node.args and not node.loose]


def offset(index: Term, now: Term) -> int | None:
    """k, if the index is now + k."""
    value = constant(difference(index, now))
    return None if value is None else int(value)


def time_limits(goal: Term) -> set[Symbol]:
    """The integers that say how far in time the goal looks."""
    ends = [node.args[1] for node in subterms(goal) if node.op in RANGED and _is_over_time(node)]
    ends += [node.args[0] for node in subterms(goal) if node.op == "var" and node.args]
    return {symbol for end in ends for symbol in end.free if symbol == Symbol(symbol.name, "int")}


def _is_over_time(total: Term) -> bool:
    opened = None if total.loose else open_binder(total)
    read = (node for node in subterms(opened.body) if node.op == "var" and node.args) if opened else ()
    return any(opened and opened.index in node.args[0].free for node in read)


def horizon_of(goal: Term) -> Symbol | None:
    found = time_limits(goal) or {symbol for symbol in goal.free if symbol == Symbol(symbol.name, "int")}
    return min(found, key=lambda symbol: (symbol.name != "T", symbol.name), default=None)


class Timeline:
    """After round n, the newest entry of a sequence s is s[n + latest[s]]."""

    def __init__(self, statement: Statement, goal: Term, horizon: Symbol) -> None:
        self.definitions = {each.symbol: each for each in statement.definitions}
        self.horizon = horizon
        self.has_vectors = any(s.arity and (s.sort == "vector" or s.arity > 1) for s in statement.symbols)
        self._first = {v.symbol: v.shape[0][0] for v in statement.variables if v.shape}
        pairs = (node for node in subterms(goal) if node.op == "var" and len(node.args) == 2)
        self.experts = list(dict.fromkeys(node.args[1] for node in pairs if not node.args[1].loose))
        self.intervals = {v.symbol: v.interval for v in statement.variables}
        self.latest = {v.symbol: _past_the_horizon(v.shape[0][1]) for v in statement.variables if v.shape}
        for clause in self.recurrences():
            self.latest[clause.left.data] = _past_the_horizon(clause.ranges[0].high) + clause.offset
        # A bound on the last iterate may stop short of what the definitions reach.
        lags = [self.age(entry, horizon()) for entry in entries(goal) if entry.data in self.definitions]
        known = [lag for lag in lags if lag is not None]
        if known and not any(node.op in RANGED for node in subterms(goal)):
            self.latest = {symbol: k - min(known) for symbol, k in self.latest.items()}

    def recurrences(self) -> Iterator[Clause]:
        """The general clauses of the sequences."""
        lasts = (each.clauses[-1] for each in self.definitions.values())
        return (clause for clause in lasts if clause.start is None and clause.ranges)

    def weights(self) -> list[Clause]:
        """The updates of a weight for each expert, which multiply it by something."""
        numbers = (c for c in self.recurrences() if len(c.ranges) == 2 and c.body.sort != "vector")
        return [
            c
            for c in numbers
            if all(any(BY_ID[a].data == c.left.data for a in m) for m in polynomial(c.body))
        ]

    def warm_up(self) -> int:
        """The first round after which all that later rounds read has been given, as with a delay."""
        now = Symbol("now#delay", "int")()
        read = (e for clause in self.recurrences() for e in entries(self.in_round(clause, clause.body, now)))
        lows = ((self._first.get(e.data), offset(e.args[0], now)) for e in read)
        return max((int(low.data) - k - 1 for low, k in lows if low and low.op == "num" and k), default=0)

    def newest(self, symbol: Symbol, now: Term, others: Sequence[Term] = ()) -> Term:
        return symbol(plus(now, self.latest[symbol]), *others)

    def age(self, entry: Term, now: Term) -> int | None:
        """How many rounds before this one the entry was computed."""
        ahead = offset(entry.args[0], now) if entry.data in self.latest else None
        return None if ahead is None else self.latest[entry.data] - ahead

    def lag(self, formula: Term, now: Term) -> int:
        """The age of the newest entry that it reads, in the last terms of its sums too."""
        lasts = [
            body_at(node, node.args[1]) for node in subterms(formula) if node.op in RANGED and not node.loose
        ]
        ages = [self.age(entry, now) for term in (formula, *lasts) for entry in entries(term)]
        return min((age for age in ages if age is not None), default=0)

    def in_round(self, clause: Clause, term: Term, now: Term) -> Term:
        """A part of a clause, as that round reads it."""
        time = plus(now, self.latest[clause.left.data] - clause.offset)
        return assign(term, {clause.ranges[0].index: time})

    def is_derived(self, symbol: Symbol) -> bool:
        """Whether each entry is a function of the newest entries of other sequences."""
        clause = self.definitions[symbol].clauses[-1]
        if symbol not in self.latest or symbol in clause.body.free:
            return False
        now = Symbol("now#derived", "int")()
        read = (node for node in subterms(self.in_round(clause, clause.body, now)) if node.op == "var")
        return not any(node.args and self.age(node, now) for node in read)


def _past_the_horizon(limit: Term | None) -> int:
    base, shift = split_offset(limit) if limit else (None, 0)
    return shift if base else 0
