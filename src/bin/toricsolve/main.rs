//! The `toricsolve` command. It reads, calls the library and prints; `docs/command.md` is its manual.

mod args;
mod candidates;
mod count;
mod failure;
mod flags;
mod input;
mod interrupt;
mod lines;
mod matrices;
mod notation;
mod output;
mod pairs;
mod plot;
mod progress;
mod range;
mod sheet;
mod solve;
mod sweep;
mod words;

use std::io::{BufWriter, ErrorKind, Write, stdout};
use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};
use failure::{Exit, Failure};

/// By default glibc returns each large block at once, and the next one is paged in again.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: no other thread is running yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 16 << 20);
    }
}

fn main() -> ExitCode {
    keep_freed_memory();
    let arguments = Arguments::parse();
    let mut out = BufWriter::with_capacity(1 << 16, stdout().lock());
    let mut exit = Exit::Success;
    let written = match &arguments.command {
        None => solve::run(&arguments.solve, &mut out, &mut exit),
        Some(Command::Count(args)) => count::run(args, &mut out, &mut exit),
        Some(Command::Pairs(args)) => pairs::run(args, &mut out, &mut exit),
        Some(Command::Matrices(args)) => matrices::run(args, &mut out, &mut exit),
    };
    // A reader that closed the pipe has all that it wants.
    if let Err(error) = written.and_then(|()| out.flush())
        && error.kind() != ErrorKind::BrokenPipe
    {
        Failure::io(format!("cannot write the output: {error}")).report(None, &mut exit);
    }
    if interrupt::is_requested() {
        interrupt::end();
    }
    ExitCode::from(exit as u8)
}
