"""The first page of the index, and the list of what the kernel assumes."""

from collections.abc import Iterator, Sequence

from verify.audit.constants import ConstantAudit
from verify.audit.values import Number
from verify.report.data import Report, Stated
from verify.report.markdown.paging import Section
from verify.report.markdown.statements import ROLES, checked_by, links, verdict
from verify.report.markdown.syntax import anchor, bullets, code, link, math, prose, source, tables, text
from verify.report.outline import Outline, standing
from verify.report.sampling import cell_table, fit_table, introduce
from verify.report.shared_models import Formula
from verify.report.terminal import counted

__all__ = ["overview", "trusted_facts"]

_MEANINGS = (
    "**proved**: the kernel derived this very statement, for all values of its variables, from what is "
    f"{link('trusted', 'what is trusted')}. A statement in several parts is proved only if each part is.",
    "**refuted**: a counterexample was confirmed in rigorous arithmetic.",
    "**tested**: neither. The search found no counterexample, which is evidence and not proof.",
)


def overview(report: Report) -> Section:
    sections = (_summary, _findings, _trust, _constants, _rates, _prose)
    return Section("index", ["# Index of proofs", *(block for each in sections for block in each(report))])


def trusted_facts(report: Report) -> Section:
    def row(claim: Stated) -> list[str]:
        clauses = [
            f"{words.lower()} {', '.join(map(math, formulas))}"
            for role, words in (ROLES | {"definition": "where", "hypothesis": "if"}).items()
            if (formulas := claim.premises.of(role))
        ]
        name = f"{anchor(claim.id)}{text(claim.title)}<br>{code(claim.id)}"
        return [name, "<br>".join([*clauses, math(claim.conclusion)])]

    axioms = [[*row(axiom.claim), counted(len(axiom.used_by), "claim")] for axiom in report.axioms]
    blocks = [
        f"{anchor('trusted facts')}\n\n## Axioms and defining facts",
        "Each proved claim lists the axioms that it rests on. Any proof may use the defining facts.",
        *tables(["Axiom", "Statement", "Used by"], axioms),
        "<details><summary>The defining facts: what the symbols mean</summary>",
        *tables(["Fact", "Statement"], map(row, report.definitions)),
        "</details>",
    ]
    return Section("trust", ["\n\n".join(blocks)])


def _summary(report: Report) -> Iterator[str]:
    first, *others = report.statements.items() or [("Claims", [])]
    yield from _verdicts(report, first[1])
    if report.files:
        yield f"The claims of {', '.join(map(code, report.files))}."
    if failed := [result.id for result in report.results if not result.ok]:
        yield f"**Not as expected:** {links(report, failed)}."
    else:
        refuted = any(result.verdict == "refuted" for result in report.results)
        yield "Every claim meets its expectation." + " The refuted ones are marked as false." * refuted
    yield bullets([*_MEANINGS, *(f"**{name}** {role}" for name, role in report.checkers.items())])
    verdicts = ["proved", "tested", "refuted"] + ["error"] * any(c["error"] for c in report.counts.values())
    yield from tables(
        ["", "All", *(each.capitalize() for each in verdicts)],
        [[kind, str(n.total()), *(str(n[each]) for each in verdicts)] for kind, n in report.counts.items()],
    )
    if identities := [result.id for result in report.results if result.identity]:
        yield f"**Identities:** {links(report, identities)}."
    for kind, outlines in others:
        yield f"### {kind}"
        yield from _verdicts(report, outlines)


def _verdicts(report: Report, outlines: Sequence[Outline]) -> Iterator[str]:
    claims = [report.by_id[outline.head.id].claim for outline in outlines]
    first = 0 if any(claim.number for claim in claims) else 1
    rows = [
        [
            text(claim.number).replace(" ", "&nbsp;"),
            text(claim.title),
            verdict(outline.standing),
            checked_by(outline.standing),
            links(report, [claim.id]),
        ][first:]
        for claim, outline in zip(claims, outlines, strict=True)
    ]
    return tables(["Number", "Title", "Verdict", "Checked by", "Claim"][first:], rows)


def _findings(report: Report) -> Iterator[str]:
    def backing(id: str) -> str:
        words = standing(report.by_id[id].result).words if id in report.by_id else "not checked here"
        return f"{links(report, [id])} ({words})"

    if report.findings:
        yield "## Findings"
    for number, finding in enumerate(report.findings, 1):
        items = [f"**Effect:** {prose(finding.effect, report.by_id)}"]
        items += [f"**Backed by:** {', '.join(map(backing, finding.claims))}"] * bool(finding.claims)
        title = f"### {number}. {text(finding.title)}"
        yield "\n\n".join([title, prose(finding.text, report.by_id), bullets(items)])


def _trust(report: Report) -> Iterator[str]:
    axioms = counted(len(report.axioms), "axiom") if report.axioms else "no axiom"
    facts = link(f"{axioms} and {counted(len(report.definitions), 'defining fact')}", "trusted facts")
    yield f"{anchor('what is trusted')}\n\n## What is trusted"
    yield bullets(
        [
            f"The parser, the rules of the kernel, {facts}. `regretcheck check axioms` attacks these facts "
            "like any claim.",
            "That each claim says what its source says.",
            *(prose(each, report.by_id) for each in report.trusted),
        ]
    )


def _constants(report: Report) -> Iterator[str]:
    if not report.constants:
        return
    yield "## Constants"
    yield (
        "*Proved* is the best value with which the kernel proves the same claim. Beyond the *witnessed* "
        "value, a stored instance breaks it; † marks one that mpmath confirmed again. "
        "Decimals are rounded to the safe side. ↓ marks a constant that is better when smaller, "
        "and ↑ one that is better when larger."
    )
    rows = (
        [
            f"{code(audit.id)} {audit.arrow}".rstrip(),
            links(report, [audit.claim]),
            _number(audit.stated),
            _number(audit.proved),
            _witnessed(audit),
            text(audit.gap_in_words),
        ]
        for audit in report.constants
    )
    yield from tables(["Constant", "Claim", "Stated", "Proved", "Witnessed", "Gap"], rows)
    notes = [(audit.id, note) for audit in report.constants for note in (*audit.shortfalls, *audit.notes)]
    if notes:
        yield bullets(f"{code(id)}: {prose(note, report.by_id)}" for id, note in notes)


def _witnessed(audit: ConstantAudit) -> str:
    witness = audit.witness
    return witness.threshold.decimal + " †" * ("mpmath" in witness.rechecked_by) if witness else "none"


def _number(number: Number | None) -> str:
    if number is None:
        return "none"
    if number.exact == number.decimal:
        return number.decimal
    return f"{math(Formula(number.exact, number.latex))} ({number.decimal})"


def _rates(report: Report) -> Iterator[str]:
    if report.rates:
        yield "## Rates"
    for rates in report.rates:
        yield f"### {text(rates.title)}"
        yield f"The bounds are {links(report, [rates.lower])} and {links(report, [rates.upper])}."
        yield text(introduce(rates))
        yield from tables(*fit_table(rates))
        summary = "<details><summary>The regret in each setting</summary>"
        yield "\n\n".join([summary, *tables(*cell_table(rates)), "</details>"])


def _prose(report: Report) -> Iterator[str]:
    if report.prose:
        yield "## Prose"
        yield "These statements assert nothing that can be checked."
        rows = ([text(p.number), code(p.label), prose(p.note), source(p.source)] for p in report.prose)
        yield from tables(["Statement", "Label", "Note", "Source"], rows)
