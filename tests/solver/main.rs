//! The solver through its public interface. These tests run on both back ends.

mod analysis;
mod boxes;
mod cases;
mod claims;
mod exact;
mod forms;
mod hosts;
mod limits;
mod models;
mod monodromy;
mod multiple;
mod noise;
mod pairs;
mod plans;
mod planted;
mod properties;
mod sets;
mod stress;
mod structure;
mod support;
mod written;
