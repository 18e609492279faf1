"""The `nodekin` command, which is linked into the extension."""

import signal
import sys

from nodekin import _core


def main() -> int:
    """Runs the command in `sys.argv`, and returns its exit code."""
    # Python's own handler would only raise a flag, which nobody reads until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(["nodekin", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
