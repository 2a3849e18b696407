//! Any bytes give either points with a coordinate for each variable, or an error fit to show.
#![no_main]

use std::path::Path;

use toricsolve_fuzz::candidates::{parse, whole};
use toricsolve_fuzz::failure::Failure;
use toricsolve_fuzz::{check_message, lines_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let variables = ["x".to_owned(), "y".to_owned()];
    let text = lines_of(bytes).map_err(Failure::unreadable).and_then(whole);
    match text.and_then(|text| parse(text, Path::new("list"), &variables, None)) {
        Ok(points) => assert!(points.iter().all(|point| point.len() == variables.len())),
        Err(failure) => check_message(failure.message()),
    }
});
