"""A pandas, Polars or Arrow table, as columns for the extension. What they mean is for the loader to find.

pandas is never converted whole, which would need pyarrow.
"""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import polars as pl

from nodekin import _core
from nodekin._notes import note
from nodekin._values import is_a, is_collection, is_float, is_missing, to_list


@dataclass
class Columns:
    """What the extension reads of a table."""

    names: list[str]
    series: list[pl.Series]


@dataclass
class Column:
    """One column in a type that Arrow has."""

    name: str
    series: pl.Series
    #: The user's distinct values and what they became, if that is another type.
    converted: tuple[list[Any], pl.Series] | None = None

    def keys(self) -> dict[str, Hashable]:
        """The user's value for each text that the loader makes of this column."""
        if self.converted is None:
            series = self.series.explode() if self.series.dtype.is_nested() else self.series
            series = series.unique(maintain_order=True)
            values = series.to_list()
        else:
            values, series = self.converted
        found = dict(zip(_core.texts(series.alias("")), values, strict=True))
        found.pop("", None)
        if all(value.is_integer() for value in found.values() if isinstance(value, float)):
            return {text: int(value) if isinstance(value, float) else value for text, value in found.items()}
        return found


class Table:
    """Named columns of one length."""

    def __init__(self, columns: list[Column]) -> None:
        self.columns = columns

    @staticmethod
    def accepts(value: object) -> bool:
        """Whether the value is a table. An Arrow array has the same stream, but no schema."""
        is_arrow = hasattr(value, "__arrow_c_stream__") and hasattr(value, "schema")
        return (
            is_arrow or isinstance(value, pl.DataFrame | pl.LazyFrame) or is_a(value, "pandas", "DataFrame")
        )

    @classmethod
    def of(cls, frame: Any, options: dict[str, Any], keywords: Sequence[str], *, by_node: bool) -> "Table":
        """Converts a frame, which is left as it is.

        A pandas index comes first, as in a saved file, if it has a name or the rows are `by_node`. The
        `keywords` that number a column are rewritten to name it, since they do not count the index.
        """
        if not is_a(frame, "pandas", "DataFrame"):
            frame = frame.collect() if isinstance(frame, pl.LazyFrame) else pl.DataFrame(frame)
            return cls([_from_polars(series) for series in frame])
        names = [str(name) for name in frame.columns]
        columns = [_from_pandas(name, frame.iloc[:, place]) for place, name in enumerate(names)]
        is_adjacency = len(names) > 3 and frame.index.equals(frame.columns)
        # Beside a column of ids, row numbers must not stand in for ids that match no node.
        by_node = by_node and (len(names) == 1 or not {"node", "id"} & set(map(str.casefold, names)))
        levels = []
        for place, name in enumerate(frame.index.names):
            if str(name) not in names if name is not None else by_node or is_adjacency:
                unnamed = "node" if by_node and len(names) == 1 and names != ["node"] else ""
                values = frame.index.get_level_values(place)
                levels.append(_from_pandas(unnamed if name is None else str(name), values))
        numbered = {str(number): name for number, name in enumerate(names, 1) if str(number) not in names}
        for keyword in keywords:
            if levels and str(options.get(keyword)) in numbered:
                options[keyword] = numbered[str(options[keyword])]
        return cls(levels + columns)

    def payload(self) -> Columns:
        """Arrow cannot carry every name, so the names travel apart."""
        return Columns([it.name for it in self.columns], [it.series.alias("") for it in self.columns])


def column_of(name: str, values: list[Any]) -> Column:
    """A column of Python's objects, of any types."""
    if any(map(is_collection, values)):
        lists = [to_list(value) if is_collection(value) else [value] for value in values]
        items = [item for items in lists for item in items if not is_missing(item)]
        texts = [[_text(item) for item in items if not is_missing(item)] for items in lists]
        series = pl.Series(texts, dtype=pl.List(pl.String))
        return Column(name, series, (items, pl.Series([_text(item) for item in items], dtype=pl.String)))
    series = _series([None if is_missing(value) else value for value in values])
    return Column(name, series, (values, series))


def tidy_texts(texts: Collection[str], noun: str) -> dict[str, str]:
    """What a table would make of each text that it changes: trimmed, and with accents composed.

    Two texts that would become one are left as they are, with a warning.
    """
    odd = [text for text in texts if not text.isascii() or text != text.strip()]
    cells = _core.texts(pl.Series("", odd, pl.String)) if odd else []
    tidy = {text: cell for text, cell in zip(odd, cells, strict=True) if cell and cell != text}
    if not tidy:
        return {}
    alike: dict[str, list[str]] = {}
    for text in texts:
        alike.setdefault(tidy.get(text, text), []).append(text)
    if clash := next((group for group in alike.values() if len(group) > 1), None):
        note(f"{clash[0]!a} and {clash[1]!a} are read as two {noun}; if they are one, spell them alike")
    return {text: cell for text, cell in tidy.items() if len(alike[cell]) == 1}


def _from_polars(series: pl.Series) -> Column:
    if series.dtype == pl.Boolean:
        # As Python spells them, and so as they are in a mapping, in a pandas frame and in `unknown`.
        spelt = pl.Series(["False", "True"])
        return Column(series.name, spelt.gather(series.cast(pl.UInt32)), ([False, True], spelt))
    if series.dtype == pl.Object:
        return column_of(series.name, series.to_list())
    return Column(series.name, series)


def _from_pandas(name: str, column: Any) -> Column:
    if is_a(column.dtype, "numpy", "dtype") and column.dtype.kind in "iuf" and column.dtype.itemsize <= 8:
        return Column(name, pl.Series(column.to_numpy()))
    try:
        codes, distinct = column.factorize()
    except (TypeError, NotImplementedError):
        return column_of(name, column.to_list())
    values = distinct.to_list()
    series = _series(values)
    places = pl.Series(codes).replace(-1, None)
    return Column(name, series.extend_constant(None, 1).gather(places), (values, series))


def _series(values: list[Any]) -> pl.Series:
    """Numbers stay numbers. Anything else becomes the text that a CSV file would have."""
    kinds = set(map(type, values)) - {type(None)}
    present = (value for value in values if value is not None)
    if kinds and bool not in kinds and all(issubclass(kind, Real) for kind in kinds):
        if all(issubclass(kind, Integral) for kind in kinds) and all(abs(it) < 2**63 for it in present):
            return pl.Series([None if it is None else int(it) for it in values], dtype=pl.Int64)
        if all(map(is_float, (value for value in values if value is not None))):
            return pl.Series([None if it is None else float(it) for it in values], dtype=pl.Float64)
    texts = values if kinds <= {str} else [None if it is None else _text(it) for it in values]
    return pl.Series(texts, dtype=pl.String)


def _text(value: Any) -> str:
    return str(int(value) if is_float(value) and float(value).is_integer() else value)
