"""From the text of results back to the user's own keys and dtypes."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import polars as pl

from nodekin._input import Input

NODE_COLUMNS = ("node", "seeds")
LABEL_COLUMNS = ("label", "labels", "class")


def presented(frame: pl.DataFrame, given: Input, keep_types: bool = False) -> pl.DataFrame:
    """A frame of results, with its nodes as the user spells them, or as the user's own keys."""
    if keep_types:
        return _with_own_types(frame, given)
    spellings = given.graph.spellings
    return frame.with_columns(
        pl.col(name).list.eval(pl.element().replace(spellings))
        if dtype == pl.List
        else pl.col(name).replace(spellings)
        for name, dtype in frame.schema.items()
        if spellings and name in NODE_COLUMNS
    )


def _with_own_types(frame: pl.DataFrame, given: Input) -> pl.DataFrame:
    """The frame with its nodes and labels as they were given."""
    present = set(frame.columns)
    all_ids = pl.DataFrame(given.network.ids()).to_series()
    all_classes = pl.Series(given.network.classes, dtype=pl.String)
    nodes = [(name, all_ids, given.keys, given.node_type) for name in NODE_COLUMNS]
    labels = [(name, all_classes, given.classes, given.label_type) for name in LABEL_COLUMNS]
    return frame.with_columns(
        restored(frame[name], texts, keys, dtype)
        for name, texts, keys, dtype in nodes + labels
        if name in present
    )


def restored(
    column: pl.Series, texts: pl.Series, keys: dict[str, Hashable], dtype: pl.DataType | None
) -> pl.Series:
    """A column of `texts`, or of lists of them, as keys. All of `texts` decide its type."""
    values = _values(texts, keys)
    if dtype is not None:
        with suppress(pl.exceptions.PolarsError):
            values = values.cast(dtype)
    if column.dtype != pl.List:
        places = column.replace_strict(texts, pl.int_range(len(texts), eager=True), return_dtype=pl.Int64)
        return values.gather(places).alias(column.name)
    if values.dtype == pl.Object:
        by_text = dict(zip(texts, values, strict=True))
        lists = [[by_text[text] for text in row] for row in column.to_list()]
        return pl.Series(column.name, lists, dtype=pl.Object)
    return column.list.eval(pl.element().replace_strict(texts, values, return_dtype=values.dtype))


def _values(texts: pl.Series, keys: dict[str, Hashable]) -> pl.Series:
    """Text that came from no object, as a file's does, becomes integers if all of it is written as such."""
    if not keys or all(type(key) is int for key in keys.values()):
        numbers = texts.cast(pl.Int64, strict=False)
        if numbers.cast(pl.String).equals(texts):
            return numbers
    values: list[Any] = [keys.get(text, text) for text in texts.to_list()]
    kinds = set(map(type, values))
    if len(kinds) <= 1 and all(kind.__module__ in ("builtins", "datetime", "numpy") for kind in kinds):
        with suppress(TypeError, ValueError, OverflowError):
            if not (series := pl.Series(values)).dtype.is_nested():
                return series
    return pl.Series(values, dtype=pl.Object)
