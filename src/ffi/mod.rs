//! The C interface, one module for each object. `build.rs` turns it into `include/toricsolve.h`.
//!
//! Every entry that computes runs inside [`error::guard`], and only [`pointers`] dereferences raw pointers. All
//! `unsafe` here rests on one contract with the caller: a pointer is null, or valid for the length that
//! comes with it. The header's preamble, in `cbindgen.toml`, has the other conventions.
#![allow(non_camel_case_types)]

mod analysis;
mod compactification;
mod component;
mod count;
mod diagram;
mod error;
mod exact;
mod family;
/// cbindgen:ignore
mod guest;
mod host;
mod matrices;
mod options;
mod pair;
mod plan;
mod pointers;
mod progress;
mod roots;
mod solution;
mod system;
mod variety;
mod version;
