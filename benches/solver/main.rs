//! Every figure of `docs/benchmarks.md`, as Markdown. `cargo bench -- NAME...` runs only those sections.

mod boxes;
mod database;
mod families;
mod floor;
mod hosts;
mod kernels;
mod large;
mod measure;
#[path = "../../tests/solver/models.rs"]
mod models;
mod multiple;
mod pairs;
mod peers;
mod planned;
mod plot;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/solver/support.rs"]
mod support;

const SECTIONS: [(&str, fn()); 13] = [
    ("stages", families::stages),
    ("methods", floor::each_method),
    ("degrees", multiple::growing_degrees),
    ("multiple", multiple::high_multiplicities),
    ("univariate", multiple::beside_mpsolve),
    ("boxes", boxes::real_models),
    ("large", large::katsura_systems),
    ("kernels", kernels::share_of_the_peak),
    ("planned", planned::against_the_floor),
    ("hosts", hosts::overhead),
    ("pairs", pairs::search_against_formulas),
    ("peers", peers::families),
    ("database", database::beside_phcpack),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|word| SECTIONS.iter().all(|(name, _)| name != word)) {
        eprintln!("there is no section {unknown}; the sections are {:?}", SECTIONS.map(|(name, _)| name));
        std::process::exit(2);
    }
    for (name, section) in SECTIONS {
        // The database takes most of an hour.
        if (wanted.is_empty() && name != "database") || wanted.iter().any(|word| word == name) {
            println!("\n## {name} ({})\n", toricsolve::BACKEND);
            section();
        }
    }
}
