"""Whole commands against an older checkout: `python tests/benchmarks/waits.py FOLDER [NAME ...]`."""

import shlex
import sys
from pathlib import Path

from figures import names_in, python

RECORDING = Path(__file__).parents[1] / "data" / "recordings" / "population.csv"  # 600 s, with 11 steps
REAL_CELL = (
    "--s 100 --a0 0.3 --omega-a 20 --omega-m 0.03 --T 2e-4 --hill 6 --swim-speed 20 --tumble-rate 1 "
    "--motor-half 0.3 --rotational-diffusion 0.062 --duration 100 --gradient 1e-3"
)
COMMANDS = {
    "figures": f"figure {' '.join(names_in('then'))}",
    "quick": "figure all --quick",
    "sine": "solve --stimulus sine",
    "short-sine": "solve --stimulus sine --period 0.05",
    "swim": f"swim {REAL_CELL} --seed 1",
    "recording": f"run --stimulus-file {shlex.quote(str(RECORDING))} --seed 1",
}

if __name__ == "__main__":
    for name in sys.argv[2:] or COMMANDS:
        words = ["-m", "adaptsim", *shlex.split(COMMANDS[name])]
        then, now = (python(version, *words)[0][0] for version in ("then", "now"))
        print(f"{name:12}{then:7.1f} s{now:7.1f} s{then / now:6.1f} times as fast", flush=True)
