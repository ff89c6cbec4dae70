"""Everything that a report shows, gathered once. The Markdown index and the HTML site are built from it."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import verify
from verify.audit.attacking import is_built_in, stored_counterexample
from verify.audit.constants import ConstantAudit, start_audits
from verify.audit.coq_record import with_coq_on_record
from verify.audit.options import Options
from verify.audit.results import Result, ShownPoint, exit_status
from verify.audit.running import start_checks, workers_for
from verify.audit.workers import Progress
from verify.kernel import AXIOMS, DEFINITIONS
from verify.language.reading.claims import Claim, Place
from verify.loading.selection import LIBRARY, Selection
from verify.report.outline import ROLES, Outline, by_kind, outline, standing
from verify.report.shared_models import Formula, Premises, conclusion_of, share_models
from verify.search.simulation.rates import EXPERIMENTS, Rates

__all__ = ["Axiom", "Entry", "FindingEntry", "Link", "ProseEntry", "Report", "Stated", "gather"]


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

    @property
    def heading(self) -> str:
        return ". ".join(filter(None, [self.number, self.title])) or self.id


@dataclass(frozen=True)
class Entry:
    claim: Stated
    result: Result  # its search is live: figures from it differ between seeds and machines
    parent: str | None  # the id of the statement that this is a part or a step of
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
    entries: tuple[Entry, ...]  # in source order, but each statement is followed by its parts and steps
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
    trusted: tuple[str, ...] = ()  # what else the paper's claims take on trust

    @property
    def results(self) -> list[Result]:
        return [entry.result for entry in self.entries]

    @property
    def status(self) -> int:
        return max([exit_status(self.results), *(constant.status for constant in self.constants)])

    @cached_property
    def by_id(self) -> dict[str, Entry]:
        return {entry.claim.id: entry for entry in self.entries}

    @cached_property
    def outlines(self) -> list[Outline]:
        return outline([self.claims[id] for id in self.by_id], self.results)

    @property
    def statements(self) -> dict[str, list[Outline]]:
        return by_kind(self.outlines)

    @property
    def counts(self) -> dict[str, Counter[str]]:
        """Verdicts by kind. That of a statement is for all its parts together."""
        counts: dict[str, Counter[str]] = {
            kind: Counter(each.standing.verdict for each in outlines)
            for kind, outlines in self.statements.items()
        }
        counts["Parts of statements"] = Counter(r.verdict for each in self.outlines for r in each.parts)
        counts["Proof steps and asides"] = Counter(r.verdict for each in self.outlines for r in each.steps)
        return {kind: count for kind, count in counts.items() if count}

    @property
    def checkers(self) -> dict[str, str]:
        """What each program did that is named beside some verdict, the kernel aside."""
        named = {name for result in self.results for name in standing(result).checkers}
        return {name: role for name, role in ROLES.items() if name in named}


def gather(
    selection: Selection, options: Options, jobs: int | None, progress: Progress, folder: Path
) -> Report:
    """Check the claims and audit their constants. `folder` is where the index goes."""
    catalogue, claims = selection.catalogue, selection.claims
    with workers_for(selection, options, jobs) as workers:
        # The witnesses go first: some take long, and would leave the other processes idle at the end.
        audited = start_audits(workers, selection, options, search=False)
        checked = start_checks(workers, selection, options, progress)
        models, premises = share_models(claims)
        stated = {claim.id: _stated(claim, premises[claim], folder) for claim in claims}
        constants = audited(progress)
        results = with_coq_on_record(selection, checked().results)
    files = sorted(
        _link(Place(source.name, 0), folder).path for source in selection.catalogues if source.kind == "file"
    )
    by_id = {claim.id: claim for claim in claims}
    entries = [
        Entry(
            stated[result.id],
            result,
            None if result is each.head else each.head.id,
            _stored(by_id[result.id], result),
        )
        for each in outline(claims, results)
        for result in each.results
    ]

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
        claims=by_id,
        rates=tuple(EXPERIMENTS[claim].rates() for claim in claims if claim in EXPERIMENTS),
        lemmas=tuple(fact(lemma) for lemma in LIBRARY.load().claims if lemma.id in cited),
        title=next((source.title for source in selection.catalogues if source.title), ""),
        trusted=tuple(each for source in selection.catalogues for each in source.trusted),
    )


def _stored(claim: Claim, result: Result) -> ShownPoint | None:
    found = result.search.counterexample
    return stored_counterexample(claim, found.point) if found and result.verdict == "refuted" else None


def _stated(claim: Claim, premises: Premises, folder: Path) -> Stated:
    return Stated(
        claim.id,
        claim.number,
        claim.title,
        claim.note,
        _link(claim.place, folder),
        premises,
        conclusion_of(claim),
    )


def _link(place: Place, folder: Path) -> Link:
    base = Path(verify.__file__).resolve().parents[1] if is_built_in(place) else folder.resolve()
    return Link(Path(os.path.relpath(Path(place.file).resolve(), base)).as_posix(), place.line)
