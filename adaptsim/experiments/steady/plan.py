"""The settings of a steady-state run, filled in from the model where the user gave none.

A run settles for the *burn-in*, and then measures in *rounds*. After the second round and each later one, it
asks whether its uncertainties have reached their *goals*. Work is counted in steps of one unit of one walker,
and not in seconds, so that a seed fixes the result. `tests/benchmarks/accuracy.py` checks the rules of thumb.

A *walker* is one simulated copy of the model, with one or more *units* (receptors). There are two ensembles
of walkers, with a fine and a coarse time step, so that the step's error, its *bias*, can be removed. <a> is
the mean activity, the *dissipation* is the heat per unit of time, T the temperature, and omega_m the rate of
adaptation. The slowest disturbance fades to 1/e in the *relaxation time*; the *common time* is the same
without the slow differences between linked units. The *controls* (control variates) are sums with a mean of
zero, which are subtracted from an average to lower its noise.
"""

import math
from dataclasses import dataclass

from adaptsim.base.digits import rounded
from adaptsim.experiments.extrapolation import RATIO, coarse_walkers, fine_step
from adaptsim.experiments.given import Given
from adaptsim.experiments.steady.burn_in import BurnIn, enough_burn_in
from adaptsim.experiments.steady.trust import walkers_for_controls
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.misplaced_walls import stiff_wall_doubt
from adaptsim.walkers.forecast.relaxation import common_time, relaxation_time
from adaptsim.walkers.forecast.step_size import STEP_BIAS, default_step
from adaptsim.walkers.settings import check_size, check_steps

STEPS_PER_SAMPLE = 32  # taking a sample then costs little beside the steps

# The goals of a run that was given no precision.
PRECISION = 0.002  # of <a> and of the dissipation
_SHARE_OF_SPREAD = 0.003  # <a> is also wanted to this share of the standard deviation of a
_NEGLIGIBLE_DISSIPATION = 2e-5  # a dissipation near 0 could never reach a relative goal
# Times omega_m T, this is 2e-5 too at the default parameters. It takes over in a colder or slower model.
_NEGLIGIBLE_SHARE = 4e-4

# What a run may cost.
STEP_OVERHEAD = 6000  # a step of a tiny ensemble takes as long as this many more walkers would
_BUDGET = 1.2e9  # steps of one unit of one walker: about 20 s
_BUDGET_WITH_PRECISION = 1e12  # a user who asks for a precision is prepared to wait
_MORE_PATIENCE = 30  # with a precision, a run is hopeless only if settling costs this many budgets
_TIMES_NEVER_CUT = 8  # relaxation times that are always afforded, if the user chose dt or the walkers
_LONGEST_NEVER_CUT = 100  # times 1 / omega_m: a longer relaxation time counts as only this long there
_SHORTER_IF_HOPELESS = 20  # a run that cannot settle within the budget is cut by this factor

# The step. Its error may exceed the precision, since two steps will measure and remove it.
_BIAS_PER_PRECISION = 2.5  # the bias that is allowed, over the precision
# Stiff links between units misplace a wall, and nothing removes that error. If it exceeds this share of the
# walkers' spread, the more cautious bias is used.
_MOST_WALL_DOUBT = 0.002
_CAUTIOUS_BIAS_PER_PRECISION = 1.5

# The walkers.
_LEAST_MEMORY = 3  # in 1 / omega_m: the time after which a walker counts as a new sample
_GAIN_OF_CONTROLS = 24  # they lower the variance of the dissipation some 15 to 60 times
_MOST_EFFICIENT = 16384  # walkers times units; with more, a step gets no cheaper for each
_NEARLY_FREE = STEP_OVERHEAD / 3  # walkers times units that add little to the time of a step
_BATCH = 32  # walkers that share one look-up of noise


