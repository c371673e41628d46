"""`fluctuations`: the second law holds on average, and single paths break it."""

from adaptsim.base.checks import keywords_checked
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.exact.limits import within_range
from adaptsim.experiments.driver import Driver, Pair
from adaptsim.experiments.extrapolation import RATIO
from adaptsim.experiments.fluctuations.density import steady_density
from adaptsim.experiments.fluctuations.histogram import EntropyHistogram
from adaptsim.experiments.fluctuations.paths import Paths, place_in_steady_state
from adaptsim.experiments.fluctuations.plan import DURATION, PathPlan
from adaptsim.experiments.fluctuations.result import Fluctuations
from adaptsim.experiments.fluctuations.verdict import verdict_on
from adaptsim.experiments.given import Given
from adaptsim.model.parameters import Model, check_model
from adaptsim.walkers.ensemble import Ensemble

_STEPS_IN_A_LEG = 32  # coarse ones, between two reports of progress


@keywords_checked
def fluctuations(
    model: Model,
    duration: float = DURATION,
    *,
    walkers: int | None = None,
    dt: float | None = None,
    seed: int | None = None,
    noise: str = "table",
    progress: Progress | bool | None = None,
) -> Fluctuations:
    """The entropy that one unit produces on each of `walkers` paths of this `duration`, in its steady state.

        ds = Q_a / T + Q_m / T_m + ln P(start) - ln P(end)

    Q_a and Q_m are the heats of the path, and P is the exact density, from which the paths start. By default
    there are 100,000, or fewer if they are long. `dt`, `seed`, `noise` and `progress` are as for `simulate`.
    """
    check_model(model)
    report = checked_progress(progress)
    given = Given.checked(walkers=walkers, dt=dt, duration=duration, noise=noise, seed=seed)
    plan = PathPlan.make(model, given)
    paths = _follow_paths(plan, report)
    entropy = Pair(paths.fine.entropy(), paths.coarse.entropy())
    verdict = verdict_on(plan, paths.fine.corrections(), entropy)
    found = verdict.estimates
    return Fluctuations(
        model=model,
        settings=plan.settings(),
        warnings=verdict.warnings,
        notes=verdict.notes,
        mean_entropy=found["mean_entropy"],
        var_entropy=found["var_entropy"],
        negative_fraction=found["negative_fraction"],
        exponential_mean=found["exponential_mean"],
        uncertainty_ratio=found.get("uncertainty_ratio"),
        exact_mean_entropy=plan.exact_mean,
        entropy=entropy.fine,
        histogram=EntropyHistogram.of(entropy.fine),
    )


def _follow_paths(plan: PathPlan, progress: Progress) -> Pair[Paths]:
    def report(elapsed: float) -> None:
        progress(min(elapsed / plan.duration, 1))

    with within_range():
        density = steady_density(plan.solution)
    driver = Driver(Ensemble, plan.model, Pair.of_walkers(plan.walkers), plan.dt, plan.given, report)
    for walkers in driver.both:
        place_in_steady_state(walkers, density)
    paths = driver.for_both(lambda walkers: Paths(walkers, density))

    coarse_step = RATIO * plan.dt
    driver.use_steps(plan.dt, coarse_step)
    whole_legs, further_steps = divmod(round(plan.duration / coarse_step), _STEPS_IN_A_LEG)
    driver.run(whole_legs, _STEPS_IN_A_LEG * coarse_step)
    driver.run(1, further_steps * coarse_step)
    progress(1.0)
    return paths
