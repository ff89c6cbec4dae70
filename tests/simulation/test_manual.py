import doctest
from pathlib import Path

MANUAL = Path(__file__).parents[2] / "docs" / "simulation.md"


def test_the_example():
    outcome = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed
