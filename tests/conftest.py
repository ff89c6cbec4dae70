from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder beside the checkout with the paper and its data, which the repository does not hold."""
    folder = ROOT.parent / "shared"
    if not (folder / "paper.tex").is_file():
        pytest.skip("../shared, which holds the paper and its data, is absent")
    return folder
