//! Compiles the programs in `tests/hosts` against the shared library and runs them under
//! AddressSanitizer, and holds the header and the library to the committed ABI list.
#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

const ABI_LIST: &str = "tests/hosts/abi.txt";

/// The newest on the search path that Cargo gives a test. Only `cargo build` is sure to put one there.
fn shared_library() -> PathBuf {
    let folders = env::var_os("LD_LIBRARY_PATH").expect("Cargo runs the tests");
    let found = env::split_paths(&folders).map(|folder| folder.join("libtoricsolve.so"));
    let dated = found.filter_map(|file| Some((file.metadata().ok()?.modified().ok()?, file)));
    dated.max().expect("run `cargo build` with this profile first").1
}

fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    output
}

fn compile_and_run(source: &str) {
    let sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    run(source, &sanitizers, "examples/27-lines.poly");
}

/// Without the sanitizers, which take more stack and address space than these hosts have.
fn run_as_guest(case: &str) {
    run("c/guest.c", &[], case);
}

fn run(source: &str, flags: &[&str], argument: &str) {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hosts").join(source).join(argument);
    let (program, soname) =
        (scratch.join("test"), scratch.join(concat!("libtoricsolve.so.", env!("CARGO_PKG_VERSION_MAJOR"))));
    fs::remove_dir_all(&scratch).ok();
    fs::create_dir_all(&scratch).unwrap();
    std::os::unix::fs::symlink(shared_library(), &soname).unwrap();

    let is_cpp = source.ends_with(".cpp");
    let compiler = cc::Build::new()
        .cargo_metadata(false)
        .target(env!("TORICSOLVE_TARGET"))
        .host(env!("TORICSOLVE_TARGET"))
        .out_dir(&scratch)
        .opt_level(0)
        .debug(true)
        .cpp(is_cpp)
        .std(if is_cpp { "c++17" } else { "c99" })
        .includes(["include", "bindings/cpp"])
        .get_compiler();
    succeed(
        compiler
            .to_command()
            .args(["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror", "-pthread"])
            .args(flags)
            .args([&Path::new("tests/hosts").join(source), &soname])
            .args(["-lm", "-o"])
            .arg(&program),
    );
    let output = succeed(
        Command::new(program)
            .arg(argument)
            .env("LD_LIBRARY_PATH", scratch)
            .env("ASAN_OPTIONS", "detect_leaks=1"),
    );
    assert!(output.stdout.is_empty() && output.stderr.is_empty(), "something was printed: {output:?}");
}

#[test]
fn c_reads_every_field_of_an_answer() {
    compile_and_run("c/solve.c");
}

#[test]
fn c_reaches_varieties_pairs_and_matrices() {
    compile_and_run("c/geometry.c");
}

#[test]
fn c_finds_the_27_lines_with_a_pair_of_its_choice() {
    compile_and_run("c/lines.c");
}

#[test]
fn c_threads_that_share_a_plan_get_the_answers_of_one() {
    compile_and_run("c/plan.c");
}

#[test]
fn c_bad_calls_get_a_code_and_a_message() {
    compile_and_run("c/errors.c");
}

#[test]
fn c_solves_families_and_reads_proofs_digits_and_curves() {
    compile_and_run("c/families.c");
}

#[test]
fn c_reads_analyses_components_exact_values_and_counts() {
    compile_and_run("c/analysis.c");
}

#[test]
fn cpp_wraps_analyses_components_exact_values_and_counts() {
    compile_and_run("cpp/analysis.cpp");
}

#[test]
fn cpp_wraps_families_proofs_and_digits() {
    compile_and_run("cpp/families.cpp");
}

#[test]
fn c_solves_on_threads_after_fork() {
    run_as_guest("fork");
}

#[test]
fn c_solves_on_small_stacks() {
    run_as_guest("stack");
}

#[test]
fn c_loses_no_memory_beside_a_coroutine_within_its_own_stack() {
    run_as_guest("coroutine");
}

#[test]
fn c_keeps_its_traps_and_rounding_and_gets_the_same_roots() {
    run_as_guest("floats");
}

#[test]
fn c_is_not_aborted_in_a_tight_address_space() {
    run_as_guest("memory");
}

#[test]
fn cpp_wraps_all_of_it() {
    compile_and_run("cpp/wrapper.cpp");
}

/// The constants, types and functions of the header, one to a line, without the names of parameters.
fn declarations() -> BTreeSet<String> {
    let header = fs::read_to_string("include/toricsolve.h").unwrap();
    let code: String = header.split("/*").filter_map(|part| Some(part.split_once("*/")?.1)).collect();
    let (directives, rest): (Vec<_>, Vec<_>) = code.lines().partition(|line| line.starts_with('#'));
    let constants = directives
        .into_iter()
        .filter(|line| line.starts_with("#define TORIC_") && !line.starts_with("#define TORIC_VERSION_"));
    let rest = rest.into_iter().filter(|line| !line.contains("extern \"C\""));
    let text = rest.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    let unnamed = |declaration: &str| match declaration.trim_end_matches(')').rsplit_once('(') {
        Some((head, parameters)) if parameters != "void" => {
            let types = parameters.split(',').map(|p| p.trim_end_matches(|c| !" *".contains(c)).trim());
            format!("{head}({})", types.collect::<Vec<_>>().join(", "))
        }
        _ => declaration.to_string(),
    };
    constants.map(String::from).chain(text.split_terminator(';').map(str::trim).map(unnamed)).collect()
}

#[test]
fn the_header_matches_the_abi_list() {
    let listed: BTreeSet<_> = fs::read_to_string(ABI_LIST).unwrap().lines().map(String::from).collect();
    let declared = declarations();
    let lines = |a: &BTreeSet<String>, b| a.difference(b).cloned().collect::<Vec<_>>().join("\n");
    let (lost, new) = (lines(&listed, &declared), lines(&declared, &listed));
    assert!(lost.is_empty(), "the ABI only grows, but the header has lost:\n{lost}\n");
    assert!(new.is_empty(), "add these lines to {ABI_LIST}:\n{new}\n");
}

#[test]
fn the_library_exports_the_functions_of_the_header_and_nothing_else() {
    let name = |line: &String| Some(line.split_once('(')?.0.rsplit([' ', '*']).next()?.to_string());
    let declared: BTreeSet<_> =
        declarations().iter().filter(|line| !line.starts_with("typedef")).filter_map(name).collect();
    let symbols =
        succeed(Command::new("nm").args(["-D", "--defined-only", "-P"]).arg(shared_library())).stdout;
    let symbols = String::from_utf8(symbols).unwrap();
    let exported: BTreeSet<_> =
        symbols.lines().filter_map(|line| line.split(' ').next()).map(String::from).collect();
    assert_eq!(exported, declared);
    assert!(exported.iter().all(|symbol| symbol.starts_with("toric_")));
}
