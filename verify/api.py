"""`check` and `to_sympy`: a claim, some text or a SymPy Boolean in, and a verdict or SymPy's trees out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, get_args

from verify.audit.results import Effort, Result, Verdict
from verify.files import InputError
from verify.language.core.errors import ClaimError
from verify.language.evaluation import numbers
from verify.language.evaluation.points import Point, Segments, map_numbers
from verify.language.evaluation.valuation import Valuation
from verify.language.reading.assembly import Formula, name_of_key
from verify.language.reading.claims import Claim, Place
from verify.loading.claim_files import check_parts

if TYPE_CHECKING:
    from verify.language.writing.to_sympy import SympyClaim

__all__ = ["Checked", "check", "to_sympy"]

_UNNAMED = "claim"


def check(
    claim: Claim | Formula | SympyClaim,
    variables: Mapping[Any, str] | None = None,
    assume: Sequence[Formula] | Formula = (),
    effort: Effort = "normal",
    seed: int = 0,
) -> Checked:
    """Try to prove and to refute a claim. The result is true only if it is proved.

    `variables` maps names or SymPy symbols to sets of values, and `assume` holds hypotheses. Both add to what
    the claim or its symbols already say. What cannot be read raises ClaimError.
    """
    from verify.audit.checking import Options, check_claim

    if effort not in get_args(Effort):
        raise ClaimError(f"effort is quick, normal or deep, not {effort!r}")
    if not isinstance(seed, int):
        raise ClaimError(f"seed is an integer, not {seed!r}")
    whole = _as_claim(claim, variables, assume)
    result = check_claim(whole, Options(effort, seed, steps=True))
    if found := result.search.counterexample:  # No file holds this claim, so no command can replay it.
        result = replace(result, search=replace(result.search, counterexample=replace(found, replay="")))
    return Checked(whole, result)


def to_sympy(claim: Claim | Formula, variables: Mapping[Any, str] | None = None) -> SympyClaim:
    """The pair (hypotheses, conclusion), unevaluated. `check` takes it back."""
    from verify.language.writing.to_sympy import write_statement

    return write_statement(_as_claim(claim, variables, ()).statement())


def _as_claim(claim: Any, variables: Mapping[Any, str] | None, assume: Any) -> Claim:
    variables = {} if variables is None else variables
    if not isinstance(variables, Mapping):
        raise ClaimError('variables is a dictionary, as in variables={"x": "positive"}')
    assume = tuple(assume) if isinstance(assume, list | tuple) else (assume,)
    if isinstance(claim, tuple) and len(claim) == 2 and isinstance(claim[0], list | tuple):
        claim, assume = claim[1], (*claim[0], *assume)
    if not isinstance(claim, Claim):
        whole = Claim(_UNNAMED, claim, variables=variables, assume=assume, place=Place.of_caller(__name__))
    else:
        whole = _extended(claim, variables, assume) if variables or assume else claim
    with _without_a_place(whole):
        check_parts(whole)
    return whole


def _extended(claim: Claim, variables: Mapping[Any, str], assume: Sequence[Formula]) -> Claim:
    declared = {name_of_key(key) for part in claim.parts() for key in part.variables}
    if again := sorted(declared.intersection(map(name_of_key, variables))):
        raise ClaimError(f"{claim.id} already declares {again[0]}; narrow it with assume")
    whole = replace(claim, variables={**claim.variables, **variables}, assume=(*claim.assume, *assume))
    whole.scripts.extend(claim.scripts)
    return whole


@contextmanager
def _without_a_place(claim: Claim) -> Iterator[None]:
    """The traceback shows where `check` was called."""
    try:
        yield
    except InputError as error:
        place = f"{claim.place.file}:{claim.place.line}: claim {_UNNAMED}: "
        raise ClaimError(str(error).removeprefix(place)) from None


class Values(dict[Any, Any]):
    """A value for each variable, under its SymPy symbol if it has one. Its name finds it too."""

    def __missing__(self, key: Any) -> Any:
        name = name_of_key(key)
        return {name_of_key(own): value for own, value in self.items()}[name]


@dataclass(frozen=True, repr=False)
class Checked:
    """What `check` found. It is true only if the verdict is "proved"."""

    claim: Claim
    _result: Result

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    @property
    def verdict(self) -> Verdict:
        return self._result.verdict

    @property
    def notes(self) -> tuple[str, ...]:
        """What was chosen in reading the claim, such as a symbol taken as real."""
        return self.claim.statement().notes

    @property
    def errors(self) -> tuple[str, ...]:
        """Why the verdict is "error"."""
        return tuple(problem.message for problem in self._result.problems)

    @property
    def rechecked_by(self) -> tuple[str, ...]:
        return self._result.rechecked_by

    @cached_property
    def counterexample(self) -> Values | None:
        """Exact values. A sequence is a dictionary from its indices."""
        found, statement = self._result.search.counterexample, self.claim.statement()
        if not found or self.verdict != "refuted":
            return None
        point = Point.from_json(found.point.data, statement)
        symbols = _sympy_symbols(self.claim)
        valuation, values = Valuation(statement, point, 10**9), Values()
        for variable in statement.variables:
            with numbers.precision(1280):
                spans = valuation.spans(variable)
            name = variable.symbol.name
            values[symbols.get(name, name)] = _indexed(
                point.values[name], spans, variable.symbol.sort == "int"
            )
        return values

    def __repr__(self) -> str:
        from verify.report.notebook import result_text

        return result_text(self.claim, self._result)

    def _repr_html_(self) -> str:
        from verify.report.notebook import result_html

        return result_html(self.claim, self._result)


def _sympy_symbols(claim: Claim) -> dict[str, Any]:
    written = [claim.claim, *(each for part in claim.parts() for each in (*part.assume, *part.variables))]
    trees = [each for each in written if not isinstance(each, str)]
    if not trees:
        return {}
    from verify.language.reading.from_sympy.symbols import unknowns

    return {unknown.name: unknown.node for unknown in unknowns(trees, claim.statement().names)}


def _indexed(value: Any, spans: Sequence[range], whole: bool) -> Any:
    if not spans:
        return int(value) if whole and isinstance(value, Fraction) else value
    if isinstance(value, Segments):
        parts = map(value.at, range(len(value)))
        value = [item if growth == 1 else map_numbers(item, (growth**n).__mul__) for item, growth, n in parts]
    return {index: _indexed(entry, spans[1:], whole) for index, entry in zip(spans[0], value, strict=True)}
