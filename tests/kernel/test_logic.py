"""Each rule of logic gives what it should, keeps its hypotheses, and rejects its misuses."""

import copy
import pickle
from dataclasses import replace
from types import SimpleNamespace

import pytest

import verify
from verify import Claim, kernel
from verify.kernel import KernelError, Theorem
from verify.language.core.binding import Family, forall
from verify.language.core.errors import ClaimError
from verify.language.core.terms import Symbol, TermError, make

REJECTED = (KernelError, TermError)


def says(theorem, conclusion, *hypotheses):
    return theorem.conclusion == conclusion and theorem.hypotheses == set(hypotheses)


def test_no_theorem_is_made_or_changed_outside_the_kernel(given, term):
    theorem = given("x > 0")
    attempts = [
        lambda: Theorem(),
        lambda: Theorem(frozenset(), term("1 < 0")),
        lambda: setattr(theorem, "hypotheses", frozenset()),
        lambda: delattr(theorem, "hypotheses"),
        lambda: copy.copy(theorem),
        lambda: pickle.dumps(theorem),
        lambda: type("Forged", (Theorem,), {}),
    ]
    for attempt in attempts:
        with pytest.raises(KernelError, match="only the kernel"):
            attempt()
    assert "Theorem" not in verify.__all__
    assert not {"derive", "admit"} & set(kernel.__all__)


def test_a_lookalike_is_no_theorem(term):
    statement = Claim("false", "1 < 0").statement()
    forged = SimpleNamespace(hypotheses=frozenset(), conclusion=statement.formula, axioms=frozenset())
    assert not kernel.certifies(forged, statement)
    assert not kernel.certifies(None, statement)
    with pytest.raises(KernelError, match="not a theorem"):
        kernel.conjoin(forged)
    with pytest.raises(KernelError, match="not a term"):
        kernel.assume(SimpleNamespace(sort="bool", loose=0))


def test_only_the_very_statement_without_hypotheses_is_certified():
    true, other = (
        Claim("c", text, variables={"x": "real"}).statement() for text in ("x <= x + 1", "x <= x + 2")
    )
    theorem = kernel.restate(kernel.conjoin(), true.formula)
    assert kernel.certifies(theorem, true)
    assert not kernel.certifies(theorem, other)
    assert not kernel.certifies(kernel.assume(true.formula), true)


@pytest.mark.parametrize(
    "text", ["0*(1/x) == 0", "0*sqrt(x) == 0", "0*log(x) == 0", "0*x**0 == 0", "0*x**x == 0", "0*0**0 == 0"]
)
def test_a_statement_that_may_be_undefined_is_no_identity(text):
    statement = Claim("c", text, variables={"x": "real"}).statement()
    kernel.restate(kernel.conjoin(), statement.conclusion)
    with pytest.raises(KernelError):
        kernel.restate(kernel.conjoin(), statement.formula)


@pytest.mark.parametrize(
    "define", [["y = y + 1"], ["y = z + 1", "z = y"], ["y[0] = 0", "y[t] = y[t] + 1"], ["y[t] = y[t+1]"]]
)
def test_a_circular_definition_makes_no_statement(define):
    with pytest.raises(ClaimError, match="circular"):
        Claim("c", "1 < 0", define=define).statement()


def test_a_circular_definition_cannot_be_put_into_a_statement():
    statement = Claim("c", "1 < 0", define=["y = 1"]).statement()
    (definition,) = statement.definitions
    clause = replace(definition.clauses[0], body=make("neg", definition.symbol()))
    with pytest.raises(ClaimError, match="circular"):
        replace(statement, definitions=(replace(definition, clauses=(clause,)),))


def test_only_closed_formulas_are_assumed(term):
    for wrong in (term("x + 1"), term("all(a[k] > 0 for k in range(1, n))").args[0]):
        with pytest.raises(KernelError, match="closed formula"):
            kernel.assume(wrong)


