"""Claims and results as a notebook shows them: HTML with MathML, which needs no script and no network."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace

from markupsafe import Markup, escape
from rich.console import Console

from verify.audit.results import ProofStep, Result
from verify.language.core.errors import ClaimError
from verify.language.reading.claims import Claim
from verify.language.writing.layout import lay_out
from verify.report.claim_view import print_statement
from verify.report.site.mathml import typeset
from verify.report.terminal import Page
from verify.report.verdicts import print_evidence, summary

__all__ = ["claim_html", "result_html", "result_text"]

_COLOURS = {
    "proved": "#1a7f37",
    "refuted": "#a626a4",
    "tested": "#9a6700",
    "trusted": "#0969da",
    "error": "#cf222e",
}
_STYLE = Markup(
    "<style>.regretcheck { line-height: 1.6; display: grid; grid-template-columns: auto minmax(0, 1fr);"
    " gap: .3em 1em; align-items: baseline }"
    " .regretcheck > .label { opacity: .7; text-align: right } .regretcheck > div { overflow: auto hidden }"
    " .regretcheck .formula span { display: inline-block; max-width: 100% }"
    " .regretcheck math { math-style: normal; font-size: 1.15em; margin: .15em 0;"
    " font-family: 'Latin Modern Math', 'STIX Two Math', 'Cambria Math', 'DejaVu Math TeX Gyre', math }"
    " .regretcheck .function { padding-left: .17em } .regretcheck code { white-space: pre-wrap }"
    " .regretcheck .verdict { color: white; padding: .1em .6em; border-radius: .3em }</style>"
)
_Row = tuple[str, Markup]


def claim_html(claim: Claim) -> str:
    try:
        return _table(list(_statement(claim)))
    except ClaimError as error:
        return _table([("error", _code(str(error)))])


def result_html(claim: Claim, result: Result) -> str:
    badge = Markup('<b class="verdict" style="background: {}">{}</b> {}')
    verdict = badge.format(_COLOURS[result.verdict], result.verdict, _text(_summary(result)))
    return _table([*_statement(claim), ("verdict", verdict), *_evidence(result)])


def result_text(claim: Claim, result: Result) -> str:
    stream = io.StringIO()
    page = Page(Console(file=stream, width=100, color_system=None, force_jupyter=False))
    page.line(_summary(result), lead=f"{result.verdict}  ")
    print_statement(claim, {}, page)
    print_evidence(replace(result, expected="refuted") if result.verdict == "refuted" else result, page)
    return "\n".join(line.rstrip() for line in stream.getvalue().splitlines())


def _summary(result: Result) -> str:
    agreed = f"rechecked by {', '.join(result.rechecked_by)}" if result.rechecked_by else ""
    return "; ".join(filter(None, [summary(result), agreed]))


def _statement(claim: Claim) -> Iterator[_Row]:
    statement = claim.statement()
    layout = lay_out(statement, "latex")
    if heading := ". ".join(filter(None, [claim.number, claim.title])):
        yield "", Markup("<b>{}</b>").format(_text(heading))
    if claim.note:
        yield "", _text(claim.note)
    if layout.variables:
        yield "for all", Markup(", &ensp;").join(map(_formula, layout.variables))
    for label, lines in (
        ("writing", layout.notation),
        ("define", layout.definitions),
        ("if", layout.hypotheses),
    ):
        yield from ((label * (k == 0), _formula(line)) for k, line in enumerate(lines))
    yield "then", _formula(layout.conclusion)
    yield from (("note", _text(note)) for note in statement.notes)


def _evidence(result: Result) -> Iterator[_Row]:
    proof, search = result.proof, result.search
    yield from (("error", _code(problem.message)) for problem in result.problems)
    if found := search.counterexample:
        yield (
            "false at" if found.reason == "false" else "fails at",
            _code(found.point.text or "its only instance"),
        )
        yield "because", _code(found.detail)
    elif proof and result.verdict == "proved":
        yield (
            "proof",
            _steps(proof.steps) if proof.steps else _text("found automatically, and checked by the kernel"),
        )
        if proof.uses:
            yield "lemmas", _code(", ".join(proof.uses))
        yield "axioms", _code(", ".join(proof.axioms)) if proof.axioms else _text("none")
    elif result.verdict == "tested":
        yield "searched", _text(f"{search.tried:,} points, of which {search.met:,} met the hypotheses")
        if proof and proof.stop:
            yield "no proof", _text(proof.stop.message)
            if proof.stop.goal:
                yield "goal", _code(proof.stop.goal)
            if proof.stop.advice:
                yield "try next", _text("; ".join(proof.stop.advice))


def _steps(steps: Sequence[ProofStep]) -> Markup:
    line = Markup('<div style="margin-left: {}em"><i>{}</i> {} <span style="opacity: .7">{}</span></div>')
    return Markup().join(
        line.format(
            1.5 * step.depth,
            _text(step.kind),
            _formula(step.latex) if step.latex else _code(step.text) if step.text else "",
            _text("; ".join(filter(None, [step.why, f"by {', '.join(step.uses)}" if step.uses else ""]))),
        )
        for step in steps
    )


def _table(rows: Sequence[_Row]) -> str:
    cells = Markup().join(Markup('<div class="label">{}</div><div>{}</div>').format(*row) for row in rows)
    return str(
        _STYLE + Markup('<div class="regretcheck tex2jax_ignore mathjax_ignore">{}</div>').format(cells)
    )


def _formula(latex: str) -> Markup:
    return Markup('<span class="formula">{}</span>').format(typeset(latex))


def _text(text: str) -> Markup:
    """Notebooks typeset what stands between dollar signs, unless a tag cuts it."""
    return Markup(str(escape(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>"))


def _code(text: str) -> Markup:
    return Markup("<code>{}</code>").format(_text(text))
