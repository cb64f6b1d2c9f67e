"""The files of multinet, muxViz, De Domenico's data sets and Infomap."""

import io
import sys
import warnings

import pytest

from lart_nb import Multiplex, datasets
from lart_nb.reading import read


@pytest.fixture
def repairs_allowed():
    warnings.filterwarnings("ignore", "symmetrised|set aside|dropped|merged")


pytestmark = pytest.mark.filterwarnings("error")

EXPECTED = Multiplex(
    {
        "work": [[0, 2, 0, 0], [2, 0, 1, 0], [0, 1, 0, 0], [0] * 4],
        "lunch": [[0, 0, 1, 0], [0] * 4, [1, 0, 0, 0], [0] * 4],
    },
    nodes=["a", "b", "c c", "d"],
)
LABELS = {
    "office_nodes.txt": "nodeLabel nodeID age\na 1 30\nb 2 40\nc c 3 50\nd 4 60\n",
    "office_layers.txt": "layerID layerLabel\n1 work\n2 lunch\n",
}


def first_of(folder, files, **options):
    for name, text in files.items():
        (folder / name).write_text(text)
    return read(folder / next(iter(files)), **options)


@pytest.mark.usefixtures("repairs_allowed")
@pytest.mark.parametrize(
    "name, counts",
    [
        ("formats/aucs.mpx", (61, 5, 620)),
        ("formats/monastery.mpx", (18, 10, 407)),
        ("formats/bankwiring.mpx", (14, 6, 108)),
        ("formats/muxviz/data/Florentine/Florentine-Families_multiplex_config.txt", (16, 2, 35)),
        ("formats/muxviz/data/multiplex6/multiplex6_config.txt", (180, 6, 860)),
        ("formats/muxviz/data/multiplex6/multiplex6.edges", (180, 6, 860)),
        ("labelled/aucs.csv", (61, 5, 620)),
        ("labelled/dkpol.csv", (514, 3, 21_612)),
    ],
)
def test_published_files(shared_data, name, counts):
    net = read(shared_data / name)
    assert (net.n_nodes, net.n_layers, net.n_edges) == counts


MPX = """-- every section
#VERSION
3.0
#TYPE multiplex
#ACTOR ATTRIBUTES
age, NUMERIC
#NODE ATTRIBUTES
work,desk,STRING
#EDGE ATTRIBUTES
work,since,NUMERIC
weight,NUMERIC
#LAYERS
work,UNDIRECTED,LOOPS
lunch,DIRECTED
#ACTORS
a,30
d,NA
#VERTICES
b,work,window
#EDGES
a,b,work,2019,2
b,"c c",work,2021,1
a,c c,lunch,1
c c,a,lunch,1
"""


def test_mpx_with_every_section():
    net = read(io.StringIO(MPX))
    assert net == EXPECTED and net.layers == ["work", "lunch"]
    assert net.node_attributes.loc["a", "age"] == 30 and net.node_attributes.loc["b", "work:desk"] == "window"
    assert read(io.StringIO(MPX), weight="since").adjacency[0][0, 1] == 2019
    assert read(io.StringIO(MPX), weight=False).adjacency[0][0, 1] == 1
    with pytest.warns(UserWarning, match="symmetrised 1 "):
        assert read(io.StringIO(MPX.replace("c c,a,lunch,1\n", ""))) == EXPECTED


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("a,30", "a,thirty", "line 16: the age 'thirty' is not a number"),
        ("a,30", "a", "line 16: 0 attribute value"),
        ("#VERTICES", "#CORNERS", "line 18: .* no section"),
        ("2019,2", "2019,x", "line 21: the weight 'x' is not a number"),
        ("2019,2", "2019,2,3", "line 21: more than the 5 fields"),
        ("c c,a,lunch,1\n", "c c,a", "line 24: the layer is missing"),
    ],
)
def test_damaged_mpx(old, new, message):
    with pytest.raises(ValueError, match=message):
        read(io.StringIO(MPX.replace(old, new)))


@pytest.mark.parametrize(
    "text, format",
    [
        ("#TYPE\nmultilayer\n#LAYERS\n1,1,UNDIRECTED\n1,2,DIRECTED\n#EDGES\n7,1,8,1\n7,1,7,2\n7,1,8,2\n", None),
        ("*Multilayer\n1 7 1 8\n1 7 2 7\n1 7 2 8\n", None),
        ("7 1 8 1\n7 1 7 2\n7 1 8 2\n", "extended"),
    ],
)
def test_rows_between_layers(text, format):
    with pytest.raises(ValueError, match=f"line {text.count(chr(10))}: '7' in layer '1' is joined to '8' in layer '2'"):
        read(io.StringIO(text), format)
    with pytest.warns(UserWarning) as caught:
        net = read(io.StringIO(text), format, drop_cross_layer=True)
    assert net == Multiplex({1: [[0, 1], [1, 0]], 2: [[0, 0], [0, 0]]}, nodes=[7, 8])
    assert [str(w.message)[:11] for w in caught] == ["set aside 1", "dropped 1 e"]


