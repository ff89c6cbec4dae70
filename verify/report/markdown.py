"""The index as GitHub Markdown. It holds no figure from a live search, so it is the same on every machine."""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

from verify.audit.constants import ConstantAudit
from verify.audit.values import Number
from verify.report.data import Axiom, Entry, Link, Report, Stated
from verify.report.index_file import header
from verify.report.sampling import cell_table, fit_table, introduce
from verify.report.shared_models import Formula, Premises
from verify.report.terminal import counted, printable

__all__ = ["to_markdown"]

_MEANINGS = (
    "**proved**: the kernel derived this very statement, for all values of its variables, from what is "
    "[trusted](#what-is-trusted).",
    "**refuted**: a counterexample was confirmed in rigorous arithmetic.",
    "**tested**: neither. The search found no counterexample, which is evidence and not proof.",
)
_ERRORS = {
    "input": "the claim is malformed, or its hypotheses are contradictory",
    "unmet": "no instance was found that meets the hypotheses",
    "departure": "the code departs from its model",
    "simulation": "its simulation fails",
    "internal": "an internal error",
}
_ROLES = {"variable": "For all", "notation": "Writing", "definition": "Define", "hypothesis": "Assume"}


def to_markdown(report: Report) -> str:
    return "\n\n".join(_Index(report).blocks()) + "\n"


class _Index:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.entries = {entry.claim.id: entry for entry in report.entries}

    def blocks(self) -> Iterator[str]:
        yield header(built_in=not self.report.files)
        yield "# Index of proofs"
        overview = (self.summary, self.findings, self.trust, self.constants, self.rates)
        for section in (*overview, self.statements, self.prose):
            yield from section()
        if self.report.models:
            yield "## Models"
            yield "A statement that names a model includes all of its lines."
        for name, premises in self.report.models.items():
            yield f"### {_anchor(f'model {name}')}{_text(name)}"
            yield _premises(premises)

    def summary(self) -> Iterator[str]:
        report = self.report
        if report.files:
            yield f"The claims of {', '.join(map(_code, report.files))}."
        failed = [result.id for result in report.results if not result.ok]
        verdicts = ["proved", "tested", "refuted"] + ["error"] * any(
            c["error"] for c in report.counts.values()
        )
        yield _table(
            ["", "All", *(verdict.capitalize() for verdict in verdicts)],
            [
                [kind, str(n.total()), *(str(n[each]) for each in verdicts)]
                for kind, n in report.counts.items()
            ],
        )
        if failed:
            yield f"**Not as expected:** {self.links(failed)}."
        else:
            refuted = any(result.verdict == "refuted" for result in report.results)
            yield "Every claim meets its expectation." + " The refuted ones are marked as false." * refuted
        yield _bullets(_MEANINGS)

    def findings(self) -> Iterator[str]:
        if self.report.findings:
            yield "## Findings"
        for number, finding in enumerate(self.report.findings, 1):
            yield f"### {number}. {_text(finding.title)}"
            yield _text(finding.text)
            backing = [f"{self.links([id])}{self.verdict_of(id)}" for id in finding.claims]
            yield _bullets(
                [
                    f"**Effect:** {_text(finding.effect)}",
                    *[f"**Backed by:** {', '.join(backing)}"] * bool(backing),
                ]
            )

    def trust(self) -> Iterator[str]:
        report = self.report
        axioms = counted(len(report.axioms), "axiom") if report.axioms else "no axiom"
        yield "## What is trusted"
        yield (
            f"The parser, the rules of the kernel, {axioms} and "
            f"{counted(len(report.definitions), 'defining fact')}; and that each claim says what its source "
            "says. `regretcheck check axioms` attacks the axioms and the defining facts like any claim."
        )
        if report.axioms:
            yield "### Axioms"
            yield _table(
                ["Axiom", "Statement", "Used by"], [[*_fact(a.claim), _users(a)] for a in report.axioms]
            )
        yield "### Defining facts"
        yield "<details><summary>What the symbols mean. Any proof may use these.</summary>"
        yield _table(["Fact", "Statement"], map(_fact, report.definitions))
        yield "</details>"

    def constants(self) -> Iterator[str]:
        if not self.report.constants:
            return
        yield "## Constants"
        yield (
            "*Proved* is the best value with which the kernel proves the same claim. Beyond the *witnessed* "
            "value, a stored instance breaks it. Decimals are rounded to the safe side. ↓ marks a constant "
            "that is better when smaller, and ↑ one that is better when larger."
        )
        yield _table(
            ["Constant", "Claim", "Stated", "Proved", "Witnessed", "Gap"],
            map(self.constant, self.report.constants),
        )

    def constant(self, audit: ConstantAudit) -> list[str]:
        return [
            f"{_code(audit.id)} {'↓' if audit.improves == 'down' else '↑'}",
            self.links([audit.claim]),
            _number(audit.stated),
            _number(audit.proved),
            audit.witnessed.decimal if audit.witnessed else "none",
            _text(audit.gap_in_words),
        ]

    def rates(self) -> Iterator[str]:
        if self.report.rates:
            yield "## Rates"
        for rates in self.report.rates:
            yield f"### {_text(rates.title)}"
            yield f"The bounds are {self.links([rates.lower])} and {self.links([rates.upper])}."
            yield _text(introduce(rates))
            yield _table(*fit_table(rates))
            yield "<details><summary>The regret in each setting</summary>"
            yield _table(*cell_table(rates))
            yield "</details>"

    def statements(self) -> Iterator[str]:
        yield "## Statements"
        yield _table(
            ["Statement", "Id", "Verdict"],
            [
                [_text(_heading(entry.claim)), self.links([entry.claim.id]), _verdict(entry)]
                for entry in self.report.entries
                if not entry.parent
            ],
        )
        for entry in self.report.entries:
            yield from self.statement(entry)

    def statement(self, entry: Entry) -> Iterator[str]:
        claim, proof = entry.claim, entry.result.proof
        yield f"{'####' if entry.parent else '###'} {_anchor(claim.id)}{_text(_heading(claim))}"
        yield f"{_code(claim.id)} · {_verdict(entry)} · {_method(entry)} · {_source(claim.source)}"
        if claim.note:
            yield _text(claim.note)
        if premises := _premises(claim.premises):
            yield premises
        yield f"```math\n{claim.conclusion.latex}\n```"
        grounds = []
        if proof and entry.result.verdict == "proved":
            # Which library lemmas a proof draws on is partly the solver's choice, so `show` lists those.
            uses = [id for id in self.entries if id in proof.uses]
            grounds += [f"Uses {self.links(uses)}."] * bool(uses)
            grounds += [f"Axioms: {', '.join(map(_code, proof.axioms)) or 'none'}."]
        if entry.counterexample and entry.counterexample.text:
            grounds.append(f"Fails at {_code(entry.counterexample.text)}.")
        if grounds:
            yield " ".join(grounds)

    def prose(self) -> Iterator[str]:
        if self.report.prose:
            yield "## Prose"
            yield "These statements assert nothing that can be checked."
            rows = [
                [_text(p.number), _code(p.label), _text(p.note), _source(p.source)] for p in self.report.prose
            ]
            yield _table(["Statement", "Label", "Note", "Source"], rows)

    def links(self, ids: Iterable[str]) -> str:
        return ", ".join(f"[{_code(id)}](#{_slug(id)})" if id in self.entries else _code(id) for id in ids)

    def verdict_of(self, id: str) -> str:
        return f" ({self.entries[id].result.verdict})" if id in self.entries else " (not checked here)"


