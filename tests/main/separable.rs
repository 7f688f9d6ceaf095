//! Enclosures of problems with many coordinates.
