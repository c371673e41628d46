"""The physics of sensory adaptation: simulated, solved exactly, and compared with theory.

The names listed here are the public interface. The modules behind them may change.
"""
# ruff: noqa: F405

__version__ = "0.4.0"
__all__ = [
    "Ensemble",
    "Estimate",
    "InputError",
    "Model",
    "ResultWarning",
    "Setup",
    "Stimulus",
    "figure",
    "fit",
    "load",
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

TYPE_CHECKING = False
if TYPE_CHECKING:
    from adaptsim.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """The names load at their first use, so that the commands can prepare for NumPy."""
        if name not in __all__:
            raise AttributeError(f"adaptsim has no {name!r}. Its names are: {', '.join(__all__)}.")
        from importlib import import_module

        found = import_module("adaptsim.theory" if name == "theory" else "adaptsim.public")
        return globals().setdefault(name, found if name == "theory" else getattr(found, name))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
