"""The widgets' logic, with the controls moved from code."""

import numpy as np
import pytest

pytest.importorskip("ipywidgets")
from lart_nb import Multiplex, explorer, lart  # noqa: E402
from lart_nb.explorer import explore, follow_walker  # noqa: E402

CLIQUES = np.kron(np.eye(3), np.ones((4, 4)) - np.eye(4))
RING = np.roll(np.eye(12), 1, axis=0) + np.roll(np.eye(12), -1, axis=0)
NET = Multiplex({"$x_$": CLIQUES, "<b>": np.maximum(CLIQUES, RING)}, nodes=["<script>", *"bcdefghijkl"])


@pytest.fixture
def fits(monkeypatch):
    """The arguments of each fit that the explorer makes."""
    calls = []
    monkeypatch.setattr(explorer, "lart", lambda net, **arguments: calls.append(arguments) or lart(net, **arguments))
    return calls


def move(widget, **values):
    for name, value in values.items():
        widget.controls[name].value = value


def test_only_the_walks_parameters_cause_a_fit(fits):
    widget = explore(NET)
    move(widget, omega=0.5, gamma=0.0, merges=3, community=0, view="flows")
    assert len(fits) == 1 and (widget.result.n_merges, widget.result.params["gamma"]) == (3, 0)
    widget.controls["best"].click()
    assert len(fits) == 1 and widget.result.n_communities == 1

    move(widget, gamma=1.0, t=2, eps=0.5, coupling="fixed")
    expected = lart(NET, t=2, eps=0.5, omega=0.5)
    assert len(fits) == 4 and widget.result.params == expected.params
    assert np.array_equal(widget.result.labels, expected.labels)
    move(widget, coupling="adaptive")
    assert len(fits) == 4 and widget.result.params["omega"] is None


def test_the_refined_method_is_fitted_again_for_another_gamma(fits):
    widget = explore(NET)
    move(widget, method="refined", gamma=0.5)
    assert [fit["method"] for fit in fits] == ["paper", "refined", "refined"]
    assert np.array_equal(widget.result.labels, lart(NET, gamma=0.5, method="refined").labels)


def test_every_view_draws_another_picture():
    widget, pictures = explore(NET), set()
    for view in widget.controls["view"].options:
        move(widget, view=view)
        assert "3 communities" in widget._message.value
        pictures.add(bytes(widget._picture.value))
    assert len(pictures) == 8


def test_an_error_shows_in_place_and_keeps_the_result():
    widget = explore(NET, omega=1)
    before = widget.result
    move(widget, omega=-1)
    assert "Error: omega must be" in widget._message.value and widget.result is before
    move(widget, omega=2)
    assert "Error" not in widget._message.value and widget.result.params["omega"] == 2


def test_a_refused_first_fit_leaves_the_controls_working(monkeypatch):
    def refuse(net, t, **arguments):
        if t == 6:
            raise ValueError("too <large>")
        return lart(net, t, **arguments)

    monkeypatch.setattr(explorer, "lart", refuse)
    widget = explore(NET)
    assert widget.result is None and "too &lt;large&gt;" in widget._message.value
    move(widget, view="flows", t=5)
    assert widget.result.n_communities == 3


def test_the_picker_lists_members_as_text():
    widget = explore(NET)
    move(widget, community=widget.result.labels[0, 0])
    assert widget._members.value.count("&lt;script&gt;, b, c, d<") == 2 and "&lt;b&gt;" in widget._members.value


def test_the_walker_starts_where_it_is_put():
    widget = follow_walker(NET, "c", "<b>")
    move(widget, step=0)
    assert "probability 1.00" in widget._message.value and widget._path[0, 1, 2] == 1
    move(widget, node="e", layer=0, step=1)
    # e has 3 neighbours, all of them in both layers: of its weight 3 + 3 + 2ε, 3 + ε stays in the layer.
    assert "probability 0.50" in widget._message.value and widget._path[0, 0, 4] == 1
    move(widget, omega=0, coupling="fixed")
    assert "probability 0.80" in widget._message.value


def test_in_a_large_network_the_walkers_node_is_typed():
    from scipy import sparse

    widget = follow_walker([sparse.diags_array([np.ones(2999)] * 2, offsets=[-1, 1])], t=2)
    move(widget, node="3000")
    assert "there is no node" in widget._message.value
    move(widget, node="2999")
    assert "Step 2" in widget._message.value and widget._path[0, 0, 2999] == 1


@pytest.mark.parametrize(
    ("widget", "arguments"),
    [(explore, {"t": 0}), (explore, {"method": "x"}), (follow_walker, {"node": "z"}), (follow_walker, {"eps": 2})],
)
def test_bad_arguments_are_named(widget, arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        widget(NET, **arguments)
