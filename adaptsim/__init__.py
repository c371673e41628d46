"""The physics of sensory adaptation: simulated, solved exactly, and compared with theory.

The names listed here are the public interface. The modules behind them may change.
"""
# ruff: noqa: F405

__version__ = "0.5.0"
__all__ = [
    "Curve",
    "DiscreteState",
    "Ensemble",
    "Estimate",
    "Figure",
    "Fit",
    "Fluctuations",
    "Grades",
    "Histogram",
    "InputError",
    "Model",
    "ResultWarning",
    "Run",
    "Setup",
    "Solution",
    "Stimulus",
    "Swim",
    "Table",
    "TimeCourse",
    "Trajectories",
    "figure",
    "fit",
    "fluctuations",
    "load",
    "mark",
    "plot",
    "save",
    "simulate",
    "solve",
    "solve_discrete",
    "sweep",
    "swim",
    "theory",
    "time_course",
]

# Type checkers take this name to be true, and so see the names at once. Python loads each at its first use.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from adaptsim.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Python calls this for a name that is not here yet. So the commands can prepare for NumPy."""
        if name not in __all__:
            raise AttributeError(f"adaptsim has no {name!r}. Its names are: {', '.join(__all__)}.")
        from importlib import import_module

        if name == "theory":
            return import_module("adaptsim.theory")
        found = getattr(import_module("adaptsim.public"), name)
        globals()[name] = found  # so Python need not ask again
        return found

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
