//! The forms in which an answer is printed.

pub mod analysis;
pub mod components;
pub mod csv;
pub mod exact;
pub mod json;
pub mod layout;
pub mod numbers;
pub mod phcpack;
pub mod summary;
pub mod table;
