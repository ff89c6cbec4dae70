"""The pages of the site, from the templates. All text is escaped; only typeset formulas are markup."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from verify.audit.attacking import read_point
from verify.audit.branches import branches
from verify.audit.forks import in_forks
from verify.audit.results import Result
from verify.kernel import DEFINITIONS
from verify.latex import Document
from verify.report.data import Entry, Report
from verify.report.notes import paragraphs, pieces
from verify.report.outline import Outline, standing
from verify.report.sampling import cell_table, describe, fit_table, introduce
from verify.report.shared_models import Line, Premises, fold_models
from verify.report.site.excerpts import Sources
from verify.report.site.gauges import gauge
from verify.report.site.graphs import Dependencies
from verify.report.site.instances import examine, worst_of
from verify.report.site.mathml import typeset
from verify.report.site.quotations import Quotations
from verify.report.site.rates import rate_plots
from verify.report.terminal import counted, printable
from verify.report.verdicts import ratio, summary

__all__ = ["render", "slug"]

_ASSETS = ("site.css", "site.js")
_SYMBOLS = {"proved": "✓", "tested": "?", "refuted": "✗", "error": "!"}


def slug(name: str) -> str:
    """Safe as a file name on any system and as an anchor, and different for different names."""
    words = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
    return f"{words or 'claim'}-{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:10]}"


def render(report: Report, document: Document | None = None, jobs: int | None = 1) -> dict[str, str]:
    """The text of each file, by its path. The index comes last, after all that it links to."""
    graph, sources = Dependencies(report), Sources()
    environment = _environment(report)
    quotations = Quotations(document) if document else None

    def page(template: str, root: str = "", **content: Any) -> str:
        return environment.get_template(template).render(root=root, page=template, **content)

    site = {name: (files(__package__) / "assets" / name).read_text(encoding="utf-8") for name in _ASSETS}

    def claim_page(of: tuple[Outline, Result]) -> tuple[str, str]:
        outline, result = of
        entry, claim = report.by_id[result.id], report.claims[result.id]
        return f"claims/{slug(claim.id)}.html", page(
            "claim.html",
            "../",
            entry=entry,
            outline=outline,
            sentences=_sentences(report, (result, *(outline.parts if result is outline.head else ()))),
            quoted=quotations and quotations.of(claim, is_step=result in outline.steps),
            **_instance(report, entry),
            drawing=graph.around(claim.id),
            uses=graph.uses[claim.id],
            users=graph.users[claim.id],
            excerpts=sources.of(claim),
        )

    site |= in_forks(
        claim_page, [(each, result) for each in report.outlines for result in each.results], jobs
    )
    site |= {name: page(name) for name in _menu(report) if name != "index.html"}
    drawing, apart = graph.overview()
    site["index.html"] = page("index.html", drawing=drawing, apart=apart)
    return site


def _sentences(report: Report, results: Sequence[Result]) -> list[dict[str, Any]]:
    """A later claim leaves out the notation of the first, and its other premises too if it has them all."""
    sentences: list[dict[str, Any]] = []
    first: set[Line] = set()
    for result in results:
        shown, folds = fold_models(report.claims[result.id])
        lines = [*shown.lines, *(line for f in folds for group in f.groups.values() for line in group.lines)]
        notation = {line for line in first if line.role == "notation"}
        as_above = ""
        if first - notation and first - notation <= set(lines):
            own, folds, as_above = [line for line in lines if line not in first], (), "all the premises"
        else:
            own = [line for line in shown.lines if line not in notation]
            as_above = "the notation" * (len(own) < len(shown.lines))
        first = first if sentences else set(lines)
        entry, shown = report.by_id[result.id], Premises((), tuple(own))
        sentences.append({"entry": entry, "shown": shown, "folds": folds, "as_above": as_above})
    return sentences


def _menu(report: Report) -> dict[str, str]:
    pages = {
        "index.html": ("Overview", True),
        "claims.html": ("Claims", True),
        "constants.html": ("Constants", report.constants),
        "rates.html": ("Rates", report.rates),
        "models.html": ("Models", report.models),
        "library.html": ("Library", report.lemmas),
        "trust.html": ("Trust", True),
    }
    return {name: label for name, (label, content) in pages.items() if content}


def _instance(report: Report, entry: Entry) -> dict[str, Any]:
    """The counterexample; otherwise the worst of the search's point and the witnesses of the constants.

    Against a minimum, it is the worst for the branch where the run is longest: a cap is met at once.
    """
    id, search = entry.claim.id, entry.result.search
    found = search.counterexample.point if search.counterexample else search.worst or search.example
    if found is None:
        return {"point": None}
    statement = report.claims[id].statement()
    pairs = zip(search.branches, branches(statement), strict=False)
    if reached := [(branch.worst, branch, alone) for branch, (_, alone) in pairs if branch.worst]:
        point, branch, alone = max(reached, key=lambda each: len(str(each[0].data)))
        instance = examine(alone, read_point(point.data, statement, id))
        return {"point": point, "branch": branch, "witness_of": "", "instance": instance}
    audits = [] if search.counterexample else [audit for audit in report.constants if audit.claim == id]
    witnesses = [(audit.witness, audit.id) for audit in audits if audit.witness and not audit.witness.slow]
    points = [(found, ""), *((each.point, id) for each, id in witnesses if each.point.data != found.data)]
    k, instance = worst_of(statement, [read_point(point.data, statement, id) for point, _ in points])
    return {"point": points[k][0], "branch": None, "witness_of": points[k][1], "instance": instance}


def _visible(value: object) -> object:
    """Control characters are spelt out, so that none can hide or reorder text."""
    return printable(re.sub(r"[^\S\n]", " ", value)) if type(value) is str else value


def _environment(report: Report) -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_visible,
    )
    filters = (
        *(cell_table, counted, describe, fit_table, gauge, introduce, paragraphs, pieces, rate_plots),
        *(ratio, slug, standing, summary, typeset),
    )
    environment.filters.update({function.__name__: function for function in filters})
    addresses = {id: f"trust.html#{slug(id)}" for id in [*(a.claim.id for a in report.axioms), *DEFINITIONS]}
    addresses |= {lemma.id: f"library.html#{slug(lemma.id)}" for lemma in report.lemmas}
    addresses |= {id: f"claims/{slug(id)}.html" for id in report.by_id}
    totals = Counter(result.verdict for result in report.results)
    environment.globals.update(
        report=report,
        entries=report.by_id,
        standings={result.id: standing(result) for result in report.results}
        | {outline.head.id: outline.standing for outline in report.outlines},
        addresses=addresses,
        symbols=_SYMBOLS,
        totals=totals,
        verdicts=["proved", "tested", "refuted", *["error"] * bool(totals["error"])],
        menu=_menu(report),
    )
    return environment
