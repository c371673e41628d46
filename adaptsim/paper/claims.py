"""The paper's quantitative statements, each put to a test. Verdicts follow from the numbers alone.

The paper is that of Kharbanda and Sabass. Each statement and its test make a `Claim`: see statements/. A
`DataSource` solves and simulates the models that a test asks for.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from adaptsim.paper.data_source import DataSource
from adaptsim.paper.statements import costs, driving, errors, pairs, relations
from adaptsim.paper.statements.claim import Claim
from adaptsim.paper.statements.evidence import Evidence
from adaptsim.paper.verdicts import UNDECIDED, verdict

CLAIMS = [  # a claim's number is its place here, so a new one goes at the end
    driving.equilibrium,
    driving.stability,
    driving.walls_alone,
    errors.fermi_dirac,
    errors.setpoint,
    errors.largest_error_and_range,
    errors.largest_error_and_setpoint,
    costs.bulk_dissipation,
    costs.symmetry,
    costs.upper_bound,
    costs.empirical,
    costs.expansion,
    relations.linear_law,
    relations.logarithmic_law,
    relations.kinds_of_wall,
    relations.discrete,
    pairs.error_bound,
    pairs.uncoupled,
    pairs.saving,
    pairs.linear_pairs,
    pairs.activity_correlations,
    pairs.methylation_correlations,
    pairs.activity_error,
    pairs.methylation_error,
    pairs.better_coupling,
]
# The relative uncertainties to which pairs of coupled receptors are simulated. A finer one takes longer, so
# it is tried only if the one before has left the verdict undecided.
_PRECISIONS = [0.008, 0.004, 0.002]
_QUICK_PRECISION = 0.012  # tried first, if the user has asked for quick results


@dataclass(frozen=True)
class Outcome:
    """A claim, with what its test found."""

    statement: str  # of the paper, in our words
    found: str  # the numbers, in words
    criterion: str  # what we ask of them
    verdict: str  # "holds", "holds in part", "does not hold" or "undecided"
    warnings: list[str]  # of the runs behind the numbers


def check_claims(source: DataSource) -> Iterator[Outcome]:
    for claim in CLAIMS:
        yield check_claim(claim, source)


def check_claim(claim: Claim, source: DataSource) -> Outcome:
    """Test one claim, and give the verdict.

    A test that is undecided is repeated with longer runs, so that luck does not pick the verdict.
    """
    precisions = [_QUICK_PRECISION, *_PRECISIONS] if source.quick else _PRECISIONS
    for precision in precisions:
        source.warnings = []  # it collects those of the runs that the test asks for
        finding = claim.test(Evidence(source, precision))
        judged = verdict(finding.checks)
        if judged != UNDECIDED:
            break
    return Outcome(claim.statement, finding.found, claim.criterion, judged, source.warnings)
