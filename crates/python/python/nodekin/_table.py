"""A pandas or Polars frame, behind one face. pandas is never converted whole, which would need pyarrow."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from nodekin._values import is_a, listed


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

    def coded(self, place: int) -> tuple[list[Any], pl.Series]:
        """A column of nodes: its distinct values, and each row's place among them."""
        column, name = self._column(place), self.names[place]
        if isinstance(column, pl.Series) and column.dtype.is_nested():
            raise ValueError(f"the column {name!r} cannot hold nodes: it has {column.dtype}")
        try:
            if isinstance(column, pl.Series):
                distinct = column.drop_nulls().unique(maintain_order=True)
                places = pl.int_range(len(distinct), eager=True)
                codes = column.replace_strict(distinct, places, default=-1, return_dtype=pl.Int64)
            else:
                places, distinct = column.factorize()
                codes = pl.Series(places)
        except (TypeError, pl.exceptions.PolarsError) as error:
            raise ValueError(f"the column {name!r} cannot hold nodes: {error}") from None
        if (gaps := codes < 0).any():
            row = gaps.arg_max()
            raise ValueError(f"row {row} of the edges has no node in {name!r}; fill it in, or drop the row")
        return distinct.to_list(), codes

    def _column(self, place: int) -> Any:
        if not isinstance(self.frame, pl.DataFrame):
            return self.frame.iloc[:, place]
        column = self.frame.to_series(place)
        return column.cast(pl.String) if column.dtype in (pl.Categorical, pl.Enum) else column
