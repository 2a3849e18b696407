//! The progress bar, which only a terminal sees, and only during long work.

use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use toricsolve::{Options, Progress};

use crate::flags::with_flags;
use crate::interrupt;
use crate::output::summary::counted;

const QUIET_TIME: Duration = Duration::from_secs(1);
const FRAME_TIME: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;
/// Before a stage has run this long, its pace says little of the time left.
const SETTLING_TIME: Duration = Duration::from_millis(500);

/// What the work tells the bar.
#[derive(Clone, Default)]
pub struct Meter(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    solve: Option<Progress>,
    /// In a sweep: the rows done, and the fraction of the table that they are.
    rows: Option<(usize, Option<f64>)>,
    /// When the pace began to be measured, and the fraction done then.
    since: Option<(Instant, f64)>,
    bar: Option<ProgressBar>,
}

impl Meter {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From now on the bar speaks of rows, and not of the stages of each.
    pub fn rows(&self, done: usize, fraction: Option<f64>) {
        let mut state = self.state();
        if state.rows.replace((done, fraction)).is_none() {
            state.since = Some((Instant::now(), 0.0));
        }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.state().bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    fn report(&self, progress: Progress) {
        let mut state = self.state();
        let goes_on = |last: Progress| last.stage == progress.stage && last.fraction <= progress.fraction;
        if state.rows.is_none() && !(state.since.is_some() && state.solve.is_some_and(goes_on)) {
            state.since = progress.fraction.map(|fraction| (Instant::now(), fraction));
        }
        state.solve = Some(progress);
    }
}

impl State {
    /// The fraction done, and a few words.
    fn shown(&self) -> (Option<f64>, String) {
        if interrupt::is_requested() {
            return (None, "stopping to print what was found; Ctrl-C again quits at once".into());
        }
        let (fraction, mut parts, steady) = match (self.rows, self.solve) {
            (Some((done @ 1.., fraction)), _) => (fraction, vec![counted(done, "row")], true),
            (_, Some(progress)) => {
                let paths = progress.paths.map(|[done, all]| format!("{done} of {all} paths"));
                let roots = (progress.roots > 0).then(|| counted(progress.roots, "root"));
                let parts =
                    [paths.or(Some(with_flags(progress.stage))), roots].into_iter().flatten().collect();
                (progress.fraction, parts, progress.paths.is_some() && self.rows.is_none())
            }
            _ => (None, vec!["starting".into()], false),
        };
        if let (Some((start, before)), Some(now), true) = (self.since, fraction, steady)
            && start.elapsed() >= SETTLING_TIME
            && now > before
        {
            parts
                .push(format!("{} left", span(start.elapsed().as_secs_f64() * (1.0 - now) / (now - before))));
        }
        (fraction, parts.join(", "))
    }
}

fn span(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{} s", seconds.max(1.0).ceil()),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

/// Runs `work` with the options that it should use. The bar is gone when this returns.
///
/// A thread of its own draws the bar, which thus moves on during a long factorization.
pub fn with_progress<T>(mut options: Options, work: impl FnOnce(Options, &Meter) -> T) -> T {
    let meter = Meter::default();
    let watched = stderr().is_terminal().then(|| meter.clone());
    let is_watched = watched.is_some();
    options.set_progress(move |progress| {
        watched.iter().for_each(|meter| meter.report(progress));
        !interrupt::is_requested()
    });
    if !is_watched {
        return work(options, &meter);
    }
    thread::scope(|scope| {
        let ((_working, finished), meter) = (channel(), &meter);
        // Without a thread to spare there is no bar, and the work goes on.
        let _ = thread::Builder::new().spawn_scoped(scope, move || draw(meter, &finished));
        work(options, meter)
    })
}

fn draw(meter: &Meter, finished: &Receiver<()>) {
    let lasts = |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !lasts(QUIET_TIME) {
        return;
    }
    let bar = ProgressBar::new(STEPS).with_elapsed(QUIET_TIME);
    if bar.is_hidden() {
        return;
    }
    interrupt::install();
    interrupt::DRAWN.store(true, Relaxed);
    meter.state().bar = Some(bar.clone());
    let style = |template| {
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        style.progress_chars("=> ").tick_chars("|/-\\ ")
    };
    let measured = style("{spinner} {elapsed_precise} [{bar:12}] {percent:>3}% {wide_msg}");
    let unmeasured = style("{spinner} {elapsed_precise} {wide_msg}");
    loop {
        let state = meter.state();
        let (fraction, words) = state.shown();
        bar.set_style(if fraction.is_some() { &measured } else { &unmeasured }.clone());
        bar.set_message(words);
        bar.update(|state| state.set_pos((fraction.unwrap_or(0.0) * STEPS as f64) as u64));
        // From the end of the line, the terminal's echo of Ctrl-C would wrap and strand the bar.
        let _ = stderr().write_all(b"\r");
        drop(state);
        if !lasts(FRAME_TIME) {
            bar.finish_and_clear();
            return interrupt::DRAWN.store(false, Relaxed);
        }
    }
}
