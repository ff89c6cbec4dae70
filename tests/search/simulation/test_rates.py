import json
from dataclasses import replace

import pytest

from verify.files import InputError
from verify.paper.simulations import rates as experiment
from verify.report.data import Report
from verify.report.markdown import to_markdown
from verify.report.sampling import introduce

SMALL = tuple((p, T, Lambda) for p, T, Lambda in experiment.grid if p == 1.5 and T <= 256 and Lambda <= 4)


@pytest.fixture(scope="module")
def rates():
    return experiment.rates()


def test_the_regret_lies_between_the_claims_bounds(rates):
    assert len(rates.cells) == 64 and all(cell.between for cell in rates.cells)
    cell = next(c for c in rates.cells if (c.p, c.T, c.Lambda) == (2, 4096, 4))
    assert cell.lower == pytest.approx(128 / 256)
    assert cell.upper == pytest.approx(4 * 2**0.5 * 256 + 2 * 6.564949357**0.5 * 128)


def test_a_false_lower_bound_is_not_passed(rates):
    bold = replace(experiment.lower, constants={"factor": "1/8"})
    assert "In 0 of 64 settings" in introduce(replace(experiment, lower=bold).rates())


def test_the_fitted_exponents_are_the_papers(rates):
    for fit in rates.fits:
        for exponent, theory in ((fit.of_T, 1 / fit.p), (fit.of_Lambda, 1 - 1 / fit.p)):
            assert exponent.theory == pytest.approx(theory)
            assert theory - 0.02 < exponent.fitted.low < theory < exponent.fitted.high < theory + 0.02


@pytest.mark.parametrize("setting", [(1.1, 64, 64), (1.25, 256, 4), (1.5, 64, 1), (2, 256, 16)])
def test_fresh_runs_agree_with_the_record(setting):
    kept, fresh = experiment.recorded()[setting], experiment.measure(setting, 1024, seed=1)
    assert fresh.mean != kept.mean and fresh.low <= kept.high and kept.low <= fresh.high
    assert fresh.high / fresh.low < 1.06


def test_recording_and_reading_back(tmp_path):
    small = replace(experiment, file=tmp_path / "rates.json", grid=SMALL, runs=128)
    small.record()
    measured, kept = small.measure(SMALL[0], 128), small.recorded()[SMALL[0]]
    assert kept.mean == pytest.approx(measured.mean, rel=1e-5)
    assert kept.low <= measured.low and measured.high <= kept.high


def test_the_fit_reads_the_data(tmp_path):
    rows = [[p, T, n, *(k * T**0.3 * n**0.9 for k in (2, 1, 4))] for p, T, n in SMALL]
    file = tmp_path / "rates.json"
    file.write_text(json.dumps({"format": 1, "runs": experiment.runs, "rows": rows}))
    (fit,) = replace(experiment, file=file, grid=SMALL).rates().fits
    assert (fit.of_T.fitted.mean, fit.of_Lambda.fitted.mean) == pytest.approx((0.3, 0.9))
    assert (fit.of_T.fitted.low, fit.of_T.fitted.high) == pytest.approx((-0.7, 1.3))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "has format 2"),
        ('"runs": 1024', '"runs": 8', "other settings"),
        ("[1.1, 64, 1, ", "[1.1, 65, 1, ", "other settings"),
        ("[1.1, 64, 1, ", "[1.1, 64, 1, -", "positive and in order"),
        ("]}", "", "not a table of rates"),
    ],
)
def test_a_damaged_record(tmp_path, old, new, message):
    file = tmp_path / "rates.json"
    file.write_text(experiment.file.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        replace(experiment, file=file).rates()


def test_the_index_shows_the_tables(rates):
    text = to_markdown(Report((), (), {}, (), (), (), (), (), {}, rates=(rates,)))
    assert "In 64 of 64 settings" in text and "| p | Fitted exponent of T | 1/p |" in text
    assert "| 2 | 4096 | 4 | 0.500 | " in text and " | 2104 |" in text
