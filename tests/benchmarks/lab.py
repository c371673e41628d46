"""How the lab feels, through a 120 x 40 pseudo-terminal: `python tests/benchmarks/lab.py`.

Linux only. Add `--minutes 10` to watch the memory for that long.
"""

import argparse
import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import numpy as np

from adaptsim.paper.figures.catalogue import RECIPES

RIGHT = "\x1b[C"
LEFT = "\x1b[D"
DOWN = "\x1b[B"
LEAVING_THE_SCREEN = "\x1b[?1049l"
MEGABYTE = 2**20

# Words that each frame of a scene writes once.
OF_ONE_UNIT = "no force on a"
OF_A_PAIR = "of receptors 1 and 2"
OF_THE_DISH = "Map of cells"
# In the status of a figure.
SIMULATING = "more to simulate"
WHOLE = "space scrolls"


class Terminal:
    """The installed lab, running in a pseudo-terminal. Times are in seconds, unless said otherwise."""

    def __init__(self, *flags):
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 40, 120, 0, 0))
        environment = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
        command = [Path(sys.executable).with_name("adaptsim-tui"), *flags]
        self.process = subprocess.Popen(command, stdin=slave, stdout=slave, stderr=slave, env=environment)
        self._unread = b""  # what came after the text that was last waited for

    def __enter__(self):
        return self

    def __exit__(self, *error):
        """A lab that has lost its terminal would spin for ever. Its workers end with it."""
        self.process.kill()
        self.process.wait()
        os.close(self._master)

    def read(self, seconds):
        """All that the lab writes in this time."""
        chunks = []
        end = time.perf_counter() + seconds
        left = seconds
        while left > 0:
            readable, _, _ = select.select([self._master], [], [], left)
            if readable:
                chunks.append(os.read(self._master, MEGABYTE))
            left = end - time.perf_counter()
        return b"".join(chunks)

    def wait_for(self, text, keys=""):
        """Seconds from sending the keys until the text or pattern is written."""
        pattern = text if isinstance(text, re.Pattern) else re.compile(re.escape(text.encode()))
        seen = b"" if keys else self._unread
        start = time.perf_counter()
        os.write(self._master, keys.encode())
        while not pattern.search(seen):
            assert time.perf_counter() - start < 60, f"{text!r} never came"
            seen = seen[-200:] + self.read(0.001)  # the text may straddle two reads
        match = pattern.search(seen)
        self.found = match[0].decode()
        self._unread = seen[match.end() :]
        return time.perf_counter() - start

    def frame_rate(self, label):
        """`label` is a text that every frame writes once."""
        self.read(2)
        frames = self.read(6).count(label.encode())
        assert frames, f"No frame says {label!r}"
        return frames / 6

    def key_delay(self):
        """The 95th percentile in ms, from moving the slider s to seeing its new value."""
        delays = []
        rng = np.random.default_rng(0)
        for _ in range(30):
            for key, value in ((RIGHT, "     25\x1b"), (LEFT, "     20\x1b")):
                self.read(rng.uniform(0.02, 0.07))
                delays.append(self.wait_for(value, key))
        return 1000 * np.percentile(delays, 95)

    def figure_waits(self):
        """Down the list: the seconds until all that is exact in a figure is drawn, and until the rest is."""
        self.wait_for("1a. ", "3")
        self.read(3)
        for name, recipe in list(RECIPES.items())[1:]:
            exact = self.wait_for(f"{name}. {recipe.title}", DOWN)
            exact += self.wait_for(re.compile(f"{SIMULATING}|{WHOLE}".encode()))
            rest = 0 if self.found == WHOLE else self.wait_for(WHOLE)
            yield f"{name} {exact:.1f}/{exact + rest:.1f} s,"

    def cpu_share(self):
        def used():
            user_ticks, system_ticks = Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]
            return int(user_ticks) + int(system_ticks)

        self.read(2)
        before = used()
        self.read(5)
        return (used() - before) / os.sysconf("SC_CLK_TCK") / 5

    def megabytes(self):
        resident_pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return resident_pages * os.sysconf("SC_PAGE_SIZE") / MEGABYTE

    def step_s_for_a_minute(self):
        for key in "-+-+-+":
            self.wait_for("slow motion", key)
            self.read(10)

    def quit(self):
        seconds = self.wait_for(LEAVING_THE_SCREEN, "q")
        start = time.perf_counter()
        self.process.wait()
        return seconds + time.perf_counter() - start


def measure_one_unit(lab, minutes):
    print(f"first frame: {lab.wait_for('▀'):.2f} s")
    print(f"one unit: {lab.frame_rate(OF_ONE_UNIT):.1f} frames/s, {lab.cpu_share():.0%} of a core")
    print(f"key to screen, 95th percentile: {lab.key_delay():.0f} ms")
    lab.wait_for("PAUSED", " ")
    print(f"paused: {lab.cpu_share():.1%} of a core")
    lab.wait_for("settled", " ")
    if minutes:
        print(f"minute 0: {lab.megabytes():.0f} MB", flush=True)
    for minute in range(1, minutes + 1):
        lab.step_s_for_a_minute()
        print(f"minute {minute}: {lab.megabytes():.0f} MB", flush=True)
    lab.wait_for("gathering", "6")
    print(f"the dish: {lab.frame_rate(OF_THE_DISH):.1f} frames/s, {lab.cpu_share():.0%} of a core")
    print("figures, exact and whole:", *lab.figure_waits())
    lab.quit()


def measure_a_pair(lab):
    lab.wait_for(OF_A_PAIR)
    print(f"a pair: {lab.frame_rate(OF_A_PAIR):.1f} frames/s")
    lab.wait_for("Sweep s", "2")
    lab.wait_for("sweep of s", "\r")
    lab.wait_for(OF_A_PAIR, "1")
    print(f"key to screen during a sweep, 95th percentile: {lab.key_delay():.0f} ms")
    print(f"quit during a sweep: {lab.quit():.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=0)
    minutes = parser.parse_args().minutes
    with Terminal() as single:
        measure_one_unit(single, minutes)
    with Terminal("--coupling", "activity", "--k", "2000") as pair:
        measure_a_pair(pair)
