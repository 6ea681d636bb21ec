"""Gradient boosting on the table that scan --signals writes.

    boosting.py SIGNALS SCORES

SCORES is the scan's own table, which gives the labels. Both are TSV, in node order.
Three lines are printed, each with a score for every node: the scan's, that of
boosting with SETTINGS, and that of boosting with scikit-learn's defaults.
"""

import sys

import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier

# Small trees and slow learning suit a few hundred labels of spam.
SETTINGS = {
    "learning_rate": 0.02,
    "max_iter": 300,
    "max_depth": 4,
    "max_features": 0.2,
    "l2_regularization": 10.0,
    "early_stopping": False,
}


def main(signals_path: str, scores_path: str) -> None:
    signals = pd.read_csv(signals_path, sep="\t", index_col="node").to_numpy()
    scan = pd.read_csv(scores_path, sep="\t", usecols=["score", "label"])
    labelled = scan["label"].notna().to_numpy()
    print(*scan["score"])
    for settings in (SETTINGS, {}):
        model = HistGradientBoostingClassifier(random_state=0, **settings)
        model.fit(signals[labelled], scan["label"][labelled])
        print(*model.predict_proba(signals)[:, 1])


if __name__ == "__main__":
    main(*sys.argv[1:])
