"""Untidy data means what its owner meant, or is refused."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import linkwinnow as lw


def ranking(data, **options):
    return lw.rank(lw.Graph(data, **options)).table["score"].to_dict()


def seeds(graph, **options):
    """Returns the nodes that the options label good."""
    scores = lw.rank(graph, method="trustrank", damping=0, **options).table["score"]
    return set(scores.index[scores > 0])


@pytest.mark.parametrize(
    "names",
    [("Target page", "Source page"), ("targetId", "sourceId"), ("target", "src"), ("to", "citing"), ("cited", "from")],
)
def test_the_target_may_come_first(names):
    links = pd.DataFrame([["a", "b"], ["a", "c"]], columns=names)
    assert ranking(links) == pytest.approx(ranking(nx.DiGraph([("b", "a"), ("c", "a")])))


def test_another_column_with_the_name_of_an_end_is_not_one():
    links = pd.DataFrame({"source": "crawl", "from": ["b", "c"], "to": "a"})
    assert set(ranking(links)) == {"a", "b", "c"}
    assert set(ranking(links.set_axis(["target", "src", "dst"], axis=1))) == {"a", "b", "c"}


def test_the_ends_may_be_in_the_index():
    links = pd.DataFrame({"source": ["a", "a"], "target": ["b", "c"], "weight": [1, 5]})
    assert ranking(links.set_index("source")) == ranking(links)
    assert ranking(links.groupby(["source", "target"]).sum()) == ranking(links)
    payments = links.set_axis(["payer", "payee", "amount"], axis=1).set_index("payer")
    assert ranking(payments, columns=["payer", "payee", "amount"]) == ranking(links)
    with pytest.raises(ValueError, match="say which"):
        lw.Graph(payments)


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_empty_and_padded_names_get_a_warning(dtype):
    with pytest.warns(UserWarning, match="1 of the rows lack"):
        assert set(ranking(pd.DataFrame([["a", "b"], ["", "c"]], dtype=dtype))) == {"a", "b"}
    with pytest.warns(UserWarning, match="such as ' a'"):
        lw.Graph(pd.DataFrame([["a", "b"], [" a", "c"]], dtype=dtype))


@pytest.mark.parametrize("dtype", ["float32", "Float32"])
def test_ids_that_a_short_float_has_rounded_are_refused(dtype):
    with pytest.raises(ValueError, match="rounded"):
        lw.Graph(pd.DataFrame([[1, 2**24 + 1]], dtype=dtype))


def test_a_whole_float_names_the_same_node_as_an_integer():
    graph = lw.Graph(nx.DiGraph([(1.0, 2.5), (2.5, 2**53 + 1)]))
    assert seeds(graph, trusted=[1, 2**53 + 1]) == seeds(graph, labels={1.0: 0, 2**53 + 1: 0}) == {1, 2**53 + 1}
    scanned = lw.scan(lw.Graph(pd.DataFrame([[10, 20]])))
    assert repr(scanned.explain(10.0)) == repr(scanned.explain(10))


def test_row_numbers_are_not_taken_for_nodes():
    graph = lw.Graph(pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3]}))
    users = pd.DataFrame({"user": [3, 2, 1], "label": [0, 0, 0]})
    for labels in (users["label"], users["label"][1:], users[["label"]], pd.Series([0, 0])):
        with pytest.raises(ValueError, match="only counts the rows"):
            seeds(graph, labels=labels)
    for labels in (users.set_index("user")["label"], pd.Series(0, index=[3, 2, 1]), {1: 0, 2: 0, 3: 0}):
        assert seeds(graph, labels=labels) == {1, 2, 3}


@pytest.mark.filterwarnings("ignore:.*labelled spam")
def test_words_label_a_matrix_by_position():
    graph, words = lw.Graph(sparse.csr_array(np.eye(3, k=1))), ["spam", "good", "spam"]
    assert seeds(graph, labels=words) == seeds(graph, labels=pd.Series(words, name="label")) == {1}


def test_truth_values_with_gaps_are_labels(graph, labels, scanned):
    is_spam = (labels == "spam").reindex(scanned.table.index)
    pd.testing.assert_frame_equal(lw.scan(graph, labels=is_spam).table, scanned.table)


def test_features_are_what_their_dtypes_say(graph, labels, scanned):
    codes = pd.Series(np.arange(graph.nodes) % 4, index=scanned.table.index).replace(3, np.nan)
    features = pd.DataFrame(
        {
            "network": codes.astype("category"),
            "stars": codes.astype(pd.CategoricalDtype(ordered=True)),
            "age": pd.to_timedelta(codes, "D"),
        }
    )
    signals = set(lw.scan(graph, labels=labels, features=features, folds=1).signals())
    assert {"feature:network:spam_share", "feature:stars", "feature:age", "feature:age:missing"} <= signals
    assert "feature:network" not in signals


def test_features_may_be_a_dict_of_rows(graph, labels):
    features = pd.read_csv("examples/features.csv", index_col="node")
    tables = [lw.scan(graph, labels=labels, features=f, folds=1).table for f in (features, features.to_dict("index"))]
    pd.testing.assert_frame_equal(*tables)


def test_previous_scores_may_be_a_dict(graph, labels, scanned):
    assert lw.scan(graph, labels=labels, previous=scanned.table["score"].to_dict()).summary["new"] == 0


def test_the_wrong_kind_of_data_is_refused(graph, scanned):
    with pytest.raises(ValueError, match="result of a scan"):
        lw.scan(graph, previous=lw.rank(graph, top=10))
    with pytest.raises(ValueError, match="have seen its labels"):
        lw.scan(graph, features=scanned)
    with pytest.raises(TypeError, match="as `spam` or `trusted`"):
        lw.scan(graph, labels=["open-music.example"])
    with pytest.raises(TypeError, match="give its path"):
        lw.scan(graph, marks={"open-music.example": "spam"})
