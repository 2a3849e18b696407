//! The lines of a file, read as they come: UTF-8, UTF-16 or UTF-32, with any line ending.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, stdin};
use std::path::Path;

const UNKNOWN: char = char::REPLACEMENT_CHARACTER;
/// How many bytes are searched for the zeros that betray UTF-16 without a byte-order mark.
const SAMPLE: usize = 512;

pub struct Line {
    /// From 1.
    pub number: usize,
    pub text: String,
    /// False for a last line with no line break, which may have been cut off.
    pub ended: bool,
}

#[derive(Clone, Copy)]
struct Encoding {
    /// The bytes in a code unit.
    width: usize,
    big_endian: bool,
}

pub struct Lines {
    source: BufReader<Box<dyn Read>>,
    encoding: Encoding,
    number: usize,
    /// Whether the last line ended in a carriage return, to which a line feed would still belong.
    after_return: bool,
    bytes_read: u64,
    size: Option<u64>,
    /// In MiB. It keeps a file without line breaks from filling the memory.
    pub longest_line: usize,
}

impl Lines {
    pub fn open(file: &Path) -> io::Result<Self> {
        if is_standard_input(file) {
            return Self::new(Box::new(stdin()), None);
        }
        let source = File::open(file)?;
        let size = source.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        Self::new(Box::new(source), size)
    }

    pub fn new(source: Box<dyn Read>, size: Option<u64>) -> io::Result<Self> {
        let mut source = BufReader::with_capacity(1 << 16, source);
        let encoding = Encoding::of(source.fill_buf()?)?;
        Ok(Self { source, encoding, number: 0, after_return: false, bytes_read: 0, size, longest_line: 4 })
    }

    /// How much has been read, where the size is known.
    pub fn fraction(&self) -> Option<f64> {
        self.size.map(|size| self.bytes_read as f64 / size.max(1) as f64)
    }

    /// Whether the next line may have to wait for a program at the other end of a pipe.
    pub fn may_wait(&self) -> bool {
        let unread = self.source.buffer().get(self.encoding.width..).unwrap_or_default();
        self.size.is_none() && !unread.iter().any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    pub fn next(&mut self) -> io::Result<Option<Line>> {
        let mut bytes = Vec::new();
        let ended = loop {
            let end = self.read_to_break(&mut bytes)?;
            let paired = self.after_return && bytes.is_empty() && end == Some(b'\n');
            self.after_return = end == Some(b'\r');
            if !paired {
                break end.is_some();
            }
        };
        if !ended && bytes.is_empty() {
            return Ok(None);
        }
        self.number += 1;
        let mut text = self.encoding.decode(bytes);
        // Files that were joined have byte-order marks in the middle, and DOS ends one with Ctrl-Z.
        if !text.is_ascii() || !ended {
            text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
        }
        Ok(Some(Line { number: self.number, text, ended }))
    }

    /// Appends the bytes before the next line break, and returns that break.
    fn read_to_break(&mut self, bytes: &mut Vec<u8>) -> io::Result<Option<u8>> {
        let (encoding, width) = (self.encoding, self.encoding.width);
        loop {
            let buffer = self.source.fill_buf()?;
            if buffer.is_empty() {
                return Ok(None);
            }
            // Either way, only the last code unit that is taken can be a break.
            let taken = if width == 1 {
                buffer
                    .iter()
                    .position(|byte| matches!(byte, b'\n' | b'\r' | 0))
                    .map_or(buffer.len(), |at| at + 1)
            } else {
                buffer.len().min(width - bytes.len() % width)
            };
            bytes.try_reserve(taken)?;
            bytes.extend_from_slice(&buffer[..taken]);
            self.source.consume(taken);
            self.bytes_read += taken as u64;
            if bytes.len() > self.longest_line << 20 {
                return Err(not_text(&format!("a line passes the limit of {} MiB", self.longest_line)));
            }
            if !bytes.len().is_multiple_of(width) {
                continue;
            }
            let last = bytes.len() - width;
            match encoding.unit(&bytes[last..]) {
                0 => return Err(not_text("it holds zero bytes, so it is not text")),
                end @ (0x0a | 0x0d) => {
                    bytes.truncate(last);
                    return Ok(Some(end as u8));
                }
                _ => {}
            }
        }
    }
}

impl Encoding {
    fn of(start: &[u8]) -> io::Result<Self> {
        let sample = &start[..start.len().min(SAMPLE)];
        let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let [even, odd] = [0, 1].map(|parity| 8 * zeros(parity) > sample.len());
        let (width, big_endian) = match start {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Err(not_text("it is a workbook or an archive, not text; save the sheet as CSV"));
            }
            [0x1f, 0x8b, ..] => return Err(not_text("it is compressed; unpack it first")),
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
            [0xff, 0xfe, ..] => (2, false),
            [0xfe, 0xff, ..] => (2, true),
            _ if even != odd => (2, even),
            _ => (1, false),
        };
        Ok(Self { width, big_endian })
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        let join = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        if self.big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) }
    }

    fn decode(self, bytes: Vec<u8>) -> String {
        if self.width == 1 {
            return String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes()));
        }
        let units = bytes.chunks(self.width).map(|unit| self.unit(unit));
        if self.width == 2 {
            char::decode_utf16(units.map(|unit| unit as u16)).map(|c| c.unwrap_or(UNKNOWN)).collect()
        } else {
            units.map(|unit| char::from_u32(unit).unwrap_or(UNKNOWN)).collect()
        }
    }
}

/// A legacy code page does not say which one it is. The no-break space and µ are the same in all of
/// Windows's, and any other character may stand in a title or a note but is no part of a name or number.
fn legacy(bytes: &[u8]) -> String {
    let known = |&byte: &u8| if matches!(byte, 0xa0 | 0xb5) { char::from(byte) } else { UNKNOWN };
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(known)))
        .collect()
}

pub fn is_standard_input(file: &Path) -> bool {
    file.as_os_str() == "-"
}

fn not_text(why: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why)
}
