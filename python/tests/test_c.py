"""The C example gives the command's scores and networkx's PageRank."""

import io
import subprocess

import networkx as nx
import pandas as pd
import pytest

import linkwinnow as lw


@pytest.fixture(scope="module")
def example(clone, tmp_path_factory):
    program = tmp_path_factory.mktemp("c") / "scan"
    package = lw.__path__[0]
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    linking = ["-L", package, "-llinkwinnow", f"-Wl,-rpath,{package}"]
    subprocess.run(
        ["cc", *strict, "examples/scan.c", "-I", "cmd/liblinkwinnow", *linking, "-o", program], cwd=clone, check=True
    )
    return program


def test_scores(example, command, links):
    printed = subprocess.check_output([example, "examples/links.tsv", "examples/labels.csv"])
    table = pd.read_csv(io.BytesIO(printed), sep="\t", names=["score", "rank"], float_precision="round_trip")
    assert (
        table["score"].to_dict() == command("scan examples/links.tsv --labels examples/labels.csv")["score"].to_dict()
    )
    expected = nx.pagerank(nx.DiGraph(links.to_numpy().tolist()), tol=1e-14, max_iter=1000)
    assert table["rank"].to_dict() == pytest.approx(expected, abs=1e-9)


def test_an_error_is_returned(example):
    failed = subprocess.run([example, "examples/links.tsv", "absent.csv"], capture_output=True, text=True, check=False)
    assert failed.returncode == 1
    assert "absent.csv" in failed.stderr
