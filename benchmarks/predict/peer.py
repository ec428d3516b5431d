"""Prints the microseconds that scikit-learn takes for one row: peer.py FOLDER TARGET MODEL"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from sklearn.compose import make_column_transformer
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

ROWS = 200


def microseconds(predict: Callable[[Any], Any], rows: list[Any]) -> float:
    times = []
    for row in rows:
        started = time.perf_counter()
        predict(row)
        times.append(time.perf_counter() - started)
    return 1e6 * statistics.median(times)


def measure(folder: Path, target: str, name: str) -> dict[str, float]:
    table = pd.read_json(folder / "scored.jsonl", lines=True)
    features = json.loads((folder / "features.json").read_text())
    numeric, categorical = ([f["name"] for f in features if f["role"] == role] for role in ("numeric", "categorical"))
    columns = make_column_transformer(
        (make_pipeline(SimpleImputer(strategy="median"), StandardScaler()), numeric),
        (OneHotEncoder(handle_unknown="ignore", sparse_output=False), categorical),
    )
    # One thread is the fastest for one row.
    model = RandomForestClassifier(100, random_state=1) if name == "forest" else LogisticRegression()
    pipeline = make_pipeline(columns, model).fit(table, table[target])
    frames = [table.iloc[[row]] for row in range(ROWS)]
    return {
        "pipeline": microseconds(pipeline.predict_proba, frames),
        "model": microseconds(model.predict_proba, [columns.transform(frame) for frame in frames]),
    }


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]), *sys.argv[2:])))
