//! Exact answers, and proofs of counts.
