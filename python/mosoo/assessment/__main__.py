"""The entry point of `python -m mosoo.assessment`."""

import sys

try:
    from .cli import main
except ModuleNotFoundError as error:
    print(
        f"error: {error}; the assessment needs: pip install coco-experiment deap "
        "matplotlib moocore pymoo tqdm",
        file=sys.stderr,
    )
    sys.exit(2)

if __name__ == "__main__":
    sys.exit(main())
