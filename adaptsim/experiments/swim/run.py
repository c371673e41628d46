"""`swim`: what the receptor is for. Cells steer by it, up a gradient or to the source in a dish."""

import math
from typing import Any

import numpy as np

from adaptsim.base.checks import check_names
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.experiments.course.observations import group_means
from adaptsim.experiments.extrapolation import RATIO, coarse_walkers, combine_groups
from adaptsim.experiments.swim.cells import Cells, swimming_step
from adaptsim.experiments.swim.result import Swim
from adaptsim.model.parameters import Model, check_model
from adaptsim.model.swimming import SWIM_SETTINGS, Swimming
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate, differ
from adaptsim.walkers.forecast.relaxation import may_be_bistable, relaxation_time
from adaptsim.walkers.forecast.step_size import check_stable
from adaptsim.walkers.settings import check_size, check_steps, child_seed, chosen_by_user, run_settings

_SAMPLES, _GROUPS = 80, 256


def swim(
    model: Model,
    *,
    duration: float | None = None,
    walkers: int | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    seed: int | None = None,
    noise: str = "table",
    progress: Progress | bool | None = None,
    **swimmer_and_place: Any,
) -> Swim:
    """Let cells run and tumble for `duration`, each steered by a copy of `model`.

    Their receptors start in the steady state of the model's s. The other keywords are `place` ("open" or
    "dish"), `gradient`, `swim_speed`, `tumble_rate`, `motor_hill`, `motor_half`, `rotational_diffusion`,
    `memory` ("adapting" or "frozen"), and for a dish `radius`, `source_x` and `source_y`.
    """
    known = [*SWIM_SETTINGS, "duration", "walkers", "dt", "burn_in", "seed", "noise", "progress"]
    check_names(swimmer_and_place, known, "argument")
    check_model(model)
    swimming, report = Swimming(**swimmer_and_place), checked_progress(progress)
    given = run_settings(seed, walkers=walkers, dt=dt, duration=duration, burn_in=burn_in, noise=noise)
    plan, needed = _plan(model, swimming, given), swimming_step(model, swimming)
    fine, cells = _swum(model, swimming, plan, 0, lambda done: report(0.9 * done))
    coarse, _ = _swum(model, swimming, plan, 1, lambda done: report(0.9 + 0.1 * done))

    both = {name: combine_groups(fine[name], coarse[name]) for name in fine}
    curves = {
        name.removesuffix(" in time"): Curve(*both.pop(name)) for name in fine if name.endswith(" in time")
    }
    found: dict[str, Any] = {name: Estimate(*map(float, pair)) for name, pair in both.items()}
    warnings = _start_warnings(model, plan["burn_in"])
    if (change := found.pop("change", None)) and differ(change, Estimate(0, 0.01), margin=3):
        warnings.append(
            f"The cells are still gathering or scattering. Use a duration of {3 * plan['duration']:g}."
        )
    if plan["walkers"] < 100:
        warnings.append(f"With {plan['walkers']} cells the uncertainties are rough. Use 1000 or more.")
    if plan["dt"] > 3 * needed:
        warnings.append(
            f"dt = {plan['dt']:g} is too coarse for these cells. Use dt = {needed:.2g}, or leave it out."
        )
    return Swim(
        model=model,
        settings=plan | swimming.to_dict() | {"given": chosen_by_user(given), "method": "simulate"},
        warnings=warnings,
        time=np.linspace(0, plan["duration"], _SAMPLES + 1),
        curves=curves,
        x=cells.place[0],
        y=cells.place[1],
        **found,
    )


def _plan(model: Model, swimming: Swimming, given: dict[str, Any]) -> dict[str, Any]:
    """The settings, with those filled in that the user left out."""
    crossing = max(
        swimming.radius**2 / swimming.diffusion_constant, 20 * swimming.radius / swimming.swim_speed
    )
    slowest = relaxation_time(model)
    automatic: dict[str, Any] = {
        "walkers": max((8192 if swimming.in_dish else 32768) // model.units, 512),
        "dt": float(f"{swimming_step(model, swimming):.2g}"),
        "duration": float(f"{crossing:.2g}") if swimming.in_dish else 4.0,
        # A very slow m is started in its steady state far more exactly than waiting could make it.
        "burn_in": float(f"{3 * slowest if slowest * model.omega_a < 2000 else 20 / model.omega_a:.2g}"),
    }
    plan = given | {name: value for name, value in automatic.items() if given[name] is None}
    check_size(model, plan["walkers"])
    check_stable(model, RATIO * plan["dt"])
    check_steps(plan["burn_in"] + plan["duration"], plan["dt"])
    return plan


def _start_warnings(model: Model, burn_in: float) -> list[str]:
    if (
        model.T == 0
        or not (may_be_bistable(model) or model.omega_12 > 0)
        or burn_in > 2 * relaxation_time(model)
    ):
        return []
    return [
        "The receptors start from a rough steady state. "
        f"For the true one, use a burn-in of {3 * relaxation_time(model):.2g}."
    ]


def _swum(
    model: Model, swimming: Swimming, plan: dict[str, Any], level: int, report: Progress
) -> tuple[dict[str, np.ndarray], Cells]:
    """Every quantity for each group of cells, with the short step (level 0) or the long one."""
    walkers, interval = (plan["walkers"], coarse_walkers(plan["walkers"]))[level], plan["duration"] / _SAMPLES
    dt = interval / math.ceil(interval / (RATIO * plan["dt"]) - 1e-9) / RATIO ** (1 - level)
    cells = Cells(model, walkers, RATIO * plan["dt"], child_seed(plan["seed"], level), noise=plan["noise"])
    cells.advance(0.8 * plan["burn_in"])
    cells.dt = dt
    cells.advance(0.2 * plan["burn_in"])
    cells.model = swimming.receptor(model)
    cells.release(swimming)
    groups, near, before = min(_GROUPS, coarse_walkers(plan["walkers"])), swimming.near_source(), cells.heat
    looks = []
    for index in range(_SAMPLES + 1):
        cells.advance(interval if index else 0)
        progress = (
            4 * (swimming.distance(*cells.place) < near).astype(float) if swimming.in_dish else cells.place[0]
        )
        looks.append(group_means(np.array([cells.a.mean(axis=0), progress]), groups))
        report(index / _SAMPLES)

    (a, progress), x, duration = np.transpose(looks, (1, 0, 2)), cells.place[0], plan["duration"]
    each_cell = {
        "mean_x": x,
        "var_x": (x - x.mean()) ** 2 * walkers / (walkers - 1),
        "drift_velocity": x / duration,
        "tumbles": cells.tumbles / duration,
        "dissipation": (cells.heat - before) / duration,
    }
    found = {name: group_means(values, groups) for name, values in each_cell.items()}
    found |= {"mean_a": a[-1], "mean_a in time": a}
    if not swimming.in_dish:
        return found | {"mean_x in time": progress}, cells
    third, fourth = (part.mean(axis=0) for part in np.split(progress[-_SAMPLES // 2 :], 2))
    return found | {
        "gathering": (third + fourth) / 2,
        "change": fourth - third,
        "gathering in time": progress,
    }, cells
