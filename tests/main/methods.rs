//! SOO, the optimistic search, and the recommended hmax.
