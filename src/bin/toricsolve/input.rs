//! From files and options to a system on its variety.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, IsTerminal, Read, stdin};
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Instant;

use serde::Deserialize;
use toricsolve::{Family, Options, System, Variety};

use crate::args::ProblemArgs;
use crate::failure::{Failure, tell};
pub use crate::lines::is_standard_input;
use crate::notation::{Setting, named_variety};

/// What the options say about every file of one call, checked before the first is read.
pub struct Setup<'a> {
    args: &'a ProblemArgs,
    variety: Option<Variety>,
    pub options: Options,
    /// When the last file had arrived.
    started: Cell<Option<Instant>>,
}

impl<'a> Setup<'a> {
    pub fn new(args: &'a ProblemArgs) -> Result<Self, Failure> {
        Self::with_options(args, args.options())
    }

    pub fn with_options(args: &'a ProblemArgs, options: Options) -> Result<Self, Failure> {
        options.validate()?;
        let is_repeated =
            |(k, setting): &(usize, &Setting)| args.set[..*k].iter().any(|other| other.name == setting.name);
        if let Some((_, setting)) = args.set.iter().enumerate().find(is_repeated) {
            return Err(Failure::argument(format!("--set: {} is given twice", setting.name)));
        }
        let option = if args.cox.is_some() { "--cox" } else { "--compactify" };
        let variety = args.cox.as_deref().or(args.compactify.as_deref()).map(variety).transpose();
        Ok(Self {
            args,
            variety: variety.map_err(|failure| failure.of_option(option))?,
            options,
            started: Cell::new(None),
        })
    }

    pub fn read(&self, file: &Path) -> Result<System, Failure> {
        let family = self.family(file)?;
        self.placed(self.within_limits(move || Ok(family.system()?))?)
    }

    /// The options for the system that was read last, whose time limit the reading has had a part of.
    pub fn options_after_reading(&self) -> Options {
        let mut options = self.options.clone();
        options.started = self.started.get();
        options
    }

    /// Runs a reading under the limits. Not every step of one looks at the clock, and it has no roots to
    /// lose, so it gets a thread that can be left behind.
    pub fn within_limits<T: Send + 'static>(
        &self,
        read: impl FnOnce() -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let options = self.options_after_reading();
        let limit = options.timeout.zip(options.started);
        let limited = move || options.limit_reading(|| Ok(read()))?;
        let Some((limit, started)) = limit else { return limited() };
        // The work is sent once the thread is known to exist, and is else done here.
        let ((give, take), (answer, answers)) = (channel::<Box<dyn FnOnce() + Send>>(), channel());
        let _ = thread::Builder::new().spawn(move || take.recv().map(|work| work()));
        give.send(Box::new(move || drop(answer.send(limited())))).unwrap_or_else(|unsent| unsent.0());
        answers.recv_timeout(limit.saturating_sub(started.elapsed())).unwrap_or_else(|error| {
            assert!(error == RecvTimeoutError::Timeout, "the reader has failed");
            Err(Failure::timeout(format!(
                "the time limit of {} s passed in the stage \"reading\"; raise it with --timeout",
                limit.as_secs_f64()
            )))
        })
    }

    /// The equations, with the parameters that `--set` names fixed.
    pub fn family(&self, file: &Path) -> Result<Family, Failure> {
        let bytes = if is_standard_input(file) {
            if stdin().is_terminal() {
                tell("hint", None, "type the equations, then Ctrl-D on a line of its own");
            }
            bounded(stdin().lock())
        } else {
            File::open(file).and_then(bounded)
        };
        let bytes = bytes.map_err(|error| unreadable(file, &error))?;
        let set = |family: Family, Setting { name, value }: &Setting| {
            family
                .set(name, value)
                .map_err(|error| Failure::in_value(&error).of_option(&format!("--set {name}")))
        };
        // Whoever types or sends the equations may take their time.
        self.started.set(Some(Instant::now()));
        let format = self.args.input_format;
        let family = self.within_limits(move || Ok(Family::read(&bytes, format)?))?;
        self.args.set.iter().try_fold(family, set)
    }

    pub fn has_variety(&self) -> bool {
        self.variety.is_some()
    }

    /// The system on the variety that the options give.
    pub fn placed(&self, system: System) -> Result<System, Failure> {
        Ok(match &self.variety {
            Some(variety) if self.args.cox.is_some() => system.in_cox_ring(variety)?,
            Some(variety) => system.on_variety(variety)?,
            None => system,
        })
    }
}

/// One byte past the limit is enough for the reader to refuse an endless stream.
fn bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(System::MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(file: &Path, error: &io::Error) -> Failure {
    let name = file.to_string_lossy();
    let advice = if error.kind() != io::ErrorKind::NotFound {
        String::new()
    } else if name == "pairs" || name == "matrices" {
        format!("; the command comes first, as in `toricsolve {name} FILE --json`")
    } else if name.contains(['^', '=', '*', '+']) {
        "; equations go in a file or on standard input, as in `echo 'x^2 = 2' | toricsolve -`".into()
    } else {
        String::new()
    };
    Failure::io(format!("cannot read it: {error}{advice}"))
}

/// Other keys are skipped, so that the JSON of `toricsolve pairs` describes its own variety.
#[derive(Deserialize)]
struct Fan {
    rays: Vec<Vec<i64>>,
    cones: Vec<Vec<usize>>,
}

/// A variety from its name, from JSON, or from a file of JSON.
fn variety(text: &str) -> Result<Variety, Failure> {
    if let Some(named) = named_variety(text) {
        return Ok(named?);
    }
    let contents;
    let json = if text.trim_start().starts_with(['[', '{']) {
        text.as_bytes()
    } else {
        contents = File::open(text).and_then(bounded).map_err(|error| {
            Failure::io(format!(
                "{text:?} is not a name such as P2, P(1,1,2) or P1xP2, nor a file that can be read: {error}"
            ))
        })?;
        contents.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&contents)
    };
    let malformed = |error| {
        Failure::argument(format!(
            "{error}; write a polytope as [[0,0],[1,0],[0,1]], or a fan as {}",
            r#"{"rays": [[1],[-1]], "cones": [[0],[1]]}"#
        ))
    };
    if json.trim_ascii_start().starts_with(b"[") {
        let points: Vec<Vec<i64>> = serde_json::from_slice(json).map_err(malformed)?;
        return Ok(Variety::from_polytope(&points)?);
    }
    let Fan { rays, cones } = serde_json::from_slice(json).map_err(malformed)?;
    Ok(Variety::from_fan(&rays, &cones)?)
}
