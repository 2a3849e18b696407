//! From the result of an interval search to the answer.