def test_implication(given, term):
    both = kernel.conjoin(given("x > 0"), given("y > 0"))
    assert says(both, term("x > 0 and y > 0"), term("x > 0"), term("y > 0"))
    assert says(kernel.conjunct(both, 1), term("y > 0"), *both.hypotheses)
    implication = kernel.discharge(term("x > 0"), both)
    assert says(implication, term("implies(x > 0, x > 0 and y > 0)"), term("y > 0"))
    result = kernel.modus_ponens(implication, given("2*x > 0"))
    assert says(result, both.conclusion, term("y > 0"), term("2*x > 0"))
    assert (result.rule, result.premises[0]) == ("modus ponens", implication)
    for wrong in ("x >= 0", "y > 0", "-x > 0"):
        with pytest.raises(KernelError, match="not the fact"):
            kernel.modus_ponens(implication, given(wrong))
    with pytest.raises(KernelError, match="needs an implication"):
        kernel.modus_ponens(given("x > 0 or y > 0"), given("x > 0"))
    with pytest.raises(KernelError, match="only a conjunction"):
        kernel.conjunct(given("x > 0 or y > 0"), 0)


def test_universal_facts(given, outright, term, names):
    general = kernel.generalize(names["n"], outright("a[n] <= a[n] + x - x"))
    assert says(kernel.specialize(general, term("m + 1")), term("a[m+1] <= a[m+1] + x - x"))
    with pytest.raises(KernelError, match="n is not arbitrary"):
        kernel.generalize(names["n"], given("n > 0"))
    for name in "xNa":
        with pytest.raises(TermError):
            kernel.generalize(names[name], outright("1 <= 1"))
    with pytest.raises(TermError, match="not an integer"):
        kernel.specialize(general, term("1/2"))
    with pytest.raises(KernelError, match="only a universal"):
        kernel.specialize(given("not n > 0"), term("1"))


def test_instantiation_reaches_the_hypotheses_and_captures_nothing(given, term, names):
    theorem = given("sum(x*a[n] for n in range(1, m+1)) > 0")
    k = Symbol("k", "int")
    values = {names["x"]: Family((), term("n")), names["a"]: Family((k,), make("add", k(), term("n")))}
    expected = term("sum(n*(j + n) for j in range(1, m+1)) > 0")
    assert says(kernel.instantiate(theorem, values), expected, expected)
    for name, value in (("m", "1/2"), ("x", "v")):
        with pytest.raises(TermError):
            kernel.instantiate(theorem, {names[name]: Family((), term(value))})


def test_a_random_quantity_does_not_leave_an_expectation(given, term, names):
    constant = kernel.trusted("axiom:expectation-constant")
    with pytest.raises(TermError, match="under an expectation"):
        kernel.instantiate(constant, {Symbol("c", "real"): Family((), term("A"))})
    linear = kernel.trusted("axiom:expectation-linear")
    with pytest.raises(TermError, match="under an expectation"):
        kernel.instantiate(linear, {Symbol("a", "real"): Family((), term("B"))})
    with pytest.raises(TermError, match="under an expectation"):
        kernel.specialize(kernel.assume(forall(names["n"], term("E(n*A) == n*E(A)"))), term("N"))
    with pytest.raises(KernelError):
        kernel.restate(kernel.conjoin(), term("E(A*B) == A*E(B)"))


def test_rewriting(given, term):
    fact = given("sqrt(x) <= a[n] + x")
    assert says(
        kernel.rewrite(given("x == y"), fact), term("sqrt(y) <= a[n] + y"), term("x == y"), fact.conclusion
    )
    assert says(kernel.congruence(given("n == m"), term("a[n]")), term("a[n] == a[m]"), term("n == m"))
    with pytest.raises(KernelError, match="only an equation"):
        kernel.rewrite(given("x <= y"), fact)
    with pytest.raises(TermError):
        kernel.rewrite(given("n == y"), fact)
    bound = given("all(a[n] > 0 for n in range(1, m))")
    assert kernel.rewrite(given("n == 1"), bound).conclusion == bound.conclusion


@pytest.mark.parametrize(
    ("equation", "result"),
    [
        ("A == 0", "E(A + x) <= 0"),
        ("x == A", "E(A + x) <= A"),
        ("surely(A == 0)", "E(0 + x) <= 0"),
        ("x == y", "E(A + y) <= A"),
    ],
)
def test_only_a_sure_equation_rewrites_under_an_expectation(given, term, equation, result):
    assert kernel.rewrite(given(equation), given("E(A + x) <= A")).conclusion == term(result)


