"""The slack of a claim as multiples of terms, at any round."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce

from verify.kernel.normal import normal, polynomial, to_term
from verify.language.core.binding import assign
from verify.language.core.terms import ONE, RANGED, ZERO, Symbol, Term, make
from verify.provers.automatic.algebra import atoms_of, in_powers_of
from verify.provers.automatic.potentials.field import Field, product_of
from verify.provers.automatic.potentials.forms import is_choice


@dataclass(frozen=True)
class Piece:
    multiple: Term
    body: Term


def total(pieces: Sequence[Piece]) -> Term:
    return reduce(partial(make, "add"), (make("mul", each.multiple, each.body) for each in pieces), ZERO)


def pieces_of(term: Term, unknowns: Collection[Symbol], multiple: Term = ONE) -> Iterator[Piece]:
    """Expectations are left out. `unknowns` are the real variables that are no parameters."""

    def is_parameter(part: Term) -> bool:
        atoms = atoms_of(polynomial(part))
        return not any(
            a.op in ("dot", "value", "expect", *RANGED) or a.data in unknowns or is_choice(a) for a in atoms
        )

    op, args = term.op, term.args
    if op in ("add", "sub"):
        yield from pieces_of(args[0], unknowns, multiple)
        yield from pieces_of(args[1], unknowns, multiple if op == "add" else make("neg", multiple))
    elif op in ("neg", "expect"):
        yield from pieces_of(args[0], unknowns, make("neg", multiple) if op == "neg" else multiple)
    elif op == "div":
        yield from pieces_of(args[0], unknowns, make("div", multiple, args[1]))
    elif is_parameter(term):
        yield Piece(make("mul", multiple, term), ONE)
    elif op == "mul" and any(map(is_parameter, args)):
        factor, rest = args if is_parameter(args[0]) else args[::-1]
        yield from pieces_of(rest, unknowns, make("mul", multiple, factor))
    else:
        yield Piece(multiple, term)


def moved(term: Term, horizon: Symbol, n: Term, *, everywhere: bool) -> Term:
    """With n for the horizon in indices and limits, or `everywhere` but in what a sum adds up."""
    if term.op in RANGED:
        return term.with_args([term.args[0], assign(term.args[1], {horizon: n}), term.args[2]])
    if term.op == "var":
        return assign(term, {horizon: n}) if term.args or everywhere else term
    return term.with_args([moved(arg, horizon, n, everywhere=everywhere) for arg in term.args])


def at_round(piece: Piece, horizon: Symbol, n: Term, *, tuned: bool) -> Piece:
    """With n for the horizon. If the algorithm is tuned to the horizon, the parameters keep it."""
    if tuned:
        return Piece(
            moved(piece.multiple, horizon, n, everywhere=False),
            moved(piece.body, horizon, n, everywhere=True),
        )
    return Piece(assign(piece.multiple, {horizon: n}), assign(piece.body, {horizon: n}))


def weights(pieces: Sequence[Piece], n: Symbol) -> list[Term]:
    """Multiples of the slack under which what has been added up keeps its weight from round to round."""
    field = Field()

    def varying(term: Term, side: int) -> Iterator[tuple[Term, int]]:
        return ((f, k) for f, k in field.of(polynomial(term)).factors[1] if n in f.free and k * side >= 0)

    def inverse(factors: Iterator[tuple[Term, int]]) -> Term:
        return product_of((f, -k) for f, k in factors)

    found = []
    for piece in pieces:
        if piece.body.op == "value":  # at an average
            point = polynomial(piece.body.args[1])
            found += [
                inverse(varying(to_term(in_powers_of(point, a)[1]), 0))
                for a in atoms_of(point)
                if a.op == "sum"
            ]
    found += (
        [inverse(varying(each.multiple, 0)) for each in pieces if each.body.op == "sum"][:1]
        if not any(each.body.op in ("minover", "maxover") for each in pieces)
        else []
    )
    if not found:
        lowest: dict[Term, int] = {}
        for factor, power in (pair for piece in pieces for pair in varying(piece.multiple, -1)):
            lowest[factor] = min(power, lowest.get(factor, 0))
        found = [inverse(iter(lowest.items()))]
        found += (
            [n()]
            if any(each.body.op in ("minover", "maxover") for each in pieces)
            else [make("mul", n(), found[0])]
        )
    return list(dict.fromkeys(map(normal, found)))


def weighted(pieces: Sequence[Piece], weight: Term) -> list[Piece]:
    field = Field()
    return [
        replace(each, multiple=field.of(polynomial(make("mul", weight, each.multiple))).term)
        for each in pieces
    ]
