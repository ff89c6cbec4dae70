from verify.loading.selection import Source, select


def test_a_package_is_read_in_the_order_of_its_numbers(tmp_path, monkeypatch):
    package = tmp_path / "ordered_paper"
    package.mkdir()
    (package / "__init__.py").write_text('MODULES = ("ordered_paper.topic",)')
    numbers = {"extra": "", "b10/step": "", "b10": "Lemma B.10", "b2": "Remark B.2", "main": "Theorem 5.2"}
    lines = [f"Claim({id!r}, '1 <= 2', number={number!r})" for id, number in numbers.items()]
    (package / "topic.py").write_text(f"from verify import Claim\nclaims = [{', '.join(lines)}]")
    monkeypatch.syspath_prepend(tmp_path)
    paper = Source("package", "ordered_paper")
    assert [claim.id for claim in select([], paper).claims] == ["main", "b2", "b10", "b10/step", "extra"]
    assert [claim.id for claim in select(["b10"], paper).claims] == ["b10", "b10/step"]
    assert [claim.id for claim in select(["b10"], paper, parts=False).claims] == ["b10"]
