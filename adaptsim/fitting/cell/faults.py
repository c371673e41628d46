"""Signs that a fit rests on faulty data. Each function returns its warning in a list, or an empty list.

`fitted` is the model's activity at each sample. The thresholds trade missed faults against false alarms, and
none is derived: `test_faults_of_the_data_or_of_a_held_value_are_named` holds them on one side, and
`test_sound_recordings_are_left_in_peace` on the other.
"""

import numpy as np

from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.uncertainty import CLEAR, factor_of_first

# An activity that was divided by its baseline rests near 1, and noise often takes it above.
_NEAR_ONE = 0.9
_OFTEN = 0.1  # of the samples

# Clocks differ if the activity falls with the steps of the stimulus at some shift, and not without one.
_LONGEST_SHIFT = 50  # samples
_TIMES_THE_UNSHIFTED = 3
_CLEAR_AMONG_SHIFTS = CLEAR + 1  # since so many shifts are tried
_DEVIATION_PER_MEDIAN = 1.5  # of normal noise: its standard deviation over the median of its size

_NARROW_RESPONSE = 0.1  # of the activity's range from 0 to 1
_UNUSUAL_HILL = 20  # fits of E. coli give 5 to 7

# One sample has too much of the weight if it exceeds both of these.
_HEAVY_SHARE = 0.25
_HEAVY_TIMES_EVEN = 5  # times an even share, which is itself large in a short recording

# A sample is a stray if its residual exceeds both of these.
_STRAY_TIMES_MEDIAN = 10  # that is 6.7 standard deviations of normal noise
_STRAY_DISTANCE = 0.25  # in activity
_MOST_STRAYS = 0.1  # of the samples: more are no exceptions

# A drift matters if it stands out from the noise, and exceeds both of these.
_DRIFT_OF_RESPONSE = 0.1
_LEAST_DRIFT = 0.01  # in activity

_SCALE = (
    "The parameters hold only for an activity that is scaled from 0 (all off) to 1 (all on), as found with "
    "saturating steps up and down."
)


def divided_by_baseline(data: FitData) -> list[str]:
    if np.median(data.activity) > _NEAR_ONE and np.mean(data.activity > 1) > _OFTEN:
        return [f"The activity rests near 1 and often exceeds it, as if divided by its baseline. {_SCALE}"]
    return []


def shifted_clock(data: FitData) -> list[str]:
    shift = _clear_shift(data)
    if shift in (0, 1):  # one sample late may also be a slow response, or a later change
        return []
    side = "after" if shift > 0 else "before"
    return [
        f"The activity jumps about {abs(shift) * data.interval:.2g} {side} the "
        "stimulus changes, in the data's unit of time, so no number here can be trusted. If the two are "
        "on different clocks, or the stimulus needs time to arrive, shift the times of one of them."
    ]


def _clear_shift(data: FitData) -> int:
    """The samples by which the activity's jumps clearly follow those of the stimulus, or else 0."""
    steps = data.steps("midway")
    if len(steps.time) == 0:
        return 0
    jumps = np.diff(data.activity, prepend=data.activity[0])
    after_step = np.searchsorted(data.time, steps.time)  # the first sample after each step
    usual_stay = int(np.median(np.diff(after_step, prepend=0, append=len(jumps))))
    reach = min(usual_stay // 2, _LONGEST_SHIFT)  # further on, a jump belongs to the next step
    padded_jumps = np.pad(jumps, (reach, reach + 1))
    all_steps = np.linalg.norm(steps.size)

    def fall_at(shift: int) -> float:
        """How far the activity falls as the stimulus rises. It is as noisy as a single jump."""
        return -padded_jumps[after_step + reach + shift] @ steps.size / all_steps

    best = max(range(-reach, reach + 1), key=fall_at)
    beyond_noise = _CLEAR_AMONG_SHIFTS * _DEVIATION_PER_MEDIAN * np.median(np.abs(jumps))
    is_clear = fall_at(best) > max(_TIMES_THE_UNSHIFTED * abs(fall_at(0)), beyond_noise)
    return best if is_clear else 0


def wrong_scale(fitted: np.ndarray, fitted_hill: float | None) -> list[str]:
    """A fit cannot know the scales of the activity and of ln s, and hill goes about as their ratio."""
    span = np.ptp(fitted)
    if span == 0:
        return []
    if span < _NARROW_RESPONSE:
        return [f"The response spans only {span:.2g}, as a raw FRET ratio would. {_SCALE}"]
    if fitted_hill is not None and fitted_hill > _UNUSUAL_HILL:
        return [
            "So steep a response is unusual. Check that the stimulus is a concentration and not its "
            "logarithm, and that any --offset is not too large."
        ]
    return []


def heavy_sample(data: FitData) -> list[str]:
    shares = data.weights**2 / np.square(data.weights).sum()
    heaviest = shares.argmax()
    if shares[heaviest] > max(_HEAVY_SHARE, _HEAVY_TIMES_EVEN / len(shares)):
        return [
            f"The sample at time {data.time[heaviest]:g} has so small an uncertainty that it carries "
            f"{shares[heaviest]:.0%} of the weight. Mend it, or fit without weights "
            "(--uncertainty-column none)."
        ]
    return []


def stray_samples(data: FitData, fitted: np.ndarray) -> list[str]:
    distances = np.abs(data.activity - fitted)
    weighted = distances * data.weights
    is_stray = (weighted > _STRAY_TIMES_MEDIAN * np.median(weighted)) & (distances > _STRAY_DISTANCE)
    if np.ptp(fitted) > 0 and 0 < is_stray.mean() < _MOST_STRAYS:
        worst = weighted.argmax()
        return [
            f"Samples far from the model pull on the fit: {is_stray.sum()}, the worst at time "
            f"{data.time[worst]:g} with the activity {data.activity[worst]:g}. If such a value marks a gap "
            "or a fault, leave its cell empty."
        ]
    return []


def drifting_baseline(data: FitData, fitted: np.ndarray) -> list[str]:
    ramp = (data.time - data.time[0]) / np.ptp(data.time)
    constant = np.ones(len(fitted))
    drift = factor_of_first([ramp, fitted, constant], data.activity, data.weights)
    if abs(drift.value) > max(CLEAR * drift.uncertainty, _DRIFT_OF_RESPONSE * np.ptp(fitted), _LEAST_DRIFT):
        moves = "rises" if drift.value > 0 else "falls"
        return [
            f"The baseline {moves} by about {abs(drift.value):.2g} over the recording, as with bleaching. "
            "The model always returns to one a0, so remove the drift and fit again."
        ]
    return []
