"""Writes the recording of `adaptsim fit --example`: `python tests/make_example.py`."""

import numpy as np

import adaptsim as ad
from adaptsim.fitting.fit import EXAMPLE

HEAD = """\
# SYNTHETIC: no cell was measured. This is the mean of 40 cells that adaptsim simulated,
# with hill = 6, a0 = 0.3, omega_m = 0.03 per second, omega_a = 10 per second and T = 0.0002,
# plus a measurement noise of 0.025. The stimulus changes midway between two samples.
Time (s),Stimulus (uM),Activity
"""


def example():
    model = ad.Model(hill=6, a0=0.3, omega_m=0.03, omega_a=10, T=0.0002)
    changes, levels = np.array([0, 21, 91, 161, 231, 301, 371, 450]), [100, 130, 100, 115, 85, 120, 100, 100]
    time = np.arange(0, 451, 2)
    course = ad.time_course(model, (changes, levels), times=time, walkers=40, seed=1)
    activity = course.mean_a.value + 0.025 * np.random.default_rng(1).standard_normal(len(time))
    return HEAD + "".join(f"{t},{s:g},{a:.3f}\n" for t, s, a in zip(time, course.s, activity, strict=True))


if __name__ == "__main__":
    EXAMPLE.write_text(example(), encoding="utf-8")
