"""The names of all that is measured, each with the words that a report has for it."""

QUANTITIES = {
    "mean_a": "mean activity",
    "mean_m": "mean methylation",
    "var_a": "variance of a",
    "var_m": "variance of m",
    "error": "adaptation error",
    "dissipation": "dissipation",
    "entropy_production": "entropy production",
    "heat_a": "heat into the bath of a",
    "heat_m": "heat into the bath of m",
}
EXTRAS = {
    "dissipation_per_unit": "dissipation per unit",
    "correlation_a": "correlation of a",
    "correlation_m": "correlation of m",
    "epsilon_1": "epsilon_1 (lower wall)",
    "epsilon_2": "epsilon_2 (upper wall)",
    "epsilon_3": "epsilon_3 (bulk)",
}
SUMMED_OVER_UNITS = ("dissipation", "entropy_production", "heat_a", "heat_m")
SIMULATED = (*QUANTITIES, "dissipation_per_unit", "correlation_a", "correlation_m")
RESPONSES = {
    "peak_response": "peak response of <a>",
    "adaptation_time": "adaptation time",
    "extra_heat": "extra heat",
    "gain": "gain",
    "phase": "phase lead, in radians",
}
SWIMS = {
    "drift_velocity": "drift velocity",
    "gathering": "gathering",
    "mean_x": "mean x",
    "var_x": "variance of x",
    "tumbles": "tumbles per time",
}
FITS = {
    "hill": "hill",
    "a0": "a0",
    "omega_m": "omega_m",
    "adaptation_time": "adaptation time",
    "least_entropy_production": "least entropy production",
    "residual": "residual",
}
