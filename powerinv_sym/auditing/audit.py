"""`audit`: a verdict on every statement of the paper, computed when it is asked for."""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module

from powerinv_sym.auditing.claims import Claim, Evidence
from powerinv_sym.auditing.reports import Report, unknown_id_error

ClaimFunctions = Mapping[str, Callable[[], Claim]]

# The claims that docs/errata.md reports as false. Their verdicts are still computed.
ERRATA = ("eq-21", "corollary-1a", "step-11")
PREFACE = (
    "The paper is Sicilia et al., 'Optimal inventory policy for items with power demand, "
    "backlogging and discrete scheduling period'. We hold only a transcription of it, so an error "
    "may be our copy's and not the authors'. Throughout, $D$, $\\tau$, $n$, $h$, $w$, $k$ and $m$ "
    "are positive and $A \\ge 0$. The margin in (22) is its left side less its right."
)
# The modules of `auditing.paper` that have claims: the paper's in its order, and then ours.
_SECTIONS = ("model", "equations", "theorems", "algorithm", "worked_examples", "beyond")
_REMARK_SECTIONS = ("remarks", "transcription")
# The modules of `auditing.models` that have a model's claims.
MODEL_SECTIONS = ("losses", "production", "custom", "cycle", "random_demand")


def _claims_in_section(name: str) -> ClaimFunctions:
    """Import a module of `auditing.paper`, and return its functions for claims, by id."""
    claims: ClaimFunctions = import_module(f"powerinv_sym.auditing.paper.{name}").CLAIMS
    return claims


def _claims_on_model(name: str) -> ClaimFunctions:
    """Return a model's functions for claims, by id. NAME-model gains the tests by stepping."""
    from powerinv_sym.auditing.models.stepping import add_stepping_tests

    module = import_module(f"powerinv_sym.auditing.models.{name}")
    id = f"{name.replace('_', '-')}-model"
    on_formulas, stepping = module.CLAIMS[id], module.STEPPING
    return {**module.CLAIMS, id: lambda: add_stepping_tests(on_formulas(), stepping)}


def _claims_by_module() -> Iterator[ClaimFunctions]:
    """Yield each module's claims. A module is imported when reached, so one claim starts soon."""
    yield from map(_claims_in_section, _SECTIONS)
    yield from map(_claims_on_model, MODEL_SECTIONS)
    yield import_module(
        "powerinv_sym.auditing.models.pricing"
    ).CLAIMS  # It has no stepping of its own.
    yield from map(_claims_in_section, _REMARK_SECTIONS)


def audit_ids() -> list[str]:
    """List the id of every claim, and then of every remark, without deciding any."""
    return [id for group in _claims_by_module() for id in group]


def is_remark(id: str) -> bool:
    return any(id in _claims_in_section(name) for name in _REMARK_SECTIONS)


def audit_claim(id: str) -> Claim:
    """Decide one claim or remark, without the rest of the audit."""
    matches = (group[id] for group in _claims_by_module() if isinstance(id, str) and id in group)
    decide = next(matches, None)
    if decide is None:
        raise unknown_id_error(id, audit_ids())
    try:
        return decide()
    except Exception as error:  # If (1) is changed, one claim may raise. The rest still count.
        cause = f"{type(error).__name__}: {error}".replace("$", "")
        return Claim(id, "Its evidence could not be computed.", [Evidence(cause, "undecided")])


def audit(*, progress: Callable[[int, int, str], object] | None = None) -> Report:
    """Decide every statement of the paper. No verdict is stored, so this takes some seconds.

    Parameters
    ----------
    progress : callable, optional
        Called before each claim as `progress(done, total, id)`.

    Returns
    -------
    Report
        The claims and remarks, each with its verdict and its evidence.

    Examples
    --------
    >>> [claim.id for claim in audit().claims if claim.verdict == "refuted"]  # doctest: +SKIP
    ['eq-21', 'corollary-1a', 'step-11']
    """
    ids, decided = audit_ids(), []
    for done, id in enumerate(ids):
        if progress:
            progress(done, len(ids), id)
        decided.append(audit_claim(id))
    claims = tuple(claim for claim in decided if not is_remark(claim.id))
    return Report(claims, tuple(claim for claim in decided if is_remark(claim.id)), PREFACE)