@pytest.mark.parametrize(
    "files",
    [
        {"office_multiplex.edges": "1 1 2 2\n1 2 3 1\n2 1 3 1\n"},
        {
            "config.txt": "data\\office\\x.edges;office_layers.txt;office_nodes.txt",
            "x.edges": "1 1 2 1 2\n2 1 3 1 1\n1 2 3 2 1\n",
        },
        {
            "config.txt": "w.edges;work;office_nodes.txt\r\nl.edges;lunch;office_nodes.txt\r\n",
            "w.edges": "1 2 2\n2 3 1\n",
            "l.edges": "1 3\n",
        },
        {
            "config.txt": "work.txt,,office_nodes.txt\nlunch.txt,,office_nodes.txt\n",
            "work.txt": 'a b 2\nb "c c" 1\n',
            "lunch.txt": 'a "c c"\n',
        },
    ],
)
def test_label_files(tmp_path, files):
    net = first_of(tmp_path, files | LABELS)
    assert net == EXPECTED and net.layers == ["work", "lunch"]
    assert net.node_attributes["age"].tolist() == [30, 40, 50, 60]


def test_label_files_named_by_the_caller(tmp_path):
    labels = dict(node_labels=tmp_path / "office_nodes.txt", layer_labels=tmp_path / "office_layers.txt")
    assert first_of(tmp_path, {"x.txt": "1 1 2 2\n1 2 3 1\n2 1 3 1\n"} | LABELS, format="edges", **labels) == EXPECTED


def test_nodes_that_share_a_label_stay_apart(tmp_path):
    files = {"x_multiplex.edges": "1 1 2 1\n", "x_nodes.txt": "nodeID nodeLabel\n1 a\n2 a\n"}
    with pytest.warns(UserWarning, match="2 ids share a label"):
        assert first_of(tmp_path, files).nodes == ["a (1)", "a (2)"]


def test_an_edges_file_with_two_readings(tmp_path):
    assert first_of(tmp_path, {"x.edges": "1 1 2 2\n1 2 3 1\n2 1 3 5\n"}).n_edges == 3
    with pytest.raises(ValueError, match="ambiguous.*--columns"):
        first_of(tmp_path, {"x.edges": "1 1 2 1\n2 1 3 1\n1 2 3 2\n"})


def test_a_configuration_that_names_a_missing_file(tmp_path):
    with pytest.raises(ValueError, match="config.txt, line 1: no such file: gone.edges"):
        first_of(tmp_path, {"config.txt": "gone.edges;work;\n"})


def test_infomap():
    vertices = '# office\n*Vertices 4\n1 "a" 0.5\n2 b\n3 "c c"\n4 "d"\n'
    expected = Multiplex(EXPECTED.adjacency, EXPECTED.nodes, layers=[1, 2])
    assert read(io.StringIO(vertices + "*multilayer\n1 1 1 2 2\n1 2 1 3\n2 1 2 3 1\n")) == expected
    with pytest.warns(UserWarning, match="set aside 1 coupling"):
        assert read(io.StringIO(vertices + "*Intra\n1 1 2 2\n1 2 3\n2 1 3\n*Inter\n1 1 2 0.4\n")) == expected
    for rest, message in [
        ("*Intra\n1 1 2\n1 2\n", "line 9: the target is missing"),
        ("*States\n", "line 7: .* no section"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(io.StringIO(vertices + rest))


@pytest.mark.usefixtures("repairs_allowed")
@pytest.mark.parametrize("name", ["aucs", "bankwiring", "florentine", "monastery", "tailorshop"])
def test_data_sets_agree_with_uunet(name):
    multinet = pytest.importorskip("uunet.multinet")
    rows = multinet.edges(multinet.data(name))
    theirs = {(k, frozenset(pair)) for k, *pair in zip(rows["from_layer"], rows["from_actor"], rows["to_actor"])}
    net = datasets.load(name)
    pairs = [(k, pair) for k, layer in zip(net.layers, net.adjacency) for pair in zip(*layer.nonzero())]
    assert {(k, frozenset(net.nodes[i] for i in pair)) for k, pair in pairs} == theirs
    assert datasets.available().loc[name, "credit"]


def test_data_sets_say_how_to_get_them(monkeypatch):
    monkeypatch.setitem(sys.modules, "uunet", None)
    with pytest.raises(ImportError, match=r"pip install \"\.\[datasets\]\""):
        datasets.load("aucs")
    with pytest.raises(ValueError, match="'aucs'"):
        datasets.load("ducks")
