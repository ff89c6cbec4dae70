import re
from dataclasses import replace
from fractions import Fraction
from urllib.parse import urlsplit
from xml.etree import ElementTree

import pytest

from verify.audit.constants import ConstantAudit
from verify.audit.results import Problem, ShownPoint
from verify.audit.values import Number
from verify.audit.witnesses import Witnessed
from verify.language.evaluation.points import Point
from verify.report.site.gauges import gauge
from verify.report.site.mathml import typeset
from verify.report.site.pages import render, slug
from verify.search.simulation.confidence import Estimate
from verify.search.simulation.rates import Cell, Exponent, Fit, Rates


def broken_links(site):
    ids = {path: set(page.values("id")) for path, page in site.pages.items()}
    for path, page in site.pages.items():
        for address in {*page.values("href"), *page.values("src")} - {"data:,"}:
            url = urlsplit(address)
            target = (path.parent / url.path).resolve()
            present = not url.scheme and target.is_relative_to(site.folder) and target.is_file()
            if not present or (url.fragment and "=" not in url.fragment and url.fragment not in ids[target]):
                yield path.name, address


def raw_latex(text):
    """A control character that is spelt out, such as \\u202e, is none."""
    return re.findall(r"\\(?![ux][0-9a-f]{2})[A-Za-z]+|[_^]\{|&#x", text)


def test_every_link_leads_to_a_place_in_the_site(site):
    assert list(broken_links(site)) == []


def test_a_missing_page_is_a_broken_link(report, build):
    site = build(report)
    (site.folder / "constants.html").unlink()
    assert ("index.html", "constants.html") in broken_links(site)


def test_a_weakened_claim_shows_the_argument_of_the_better_one(sample):
    assert "the real reason" in sample["lem:loose"].text
    assert "the end of the interval" not in sample["thm:top"].text


def test_the_overview_names_the_paper_that_the_report_gives(report):
    assert "<cite>On Zebras</cite>" in render(replace(report, files=(), title="On Zebras"))["index.html"]
    assert "<cite>" not in render(replace(report, files=()))["index.html"]


def test_no_latex_is_left(site):
    assert {path.name: found for path, page in site.pages.items() if (found := raw_latex(page.text))} == {}
    assert all("<math>" in page.source for path, page in site.pages.items() if path.parent.name == "claims")
    assert raw_latex(typeset(r"\unheardof{x}"))


def test_scripts_and_fractions_have_all_their_parts(site):
    """A browser sets the parts of a malformed one side by side, and says nothing."""
    parts = dict.fromkeys(["msub", "msup", "munder", "mover", "mfrac"], 2) | {"msubsup": 3, "munderover": 3}
    formulas = {text for page in site.pages.values() for text in re.findall("<math>.*?</math>", page.source)}
    elements = [element for text in formulas for element in ElementTree.fromstring(text).iter()]
    assert {(e.tag, len(e)) for e in elements if e.tag in parts} <= parts.items()
    assert any(element.tag == "munderover" for element in elements)


def test_the_overview_counts_the_results_and_names_what_failed(sample):
    text = sample["index.html"].text
    assert "4 of 5 results proved" in text
    assert "Not as expected: ? Lemma 5" in text
    assert "The base has slack · No result is affected." in text
    assert "Every claim meets" not in text


def test_a_claim_has_its_proof_and_source(sample):
    page = sample["lem:base"]
    assert "the end of the interval" in page.text
    assert "Finding: The base has slack" in page.text
    assert re.search(r"sample\.py:\d+", page.source)
    assert "<pre>base = Claim(" in page.source
    assert "<pre>@base.proof" in page.source
    assert "lem:middle&#34;" not in page.source
    assert any(address.startswith("../library.html#") for address in sample["lem:base/step"].values("href"))
    assert "x &lt;= x**2" in sample["too-bold"].source
    assert "About the next one" not in sample["too-bold"].source


def test_an_unproved_claim_says_why(sample):
    page = sample["lem:stuck"]
    assert "Why there is no proof" in page.text
    assert "T &lt;= 0" in page.source
    assert "Axioms" not in page.text


def test_a_refuted_claim_shows_its_run(sample):
    for words in ("Counterexample", "Gradients", "Iterate and comparator", "running sum against the bound"):
        assert words in sample["rem:bold"].text


def test_an_error_is_never_shown_as_proved(report, build):
    first, *others = report.entries
    broken = replace(first, result=replace(first.result, problems=(Problem("internal", "It broke"),)))
    site = build(replace(report, entries=(broken, *others)))
    assert "! error" in site["index.html"].text
    assert "It broke" in site[first.claim.id].text
    assert "✓ proved" not in site[first.claim.id].text


def test_users_text_stays_text(sample):
    for page in sample.pages.values():
        assert page.values("src") in (["site.js"], ["../site.js"])
        assert not page.values("onerror")
        assert "\u202e" not in page.source
    for name in ("index.html", "claims.html", "models.html", "lem:middle", '../<b>odd"'):
        assert sample.hostile in sample[name].text


