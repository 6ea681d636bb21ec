"""A random forest over common link signals: what a user of scikit-learn would try first.

    forest.py ARCS FEATURES LABELS

ARCS has lines of source, target and weight, with nodes numbered from 0. FEATURES has a
line for each node, or is "none". Each line of LABELS is one run, and has a label or NaN
for each node. For each run, a line with every node's score is printed.

A labelled node's signals are computed with a fifth of the labels hidden, its own among
them. If a class has no labels, a uniform sample of the other nodes stands in for it.
"""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.ensemble import RandomForestClassifier

Array = NDArray[np.float64]

DAMPING, STEPS, FOLDS, TREES = 0.85, 30, 5, 200


def averaging(matrix: sparse.csr_matrix) -> sparse.csr_matrix:
    """Returns the matrix with each row scaled to add up to 1, unless it is empty."""
    sums = np.asarray(matrix.sum(axis=1)).ravel()
    return (sparse.diags(1 / np.where(sums > 0, sums, 1)) @ matrix).tocsr()


def walks(means: list[sparse.csr_matrix], restarts: Array) -> Array:
    """Returns a walk in each direction for each column of restarts."""
    restarts = restarts / np.maximum(restarts.sum(axis=0), 1)
    found = []
    for mean in means:
        x = restarts
        for _ in range(STEPS):
            x = DAMPING * (mean.T @ x) + (1 - DAMPING) * restarts
        found.append(x)
    return np.hstack(found)


def label_signals(means: list[sparse.csr_matrix], pageranks: Array, labels: Array) -> Array:
    """Returns TrustRank and its kin, and the labels one and two links away."""
    seeds = np.column_stack([labels == 1, labels == 0]).astype(float)
    seeded = walks(means, seeds)
    shares = seeds / np.maximum(seeds.mean(axis=0), 1e-12)
    near = [mean @ shares for mean in means]
    far = [means[0] @ near[1], means[1] @ near[0]]
    balances = [(x[:, :1] + 0.1) / (x[:, 1:] + 0.1) for x in near + far]
    return np.hstack([seeded * len(labels), seeded / pageranks.repeat(2, axis=1), *near, *far, *balances])


def score(means: list[sparse.csr_matrix], pageranks: Array, fixed: Array, labels: Array) -> Array:
    rng = np.random.default_rng(0)
    nodes = np.flatnonzero(~np.isnan(labels))
    outcomes = labels[nodes]
    if outcomes.min() == outcomes.max():
        others = np.flatnonzero(np.isnan(labels))
        sample = rng.choice(others, min(max(2 * len(nodes), 1000), len(others) // 2), replace=False)
        nodes = np.concatenate([nodes, sample])
        outcomes = np.concatenate([outcomes, np.full(len(sample), 1 - outcomes[0])])
    everything = np.hstack([fixed, label_signals(means, pageranks, labels)])
    rows = everything[nodes]
    for fold in np.array_split(rng.permutation(len(nodes)), FOLDS):
        shown = labels.copy()
        shown[nodes[fold]] = np.nan
        rows[fold, fixed.shape[1] :] = label_signals(means, pageranks, shown)[nodes[fold]]
    forest = RandomForestClassifier(TREES, min_samples_leaf=5, random_state=0).fit(rows, outcomes)
    return np.asarray(forest.predict_proba(everything)[:, 1])


def main(arcs_path: str, features_path: str, labels_path: str) -> None:
    runs = np.loadtxt(labels_path, ndmin=2)
    n = runs.shape[1]
    sources, targets, weights = np.loadtxt(arcs_path, unpack=True)
    links = sparse.csr_matrix((weights, (sources.astype(int), targets.astype(int))), shape=(n, n))
    means = [averaging(links), averaging(links.T)]
    pageranks = walks(means, np.ones((n, 1)))
    fixed = np.column_stack([links.getnnz(axis=0), links.getnnz(axis=1), pageranks * n])
    if features_path != "none":
        features = np.loadtxt(features_path, ndmin=2)
        features = np.where(np.isnan(features), np.nanmedian(features, axis=0), features)
        fixed = np.hstack([fixed, features, means[1] @ features])
    for labels in runs:
        print(*score(means, pageranks, fixed, labels))


main(*sys.argv[1:])
