"""The tests run on the installed package, beside a command and a C library that are built from the clone."""

import io
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import linkwinnow as lw

CLONE = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_folder_with_examples(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(CLONE / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def clone():
    return CLONE


@pytest.fixture(scope="session")
def binary(tmp_path_factory):
    path = tmp_path_factory.mktemp("command") / "linkwinnow"
    subprocess.run(["go", "build", "-o", path, "./cmd/linkwinnow"], cwd=CLONE, check=True)
    return path


@pytest.fixture(scope="session")
def command(binary):
    """Runs the command, and returns its table."""

    def run(line):
        table = subprocess.check_output([binary, *line.split(), "--quiet"])
        return pd.read_csv(io.BytesIO(table), sep="\t", index_col="node", float_precision="round_trip")

    return run


@pytest.fixture(scope="session")
def links():
    return pd.read_csv(CLONE / "examples/links.tsv", sep="\t")


@pytest.fixture(scope="session")
def labels():
    return pd.read_csv(CLONE / "examples/labels.csv", index_col="node")["label"]


@pytest.fixture(scope="session")
def graph(links):
    return lw.Graph(links)


@pytest.fixture(scope="session")
def scanned(graph, labels):
    return lw.scan(graph, labels=labels)
