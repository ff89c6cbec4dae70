import codecs
import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from verify.files import InputError
from verify.language.writing.printing import to_text
from verify.loading.claim_files import load_file

SAMPLE = """\
format = 1

[[claim]]  # the first
id = "young"
variables = { η = "positive", x = "real", lambda = "real" }
claim = "x·lambda ≤ x²/(2*η) + η*lambda^2/2"
note = '''
[[claim]]
'''

[[claim]]
id = "total"
define = ["S[0] = 0", "S[t] = S[t-1] + a[t]"]
assume = "a[1] > 0"
claim = "S[T] > 0"
expect = "proved"
label = "lem:total"
[claim.variables]
T = "integer >= 1"
a = "sequence[T] of nonnegative"
"""
HEAD = '[[claim]]\nid = "c"\n'
SEQUENCE = 'variables = { T = "integer>=1", n = "integer", a = "sequence[T] of real", u = "vector[3]" }\n'
EVERY = "for t in range(1, T+1)"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(content):
        (tmp_path / "f.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_file("f.toml").claims

    return load


def test_claims_have_their_fields_and_places(load):
    young, total = load(SAMPLE)
    assert [(c.place.file, c.place.line) for c in (young, total)] == [("f.toml", 3), ("f.toml", 11)]
    assert to_text(young.statement().conclusion) == "x*lambda <= x**2/(2*η) + η*lambda**2/2"
    assert (total.expectation, total.source_label) == ("proved", "lem:total")
    assert list(map(to_text, total.statement().hypotheses)) == ["a[1] > 0"]


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + SAMPLE.encode(),
        SAMPLE.encode("utf-16"),
        SAMPLE.encode("utf-16-be"),
        SAMPLE.replace("\n", "\r\n").encode(),
        SAMPLE.replace(" ", "\u00a0").encode(),
    ],
    ids=["bom", "utf-16", "unmarked", "crlf", "no-break"],
)
def test_however_it_was_saved(load, saved):
    def read(content):
        return [(claim.place, claim.statement().formula) for claim in load(content)]

    assert read(saved) == read(SAMPLE)


def test_the_outside_claims_load(shared):
    assert len(load_file(shared / "outside-claims.toml").claims) == 38


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + 'claim = "1 > 0"\nasume = []', "4: claim c: unknown key 'asume'; did you mean assume?"),
        (HEAD, "1: claim c: the key claim is missing"),
        ('[[claim]]\nclaim = "1 > 0"', "1: the key id is missing"),
        (HEAD + "claim = true", "3: claim c: claim must be a string in quotes, not true or false"),
        (HEAD + 'claim = "1 > 0"\nassume = [1]', "4: claim c: assume must be strings"),
        (HEAD + 'claim = "1 > 0"\nvariables = ["x"]', "4: claim c: variables must be a table"),
        (
            HEAD + 'claim = "x > 0"\nvariables = { x = [0, 1] }',
            "4: claim c: x must be a set of values in quotes",
        ),
        (HEAD + 'claim = "1 > 0"\nexpect = "refute"', "4: claim c: expect is proved, refuted or tested"),
        ((HEAD + 'claim = "1 > 0"\n') * 2, "4: claim c: this id is already used at f.toml:1"),
        ('[[claim]]\nid = ""\nclaim = "1 > 0"', "2: '' cannot be an id"),
        ("format = 2\nnew = 1", "1: this file has format 2, newer than 1"),
        ('format = "1"', "1: format is a whole number"),
        ('[[claims]]\nid = "c"', "1: unknown key 'claims' outside a claim; did you mean claim?"),
        ('[claim]\nid = "c"', "1: start each claim with [[claim]]"),
        ("```toml", "1: not valid TOML: invalid statement; remove the Markdown fence"),
        ("# nothing", " holds no claims"),
        (
            HEAD + "claim = x > 0",
            "3: not valid TOML: invalid value; formulas and sets of values go in quotes",
        ),
        (HEAD + "claim = “1 > 0”", "3: not valid TOML: invalid value; use straight quotes"),
        (HEAD + 'assume = [\n"1 > 0",\n"2x > 0",\n]\nclaim = "1 > 0"', "5: claim c: an operator is missing"),
        (HEAD + 'claim = "1 + 1"', "3: claim c: expected a statement"),
        (HEAD + 'claim = "1 > 0"\nvariables = { x = "postive" }', "4: claim c: variable x: `postive` is not"),
        (HEAD + 'claim = "1 > 0"\nnotation = ["f(x) = x + y"]', "4: claim c: y is not declared"),
        (HEAD + 'claim = "1 > 0"\ndefine = ["x = x + 1"]', "1: claim c: the definition of x is circular"),
        (
            HEAD + 'claim = "1 > 0"\nvariables = { x = "[0,y]", y = "[0,x]" }',
            "4: claim c: the declarations are",
        ),
        (
            HEAD + 'claim = "1 > 0"\ndefine = ["y = x"]\nvariables = { x = "> y" }',
            "5: claim c: the declarations",
        ),
        (HEAD + 'claim = "1 > 0"\nvariables = { "µ" = "real", "μ" = "real" }', "1: claim c: µ and μ are two"),
        (
            HEAD + SEQUENCE + 'claim = "sum(n for n in range(T)) >= 0"',
            "4: claim c: n is declared; give this loop",
        ),
        (
            HEAD + SEQUENCE + f'claim = "all(sum(t {EVERY}) > t {EVERY})"',
            "4: claim c: t is the variable of an outer",
        ),
        (HEAD + 'claim = "c > 0"\nconstants = { c = "x" }', "4: claim c: the constant c: x is not declared"),
        (HEAD + 'claim = "c > 0"\nconstants = { c = inf }', "4: claim c: the constant c: infinity"),
        (
            HEAD + 'claim = "c > 0"\nconstants = { c = { statd = 1 } }',
            "4: claim c: unknown key 'statd' in the",
        ),
        (HEAD + "claim = " + "[" * 10**5, "3: tables and lists nest deeper than the limit"),
        ("a." * 10**5 + "a = 1", "1: tables and lists nest deeper than the limit"),
        ("format = " + "9" * 10**4, "1: a number or key is longer than the limit"),
        (
            HEAD + 'claim = "1 > 0"\nassume = [' + '"1 > 0",' * 101 + "]",
            "4: claim c: assume has more entries",
        ),
        ("#" * 1_000_001, " is larger than the limit"),
    ],
    ids=lambda text: text[-40:],
)
def test_errors_name_file_line_and_claim(load, text, message):
    with pytest.raises(InputError) as caught:
        load(text)
    assert str(caught.value).startswith(f"f.toml:{message}")


