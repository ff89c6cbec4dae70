"""A case of a round as a program: forms for its facts, and samples for their coefficients."""

from collections.abc import Sequence

import numpy as np

from verify.kernel.normal import polynomial
from verify.kernel.polynomials import UNIT, scale
from verify.language.core.terms import Term
from verify.provers.automatic.potentials import averages, experts
from verify.provers.automatic.potentials.facts import Fact, gathered
from verify.provers.automatic.potentials.forms import CONSTANT, Form, Forms, key_of
from verify.provers.automatic.potentials.programs import Family, Key
from verify.provers.automatic.potentials.rounds import Round
from verify.provers.automatic.potentials.samples import Floats, Places
from verify.provers.automatic.potentials.scalars import Scalars
from verify.solver.rows import Row


class Problem:
    def __init__(self, case: Round, *, on_average: bool = False, hypothesis: Term | None = None) -> None:
        """`hypothesis` is one more nonnegative term, which nobody has shown yet."""
        self.case = case
        targets = [polynomial(term) for term in case.terms if term.sort in ("int", "real")]
        weights, opaque = experts.facts(case)
        facts = [*gathered(case), *weights]
        if hypothesis:
            facts.insert(0, Fact(Row(polynomial(case.rewritten(hypothesis)), "le", list)))
        if on_average:
            facts[:0] = averages.facts(case, [*targets, *(fact.row.poly for fact in facts)])
        self.polys = [fact.row.poly for fact in facts]
        self.forms = Forms(
            [*targets, *self.polys], [fact.row.poly for fact in facts if not fact.mean], opaque
        )
        self.facts: list[tuple[Fact, Form]] = []
        conditions = []
        for fact in facts:
            form = self.forms.of(fact.row.poly)
            if form.keys() <= {CONSTANT} and not fact.mean:
                conditions.append(fact.row)
            elif form and not _is_square(form) and all(form != other for _, other in self.facts):
                self.facts.append((fact, form))
        for dot in sorted((atom for atom in self.forms.sampled if atom.op == "dot"), key=hash):
            # It is sampled, and an entry of the Gram matrix too.
            form = {key_of(*dot.args): UNIT, CONSTANT: scale(polynomial(dot), -1)}
            self.facts.append((Fact(Row({}, "eq", list)), form))
        self.scalars = Scalars(case.scope, [row for row in conditions if row.relation != "eq"])

    def form(self, term: Term) -> Form:
        return self.forms.of(polynomial(self.case.rewritten(term)))

    def values(self, form: Form, places: Places) -> dict[Key, Floats]:
        return {key: self.scalars.samples.of(poly, places) for key, poly in form.items()}

    def family(self, columns: Sequence[dict[Key, Floats]], places: Places) -> Family:
        """The first column, plus shared multiples of the others, is at least some multiples of the facts."""
        every = [*columns, *(self.values(form, places) for _, form in self.facts)]
        keys = {
            key: place
            for place, key in enumerate(sorted({key for column in every for key in column} | {CONSTANT}))
        }
        form = np.zeros((len(places), len(keys), len(every)))
        for place, column in enumerate(every):
            for key, values in column.items():
                form[:, keys[key], place] = values
        first = len(columns)
        form[:, :, first:] /= -np.abs(form[:, :, first:]).max(axis=1, keepdims=True, initial=1e-300)
        form[:, :, :first] /= np.abs(form[:, :, :1]).max(axis=1, keepdims=True, initial=1)
        signs = np.zeros((len(places), len(self.facts), len(every)))
        for place, (fact, _) in enumerate(self.facts):
            signs[:, place, first + place] = fact.row.relation != "eq"
        return Family(list(keys), form, signs, first - 1)


def _is_square(form: Form) -> bool:
    """Of one vector, which every semidefinite remainder can have."""
    (key, poly), *rest = form.items()
    return not rest and key[0] == key[1] and poly == UNIT
