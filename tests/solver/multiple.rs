//! Multiple roots, the eigenvalue method alone, and one variable.