def test_a_formula_of_one_symbol_is_not_lost():
    assert re.sub("<.*?>", "", typeset("G") + typeset(r"\mathrm{fine}")) == "Gfine"


def test_a_model_opens_in_place_and_no_hypothesis_is_folded_into_it(sample):
    statement = sample["rem:bold"].source.split('id="statement"')[1].split("</section>")[0]
    before, folded = statement.split('<details class="model"')
    assert "For all" in before
    assert "<mi>max</mi>" in folded.split("</details>")[0].replace("mo>", "mi>")
    assert "models.html" not in statement


def test_no_model_is_a_numbered_variant_and_no_note_shows_backticks(site):
    assert [path.name for path, page in site.pages.items() if re.search(r"variant \d|`", page.text)] == []


def test_a_note_has_code_and_links(sample):
    assert f'<code>x</code> as in <a href="../claims/{slug("thm:top")}.html">' in sample["lem:base"].source


def test_text_in_a_formula_stays_text():
    assert "<b>" not in typeset(r"\text{<b>} + \text{&lt;b&gt;}")


def test_ids_become_safe_and_distinct_file_names():
    ids = [
        "a",
        "A",
        "a/b",
        "a:b",
        "a-b",
        "../a",
        "..",
        "CON",
        "é",
        "引理",
        "x" * 999,
        "x" * 998,
        "\ud800",
        "?",
    ]
    assert len({slug(id).lower() for id in ids}) == len(ids)
    assert all(re.fullmatch("[a-z0-9][a-z0-9-]{1,80}", slug(id)) for id in ids)


def test_a_long_formula_is_cut_at_its_signs_and_loses_nothing():
    terms = [f"a_{{{k}}}" for k in range(9)]
    pieces = re.findall("<math>(.*?)</math>", typeset(" + ".join(terms) + r" \le \lvert b - c \rvert"))
    texts = [re.sub("<.*?>", "", piece) for piece in pieces]
    assert texts == ["a0", *(f"+a{k}" for k in range(1, 9)), "≤|b−c|"]


def test_the_same_report_gives_the_same_site(report):
    assert render(report) == render(report)


def audit(improves, stated, proved, witnessed, point=None):
    stated, proved, witnessed = (text and Number.read(text, "up") for text in (stated, proved, witnessed))
    witness = witnessed and Witnessed(witnessed, point, "stored")
    return ConstantAudit("c", "lem:base", improves, stated, proved, witness)


def test_a_gauge_puts_the_false_values_on_the_better_side():
    down, up = gauge(audit("down", "8", "4", "2")), gauge(audit("up", "2", "4", "8"))
    assert down.marks == {"witnessed": 22.22, "proved": 44.44, "stated": 88.89}
    assert down.zones == {"refuted": (0, 22.22), "proved": (44.44, 55.56)}
    assert up.zones == {"refuted": (88.89, 11.11), "proved": (0, 44.44)}


@pytest.mark.parametrize(
    "values", [("0", "0", "0"), ("-1", "-2", "-3"), (None, None, None), ("1", None, "-1")]
)
def test_a_gauge_stays_on_its_scale(values):
    drawn = gauge(audit("down", *values))
    assert all(0 <= position <= 100 for position in (*drawn.marks.values(), drawn.zero))


@pytest.mark.parametrize(("x", "shown"), [(1, True), (0, False), (5, False)])
def test_a_witness_is_shown_if_it_is_worse_and_meets_the_hypotheses(report, build, x, shown):
    def at(x):
        return ShownPoint(f"x = {x}", Point({"x": Fraction(x)}).to_json())

    entry = next(entry for entry in report.entries if entry.claim.id == "lem:base")
    result = replace(entry.result, search=replace(entry.result.search, worst=at("1/2")))
    constants = (audit("down", "2", "1", "1/2", at(x)),)
    text = build(replace(report, entries=(replace(entry, result=result),), constants=constants))[
        "lem:base"
    ].text
    assert ("stored witness of c" in text) == shown
    assert ("reads 1 ≤ 2" if shown else "reads 0.5 ≤ 2") in text


def test_rates_are_plotted_for_each_p(report, build):
    cells = [
        Cell(p, T, n, Estimate(T / 2, T / 3, T), 1, T * n) for p in (1.5, 2) for T in (8, 64) for n in (1, 4)
    ]
    exponent = Exponent(Estimate(0.5, 0.4, 0.6), 0.5)
    fits = tuple(Fit(p, exponent, exponent) for p in (1.5, 2))
    site = build(replace(report, rates=(Rates("Rates", "lem:base", "thm:top", 9, 0.01, tuple(cells), fits),)))
    page = site["rates.html"]
    assert page.values("aria-label").count("p = 1.5") == page.values("aria-label").count("p = 2") == 2
    assert "Against T, at Λ = 4" in page.text
    assert "Against Λ, at T = 64" in page.text
    assert list(broken_links(site)) == []