def _heading(claim: Stated) -> str:
    return ". ".join(filter(None, [claim.number, claim.title])) or claim.id


def _verdict(entry: Entry) -> str:
    result = entry.result
    if result.verdict == "refuted" and result.ok:
        return "**refuted**, as expected"
    unexpected = not result.ok and result.verdict != "error" and result.expected != "tested"
    return f"**{result.verdict}**" + f", but expected {result.expected}" * unexpected


def _method(entry: Entry) -> str:
    result = entry.result
    if result.problems:
        return "; ".join(dict.fromkeys(_ERRORS[problem.kind] for problem in result.problems))
    if result.verdict == "proved" and result.proof:
        return f"{'automatic' if result.proof.automatic else 'written'} proof, checked by the kernel"
    return "confirmed counterexample" if result.verdict == "refuted" else "search only"


def _premises(premises: Premises) -> str:
    models = ", ".join(f"[{_text(name)}](#{_slug(f'model {name}')})" for name in premises.models)
    items = [f"With {models}"] * bool(models)
    for role, words in _ROLES.items():
        if formulas := premises.of(role):
            joint = "\n  - " if role == "definition" and len(formulas) > 1 else "; "
            items.append(words + (" " if joint == "; " else joint) + joint.join(map(_math, formulas)))
    return _bullets(items)


def _fact(claim: Stated) -> list[str]:
    clauses = [
        f"{words.lower()} {', '.join(map(_math, formulas))}"
        for role, words in (_ROLES | {"definition": "where", "hypothesis": "if"}).items()
        if (formulas := claim.premises.of(role))
    ]
    return [f"{_text(claim.title)}<br>{_code(claim.id)}", "<br>".join([_math(claim.conclusion), *clauses])]


def _users(fact: Axiom) -> str:
    if not fact.used_by:
        return "none"
    listed = ", ".join(map(_code, fact.used_by))
    return f"<details><summary>{counted(len(fact.used_by), 'claim')}</summary>{listed}</details>"


def _number(number: Number | None) -> str:
    if number is None:
        return "none"
    if number.exact == number.decimal:
        return number.decimal
    return f"{_math(Formula(number.exact, number.latex))} ({number.decimal})"


def _source(link: Link) -> str:
    return f"[source]({quote(link.path)}#L{link.line})"


def _math(formula: Formula) -> str:
    return f"$`{formula.latex}`$"


def _text(text: str) -> str:
    """One line in which nothing is Markdown, HTML, mathematics or an emoji."""
    escaped = re.sub(r"[\\`*_\[\]<>&~#]", r"\\\g<0>", printable(" ".join(text.split())))
    escaped = re.sub(r"^(\d*)([-+=.)])(?!\d)", r"\1\\\2", escaped)
    return re.sub(r"\$|:(?=[\w+\\-]+:)", r"<span>\g<0></span>", escaped)


def _code(text: str) -> str:
    text = printable(" ".join(text.split()))
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{text}{fence}" if fence == "`" else f"{fence} {text} {fence}"


def _slug(name: str) -> str:
    """Different for different names, and never the anchor of one of our headings."""
    words = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")
    return f"{words}-{zlib.crc32(name.encode()) % 16**4:04x}"


def _anchor(name: str) -> str:
    return f'<a name="{_slug(name)}"></a>'


def _bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(cells: Sequence[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([row(headings), "|" + "---|" * len(headings), *map(row, rows)])
