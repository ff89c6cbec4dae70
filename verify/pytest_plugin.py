"""One test for each claim: of a `*.claims.toml` file, which the plugin hands over, or by `claim_tests`."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pytest

from _regretcheck import plugin

if TYPE_CHECKING:
    from verify.audit.results import Effort
    from verify.language.reading.claims import Claim

__all__ = ["claim_tests"]


def pytest_addoption(pluginmanager: pytest.PytestPluginManager) -> None:
    """For `-p verify.pytest_plugin`, and editable installations that name this module as the plugin."""
    if not pluginmanager.is_registered(plugin):
        pluginmanager.register(plugin)


def claim_tests(
    *sources: Claim | Iterable[Claim] | ModuleType | str | os.PathLike[str], effort: Effort = "normal"
) -> Callable[..., None]:
    """A test function with one case for each claim, named by its id: `test_claims = claim_tests(lemmas)`.

    A source is a claim, several claims, a module, a module's name, or the path of a claim file.
    `--claim-effort` overrides `effort`.
    """
    from verify.files import InputError
    from verify.loading.claim_files import Catalogue

    try:
        claims = Catalogue(tuple(dict.fromkeys(c for source in sources for c in _claims_in(source)))).claims
        if not claims:
            raise InputError("claim_tests found no claims; call it after they are made")
    except InputError as error:
        raise pytest.Collector.CollectError(str(error)) from None

    @pytest.mark.parametrize("claim", claims, ids=[claim.id for claim in claims])
    def test(claim: Claim, pytestconfig: pytest.Config) -> None:
        if failure := _failure(claim, pytestconfig, effort):
            pytest.fail(failure, pytrace=False)

    return test


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from verify.files import InputError
        from verify.loading.claim_files import load_file

        try:
            claims = load_file(self.path).claims
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for claim in claims:
            yield ClaimItem.from_parent(self, name=claim.id, claim=claim)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim = claim

    def runtest(self) -> None:
        if failure := _failure(self.claim, self.config, "normal"):
            pytest.fail(failure, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.claim.place.line - 1, f"claim {self.name}"


def _claims_in(source: Claim | Iterable[Claim] | ModuleType | str | os.PathLike[str]) -> Iterable[Claim]:
    from verify.language.reading.claims import Claim
    from verify.loading.claim_files import load_file, load_module

    if isinstance(source, os.PathLike) or (isinstance(source, str) and source.endswith((".py", ".toml"))):
        return load_file(source).claims
    if isinstance(source, str | ModuleType):
        return load_module(source).claims
    return [source] if isinstance(source, Claim) else source


def _failure(claim: Claim, config: pytest.Config, effort: Effort) -> str | None:
    """What to tell the user, if the claim does not meet its expectation."""
    from verify.audit.checking import Options, check_claim
    from verify.files import InputError
    from verify.report.verdicts import explain

    options = Options(config.getoption("claim_effort", None) or effort, config.getoption("claim_seed", 0))
    try:
        result = check_claim(claim, options)
    except InputError as error:
        return str(error)
    if result.ok:
        return None
    found = result.search.counterexample
    if found and found.replay:
        return explain(result)
    words = [claim.place.file, claim.id, "--effort", options.effort, "--seed", str(options.seed)]
    return f"{explain(result)}\nTo run it again: regretcheck check {shlex.join(words)}"
