//! Generates the C header from `src/ffi`, and gives the shared library its soname.

use std::path::Path;
use std::{env, fs};

const HEADER: &str = "include/toricsolve.h";
const CONFIGURATION: &str = "cbindgen.toml";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The `cc` crate needs the target, which tests are not told.
    println!("cargo::rustc-env=TORICSOLVE_TARGET={}", variable("TARGET"));
    // Cargo would pass the soname on to the shared library of any crate that depends on this one.
    if option_env!("CARGO_PRIMARY_PACKAGE").is_some() {
        name_shared_library();
        // A packaged tree, which has this file, must stay as it is.
        if !Path::new("Cargo.toml.orig").exists() {
            generate_header();
        }
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

fn name_shared_library() {
    let major = variable("CARGO_PKG_VERSION_MAJOR");
    let link = |argument: &str| println!("cargo::rustc-link-arg-cdylib=-Wl,{argument}");
    if variable("CARGO_CFG_TARGET_VENDOR") == "apple" {
        link(&format!("-install_name,@rpath/libtoricsolve.{major}.dylib"));
    } else if variable("CARGO_CFG_TARGET_FAMILY") == "unix" {
        link(&format!("-soname,libtoricsolve.so.{major}"));
        // Worker threads outlive the calls, so `dlclose` must leave their code in place.
        link("-z,nodelete");
    }
}

fn generate_header() {
    for input in ["src/ffi", CONFIGURATION, HEADER] {
        println!("cargo::rerun-if-changed={input}");
    }
    let mut config = cbindgen::Config::from_file(CONFIGURATION).expect("cbindgen.toml is valid");
    let define =
        |part| format!("\n#define TORIC_VERSION_{part} {}", variable(&format!("CARGO_PKG_VERSION_{part}")));
    config.after_includes = Some(["MAJOR", "MINOR", "PATCH"].map(define).concat());
    let mut text = Vec::new();
    match cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate() {
        Ok(bindings) => bindings.write(&mut text),
        // The compiler is about to explain a syntax error better.
        Err(error @ cbindgen::Error::ParseSyntaxError { .. }) => return println!("cargo::warning={error}"),
        Err(error) => panic!("{HEADER} cannot be generated: {error}"),
    }
    if !fs::read(HEADER).is_ok_and(|committed| committed == text)
        && let Err(error) = fs::write(HEADER, text)
    {
        println!("cargo::warning={HEADER} is stale and cannot be written: {error}");
    }
}
