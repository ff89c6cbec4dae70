"""The index as GitHub Markdown. It holds no figure from a live search, so it is the same on every machine."""

from pathlib import Path

from verify.report.data import Report
from verify.report.index_file import DEFAULT_PATH, folder_of, header
from verify.report.markdown.overview import overview, trusted_facts
from verify.report.markdown.paging import paginate
from verify.report.markdown.statements import models, statements

__all__ = ["to_markdown", "to_pages"]


def to_markdown(report: Report) -> str:
    """The first page."""
    return to_pages(report, DEFAULT_PATH)[DEFAULT_PATH.name]


def to_pages(report: Report, index: Path) -> dict[str, str]:
    """The text of each page, by its path from the folder that holds `index`. That one comes first."""
    sections = [overview(report), *statements(report), *models(report), trusted_facts(report)]
    return paginate(sections, header(built_in=not report.files), index.name, folder_of(index).name)