def test_branches(term):
    choice = "(x if n > 0 else y)"
    expected = term(f"implies(n > 0, {choice} == x) and (n > 0 or {choice} == y)")
    assert says(kernel.branches(term(choice)), expected)
    with pytest.raises(KernelError, match="only a conditional"):
        kernel.branches(term("max(x, y)"))


@pytest.fixture
def step(term, names):
    """From a[k] <= a[k+1] for all k."""
    rising = kernel.assume(forall(names["m"], term("implies(0 <= m and a[m] > 0, a[m+1] > 0)")))
    return kernel.specialize(rising, term("n"))


def test_induction(step, given, term, names):
    theorem = kernel.induction(names["n"], term("0"), term("a[n] > 0"), given("a[0] > 0"), step)
    assert says(theorem, term("all(a[k] > 0 for k in range(0, oo))"), term("a[0] > 0"), *step.hypotheses)


def test_induction_rejects_its_misuses(step, given, term, names):
    n, invariant, base = names["n"], term("a[n] > 0"), given("a[0] > 0")
    misuses = [
        (n, term("0"), invariant, given("a[1] > 0"), step),
        (n, term("-1"), invariant, given("a[-1] > 0"), step),
        (n, term("0"), term("a[n] > 1"), given("a[0] > 1"), step),
        (n, term("0"), invariant, base, kernel.assume(step.conclusion)),
        (n, term("n"), term("n > 0"), given("n > 0"), kernel.conjoin()),
        (n, term("n - n"), invariant, base, step),
        (n, term("1/2"), term("1 > 0"), kernel.conjoin(), kernel.conjoin()),
        (names["x"], term("0"), term("1 > 0"), kernel.conjoin(), kernel.conjoin()),
    ]
    for misuse in misuses:
        with pytest.raises(REJECTED):
            kernel.induction(*misuse)


def test_outcomes(given, term):
    here = kernel.in_this_outcome(given("surely(A > 0)"))
    assert says(here, term("A > 0"), term("surely(A > 0)"))
    assert says(kernel.in_every_outcome(here), term("surely(A > 0)"), term("surely(A > 0)"))
    with pytest.raises(KernelError, match="random hypothesis"):
        kernel.in_every_outcome(kernel.conjoin(given("x > 0"), given("A > 0")))
    with pytest.raises(KernelError, match="only a sure fact"):
        kernel.in_this_outcome(given("not A > 0"))


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("x + E(A)", []),
        ("A*x", ["measurable(A, n)"]),
        ("max(A, B)", ["measurable(A, n)", "measurable(B, n)"]),
        ("a[N]", ["measurable(N, n)"]),
        ("sum(R[n] for n in range(1, m+1))", ["all(measurable(R[k], n) for k in range(1, m+1))"]),
        ("all(R[k] > 0 for k in range(1, oo))", ["all(measurable(R[k] > 0, n) for k in range(1, oo))"]),
    ],
)
def test_a_term_is_known_if_its_parts_are(term, text, parts):
    expected = make("implies", make("and", *map(term, parts)), term(f"measurable({text}, n)"))
    assert says(kernel.measurable_parts(term(text), term("n")), expected)


@pytest.mark.parametrize(
    "text", ["A", "R[1]", "E(A, m)", "sum(a[k] for k in range(1, N))", "sum(a[k] for k in range(N, m))"]
)
def test_what_has_no_known_parts(term, text):
    with pytest.raises(KernelError):
        kernel.measurable_parts(term(text), term("n"))