def indexed(claim, **lists):
    return (
        HEAD
        + SEQUENCE
        + f'claim = "{claim}"\n'
        + "".join(f"{k} = {json.dumps(v)}\n" for k, v in lists.items())
    )


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        (indexed("1 + a[0] > 0"), "a[0]"),
        (indexed("a[-1] > 0"), "a[-1]"),
        (indexed("a[T + 1] > 0", assume=["T > 5"]), "a[T + 1]"),
        (indexed("u[4] > 0"), "u[4]"),
        (indexed(f"sum(a[t+1] {EVERY}) > 0"), "a[t+1]"),
        (indexed("sum(a[t] for t in range(T)) > 0"), "a[t]"),
        (indexed("all(a[t] > 0 for t in range(1, oo))"), "a[t]"),
        (indexed("sum(a[t+1] for t in range(2, T+1)) > 0"), "a[t+1]"),
        (indexed(f"all(sum(a[s] for s in range(1, t+2)) > 0 {EVERY})"), "a[s]"),
        (indexed("1 > 0", assume=[f"all(a[t-1] <= a[t] {EVERY})"]), "a[t-1]"),
        (indexed("S[T] > 0", define=["S[t] = S[t-1] + a[t]"]), "S[t-1]"),
        (indexed("S[T+1] > 0", define=["S[0] = 0", "S[t] = S[t-1] + a[t]"]), "S[T+1]"),
    ],
    ids=lambda text: text[-40:],
)
def test_an_index_out_of_range(load, text, entry):
    with pytest.raises(InputError, match="is out of range") as caught:
        load(text)
    _, line, caret = str(caught.value).split("\n")
    assert line[caret.index("^") :].startswith(entry)


@pytest.mark.parametrize(
    "text",
    [
        indexed("a[2] > 0", assume=["T >= 2"]),
        indexed("a[n] > 0"),
        indexed(f"sum(a[t+1] {EVERY} if t < T) > 0"),
        indexed(f"all(t == 1 or a[t-1] > 0 {EVERY})"),
        indexed(f"sum(0 if t == T else a[t+1] {EVERY}) > 0"),
        indexed("sum(a[t+1] for t in range(1, T)) > 0"),
        indexed("sum(a[0] for t in range(1, 1)) == 0"),
        indexed("sum(a[t+1] for t in range(2, T+1)) == 0", assume=["T == 1"]),
        indexed("all(sum(a[t-1] for s in range(1, t)) > 0 for t in range(1, T+1))"),
        indexed("x[T+1] > 0", define=["x[1] = 1", "x[t+1] = x[t] + a[t]"]),
    ],
    ids=lambda text: text[-40:],
)
def test_no_false_alarm_about_an_index(load, text):
    assert len(load(text)) == 1


def with_constant(claim, given, id="c", assume="[]"):
    variables = 'variables = { x = "positive" }'
    return (
        f'[[claim]]\nid = "{id}"\n{variables}\nclaim = "{claim}"\nassume = {assume}\nconstants.c = {given}\n'
    )


@pytest.mark.parametrize(("given", "stated"), [("2", "2"), ('"sqrt(2)"', "sqrt(2)"), ("0.1", "0.1")])
def test_a_constant_is_exact_and_named_by_its_name(load, given, stated):
    (claim,) = load(with_constant("x <= c*x", given))
    assert (claim.named_constants["c"].id, to_text(claim.statement().names["c"])) == ("c", stated)


