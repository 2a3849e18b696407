//! Rates, derivatives, branches, ranges and optima in each form of output.

use std::fs;

use serde_json::json;

use crate::{answer, run, saved, scratch};

const CUBIC: &str = "parameters a\nx' = a + x - x^3";

#[test]
fn every_form_has_stability_and_derivatives() {
    let options = ["--set", "a=0", "--derivatives"];
    let root = &answer(CUBIC, &options)["roots"][1];
    assert_eq!((&root["stable"], &root["eigenvalues"]), (&json!(false), &json!([[1.0, 0.0]])));
    assert_eq!(root["derivatives"], json!({"a": [[-1.0, 0.0]]}));
    let csv = run(CUBIC, &[&["-", "--csv"], &options[..]].concat()).1;
    assert!(csv.contains(",stable,eigenvalue.1.re,eigenvalue.1.im,dx/da.re,dx/da.im\n"), "{csv}");
    assert!(csv.contains(",false,1.0,0.0,-1.0,0.0\n"), "{csv}");
    let table = run(CUBIC, &[&["-"], &options[..]].concat()).1;
    assert!(["3 real, 2 stable", "eigenvalue 1", "dx/da"].iter().all(|part| table.contains(part)), "{table}");
    assert!(answer("x = 1", &[])["roots"][0].get("stable").is_none());
}

#[test]
fn a_sweep_has_branches_and_its_plot_shows_stability() {
    let folder = scratch("branches");
    let (table, plot) = (saved(&folder, "a.csv", "a\n0\nbad\n1\n"), saved(&folder, "plot.svg", ""));
    let csv = run(CUBIC, &["-", "--values", &table, "--real", "--branches", "--csv", "--plot", &plot]).1;
    let branches: Vec<_> = csv.lines().map(|line| line.rsplit(',').nth(3).unwrap()).collect();
    assert_eq!(branches, ["branch", "1", "2", "3", "", "3"]);
    assert!(fs::read_to_string(plot).unwrap().contains("not stable"));
    assert_eq!(run(CUBIC, &["-", "--set", "a=0", "--branches"]).0, 2);
}

#[test]
fn a_range_is_drawn_solid_where_it_is_stable() {
    let plot = saved(&scratch("range"), "plot.svg", "");
    let found = answer(CUBIC, &["--range", "a=-1:1", "--plot", &plot]);
    assert_eq!((&found["events"][1]["kind"], &found["intervals"][1]["stable"]), (&json!("fold"), &json!(2)));
    let picture = fs::read_to_string(plot).unwrap();
    let arcs = |class: &str| {
        let start = format!("<path class=\"{class}\" clip-path");
        picture.lines().find(|line| line.starts_with(&start)).unwrap().matches('M').count()
    };
    assert_eq!((arcs("branch"), arcs("unstable")), (4, 1));
    assert!(
        run(CUBIC, &["-", "--range", "a=-1:1", "--csv"])
            .1
            .starts_with("kind,a.re,x.re\nfold,-0.38490017945975")
    );
    for (span, message) in
        [("a=1:0", "larger"), ("b=0:1", "not a parameter"), ("a=1", "a=0:2.5"), ("a=0:I", "real")]
    {
        let (code, _, errors) = run(CUBIC, &["-", "--range", span]);
        assert!(code == 2 && errors.contains(message), "{span}: {errors}");
    }
}

#[test]
fn an_optimum_is_null_where_none_is_attained() {
    assert_eq!(answer("maximize x; x^2 <= 4", &[])["optimum"], json!(2.0));
    assert_eq!(answer("minimize x^3", &[]).get("optimum"), Some(&json!(null)));
    assert!(run("maximize x; x^2 <= 4", &["-", "--csv"]).1.ends_with(",2.0\n"));
}
