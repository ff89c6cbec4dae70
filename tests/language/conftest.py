import pytest

from verify import Claim


@pytest.fixture(scope="session")
def names():
    """Something of every sort, and some notation."""
    variables = {
        **dict.fromkeys(["x", "y", "z", "eta"], "real"),
        **dict.fromkeys(["T", "d", "n"], "integer>=1"),
        **dict.fromkeys(["u", "v"], "vector[d]"),
        "a": "sequence[T] of real",
        "m": "sequence[T, n] of real",
        "g": "sequence[T] of vector[d]",
        "X": "domain[d]",
        "f": "loss[d]",
        "A": "random real",
    }
    notation = [
        "path(p, q) = sum(a[t] for t in range(p+1, q))",
        "P_T = path(1, T)",
        "size(w) = dot(w, w) + 1",
    ]
    return Claim("names", "True", variables=variables, notation=notation).statement().names
