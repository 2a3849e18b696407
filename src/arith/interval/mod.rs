//! Real intervals.
