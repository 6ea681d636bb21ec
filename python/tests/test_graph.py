"""Graphs from every kind of data have networkx's PageRank."""

import pickle
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import linkwinnow as lw


def assert_pagerank(graph, reference):
    scores = lw.rank(graph).table["score"].to_dict()
    assert scores == pytest.approx(nx.pagerank(reference, tol=1e-14, max_iter=1000), abs=1e-9)


def random_links(seed):
    """Returns links with repeats and self-loops."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {"source": rng.integers(30, size=90), "target": rng.integers(40, size=90), "weight": rng.uniform(0.1, 3, 90)}
    )


def as_networkx(links, kind=nx.MultiDiGraph):
    return nx.from_pandas_edgelist(
        links, *links.columns[:2], edge_attr=list(links.columns[2:]) or None, create_using=kind
    )


def test_the_example(graph, links):
    assert_pagerank(graph, as_networkx(links))
    assert_pagerank(lw.Graph("examples/links.tsv"), as_networkx(links))
    assert repr(graph) == "<linkwinnow.Graph of 1,000 nodes and 6,808 arcs>"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("columns", [2, 3])
def test_networkx(seed, kind, columns):
    reference = nx.relabel_nodes(as_networkx(random_links(seed).iloc[:, :columns], kind), lambda u: (u % 3, u))
    reference.add_node("alone")
    assert_pagerank(lw.Graph(reference, self_loops="keep"), reference)
    view = reference.subgraph(list(reference)[5:])
    assert_pagerank(lw.Graph(view, self_loops="keep"), view)


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_array])
def test_sparse_matrix(kind):
    links = random_links(0)
    matrix = kind(sparse.coo_array((links["weight"], (links["source"], links["target"])), shape=(45, 45)))
    reference = as_networkx(links)
    reference.add_nodes_from(range(45))
    assert_pagerank(lw.Graph(matrix, self_loops="keep"), reference)


@pytest.mark.parametrize(
    "rename",
    [
        lambda ids: ids,
        lambda ids: ids - 20,
        lambda ids: ids + 2**62,
        lambda ids: ids.astype(np.uint64) + np.uint64(2**64 - 41),
        lambda ids: ids.astype(np.uint8),
        lambda ids: ids.astype(float),
        lambda ids: ids.astype("Int32"),
        lambda ids: ids.astype(str),
        lambda ids: ("n" + ids.astype(str)).astype(object),
        lambda ids: ("n" + ids.astype(str)).astype("category"),
    ],
)
def test_frame_with_any_kind_of_ids(rename):
    links = random_links(1)
    links = links.assign(source=rename(links["source"]), target=rename(links["target"]))
    assert_pagerank(lw.Graph(links, self_loops="keep"), as_networkx(links))


def test_ids_of_two_types_stay_apart():
    links = pd.DataFrame({"from": np.array([2**63 + 1, 2**63 + 2], np.uint64), "to": [2**62 + 1, 2**62 + 2]})
    assert set(lw.rank(lw.Graph(links)).table.index) == {2**63 + 1, 2**63 + 2, 2**62 + 1, 2**62 + 2}


def test_columns_are_found_by_name_or_given():
    links = random_links(2).query("source != target")
    reference = as_networkx(links)
    assert_pagerank(lw.Graph(links[["weight", "target", "source"]]), reference)
    assert_pagerank(lw.Graph(links.set_axis(["Src ID", "Dst ID", "Count"], axis=1).assign(note="x")), reference)
    assert_pagerank(lw.Graph(links.set_axis(range(3), axis=1)), reference)
    unusual = links.set_axis(["payer", "payee", "sum"], axis=1)
    assert_pagerank(lw.Graph(unusual, columns=["payer", "payee", "sum"]), reference)
    with pytest.raises(ValueError, match="say which"):
        lw.Graph(unusual)
    with pytest.warns(UserWarning, match="'sum' is not used"):
        lw.Graph(links.rename(columns={"weight": "sum"}))


def test_rows_without_an_end_are_left_out():
    with pytest.warns(UserWarning, match="1 of the rows"):
        graph = lw.Graph(pd.DataFrame({"from": [1, 2, None], "to": [2, 5, 9]}))
    assert_pagerank(graph, nx.DiGraph([(1, 2), (2, 5)]))


def test_a_file_of_numbers_is_indexed_by_integers(tmp_path):
    (tmp_path / "links.txt").write_text("10 7\n7 300\n")
    assert_pagerank(lw.Graph(tmp_path / "links.txt", header=False), nx.DiGraph([(10, 7), (7, 300)]))


def test_folded_nodes_have_the_engines_names():
    links = pd.DataFrame([["https://a.example/x", "https://b.example/"], ["https://a.example/y", "http://c.example/"]])
    assert_pagerank(lw.Graph(links, fold="host"), nx.DiGraph([("a.example", "b.example"), ("a.example", "c.example")]))


HARD_NAMES = [
    *["NA", "null", "007", "7", "1.0", "1", "#tag", "%x", "a,b", 'say "so"', "two\nlines", "tab\there", " pad ", "pad"],
    *[
        "=1+1",
        "'=1+1",
        "--top",
        "node",
        "Ann",
        "ann",
        "caf\u00e9s",
        "cafe\u0301",
        "\u65e5\u672c",
        "*.example",
        (1, "a"),
    ],
]


@pytest.mark.parametrize("name", HARD_NAMES)
def test_any_name_can_be_labelled(name):
    reference = nx.DiGraph()
    reference.add_nodes_from(HARD_NAMES)
    reference.add_edge("from", "to")
    graph = lw.Graph(reference)
    for options in ({"trusted": [name]}, {"labels": {name: 0}}):
        scores = lw.rank(graph, method="trustrank", **options).table["score"]
        assert list(scores.index[scores > 0]) == [name]


def test_data_by_position_or_by_a_numbered_index():
    graph = lw.Graph(sparse.csr_array(np.eye(3, k=1)))
    expected = nx.pagerank(nx.DiGraph([(0, 1), (1, 2)]), personalization={0: 1, 1: 3}, tol=1e-14, max_iter=1000)
    table = pd.DataFrame({"user": [1, 0], "weight": [3, 1]})
    for teleport in (np.array([1, 3, 0]), [1, 3, 0], pd.Series([1, 3]), {1: 3, 0: 1}, table.set_index("user")):
        assert lw.rank(graph, teleport=teleport).table["score"].to_dict() == pytest.approx(expected, abs=1e-9)
    with pytest.raises(ValueError, match="unclear whether the index"):
        lw.rank(graph, teleport=table)
    with pytest.raises(ValueError, match="each of 3 nodes"):
        lw.rank(graph, teleport=[1, 3])


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        ("absent.tsv", FileNotFoundError, "absent.tsv"),
        ([(1, 2)], TypeError, "not list"),
        (sparse.csr_array((2, 3)), ValueError, "square"),
        (pd.DataFrame([["a", "b", -1]]), ValueError, "`negative` drop"),
        (pd.DataFrame([["a", "b\0c"]]), ValueError, "null character"),
        (pd.DataFrame([[1.0, 2.0**60]]), ValueError, "rounded"),
        (nx.DiGraph([(1, "1")]), ValueError, "two nodes are called"),
    ],
)
def test_bad_data_is_refused(data, error, message):
    with pytest.raises(error, match=message):
        lw.Graph(data)


def test_an_empty_result_has_its_columns():
    table = lw.farms(lw.Graph(nx.DiGraph([("a", "b")]))).table
    assert (len(table), list(table)) == (0, ["farm", "size", "period", "stationary"])


def test_a_graph_says_that_it_cannot_be_pickled(graph):
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(graph)


def count_lines(work):
    """Returns how many lines of Python the work runs in this thread."""
    lines = 0

    def trace(*_):
        nonlocal lines
        lines += 1
        return trace

    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(None)
    return lines


@pytest.mark.parametrize("convert", [lambda g: g, nx.MultiDiGraph, nx.to_pandas_edgelist, nx.to_scipy_sparse_array])
def test_no_python_runs_for_each_link(convert):
    data = convert(nx.complete_graph(400, nx.DiGraph))
    assert count_lines(lambda: lw.Graph(data)) < 400 * 399 / 5
