"""The settings of a run as the user gave them. Each experiment fills in what was left out."""

from dataclasses import asdict, dataclass

from adaptsim.base.documents import Document
from adaptsim.walkers.settings import SETTINGS, check_enough_walkers, checked_settings, draw_seed


@dataclass(frozen=True)
class Given:
    """Checked settings, with None for each that is to be chosen from the model."""

    walkers: int | None  # the number of simulated copies of the model
    dt: float | None  # the time step
    duration: float | None  # the time for which they are measured
    burn_in: float | None  # the time for which they run before that, to forget their start
    precision: float | None  # the relative uncertainty at which to stop
    noise: str  # how random numbers are drawn: "table" or "gaussian"
    seed: int  # of the random numbers

    @classmethod
    def checked(
        cls,
        *,
        walkers: int | None = None,
        dt: float | None = None,
        duration: float | None = None,
        burn_in: float | None = None,
        precision: float | None = None,
        noise: str = "table",
        seed: int | None = None,
    ) -> "Given":
        """A seed is drawn if none was given, so that every result can name the one that repeats it."""
        if seed is None:
            seed = draw_seed()
        unchecked = cls(walkers, dt, duration, burn_in, precision, noise, seed)
        given = cls(**checked_settings(vars(unchecked)))
        check_enough_walkers(given.walkers)
        return given

    def to_dict(self, *, with_precision: bool = False) -> Document:
        """The settings by name. `precision` must be asked for, since only a steady state has one."""
        values = asdict(self)
        if not with_precision:
            del values["precision"]
        return values

    def chosen_names(self) -> list[str]:
        """The names of the settings that differ from their defaults. With the model, they repeat a run."""
        return [name for name, value in vars(self).items() if value not in (None, SETTINGS[name].default)]
