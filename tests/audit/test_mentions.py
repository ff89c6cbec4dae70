from functools import partial
from types import ModuleType

import pytest

from verify import Claim
from verify.audit.mentions import possibly_resting_on

changed, other, between = Claim("changed", "1 <= 2"), Claim("other", "2 <= 3"), Claim("between", "1 <= 3")
between.proof(lambda p: p.use(changed))
module = ModuleType("lemmas")
module.first, module.second = changed, other
table = {"key": [changed()]}


def helper(p):
    p.use(changed)


def takes_module(p, lemmas):
    p.use(lemmas.first)


def imports(p):
    from somewhere import lemma

    p.use(lemma)


class Holder:
    lemma = changed


def closing_over(lemma):
    return lambda p: p.use(lemma)


@pytest.mark.parametrize(
    ("script", "kept"),
    [
        (lambda p: p.use(between), True),
        (lambda p: p.use(module.first), True),
        (lambda p: [p.use(each) for each in table["key"]], True),
        (lambda p: helper(p), True),
        (lambda p: takes_module(p, module), True),
        (lambda p: p.use(Holder().lemma), True),
        (lambda p, lemma=changed: p.use(lemma), True),
        (lambda p: p.use(globals()["changed"]), True),
        (partial(takes_module, lemmas=module), True),
        (closing_over(changed), True),
        (imports, True),
        (closing_over(other), False),
        (lambda p: p.use(module.second), False),
        (lambda p: p.done(), False),
    ],
)
def test_a_proof_is_skipped_only_if_it_cannot_reach_the_change(script, kept):
    claim = Claim("claim", "0 <= 1")
    claim.proof(script)
    assert possibly_resting_on([claim], lambda each: each is changed) == [claim] * kept
