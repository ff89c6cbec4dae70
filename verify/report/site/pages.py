"""The pages of the site, from the templates. All text is escaped; only typeset formulas are markup."""

import hashlib
import re
from collections import Counter
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from verify.audit.attacking import read_point
from verify.kernel import DEFINITIONS
from verify.report.data import Entry, Report
from verify.report.sampling import cell_table, describe, fit_table, introduce
from verify.report.site.excerpts import Sources
from verify.report.site.gauges import gauge
from verify.report.site.graphs import Dependencies
from verify.report.site.instances import worst_of
from verify.report.site.mathml import typeset
from verify.report.site.rates import rate_plots
from verify.report.terminal import counted, printable
from verify.report.verdicts import summary

__all__ = ["render", "slug"]

_ASSETS = ("site.css", "site.js")
_SYMBOLS = {"proved": "✓", "tested": "?", "refuted": "✗", "error": "!"}


def slug(name: str) -> str:
    """Safe as a file name on any system and as an anchor, and different for different names."""
    words = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
    return f"{words or 'claim'}-{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:10]}"


def render(report: Report) -> dict[str, str]:
    """The text of each file, by its path. The index comes last, after all that it links to."""
    graph, sources = Dependencies(report), Sources()
    environment = _environment(report, graph)

    def page(template: str, root: str = "", **content: Any) -> str:
        return environment.get_template(template).render(root=root, page=template, **content)

    site = {name: (files(__package__) / "assets" / name).read_text(encoding="utf-8") for name in _ASSETS}
    for id, entry in graph.entries.items():
        site[f"claims/{slug(id)}.html"] = page(
            "claim.html",
            "../",
            entry=entry,
            **_instance(report, entry),
            drawing=graph.around(id),
            uses=graph.uses[id],
            users=graph.users[id],
            excerpts=sources.of(report.claims[id]),
        )
    site |= {name: page(name) for name in _menu(report) if name != "index.html"}
    drawing, apart = graph.overview()
    site["index.html"] = page("index.html", drawing=drawing, apart=apart)
    return site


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
    """The counterexample; otherwise the worst of the search's point and the witnesses of the constants."""
    id, search = entry.claim.id, entry.result.search
    found = search.counterexample.point if search.counterexample else search.worst or search.example
    if found is None:
        return {"point": None}
    audits = [] if search.counterexample else [audit for audit in report.constants if audit.claim == id]
    points = [(found, ""), *((audit.witness.point, audit.id) for audit in audits if audit.witness)]
    statement = report.claims[id].statement()
    k, instance = worst_of(statement, [read_point(point.data, statement, id) for point, _ in points])
    return {"point": points[k][0], "witness_of": points[k][1], "instance": instance}


def _visible(value: object) -> object:
    """Control characters are spelt out, so that none can hide or reorder text."""
    return printable(re.sub(r"[^\S\n]", " ", value)) if type(value) is str else value


def _environment(report: Report, graph: Dependencies) -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_visible,
    )
    filters = (cell_table, counted, describe, fit_table, gauge, introduce, rate_plots, slug, summary, typeset)
    environment.filters.update({function.__name__: function for function in filters})
    addresses = {id: f"trust.html#{slug(id)}" for id in [*(a.claim.id for a in report.axioms), *DEFINITIONS]}
    addresses |= {lemma.id: f"library.html#{slug(lemma.id)}" for lemma in report.lemmas}
    addresses |= {id: f"claims/{slug(id)}.html" for id in graph.entries}
    totals = Counter(result.verdict for result in report.results)
    environment.globals.update(
        report=report,
        entries=graph.entries,
        addresses=addresses,
        symbols=_SYMBOLS,
        totals=totals,
        verdicts=["proved", "tested", "refuted", *["error"] * bool(totals["error"])],
        menu=_menu(report),
    )
    return environment
