"""A pandas or Polars frame, behind one face. pandas is never converted whole, which would need pyarrow."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

import polars as pl

from nodekin._values import is_a, is_missing, listed


class Table:
    """A frame whose columns are known by their places."""

    def __init__(self, frame: Any) -> None:
        self.frame: Any = frame.collect() if isinstance(frame, pl.LazyFrame) else frame
        self.names = [str(name) for name in self.frame.columns]

    @staticmethod
    def accepts(value: object) -> bool:
        """Whether the value is a frame."""
        return isinstance(value, pl.DataFrame | pl.LazyFrame) or is_a(value, "pandas", "DataFrame")

    def find(self, options: dict[str, Any], keyword: str, usual: Sequence[str]) -> int | None:
        """The column that the keyword names or numbers from 1, or else the one with a usual name."""
        folded = [name.casefold() for name in self.names]
        if options.get(keyword) is None:
            return next((folded.index(name) for name in usual if name in folded), None)
        wanted = str(options[keyword])
        for names in (self.names, folded, [str(place + 1) for place in range(len(folded))]):
            for spelling in (wanted, wanted.casefold()):
                if spelling in names:
                    return names.index(spelling)
        raise ValueError(f"there is no column {wanted!r} for {keyword}; the columns are {listed(self.names)}")

    def others(self, *taken: int | None) -> list[int]:
        """The remaining columns."""
        return [place for place in range(len(self.names)) if place not in taken]

    def values(self, place: int) -> list[Any]:
        """A column, as Python's objects."""
        return list(self._column(place).to_list())

    def numbers(self, place: int) -> pl.Series:
        """A column of weights. A gap is NaN, which the loader refuses by the name of its edge."""
        column = self._column(place)
        try:
            if not isinstance(column, pl.Series):
                column = pl.Series(column.to_numpy(dtype=float, na_value=float("nan")))
            numbers: pl.Series = column.cast(pl.Float64).fill_null(float("nan"))
        except (TypeError, ValueError, pl.exceptions.PolarsError):
            name = self.names[place]
            raise ValueError(f"the weights in {name!r} are not numbers; give weight_column") from None
        return numbers

    def coded(self, source: int, target: int) -> tuple[list[Any], pl.Series, pl.Series]:
        """The distinct nodes in two columns, and each column as places among them."""
        first, second = self._column(source), self._column(target)
        try:
            keys, codes = _code(first, second)
        except (TypeError, pl.exceptions.PolarsError) as error:
            names = listed([self.names[source], self.names[target]])
            raise ValueError(f"the columns {names} cannot hold nodes: {error}") from None
        if (gap := (codes < 0).arg_max()) is not None and codes[gap] < 0:
            side, row = divmod(gap, len(first))
            name = self.names[(source, target)[side]]
            raise ValueError(f"row {row} of the edges has no node in {name!r}; fill it in, or drop the row")
        codes = codes.cast(pl.UInt32)
        return keys, codes[: len(first)], codes[len(first) :]

    def _column(self, place: int) -> Any:
        if not isinstance(self.frame, pl.DataFrame):
            return self.frame.iloc[:, place]
        column = self.frame.to_series(place)
        return column.cast(pl.String) if column.dtype in (pl.Categorical, pl.Enum) else column


def _code(first: Any, second: Any) -> tuple[list[Any], pl.Series]:
    """The distinct values, and the place of each value of one column and then the other; -1 for a gap."""
    if first.dtype != second.dtype:
        # A cast to one type would merge 1 and "1", or round large integers.
        seen: dict[Any, int] = {}
        values = first.to_list() + second.to_list()
        places = [-1 if is_missing(value) else seen.setdefault(value, len(seen)) for value in values]
        return list(seen), pl.Series(places, dtype=pl.Int64)
    if not isinstance(first, pl.Series):
        codes, distinct = import_module("pandas").concat([first, second]).factorize()
        return distinct.to_list(), pl.Series(codes)
    if first.dtype.is_nested():
        raise TypeError(f"they have the type {first.dtype}")
    ends = pl.concat([first, second])
    keys = ends.drop_nulls().unique(maintain_order=True)
    numbers = pl.int_range(len(keys), eager=True)
    if ends.dtype.is_integer() and len(keys) > 0 and keys.cast(pl.Float64).is_between(0, 2 * len(ends)).all():
        # Small numbers, the usual ids of a large graph, are looked up in an array and not by their hashes.
        table = pl.zeros(1 + keys.cast(pl.Int64).sort()[-1], pl.Int64, eager=True).scatter(keys, numbers)
        return keys.to_list(), table.gather(ends).fill_null(-1)
    return keys.to_list(), ends.replace_strict(keys, numbers, default=-1, return_dtype=pl.Int64)
