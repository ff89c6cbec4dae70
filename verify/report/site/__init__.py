"""The report as a static site, which needs no server and no network."""

from pathlib import Path

from verify.folders import replace_files
from verify.latex import Document
from verify.report.data import Report
from verify.report.site.pages import render

__all__ = ["write_site"]


def write_site(report: Report, directory: Path, source: Document | None = None, jobs: int | None = 1) -> None:
    """With `source`, its statements are quoted beside the claims."""
    replace_files(directory, render(report, source, jobs))
