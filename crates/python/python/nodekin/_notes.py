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
ROUTINE = (
    r"dropped [\d,]+ self-loop",
    r"merged [\d,]+ repeated",
    r"auto(:\S+)? chose ",
    r"estimated (accuracy|micro F1) ",
    r"there are too few labels to estimate ",
    r"a class is a label from the probability ",
    r"recall at \d+ of hidden seeds(?!.*not clearly better)",
    r"mean recall at \d+ of hidden seeds",
    r"no recall is estimated ",
    r"the attributes are ",
    r"the attributes? .* not used; ",
    r"the rows are matched to the nodes in the order ",
    r"beta = [-+.\de]+$",
    r"resuming after ",
    r"wrote the results ",
)
#: A note may begin with the name of its file, graph, index or set.
_routine = re.compile(f"(^|: )({'|'.join(ROUTINE)})")
#: The user's own text, which notes put in quotes, must not pass for their wording.
_quoted = re.compile(r'"[^"]*"')

_captured: ContextVar[list[str] | None] = ContextVar("captured", default=None)


class NodekinWarning(UserWarning):
    """Something was guessed, left out or approximated, and the answer may not be the one that you want."""

    __module__ = "nodekin"


def note(text: str) -> None:
    """Hands one note to the user. The extension calls this too."""
    if (captured := _captured.get()) is not None:
        captured.append(text)
    elif _routine.search(_quoted.sub('""', text)):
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
