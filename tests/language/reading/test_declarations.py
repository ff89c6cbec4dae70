import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import Claim
from verify.language.core.errors import ClaimError
from verify.language.writing.layout import lay_out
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


def beside_letters(text, name="k"):
    letters = dict.fromkeys(["N", "R", "Z", "N0", "noise"], "integer >= 1")
    variables = {**letters, "loss": "sequence[N] of real", name: text}
    shown = lay_out(Claim("c", "True", variables=variables).statement()).variables
    return dict(line.split(": ") for line in shown)[name]


@pytest.mark.parametrize(
    ("text", "understood"),
    [
        ("N + 1 >= k >= 1", "real in [1, N + 1]"),
        ("R - 1 <= k <= R", "real in [R - 1, R]"),
        ("Z -1 < k", "real > Z - 1"),
        ("N0 > k", "real < N0"),
        ("noise - 1 <= k", "real >= noise - 1"),
        ("loss[1] <= k", "real >= loss[1]"),
        ("integer, N >= k", "integer <= N"),
        ("sequence[N] of R - 1 < k", "sequence[N] of real > R - 1"),
        ("noise sequence[N]", "noise sequence[N] of real"),
        ("loss[N]", "loss[N]"),
        ("R^N", "vector[N]"),
        ("ℕ", "integer >= 0"),
        ("ℝ > R", "real > R"),
        ("N", "integer >= 0"),
        ("Z >= 1", "integer >= 1"),
        ("R in [0, R]", "real in [0, R]"),
        ("sequence[N] of R", "sequence[N] of real"),
    ],
)
def test_a_declared_name_wins(text, understood):
    assert beside_letters(text) == understood


@pytest.mark.parametrize(("name", "text"), [("N", "N > 0"), ("k", "N > 0, k < 5")])
def test_a_letter_that_could_be_a_set_or_a_variable(name, text):
    with pytest.raises(ClaimError, match="could be the variable or the"):
        beside_letters(text, name)


def test_a_variable_may_have_the_letter_of_its_set():
    assert beside_letters("N", name="N") == "integer >= 0"


@pytest.mark.parametrize(
    "text",
    [
        "N + 1 >= x >= 1",
        "R - 1 <= x",
        "[0, 1] + 1",
        "R^(d) + (1)",
        "R^{d×d}",
        "> 0 if b > 0 else 1",
        "real 1",
    ],
)
def test_no_part_of_a_set_is_dropped(text):
    with pytest.raises(ClaimError):
        declared(text)


@pytest.mark.parametrize(
    ("text", "understood"),
    [
        ("]0, oo[", "real > 0"),
        ("positive natural", "integer > 0"),
        ("integer -3..T", "integer in [-3, T]"),
        ("0 < ξ <= 1", "real in (0, 1]"),
        ("<= (1 if b > 0 else 2)", "real <= (1 if b > 0 else 2)"),
        ("random ℝᵈ", "random vector[d]"),
        ("vector[d] of [0,1)", "vector[d] of real in [0, 1)"),
        ("sequence[0..T] of positive distribution[d]", "sequence[0..T] of positive distribution[d]"),
        ("adapted sequence[T] of sequence[2] of points in X", "adapted sequence[T, 2] of point of X"),
    ],
)
def test_what_was_understood_is_shown_and_reads_the_same(text, understood):
    variables = {"T": "integer>=1", "d": "integer>=1", "b": "real", "X": "domain[d]"}
    typed, again = (Claim("c", "True", variables={**variables, "xi": each}) for each in (text, understood))
    assert lay_out(typed.statement()).variables[-1] == f"xi: {understood}"
    assert typed.statement().formula == again.statement().formula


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
