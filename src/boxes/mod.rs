//! Interval search.
