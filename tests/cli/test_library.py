import pytest


def test_a_lemma_comes_with_its_statement_and_import_name(run):
    done = run("library", "lib:noise-orthogonal")
    assert done.status == 0
    assert "E(e, t) == 0" in done.words
    assert (
        "import from verify.library import expectations cite as expectations.orthogonal(d, e," in done.words
    )


def test_every_name_given_imports_that_lemma_and_takes_those_arguments(run):
    listed = run("library", "--json").json["lemmas"]
    for lemma in listed:
        names = {}
        exec(lemma["import"], names)
        instance = eval(lemma["name"], names)(*lemma["arguments"])
        assert instance.claim.id == lemma["id"]
        assert all(name == value for name, value in instance.values.items())
    assert len({lemma["id"] for lemma in listed}) == len(listed) > 140
    assert {lemma["id"]: lemma["import"] for lemma in listed}["lib:log-bounds"].endswith(
        "library import powers"
    )


@pytest.mark.parametrize(
    ("words", "id"),
    [
        (["Cauchy–Schwartz"], "lib:cauchy-schwarz"),
        (["NOISE orthogonality"], "lib:noise-orthogonal"),
        (["sqrt(x+y)"], "lib:sqrt-subadditive"),
        (["sums.telescoping"], "lib:telescoping"),
    ],
)
def test_words_find_a_lemma(run, words, id):
    found = [lemma["id"] for lemma in run("library", *words, "--json").json["lemmas"]]
    assert id in found[:3]
    assert len(found) < 10


def test_no_match_says_so(run):
    done = run("library", "noise", "zebra")
    assert (done.status, "No lemma matches" in done.out) == (1, True)


def test_show_gives_the_import_name_too(run):
    assert "cite as powers.sqrt_monotone(" in run("show", "lib:sqrt-monotone").words
