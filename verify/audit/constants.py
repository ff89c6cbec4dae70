"""The audit of many constants: which claim each is audited in, and the work shared among processes."""

from collections.abc import Callable
from dataclasses import replace

from verify.audit import stored
from verify.audit.options import Options
from verify.audit.proving import is_proved
from verify.audit.results import Problem
from verify.audit.squeezing import ConstantAudit, Squeeze
from verify.audit.witnesses import Witnessed, best_witness, store
from verify.audit.workers import Progress, Workers
from verify.language.reading.claims import Claim, Constant
from verify.loading.selection import Selection

__all__ = ["ConstantAudit", "audit_constants"]


def audit_constants(
    selection: Selection,
    options: Options,
    jobs: int | None,
    progress: Progress,
    *,
    search: bool = True,
    save: bool = False,
) -> list[ConstantAudit]:
    """Without `search`, only stored witnesses count. With `save`, a better one than those is stored."""
    with Workers(selection, jobs, len(_targets(selection))) as workers:
        return start_audits(workers, selection, options, search=search, save=save)(progress)


def start_audits(
    workers: Workers, selection: Selection, options: Options, *, search: bool, save: bool = False
) -> Callable[[Progress], list[ConstantAudit]]:
    """Hand out the witnesses. The function returned does the rest."""
    targets = _targets(selection)
    asked = [workers.submit(best_witness, claim, each, options, search, save) for each, claim in targets]

    def finish(progress: Progress) -> list[ConstantAudit]:
        advance, audits = progress.begin("Proving constants", len(targets)), []
        for constant, claim in targets:  # Provers remember these, and the searches run meanwhile.
            for value in filter(None, (constant.best, constant.stated)):
                is_proved(claim, replace(options, assignments={constant.id: value}))
            advance(constant.id)
        advance = progress.begin("Witnessing constants", len(targets))
        for (constant, claim), answer in zip(targets, asked, strict=True):
            found, problems = None, []
            try:
                found = workers.wait(answer)
            except Exception as error:
                problems.append(Problem.of(error))
            squeeze = Squeeze(claim, constant, options, found)
            audit = squeeze.audit(selection.catalogue.claims, search and not problems)
            audit = replace(audit, problems=(*problems, *audit.problems))
            if save and found and audit.witness and not audit.problems:
                audit = _saved(audit, claim, constant, found)
            audits.append(audit)
            advance(constant.id)
        return audits

    return finish


def _saved(audit: ConstantAudit, claim: Claim, constant: Constant, found: Witnessed) -> ConstantAudit:
    if not audit.witness or (found.origin == "stored" and not found.unrecorded):
        return audit
    note = f"saved a witness to {store(claim, constant, found)}"
    witness = replace(audit.witness, origin="stored", unrecorded=False)
    return replace(audit, witness=witness, notes=(*audit.notes, note))


def _targets(selection: Selection) -> list[tuple[Constant, Claim]]:
    """Each constant that was asked for, with the claim in which it is audited."""
    wanted = {
        stored.name_of(claim, each.id)
        for claim in selection.claims
        for each in claim.named_constants.values()
    }
    targets: dict[str, tuple[Constant, Claim]] = {}
    for claim in selection.catalogue.claims:
        for constant in claim.named_constants.values():
            name = stored.name_of(claim, constant.id)
            if name not in targets or constant.audited_in == claim.id:
                targets[name] = constant, claim
    return [pair for name, pair in targets.items() if name in wanted or pair[0].id in selection.constants]
