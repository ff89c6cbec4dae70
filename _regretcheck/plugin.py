"""The pytest plugin. Every run of every project loads it, so it imports `verify` only for a claim file."""

from __future__ import annotations

import re
from pathlib import Path

import pytest

from _regretcheck.clashes import clash

_FAILED_IMPORT = re.compile(r"cannot import name '(Claim|Model|Constant|claim_tests)' from 'verify'")


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("regretcheck")
    group.addoption("--claim-effort", choices=("quick", "normal", "deep"), help="how hard to try each claim")
    group.addoption("--claim-seed", type=int, default=0, help="seed of the search for counterexamples")


def pytest_collectreport(report: pytest.CollectReport) -> None:
    if report.failed and _FAILED_IMPORT.search(report.longreprtext) and (message := clash()):
        report.sections.append(("regretcheck", message))


# Before version 7, pytest refuses a plugin whose hook has this signature.
if hasattr(pytest, "version_tuple"):

    def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
        if not file_path.name.lower().endswith(".claims.toml"):
            return None
        if clash():
            return _UnreadableClaimFile.from_parent(parent, path=file_path)
        from verify.pytest_plugin import ClaimFile

        return ClaimFile.from_parent(parent, path=file_path)


class _UnreadableClaimFile(pytest.File):
    def collect(self) -> list[pytest.Item]:
        raise self.CollectError(clash())
