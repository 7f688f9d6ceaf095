"""The `mosoo` command, which `python -m mosoo` runs too."""

import signal
import sys

from ._native import run_command

# The status of a command that a signal has stopped is this plus the signal's number.
_SIGNALLED = 128


def main() -> int:
    """Run the command on `sys.argv`, and return its exit status."""
    # Python's handler would not run until the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = run_command(sys.argv)
    # After Ctrl-C, a shell goes on with its loop unless the command has died by the signal.
    if status > _SIGNALLED and sys.platform != "win32":
        signal.signal(status - _SIGNALLED, signal.SIG_DFL)
        signal.raise_signal(status - _SIGNALLED)
    return status


if __name__ == "__main__":
    sys.exit(main())
