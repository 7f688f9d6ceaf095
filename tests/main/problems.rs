//! The formula language and the standard problems.
