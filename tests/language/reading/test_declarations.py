import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import Claim
from verify.language.core.errors import ClaimError
from verify.language.writing.printing import to_text


def declared(text, name="x"):
    variables = {"T": "integer>=1", "d": "integer>=1", "b": "real", "X": "domain[d]", name: text}
    if "3" in text or "³" in text:
        del variables["X"]
    return Claim("c", "True", variables=variables).statement().variables[-1]


@pytest.mark.parametrize(
    ("sort", "facts", "spellings"),
    [
        ("real", [], "real; R; ℝ; Reals; real number; (-oo, oo); (−∞, +∞); [-inf, inf]"),
        ("real", ["0 < x"], "positive; > 0; x > 0; 0 < x; real>0; (0,∞); ]0, oo[; strictly positive real"),
        ("real", ["0 <= x"], "nonnegative; non-negative; ≥ 0; [0, inf); R >= 0; nonnegative reals"),
        ("real", ["0 <= x", "x < 1"], "[0,1); real in [0, 1); 0 <= x < 1; 1 > x >= 0; >= 0 and < 1; ∈ [0,1["),
        ("real", ["min(b, 1) < x", "x <= 2**b"], "(min(b, 1), 2^b]"),
        ("real", ["x <= 0"], "nonpositive; <= 0; (-oo, 0]"),
        ("int", [], "integer; int; Z; ℤ"),
        ("int", ["1 <= x"], "integer >= 1; integer>=1; int ≥ 1; natural >= 1; integer in [1, oo)"),
        ("int", ["0 <= x"], "natural; N; ℕ₀; natural number; nonnegative integer"),
        ("int", ["0 < x"], "positive integer; positive natural; Z > 0"),
        ("int", ["1 <= x", "x <= T"], "integer in [1,T]; integer in 1..T; integer, 1 <= x <= T"),
    ],
)
def test_sets_of_numbers(sort, facts, spellings):
    for text in spellings.split("; "):
        variable = declared(text)
        assert (variable.symbol.sort, list(map(to_text, variable.facts()))) == (sort, facts), text


@pytest.mark.parametrize(
    ("text", "sort", "shape", "dimension"),
    [
        ("vector[3] of real", "vector", [], "3"),
        ("R^d", "vector", [], "d"),
        ("ℝ³", "vector", [], "3"),
        ("sequence[T]", "real", ["1..T"], None),
        ("sequence [0..T-1] of positive integers", "int", ["0..T - 1"], None),
        ("sequence[T] of vector[d] of real", "vector", ["1..T"], "d"),
        ("sequence[T, min(T, d)] of [0,1]", "real", ["1..T", "1..min(T, d)"], None),
        ("sequence[T] of distribution[d]", "real", ["1..T", "1..d"], None),
        ("adapted sequence[T] of points in X", "vector", ["1..T"], None),
    ],
)
def test_sequences_and_vectors(text, sort, shape, dimension):
    variable = declared(text)
    assert variable.symbol.sort == sort
    assert [f"{to_text(low)}..{to_text(high)}" for low, high in variable.shape] == shape
    assert (variable.dimension and to_text(variable.dimension)) == dimension


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("postive", "did you mean positive?"),
        ("R+", "positive or nonnegative"),
        ("vector", "write vector[d]"),
        ("0..1", "integer in 1..n"),
        ("(0,1) or (2,5)", "one interval|closes nothing"),
        ("> 0 or < -1", "one interval"),
        ("positive >= 2", "two limits"),
        ("natural >= -1", "at least 0"),
        ("(oo, 0)", "empty"),
        ("[0, X]", "ends at a number"),
        ("[0, c]", "c is not declared"),
        ("[0,5,1]", "not a set"),
        ("", "not a set"),
        ("point of b", "lies in a domain"),
        ("sequence[b] of real", "must be an integer"),
        ("sequence[0...5] of real", "two dots"),
        ("vector[d] of integer", "are real"),
        ("vector[2]", "same dimension"),
        ("noise real", "only a sequence"),
        ("random loss[d]", "cannot be random"),
        ("sequence[T] of " * 60 + "real", "limit"),
    ],
)
def test_what_is_no_set(text, message):
    with pytest.raises(ClaimError, match=message.replace("[d]", r"\[d\]")):
        declared(text)


def test_a_variable_named_like_a_set():
    with pytest.raises(ClaimError, match="the variable or the integers"):
        declared("N > 0", name="N")


@pytest.mark.parametrize("name", ["", "2x", "a b", "t#bound0", "for", "True", "x²"])
def test_what_is_no_name(name):
    with pytest.raises(ClaimError, match="cannot be a name"):
        declared("real", name=name)


PIECES = "random noise sequence vector distribution domain point of in real integer natural positive R ^"
PIECES += " [ ] ( ) , .. 0 1 T d X x oo - < >= and"


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.text(max_size=8) | st.lists(st.sampled_from(PIECES.split()), max_size=8).map(" ".join))
def test_any_text_is_a_set_or_a_claim_error(text):
    try:
        assert all(fact.sort == "bool" for fact in declared(text).facts())
    except ClaimError as error:
        assert "variable x" in str(error) or "dimension" in str(error)
