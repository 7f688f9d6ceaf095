//! A counterexample as a Coq file.
