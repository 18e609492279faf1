"""Users' values as the text that ids and labels are."""

import logging
import sys
from collections.abc import Hashable, Iterable
from numbers import Rational, Real
from typing import Any

logger = logging.getLogger("nodekin")


def texts(values: Iterable[Any], noun: str) -> dict[Hashable, str]:
    """The text of each distinct value, but for the missing ones.

    pandas turns integers into floats where a column has a gap. So if every float is whole, they are
    integers, in the keys too.
    """
    try:
        distinct = list(dict.fromkeys(values))
    except TypeError as error:
        raise ValueError(f"a {noun} must be one value, such as text or a number ({error})") from None
    kinds = set(map(type, distinct))
    if not kinds <= {int, str}:
        distinct = [value for value in distinct if not is_missing(value)]
        if all(float(value).is_integer() for value in distinct if _is_float(value)):
            distinct = [int(value) if _is_float(value) else value for value in distinct]
    found = dict(zip(distinct, map(str, distinct), strict=True))
    if kinds not in ({int}, {str}) and len(set(found.values())) < len(found):
        owners: dict[str, Hashable] = {}
        for value, text in found.items():
            if (first := owners.setdefault(text, value)) is not value:
                raise ValueError(f"the {noun}s {first!r} and {value!r} are the same as text; rename one")
    return found


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, or pandas' NA or NaT."""
    return value is None or is_a(value, "pandas.api.typing", "NAType") or bool(value != value)


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` without the import: if the library is not loaded, nothing is of its types."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def listed(names: Iterable[object]) -> str:
    """Some names for a message."""
    shown = [repr(name) for name in names]
    return ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")


def _is_float(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, Rational)
