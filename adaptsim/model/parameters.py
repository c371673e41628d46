"""The model's parameters, each declared once with its meaning, default and range.

The model is a receptor, or *unit*, with a fast activity a and a slow methylation m. G is the activity that m
and the stimulus call for, and `forces.py` has the equations. Several units can be *coupled*: joined by
springs, or *links*, between their a or between their m.

`declare` makes a dataclass field from a default, a meaning and the accepted values. `slider` and
`logarithmic` describe its slider in the lab, the interactive program. A default of None is *automatic*: the
value then follows from the other parameters. A `Document` is a dict of plain values, as JSON holds them.
"""

from dataclasses import dataclass
from functools import wraps
from typing import TypedDict, TypeVar, Unpack

from numpy.typing import ArrayLike

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.documents import Document
from adaptsim.base.setting import Choice, Number, Value, WholeNumber, declare, explained_with, settings_of
from adaptsim.model.graph import MAX_UNITS, TOPOLOGIES, Graph, named_graph

_RATE = Number(1e-6, 1e9)
_TEMPERATURE = Number(1e-12, 100, or_zero=True)
_USUAL_K = 100.0  # links that pull about as fast as the variable that they link relaxes

# A name, or a symmetric matrix whose entries weight the links. A file holds a dict with the list of links.
Topology = str | Graph | ArrayLike | Document


class Parameters(TypedDict, total=False):
    """Any of the parameters, for the type checker. None makes one automatic again."""

    s: float
    a0: float
    m0: float
    beta: float
    omega_a: float
    omega_m: float
    T: float
    T_m: float | None
    walls: str
    sigma: float
    V0: float
    units: int | None
    coupling: str
    k: float | None
    topology: Topology
    topology_seed: int
    hill: float


Class = TypeVar("Class", bound=type)


def _by_name_only(cls: Class) -> Class:
    """Wrap the `__init__` that a dataclass is given, so that a wrong argument gets advice."""
    plain_init = vars(cls)["__init__"]

    @wraps(plain_init)
    def checked_init(self: object, *unnamed: Value, **named: Value) -> None:
        if unnamed:
            raise InputError("Model takes its parameters by name. Write, for example, Model(s=100).")
        check_names(named, PARAMETERS, "parameter")
        plain_init(self, **named)

    cls.__init__ = checked_init  # type: ignore[misc]
    return cls


