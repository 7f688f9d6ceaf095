//! mosoo against the Coq definition of MO-SOO.
