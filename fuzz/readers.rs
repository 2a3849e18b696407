//! The command's readers of tables and of candidates, as a library for the targets.

#[path = "../src/bin/toricsolve/candidates/mod.rs"]
pub mod candidates;
#[path = "../src/bin/toricsolve/failure.rs"]
pub mod failure;
#[path = "../src/bin/toricsolve/flags.rs"]
pub mod flags;
#[path = "../src/bin/toricsolve/lines.rs"]
pub mod lines;
#[path = "../src/bin/toricsolve/sheet/mod.rs"]
pub mod sheet;
#[path = "../src/bin/toricsolve/words.rs"]
pub mod words;

pub fn lines_of(bytes: &[u8]) -> std::io::Result<lines::Lines> {
    lines::Lines::new(Box::new(std::io::Cursor::new(bytes.to_vec())), Some(bytes.len() as u64))
}

/// A message is one line, with no character that would steer a terminal.
pub fn check_message(message: &str) {
    assert!(!message.is_empty() && !message.contains(char::is_control), "{message:?}");
}
