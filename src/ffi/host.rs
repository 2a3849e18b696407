//! What a host can say of itself, and of the calls that take no options.

use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::error::{Outcome, guard, toric_code};
use super::options::{or_defaults, toric_options};
use super::pointers::create;
use crate::Options;

thread_local! {
    static READING_LIMITS: RefCell<Option<Options>> = const { RefCell::new(None) };
}

/// With `true`, the host promises that it never calls from a coroutine whose stack lies within that of its
/// thread. A call that has 1 MiB of the thread's stack left then stays there, as a garbage collector that
/// scans running threads needs. By default every call moves to a stack of its own. It holds for all threads.
#[unsafe(no_mangle)]
pub extern "C" fn toric_trust_thread_stacks(trusted: bool) {
    super::guest::TRUSTS_STACKS.store(trusted, Relaxed);
}

/// Puts the calls of this thread that read a text, or make the system of a family, under the limits on time
/// and memory of `options`, which are copied. The time counts from now, for all those calls. NULL lifts them.
#[unsafe(no_mangle)]
pub extern "C" fn toric_limit_reading(options: Option<&toric_options>) -> toric_code {
    guard(|| {
        let limits = options.map(|_| {
            let Options { timeout, max_memory, .. } = *or_defaults(options);
            Options { timeout, max_memory, started: Some(Instant::now()), ..Options::default() }
        });
        let _ = READING_LIMITS.try_with(|own| own.replace(limits));
        Ok(())
    })
}

/// As [`create`], under the limits of [`toric_limit_reading`].
pub(super) unsafe fn create_by_reading<T>(
    result: *mut *mut T,
    read: impl FnOnce() -> Outcome<T>,
) -> toric_code {
    let limited = || match READING_LIMITS.try_with(|limits| limits.borrow().clone()) {
        Ok(Some(limits)) => limits.limit_reading(|| Ok(read()))?,
        _ => read(),
    };
    // SAFETY: the caller's contract.
    unsafe { create(result, limited) }
}
