"""What is written, which needs no Coq."""

import re

import pytest

from verify import Claim, kernel
from verify.audit.coq_check import coq_project
from verify.audit.options import Options
from verify.audit.workers import Silent
from verify.language.core import terms
from verify.recheck.coq import packing, vocabulary
from verify.recheck.coq.building import foreign_assumptions
from verify.recheck.coq.layout import wrapped
from verify.recheck.coq.names import comment, identifier
from verify.recheck.coq.project import theory
from verify.recheck.coq.statements import PlainStatement


def stated(claim, half=0):
    formula = claim.statement().formula
    return " ".join(
        PlainStatement(claim.statement(), formula).theorem("it", formula.args[1].args[half]).split()
    )


def test_a_statement_has_the_claims_own_names_and_says_where_it_is_defined():
    claim = Claim(
        "it",
        "log(a[T]) <= sum(a[t] for t in range(1, T+1))",
        variables={"T": "integer>=1", "a": "sequence[T] of positive"},
        assume=["a[1] != 2"],
    )
    assert stated(claim).startswith(
        "Theorem it (T : Z) (a : Z -> R) (T_declaration : (1 <= T)%Z)"
        " (a_declaration : forall t : Z, (1 <= t <= T)%Z -> 0 < a t) (assumption_1 : a 1%Z <> 2) :"
        " ln (a T) <= Sum 1 T (fun t => a t)."
    )
    assert "/\\ 0 < a T" in stated(claim, half=1)


def test_notation_is_defined_once_and_used_by_name():
    claim = Claim(
        "it",
        "E(total(1, T)) <= M + total(2, 3)",
        variables={"T": "integer", "a": "random sequence[T] of real"},
        notation=["M = T + 2", "total(m, n) = M*sum(a[t] for t in range(m, n+1))"],
    )
    assert stated(claim).endswith(
        "(M := (T + 2)%Z) (total := fun (m : Z) (n : Z) (ω : Ω) => IZR M * Sum m n (fun t => a t ω)) :"
        " forall ω : Ω, E (fun ω : Ω => total 1%Z T ω) <= IZR M + total 2%Z 3%Z ω."
    )


def test_a_variable_cannot_hide_a_word_of_the_statement():
    claim = Claim("it", "log(ln) <= R + Sum", variables={"ln": "positive", "R": "real", "Sum": "real"})
    assert "(ln' R' Sum' : R)" in stated(claim)
    assert "ln ln' <= R' + Sum'" in stated(claim)


def test_no_id_or_title_becomes_coq_code():
    assert identifier("1. Axiom x: False") == "x1_Axiom_x_False"
    assert identifier("a-b", {"a_b"}) == "a_b'"
    assert re.fullmatch(r'\(\* [^*"\n]* \*\)', comment('*) Axiom bad : False.\n(* "'))


def test_lines_break_outside_parentheses_and_lose_nothing():
    text = " + ".join(["(first_factor * second_factor)"] * 12)
    lines = wrapped(text, 2).splitlines()
    assert len(lines) > 1
    assert all(len(line) <= 110 and line.endswith(")") for line in lines)
    assert " ".join(" ".join(lines).split()) == text


def test_the_theory_assumes_nothing():
    for name, text in theory().items():
        assert not re.search(r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset)\b", text), name


def test_the_theory_knows_every_operator_and_fact():
    known = {*vocabulary.FUNCTIONS, *vocabulary._CONSTRUCTORS, "and", "or"}
    assert {*terms._SIGNATURES, *terms.BINDERS, *terms.OVER_OUTCOMES} <= known
    for id in (*kernel.AXIOMS, *kernel.DEFINITIONS):
        assert re.search(rf"(Lemma|Definition) {identifier(id)} ", theory()["theory/Facts.v"]), id


def test_what_the_theory_lacks_is_left_out_with_its_reason(monkeypatch):
    easy = Claim("easy", "x <= x + 1", variables={"x": "real"})
    special = Claim("special", "gamma(3/2) <= 1")
    false = Claim("false", "x <= 0", variables={"x": "real"})
    project, left_out = coq_project([easy, special, false], Options(), Silent())
    assert left_out.keys() == {"special", "false"}
    assert "gamma" in left_out["special"]
    assert re.findall(r"^Theorem (\w+)", project.files()["Statements.v"], re.M) == ["easy"]
    monkeypatch.setattr(packing, "RULES", {k: v for k, v in packing.RULES.items() if k != "discharge"})
    assert coq_project([easy], Options(), Silent())[1] == {"easy": "the Coq theory has no rule discharge"}


@pytest.mark.parametrize(
    ("printed", "foreign"),
    [
        ("Axioms:\nClassical_Prop.classic : forall P,\n  P \\/ ~ P\nPrimInt63.int : Set\n", []),
        ("Axioms:\nClassical_Prop.classic\n  : forall P, P\nPart1.valid_3 : False\n", ["Part1.valid_3"]),
        ("Axioms:\nRules.run is assumed to be guarded.\n", ["Rules.run is assumed to be guarded."]),
        ("", ["what Coq did not list"]),
    ],
)
def test_only_the_standard_librarys_assumptions_pass(printed, foreign):
    assert foreign_assumptions(printed) == foreign
