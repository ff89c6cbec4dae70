"""An invariant as a person would write it: like terms gathered, squares completed, few minus signs."""

from collections.abc import Iterable, Sequence
from functools import partial, reduce

from verify.kernel.normal import normal, polynomial
from verify.language.core.terms import BY_ID, ONE, ZERO, Symbol, Term, make, num, subterms
from verify.provers.automatic.algebra import size
from verify.provers.automatic.potentials.field import Field, Ratio
from verify.provers.automatic.potentials.forms import key_of, square_through
from verify.provers.automatic.potentials.pieces import Piece
from verify.provers.automatic.potentials.programs import Key
from verify.provers.automatic.steps import readable

_ATOMS = ("sum", "var", "log", "sqrt", "pow", "exp")
Terms = list[tuple[Ratio, Term]]


def times(v: Term, w: Term) -> Term:
    """Of two vectors or two numbers."""
    if v.sort == "vector":
        return make("pow", make("norm", v), num(2)) if v == w else make("dot", v, w)
    return make("pow", v, num(2)) if v == w else make("mul", v, w)


def merged(pieces: Sequence[Piece]) -> Terms:
    field = Field()
    return _gathered((field.of(polynomial(piece.multiple)), piece.body) for piece in pieces)


def _gathered(terms: Iterable[tuple[Ratio, Term]]) -> Terms:
    """Constants stay apart unless they differ by a number only."""
    found: Terms = []
    for value, body in (term for term in terms if term[0]):
        for place, (other, known) in enumerate(found):
            if normal(known) == normal(body) and (body != ONE or (other and not (value / other).factors[1])):
                found[place] = other + value, known
                break
        else:
            found.append((value, body))
    return [term for term in found if term[0]]


def _quadratic(body: Term) -> dict[Key, int] | None:
    form = {}
    for monomial, coefficient in polynomial(body).items():
        atoms = [BY_ID[atom] for atom in monomial]
        pair = atoms[0].args if [atom.op for atom in atoms] == ["dot"] else atoms
        if len(pair) != 2 or coefficient.q != 1 or (pair is atoms and any(a.op != "var" for a in atoms)):
            return None
        form[key_of(*pair)] = int(coefficient.p)
    return form


def with_squares(terms: Terms, n: Symbol) -> Terms:
    """With a square completed in the terms that change from round to round, if that leaves fewer of them."""
    moving = [(value, body) for value, body in terms if n in body.free and _quadratic(body)]
    form: dict[Key, Ratio] = {}
    for value, body in moving:
        for key, k in (_quadratic(body) or {}).items():
            form[key] = form.get(key, value.field.number(0)) + value * value.field.number(k)
    names = {
        normal(node).id: node for _, body in moving for node in subterms(body) if node.op in ("var", "grad")
    }
    best, count = terms, len(moving)
    for atom in (i for (i, j), value in form.items() if i == j and value and n in BY_ID[i].free):
        row = {key[key[0] == atom]: value for key, value in form.items() if atom in key and value}
        weight, root, entries = square_through(atom, row)
        rest = {key: form[key] - entries[key] if key in entries else form[key] for key in form}
        rest |= {key: -value for key, value in entries.items() if key not in form}
        left = [
            (value, times(*(names.get(k, BY_ID[k]) for k in key))) for key, value in rest.items() if value
        ]
        if (own := 1 + sum(n in body.free for _, body in left)) < count:
            # A difference of points is written with its fixed point last, and once.
            fixed = [k for k in root if n not in BY_ID[k].free]
            unit = (
                -root[fixed[0]]
                if len(fixed) == 1 and not reduce(Ratio.__add__, root.values())
                else root[atom]
            )
            order = sorted(root, key=lambda k: (k in fixed, (root[k] / unit).factors[0] < 0))
            inner = _signed_sum([(root[k] / unit, names.get(k, BY_ID[k])) for k in order])
            others = [term for term in terms if term not in moving]
            best, count = _gathered([*others, (weight * unit * unit, times(inner, inner)), *left]), own
    return best


def written(terms: Terms, *, on_average: bool) -> Term:
    """That their sum is nonnegative."""
    groups: Terms = []
    for value, body in terms:
        for place, (other, group) in enumerate(groups):
            if not value + other and all(_is_value(each) for each in (body, group)):
                groups[place] = other, make("sub", group, body)  # as in n*(f(x) - f(u))
                break
        else:
            groups.append((value, body))
    sides: list[list[Term]] = [[], []]
    for value, body in groups:
        positive, term = _product(value, body)
        sides[positive].append(term)
    for side in sides if on_average else ():
        if random := [term for term in side if term.random]:
            side[:] = [make("expect", _sum(random)), *(term for term in side if not term.random)]
    return make("le", *map(_sum, sides))


def in_the_words_of(source: Term, term: Term) -> Term:
    """With each atom as the source writes it, which its normal form does not."""
    words = {normal(node): node for node in subterms(source) if node.op in _ATOMS and not node.loose}

    def reworded(node: Term) -> Term:
        known = words.get(normal(node)) if node.op in _ATOMS and not node.loose else None
        return known or node.with_args([*map(reworded, node.args)])

    return reworded(term)


def _is_value(body: Term) -> bool:
    return body.op in ("value", "var", "log", "minover")


def _sum(terms: Sequence[Term]) -> Term:
    return reduce(partial(make, "add"), terms) if terms else ZERO


def _signed_sum(terms: Terms) -> Term:
    (positive, total), *others = (_product(value, body) for value, body in terms)
    total = total if positive else make("neg", total)
    for positive, term in others:
        total = make("add" if positive else "sub", total, term)
    return total


def _product(value: Ratio, body: Term) -> tuple[bool, Term]:
    """Whether it has a plus sign in front, and what follows the sign."""
    number, factors = value.factors
    above, below = ([num(int(k))] * (k != 1) for k in (abs(number.p), number.q))
    for factor, power in sorted(factors, key=lambda pair: size(pair[0])):
        if polynomial(factor).get((), 0) < 0 and all(s.sort == "real" for s in factor.free):
            number, factor = number * (-1) ** abs(power), normal(make("neg", factor))  # as in 1 - a
        base = readable(factor)
        (above if power > 0 else below).append(
            base if abs(power) == 1 else make("pow", base, num(abs(power)))
        )
    top = reduce(partial(make, "mul"), [*above, *([body] if body != ONE or not above else [])])
    return number > 0, make("div", top, reduce(partial(make, "mul"), below)) if below else top
