import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest

import adaptsim as ad
from adaptsim.model.graph import TOPOLOGIES


def test_a_model_is_frozen_hashable_and_picklable():
    model = ad.Model(s=np.float32(100), m0=np.int64(5), coupling="Activity")
    assert (model.units, model.k, model.T_m, model.coupling) == (2, 100, 0.01, "activity")
    assert type(model.m0) is float
    assert {pickle.loads(pickle.dumps(model))} == {model}
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.s = 1


def test_replace_keeps_automatic_values_automatic():
    assert ad.Model().replace(T=0.03).T_m == 0.03
    assert ad.Model(T_m=0.01).replace(T=0.03).T_m == 0.01
    assert ad.Model().replace(coupling="methylation").units == 2
    assert ad.Model(coupling="activity", k=5, units=9, topology="grid").replace(coupling="none") == ad.Model()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"s": -1}, "s = -1 is negative"),
        ({"s": float("nan")}, "not a number"),
        ({"s": float("inf")}, "infinite"),
        ({"s": 10**400}, "infinite"),
        ({"s": "20"}, "not a number"),
        ({"s": None}, "not a number"),
        ({"s": [1, 2]}, "not a number"),
        ({"beta": True}, "not a number"),
        ({"a0": 1}, "strictly between 0 and 1"),
        ({"units": 2.5}, "whole"),
        ({"units": 1025}, "1024"),
        ({"walls": "sotf"}, "Did you mean 'soft'"),
        ({"omega_A": 5}, "Did you mean 'omega_a'"),
        ({"k": 100}, "without a coupling"),
        ({"T": 0, "T_m": 0.01}, "both"),
        ({"coupling": "activity", "topology": [[0, 1], [0, 0]]}, "symmetric"),
        ({"coupling": "activity", "topology": [[1, 1], [1, 0]]}, "diagonal"),
        ({"coupling": "activity", "topology": [[0, -1], [-1, 0]]}, "weight"),
        ({"coupling": "activity", "topology": [1, 2]}, "square"),
        ({"coupling": "activity", "topology": [[0, 1], [1, 0]], "units": 3}, "does not match"),
    ],
)
def test_bad_parameters_are_named(arguments, message):
    with pytest.raises(ad.InputError, match=message):
        ad.Model(**arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ad.simulate("model"), "wrong type"),
        (lambda: ad.simulate(ad.Model(), walker=5), "Did you mean 'walkers'"),
        (lambda: ad.simulate(ad.Model(), walkers=10**9), "limit"),
        (lambda: ad.simulate(ad.Model(), walkers=1), "at least 2"),
        (lambda: ad.simulate(ad.Model(), record=10**6), "limit"),
        (lambda: ad.simulate(ad.Model(), duration=1e11), "limit"),
        (lambda: ad.simulate(ad.Model(), duration=1, precision=0.01), "only one"),
        (lambda: ad.simulate(ad.Model(), histograms=[("a", "m2")]), "no coordinate"),
        (lambda: ad.simulate(ad.Model(), progress=3), "wrong type"),
        (lambda: ad.simulate(ad.Model(), dt=1), "diverge"),
        (lambda: ad.solve(ad.Model(), resolution=100), "too large"),
        (lambda: ad.solve(ad.Model(), resolutoin=1), "Did you mean 'resolution'"),
        (lambda: ad.solve(ad.Model(coupling="activity")), "Use simulate"),
        (lambda: ad.solve(ad.Model(T=0)), "Use simulate"),
        (lambda: ad.Ensemble(ad.Model(), start=(2, 1)), "outside the box"),
        (lambda: ad.Ensemble(ad.Model(), 4).advance(-1), "negative"),
        (lambda: ad.time_course(ad.Model(), lambda t: -1, duration=1), "negative"),
        (lambda: ad.time_course(ad.Model(), lambda t: 1), "duration"),
        (lambda: ad.sweep(ad.Model(), s="1:2:1000", T="0.1:1:1000"), "limit"),
        (lambda: ad.sweep(ad.Model(), s="0:1:log5"), "reaches 0"),
        (lambda: ad.theory.m_star(20), "wrong type"),
        (lambda: ad.theory.G(ad.Model(), 1.0), "not a number"),
        (lambda: ad.theory.transfer_function(ad.Model(), [1, np.nan]), "not a number"),
        (lambda: ad.solve_discrete(gama=1), "Did you mean 'gamma'"),
        (lambda: ad.save(ad.Model(), "s.toml", overwrite="no"), "wrong type"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ad.InputError, match=message):
        call()


@pytest.mark.parametrize(("topology", "links"), list(zip(TOPOLOGIES, (11, 12, 17, 66, 24), strict=True)))
def test_graphs_are_connected_and_their_sparse_product_is_the_laplacian(topology, links):
    graph = ad.Model(coupling="activity", units=12, topology=topology).graph
    x = np.random.default_rng(0).normal(size=(12, 3))
    eigenvalues = graph.modes[0]
    assert len(graph.links) == links
    assert eigenvalues[0] == 0 < eigenvalues[1]
    assert eigenvalues[-1] <= graph.eigenvalue_bound + 1e-9
    np.testing.assert_allclose(graph.differences(x), graph.laplacian @ x, atol=1e-12)


def test_a_random_graph_depends_on_its_seed_alone():
    first, second = (
        ad.Model(coupling="activity", units=30, topology="random", topology_seed=n) for n in (1, 2)
    )
    assert first.graph != second.graph
    assert ad.Model(**first.to_dict()).graph == first.graph


def test_importing_loads_no_terminal_library():
    code = "import sys, adaptsim; print({'textual', 'rich', 'plotext'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
