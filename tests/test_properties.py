"""What holds for every network."""

import numpy as np
from definitions import random_layers, same_partition
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import is_valid_linkage
from scipy.sparse.csgraph import connected_components

from lart_nb import dissimilarity_matrix, lart
from lart_nb.clustering import average_linkage
from lart_nb.weights import regularised_adjacency

seeds = st.integers(0, 10**6)
networks = st.builds(
    random_layers, seeds, st.integers(1, 14), st.integers(1, 4), st.sampled_from([0, 0.1, 0.3, 0.6, 1]), st.booleans()
)
walks = st.fixed_dictionaries(
    {"t": st.integers(1, 12), "eps": st.sampled_from([0.1, 1]), "omega": st.sampled_from([None, 0, 1])}
)


def shuffled(layers, seed):
    rng = np.random.default_rng(seed)
    k, i = rng.permutation(len(layers)), rng.permutation(layers.shape[1])
    return layers[np.ix_(k, i, i)], (k[:, None] * len(i) + i).ravel()


@given(networks, walks)
def test_dissimilarity_is_symmetric_and_non_negative(layers, walk):
    S = dissimilarity_matrix(layers, **walk)
    assert np.array_equal(S, S.T) and (S >= 0).all() and not S.diagonal().any()


@given(networks, walks)
def test_the_kernel_merges_as_the_plain_algorithm_does(layers, walk):
    adjacency = regularised_adjacency(layers, walk["eps"], walk["omega"])
    expected = average_linkage(dissimilarity_matrix(layers, **walk), adjacency)
    np.testing.assert_allclose(lart(layers, **walk).merges, expected, atol=1e-13)


@given(networks, walks)
def test_communities_are_connected_and_numbered_by_size(layers, walk):
    res, adjacency = lart(layers, **walk), regularised_adjacency(layers)
    for community in range(res.labels.max() + 1):
        members = np.flatnonzero(res.labels.ravel() == community)
        assert connected_components(adjacency[members][:, members])[0] == 1
    assert res.communities["size"].is_monotonic_decreasing
    assert res.communities["size"].sum() == res.active.sum()
    assert res.labels.size == 1 or is_valid_linkage(res.linkage())


@given(networks, walks, seeds)
def test_renumbering_only_renumbers_the_dissimilarity(layers, walk, seed):
    other, rows = shuffled(layers, seed)
    expected = dissimilarity_matrix(layers, **walk)[np.ix_(rows, rows)]
    np.testing.assert_allclose(dissimilarity_matrix(other, **walk), expected, rtol=1e-8, atol=1e-13)


@given(seeds, st.integers(8, 14), st.integers(1, 4))
def test_renumbering_changes_nothing_where_nothing_ties(seed, n_nodes, n_layers):
    layers = random_layers(seed, n_nodes, n_layers, density=0.8, weighted=True)
    other, rows = shuffled(layers, seed)
    assert same_partition(lart(other).labels, lart(layers).labels.ravel()[rows])


@given(networks, st.floats(1e-6, 1e6))
def test_the_unit_of_a_layer_does_not_matter(layers, unit):
    assert np.array_equal(lart([unit * layers[0], *layers[1:]]).labels, lart(layers).labels)
