"""What an author writes: claims, the models they share, and their named constants."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, Literal, TypeVar

from verify.language import VIEWS
from verify.language.core.errors import ClaimError
from verify.language.core.statement import Statement
from verify.language.core.terms import Symbol, Term
from verify.language.reading.assembly import Formula, name_of_key, read_formula, read_statement
from verify.language.reading.parser import parse

Expectation = Literal["proved", "refuted", "tested"]
Settings = Mapping[str, Term]  # values for named constants, by id
ROUND = Symbol("n", "int")  # of an invariant
_Script = TypeVar("_Script", bound=Callable[..., None])


@dataclass(frozen=True)
class Place:
    file: str
    line: int

    @staticmethod
    def of_caller(*skipped: str) -> Place:
        """The nearest line that is running outside this module and those named."""
        frame = inspect.currentframe()
        while frame and frame.f_globals.get("__name__") in (__name__, "dataclasses", *skipped):
            frame = frame.f_back
        return Place(frame.f_code.co_filename, frame.f_lineno) if frame else Place("", 0)


@dataclass(frozen=True)
class Constant:
    """A number in a claim that `--set` can change and the audit can squeeze."""

    id: str
    stated: str | None  # None where the source hides it; the claim then uses `best`
    best: str | None = (
        None  # a better value; the audit reports it only if the kernel proves the claim with it
    )
    improves: Literal["down", "up"] = "down"
    audited_in: str | None = None  # the id of the claim to audit, when several share the constant
    note: str = ""  # shown by the audit: which side of the gap is loose, and why

    @property
    def default(self) -> str:
        value = self.stated or self.best
        if value is None:
            raise ClaimError(f"the constant {self.id} has no value")
        return value


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """Variables, definitions, notation and hypotheses that claims share, such as an algorithm's update rule.

    `code` runs the implementation: given each variable's value, it returns arrays for some defined names,
    which the search compares with the definitions entry by entry.
    """

    name: str = ""
    given: Sequence[Model] = ()
    variables: Mapping[Any, str] = field(default_factory=dict)  # by name, or by SymPy symbol
    define: Sequence[str] = ()
    notation: Sequence[str] = ()
    assume: Sequence[Formula] = ()
    constants: Mapping[str, Constant | str] = field(default_factory=dict)
    code: Callable[[Mapping[str, Any]], Mapping[str, Any]] | None = None

    def parts(self) -> list[Model]:
        """This model after all that it is given, each once."""
        return list(dict.fromkeys([*(part for model in self.given for part in model.parts()), self]))


@dataclass(frozen=True, eq=False)
class Claim(Model):
    id: str
    claim: Formula
    title: str = field(default="", kw_only=True)
    number: str = field(default="", kw_only=True)  # as printed in the source: "Lemma 5.1"
    label: str = field(default="", kw_only=True)  # defaults to the id up to its first "/"
    equations: Sequence[str] = field(default=(), kw_only=True)  # labelled displays and listings it stands for
    note: str = field(default="", kw_only=True)  # how it relates to the source, where that is not plain
    part: bool = field(default=False, kw_only=True)  # `X/y` is a sentence of the statement X, not a step
    invariant: str = field(default="", kw_only=True)  # about round n, for the automatic provers to carry
    expect: Expectation | None = field(default=None, kw_only=True)
    place: Place = field(default_factory=Place.of_caller, kw_only=True)
    scripts: list[Callable[..., None]] = field(default_factory=list, init=False, repr=False)
    _statements: dict[tuple[Term, ...], Statement] = field(default_factory=dict, init=False, repr=False)

    def proof(self, script: _Script) -> _Script:
        """Decorator: the written proof, a function of one `Proof`."""
        if self.scripts:
            raise ClaimError(f"{self.id} already has a proof")
        if self.invariant:
            raise ClaimError(
                f"{self.id} has an invariant, which a written proof would not use; keep one of them"
            )
        self.scripts.append(script)
        return script

    @property
    def expectation(self) -> Expectation:
        """`tested` stands for "anything but refuted"."""
        return self.expect or ("proved" if self.scripts else "tested")

    @property
    def source_label(self) -> str:
        return self.label or self.id.partition("/")[0]

    @property
    def named_constants(self) -> dict[str, Constant]:
        """By the name that the claim's text uses."""
        return {name: value for name, value in self._constants.items() if isinstance(value, Constant)}

    @cached_property
    def _constants(self) -> dict[str, Constant | str]:
        return self._merged("constants")

    def statement(self, settings: Settings | None = None) -> Statement:
        try:
            values = {name: _value(each, settings or {}) for name, each in self._constants.items()}
            key = tuple(values.values())
            if key not in self._statements:
                self._statements[key] = read_statement(
                    self._merged("variables"),
                    self._joined("define"),
                    self._joined("notation"),
                    self._joined("assume"),
                    self.claim,
                    values,
                )
        except ClaimError as error:
            raise ClaimError(f"{self.place.file}:{self.place.line}: claim {self.id}: {error}") from None
        return self._statements[key]

    def read_invariant(self, settings: Settings | None = None) -> Term | None:
        """In terms of `ROUND`. The errors do not name the claim or its place."""
        if not isinstance(self.invariant, str):
            raise ClaimError('an invariant is given as text, such as "x[n] >= 0"')
        if not self.invariant:
            return None
        names = self.statement(settings).names
        if names.get(ROUND.name, ROUND) != ROUND:
            raise ClaimError(
                f"an invariant calls its round n, so rename the n of the claim\n  {self.invariant}"
            )
        formula = read_formula(self.invariant, {**names, ROUND.name: ROUND})
        if ROUND not in formula.free:
            raise ClaimError(
                f"an invariant is about round n, but this does not mention n\n  {self.invariant}"
            )
        return formula

    def at_best(self, id: str, *, title: str = "") -> Claim:
        """The same statement with each named constant fixed at its best value, as a claim of its own."""
        best = {name: constant.best or constant.default for name, constant in self.named_constants.items()}
        return replace(
            self,
            id=id,
            title=title or self.title,
            number="",
            equations=(),
            part=False,
            constants={**self.constants, **best},
            place=Place.of_caller(),
        )

    def __call__(self, *values: str, **named: str) -> Instance:
        """This claim as a lemma, at the given values of its variables."""
        names = [name_of_key(key) for key in self._merged("variables")]
        placed = dict(zip(names, values, strict=False))
        if len(placed) < len(values) or placed.keys() & named.keys():
            raise ClaimError(f"{self.id} takes one value each for {', '.join(names)}")
        return Instance(self, placed | named)

    def _repr_html_(self) -> str:
        return VIEWS["html"](self)

    def _merged(self, attribute: str) -> dict[str, Any]:
        """A model may redeclare a name of one that it is given; unrelated models must agree."""
        owners: dict[str, list[Model]] = {}
        for part in self.parts():
            for name in getattr(part, attribute):
                owners[name] = [*(other for other in owners.get(name, ()) if other not in part.parts()), part]
        for name, models in owners.items():
            if len({getattr(model, attribute)[name] for model in models}) > 1:
                raise ClaimError(f"the given models declare {name} differently; declare it here to choose")
        return {name: getattr(models[0], attribute)[name] for name, models in owners.items()}

    def _joined(self, attribute: str) -> list[Any]:
        lists = [getattr(part, attribute) for part in self.parts()]
        if any(isinstance(each, str) or not isinstance(each, Iterable) for each in lists):
            raise ClaimError(f"{attribute} is a list, even of one formula")
        if not all(isinstance(formula, Hashable) for each in lists for formula in each):
            raise ClaimError(f"{attribute} is a flat list of formulas")
        return list(dict.fromkeys(formula for each in lists for formula in each))


def _value(constant: Constant | str, settings: Settings) -> Term:
    if isinstance(constant, str):
        return _number(constant)
    return settings.get(constant.id) or _number(constant.default)


@cache
def _number(text: str) -> Term:
    return parse(text, {})


@dataclass(frozen=True)
class Instance:
    claim: Claim
    values: Mapping[str, str]


@dataclass(frozen=True)
class Prose:
    """A statement of the source that asserts nothing checkable."""

    label: str
    number: str
    note: str
    place: Place = field(default_factory=Place.of_caller, kw_only=True)


@dataclass(frozen=True)
class Finding:
    """Something that checking turned up, with the claims that back it."""

    title: str
    text: str
    effect: str  # whether it affects a result, in a sentence
    claims: Sequence[Claim]
    place: Place = field(default_factory=Place.of_caller, kw_only=True)
