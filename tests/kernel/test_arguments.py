"""Every rule reads its arguments once and checks their types, so none can lose a hypothesis."""

import inspect
from dataclasses import replace
from types import SimpleNamespace

import pytest

from verify import kernel
from verify.kernel import KernelError, Summand, Theorem
from verify.kernel.arguments import rule
from verify.language.core.binding import Family
from verify.language.core.terms import ONE, ZERO, Symbol, Term, make
from verify.language.reading.parser import parse

NAMES = {
    **{name: Symbol(name, "real") for name in "xyz"},
    **{name: Symbol(name, "int") for name in "mn"},
    **{name: Symbol(name, "vector") for name in "uv"},
    "X": Symbol("X", "domain"),
}
x, y, n, u, v = (NAMES[name] for name in "xynuv")


def term(text):
    return parse(text, NAMES)


def given(text):
    return kernel.assume(term(text))


def from_falsehood(formula):
    """A theorem whose one hypothesis mentions no variable."""
    doubt = kernel.restate(given("1 < 0"), make("and", formula, term("1 < 0")))
    return kernel.conjunct(doubt, 0)


def calls():
    slope = kernel.mean_value_premises(term("y*x"), x, ZERO, ONE, strict=False)
    return {
        "assume": [term("x > 0")],
        "branches": [term("x if y > 0 else z")],
        "congruence": [given("x == y"), term("exp(x)")],
        "conjoin": [given("x > 0"), given("y > 0")],
        "conjunct": [given("x > 0 and y > 0"), 1],
        "contradiction": [[Summand(ONE, (given("x < y"),)), Summand(ONE, (given("y < x"),))]],
        "discharge": [term("x > 0"), given("y > 0")],
        "enclose": [term("log(log(n)) <= 20"), [(given("2 <= n"), given("n <= 100"))], 64],
        "generalize": [n, given("x > 0")],
        "in_every_outcome": [given("x > 0")],
        "in_this_outcome": [kernel.in_every_outcome(given("x > 0"))],
        "induction": [
            n,
            ZERO,
            term("n > x"),
            given("0 > x"),
            from_falsehood(term("implies(0 <= n and n > x, n + 1 > x)")),
        ],
        "instantiate": [given("x > 0"), {x: Family((), y())}],
        "integrality": [n()],
        "least_bound": [u, v, from_falsehood(term("implies(u in X and v in X, norm(u - v) <= x)"))],
        "mean_value": [term("y*x"), x, ZERO, ONE, tuple(map(from_falsehood, slope))],
        "measurable_parts": [x(), ONE],
        "modus_ponens": [given("implies(x > 0, y > 0)"), given("x > 0")],
        "restate": [given("x > 0"), term("0 < 2*x")],
        "rewrite": [given("x == y"), given("x > 0")],
        "specialize": [given("all(k > x for k in range(1, m))"), n()],
        "trusted": ["def:exp"],
    }


RULES = [
    name
    for name in kernel.__all__
    if not inspect.isclass(function := getattr(kernel, name))
    and callable(function)
    and inspect.signature(function).return_annotation in (Theorem, "Theorem")
]


def once(value):
    """The same, with each sequence in it as an iterator."""
    match value:
        case list() | tuple():
            return iter([once(item) for item in value])
        case Summand():
            return replace(value, facts=once(value.facts))
        case Family():
            return replace(value, indices=once(value.indices))
        case dict():
            return {key: once(item) for key, item in value.items()}
    return value


def with_one_impostor(value):
    """Each copy of the value in which one part is only a look-alike."""
    match value:
        case list() | tuple():
            for k, item in enumerate(value):
                yield from ([*value[:k], fake, *value[k + 1 :]] for fake in with_one_impostor(item))
        case dict():
            for key, item in value.items():
                yield from ({key: fake} for fake in with_one_impostor(item))
        case Summand() | Family():
            yield SimpleNamespace(**vars(value))
            for name, item in vars(value).items():
                yield from (replace(value, **{name: fake}) for fake in with_one_impostor(item))
        case Theorem() | Term() | Symbol():
            yield SimpleNamespace(**{name: getattr(value, name) for name in value.__slots__})
        case _:
            yield type("Impostor", (type(value),), {})(value)


@pytest.fixture(params=["exported", "wrapped anew"])
def checked(request):
    """A rule by its name. A mutation tester reaches the wrapper only if a test builds it."""
    if request.param == "exported":
        return lambda name: getattr(kernel, name)
    return lambda name: rule(getattr(kernel, name).__wrapped__)


def test_no_rule_is_left_out():
    assert sorted(RULES) == sorted(calls())


@pytest.mark.parametrize("name", RULES)
def test_iterators_give_the_same_theorem(checked, name):
    arguments = calls()[name]
    plain, lazy = checked(name)(*arguments), checked(name)(*once(arguments))
    assert (lazy.conclusion, lazy.hypotheses, lazy.premises) == (
        plain.conclusion,
        plain.hypotheses,
        plain.premises,
    )


@pytest.mark.parametrize("name", RULES)
def test_a_look_alike_is_refused(checked, name):
    forged = list(with_one_impostor(calls()[name]))
    assert forged
    for arguments in forged:
        with pytest.raises(KernelError, match="in the argument"):
            checked(name)(*arguments)


def test_keyword_arguments_are_copied_and_checked_too(checked):
    low, high = given("2 <= n"), given("n <= 100")
    theorem = checked("enclose")(goal=term("log(log(n)) <= 20"), bounds=zip([low], [high], strict=True))
    assert theorem.hypotheses == {low.conclusion, high.conclusion}
    with pytest.raises(KernelError, match="strict of mean_value"):
        checked("mean_value")(*calls()["mean_value"], strict=None)


def test_an_argument_too_many_is_refused(checked):
    for extra, keywords in [([ONE], {}), ([], {"other": ONE})]:
        with pytest.raises(KernelError, match="an unknown argument"):
            checked("assume")(term("x > 0"), *extra, **keywords)
    with pytest.raises(KernelError, match="3 items for 2"):
        checked("enclose")(term("1 < 2"), [[given("x > 0")] * 3])


def test_a_later_change_to_an_argument_does_not_reach_the_theorem():
    facts = [given("x < y")]
    theorem = kernel.contradiction([Summand(ONE, facts), Summand(ONE, [given("y < x")])])
    facts.clear()
    assert len(theorem.details[0].facts) == 1


def test_a_term_cannot_be_copied_with_other_parts_under_its_old_id():
    with pytest.raises((TypeError, ValueError), match="only_by_make"):
        replace(term("x > 0 and y > 0"), args=(term("1 < 0"),))
