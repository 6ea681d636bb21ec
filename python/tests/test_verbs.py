"""The verbs give the command's results."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import linkwinnow as lw

LINKS = "examples/links.tsv"
LABELS = "examples/labels.csv"


def assert_same(table, commands):
    """Compares to the last bit. Only the types may differ, as the command's table was text."""
    assert list(table.index) == list(commands.index)
    assert list(table) == list(commands)
    for name in table:
        if pd.api.types.is_numeric_dtype(table[name]):
            np.testing.assert_array_equal(table[name].astype(float), commands[name].astype(float), err_msg=name)
        else:
            assert list(table[name]) == list(commands[name].fillna(""))


@pytest.mark.parametrize(
    ("verb", "options", "flags"),
    [
        ("scan", {}, ""),
        ("scan", {"labels": LABELS}, f"--labels {LABELS}"),
        ("scan", {"labels": Path(LABELS), "unlabelled": True, "top": 7}, f"--labels {LABELS} --unlabelled --top 7"),
        ("scan", {"spam": "examples/blocklist.txt", "base_rate": 0.1}, "--spam examples/blocklist.txt --base-rate 0.1"),
        ("rank", {"damping": np.float64(0.5), "top": None}, "--damping 0.5"),
        ("rank", {"method": "spam-mass", "labels": [LABELS]}, f"--method spam-mass --labels {LABELS}"),
        ("farms", {}, ""),
        ("farms", {"leaky": True}, "--leaky"),
        ("mrf", {"labels": LABELS, "lambda_": 2, "check": False}, f"--labels {LABELS} --lambda 2"),
        (
            "remove",
            {"probabilities": "examples/probabilities.csv", "alpha": (0.1, 0.2, 0.7)},
            "--probabilities examples/probabilities.csv --alpha 0.1,0.2,0.7",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*spam labels")
def test_table_and_summary_are_the_commands(command, graph, verb, options, flags):
    expected = command(f"{verb} {LINKS} {flags} --summary summary.json")
    summary = json.loads(Path("summary.json").read_text())
    assert len(expected) > 0
    for source in (graph, lw.Graph(LINKS)):
        result = getattr(lw, verb)(source, **options)
        assert_same(result.table, expected)
        for key in summary.keys() - {"seconds", "settings", "arguments", "version"}:
            assert result.summary[key] == summary[key], key


def test_labels_in_every_form_give_one_result(command, graph, labels):
    expected = command(f"scan {LINKS} --labels {LABELS}")
    is_spam = labels == "spam"
    for options in (
        {"labels": labels},
        {"labels": is_spam},
        {"labels": is_spam.astype(int).rename(None).rename_axis(None)},
        {"labels": is_spam.astype(float).reindex(expected.index)},
        {"labels": labels.to_dict()},
        {"labels": labels.reset_index()},
        {"labels": labels.rename_axis("host").reset_index()},
        {"spam": set(labels.index[is_spam]), "trusted": labels.index[~is_spam]},
        {"spam": "examples/blocklist.txt", "trusted": iter(labels.index[~is_spam])},
        {"labels": labels, "spam": []},
    ):
        assert_same(lw.scan(graph, **options).table, expected)


def test_a_list_and_features_in_memory_are_as_their_files(command, graph):
    expected = command(f"scan {LINKS} --spam examples/blocklist.txt --features examples/features.csv")
    spam, features = Path("examples/blocklist.txt").read_text().split(), pd.read_csv("examples/features.csv")
    assert_same(lw.scan(graph, spam=spam, features=features).table, expected)
    assert_same(lw.scan(graph, spam=spam, features=features.set_index("node")).table, expected)


def test_a_result_serves_as_its_file(command, graph, scanned):
    command(f"scan {LINKS} --labels {LABELS}").to_csv("scores.csv")
    assert_same(lw.rank(graph, demote=scanned).table, command(f"rank {LINKS} --demote scores.csv"))
    assert_same(lw.remove(graph, probabilities=scanned).table, command(f"remove {LINKS} --probabilities scores.csv"))


def test_signals_are_the_commands(command, scanned):
    assert_same(scanned.signals(), command(f"scan {LINKS} --labels {LABELS} --signals -"))


def test_explanation_names_the_node_and_its_signals(scanned):
    node = scanned.table.query("label.isna()")["score"].idxmax()
    explanation = scanned.explain(node)
    assert node in repr(explanation)
    assert explanation.table["adds"].max() > 0
    with pytest.raises(ValueError, match="nowhere"):
        scanned.explain("nowhere")


def test_report_lists_the_suspects(scanned):
    scanned.report(Path("report.html"))
    assert scanned.table.query("label.isna()")["score"].idxmax() in Path("report.html").read_text()
    with pytest.raises(FileNotFoundError):
        scanned.report("absent/report.html")


def test_a_notebook_shows_the_digest_with_names_as_text(scanned):
    assert "Strong: AUC" in scanned._repr_html_()
    page = lw.rank(lw.Graph(pd.DataFrame([["<b>", "a"], ["a", "<b>"]])))._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"colour": 1}, ValueError, "unknown flag: `colour`"),
        ({"base_rate": 7}, ValueError, 'invalid argument "7" for `base_rate`:'),
        ({"undirected": True}, ValueError, "`undirected` says how to read the graph"),
        ({"labels": "absent.csv"}, FileNotFoundError, "absent.csv"),
        ({"labels": {"--top": 1}}, ValueError, '"--top"'),
        ({"labels": np.zeros(1000)}, TypeError, "indexed by node"),
        ({"spam": pd.Series([True, False])}, ValueError, "these are labels"),
        ({"spam": [0, 1, 1]}, ValueError, "these are labels"),
        ({"spam": {"a": 0}}, TypeError, "as `labels`"),
        ({"report": "a\0b"}, ValueError, "null byte"),
    ],
)
def test_mistakes_raise_ordinary_exceptions(graph, options, error, message):
    with pytest.raises(error, match=re.escape(message)):
        lw.scan(graph, **options)


def test_a_warning_points_at_the_callers_line(graph):
    with pytest.warns(UserWarning, match="iterations") as caught:
        result = lw.rank(graph, iterations=1)
    assert caught[0].filename == __file__
    assert result.summary["status"] == "not converged"


def test_the_manuals_code_runs(clone, capsys):
    blocks = re.findall(r"(?ms)^```python\n(.*?)^```$", (clone / "docs/python.md").read_text())
    names = {}
    exec("\n".join(blocks), names)
    assert "Strong: AUC" in capsys.readouterr().out
    answers = pd.read_csv("examples/answers.csv", index_col="node")["label"]
    assert (answers[names["suspects"].index] == "spam").mean() > 0.9
    assert (answers[names["scores"][answers.index].nlargest(50).index] == "spam").mean() > 0.9
    assert len(names["removed"]) == 20


def test_the_readmes_code_runs(clone, scanned):
    (block,) = re.findall(r"(?ms)^```python\n(.*?)^```$", (clone / "README.md").read_text())
    names = {}
    exec(block, names)
    assert_same(names["result"].table, scanned.table)
