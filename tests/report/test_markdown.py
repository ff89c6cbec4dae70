"""Every page of an index is one that GitHub renders."""

import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pytest

from verify.audit.options import Options
from verify.audit.results import Proof
from verify.audit.workers import Silent
from verify.files import InputError
from verify.loading.selection import Source, select
from verify.report.data import gather
from verify.report.index_file import stale, write_index
from verify.report.markdown import to_markdown, to_pages

ROOT = Path(__file__).parents[2]
SOURCE = """
from verify import Claim

def total(n):
    return " + ".join(f"a[{k}]" for k in range(1, n + 1))

a = {"a": "sequence[120] of [0,1]"}
many = [Claim(f"c{k}", f"{total(40)} >= -{k}", variables=a, expect="refuted") for k in range(55)]
long = Claim("long", f"{total(120)} >= 0", variables=a, expect="refuted")
heavy = Claim(
    "heavy", "a[1] >= 0", variables=a, number="Lemma 1", expect="refuted", note="See `a`, `c7` and c8.",
    assume=[f"{total(50)} >= -{k}" for k in range(45)],
)
"""


def costs(text):
    found = re.findall(r"\$`(.*?)`\$|^```math\n(.*?)\n```", text, re.DOTALL | re.MULTILINE)
    return [1 + "".join(formula).count("{") for formula in found]


def faults(index):
    pages = {path: path.read_text(encoding="utf-8") for path in [index, *index.with_suffix("").glob("*.md")]}
    for path, text in pages.items():
        if sum(costs(text)) > 2000 or max(costs(text), default=0) > 100 or len(text.encode()) >= 100_000:
            yield path.name, "too large"
        for address, anchor in re.findall(
            r"\]\(([^)#]*)#?([^)]*)\)", re.sub(r"\$`.*?`\$|```.*?```|`.*?`", "", text, flags=re.DOTALL)
        ):
            target = (path.parent / unquote(address)).resolve() if address else path
            if not target.is_file() or (
                target in pages and anchor and f'name="{anchor}"' not in pages[target]
            ):
                yield path.name, f"{address}#{anchor}"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Claims that are marked false are neither proved nor attacked here, which makes many of them cheap."""
    folder = tmp_path_factory.mktemp("claims")
    (folder / "big.py").write_text(SOURCE)
    selection = select([str(folder / "big.py")], Source("package", "verify.paper"))
    return gather(selection, Options(search=False), 1, Silent(), folder)


@pytest.fixture
def index(report, tmp_path):
    (tmp_path / "big.py").touch()
    index = tmp_path.resolve() / "my index.md"
    write_index(index, to_pages(report, index))
    return index


def test_the_papers_index_renders_and_opens_with_its_results():
    index = (ROOT / "proofs_index.md").resolve()
    assert list(faults(index)) == []
    table = index.read_text(encoding="utf-8").split("\n\n")[2].splitlines()
    assert table[0] == "| Number | Title | Verdict | Checked by | Claim |"
    assert len(table) == 2 + 27


def test_a_large_index_is_dealt_out_into_pages_that_render(index):
    assert list(faults(index)) == []
    pages = {path.name: path.read_text() for path in index.with_suffix("").iterdir()}
    assert sum(map(sum, map(costs, pages.values()))) > 4000
    assert "[Continued](claims_2.md)" in pages["claims.md"]


def test_the_check_of_the_pages_can_fail(index):
    index.write_text("$`" + "{a}" * 100 + "`$ [gone](#gone)")
    assert list(faults(index)) == [(index.name, "too large"), (index.name, "#gone")]


def test_a_formula_beyond_the_budget_is_given_as_text(index):
    text = "".join(path.read_text() for path in index.with_suffix("").iterdir())
    assert "a[119] + a[120]" in text
    assert " >= -44`" in text
    assert "See `a`, [`c7`](claims.md#c7-" in text
    assert " and c8." in text


def test_stale_pages_are_noticed_and_removed_and_other_files_stay(report, index):
    folder, small = index.with_suffix(""), replace(report, entries=report.entries[:1])
    assert stale(index, to_pages(report, index)) == []
    (folder / "lemma-1.md").unlink()
    assert "lemma-1.md does not exist" in stale(index, to_pages(report, index))[0]
    index.write_text(to_pages(small, index)[index.name])
    assert "is left over" in stale(index, to_pages(small, index))[0]
    (folder / "mine.md").write_text("Mine")
    write_index(index, to_pages(small, index))
    assert [path.name for path in folder.iterdir()] == ["mine.md"]


def test_a_page_that_we_did_not_write_is_never_replaced(report, index):
    page = index.with_suffix("") / "claims.md"
    page.write_text("Mine")
    assert "is not as regretcheck wrote it" in stale(index, to_pages(report, index))[0]
    with pytest.raises(InputError, match=r"claims\.md was not written"):
        write_index(index, to_pages(report, index))
    assert page.read_text() == "Mine"


def test_only_those_who_checked_every_part_are_named(report):
    def proved(entry, id, *names):
        result = replace(entry.result, id=id, expected="proved", proof=Proof(True, True), rechecked_by=names)
        return replace(entry, claim=replace(entry.claim, id=id), result=replace(result, identity=id == "c0"))

    first, second = report.entries[:2]
    claims = {"c0": report.claims["c0"], "c0/b": replace(report.claims["c1"], id="c0/b", part=True)}
    entries = (proved(first, "c0", "sympy", "coq"), proved(second, "c0/b", "sympy"))
    text = to_markdown(replace(report, entries=entries, claims=claims))
    assert "| **proved** | the kernel, SymPy | [`c0`]" in text
    assert "**proved** · an identity · automatic proof, checked by the kernel, SymPy, Coq" in text
    assert "**Identities:** [`c0`]" in text
    assert not re.search("Coq|SymPy", to_markdown(report))
