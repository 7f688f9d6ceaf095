//! The errata under every fair reading of the paper.
