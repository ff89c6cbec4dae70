from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_the_notebook_shows_its_results_in_a_real_kernel(monkeypatch):
    nbclient = pytest.importorskip("nbclient")
    pytest.importorskip("ipykernel")
    import nbformat

    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbclient.execute(nbformat.read(ROOT / "examples" / "lemmas.ipynb", as_version=4))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert {output.output_type for output in outputs} == {
        "execute_result"
    }  # a failed display is no exception
    young, adagrad, false, claim = (each.data["text/html"] for each in outputs if "text/html" in each.data)
    assert ">proved<" in young and ">proved<" in adagrad and ">refuted<" in false and "false at" in false
    assert "<math" in claim and "Gauss" in claim
