"""Who else agrees with a verdict. SymPy and mpmath are imported only when there is one to check."""

from dataclasses import replace

from verify.audit.results import Problem, Result
from verify.language.core.statement import Statement
from verify.language.core.terms import subterms
from verify.language.evaluation.points import Point
from verify.recheck import DisagreementError


def rechecked(result: Result, statement: Statement) -> Result:
    """SymPy has seen the steps of a proof already: `is_proved` holds only if it agrees."""
    found = result.search.counterexample
    if result.verdict not in ("proved", "refuted"):
        return result
    identity = _is_identity(statement)
    try:
        if not found:
            if identity is False and result.search.example:
                raise DisagreementError("SymPy finds that its two sides differ")
            return replace(result, rechecked_by=("sympy",), identity=bool(identity))
        if identity and found.reason == "false":
            raise DisagreementError("SymPy finds that it is an identity")
        by_mpmath = mpmath_confirms(statement, Point.from_json(found.point.data, statement))
    except DisagreementError as error:
        problem = Problem.impossible(f"{result.id} would be {result.verdict}, but {error}")
        return replace(result, problems=(*result.problems, problem))
    return replace(result, rechecked_by=("sympy",) * (identity is False) + ("mpmath",) * by_mpmath)


def mpmath_confirms(statement: Statement, point: Point) -> bool:
    from verify.recheck.numeric.points import confirms

    return confirms(statement, point)


def _is_identity(statement: Statement) -> bool | None:
    if not any(part.op == "eq" for part in subterms(statement.conclusion)):
        return None
    from verify.recheck.symbolic.identities import is_identity

    return is_identity(statement)
