"""Claims on pairs of coupled receptors. These are simulated, between reflecting walls.

The words are these:
    unit: one receptor, with its activity a and its methylation m. m adapts to the stimulus s.
    coupling: what a spring of strength k links, the two "activity" or the two "methylation" variables.
    error: how far the mean of a is from its setpoint a0, as a share of a0.
    cost, or dissipation: the heat given off per time, by both units together.
    bulk, edge: stimuli at which m is far from the walls of its range, and at which it meets the upper one.

@claim gives the paper's statement and our criterion, and the function below it is the test. A `Measured`
holds numbers with uncertainties. `about`, `equal`, `lower` and the like turn one into a list of checks (see
paper/standard.py), and + joins such lists.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from adaptsim.experiments.steady.simulate import simulate
from adaptsim.model.parameters import Model
from adaptsim.paper.fits import fit_line
from adaptsim.paper.standard import (
    ABOUT,
    EQUAL,
    STRONG,
    WEAK,
    about,
    equal,
    error_gap,
    gap_from_line,
    higher,
    lower,
    relative_gap,
    strong,
    weak,
)
from adaptsim.paper.statements.claim import Finding, claim, listed, span
from adaptsim.paper.statements.evidence import BULK, Evidence, Values
from adaptsim.paper.statements.relations import NEAR_A_LINE
from adaptsim.paper.verdicts import Check, Measured
from adaptsim.results.table import Table

_COUPLINGS = ("activity", "methylation")
_MODERATE_K = 500
_STRONG_K = 2000  # what the paper calls strong coupling
_STRENGTHS = (_MODERATE_K, _STRONG_K)
_EDGE = [2000, 3000, 5000, 1e4, 5e4]  # from where the wall is first felt, to where m is pressed against it
_AT_EDGE = "at s = 2000, 3000, 5000, 1e4, 5e4"
_TWO_UNITS = Measured(2.0)
_ONE_UNIT = Measured(1.0)
_SHAKES = 100  # random trials; a spread found from n of them is known to 1 / sqrt(2 n), so to 7%


def _cost_in_units(evidence: Evidence, coupling: str, k: float, stimuli: Values) -> Measured:
    """A pair's dissipation, over the exact one of a unit on its own."""
    pair = Measured.of(evidence.pairs(coupling, k, stimuli), "dissipation")
    single = Measured.of(evidence.solved(Model(), s=stimuli), "dissipation")
    return pair.over(single)


def _beyond_mean_of_units(evidence: Evidence, coupling: str, s: float) -> Measured:
    """The error of a pair in one run, less the mean error of its units in another."""
    pair = Measured.of(evidence.pairs(coupling, _MODERATE_K, [s]), "error")
    model = Model(coupling=coupling, k=_MODERATE_K, s=s)
    run = simulate(model, precision=evidence.precision, seed=evidence.source.seed)
    evidence.source.warnings += run.warnings
    mean = np.mean([each.value for each in run.unit_errors])
    # The units move together, so averaging over them is not taken to make the uncertainty smaller.
    uncertainty = np.mean([each.uncertainty for each in run.unit_errors])
    return error_gap(pair, Measured(float(mean), float(uncertainty)))


@claim(
    "The error of a pair is at most the mean of its units' errors.",
    f"the inequality is a theorem, so we test how tight it is: equal within {EQUAL:g} for like units, from "
    "independent runs; lower for unlike units at opposite walls",
)
def error_bound(evidence: Evidence) -> Finding:
    activity = _beyond_mean_of_units(evidence, "activity", 1e4)
    methylation = _beyond_mean_of_units(evidence, "methylation", 5000)

    # Two uncoupled units, of which one is at the lower wall and one at the upper. Their errors partly cancel.
    unlike = [evidence.solved(Model(), s=stimuli) for stimuli in ([0.3, 5000], [1, 1e4])]
    of_pairs = np.array([abs(1 - np.mean(units["mean_a"] / units["a0"])) for units in unlike])
    of_units = np.array([units["error"].mean() for units in unlike])
    apart = error_gap(Measured(of_pairs), Measured(of_units))

    found = (
        f"pair minus mean at k = 500: {activity:+.4f} (activity, s = 1e4), {methylation:+.4f} (methylation, "
        f"s = 5000); {listed(apart.value, '+.2f')} for uncoupled units at s = 0.3 and 5000, and at 1 and 1e4"
    )
    return Finding(found, equal(activity) + equal(methylation) + lower(apart))


