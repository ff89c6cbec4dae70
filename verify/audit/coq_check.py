"""`export --to coq` and `check --coq`: from claims to a Coq project, and from Coq's ruling to results."""

from collections.abc import Sequence
from dataclasses import replace

from verify.audit.exporting import theorems_behind
from verify.audit.forks import cores
from verify.audit.options import Options
from verify.audit.results import Problem, Result
from verify.audit.workers import Progress
from verify.language.reading.claims import Claim
from verify.recheck.coq.building import check_project
from verify.recheck.coq.project import Project
from verify.recheck.coq.units import Proved

_NO_PROOF = "it has no proof"


def coq_project(
    claims: Sequence[Claim], options: Options, progress: Progress
) -> tuple[Project, dict[str, str]]:
    """Also, by id, why each of the claims that it does not state is left out."""
    theorems, asked = theorems_behind(claims, options, progress), set(claims)
    project = Project(
        [
            Proved(
                claim.id,
                ". ".join(filter(None, (claim.number, claim.title))),
                claim.statement(options.settings),
                theorem,
                stated=claim in asked,
            )
            for claim, theorem in theorems.items()
        ]
    )
    stated = {unit.id for unit in project.units if unit.theorems}
    return project, {c.id: project.left_out.get(c.id, _NO_PROOF) for c in claims if c.id not in stated}


def rechecked_by_coq(
    claims: Sequence[Claim], results: Sequence[Result], options: Options, jobs: int | None, progress: Progress
) -> tuple[list[Result], dict[str, str]]:
    """Also, by id, why each proved claim that Coq never saw is left out."""
    proved = {result.id for result in results if result.verdict == "proved"}
    project, left_out = coq_project([claim for claim in claims if claim.id in proved], options, progress)
    if len(left_out) == len(proved):
        return list(results), left_out
    advance = progress.begin("Coq", sum(name.endswith(".v") for name in project.files()))
    ruling = check_project(project, jobs or cores(), advance)

    def ruled(result: Result) -> Result:
        if result.id in ruling.accepted:
            return replace(result, rechecked_by=(*result.rechecked_by, "coq"))
        if result.id in proved and result.id in ruling.rejected:
            problem = Problem.impossible(f"{result.id} would be proved, but {ruling.rejected[result.id]}")
            return replace(result, problems=(*result.problems, problem))
        return result

    return [*map(ruled, results)], left_out
