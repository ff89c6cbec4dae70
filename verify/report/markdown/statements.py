"""The sections of the index that set out each statement, its parts, its steps and the shared models."""

from collections.abc import Iterable, Iterator

from verify.report.data import Entry, Report
from verify.report.markdown.paging import Section
from verify.report.markdown.syntax import anchor, bullets, code, link, math, prose, source, text
from verify.report.notes import paragraphs
from verify.report.outline import Outline, Standing, standing
from verify.report.shared_models import Premises

__all__ = ["ROLES", "checked_by", "links", "models", "statements", "verdict"]

ROLES = {"variable": "For all", "notation": "Writing", "definition": "Define", "hypothesis": "Assume"}
_ERRORS = {
    "input": "the claim is malformed, or its hypotheses are contradictory",
    "unmet": "no instance was found that meets the hypotheses",
    "departure": "the code departs from its model",
    "simulation": "its simulation fails",
    "internal": "an internal error",
}


def statements(report: Report) -> Iterator[Section]:
    """One for each numbered statement, and one for all the others."""
    unnumbered: list[str] = []
    title = ["## Statements"]
    for outline in report.outlines:
        blocks = list(_statement(report, outline))
        if number := report.by_id[outline.head.id].claim.number:
            yield Section(number, [*title, *blocks])
            title = []
        else:
            unnumbered += blocks
    if unnumbered:
        yield Section("claims", [*title, *unnumbered])


def models(report: Report) -> Iterator[Section]:
    blocks = [
        f"### {anchor(f'model {name}')}{text(name)}\n\n{_premises(premises)}"
        for name, premises in report.models.items()
    ]
    if blocks:
        yield Section(
            "models", ["## Models", "A statement that names a model includes all its lines.", *blocks]
        )


def links(report: Report, ids: Iterable[str]) -> str:
    return ", ".join(link(code(id), id) if id in report.by_id else code(id) for id in ids)


def verdict(shown: Standing) -> str:
    return "**refuted**, as expected" if shown.rejected else f"**{shown.words}**"


def checked_by(shown: Standing) -> str:
    return ", ".join(shown.checkers) or ("the search only" if shown.verdict == "tested" else "")


def _statement(report: Report, outline: Outline) -> Iterator[str]:
    head = report.by_id[outline.head.id]
    opening = [f"### {anchor(head.claim.id)}{text(head.claim.heading)}"]
    if outline.parts:
        others = links(report, (part.id for part in outline.parts))
        opening.append(f"The statement is this claim with {others}. As a whole: {verdict(outline.standing)}.")
    yield "\n\n".join([*opening, *_claim(report, head)])
    kinds = {"Other parts of the statement": outline.parts, "Steps of the proof, and asides": outline.steps}
    for kind, results in kinds.items():
        for entry in (report.by_id[result.id] for result in results):
            title = [f"#### {kind}"] * (entry.result is results[0])
            title.append(f"##### {anchor(entry.claim.id)}{text(entry.claim.heading)}")
            yield "\n\n".join([*title, *_claim(report, entry)])


def _claim(report: Report, entry: Entry) -> Iterator[str]:
    claim, result, proof = entry.claim, entry.result, entry.result.proof
    unexpected = not result.ok and result.verdict != "error" and result.expected != "tested"
    facts = [
        code(claim.id),
        verdict(standing(result)) + f", but expected {result.expected}" * unexpected,
        *["an identity"] * result.identity,
        _method(entry),
        source(claim.source),
    ]
    yield " · ".join(facts)
    yield from (prose(paragraph, report.by_id) for paragraph in paragraphs(claim.note))
    if premises := _premises(claim.premises):
        yield premises
    yield math(claim.conclusion, "display")
    grounds = []
    if proof and result.verdict == "proved":
        # Which library lemmas a proof draws on is partly the solver's choice, so `show` lists those.
        uses = [id for id in report.by_id if id in proof.uses]
        grounds += [f"Uses {links(report, uses)}."] * bool(uses)
        grounds += [f"Axioms: {', '.join(link(code(id), id) for id in proof.axioms) or 'none'}."]
    if entry.counterexample and entry.counterexample.text:
        grounds.append(f"Fails at {code(entry.counterexample.text)}.")
    if grounds:
        yield " ".join(grounds)


def _method(entry: Entry) -> str:
    result, checkers = entry.result, checked_by(standing(entry.result))
    if result.problems:
        return "; ".join(dict.fromkeys(_ERRORS[problem.kind] for problem in result.problems))
    if result.verdict == "proved" and result.proof:
        return f"{'automatic' if result.proof.automatic else 'written'} proof, checked by {checkers}"
    return f"counterexample confirmed by {checkers}" if result.verdict == "refuted" else "search only"


def _premises(premises: Premises) -> str:
    named = ", ".join(link(text(name), f"model {name}") for name in premises.models)
    items = [f"With {named}"] * bool(named)
    for role, words in ROLES.items():
        if formulas := premises.of(role):
            joint = "\n  - " if role == "definition" and len(formulas) > 1 else "; "
            items.append(words + (" " if joint == "; " else joint) + joint.join(map(math, formulas)))
    return bullets(items)
