//! Limits that a host relies on.
