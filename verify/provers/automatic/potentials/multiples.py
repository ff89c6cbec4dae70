"""The multiples of a term of a potential: products of step sizes and parameters, in the right units."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from verify.kernel.normal import normal, polynomial, to_term
from verify.kernel.polynomials import Monomial, Polynomial
from verify.language.core.statement import Statement
from verify.language.core.terms import BY_ID, NUMBERS, ONE, RANGED, Symbol, Term, subterms
from verify.provers.automatic.algebra import atoms_of, in_powers_of, nested_atoms
from verify.provers.automatic.potentials.field import Field, product_of
from verify.provers.automatic.potentials.pieces import Piece
from verify.provers.automatic.potentials.samples import Floats
from verify.provers.automatic.potentials.state import State
from verify.provers.automatic.potentials.timeline import Timeline

_MOST_FACTORS, _MOST_GENERATORS = 4, 9
Units = dict[object, float]


def generators(
    statement: Statement, timeline: Timeline, state: State, slack: Sequence[Piece], n: Symbol
) -> list[Term]:
    """The step sizes, the multiples in the claim, and the parameters; each without its numerical factor."""
    bodies = [timeline.in_round(clause, clause.body, n()) for clause in timeline.recurrences()]
    sizes = [size for body in bodies for size in _step_sizes(body, state.points)]
    fixed = [v.symbol() for v in statement.variables if not v.shape]
    numbers = [each for each in (*state.entries, *fixed) if each.sort == "real" and len(each.args) < 2]
    parameters = [each for each in numbers if each.data not in state.unknowns]
    diameters = [node for piece in slack for node in subterms(piece.multiple) if node.op == "diam"]
    field, found = Field(), {}
    for term in (*sizes, *(each.multiple for each in slack), *parameters, *diameters):
        # A geometric rate is the factor from round to round, and a logarithm is what the rounds add up to.
        if not term.random and not any(n in a.args[-1].free for a in nested_atoms(term, "log", "exp", "pow")):
            factors = field.of(polynomial(term)).factors[1]
            # A polynomial in n is covered by 1, n and n**2.
            own = [(f, k) for f, k in factors if f.free != {n} or nested_atoms(f, "sqrt", "pow")]
            found[normal(product_of(factors if own and term in sizes else own))] = True
    plainest = sorted(
        (term for term in found if term != ONE), key=lambda term: bool(nested_atoms(term, "log"))
    )
    return plainest[:_MOST_GENERATORS]


def _step_sizes(body: Term, points: Collection[Symbol]) -> Iterator[Term]:
    """What multiplies a direction, or a loss in an exponent."""
    for node in (node for node in subterms(body) if not node.loose):
        if node.op == "prox":
            yield node.args[1]
        elif node.op == "exp" or (node.sort == "vector" and node.op in ("mul", "div")):
            poly = polynomial(node.args[0] if node.op == "exp" else node)
            for atom in atoms_of(poly):
                if atom.data not in points and (
                    atom.sort == "vector" or (atom.op, len(atom.args)) == ("var", 2)
                ):
                    size = in_powers_of(poly, atom)[1]
                    choices = [each for each in atoms_of(size) if each.op == "ite"]
                    yield from choices[0].args[1:] if choices else [to_term(size)]


class Dimensions:
    """The scalings of the variables that leave every fact as it is. A potential need not break them."""

    def __init__(self, polys: Sequence[Polynomial], others: Sequence[Polynomial]) -> None:
        self._equations: list[Units] = []
        for poly in polys:
            self._of(poly, alike=True)
        named = [self._of(poly, alike=False) for poly in others]
        self._places = {
            key: place
            for place, key in enumerate(dict.fromkeys(k for u in (*self._equations, *named) for k in u))
        }
        laws = np.array([self._vector(u) for u in (*self._equations, {})])
        sizes, directions = np.linalg.eigh(laws.T @ laws)
        self._scalings = directions[:, sizes < 1e-9]

    def of(self, poly: Polynomial) -> Floats:
        return np.asarray(self._vector(self._of(poly, alike=False)) @ self._scalings)

    def _vector(self, units: Units) -> Floats:
        vector = np.zeros(len(self._places) + 1)
        for key, power in units.items():
            vector[self._places.get(key, -1)] += power
        return vector

    def _of(self, poly: Polynomial, *, alike: bool) -> Units:
        first, *others = [self._monomial(monomial, alike) for monomial in sorted(poly)] or [{}]
        self._equations += [_combined((1, first), (-1, other)) for other in others if alike]
        return first

    def _monomial(self, monomial: Monomial, alike: bool) -> Units:
        return _combined(*((1, self._atom(BY_ID[atom], alike)) for atom in monomial))

    def _atom(self, atom: Term, alike: bool) -> Units:
        if atom.sort == "int" or atom.op in ("log", "log2", "pi"):
            return {}
        parts = [
            self._of(polynomial(arg), alike=alike) for arg in atom.args if arg.sort in (*NUMBERS, "vector")
        ]
        match atom.op:
            case "dot":
                return _combined((1, parts[0]), (1, parts[1]))
            case "div" | "sqrt":
                return _combined((-1 if atom.op == "div" else 0.5, parts[-1]))
            case "pow" if atom.args[1].op == "num":
                return _combined((float(atom.args[1].data), parts[0]))
            case "exp" | "pow":
                self._equations += parts[:1] if alike else []
                return {}
            case op if op in (*RANGED, "norm", "abs"):
                return parts[-1]
        return {atom.data or (atom.op, atom.args[0].data): 1}


def _combined(*parts: tuple[float, Units]) -> Units:
    total: Units = {}
    for factor, units in parts:
        for key, power in units.items():
            total[key] = total.get(key, 0) + factor * power
    return total


@dataclass(frozen=True)
class Multiple:
    powers: tuple[int, ...]  # of each generator, and last of n
    rank: int  # how many simpler products the same term has

    @property
    def degree(self) -> int:
        return self.powers[-1]

    def at(self, values: Floats) -> Floats:
        """`values` has a row for each generator, and last for n."""
        return np.asarray(np.prod(values ** np.array(self.powers)[:, None], axis=0))

    def term(self, bases: Sequence[Term]) -> Term:
        return product_of(zip(bases, self.powers, strict=True))


def multiples(wanted: Floats, units: Floats, values: Floats, count: int) -> list[Multiple]:
    """The simplest `count` products with the wanted units, each times 1, n and n**2, that are independent."""
    found: list[Multiple] = []
    basis = np.zeros((0, values.shape[1]))
    table = _products(len(units))
    for powers in table[np.abs(table @ units - wanted).max(axis=1, initial=0) < 1e-6][:60]:
        rank = found[-1].rank + 1 if found else 0
        if rank == count:
            break
        for multiple in (Multiple((*map(int, powers), k), rank) for k in range(3)):
            column = multiple.at(values)
            rest = column - basis.T @ (basis @ column)
            if np.linalg.norm(rest) > 1e-7 * np.linalg.norm(column):
                basis = np.vstack([basis, rest / np.linalg.norm(rest)])
                found.append(multiple)
    return found


@cache
def _products(count: int) -> Floats:
    """The exponents of the generators in each product, those of fewest generators first."""
    steps = [(place, side) for place in range(count) for side in (1, -1)]
    found: dict[tuple[int, ...], None] = {}
    for length in range(_MOST_FACTORS + 1):
        for chosen in combinations_with_replacement(steps, length):
            found[tuple(sum(side for own, side in chosen if own == place) for place in range(count))] = None
    found = dict.fromkeys(sorted(found, key=np.count_nonzero))
    return np.array(list(found), float).reshape(len(found), count)
