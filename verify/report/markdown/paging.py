"""Dealing the index out into pages that GitHub renders in full."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from urllib.parse import quote

from verify.report.markdown.syntax import ANCHOR, BASE, FORMULA, TARGET

__all__ = ["Section", "paginate"]

# GitHub charges 1 for a formula and 1 for each of its `{`, and shows an error in place of those past these.
FORMULA_BUDGET, PAGE_BUDGET = 100, 2000
_MOST_BYTES = 80_000  # before the links are written out
_HEADINGS = 200  # bytes that are no page by themselves


@dataclass(frozen=True)
class Section:
    """It starts a page called `name`, unless the whole index fits on one. No block is cut in two."""

    name: str
    blocks: Sequence[str]


def paginate(sections: Sequence[Section], header: str, index: str, folder: str) -> dict[str, str]:
    """The first section is the file `index`, and the other pages go in `folder`."""
    blocks = [block for section in sections for block in section.blocks]
    if len(list(_filled(blocks))) == 1:
        sections = [Section("", blocks)]
    pages: dict[str, list[str]] = {}
    for section in sections:
        previous = None
        for page in _filled(section.blocks):
            path = _unused(f"{folder}/{_file_name(section.name)}", pages) if pages else index
            if previous:
                pages[previous].append(f"[Continued]({_address(path, previous)})")
            pages[path] = [f"[Index of proofs]({_address(index, path)})"] * bool(pages) + page
            previous = path
    homes = {name: path for path, page in pages.items() for block in page for name in ANCHOR.findall(block)}
    return {path: _written("\n\n".join([header, *page]), path, homes) for path, page in pages.items()}


def _cost(latex: str) -> int:
    return 1 + latex.count("{")


def _filled(blocks: Iterable[str]) -> Iterator[list[str]]:
    page: list[str] = []
    spent = size = 0
    for block in blocks:
        costs = (_cost(latex) for _, latex, _ in FORMULA.findall(block))
        cost = sum(each for each in costs if each <= FORMULA_BUDGET)
        length = len(FORMULA.sub(lambda found: max(found[2], found[3], key=len), block).encode())
        is_begun = spent or size > _HEADINGS
        if is_begun and (spent + cost > PAGE_BUDGET or size + length > _MOST_BYTES):
            yield page
            page, spent, size = [], 0, 0
        page.append(block)
        spent, size = spent + cost, size + length
    if page:
        yield page


def _file_name(name: str) -> str:
    return re.sub("[^a-z0-9]+", "-", name.lower())[:60].strip("-") or "index"


def _unused(stem: str, taken: Iterable[str]) -> str:
    # A plain name has no `_`, so a later page never takes the name of another section.
    names = (f"{stem}_{number}.md" if number > 1 else f"{stem}.md" for number in count(1))
    return next(name for name in names if name not in taken)


def _address(target: str, page: str) -> str:
    if "/" not in page:
        return quote(target)
    return quote(target.partition("/")[2] or f"../{target}")


def _written(page: str, path: str, homes: dict[str, str]) -> str:
    """A formula that the budget cannot pay for is given as the claim's own text."""
    left = PAGE_BUDGET

    def formula(found: re.Match[str]) -> str:
        nonlocal left
        style, latex, code = found.groups()
        if _cost(latex) > min(FORMULA_BUDGET, left):
            return code
        left -= _cost(latex)
        return f"$`{latex}`$" if style == "inline" else f"```math\n{latex}\n```"

    def target(found: re.Match[str]) -> str:
        home = homes[found[1]]
        return f"{'' if home == path else _address(home, path)}#{found[1]}"

    return TARGET.sub(target, FORMULA.sub(formula, page)).replace(BASE, "../" * ("/" in path)) + "\n"
