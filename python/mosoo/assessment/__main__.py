"""The entry point of `python -m mosoo.assessment`."""

import sys

try:
    from .cli import main
except ModuleNotFoundError as error:
    print(
        f"error: {error}; install this package with its extra, as mosoo[assessment]",
        file=sys.stderr,
    )
    sys.exit(2)

if __name__ == "__main__":
    sys.exit(main())
