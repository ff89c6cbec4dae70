import os
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from verify.audit.options import Options
from verify.loading.selection import Source, select
from verify.report.data import gather
from verify.report.site import write_site
from verify.report.site.pages import slug
from verify.report.terminal import progress_on_stderr
from verify.search import attack

HOSTILE = "<img src=x onerror=alert(1)></title></script>\"'&amp;{{7*7}}"

PYTHON = f"""
from verify import Claim, Constant, Finding, Model, Prose, weakening
from verify.library import powers

HOSTILE = {HOSTILE!r}
unit = {{"x": "[0,1]"}}

step = Claim("lem:base/step", "sqrt(x) <= sqrt(x + 1)", variables=unit)

@step.proof
def _(p):
    p.use(powers.sqrt_monotone("x", "x + 1"))

base = Claim(
    "lem:base", "x <= c", variables=unit, number="Lemma 1", title="The base",
    note="A zebra, `x` as in thm:top.",
    constants={{"c": Constant("base.factor", "2", best="1")}},
)

@base.proof
def _(p):
    p.done("x <= 1", why="the end of the interval")

middle = Claim("lem:middle", "3*x <= 6", variables=unit, number="Lemma 2")

@middle.proof
def _(p):
    p.use(step)
    p.let("twice = 2*x")
    p.have("twice <= 4", why=HOSTILE)

top = Claim("thm:top", "x <= 7", variables=unit, number="Theorem 3")

@top.proof
def _(p):
    p.use(middle)
    p.use(base)

descent = Model(
    name=HOSTILE,
    variables={{"T": "integer>=5", "g": "sequence[T] of [-1,1]", "u": "sequence[T] of [-1,1]"}},
    define=["x[1] = 0", "x[t+1] = max(-1, min(1, x[t] - g[t])) for t in range(1, T+1)"],
)
regret = "sum(g[t]*(x[t] - u[t]) for t in range(1, T+1))"
bold = Claim("rem:bold", regret + " <= 1", given=[descent], number="Remark 4", expect="refuted")
stuck = Claim("lem:stuck", regret + " <= 2*T", given=[descent], number="Lemma 5")

@stuck.proof
def _(p):
    p.have("T <= 0")

wide = Claim(
    "wide",
    "sqrt(" + " + ".join(f"x**{{k}}" for k in range(2, 40, 2)) + ") >= 0",
    variables=unit,
    title="W" * 200,
)
odd = Claim("../<b>odd\\"", "x <= 9", variables=unit, number=HOSTILE, title=HOSTILE, note=HOSTILE + "\\u202e")

@odd.proof
def _(p):
    p.use(top)

loose = Claim("lem:loose", "x <= c", variables=unit, constants={{"c": "2"}})
tight = Claim("lem:loose/better", "x <= c", variables=unit, constants={{"c": "1"}})
loose.proof(weakening(tight))

@tight.proof
def _(p):
    p.done(why="the real reason")

slack = Finding("The base has slack", HOSTILE, "No result is affected.", [base, odd])
aside = Prose("rem:aside", "Remark 6", HOSTILE)
"""

TOML = """
[[claim]]
id = "too-bold"
variables = { x = "[0,1]" }
claim = "x <= x**2"
expect = "refuted"

# About the next one.
[[claim]]
id = "TOO-BOLD"
claim = "pi < 4"
"""


class Page(HTMLParser):
    """The elements of a page, and its text outside `code` and `pre`."""

    def __init__(self, path):
        super().__init__()
        self.source = path.read_text(encoding="utf-8")
        self.elements, self._text, self._verbatim = [], [], 0
        self.feed(self.source)
        self.text = re.sub(r"\s+", " ", "".join(self._text))

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._verbatim += tag in ("code", "pre")

    def handle_endtag(self, tag):
        self._verbatim -= tag in ("code", "pre")

    def handle_data(self, data):
        self._text += [data] * (not self._verbatim)

    def values(self, name):
        return [attributes[name] for _, attributes in self.elements if name in attributes]


class Site:
    hostile = HOSTILE

    def __init__(self, folder):
        self.folder = folder.resolve()
        self.pages = {path: Page(path) for path in sorted(self.folder.rglob("*.html"))}
        assert self.folder / "index.html" in self.pages, f"{folder} holds no site"

    def __getitem__(self, name):
        return self.pages[self.folder / (name if name.endswith(".html") else f"claims/{slug(name)}.html")]


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("claims")
    files = {folder / "sample.py": PYTHON, folder / "sample.toml": TOML}
    for path, text in files.items():
        path.write_text(text, encoding="utf-8")
    selection = select(list(map(str, files)), Source("package", "verify.paper"))
    with pytest.MonkeyPatch.context() as patch, progress_on_stderr() as progress:
        for plan in list(attack.PLANS):
            patch.setitem(attack.PLANS, plan, attack.PLANS["quick", True])
        return gather(selection, Options("quick", steps=True), 1, progress, folder)


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    def build(report):
        folder = tmp_path_factory.mktemp("a site #")
        write_site(report, folder)
        return Site(folder)

    return build


@pytest.fixture(scope="session")
def sample(report, build):
    return build(report)


@pytest.fixture(scope="session", params=["sample", *["given"] * bool(os.environ.get("REGRETCHECK_SITE"))])
def site(request):
    """The sample's site, and also the one in the folder that REGRETCHECK_SITE names."""
    given = request.param == "given"
    return Site(Path(os.environ["REGRETCHECK_SITE"])) if given else request.getfixturevalue("sample")