@claim("An uncoupled pair costs twice as much as one unit.", f"a ratio of 2 within {EQUAL:.0%}, at each s")
def uncoupled(evidence: Evidence) -> Finding:
    cost = _cost_in_units(evidence, "activity", 0, [100, 3000, 1e4])
    return Finding(f"ratios {cost:.3f} at s = 100, 3000, 1e4", equal(relative_gap(cost, _TWO_UNITS)))


@claim(
    "Coupling lowers a pair's cost, and strong coupling to nearly that of one unit.",
    "for each coupling: below two units at each s from 30 to 5e4, at k = 500 and 2000; at s = 30, 100 it "
    f"falls with k, to within {ABOUT:.0%} of one unit at k = 2000",
)
def saving(evidence: Evidence) -> Finding:
    found = []
    checks: list[Check] = []
    for coupling in _COUPLINGS:
        bulk = {k: _cost_in_units(evidence, coupling, k, BULK) for k in _STRENGTHS}
        edge = {k: _cost_in_units(evidence, coupling, k, _EDGE) for k in _STRENGTHS}
        for cost in (*bulk.values(), *edge.values()):
            checks += lower(relative_gap(cost, _TWO_UNITS))
        checks += lower(relative_gap(bulk[_STRONG_K], bulk[_MODERATE_K]))
        checks += about(relative_gap(bulk[_STRONG_K], _ONE_UNIT))
        found.append(
            f"{coupling} {bulk[_STRONG_K]:.2f}, and {span(edge[_STRONG_K].value, '.2f')} at the wall"
        )
    return Finding(f"in costs of one unit, at k = 2000 and s = 30, 100: {'; '.join(found)}", checks)


def _uncertainty_of_gap_from_line(table: Table, random: np.random.Generator) -> float:
    """How much the gap from a straight line varies, if the points are shaken within their error bars."""
    gaps = []
    for _ in range(_SHAKES):
        cost = random.normal(table["dissipation"], table["dissipation_uncertainty"])
        error = random.normal(table["error"], table["error_uncertainty"])
        gaps.append(gap_from_line(cost, error))
    return float(np.std(gaps))


@claim(
    "Pairs keep the linear relation between error and dissipation.",
    f"for s from 100 to 5e4, at k = 500 and 2000, for each coupling: it falls, and {NEAR_A_LINE}",
)
def linear_pairs(evidence: Evidence) -> Finding:
    random = np.random.default_rng(evidence.source.seed)
    tables = [evidence.pairs(coupling, k, [100, *_EDGE]) for coupling, k in product(_COUPLINGS, _STRENGTHS)]
    gaps = np.array([gap_from_line(table["dissipation"], table["error"]) for table in tables])
    spreads = np.array([_uncertainty_of_gap_from_line(table, random) for table in tables])
    checks = about(Measured(gaps, spreads))
    for table in tables:
        slope = fit_line(table["dissipation"], table["error"]).parameters["slope"]
        checks += lower(Measured(slope.value, slope.uncertainty))
    found = f"activity first, then methylation: off a line by {listed(gaps, '.1%')} +/- {spreads.max():.1%}"
    return Finding(found, checks)


class _Correlations(NamedTuple):
    """The correlations between the two units, in the bulk, where the paper shows them."""

    of_a: Measured
    of_m: Measured
    in_words: str


def _correlations(evidence: Evidence, coupling: str) -> _Correlations:
    bulk = evidence.pairs(coupling, _STRONG_K, BULK)
    edge = evidence.pairs(coupling, _STRONG_K, [1e4])[0]
    a = Measured.of(bulk, "correlation_a")
    m = Measured.of(bulk, "correlation_m")
    found = (
        f"a: {a:+.2f}; m: {m:+.2f}. At the wall (s = 1e4), which the paper does not show, "
        f"{edge['correlation_a']:+z.2f} and {edge['correlation_m']:+z.2f}"
    )
    return _Correlations(a, m, found)


