//! What version 0.1.0 released, which every later version keeps. Add beside it; change a line here only to correct
//! a wrong result. `python/tests/test_released.py` does the same for Python.

mod flags;
mod library;
mod stored;
