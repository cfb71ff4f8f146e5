"""Verdicts, given only where injection and disjoint paths agree."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from math import comb
from typing import Literal

from gridsim.errors import InternalError
from gridsim.model.components import Component
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.progress import Progress, silent
from gridsim.verification.connectivity import Connectivity
from gridsim.verification.injection import BreakingSet, Claim, Finding, inject
from gridsim.verification.paths import Certificate, PathFinder

Verdict = Literal["survives", "fails", "pending", "unproved"]
Method = Literal["injection and paths", "injection", "paths and sampling", "sampling"]


@dataclass(frozen=True, slots=True)
class Judgement:
    redundancy: int
    verdict: Verdict
    tolerates: int
    breaking_set: BreakingSet | None
    method: Method
    certificate: Certificate


@dataclass(frozen=True, slots=True)
class Verification:
    judgements: dict[str, Judgement]
    components_in_scope: int
    injected: int
    stands_for: int  # the failure sets that those injected completely cover
    sampled: int


def judge(
    network: Network,
    built: Collection[Component],
    asked: Mapping[str, int],
    rules: VerificationRules,
    progress: Progress = silent,
) -> Verification:
    """Judges each group at the redundancy asked of it."""
    claims = [Claim(network.groups[group].sites, r) for group, r in asked.items()]
    injection = inject(network, built, claims, rules, progress)
    finder = PathFinder(network, rules.scope)
    judgements: dict[str, Judgement] = {}
    for group, claim, finding in zip(asked, claims, injection.findings, strict=True):
        certificate = finder.certify(claim.sites, built, claim.redundancy + 1)
        if not _agree(finding, certificate) or not _cut_holds(network, built, claim, certificate):
            raise InternalError(
                f"the two proofs disagree on group {group!r}: {finding} against {certificate}"
            )
        judgements[group] = _judgement(claim.redundancy, finding, certificate)
        progress("Finding disjoint paths", len(judgements), len(claims))
    count = sum(part.kind in rules.scope for part in (*network.standing(), *built))
    depth = max((_depth(finding) for finding in injection.findings), default=-1)
    covered = sum(comb(count, size) for size in range(depth + 1))
    return Verification(judgements, count, injection.injected, covered, injection.sampled)


def _agree(finding: Finding, certificate: Certificate) -> bool:
    paths, broken = len(certificate.paths), finding.breaking_set
    if certificate.cut is not None and len(certificate.cut) != paths:
        return False
    if paths <= finding.cleared:
        return False
    if broken is None or any(part.kind == "shared_risk" for part in broken):
        return True
    return paths <= len(broken)


def _cut_holds(
    network: Network, built: Collection[Component], claim: Claim, certificate: Certificate
) -> bool:
    if not certificate.cut:
        return True  # an empty cut is the set of no failures, which is always injected
    return bool(Connectivity(network, built, [claim.sites]).cut_off_by(certificate.cut))


def _judgement(redundancy: int, finding: Finding, certificate: Certificate) -> Judgement:
    breaks = [b for b in (finding.breaking_set, certificate.cut) if b is not None]
    broken = min(breaks, key=len, default=None)
    method: Method
    if finding.shared_risks:  # paths that share no component may still share a risk
        method = "sampling" if finding.sampled else "injection"
        tolerates = finding.cleared
    else:
        method = "paths and sampling" if finding.sampled else "injection and paths"
        tolerates = len(certificate.paths) - 1
    verdict: Verdict = "survives" if tolerates == redundancy else "unproved"
    if broken is not None:
        verdict = "fails"
    return Judgement(redundancy, verdict, tolerates, broken, method, certificate)


def _depth(finding: Finding) -> int:
    return finding.cleared + (finding.breaking_set is not None and not finding.sampled)
