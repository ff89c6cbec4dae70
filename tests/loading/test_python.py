import sys

import pytest

from verify.files import InputError
from verify.loading.claim_files import load_file

HEAD = "from verify import Claim, Finding, Prose\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(HEAD + text)
        return path

    yield write
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


def ids(catalogue):
    return [claim.id for claim in catalogue.claims]


def test_a_file_holds_what_it_made_in_source_order(write):
    write("helper.py", 'lemma = Claim("lemma", "1 > 0")\ndef make(id): return Claim(id, "2 > 0")')
    path = write(
        "own.py",
        "from helper import lemma, make\n"
        "several = []\n"
        'first = again = Claim("first", "1 > 0")\n'
        'several += [Claim(f"n{n}", f"{n} > 0") for n in (1, 2)]\n'
        'made = make("made")\n'
        'finding = Finding("A gap", "text", "none", [lemma, Claim("inline", "1 < 0", expect="refuted")])\n'
        'remarks = {"a": Prose("rem:a", "Remark 1", "says nothing")}\n',
    )
    catalogue = load_file(path)
    assert ids(catalogue) == ["first", "n1", "n2", "made", "inline"]
    assert (catalogue.claims[0].place.file, catalogue.claims[0].place.line) == (str(path), 4)
    assert (len(catalogue.findings), len(catalogue.prose)) == (1, 1)


@pytest.mark.parametrize("order", [1, -1])
def test_a_sibling_runs_once(write, order):
    base = write("base.py", 'lemma = Claim("lemma", "1 > 0")')
    top = write("top.py", 'from base import lemma\nfinding = Finding("a", "b", "c", [lemma])')
    first, second = (load_file(path) for path in (base, top)[::order])
    both = first + second
    assert both.findings[0].claims[0] is both.claims[0]


def test_each_folder_gets_its_own_sibling(write):
    for folder in ("one", "two"):
        write(f"{folder}/sizes.py", f"ID = {folder!r}")
    paths = [write(f"{f}/own.py", 'import sizes\nc = Claim(sizes.ID, "1 > 0")') for f in ("one", "two")]
    assert ids(load_file(paths[0]) + load_file(paths[1])) == ["one", "two"]


def test_a_file_does_not_displace_a_library(write):
    assert ids(load_file(write("colorsys.py", 'c = Claim("c", "1 > 0")'))) == ["c"]
    import colorsys

    assert hasattr(colorsys, "rgb_to_hsv")


def test_a_changed_file_runs_again(write):
    assert ids(load_file(write("own.py", 'c = Claim("old", "1 > 0")'))) == ["old"]
    assert ids(load_file(write("own.py", 'c = Claim("new", "1 > 0")'))) == ["new"]


def test_two_files_cannot_share_an_id(write):
    one, two = (load_file(write(name, 'c = Claim("c", "1 > 0")')) for name in ("one.py", "two.py"))
    assert ids(one + one) == ["c"]
    with pytest.raises(InputError, match=r"two\.py:2: claim c: this id is already used at .*one\.py:2"):
        one + two


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n1/0", "own.py:3: ZeroDivisionError"),
        ("def f(:", "own.py:2: SyntaxError"),
        ("import absent_module", "own.py:2: ModuleNotFoundError"),
        ("raise SystemExit(0)", "own.py:2: SystemExit"),
        ("def f(): f()\nf()", "own.py:2: RecursionError"),
        ("import broken", "broken.py:2: NameError"),
        ('c = Claim("c", "1 > 0", asume=[])', "own.py:2: TypeError"),
        ('c = Claim("c", "x > 0")', "own.py:2: claim c: x is not declared"),
        ('c = Claim("c", 1 > 0)', "own.py:2: claim c: Python has already evaluated this to True"),
        ('c = Claim("c", "k > 0", constants={"k": 2})', "own.py:2: claim c: ids, definitions"),
        (
            'c = Claim("c", "1 > 0", assume="2 > 0")',
            "own.py:2: claim c: define, notation and assume are lists",
        ),
        ('c = Claim("c", "1 > 0", variables=["x"])', "own.py:2: claim c: variables and constants are dict"),
        ('c = Claim("c", "1 > 0", given=["model"])', "own.py:2: claim c: given is a list of models"),
        ('c = Claim("c", "1 > 0", expect="true")', "own.py:2: claim c: expect is"),
        (
            'c = Claim("c", "a[0] > 0", variables={"a": "sequence[3]"})',
            "own.py:2: claim c: a[0] is out of range",
        ),
        ('Claim("c", "1 > 0")', "own.py: holds no claims"),
    ],
)
def test_errors_name_file_and_line(write, text, message):
    write("broken.py", "undefined_name")
    with pytest.raises(InputError) as caught:
        load_file(write("own.py", text))
    assert message in str(caught.value)


@pytest.mark.parametrize(("name", "message"), [("absent.py", "no such file"), ("a.txt", "not a claim file")])
def test_what_is_no_claim_file(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        load_file(tmp_path / name)


@pytest.mark.parametrize("line", ["from algorithms import Box", "import helper", "from verify import mine"])
def test_a_neighbour_with_the_name_of_one_of_our_packages_is_named(tmp_path, line):
    for name in ("algorithms", "verify"):
        (tmp_path / f"{name}.py").write_text("Box = mine = 1")
    (tmp_path / "helper.py").write_text("from algorithms import mine")
    (tmp_path / "claims.py").write_text(line)
    with pytest.raises(InputError, match=r"\.py clashes with regretcheck's own package"):
        load_file(tmp_path / "claims.py")
