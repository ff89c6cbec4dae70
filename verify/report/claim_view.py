"""The terminal view of `show`: one claim in full."""

from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from verify.audit.results import Proof, ProofStep, Result
from verify.kernel import AXIOMS
from verify.language.reading.claims import Claim, Settings
from verify.language.writing.layout import lay_out
from verify.language.writing.printing import to_text
from verify.loading.lemmas import Lemma, lemmas
from verify.report.notes import paragraphs
from verify.report.outline import families, standing
from verify.report.sampling import print_trials
from verify.report.terminal import Page, counted, printable, where
from verify.report.verdicts import STYLES, print_evidence, ratio, summary

__all__ = ["print_citation", "print_claim", "print_statement"]


def print_claim(
    claim: Claim, result: Result, settings: Settings, catalogue: Sequence[Claim], console: Console
) -> None:
    page = Page(console)
    page.line(". ".join(filter(None, [claim.number, claim.title])) or claim.id, "bold")
    page.line(f"{claim.id}  {where(claim.place)}", "dim", wrap=False)
    for paragraph in paragraphs(claim.note):
        page.line(paragraph)
    page.heading("Statement")
    print_statement(claim, settings, page)
    for lemma in lemmas():
        if lemma.claim is claim:
            print_citation(lemma, page)
    page.line()
    style = f"bold {STYLES[result.verdict]}" if result.ok else "bold red"
    page.line(summary(result), lead=Text(f"{result.verdict}  ", style))
    if checkers := standing(result).checkers:
        page.field("checked by", ", ".join(checkers) + "; it is an identity" * result.identity)
    print_evidence(result, page)
    if result.proof and result.proof.steps:
        page.heading("Proof" if result.proof.certified else "Proof, as far as it went")
        _print_steps(result.proof.steps, page)
    if result.proof and (argument := result.proof.argument) and argument.steps:
        page.heading(f"Proof of {argument.id}")
        _print_steps(argument.steps, page)
    if result.proof and result.verdict == "proved":
        page.heading("Rests on")
        _print_grounds(result.proof, page)
    _print_instance(result, page)
    print_trials(result.trials, page)
    _print_relatives(claim, catalogue, page)


def _print_relatives(claim: Claim, catalogue: Sequence[Claim], page: Page) -> None:
    for head, parts, steps in families(catalogue):
        if claim in steps:
            page.heading(f"A step or an aside of {head.number or head.id}, and no part of its statement")
        elif parts and claim in (head, *parts):
            page.heading("Other parts of the statement, which the verdict above leaves out")
            for other in (other for other in (head, *parts) if other is not claim):
                page.line(other.title, lead=Text(f"  {printable(other.id)}  "))
        if steps and claim is head:
            page.heading("Steps of the proof, and asides")
            page.line(", ".join(step.id for step in steps), lead="  ")


def print_citation(lemma: Lemma, page: Page) -> None:
    page.field("import", lemma.import_line, "cyan", wrap=False)
    page.field("cite as", lemma.call, "cyan", wrap=False)


def print_statement(claim: Claim, settings: Settings, page: Page) -> None:
    statement = claim.statement(settings)
    layout = lay_out(statement, "text")
    constants = [
        f"{constant.id} = {to_text(settings[constant.id]) if constant.id in settings else constant.default}"
        for constant in claim.named_constants.values()
    ]
    sections = {
        "for all": layout.variables,
        "writing": layout.notation,
        "define": layout.definitions,
        "if": layout.hypotheses,
    }
    for name, lines in sections.items():
        page.fields(name, lines)
    page.field("then", layout.conclusion, "bold")
    page.fields("constants", constants)
    page.fields("note", statement.notes)


def _print_steps(steps: Sequence[ProofStep], page: Page) -> None:
    for step in steps:
        indent = "  " * (step.depth + 1)
        reason = "; ".join(filter(None, [step.why, f"by {', '.join(step.uses)}" if step.uses else ""]))
        lead = f"{indent}{step.kind} "
        page.line(step.text or reason, "" if step.text else "dim", lead=Text(lead, "cyan"))
        if step.text and reason:
            page.line(reason, "dim", lead=f"{' ' * len(lead)}# ")


def _print_grounds(proof: Proof, page: Page) -> None:
    if proof.uses:
        page.field("lemmas", ", ".join(proof.uses))
    titled = [
        f"{id} ({AXIOMS[id].title})" if id in AXIOMS and AXIOMS[id].title else id for id in proof.axioms
    ]
    page.fields("axioms", titled or ["none"])


def _print_instance(result: Result, page: Page) -> None:
    search = result.search
    point = search.worst or search.example
    if point and point.text and result.verdict in ("proved", "trusted", "tested"):
        page.heading("Worst instance" if search.worst else "An instance")
        page.line(point.text, lead="  ")
        reach = "" if search.worst_ratio is None else f"reaches {search.worst_ratio:.6g} of the bound; "
        page.line(f"{reach}{counted(search.tried, 'point')} tried", "dim", lead="  ")
        if search.branches:
            page.heading("Worst ratio for each branch of the minimum")
        for branch in search.branches:
            page.field(ratio(branch.worst_ratio), branch.text)
