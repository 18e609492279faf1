"""Users' values as the text that ids and labels are."""

import os
import sys
from collections.abc import Hashable, Iterable
from importlib import import_module
from numbers import Integral, Rational, Real
from pathlib import Path
from typing import Any, TypeAlias

StrPath: TypeAlias = str | os.PathLike[str]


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
        if all(float(value).is_integer() for value in distinct if is_float(value)):
            distinct = [int(value) if is_float(value) else value for value in distinct]
    found = dict(zip(distinct, map(str, distinct), strict=True))
    if kinds not in ({int}, {str}) and len(set(found.values())) < len(found):
        owners: dict[str, Hashable] = {}
        for value, text in found.items():
            if (first := owners.setdefault(text, value)) is not value:
                raise ValueError(f"the {noun}s {first!r} and {value!r} are the same as text; rename one")
    return found


def to_list(values: Iterable[Any]) -> list[Any]:
    """The items as Python's own objects. Arrow's and PyTorch's scalars neither hash nor print as values."""
    for method in ("to_pylist", "tolist", "to_list"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    items = list(values)
    if any(kind.__module__.startswith(("pyarrow", "torch")) for kind in set(map(type, items))):
        return [_unwrapped(item) for item in items]
    return items


def _unwrapped(item: Any) -> Any:
    if hasattr(item, "as_py"):
        return item.as_py()
    return item.tolist() if hasattr(item, "tolist") else item


def to_numpy(array: Any) -> Any:
    """A list or a tensor as an array, from whichever device it is on."""
    if isinstance(array, list | tuple):
        return import_module("numpy").array(array)
    if hasattr(array, "detach"):
        array = array.detach().cpu()
        return (array.to_dense() if hasattr(array, "to_dense") else array).numpy()
    return array.__array__()


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, or pandas' NA or NaT."""
    if value is None or is_a(value, "pandas.api.typing", "NAType"):
        return True
    return not is_collection(value) and bool(value != value)


def is_collection(value: object) -> bool:
    """Whether it holds several values. A tuple does not count, since it may be a node or a label."""
    return isinstance(value, list | set | frozenset) or getattr(value, "ndim", 0) > 0


def is_float(value: object) -> bool:
    """Whether it is a float of Python or NumPy."""
    return isinstance(value, Real) and not isinstance(value, Rational)


def is_sparse(value: object) -> bool:
    """Whether it is one of SciPy's sparse arrays or matrices."""
    return is_a(value, "scipy.sparse", "sparray") or is_a(value, "scipy.sparse", "spmatrix")


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` without the import: if the library is not loaded, nothing is of its types."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def to_path(path: StrPath) -> Path:
    """The path as a shell would take it, with `~` for the home folder."""
    return Path(os.path.expanduser(path))


def whole(name: str, value: object, least: int) -> int:
    """An argument that must be a whole number."""
    if not isinstance(value, Integral) or not least <= int(value) < 2**64:
        raise ValueError(f"{name} is {value!r}; give a whole number from {least} on, of up to 64 bits")
    return int(value)


def several(value: Any) -> list[Any]:
    """An argument that is one value or several, as a list."""
    values = value if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]
    return [value.item() if hasattr(value, "item") else value for value in values]


def listed(names: Iterable[object]) -> str:
    """Some names for a message."""
    shown = [repr(name) for name in names]
    return ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")
