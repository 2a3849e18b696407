//! `--candidates` and `--share`. The lists are of the four roots of `CONICS`, in the peers' layouts.

use super::*;

const ROOTS: [[f64; 2]; 4] = [[2.0, 0.5], [0.5, 2.0], [-2.0, -0.5], [-0.5, -2.0]];

/// As `phc` writes it, with the variables in another order than ours.
fn phcpack(points: &[[f64; 2]]) -> String {
    let solution = |(k, [x, y]): (usize, &[f64; 2])| {
        format!(
            "solution {} :    start residual :  1.110E-16   #iterations : 1   success\n\
             t :  1.00000000000000E+00   0.00000000000000E+00\nm : 1\nthe solution for t :\n \
             y : {y:.14E}  -9.81818693059545E-91\n x : {x:.14E}   0.00000000000000E+00\n\
             == err :  7.710E-17 = rco :  5.922E-01 = res :  1.110E-16 = real regular ==\n",
            k + 1
        )
    };
    let solutions: String = points.iter().enumerate().map(solution).collect();
    format!("THE SOLUTIONS :\n\n{} 2\n{}\n{solutions}", points.len(), "=".repeat(75))
}

fn bertini(points: &[[f64; 2]], before: impl Fn(usize) -> String) -> String {
    let point =
        |(k, [x, y]): (usize, &[f64; 2])| format!("\n{}{x:.15e} 0.0e+00\n{y:.15e} -1.0e-17\n", before(k));
    format!("{:<49}\n{}\n", points.len(), points.iter().enumerate().map(point).collect::<String>())
}

fn main_data(points: &[[f64; 2]]) -> String {
    let point = |(k, [x, y]): (usize, &[f64; 2])| {
        format!(
            "-------------------------\nSolution {k} (path number {k})\nEstimated condition number: 2.0e+00\n\
             Cycle number: 1\n{y:.15e} 0.0e+00\n{x:.15e} 0.0e+00\n\
             Paths with the same endpoint, to the prescribed tolerance:  \nMultiplicity: 1\n"
        )
    };
    let body: String = points.iter().enumerate().map(point).collect();
    let tally = format!("At tol=1.0e-11, there appear to be {} solutions.", points.len());
    format!("Number of variables: 2\nVariables:  y x\nRank: 2\n{body}-------------------------\n{tally}\n")
}

#[test]
fn a_truncated_or_foreign_file_is_refused_by_name() {
    let folder = scratch("refused");
    let own = |input: &str, form: &str| run(input, &["-", form]).1;
    let cut = |text: String, lost: usize| text[..text.len() - lost].to_string();
    let three = "x = 1; y = 2; z = 3";
    for (contents, cause) in [
        (String::new(), "empty"),
        ("Dear colleague,\nthe roots are attached.\n".into(), "no list of roots"),
        (format!("2\n{CONICS};\n"), "no list of roots"),
        (cut(own(CONICS, "--json"), 60), "cut off"),
        (cut(own(CONICS, "--csv"), 35), "cut off"),
        (cut(phcpack(&ROOTS), 100), "cut off after 3 of its 4"),
        (cut(phcpack(&ROOTS), 400), "cut off after 2 of its 4"),
        (cut(bertini(&ROOTS, |_| String::new()), 6), "cut off after 3 of its 4"),
        (cut(bertini(&ROOTS, |_| String::new()), 40), "cut off after 3 of its 4"),
        (cut(main_data(&ROOTS), 100), "cut off"),
        (r#"{"name": "package"}"#.into(), "not the JSON of an answer"),
        (own("x = 1; w = 2", "--json"), "it has no y"),
        (own(three, "--csv"), "the system has no z"),
        (own(three, "--phc"), "the system has no z"),
        ("2\n\n1 0\n2 0\n3 0\n\n4 0\n5 0\n6 0\n".into(), "they have 3 coordinates"),
    ] {
        let list = saved(&folder, "the-list", &contents);
        let (code, _, errors) = run(CONICS, &["-", "--candidates", &list]);
        assert!(code == 2 && errors.contains("the-list: ") && errors.contains(cause), "{contents}\n{errors}");
    }
}

fn added_to(lists: &[&str]) -> (Value, Value) {
    let report = &answer(CONICS, &[&["--candidates"], lists].concat())["candidates"];
    (report["roots"].clone(), report["added"].clone())
}

#[test]
fn every_list_of_phcpack_counts_but_the_start_solutions() {
    let start = phcpack(&[[1.0, 1.0]]).replace("THE SOLUTIONS :\n", "START SOLUTIONS :");
    let lists = [start, phcpack(&ROOTS[..1]), phcpack(&ROOTS[1..]), phcpack(&[[1e14, -1e14]])];
    let list = saved(&scratch("lists"), "output", lists.join("\n"));
    assert_eq!(added_to(&[&list]), (json!(4), json!(0)));
    assert_eq!(answer(CONICS, &["--candidates", &list])["candidates"]["not_roots"], 1);
}

#[test]
fn the_files_of_release_1_1_are_read() {
    for names in
        ["conics.json", "conics.csv", "conics.phc", "toric.csv", "digits.json", "share-1.json share-2.json"]
    {
        let files = Vec::from_iter(names.split(' ').map(|name| format!("tests/released/{name}")));
        assert_eq!(
            added_to(&Vec::from_iter(files.iter().map(String::as_str))),
            (json!(4), json!(0)),
            "{names}"
        );
    }
}