def test_the_diameter_is_the_least_bound_on_distances(given, term, names):
    def bounding(text):
        """The formula, from a contradictory hypothesis that mentions no point."""
        return kernel.modus_ponens(
            kernel.restate(kernel.conjoin(), make("implies", term("1 < 0"), term(text))), given("1 < 0")
        )

    u, v = names["u"], names["v"]
    good = "implies(u in X and v in X, norm(u - v) <= x)"
    assert says(kernel.least_bound(u, v, bounding(good)), term("diam(X) <= x"), term("1 < 0"))
    assert kernel.least_bound(u, v, bounding(good)).details == (u, v)
    misuses = [
        (u, v, given(good)),
        (u, u, bounding("implies(u in X and u in X, norm(u - u) <= x)")),
        (u, names["x"], bounding(good)),
        (u, v, bounding("implies(u in X and v in X, norm(u - v) <= norm(u))")),
        (u, v, bounding("implies(u in X and v in X, norm(u - v) <= norm(v))")),
        (u, v, bounding("implies(u in X and v in Y, norm(u - v) <= x)")),
        (u, v, bounding("implies(u in X and v in X, norm(u - w) <= x)")),
        (u, v, bounding("implies(u in X and v in X and x > 1, norm(u - v) <= x)")),
        (u, v, bounding("implies(x > 1 and v in X, norm(u - v) <= x)")),
        (u, v, bounding("norm(u - v) <= x")),
        (u, v, bounding("implies(u in X and v in X, not norm(u - v) <= x)")),
        (u, v, bounding("implies(True, norm(u - v) <= x)")),
    ]
    for misuse in misuses:
        with pytest.raises(KernelError):
            kernel.least_bound(*misuse)


def test_a_theorem_lists_its_axioms():
    axioms = ["axiom:exp-add", "axiom:exp-tangent"]
    theorem = kernel.conjunct(kernel.conjoin(*map(kernel.trusted, [*axioms, "def:sqrt"])), 0)
    assert theorem.axioms == set(axioms)
    with pytest.raises(KernelError, match="not an axiom"):
        kernel.trusted("lem:adagrad-block")
    with pytest.raises(TypeError):
        kernel.AXIOMS["mine"] = Claim("mine", "1 < 0")


def test_an_axiom_keeps_its_side_conditions(term):
    expected = term("implies(0 <= x, sqrt(x) >= 0 and sqrt(x)**2 == x)")
    assert kernel.restate(kernel.trusted("def:sqrt"), expected).hypotheses == set()


def test_each_rule_keeps_the_hypotheses_and_axioms_of_its_premises(term, given, names):
    def marked(text):
        """The formula, from one hypothesis and one axiom."""
        absurd = kernel.conjunct(kernel.conjoin(given("1 < 0"), kernel.trusted("axiom:exp-add")), 0)
        return kernel.restate(
            kernel.modus_ponens(outright(make("implies", term("1 < 0"), term(text))), absurd), term(text)
        )

    def outright(formula):
        return kernel.restate(kernel.conjoin(), formula)

    n, x, true = names["n"], names["x"], kernel.conjoin()
    results = [
        kernel.discharge(term("x > 0"), marked("y > 0")),
        kernel.generalize(n, marked("a[n] > 0")),
        kernel.specialize(kernel.generalize(n, marked("a[n] > 0")), term("m")),
        kernel.instantiate(marked("x > 0"), {x: Family((), term("y"))}),
        kernel.congruence(marked("x == y"), term("exp(x)")),
        kernel.mean_value(term("x"), x, term("y"), term("z"), (true, marked("True"))),
        kernel.mean_value(term("x"), x, term("y"), term("z"), (marked("True"), true)),
        kernel.in_every_outcome(marked("A > 0")),
    ]
    for result in results:
        assert (result.hypotheses, result.axioms) == ({term("1 < 0")}, {"axiom:exp-add"}), result.rule
    assert results[2].details == (term("m"),) and results[5].details == (term("x"), x)
    assert results[1].details == (n,)
    assert dict(results[3].details) == {x: Family((), term("y"))}
    with pytest.raises(KernelError, match="1 items for 2"):
        kernel.mean_value(term("-x"), x, term("y"), term("z"), (true,))


def test_a_fact_about_all_integers_is_known_if_each_instance_is(term, names):
    everywhere = forall(names["m"], term("R[m] > 0"))
    parts = kernel.measurable_parts(everywhere, term("n")).conclusion.args[0]
    assert parts == make("and", forall(names["m"], term("measurable(R[m] > 0, n)")))
