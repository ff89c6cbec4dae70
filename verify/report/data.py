"""Everything that a report shows, gathered once. The Markdown index and the HTML site are built from it."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import verify
from verify.audit.attacking import is_built_in, stored_counterexample
from verify.audit.constants import ConstantAudit, audit_constants
from verify.audit.options import Options
from verify.audit.results import Result, ShownPoint, exit_status
from verify.audit.running import check_selection
from verify.audit.workers import Progress
from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.reading.claims import Claim, Place
from verify.language.writing.layout import lay_out
from verify.loading.selection import LIBRARY, Selection
from verify.report.shared_models import Formula, Premises, share_models
from verify.search.simulation.rates import EXPERIMENTS, Rates

__all__ = ["Axiom", "Entry", "FindingEntry", "Link", "ProseEntry", "Report", "Stated", "gather"]

_ASIDES = ("Remark", "Definition")


@dataclass(frozen=True)
class Link:
    """Our own files are given from the root of the repository, and a user's from the index's folder."""

    path: str
    line: int


@dataclass(frozen=True)
class Stated:
    id: str
    number: str
    title: str
    note: str
    source: Link
    premises: Premises
    conclusion: Formula


@dataclass(frozen=True)
class Entry:
    claim: Stated
    result: Result  # its search is live: figures from it differ between seeds and machines
    parent: str | None  # the id of the claim that this is a part of
    counterexample: ShownPoint | None  # a stored one, confirmed just now


@dataclass(frozen=True)
class Axiom:
    claim: Stated
    used_by: tuple[str, ...]


@dataclass(frozen=True)
class FindingEntry:
    title: str
    text: str
    effect: str
    claims: tuple[str, ...]
    source: Link


@dataclass(frozen=True)
class ProseEntry:
    label: str
    number: str
    note: str
    source: Link


@dataclass(frozen=True)
class Report:
    files: tuple[str, ...]  # empty for the built-in paper
    entries: tuple[Entry, ...]  # in source order, but each part follows its statement
    models: Mapping[str, Premises]  # by name
    findings: tuple[FindingEntry, ...]
    prose: tuple[ProseEntry, ...]
    axioms: tuple[Axiom, ...]  # for claim files, only those that are used
    definitions: tuple[Stated, ...]  # the defining facts, which any proof may use
    constants: tuple[ConstantAudit, ...]
    claims: Mapping[str, Claim]  # by id, for running a point to plot it
    rates: tuple[Rates, ...] = ()
    lemmas: tuple[Stated, ...] = ()  # those of the library that the proved claims cite
    title: str = ""  # of the paper

    @property
    def results(self) -> list[Result]:
        return [entry.result for entry in self.entries]

    @property
    def status(self) -> int:
        return max([exit_status(self.results), *(constant.status for constant in self.constants)])

    @property
    def counts(self) -> dict[str, Counter[str]]:
        """Verdicts by kind of claim, without the kinds that have none."""
        kinds = ("Results", "Remarks and definitions", "Parts of statements", "Other claims")
        counts: dict[str, Counter[str]] = {kind: Counter() for kind in kinds}
        for entry in self.entries:
            number = entry.claim.number
            kind = 2 if entry.parent else 3 if not number else int(number.startswith(_ASIDES))
            counts[kinds[kind]][entry.result.verdict] += 1
        present = {kind: count for kind, count in counts.items() if count}
        return {"Claims": counts[kinds[3]]} if list(present) == [kinds[3]] else present


def gather(
    selection: Selection, options: Options, jobs: int | None, progress: Progress, folder: Path
) -> Report:
    """Check the claims and audit their constants. `folder` is where the index goes."""
    results = check_selection(selection, options, jobs, progress).results
    constants = audit_constants(selection, options, jobs, progress, search=False)
    catalogue, claims = selection.catalogue, selection.claims
    files = sorted(
        _link(Place(source.name, 0), folder).path for source in selection.catalogues if source.kind == "file"
    )
    models, premises = share_models(claims)
    parents = _parents(claims)
    entries = [
        Entry(
            _stated(claim, premises[claim], folder),
            result,
            parents.get(claim.id),
            stored_counterexample(claim) if result.verdict == "refuted" else None,
        )
        for claim, result in zip(claims, results, strict=True)
    ]
    position = {claim.id: number for number, claim in enumerate(claims)}
    entries.sort(key=lambda entry: (position[entry.parent or entry.claim.id], entry.parent is not None))

    proofs = {each.id: each.proof for each in results if each.proof and each.verdict == "proved"}
    users = {id: tuple(user for user, proof in proofs.items() if id in proof.axioms) for id in AXIOMS}

    cited = {id for proof in proofs.values() for id in proof.uses}
    cited |= {id for proof in proofs.values() for step in proof.steps for id in step.uses}

    def fact(claim: Claim) -> Stated:
        return _stated(claim, share_models([claim])[1][claim], folder)

    return Report(
        files=tuple(files),
        entries=tuple(entries),
        models=models,
        findings=tuple(
            FindingEntry(f.title, f.text, f.effect, tuple(c.id for c in f.claims), _link(f.place, folder))
            for f in catalogue.findings
        ),
        prose=tuple(ProseEntry(p.label, p.number, p.note, _link(p.place, folder)) for p in catalogue.prose),
        axioms=tuple(Axiom(fact(AXIOMS[id]), users[id]) for id in AXIOMS if users[id] or not files),
        definitions=tuple(map(fact, DEFINITIONS.values())),
        constants=tuple(constants),
        claims={claim.id: claim for claim in claims},
        rates=tuple(EXPERIMENTS[claim].rates() for claim in claims if claim in EXPERIMENTS),
        lemmas=tuple(fact(lemma) for lemma in LIBRARY.load().claims if lemma.id in cited),
        title=next((source.title for source in selection.catalogues if source.title), ""),
    )


def _parents(claims: Sequence[Claim]) -> dict[str, str]:
    ids = {claim.id for claim in claims}
    return {id: head for id in ids if (head := id.partition("/")[0]) != id and head in ids}


def _stated(claim: Claim, premises: Premises, folder: Path) -> Stated:
    statement = claim.statement()
    conclusion = Formula(lay_out(statement, "text").conclusion, lay_out(statement, "latex").conclusion)
    return Stated(
        claim.id, claim.number, claim.title, claim.note, _link(claim.place, folder), premises, conclusion
    )


def _link(place: Place, folder: Path) -> Link:
    base = Path(verify.__file__).resolve().parents[1] if is_built_in(place) else folder.resolve()
    return Link(Path(os.path.relpath(Path(place.file).resolve(), base)).as_posix(), place.line)
