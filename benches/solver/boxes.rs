//! The interval search, on models with real unknowns.

use toricsolve::Method;

use crate::measure::{one_thread, seconds};
use crate::models::{banded, gene_ring, ignition, neurons, pipe_grid, switching_angles};
use crate::support::{complete, parse};

pub fn real_models() {
    println!("| model | unknowns | roots | ms |\n|---|--:|--:|--:|");
    let models = [
        ("ring of genes", gene_ring(10)),
        ("grid of pipes", pipe_grid(5)),
        ("Bratu's problem", ignition(60, 2.0)),
        ("Broyden's banded function", banded(100)),
        ("network of neurons", neurons(8)),
        ("switching angles", switching_angles(5)),
        ("switching angles", switching_angles(7)),
    ];
    for (name, text) in models {
        let (system, mut options) = (parse(&text), one_thread());
        options.method = Method::Boxes;
        let roots = complete(&system, &options).roots().len();
        let time = seconds(1.0, || complete(&system, &options));
        println!("| {name} | {} | {roots} | {:.1} |", system.variables().len(), 1e3 * time);
    }
}
