//! The command as a user runs it, and the `console` snippets of the manual.
#![cfg(all(unix, feature = "cli"))]

mod analysis;
mod candidates;
mod summary;
mod sweeps;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};

const BINARY: &str = env!("CARGO_BIN_EXE_toricsolve");
const CONICS: &str = "x^2 + y^2 - 4.25; x*y - 1";

/// The exit code, the output and the errors.
fn run(input: &str, arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(BINARY);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A usage error ends the command before it reads.
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// The one answer that `--json` gives for the equations on standard input.
fn answer(input: &str, arguments: &[&str]) -> Value {
    let (_, output, errors) = run(input, &[&["-", "--json"], arguments].concat());
    serde_json::from_str(&output).unwrap_or_else(|_| panic!("{output}{errors}"))
}

/// Writes a file, and returns its path.
fn saved(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> String {
    fs::write(folder.join(name), contents).unwrap();
    folder.join(name).to_str().unwrap().into()
}

fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(name);
    fs::remove_dir_all(&folder).ok();
    fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn each_outcome_has_its_exit_code_and_message() {
    let dense = "(x + 2*y + 1)^30 - x; (3*x - y + 2)^30 - y";
    for (input, option, code, message) in [
        (CONICS, "--json", 0, ""),
        ("x*y", "--json", 1, "2 unknowns need as many equations"),
        ("x + 1\ny +* 2", "--real", 2, "line 2, column 4"),
        (CONICS, "--noise=2", 2, "noise"),
        (CONICS, "--cox=P1", 2, "homogeneous"),
        (CONICS, r#"--compactify={"rays": [[1,0],[0,1]], "cones": [[0,1]]}"#, 2, "complete"),
        (CONICS, "--share=5/4", 2, "K from 1 to N"),
        (CONICS, "--digits=10001", 2, "10000"),
        (CONICS, "--pair=99", 2, "no pair 99"),
        (dense, "--max-memory=100K", 3, "--max-memory"),
        (dense, "--timeout=1e-9", 3, "--timeout"),
        ("(x + y + z + 1)^90; y; z", "--timeout=1e-9", 3, "\"reading\"; raise it with --timeout"),
    ] {
        let (actual, _, errors) = run(input, &["-", option]);
        assert!(
            actual == code && errors.contains(message) && errors.is_empty() == message.is_empty(),
            "{option}: {errors}"
        );
    }
}

#[test]
fn toric_json_has_rays_cox_coordinates_and_divisors() {
    let (_, output, _) =
        run("", &["examples/27-lines.poly", "--domain", "toric", "--method=resultant", "--json"]);
    let answer: Value = serde_json::from_str(&output).unwrap();
    let (roots, last) = (answer["roots"].as_array().unwrap(), &answer["roots"][29]);
    assert_eq!((roots.len(), &answer["variables"]), (30, &json!(["s", "t", "u", "v"])));
    assert!(
        answer["matrix"][0].as_u64() <= Some(441) && answer["pair"]["alpha"].as_array().unwrap().len() == 6
    );
    assert_eq!((&last["point"], &last["multiplicity"]), (&Value::Null, &json!(6)));
    for divisor in last["divisors"].as_array().unwrap().iter().map(|k| k.as_u64().unwrap() as usize) {
        assert_eq!(last["cox"][divisor], json!([0.0, 0.0]));
        assert!(answer["rays"][divisor].as_array().unwrap().contains(&json!(-1)));
    }
}

#[test]
fn several_files_give_a_line_each_even_if_one_fails() {
    let (code, output, _) = run("", &["examples/conics.poly", "no-such-file", "examples/hirzebruch.poly"]);
    let statuses: Vec<Value> =
        output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["status"].take()).collect();
    assert_eq!((code, Value::from(statuses)), (2, json!(["complete", "error", "complete"])));
}

#[test]
fn a_name_stays_text_in_every_output() {
    let (input, plot) = ("α[1,2]^2 = 4", scratch("names").join("plot.svg"));
    assert!(run(input, &["-", "--csv"]).1.starts_with("\"α[1,2].re\",\"α[1,2].im\","));
    assert!(run(input, &["-", "--json", "--plot", plot.to_str().unwrap()]).1.contains(r#"["α[1,2]"]"#));
    assert!(fs::read_to_string(plot).unwrap().contains("α[1,2]"));
}

#[test]
fn a_plot_has_the_panels_that_suit_the_system_and_never_replaces_the_input() {
    let path = scratch("plot").join("plot.svg");
    let path = path.to_str().unwrap();
    run(CONICS, &["-", "--domain", "toric", "--plot", path]);
    let picture = fs::read_to_string(path).unwrap();
    assert!(
        ["Real curves", "Newton polygons", "Fan", "Cox coordinates"]
            .iter()
            .all(|title| picture.contains(title))
    );
    fs::write(path, CONICS).unwrap();
    assert_eq!(run("", &[path, "--plot", path]).0, 2);
    assert_eq!(fs::read_to_string(path).unwrap(), CONICS);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let script = format!("echo 'x^20000 = 2' | '{BINARY}' - --csv | head -n 1");
    let output = Command::new("bash").args(["-o", "pipefail", "-c", &script]).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

/// `...` stands for any text, and all runs of white space are alike.
fn matches(expected: &str, actual: &str) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let (parts, actual): (Vec<String>, _) = (expected.split("...").map(squeezed).collect(), squeezed(actual));
    let Some(rest) = actual.strip_prefix(&parts[0]) else { return false };
    let rest = parts[1..].iter().try_fold(rest, |rest, part| Some(rest.split_once(part.as_str())?.1));
    rest.is_some_and(|rest| rest.is_empty() || expected.trim_end().ends_with("..."))
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let (folder, mut commands) = (scratch("manual"), 0);
    std::os::unix::fs::symlink(Path::new("examples").canonicalize().unwrap(), folder.join("examples"))
        .unwrap();
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), env::var("PATH").unwrap());
    let pages =
        fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path()).filter(|page| page.is_file());
    for page in pages.chain(["README.md".into()]) {
        let text = fs::read_to_string(&page).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        for entry in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, expected) = entry.split_once('\n').unwrap_or((entry, ""));
            let output = Command::new("sh")
                .args(["-c", command])
                .env("PATH", &path)
                .current_dir(&folder)
                .output()
                .unwrap();
            let actual = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert!(matches(expected, &actual), "{page:?}: {command}\n{actual}");
            commands += 1;
        }
    }
    assert!(commands > 10);
}
