"""What the commands figure and claims share: the flags that say how their numbers are computed."""

from argparse import Namespace
from concurrent.futures import Executor
from dataclasses import replace

from adaptsim.cli.arguments import Parser
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures.making import DEFAULT_SEED
from adaptsim.sweeps.workers import JOBS
from adaptsim.walkers.settings import SETTINGS


def add_effort_flags(parser: Parser) -> None:
    parser.add_switch("--quick", "fewer points and larger error bars")
    fixed_seed = replace(SETTINGS["seed"], default=DEFAULT_SEED, automatic="")
    parser.add_settings("computation", [JOBS, fixed_seed])


def data_source(workers: Executor, arguments: Namespace) -> DataSource:
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    return DataSource(workers, arguments.quick, seed)
