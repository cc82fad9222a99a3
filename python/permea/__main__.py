"""The `permea` command, which is also `python -m permea`."""

import os
import signal
import sys

from . import _core


def main() -> int:
    # Python's own handler would only note Ctrl-C, for when the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    name = "permea" if __name__ == "__main__" else os.path.basename(sys.argv[0])
    return _core.command_line([name, *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
