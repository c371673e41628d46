import math
from types import SimpleNamespace

import numpy as np
import pytest
from support import pull

from adaptsim.results.estimate import mean_of
from adaptsim.walkers.step.wall_pair import WallPair
from adaptsim.walkers.step.walls import ReflectingWall, SoftWall

VARIANCE = 1e-3
WALLS = {
    "reflect": ReflectingWall(VARIANCE, 0.95, float),
    "soft": SoftWall(VARIANCE, 0.95, 0.01, 0.5, 1e-3, float),
}


def test_a_reflecting_wall_is_exact_for_a_constant_force_at_any_step():
    """The steady state is exponential, with mean diffusion / drift = 1; this step is four layers long."""
    rng, r, dt = np.random.default_rng(3), np.ones(20000), 4.0
    mirrored, wall = r.copy(), ReflectingWall(2 * dt, 1.0, float)
    for _ in range(10):
        move = rng.normal(-dt, math.sqrt(2 * dt), r.shape)
        r, mirrored = wall.gap(r, r + move, rng.exponential(wall.mean_draw, r.shape)), abs(mirrored + move)
    assert pull(mean_of(r), 1) < 4 < 50 < pull(mean_of(mirrored), 1)


@pytest.mark.parametrize("walkers", [200, 20_000])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_soft_wall_keeps_the_boltzmann_distribution(walkers, dtype):
    """Under a constant force, (V0 / D) e^(-r/sigma) follows a gamma law of shape force * sigma / D."""
    sigma, V0, diffusion, force, dt = 0.01, 0.5, 0.5, 25.0, 1e-4
    rng, wall = np.random.default_rng(7), SoftWall(2 * diffusion * dt, 1.0, sigma, V0, dt, dtype)
    r, total = np.full(walkers, 0.02, dtype), 0
    for step in range(400):
        end = r + rng.normal(-force * dt, math.sqrt(2 * diffusion * dt), walkers).astype(dtype)
        r = wall.gap(r, end, rng.exponential(wall.mean_draw, walkers).astype(dtype))
        total += r.astype(float) * (step >= 200) / 200
    mean = sigma * (np.euler_gamma + 2 * math.log(2))  # -sigma * digamma(1/2)
    assert pull(mean_of(total), mean) < 4 < pull(mean_of(total), mean - sigma)


@pytest.mark.parametrize("name", WALLS)
@pytest.mark.parametrize(("lower", "upper"), [(0, 0), (1, 2), (60, 60), (700, 0), (3, 700), (450, 450)])
def test_picking_walkers_gives_what_treating_all_would(name, lower, upper):
    """`lower` and `upper` of 1000 walkers start at these walls: none, a handful, some, or a crowd."""
    rng, wall = np.random.default_rng(8), WALLS[name]
    x = np.repeat([-0.498, 0, 0.498], [lower, 1000 - lower - upper, upper]).reshape(2, 500)
    draw = rng.exponential(wall.mean_draw, x.shape)
    supply = SimpleNamespace(ceilings=lambda _: draw.ravel(), under=np.take, like=lambda _: draw.copy())
    walls = WallPair(wall, 1.0, float, SimpleNamespace(supply=lambda *_: supply))
    nearby = walls.nearby(x)
    assert len(nearby.crowded) == (lower > 400) + (upper > 400)
    for _ in range(3):
        end = x + rng.normal(0, math.sqrt(VARIANCE), x.shape)
        expected = wall.gap(x + 0.5, end + 0.5, draw.copy()) - 0.5
        expected = 0.5 - wall.gap(0.5 - x, 0.5 - expected, draw.copy())
        walls.confine(x, end, nearby)
        np.testing.assert_allclose(end, expected, atol=1e-12 if name == "reflect" else 1e-5)
        x = end
