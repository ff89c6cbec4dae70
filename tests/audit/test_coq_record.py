from verify import Claim
from verify.audit import coq_record
from verify.audit.coq_record import digest, with_coq_on_record
from verify.audit.results import Proof, Result, Search
from verify.loading.selection import Source, select


def test_the_record_counts_only_for_the_same_statement_while_it_is_proved(monkeypatch):
    selection = select(["lem:adagrad-block"], Source("package", "verify.paper"), parts=False)
    (claim,) = selection.claims

    def checkers(recorded, certified=True):
        monkeypatch.setattr(coq_record, "read_record", lambda _package: {claim.id: recorded})
        result = Result(claim.id, claim.place, "proved", Proof(certified, automatic=False), Search())
        return with_coq_on_record(selection, [result])[0].rechecked_by

    assert checkers(digest(claim)) == ("coq",)
    assert checkers(digest(claim), certified=False) == ()
    assert checkers("0" * 16) == ()


def test_a_digest_tells_sorts_apart():
    real, integer = (Claim("it", "x <= x**2", variables={"x": sort}) for sort in ("real", "integer"))
    assert digest(real) != digest(integer)
