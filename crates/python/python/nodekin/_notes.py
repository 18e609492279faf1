"""The stages' notes. All are logged; those that could change the answer are warnings too."""

import logging
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

logger = logging.getLogger("nodekin")
# Or a program that has set up no logging would print each warning twice.
logger.addHandler(logging.NullHandler())

#: The notes that report a result or what is always done. Any other warns, so a new one is never hidden.
ROUTINE = re.compile(
    r"""(^|:\ )(
        (dropped|merged)\ [\d,]+\ (self-loop|repeated|duplicate)
      | auto\ (chose|weighs)
      | estimated\ (accuracy|micro)
      | there\ are\ too\ few\ labels\ to\ estimate
      | (mean\ )?recall\ at\ \d+\ of\ hidden\ seeds(?!.*not\ clearly\ better)
      | no\ recall\ is\ estimated
      | the\ attributes\ are
      | the\ attributes?\ .*\ not\ used
      | the\ rows\ are\ matched\ to\ the\ nodes\ in\ the\ order
      | \w+\ =\ [-+.\de]+$
      | resuming\ after
      | wrote\ the\ results
    )""",
    re.VERBOSE,
)

_captured: ContextVar[list[str] | None] = ContextVar("captured", default=None)


class NodekinWarning(UserWarning):
    """Something was guessed, left out or approximated, and the answer may not be the one that you want."""

    __module__ = "nodekin"


def note(text: str) -> None:
    """Hands one note to the user. The extension calls this too."""
    if (captured := _captured.get()) is not None:
        captured.append(text)
    elif ROUTINE.search(text):
        logger.info(text)
    else:
        logger.warning(text)
        warnings.warn(text, NodekinWarning, stacklevel=_callers_level())


@contextmanager
def capture() -> Iterator[list[str]]:
    """Collects this thread's notes in place of showing them, as a Dask worker must."""
    notes: list[str] = []
    token = _captured.set(notes)
    try:
        yield notes
    finally:
        _captured.reset(token)


def _callers_level() -> int:
    """The stack level of the first frame outside the package."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == "nodekin":
        frame, level = frame.f_back, level + 1
    return level
