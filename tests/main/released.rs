//! What releases d1edff9, b64be43 and 6a73754 made public, which every later one keeps. Add beside it; change a line
//! here only to correct a wrong result. `python/tests/test_released.py` does the same for Python.

mod flags;
mod library;
mod stored;
