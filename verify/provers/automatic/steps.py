"""The steps of an automatic proof, for people to read. Dead ends leave no trace in them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial, reduce

from flint import fmpq, fmpz

from verify.kernel import Theorem
from verify.kernel.normal import polynomial
from verify.kernel.polynomials import Monomial, Polynomial, scale
from verify.language.core.binding import assign
from verify.language.core.terms import BY_ID, NUMBERS, ONE, ZERO, Term, make, num, subterms
from verify.language.reading.parser import Names
from verify.language.writing.printing import to_text
from verify.proofs.proof import Step
from verify.provers.automatic.algebra import gap, size
from verify.provers.automatic.search import Search
from verify.provers.probability.averaging import tidied


def steps(search: Search, theorem: Theorem, names: Names) -> Iterator[Step]:
    """The notes on the theorems that this one rests on, each above those that it rests on in turn."""

    def shown(term: Term) -> Term:
        if not term.free & search.meanings.keys():
            return legible(term)
        while made_up := {x: search.meanings[x] for x in term.free if x in search.meanings}:
            term = assign(term, made_up)
        return readable(term)

    seen, waiting = set(), [(theorem, 0)]
    while waiting:
        theorem, depth = waiting.pop()
        if theorem in seen:
            continue
        seen.add(theorem)
        if note := search.notes.get(theorem):
            why = note.why.format(*(to_text(shown(term), names) for term in note.about))
            yield Step(depth, note.kind, shown(note.term), names, why)
        waiting += [(premise, depth + bool(note)) for premise in reversed(theorem.premises)]


def legible(term: Term) -> Term:
    """Multiplying out would obscure an invariant, an expectation or a norm."""
    written = term.op == "forall" or any(node.op in ("expect", "norm") for node in subterms(term))
    return tidied(term) if written else readable(term)


def readable(term: Term) -> Term:
    """An equal term, with whole coefficients in comparisons and no minus sign that can change sides."""
    if term.op in ("le", "lt"):
        poly = gap(term)
        poly = scale(poly, fmpq(reduce(fmpz.lcm, (c.q for c in poly.values()), fmpz(1))))
        return make(
            term.op, *(_sum({m: c * side for m, c in poly.items() if c * side > 0}) for side in (-1, 1))
        )
    if term.sort in (*NUMBERS, "vector"):
        return _sum(polynomial(term)) if polynomial(term) else term
    return term


def _sum(poly: Polynomial) -> Term:
    total = None
    for monomial in sorted(poly, key=lambda m: (poly[m] < 0, not m, len(m), m)):
        part = _product(monomial, abs(poly[monomial]))
        if poly[monomial] > 0:
            total = make("add", total, part) if total else part
        else:
            total = make("sub", total, part) if total else make("neg", part)
    return total or ZERO


def _product(monomial: Monomial, coefficient: fmpq) -> Term:
    above, below = ([num(int(n))] * (n != 1) for n in (coefficient.p, coefficient.q))
    for atom, power in sorted(Counter(BY_ID[a] for a in monomial).items(), key=lambda item: size(item[0])):
        base = readable(atom.args[1]) if atom.op == "div" else atom.with_args([*map(readable, atom.args)])
        (below if atom.op == "div" else above).append(make("pow", base, num(power)) if power > 1 else base)
    return make("div", _multiplied(above), _multiplied(below)) if below else _multiplied(above)


def _multiplied(factors: Sequence[Term]) -> Term:
    return reduce(partial(make, "mul"), factors) if factors else ONE
