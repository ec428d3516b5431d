"""Which columns are features, how they become numbers, and how numbers become their cells again."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._errors import SmotekitError

MAX_CATEGORIES = 10_000


def column(name: str) -> Column:
    """The column of exactly this name, which may hold dots and backticks."""
    return F.col("`" + name.replace("`", "``") + "`")


def as_list(names: str | Sequence[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or [])


def require_columns(df: DataFrame, option: str, names: Sequence[str]) -> None:
    for name in names:
        if name not in df.columns:
            raise SmotekitError("UNKNOWN_COLUMN", f'{option}: there is no column "{name}", only {df.columns}.')
        if df.columns.count(name) > 1:
            raise SmotekitError("UNKNOWN_COLUMN", f'{option}: several columns are called "{name}". Rename them.')


def label_column(df: DataFrame, name: str) -> Column:
    kind = df.schema[name].dataType
    if isinstance(kind, (T.StringType, T.BooleanType, T.IntegralType)):
        return column(name)
    if isinstance(kind, T.FractionalType):
        return F.nanvl(column(name).cast("double"), F.lit(None))
    message = f'"{name}" is of type {kind.simpleString()}. Labels must be strings, numbers or booleans.'
    raise SmotekitError("INVALID_LABEL", message)


@dataclass
class Features:
    """One vector column, or plain columns in the DataFrame's order."""

    names: list[str]
    is_vector: bool = False
    #: For each column of categories, its distinct values. A row's number is its value's position.
    categories: dict[str, list[Any]] = field(default_factory=dict)

    @property
    def categorical(self) -> list[int]:
        return [position for position, name in enumerate(self.names) if name in self.categories]

    def values(self) -> Column:
        """A row's features as an array of doubles, in which a missing value is NaN."""
        if self.is_vector:
            vector = column(self.names[0])
            return F.when(vector.isNotNull(), vector_to_array(vector))
        numbers = [F.coalesce(self._number(name), F.lit(float("nan"))) for name in self.names]
        return F.array(*numbers).cast("array<double>")

    def cell(self, of: T.StructField, values: Column) -> Column:
        """A new row's cell in a column, from its features and its base row's cell."""
        base = column(of.name)
        if of.name not in self.names:
            return base
        if self.is_vector:
            return F.coalesce(array_to_vector(values), base)
        value = values[self.names.index(of.name)]
        if of.name in self.categories:
            cell = F.get(self._distinct(of.name), value.cast("int"))
        else:
            cell = F.round(value) if isinstance(of.dataType, T.IntegralType) else value
        # An unchanged cell stays the base row's own, which a double may not hold exactly.
        changed = ~F.isnan(value) & ~value.eqNullSafe(self._number(of.name))
        return F.coalesce(F.when(changed, cell.cast(of.dataType)), base)

    def _distinct(self, name: str) -> Column:
        return F.array(*map(F.lit, self.categories[name]))

    def _number(self, name: str) -> Column:
        if name not in self.categories:
            return column(name).cast("double")
        if not self.categories[name]:
            return F.lit(None).cast("double")
        position = F.array_position(self._distinct(name), column(name))
        return F.when(position > 0, position - 1).cast("double")


def _distinct_values(df: DataFrame, name: str) -> list[Any]:
    values = [row[0] for row in df.select(column(name)).distinct().limit(MAX_CATEGORIES + 1).collect()]
    if len(values) > MAX_CATEGORIES:
        remedy = "Group the rare ones, or leave it out of the features."
        raise SmotekitError("LIMIT_EXCEEDED", f'"{name}" has more than {MAX_CATEGORIES} categories. {remedy}')
    return sorted(value for value in values if value is not None and value == value)


def choose_features(
    df: DataFrame, label: str, order: Sequence[str], named: list[str] | None, categorical: list[str]
) -> Features:
    """The named columns; or else the one vector column; or else all numeric columns but the label and the order."""
    require_columns(df, "label_col", [label])
    require_columns(df, "order_col", order)
    require_columns(df, "feature_cols", named or [])
    require_columns(df, "categorical_cols", categorical)
    if label in [*(named or []), *categorical]:
        raise SmotekitError("INVALID_OPTION", f'"{label}" is the label, so it cannot be a feature.')
    vectors = [each.name for each in df.schema if isinstance(each.dataType, VectorUDT)]
    numeric = [each.name for each in df.schema if isinstance(each.dataType, T.NumericType)]
    if named is None:
        named = vectors or [name for name in numeric if name != label and name not in order]
    names = [name for name in df.columns if name in named or name in categorical]
    if any(name in vectors for name in names):
        if len(names) == 1 and not categorical:
            return Features(names, is_vector=True)
        message = f"The features would be {names}, but a vector column must stand alone. Choose with feature_cols."
        raise SmotekitError("INVALID_OPTION", message)
    for name in names:
        kind = df.schema[name].dataType
        if name not in numeric and not (name in categorical and isinstance(kind, T.AtomicType)):
            message = f'"{name}" is of type {kind.simpleString()}. Name it in categorical_cols, or leave it out.'
            raise SmotekitError("INVALID_OPTION", message)
    return Features(names, categories={name: _distinct_values(df, name) for name in categorical})
