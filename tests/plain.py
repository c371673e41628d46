"""The paper's equations line by line, with small Euler steps. The fast stepper must agree with this."""

from functools import cache

import numpy as np


def G(model, m):
    return 1 / (1 + (model.s * np.exp(-2 * m)) ** model.hill)


def wall(model, r, r_max):
    """-dV_b/dr."""
    if model.walls == "reflect":
        return 0
    return model.V0 / model.sigma * (np.exp(-r / model.sigma) - np.exp((r - r_max) / model.sigma))


def forces(model, a, m, links, misprinted=False):
    C = model.T_m / model.T if model.T else 1
    dG_dm = 2 * model.hill * G(model, m) * (1 - G(model, m))
    F_a = -model.omega_a * (a - G(model, m))
    F_m = -model.omega_m * (a - model.a0) * (model.beta - (1 - model.beta) * C * dG_dm)
    if misprinted:
        F_m = model.omega_m * (a - model.a0) * (model.beta + (1 - model.beta) * C * dG_dm)
    for i, j in links:
        for one, other in ((i, j), (j, i)):
            if model.coupling == "activity":
                F_a[one] -= model.k * model.omega_a * model.T * (a[one] - a[other])
            if model.coupling == "methylation":
                F_m[one] -= model.k * model.omega_m * model.T * (m[one] - m[other])
    return F_a + wall(model, a, 1), F_m + wall(model, m, model.m0)


def mirror(r, r_max):
    return r_max - abs(r_max - abs(r))


def run(model, a, m, duration, dt, rng, misprinted=False):
    """The final a and m, and each walker's heat into the two baths. The units form a chain."""
    links = [(i, i + 1) for i in range(model.units - 1)]
    heat_a = heat_m = 0
    F_a, F_m = forces(model, a, m, links, misprinted)
    for _ in range(round(duration / dt)):
        new_a = a + F_a * dt + np.sqrt(2 * model.omega_a * model.T * dt) * rng.standard_normal(a.shape)
        new_m = m + F_m * dt + np.sqrt(2 * model.omega_m * model.T_m * dt) * rng.standard_normal(m.shape)
        if model.walls == "reflect":
            new_a, new_m = mirror(new_a, 1), mirror(new_m, model.m0)
        new_F_a, new_F_m = forces(model, new_a, new_m, links, misprinted)
        heat_a += (F_a + new_F_a) / 2 * (new_a - a) / model.omega_a  # a Stratonovich product
        heat_m += (F_m + new_F_m) / 2 * (new_m - m) / model.omega_m
        a, m, F_a, F_m = new_a, new_m, new_F_a, new_F_m
    return a, m, heat_a.sum(axis=0), heat_m.sum(axis=0)


@cache
def step_response(model, fold, dt=2e-4):
    """The peak and the adaptation time without noise or walls, by the classical Runge-Kutta rule."""
    after, x = (
        model.replace(s=model.s * fold),
        np.array([model.a0, np.log(model.s * model.a0 / (1 - model.a0)) / 2]),
    )

    def velocity(x):
        return np.array(forces(after, *x, []))

    peak, response = 0, [0.0]
    while abs(response[-1]) >= abs(peak) / np.e:
        k1 = velocity(x)
        k2 = velocity(x + dt / 2 * k1)
        k3 = velocity(x + dt / 2 * k2)
        x = x + dt / 6 * (k1 + 2 * k2 + 2 * k3 + velocity(x + dt * k3))
        response.append(x[0] - model.a0)
        peak = max(peak, response[-1], key=abs)
    return peak, dt * (len(response) - 1 - (response[-1] - peak / np.e) / (response[-1] - response[-2]))
