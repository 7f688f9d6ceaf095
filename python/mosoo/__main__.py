"""The `mosoo` command, which `python -m mosoo` runs too."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Run the command on `sys.argv`, and return its exit status."""
    # Python's handler would not run until the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
