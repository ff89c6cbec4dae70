"""The slack of a claim as multiples of terms, at any round; and such a sum as a person would write it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce

from verify.kernel.normal import normal, polynomial, to_term
from verify.language.core.binding import assign
from verify.language.core.terms import ONE, RANGED, ZERO, Symbol, Term, make, num
from verify.provers.automatic.algebra import atoms_of, in_powers_of, size
from verify.provers.automatic.potentials.field import Field, Ratio, product_of
from verify.provers.automatic.potentials.forms import is_choice
from verify.provers.automatic.steps import readable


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


def written(pieces: Sequence[Piece], *, on_average: bool) -> Term:
    """That their sum is nonnegative, with like terms gathered and no minus sign that can change sides."""
    field = Field()
    merged: list[tuple[Ratio, Term]] = []
    for piece in pieces:
        value = field.of(polynomial(piece.multiple))
        for place, (other, body) in enumerate(merged):
            if normal(body) == normal(piece.body) and (
                body != ONE or (other and not (value / other).factors[1])
            ):
                merged[place] = other + value, body
                break
        else:
            merged.append((value, piece.body))
    groups: list[tuple[Ratio, Term]] = []
    for value, body in (pair for pair in merged if pair[0]):
        for place, (other, group) in enumerate(groups):
            # As in n*(f(x) - f(u)).
            if not value + other and all(each.op in ("value", "var") for each in (body, group)):
                groups[place] = other, make("sub", group, body)
                break
        else:
            groups.append((value, body))
    sides: list[list[Term]] = [[], []]
    for value, body in groups:
        sides[value.factors[0] > 0].append(_times(value, body))
    if on_average:
        for side in sides:
            if random := [term for term in side if term.random]:
                side[:] = [make("expect", _sum(random)), *(term for term in side if not term.random)]
    return make("le", *map(_sum, sides))


def _sum(terms: Sequence[Term]) -> Term:
    return reduce(partial(make, "add"), terms) if terms else ZERO


def _times(value: Ratio, body: Term) -> Term:
    """The size of the value times the body."""
    number, factors = value.factors
    above, below = ([num(int(k))] * (k != 1) for k in (abs(number.p), number.q))
    for factor, power in sorted(factors, key=lambda pair: size(pair[0])):
        base = readable(factor)
        (above if power > 0 else below).append(
            base if abs(power) == 1 else make("pow", base, num(abs(power)))
        )
    top = reduce(partial(make, "mul"), [*above, *([body] if body != ONE or not above else [])])
    return make("div", top, reduce(partial(make, "mul"), below)) if below else top
