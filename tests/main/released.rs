//! What is released, and must keep working.