@_by_name_only
@dataclass(frozen=True, kw_only=True)
class Model:
    """One adapting unit, or several coupled ones. The defaults are the paper's.

    `topology` is a name, or a symmetric adjacency matrix whose entries weight the links.
    A model is frozen: `replace` makes a changed copy.
    """

    s: float = declare(
        20.0, "stimulus: the attractant's level", Number(), slider=(0.1, 1e6), logarithmic=True
    )
    a0: float = declare(
        0.5, "setpoint of the activity a", Number(0, 1, above_low=True, below_high=True), slider=(0.05, 0.95)
    )
    m0: float = declare(4.0, "range of the methylation m", Number(0.01, 1000), slider=(1, 10))
    beta: float = declare(1.0, "driving: 0 equilibrium, 1 full", Number(0, 1), slider=(0, 1))
    omega_a: float = declare(50.0, "rate of the fast response", _RATE, slider=(5, 500), logarithmic=True)
    omega_m: float = declare(5.0, "rate of the slow adaptation", _RATE, slider=(0.5, 50), logarithmic=True)
    T: float = declare(
        0.01, "temperature: the noise level", _TEMPERATURE, slider=(1e-4, 0.1), logarithmic=True
    )
    T_m: float = declare(
        None, "temperature of m's own bath", _TEMPERATURE, automatic="T", slider=(1e-4, 0.1), logarithmic=True
    )
    walls: str = declare("reflect", "what keeps a and m in range", Choice(("reflect", "soft")))
    sigma: float = declare(
        0.01, "width of a soft wall", Number(1e-5, 1), slider=(0.001, 0.1), logarithmic=True
    )
    V0: float = declare(0.5, "height of a soft wall", Number(1e-6, 1e6), slider=(0.05, 5), logarithmic=True)
    units: int = declare(
        None,
        "number of sensory units",
        WholeNumber(1, MAX_UNITS),
        automatic="1, or 2 if coupled",
        slider=(2, 256),
        logarithmic=True,
    )
    coupling: str = declare("none", "what linked units share", Choice(("none", "activity", "methylation")))
    k: float = declare(
        None,
        "strength of the coupling",
        Number(0, 1e9),
        automatic="0, or 100 if coupled",
        slider=(0, 1e4),
        logarithmic=True,
    )
    topology: Topology = declare("chain", "which units are linked", Choice(TOPOLOGIES))
    topology_seed: int = declare(0, "seed of the random topology", WholeNumber(0, 1e10), slider=(0, 20))
    hill: float = declare(
        1.0, "Hill coefficient: the steepness of G", Number(0.1, 50), slider=(0.5, 10), logarithmic=True
    )

    def __post_init__(self) -> None:
        values = vars(self)  # a frozen dataclass refuses assignments, but its dict of attributes does not
        for name, parameter in PARAMETERS.items():
            is_matrix = name == "topology" and not isinstance(self.topology, str)
            values[name] = Graph.read(values[name]) if is_matrix else parameter.check(values[name])
        automatic = {name: value for name, value in self._usual_values().items() if values[name] is None}
        values.update(automatic)
        values["_automatic"] = tuple(automatic)  # `replace` chooses these anew
        self._check_conflicts()

    def _usual_values(self) -> dict[str, float]:
        """For the parameters whose defaults depend on others."""
        is_coupled = self.coupling != "none"
        k = _USUAL_K if is_coupled else 0.0
        units = 2 if is_coupled else 1
        if isinstance(self.topology, Graph):
            units = self.topology.units
        return {"T_m": self.T, "k": k, "units": units}

    def _check_conflicts(self) -> None:
        if self.coupling == "none" and (self.k > 0 or self.topology != "chain"):
            culprit = f"k = {self.k:g}" if self.k > 0 else "The topology"
            raise InputError(
                f"{culprit} has no effect without a coupling. Set coupling to activity or methylation, "
                "or leave it out."
            )
        if isinstance(self.topology, Graph) and self.topology.units != self.units:
            raise InputError(
                f"units = {self.units} does not match the adjacency matrix, which has "
                f"{self.topology.units} rows. Leave units out."
            )
        if (self.T == 0) != (self.T_m == 0):
            raise InputError(
                f"T = {self.T:g} with T_m = {self.T_m:g} would produce entropy at an infinite rate. "
                "Make both positive, or both 0."
            )

    def replace(self, **changes: Unpack[Parameters]) -> "Model":
        """A copy with some parameters changed. Those that were left automatic, such as T_m, stay so."""
        kept = {name: getattr(self, name) for name in PARAMETERS if name not in vars(self)["_automatic"]}
        return Model(**overridden(kept, dict(changes)))

    def single_unit(self) -> "Model":
        """One of this model's units, on its own."""
        return self.replace(units=None, coupling="none")

    def given(self) -> Document:
        """The parameters without the automatic ones: the arguments that rebuild this model."""
        return {name: value for name, value in self.to_dict().items() if name not in vars(self)["_automatic"]}

    def to_dict(self) -> Document:
        """Every parameter, ready for JSON."""
        values = {name: getattr(self, name) for name in PARAMETERS}
        if isinstance(self.topology, Graph):
            values["topology"] = self.topology.to_dict()
        return values

    @property
    def C(self) -> float:
        """The ratio of temperatures, T_m / T."""
        return self.T_m / self.T if self.T > 0 else 1.0

    @property
    def Delta_a(self) -> float:
        """The diffusion constant of a."""
        return self.omega_a * self.T

    @property
    def Delta_m(self) -> float:
        """The diffusion constant of m."""
        return self.omega_m * self.T_m

    @property
    def omega_12(self) -> float:
        """The rate at which a link pulls two units together."""
        if self.units == 1:
            return 0.0
        own_rate = self.omega_a if self.coupling == "activity" else self.omega_m
        return self.k * self.T * own_rate

    @property
    def link_rates(self) -> tuple[float, float]:
        """omega_12 as it acts on a and on m."""
        return (self.omega_12, 0.0) if self.coupling == "activity" else (0.0, self.omega_12)

    @property
    def graph(self) -> Graph:
        """The links between the units."""
        if isinstance(self.topology, str):
            return named_graph(self.topology, self.units, self.topology_seed)
        assert isinstance(self.topology, Graph)  # a matrix has become one
        return self.topology


PARAMETERS = settings_of(Model)  # the declarations above, by name
explained_with(PARAMETERS.values())(Model)  # lists them in the docstring of Model, for `help`


def check_model(model: object) -> None:
    check_type("model", model, Model, "adaptsim.Model(s=100)")


def departures(model: Model) -> Document:
    """The parameters that differ from their defaults: the shortest way to state a model."""
    return {name: value for name, value in model.given().items() if value != PARAMETERS[name].default}


def overridden(values: Document, changes: Document) -> Document:
    """`values` with the changes. Switching the coupling off drops what only the coupling needed."""
    was_coupled = values.get("coupling", "none") != "none"
    is_switched_off = str(changes.get("coupling", "")).lower() == "none"
    if was_coupled and is_switched_off:
        values = {name: value for name, value in values.items() if name not in ("k", "topology", "units")}
    return values | changes


def changed(model: Model, changes: Document) -> Model:
    """As `replace`, for the lab: there, coupling a single unit always makes a pair."""
    if model.units == 1 and changes.get("coupling", "none") != "none":
        model = model.single_unit().replace(k=None)
    return model.replace(**changes)