@claim(
    "Coupled activities are strongly correlated, and so are their methylations.",
    f"each correlation above {STRONG:.2f} in size, whatever its sign, at k = 2000 and s = 30, 100",
)
def activity_correlations(evidence: Evidence) -> Finding:
    correlations = _correlations(evidence, "activity")
    return Finding(correlations.in_words, strong(correlations.of_a) + strong(correlations.of_m))


@claim(
    "Coupled methylations leave the activities only weakly correlated.",
    f"above {STRONG:.2f} in size for m; below {WEAK:.2f} for a; at k = 2000 and s = 30, 100",
)
def methylation_correlations(evidence: Evidence) -> Finding:
    correlations = _correlations(evidence, "methylation")
    return Finding(correlations.in_words, weak(correlations.of_a) + strong(correlations.of_m))


class _ExtraErrors(NamedTuple):
    """A pair's error less that of one unit, at each stimulus from the edge of the range on."""

    at_moderate_k: Measured
    at_strong_k: Measured
    in_words: str


def _extra_errors(evidence: Evidence, coupling: str) -> _ExtraErrors:
    single = Measured.of(evidence.solved(Model(), s=_EDGE), "error")
    pairs = [Measured.of(evidence.pairs(coupling, k, _EDGE), "error") for k in _STRENGTHS]
    at_moderate_k = error_gap(pairs[0], single)
    at_strong_k = error_gap(pairs[1], single)
    found = (
        f"pair minus one unit {_AT_EDGE}: {at_moderate_k:+z.3f} at k = 500; {at_strong_k:+z.3f} at k = 2000. "
        f"One unit has {listed(single.value)}"
    )
    return _ExtraErrors(at_moderate_k, at_strong_k, found)


@claim(
    "Coupling the activities raises the error slightly.", f"higher, by less than {ABOUT:g}, at each s and k"
)
def activity_error(evidence: Evidence) -> Finding:
    extra = _extra_errors(evidence, "activity")
    raises = higher(extra.at_moderate_k) + higher(extra.at_strong_k)
    slightly = about(extra.at_moderate_k) + about(extra.at_strong_k)
    return Finding(extra.in_words, raises + slightly)


@claim("Coupling the methylations leaves the error unchanged.", f"equal within {EQUAL:g}, at each s and k")
def methylation_error(evidence: Evidence) -> Finding:
    extra = _extra_errors(evidence, "methylation")
    return Finding(extra.in_words, equal(extra.at_moderate_k) + equal(extra.at_strong_k))


def _methylation_against_activity(evidence: Evidence, k: float) -> tuple[Measured, Measured]:
    """How far coupled methylations lie above coupled activities: in the error, and in the cost."""
    activity = evidence.pairs("activity", k, _EDGE)
    methylation = evidence.pairs("methylation", k, _EDGE)
    errors = error_gap(Measured.of(methylation, "error"), Measured.of(activity, "error"))
    costs = relative_gap(Measured.of(methylation, "dissipation"), Measured.of(activity, "dissipation"))
    return errors, costs


@claim(
    "Coupled methylations are more accurate than coupled activities, at a slightly higher cost.",
    f"at k = 500 and 2000, at each s: a lower error; a dissipation that is higher, by less than {ABOUT:.0%}",
)
def better_coupling(evidence: Evidence) -> Finding:
    found = []
    checks: list[Check] = []
    for k in _STRENGTHS:
        errors, costs = _methylation_against_activity(evidence, k)
        checks += lower(errors) + higher(costs) + about(costs)
        extra_cost = f"{listed(costs.value, '+.0%')} +/- {np.max(costs.uncertainty):.1%}"
        found.append(f"At k = {k}: error {errors:+.3f}; dissipation {extra_cost}")
    return Finding(f"methylation against activity {_AT_EDGE}. {'. '.join(found)}", checks)