def test_a_constant_in_full(load):
    (claim,) = load(
        with_constant("x <= c*x", '{ id = "my.factor", stated = 2, best = "1", improves = "up" }')
    )
    constant = claim.named_constants["c"]
    assert (constant.id, constant.stated, constant.best, constant.improves) == ("my.factor", "2", "1", "up")


@pytest.mark.parametrize(
    ("claim", "assume", "direction"),
    [
        ("x <= c*x", "[]", "down"),
        ("x >= c*x", "[]", "up"),
        ("x <= x**2/c", "[]", "up"),
        ("log(1 + x) >= x - c*x**2", "[]", "down"),
        ("x <= exp(-c*x)", "[]", "up"),
        ("x**2 <= x", '["x <= c"]', "up"),
    ],
)
def test_the_direction_of_a_constant_is_inferred(load, claim, assume, direction):
    assert load(with_constant(claim, 2, assume=assume))[0].named_constants["c"].improves == direction


def test_claims_share_a_constant_only_if_they_agree(load):
    def ids(claim, value):
        claims = load(with_constant("x <= c*x", 2, "one") + with_constant(claim, value, "two"))
        return [claim.named_constants["c"].id for claim in claims]

    assert ids("x < c*x", '"2"') == ["c", "c"]
    assert ids("x < c*x", 3) == ids("x > c*x", 2) == ["one.c", "two.c"]
    with pytest.raises(InputError, match="another value"):
        ids("x < c*x", '{ id = "c", stated = 3 }')


def test_toml_is_never_executed(load, tmp_path):
    with pytest.raises(InputError):
        load(HEAD + """claim = "open('made', 'w') == 1" """)
    assert not (tmp_path / "made").exists()


INSERTS = [
    *"\"'[]{}=,.#\n\\()",
    "",
    "0",
    "T",
    "t",
    "a[t]",
    "η",
    "[[claim]]",
    '"""',
    "constants.x = 1\n",
    " for ",
]


@settings(
    derandomize=True,
    deadline=None,
    max_examples=400,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.lists(st.tuples(st.integers(0, len(SAMPLE)), st.integers(0, 3), st.sampled_from(INSERTS)), max_size=3)
)
def test_any_edit_loads_or_is_an_input_error(load, edits):
    text = SAMPLE
    for start, length, insert in edits:
        text = text[:start] + insert + text[start + length :]
    try:
        assert all(claim.statement().formula.sort == "bool" for claim in load(text))
    except InputError as error:
        assert str(error).startswith("f.toml:")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (r'assume = ["2*\nu <= 2"]', r"the \\n of \\nu as a line break"),
        (r'define = ["y = \tau"]', r"the \\t of \\tau as a tab"),
        (r'notation = ["y = \beta"]', r"the \\b of \\beta as a backspace"),
        (r'variables = { x = "[0, \rho]" }', r"the \\r of \\rho as a carriage return"),
        (r'constants = { c = { stated = """2*\nu""" } }', r"the \\n of \\nu as a line break"),
        (r'assume = "2 \ne 3"', r"the \\n of \\ne as a line break"),
        (r'assume = "1 +\n2 < \nu_1"', r"the \\n of \\nu_1 as a line break"),
        (r'assume = "0 < \f(1)"', r"the \\f of \\f as a form feed"),
    ],
)
def test_a_backslash_that_toml_would_swallow(line, cause, load):
    with pytest.raises(InputError, match=f"f.toml:4: claim c: TOML reads {cause}"):
        load(f'{HEAD}claim = "1 > 0"\n{line}\n')


def test_an_escape_that_is_meant(load):
    (claim,) = load(HEAD + r'claim = "1 +\r\n\t 1 > 0\n"' + "\n" + r'note = "one\nline more"  # "\nu"')
    assert to_text(claim.statement().conclusion) == "1 + 1 > 0"
    (claim,) = load(HEAD + 'variables = { x = "real" }\n' + r'claim = "1 +\nx >\n\tabs(x)\nor\n(x < 2)"')
    assert to_text(claim.statement().conclusion) == "1 + x > abs(x) or x < 2"


def test_a_part_and_a_constant_s_note(load):
    head, part = load(
        '[[claim]]\nid = "a"\nclaim = "1 <= c"\nconstants = { c = { stated = 2, note = "loose" } }\n'
        '[[claim]]\nid = "a/b"\nclaim = "1 <= 2"\npart = true\n'
    )
    assert (head.part, part.part, head.named_constants["c"].note) == (False, True, "loose")


@pytest.mark.parametrize(
    ("id", "part", "message"), [("a/b", '"yes"', "must be true or false"), ("a", "true", "named after its")]
)
def test_a_part_that_cannot_be_one(load, id, part, message):
    with pytest.raises(InputError, match=f":4: claim {id}: .*{message}"):
        load(f'[[claim]]\nid = "{id}"\nclaim = "1 <= 2"\npart = {part}\n')
