"""Exact multipliers for the facts of a round, and the squares that are left.

Floating point only says which guess keeps the problem feasible. Each guess is a linear equation for the
multipliers, such as that a vector drops out, and is solved exactly in the round and the parameters.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from verify.language.core.terms import ONE
from verify.provers.automatic.algebra import NoWayError
from verify.provers.automatic.potentials.facts import Fact
from verify.provers.automatic.potentials.field import Ratio
from verify.provers.automatic.potentials.forms import CONSTANT, Form, square_through
from verify.provers.automatic.potentials.problems import Problem
from verify.provers.automatic.potentials.programs import Family, Key, solve
from verify.provers.automatic.potentials.samples import Floats, Places

Affine = dict[int, Ratio]  # the coefficient of each unknown multiplier, and of 1 at _FIXED
_FIXED = -1
_STEERING, _RESTARTS, _MOST_GUESSES = 5, 3, 60


@dataclass(frozen=True)
class Certificate:
    """The goal is the sum of these multiples of facts and of squares."""

    multiples: list[tuple[Ratio, Fact]]
    squares: list[tuple[Ratio, dict[int, Ratio]]]  # what is squared is a combination of atoms


def certificate(problem: Problem, goal: Form) -> Certificate:
    places = problem.scalars.samples.mild[:_STEERING]
    for _ in range(_RESTARTS):
        found = _Elimination(problem, goal, places).run()
        signed = [ratio for ratio, fact in found.multiples if fact.row.relation != "eq"]
        doubts = [problem.scalars.doubts(ratio) for ratio in (*signed, *(d for d, _ in found.squares))]
        if not any(doubts):
            return found
        places = np.unique([*places, *(own[0] for own in doubts if own)])
    raise NoWayError


def _fewest_facts(family: Family, always: Sequence[int]) -> list[int]:
    """The places of facts that suffice, and none of which can go but for those that are `always` kept."""
    every = range(family.form.shape[2] - 1)

    def enough(kept: Sequence[int]) -> bool:
        return bool(solve([family.without([1 + k for k in every if k not in kept])]))

    # An equation that ties a length to its vector is the last resort: its multiplier divides by the length.
    for k in reversed(every):
        if k not in always and not family.signs[:, k].any() and enough([j for j in every if j != k]):
            family = family.without([1 + k])
    first = solve([family], own_cost=1e-6)
    if first.violation > 1e-4:
        raise NoWayError
    sizes = np.abs(first.own[0]).max(axis=0)
    choices = ([k for k in every if sizes[k] >= least or k in always] for least in (3e-2, 1e-3, 0))
    if (kept := next(filter(enough, choices), None)) is None:
        raise NoWayError
    for k in reversed(kept):
        if k not in always and enough(fewer := [other for other in kept if other != k]):
            kept = fewer
    return kept


def _sum(first: Affine, factor: Ratio, second: Affine) -> Affine:
    total = dict(first)
    for unknown, value in second.items():
        total[unknown] = total[unknown] + factor * value if unknown in total else factor * value
    return {unknown: value for unknown, value in total.items() if value}


def _is_open(affine: Affine) -> bool:
    return bool(affine.keys() - {_FIXED})


@dataclass(frozen=True)
class _State:
    multipliers: dict[int, Affine]
    form: dict[Key, Affine]
    squares: tuple[tuple[Ratio, dict[int, Ratio]], ...] = ()

    @property
    def atoms(self) -> list[int]:
        return sorted({atom for key in self.form for atom in key})

    @property
    def unknowns(self) -> list[int]:
        return sorted({unknown for affine in self.multipliers.values() for unknown in affine} - {_FIXED})

    def row(self, atom: int) -> dict[int, Affine]:
        return {key[key[0] == atom]: affine for key, affine in self.form.items() if atom in key}

    def _forced(self) -> list[Affine]:
        """An atom whose square has dropped out has to do so altogether."""
        return [a for (i, j), a in self.form.items() if (i, i) not in self.form or (j, j) not in self.form]

    def given(self, equations: Sequence[Affine]) -> _State:
        """With each of them zero, and with what that forces."""
        state, waiting = self, list(equations)
        while waiting := [*filter(None, waiting)] or state._forced():
            equation = waiting.pop()
            if not _is_open(equation):
                raise NoWayError
            unknown = min(equation.keys() - {_FIXED}, key=lambda k: (equation[k].size, k))

            def solved(affine: Affine, equation: Affine = equation, unknown: int = unknown) -> Affine:
                return (
                    _sum(affine, -affine[unknown] / equation[unknown], equation)
                    if unknown in affine
                    else affine
                )

            form = {key: found for key, affine in state.form.items() if (found := solved(affine))}
            state = replace(
                state, multipliers={k: solved(a) for k, a in state.multipliers.items()}, form=form
            )
            waiting = list(map(solved, waiting))
        return state

    def completed(self, atom: int) -> _State:
        """Less the square that holds all terms with this atom."""
        weight, vector, entries = square_through(
            atom, {other: a[_FIXED] for other, a in self.row(atom).items()}
        )
        form = dict(self.form)
        for key, value in entries.items():
            form[key] = _sum(form.get(key, {}), -value, {_FIXED: weight.field.number(1)})
        return _State(
            self.multipliers, {k: a for k, a in form.items() if a}, (*self.squares, (weight, vector))
        ).given([])


class _Elimination:
    def __init__(self, problem: Problem, goal: Form, places: Places) -> None:
        self.problem, self.goal, self.places = problem, goal, places
        self.field = problem.scalars.field
        self._values: dict[Ratio, Floats] = {}
        self._guesses = 0

    def run(self) -> Certificate:
        problem, one = self.problem, self.field.number(1)
        # That the noise drops out is never paid for with a root, as Young's inequality is.
        unbiased = [k for k, (fact, _) in enumerate(problem.facts) if fact.mean and fact.row.relation == "eq"]
        kept = _fewest_facts(problem.family([problem.values(self.goal, self.places)], self.places), unbiased)
        form: dict[Key, Affine] = {}
        for unknown, own in ((_FIXED, self.goal), *((k, problem.facts[k][1]) for k in kept)):
            for key, poly in own.items():
                form[key] = _sum(
                    form.get(key, {}), one if unknown == _FIXED else -one, {unknown: self.field.of(poly)}
                )
        state = _State({k: {k: one} for k in kept}, {key: a for key, a in form.items() if a}).given([])
        while state.form or state.unknowns:
            pivot = self._pivot(state)
            state = self._narrowed(state) if pivot is None else state.completed(pivot)
        multiples = [
            (affine[_FIXED], problem.facts[k][0]) for k, affine in state.multipliers.items() if affine
        ]
        return Certificate(multiples, list(state.squares))

    def _pivot(self, state: _State) -> int | None:
        """An atom whose terms are all settled. The number 1 comes last, and is left a plain inequality."""
        settled = [atom for atom in state.atoms if not any(map(_is_open, state.row(atom).values()))]
        if state.unknowns or len(settled) > 1:
            settled = [atom for atom in settled if atom != ONE.id]

        def awkwardness(atom: int) -> tuple[int, int]:
            row = {other: affine[_FIXED] for other, affine in state.row(atom).items()}
            return sum(len((value / row[atom]).bottom) - 1 for value in row.values()), row[atom].size

        return min(settled, key=awkwardness, default=None)

    def _narrowed(self, state: _State) -> _State:
        for equations in self._proposals(state):
            with suppress(NoWayError):
                trial = state.given(equations)
                self._guesses += 1
                if len(trial.unknowns) < len(state.unknowns) and solve([self._family(trial)]):
                    return trial
            if self._guesses > _MOST_GUESSES:
                break
        raise NoWayError

    def _proposals(self, state: _State) -> Iterator[list[Affine]]:
        form, number = state.form, self.field.number
        squared = [atom for atom in state.atoms if atom != ONE.id]
        yield from ([form[atom, atom]] for atom in squared if _is_open(form[atom, atom]))
        yield from ([affine] for affine in state.multipliers.values() if _is_open(affine))
        yield from ([affine] for (i, j), affine in form.items() if i != j and _is_open(affine))
        # The top of a determinant of order two, which is all there is if the bound is tight.
        for i, j in (key for key in form if key[0] != key[1]):
            a, b, c = form[i, i], form[i, j], form[j, j]
            for unknown in sorted((a.keys() | b.keys() | c.keys()) - {_FIXED}):
                da, db, dc = (affine.get(unknown, number(0)) for affine in (a, b, c))
                if not (db or (da and dc)) and not _is_open(b) and not (_is_open(a) and _is_open(c)):
                    fixed, other = (c, a) if _is_open(a) else (a, c)
                    yield [_sum({_FIXED: b[_FIXED] * b[_FIXED]}, number(-4) * fixed[_FIXED], other)]
                else:
                    yield [_sum(_sum(_sum({}, da + da, c), dc + dc, a), -db, b)]
        if _is_open(form.get(CONSTANT, {})):
            yield [form[CONSTANT]]
        for share in (fmpq(1, 2), fmpq(2)):
            for affine in (*form.values(), *state.multipliers.values()):
                if _is_open(affine) and _FIXED in affine:
                    yield [{**affine, _FIXED: affine[_FIXED] * number(share)}]

    def _family(self, state: _State) -> Family:
        columns = [_FIXED, *state.unknowns]
        signs = [a for k, a in state.multipliers.items() if self.problem.facts[k][0].row.relation != "eq"]
        keys = sorted({*state.form, CONSTANT})
        rows = [*(state.form.get(key, {}) for key in keys), *signs]
        table = np.zeros((len(self.places), len(rows), len(columns)))
        for place, affine in enumerate(rows):
            for unknown, value in affine.items():
                if value not in self._values:
                    self._values[value] = self.problem.scalars.samples.of_ratio(value, self.places)
                table[:, place, columns.index(unknown)] = self._values[value]
        table /= np.abs(table).max(axis=1, keepdims=True, initial=1e-300)
        return Family(keys, table[:, : len(keys)], table[:, len(keys) :])
