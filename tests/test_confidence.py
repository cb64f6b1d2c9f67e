"""The scan over t and gamma, and the stability scores."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from definitions import random_layers
from joblib import parallel_config
from sklearn.metrics import normalized_mutual_info_score

from lart_nb import lart, scan, stability
from lart_nb.planted import planted_partition

pytestmark = pytest.mark.filterwarnings("ignore::lart_nb.fit.DegenerateResultWarning")
both_methods = pytest.mark.parametrize("method", ["paper", "refined"])


@pytest.fixture(scope="module")
def net():
    return planted_partition(150, community_size=25, degree=12, mu=0.15)[0]


@both_methods
def test_each_row_of_a_scan_is_a_fit(net, method):
    found = scan(net, t=[6, 1, 6], gamma=[1, 8], method=method)
    fits = [lart(net, t, gamma=gamma, method=method) for t in (1, 6) for gamma in (1, 8)]
    assert found.table["modularity"].tolist() == [fit.modularity for fit in fits]
    assert found.table["communities"].tolist() == [fit.n_communities for fit in fits]
    labels = [fit.labels[fit.active] for fit in fits]
    for column, earlier in (("agreement_t", labels[1]), ("agreement_gamma", labels[2])):
        expected = normalized_mutual_info_score(earlier, labels[3], average_method="geometric")
        assert found.table[column][3] == pytest.approx(expected) and np.isnan(found.table[column][0])
    assert found.plot().axes[0].lines[0].get_ydata().tolist() == [fits[0].modularity, fits[2].modularity]
    plt.close("all")


@both_methods
def test_automatic_t_is_the_scans(net, method):
    found, res = scan(net, gamma=1, method=method), lart(net, t="auto", method=method)
    assert found.t_range[0] <= found.t == res.params["t"] <= found.t_range[1]
    assert np.array_equal(res.labels, lart(net, **res.params).labels)


@both_methods
def test_stability_is_high_on_planted_structure(net, method):
    found = stability(lart(net, method=method), 6)
    assert np.nanmean(found.scores) > 0.85 and found.communities["stability"].median() > 0.85


@both_methods
@pytest.mark.parametrize("n_layers, density", [(3, 0.08), (3, 0.03), (1, 0.08)])
def test_stability_is_low_on_random_graphs(method, n_layers, density):
    found = stability(lart(random_layers(0, 150, n_layers, density), method=method), 6)
    assert np.nanmean(found.scores) < 0.35


def test_only_active_node_layers_are_scored():
    layer = np.pad(np.kron(np.eye(2), 1 - np.eye(4)), (0, 1))
    table = stability(lart([layer, layer], n_communities=2), 2, keep=1).to_frame()
    assert table["stability"].isna().equals(~table["active"])
    assert (table["stability"].dropna() == 1).all()


def test_a_network_without_edges_can_be_scanned_and_resampled():
    empty = np.zeros((2, 3, 3))
    assert scan(empty).t == 6
    assert stability(lart(empty), 2).communities.empty


@pytest.mark.parametrize("options", [{"t": []}, {"t": [3, 0]}, {"gamma": [-1]}, {"method": "x"}])
def test_a_bad_scan_is_named(net, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must"):
        scan(net, **options)


@pytest.mark.parametrize("options", [{"n_resamples": 0}, {"keep": 0}, {"keep": 1.2}])
def test_bad_resampling_is_named(net, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must"):
        stability(lart(net), **options)


def test_a_dask_cluster_gives_the_local_results(net):
    distributed = pytest.importorskip("distributed")
    res = lart(net, t=1)
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as nodes:
        with distributed.Client(nodes) as client, parallel_config("dask"):
            table, scores = scan(net, t=[2, 9]).table, stability(res, 3).scores
            assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    assert table.equals(scan(net, t=[2, 9]).table)
    np.testing.assert_array_equal(scores, stability(res, 3).scores)
