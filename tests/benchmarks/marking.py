"""`python tests/benchmarks/marking.py speed` times a class of 200; `margins` checks the rough solutions."""

import contextlib
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import adaptsim as ad
from adaptsim.lab.marking import true_values

sys.path[0] = str(Path(__file__).parents[1])  # or this file would hide the folder of its name
from marking.classroom import QUIZ, copy_of, hand_in, lesson_file, record_text  # noqa: E402

STUDENTS = 200
FORMULA = '[draw]\nT = [0.004, 0.02]\n[[steps]]\ntext = "?"\nask = "number"\nanswer = "{sqrt(T)}"\n'
EXACT = """
free = []
[draw]
s = [3000, 30000]
[[steps]]
text = "The error?"
ask = "number"
answer = "exact error"
[[steps]]
text = "The cost?"
ask = "number"
answer = "exact dissipation"
"""


def exact_answers(lesson, rng):
    """Most are read off the screen, one in five is far off, and one in ten is a guess near the edge."""
    solution = ad.solve(lesson.model, resolution=0.25)
    answers = []
    for name in ("error", "dissipation"):
        value = getattr(solution, name).value
        factor = rng.choice([1, 2, rng.uniform(0.9, 1.1)], p=[0.7, 0.2, 0.1])
        answers.append([(f"{factor * value:.3g}", lesson.model.to_dict() | {f"exact {name}": value})])
    return answers


def speed():
    rng = np.random.default_rng(1)
    cases = {
        "the same for all": (QUIZ, lambda lesson, rng: ["Yes", "0.5", "Because."]),
        "individual, with a formula": (FORMULA, lambda lesson, rng: ["0.1"]),
        "individual, with two exact answers": (EXACT, exact_answers),
    }
    for name, (text, answers) in cases.items():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            copy = copy_of(lesson_file(text))
            for student in map(str, range(1000, 1000 + STUDENTS)):
                given = answers(copy.for_student(student), rng)
                hand_in(f"class/{student}/adaptsim-record.csv", record_text(copy, student, *given))
            start, busy = time.perf_counter(), time.process_time()
            grades = ad.mark("quiz.toml", "class")
            seconds, busy = time.perf_counter() - start, time.process_time() - busy
            print(
                f"{name}: {seconds:.1f} s, {busy:.1f} s of it computing; mean {grades['points'].mean():.2f}"
            )


def margins(models=200):
    """The usual solution must lie within the margin of each rough one."""
    rng = np.random.default_rng(1)
    compared = outside = 0
    for _ in range(models):
        model = ad.Model(
            s=10 ** rng.uniform(-1, 7),
            a0=rng.uniform(0.05, 0.95),
            m0=rng.uniform(1, 8),
            beta=rng.choice([1, rng.uniform(0, 1)]),
            T=10 ** rng.uniform(-5, 0),
            omega_m=10 ** rng.uniform(-1, 2),
            hill=rng.choice([1, 1, rng.uniform(1, 10)]),
            walls=str(rng.choice(["reflect", "reflect", "soft"])),
        )
        fine = true_values.fine_values(model)
        for resolution in true_values.SHARE_BY_RESOLUTION:
            for name, (low, high) in true_values.rough_spans(model, resolution).items():
                compared += name in fine
                if name in fine and not low <= fine[name] <= high:
                    outside += 1
                    print(f"{name} = {fine[name]:.4g}, not {low:.4g} to {high:.4g}, at {resolution}: {model}")
    print(f"{outside} of {compared} values lie outside their margin")


if __name__ == "__main__":
    {"speed": speed, "margins": margins}[sys.argv[1]]()
