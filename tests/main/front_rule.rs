//! The rule `front`, the cost in evaluations, the floor and `tune`.
