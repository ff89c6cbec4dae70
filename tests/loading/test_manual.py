import re
from pathlib import Path

import pytest

from verify.files import InputError
from verify.loading.claim_files import load_file

MANUAL = Path(__file__).parents[2] / "docs" / "claims.md"


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)


def test_the_examples_load(tmp_path):
    path = tmp_path / "all.toml"
    path.write_text("".join(blocks("toml")), encoding="utf-8")
    assert len(load_file(path).claims) == len(blocks("toml"))


def test_the_error_is_the_real_one(tmp_path, monkeypatch):
    (shown,) = blocks("text")
    variables = 'variables = { x = "real", y = "real", eta = "positive" }'
    formula = shown.split("\n")[1].strip()
    monkeypatch.chdir(tmp_path)
    Path("lemmas.toml").write_text(f'[[claim]]\nid = "young"\n{variables}\nclaim = "{formula}"')
    with pytest.raises(InputError) as caught:
        load_file("lemmas.toml")
    assert str(caught.value) == shown.rstrip()
