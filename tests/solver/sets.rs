//! Components and real sets.