@dataclass(frozen=True)
class Plan:
    """How many walkers a run has, how long its step is, and when it stops."""

    model: Model
    walkers: int
    dt: float  # the shorter of the two steps
    burn_in: float
    first_round: float  # the length of the first round, and of the second
    longest: float  # of the whole measurement
    precision: float | None
    adaptive: bool  # whether the uncertainty decides when to stop

    @classmethod
    def make(cls, model: Model, given: Given) -> "Plan":
        precision = given.precision or PRECISION
        dt = fine_step(model, given.dt) if given.dt else _default_step(model, precision)
        walkers = given.walkers or _default_walkers(model, precision)
        check_size(model, walkers)

        affordable = _affordable_time(model, given, walkers, dt)
        patience = _MORE_PATIENCE if given.precision else 1
        is_hopeless = 2 * relaxation_time(model) > affordable * patience
        if is_hopeless:  # no affordable run would be stationary, so a short one will do to say so
            affordable /= _SHORTER_IF_HOPELESS
        elif given.precision:
            affordable *= _BUDGET_WITH_PRECISION / _BUDGET

        burn_in = given.burn_in
        if burn_in is None:
            needed = affordable if is_hopeless else enough_burn_in(model, walkers)
            burn_in = rounded(needed, digits=2)

        if given.duration:
            first_round = given.duration / 2
        else:
            first_round = max(min(common_time(model), affordable) / 2, 2 * STEPS_PER_SAMPLE * dt)
        check_steps(burn_in + 2 * first_round, dt)
        longest = given.duration or max(affordable, 2 * first_round)
        return cls(model, walkers, dt, burn_in, first_round, longest, given.precision, not given.duration)

    @property
    def coarse_walkers(self) -> int:
        """The size of the coarse ensemble: the usual one, or more if that lets it use the controls too.

        If only the fine ensemble could use them, the noise of the coarse one would outweigh it.
        """
        needed = walkers_for_controls(self.model, 2 * self.first_round)
        usual = coarse_walkers(self.walkers)
        return needed if usual < needed <= self.walkers else usual

    @property
    def settling(self) -> BurnIn:
        """How the burn-in is spent."""
        return BurnIn.divided(self.model, self.burn_in, self.walkers, RATIO * self.dt)

    def goals(self, found: dict[str, Estimate]) -> dict[str, float]:
        """The uncertainties to reach."""
        mean_a = abs(found["mean_a"].value)
        dissipation = abs(found["dissipation"].value)
        if self.precision:
            return {"mean_a": self.precision * mean_a, "dissipation": self.precision * dissipation}
        spread = math.sqrt(max(found["var_a"].value, 0))
        hotter = max(self.model.T, self.model.T_m)
        negligible = min(_NEGLIGIBLE_DISSIPATION, _NEGLIGIBLE_SHARE * self.model.omega_m * hotter)
        return {
            "mean_a": min(PRECISION * mean_a, _SHARE_OF_SPREAD * spread),
            "dissipation": PRECISION * dissipation + negligible,
        }


def _affordable_time(model: Model, given: Given, walkers: int, dt: float) -> float:
    """The model time that the budget pays for."""
    affordable = _BUDGET * dt / (walkers * model.units + STEP_OVERHEAD)
    if not (given.dt or given.walkers):
        return affordable
    slowest = min(relaxation_time(model), _LONGEST_NEVER_CUT / model.omega_m)
    return max(affordable, _TIMES_NEVER_CUT * slowest)


def _default_step(model: Model, precision: float) -> float:
    """The longest step whose forecast bias is tolerable at this precision."""
    bold = default_step(model, min(_BIAS_PER_PRECISION * precision, 2 * STEP_BIAS))
    width_at_a_wall = math.sqrt(model.T) / 2
    if stiff_wall_doubt(model, bold, width_at_a_wall) <= _MOST_WALL_DOUBT:
        return bold
    return default_step(model, min(_CAUTIOUS_BIAS_PER_PRECISION * precision, STEP_BIAS))


def _default_walkers(model: Model, precision: float) -> int:
    """As many as step efficiently, but not so many that the burn-in becomes most of the work."""
    if model.T == 0:
        return 2  # without noise, all walkers are alike
    memory = max(_LEAST_MEMORY / model.omega_m, relaxation_time(model.single_unit()))
    needed = memory / precision**2 / _GAIN_OF_CONTROLS  # walkers x time
    fixed = 2 * common_time(model)  # the time that every walker runs, however many there are
    # The work is (size + STEP_OVERHEAD) * (fixed + needed / walkers), which is least at this size.
    size = math.sqrt(STEP_OVERHEAD * needed * min(model.units, 2) / fixed)
    batches = round(min(size, _MOST_EFFICIENT) / model.units / _BATCH)
    return max(_fewest_walkers(model.units), _cheap_walkers_for_controls(model), _BATCH * batches)


def _cheap_walkers_for_controls(model: Model) -> int:
    """Enough that even the shortest run can trust its controls; or 0, if so many would slow a step down."""
    needed = walkers_for_controls(model, duration=common_time(model))
    walkers = _BATCH * math.ceil(needed / _BATCH)
    return walkers if walkers * model.units <= _NEARLY_FREE else 0


def _fewest_walkers(units: int) -> int:
    """The controls need 128 walkers. A model of many units cannot afford so many, and averages over units."""
    for most_units, walkers in ((100, 128), (256, 64)):
        if units <= most_units:
            return walkers
    return _BATCH
