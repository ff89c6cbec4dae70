"""The facts of a round of multiplicative weights, on the logarithm of their total."""

from collections.abc import Iterator, Sequence
from itertools import permutations, product

from flint import fmpq

from verify.foundations import powers, rounds
from verify.kernel.normal import polynomial, to_term
from verify.language.core.binding import Family
from verify.language.core.terms import BY_ID, ONE, Term, make, subterms
from verify.provers.automatic.algebra import atoms_of, in_powers_of
from verify.provers.automatic.potentials.facts import Fact, checked
from verify.provers.automatic.potentials.rounds import Round, atoms_in
from verify.solver.atoms import summand

_Values = dict[str, Term | Family]


def facts(case: Round) -> tuple[list[Fact], list[Term]]:
    """They come with the logarithms that they speak of."""
    atoms = atoms_in(case.terms)
    logarithms = [atom for atom in atoms if atom.op == "log" and _is_weight(case, atom.args[0])]
    totals = [atom for atom in atoms if atom.op == "sum" and _is_over_experts(atom)]
    if not any(symbol.arity == 2 for symbol in case.timeline.definitions):
        return [], []
    found: list[Fact] = []
    for x, y in permutations((each.args[0] for each in logarithms), 2):
        if not any(each.op == "var" and each.args for each in (x, y)) and case.is_inherited(y):
            found += checked(case, powers.log_tangent, "the tangent of the logarithm", {"x": x, "y": y})
    normalised = [rule.conclusion.args[0] for rule in case.rules if rule.conclusion.args[1] == ONE]
    for total, j in product(
        (*totals, *(each for each in normalised if each.op == "sum")), case.timeline.experts
    ):
        if total in normalised or make("log", total) in logarithms:
            values: _Values = {"a": total.args[0], "b": total.args[1], "w": summand(total), "j": j}
            single = checked(case, rounds.single_weight, "one weight is at most the total", values)
            found += (f for f in single if all(a.op != "log" or a in atoms for a in atoms_of(f.row.poly)))
    for total in totals:
        found += _on_total(case, total)
    return found, logarithms


def _is_weight(case: Round, term: Term) -> bool:
    if term.op == "var":
        return term.sort == "int" or (term.data.arity == 2 and term.data in case.timeline.definitions)
    return any(atom.op == "sum" and _is_over_experts(atom) for atom in atoms_of(polynomial(term)))


def _is_over_experts(total: Term) -> bool:
    indexed = [node for node in subterms(total) if node.op == "var" and node.loose]
    return bool(indexed) and not any(node.args[0].loose for node in indexed if len(node.args) == 2)


def _on_total(case: Round, total: Term) -> Iterator[Fact]:
    """For a sum of w*exp(h*f), or of w*f**k, where w is a weight and f a loss."""
    (index,), body = summand(total).indices, summand(total).body
    factors = [BY_ID[atom] for atom in next(iter(polynomial(body)))]
    growth = [atom for atom in factors if atom.op == "exp" and not case.is_inherited(atom)][:1]
    given = [
        a
        for a in atoms_of(polynomial(growth[0].args[0] if growth else body))
        if a.op == "var" and index in a.free
    ]
    losses = [entry for entry in given if entry.data in case.timeline.intervals]
    if len(losses) != 1:
        return
    (f,), interval = losses, case.timeline.intervals[losses[0].data]
    values: _Values = {"a": total.args[0], "b": total.args[1], "f": Family((index,), f)}
    values["w"] = Family((index,), _product([atom for atom in factors if atom not in (f, *growth)]))
    if growth and len(slope := in_powers_of(polynomial(growth[0].args[0]), f)) == 2 and not slope[0]:
        values["h"] = to_term(slope[1])
        for lemma in (rounds.weights_falling, rounds.weights_rising):
            if quadratic := list(checked(case, lemma, "a quadratic bound on the exponential", values)):
                yield from quadratic
                break
    if interval.low and interval.high:
        values |= {"low": interval.low, "high": interval.high}
        yield from checked(case, rounds.weighted_range, "the range of the losses", values)
        if "h" in values:
            yield from checked(case, rounds.weighted_hoeffding, "Hoeffding's lemma", values)


def _product(atoms: Sequence[Term]) -> Term:
    return to_term({tuple(atom.id for atom in atoms): fmpq(1)})
