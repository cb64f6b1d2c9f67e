import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lart_nb.planted import planted_partition
from lart_nb.simulations import SCENARIOS, simulate


def dense(net):
    return np.array([layer.toarray() for layer in net.adjacency])


def density(layer, rows, columns):
    return layer[np.ix_(rows, columns)].sum() / (rows.sum() * columns.sum() - (rows & columns).sum())


@pytest.mark.parametrize(
    "scenario, n_layers, smallest, largest",
    [("S1", 3, 30, 90), ("S2", 3, 60, 80), ("S3", 3, 60, 80), ("S4", 3, 80, 80), ("S5", 4, 150, 180)],
)
def test_a_scenario_has_the_papers_sizes_and_the_stated_noise(scenario, n_layers, smallest, largest):
    extra = free = 0
    for seed in range(10):
        (net, truth), (quiet, _) = simulate(scenario, seed, noise=0.05), simulate(scenario, seed, noise=0)
        assert truth.shape == (n_layers, net.n_nodes) and smallest <= net.n_nodes <= largest
        assert set(truth[truth >= 0]) == set(range(truth.max() + 1))
        assert not quiet.active[truth < 0].any()
        strangers = (truth[:, :, None] != truth[:, None, :]) | (truth[:, :, None] < 0)
        extra, free = extra + (dense(net) - dense(quiet))[strangers].sum(), free + strangers.sum()
    assert 0.04 < extra / free < 0.055


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_seed_decides_the_network(scenario):
    assert simulate(scenario, 5)[0] == simulate(scenario, 5)[0] != simulate(scenario, 6)[0]


def test_s2_communities_are_whole_in_one_layer_and_in_pieces_in_two():
    from scipy.sparse.csgraph import connected_components

    net, truth = simulate("S2", noise=0, n_sets=2)
    for inside in (truth[0] == 0, truth[0] == 1):
        pieces = sorted(connected_components(layer[inside][:, inside])[0] for layer in dense(net))
        assert pieces[0] == 1 and pieces[1] >= 2


def test_s3_blurs_two_communities_in_one_layer():
    net, truth = simulate("S3", noise=0, n_sets=2)
    first, second = truth[0] == 0, truth[0] == 1
    between, within = (np.array([density(A, first, other) for A in dense(net)]) for other in (second, first))
    blurred = between > 0
    assert blurred.sum() == 1 and 0.07 < between.max() < 0.23
    assert 0.07 < within[blurred][0] < 0.23 and (within[~blurred] > 0.21).all()


def test_s4_has_one_layer_of_bipartite_communities():
    net, truth = simulate("S4", noise=0, n_sets=2)
    triangles = np.array([np.trace(A @ A @ A) for A in dense(net)])
    (odd,) = np.flatnonzero(triangles == 0)
    inside, side = truth[odd] == truth[odd].max(), truth[odd - 1] == 0
    assert density(dense(net)[odd], inside & side, inside & ~side) == pytest.approx(0.4, abs=0.07)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (dict(scenario="S6"), "scenario"),
        (dict(scenario="S1", seed=-1), "seed"),
        (dict(scenario="S1", noise=1.5), "noise"),
        (dict(scenario="S4", n_sets=3), "n_sets"),
        (dict(scenario="S2", min_size=41), "do not fit"),
    ],
)
def test_simulate_names_a_bad_argument(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(**arguments)


@given(st.integers(150, 400), st.sampled_from([0, 0.3, 0.6, 1]), st.floats(0, 1), st.integers(0, 9))
def test_planted_layers_are_simple_and_have_the_degree_and_mixing_asked_for(n_nodes, mu, size_spread, seed):
    net, truth = planted_partition(
        n_nodes, 2, community_size=40, degree=[8, 3], mu=mu, changed=0.5, size_spread=size_spread, seed=seed
    )
    assert set(truth.ravel()) == set(range(truth.max() + 1))
    for layer, labels, degree in zip(net.adjacency, truth, [8, 3]):
        i, j = layer.nonzero()
        assert set(layer.data) == {1}
        assert layer.nnz / n_nodes == pytest.approx(degree, rel=0.03)
        assert (labels[i] != labels[j]).mean() == pytest.approx(mu, abs=0.02)


def test_planted_groups_share_the_stated_part_of_the_partition():
    for changed in (0, 0.3, 1):
        _, truth = planted_partition(1000, 5, groups="abacb", changed=changed)
        assert (truth[0] == truth[2]).all() and (truth[1] == truth[4]).all()
        assert (truth[0] != truth[1]).mean() == (truth[0] != truth[3]).mean() == changed


def test_planted_spreads_make_sizes_and_degrees_uneven():
    (even, sizes), (uneven, other) = (planted_partition(2000, size_spread=s, degree_spread=s) for s in (0, 1))
    assert np.bincount(sizes[0]).std() == 0 and np.bincount(other[0]).std() > 15
    assert np.diff(uneven.adjacency[0].indptr).std() > 2 * np.diff(even.adjacency[0].indptr).std()


def test_planted_is_seeded_and_allows_an_empty_layer():
    first, again, other = (planted_partition(200, degree=[5, 0, 5], seed=seed)[0] for seed in (1, 1, 2))
    assert first == again != other and first.adjacency[1].nnz == 0


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (dict(mu=1.2), "mu"),
        (dict(changed=2), "changed"),
        (dict(degree=[4, 4]), "each of the 3 layers"),
        (dict(groups="ab"), "groups"),
        (dict(community_size=5), "raise community_size"),
        (dict(community_size=200), "raise n_nodes"),
    ],
)
def test_planted_names_a_bad_argument(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        planted_partition(200, **arguments)
