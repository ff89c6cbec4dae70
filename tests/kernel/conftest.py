import pytest

from verify import kernel
from verify.kernel import normal
from verify.language.core.terms import Symbol
from verify.language.reading.parser import parse

NAMES = {
    **{name: Symbol(name, "real") for name in "xyz"},
    **{name: Symbol(name, "int") for name in "mn"},
    **{name: Symbol(name, "vector") for name in "uvw"},
    **{name: Symbol(name, "real", random=True) for name in "AB"},
    "N": Symbol("N", "int", random=True),
    "a": Symbol("a", "real", 1),
    "b": Symbol("b", "real", 1),
    "g": Symbol("g", "vector", 1),
    "R": Symbol("R", "real", 1, random=True),
    "X": Symbol("X", "domain"),
    "Y": Symbol("Y", "domain"),
}


@pytest.fixture(autouse=True)
def without_cached_answers():
    """Otherwise a mutation tester's faults would hide behind the results of earlier tests."""
    for function in (kernel.trusted, *vars(normal).values()):
        if hasattr(function, "cache_clear") and function.__module__.startswith("verify.kernel"):
            function.cache_clear()


@pytest.fixture(scope="session")
def names():
    return NAMES


@pytest.fixture(scope="session")
def term():
    return lambda text: parse(text, NAMES)


@pytest.fixture(scope="session")
def given(term):
    """A formula, assumed."""
    return lambda text: kernel.assume(term(text))


@pytest.fixture(scope="session")
def outright(term):
    """An identity or tautology, with no hypothesis."""
    return lambda text: kernel.restate(kernel.conjoin(), term(text))
