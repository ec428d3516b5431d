"""Prints the peers' scores on a table's unseen half: peer.py SEEN UNSEEN"""

import json
import sys

import pandas as pd
from imblearn.ensemble import BalancedRandomForestClassifier
from sklearn.base import BaseEstimator
from sklearn.compose import make_column_transformer
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.metrics import average_precision_score, balanced_accuracy_score, f1_score
from sklearn.model_selection import TunedThresholdClassifierCV
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import OneHotEncoder


def measure(seen_path: str, unseen_path: str) -> dict[str, float]:
    seen, unseen = pd.read_csv(seen_path), pd.read_csv(unseen_path)
    y, truth = seen.pop("rare"), unseen.pop("rare")
    numeric = list(seen.select_dtypes("number"))
    categorical = [name for name in seen if name not in numeric]

    def pipeline(model: BaseEstimator) -> Pipeline:
        imputer = SimpleImputer(strategy="median", keep_empty_features=True)
        encoder = OneHotEncoder(handle_unknown="ignore", sparse_output=False)
        return make_pipeline(make_column_transformer((imputer, numeric), (encoder, categorical)), model)

    forest = pipeline(RandomForestClassifier(random_state=1))
    tuned = TunedThresholdClassifierCV(forest, scoring="f1", random_state=1).fit(seen, y)
    balanced = pipeline(BalancedRandomForestClassifier(random_state=1)).fit(seen, y)
    return {
        "f1": f1_score(truth, tuned.predict(unseen)),
        "averagePrecision": average_precision_score(truth, tuned.predict_proba(unseen)[:, 1]),
        "balancedAccuracy": balanced_accuracy_score(truth, balanced.predict(unseen)),
    }


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
