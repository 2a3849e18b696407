//! Each module of the library uses only those before it, so there are no circles.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: &str = "error budget options arith linalg poly program geometry model format family coefficients \
    problem count rational local boxes sources judge solve sets exact analysis api compactification plan ffi";

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The first name of each path that starts with `crate::`, outside comments and tests.
fn used(source: &str) -> Vec<String> {
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = source.lines().map(|line| line.split("//").next().unwrap()).collect();
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let paths = rest.strip_prefix('{').map_or(vec![rest], |group| {
            let mut depth = 0;
            let at_top = |c: char| {
                depth += i32::from(c == '{') - i32::from(c == '}');
                c == ',' && depth == 0
            };
            group.split(';').next().unwrap().split(at_top).collect()
        });
        names.extend(paths.into_iter().filter_map(|path| words(path).next().map(String::from)));
    }
    names
}

#[test]
fn paths_are_found_in_groups_and_not_in_comments() {
    assert_eq!(used("use crate::{a::{b, c}, D}; // crate::e\nlet f = crate::g::h();"), ["a", "D", "g"]);
}

#[test]
fn no_module_uses_a_later_one() {
    let root = fs::read_to_string("src/lib.rs").unwrap();
    let layer = |name: &str| words(LAYERS).position(|layer| layer == name);
    // A name that the root exports belongs to the module that it comes from.
    let exporter = |name: &str| {
        let mut exports = root.split("\npub use ").skip(1).map(|rest| rest.split(';').next().unwrap());
        exports.find(|export| words(export).any(|word| word == name)).and_then(|export| words(export).next())
    };
    let mut faults = Vec::new();
    for path in files(Path::new("src")) {
        let module = words(path.to_str().unwrap()).nth(1).unwrap();
        if matches!(module, "lib" | "bin") || path.ends_with("tests.rs") {
            continue;
        }
        let own = layer(module).unwrap_or_else(|| panic!("`{module}` has no place among the layers"));
        for name in used(&fs::read_to_string(&path).unwrap()) {
            if layer(&name).or_else(|| layer(exporter(&name)?)) > Some(own) {
                faults.push(format!("{} uses {name}", path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
