"""The model as a competent user would write it for NumPy, Numba and JAX.

All take Euler steps, mirror at the walls, and sum the heat by the midpoint rule, at the paper's defaults.
The plain Numba loops are as fast as we could make them without tricks: in place, with fastmath and NumPy's
fastest generator, and with G kept from step to step, so that each needs one exponential. The tuned loop is
also given adaptsim's table of noise and float32. None has its stepper or control variates.
"""

import math
from functools import partial

import jax
import jax.numpy as jnp
import numba
import numpy as np

OMEGA_A, OMEGA_M, T, A0, M0 = 50.0, 5.0, 0.01, 0.5, 4.0


def _array_step(xp, a, m, heat, s, dt, noise):
    new_a = a - OMEGA_A * dt * (a - 1 / (1 + s * xp.exp(-2 * m))) + math.sqrt(2 * OMEGA_A * T * dt) * noise[0]
    new_m = m - OMEGA_M * dt * (a - A0) + math.sqrt(2 * OMEGA_M * T * dt) * noise[1]
    new_a, new_m = 1 - xp.abs(1 - xp.abs(new_a)), M0 - xp.abs(M0 - xp.abs(new_m))
    middle = (a + new_a) / 2
    heat = heat - (middle - 1 / (1 + s * xp.exp(-m - new_m))) * (new_a - a) - (middle - A0) * (new_m - m)
    return new_a, new_m, heat


def numpy_loop(a, m, heat, s, dt, steps, rng):
    for _ in range(steps):
        a, m, heat = _array_step(np, a, m, heat, s, dt, rng.standard_normal((2, *a.shape)))
    return a, m, heat


@partial(jax.jit, static_argnames=("dt", "steps"))
def jax_scan(a, m, heat, s, dt, steps, key):
    """In JAX's default float32."""

    def step(state, key):
        return _array_step(jnp, *state, s, dt, jax.random.normal(key, (2, *a.shape))), None

    return jax.lax.scan(step, (a, m, heat), jax.random.split(key, steps))[0]


compiled = numba.njit(fastmath=True, error_model="numpy")  # which spares each division a test for 0


@numba.njit(fastmath=True, error_model="numpy", inline="always")
def _unit_step(a, m, G, pull_a, pull_m, s, dt, rng):
    """Coupling is a gradient, so in a steady state it adds nothing to the heat."""
    new_a = a + dt * (pull_a - OMEGA_A * (a - G)) + math.sqrt(2 * OMEGA_A * T * dt) * rng.standard_normal()
    new_m = m + dt * (pull_m - OMEGA_M * (a - A0)) + math.sqrt(2 * OMEGA_M * T * dt) * rng.standard_normal()
    new_a, new_m = 1 - abs(1 - abs(new_a)), M0 - abs(M0 - abs(new_m))
    new_G = 1 / (1 + s * math.exp(-2 * new_m))
    middle = 0.5 * (a + new_a)
    heat = -(middle - 0.5 * (G + new_G)) * (new_a - a) - (middle - A0) * (new_m - m)
    return new_a, new_m, new_G, heat


@compiled
def numba_loop(a, m, heat, s, dt, steps, rng):
    a, m = a[0], m[0]
    G = 1 / (1 + s * np.exp(-2 * m))
    for _ in range(steps):
        for w in range(len(heat)):
            a[w], m[w], G[w], gained = _unit_step(a[w], m[w], G[w], 0.0, 0.0, s, dt, rng)
            heat[w] += gained


@compiled
def numba_table_loop(a, m, heat, s, dt, steps, rng, table):
    """As `numba_loop` in float32, where a run of 32 neighbours shares one look-up in the shuffled table.

    The exponentials have a loop of their own, which lets the compiler use vectors for all the rest.
    """
    f = np.float32
    s, half, one, m0, a0 = f(s), f(0.5), f(1), f(M0), f(A0)
    rate_a, rate_m = f(OMEGA_A * dt), f(OMEGA_M * dt)
    size_a, size_m = f(math.sqrt(2 * OMEGA_A * T * dt)), f(math.sqrt(2 * OMEGA_M * T * dt))
    G = one / (one + s * np.exp(-m - m))
    kicks = np.empty((2, len(a)), f)
    moved, powers = np.empty_like(a), np.empty_like(a)
    for _ in range(steps):
        places = rng.integers(0, len(table) - 32, (2, len(a) // 32))
        for row in range(2):
            for run in range(len(a) // 32):
                there, here = table[places[row, run] :], kicks[row, 32 * run :]
                for w in range(32):
                    here[w] = there[w]
        for w in range(len(a)):
            new_a = one - abs(one - abs(a[w] - rate_a * (a[w] - G[w]) + size_a * kicks[0, w]))
            new_m = m0 - abs(m0 - abs(m[w] - rate_m * (a[w] - a0) + size_m * kicks[1, w]))
            middle = half * (a[w] + new_a)
            moved[w] = new_a - a[w]
            heat[w] -= (middle - half * G[w]) * moved[w] + (middle - a0) * (new_m - m[w])
            a[w], m[w] = new_a, new_m
        for w in range(len(a)):
            powers[w] = np.exp(-m[w] - m[w])
        for w in range(len(a)):
            G[w] = one / (one + s * powers[w])
            heat[w] += half * G[w] * moved[w]


@compiled
def numba_pair(a, m, heat, s, dt, steps, rng, link_a, link_m):
    G = 1 / (1 + s * np.exp(-2 * m))
    for _ in range(steps):
        for w in range(len(heat)):
            pull_a, pull_m = link_a * (a[1, w] - a[0, w]), link_m * (m[1, w] - m[0, w])
            a[0, w], m[0, w], G[0, w], one = _unit_step(a[0, w], m[0, w], G[0, w], pull_a, pull_m, s, dt, rng)
            a[1, w], m[1, w], G[1, w], two = _unit_step(
                a[1, w], m[1, w], G[1, w], -pull_a, -pull_m, s, dt, rng
            )
            heat[w] += one + two


@compiled
def numba_swim(a, m, heat, x, y, heading, s, dt, steps, rng):
    """In the default open gradient."""
    a, m = a[0], m[0]
    G = 1 / (1 + s * np.exp(x - 2 * m))
    for _ in range(steps):
        for w in range(len(heat)):
            x[w] += dt * math.cos(heading[w])
            y[w] += dt * math.sin(heading[w])
            a[w], m[w], G[w], gained = _unit_step(a[w], m[w], G[w], 0.0, 0.0, s * math.exp(x[w]), dt, rng)
            heat[w] += gained
            heading[w] += math.sqrt(2 * 0.6 * dt) * rng.standard_normal()
            power = a[w] ** 10
            if rng.random() * (power + 0.5**10) < dt * 20 * power:
                heading[w] = 2 * math.pi * rng.random()
