"""Times the way from a DataFrame of links to PageRank, with linkwinnow and with igraph.

    dataframe.py LINKS numbers|names

LINKS has lines of two node numbers, of which the first ten million are read. Before the clock
starts, the nodes are numbered from 0 without a gap, and with "names" each number becomes a host
name. The best of three runs is printed for each side, and then the L1 distance between their scores.
"""

import sys
import time
from collections.abc import Callable

import igraph
import numpy as np
import pandas as pd

import linkwinnow

LINKS, RUNS = 10_000_000, 3


def ours(links: pd.DataFrame) -> pd.Series:
    return linkwinnow.rank(linkwinnow.Graph(links), quiet=True).table["score"]


def theirs(links: pd.DataFrame) -> pd.Series:
    # igraph is fastest when it may take the numbers as its own ids.
    are_ids = links["source"].dtype.kind == "i"
    graph = igraph.Graph.DataFrame(links, directed=True, use_vids=are_ids)
    return pd.Series(graph.pagerank(), index=None if are_ids else graph.vs["name"])


def best_time(side: Callable[[pd.DataFrame], pd.Series], links: pd.DataFrame) -> pd.Series:
    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        scores = side(links)
        seconds.append(time.perf_counter() - start)
    print(f"{side.__name__}: {min(seconds)}")
    return scores


def main(path: str, kind: str) -> None:
    ends = np.loadtxt(path, dtype=np.int64, max_rows=LINKS, usecols=(0, 1))
    links = pd.DataFrame(np.unique(ends, return_inverse=True)[1].reshape(-1, 2), columns=["source", "target"])
    if kind == "names":
        links = "www.host" + links.astype(str) + ".example"
    difference = best_time(ours, links) - best_time(theirs, links)
    print(f"distance: {difference.abs().sum(skipna=False)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
