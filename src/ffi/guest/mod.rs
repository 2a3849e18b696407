//! What a call sets up for itself and takes down again, since it cannot count on the host's thread: the
//! floating-point environment and enough stack. A callback runs with the host's own.

mod floats;
#[cfg_attr(not(all(unix, any(target_arch = "x86_64", target_arch = "aarch64"))), path = "host_stack.rs")]
mod stack;

use std::cell::Cell;
use std::sync::atomic::AtomicBool;

use floats::Environment;

/// What leads back to the host from a running call.
#[derive(Clone, Copy)]
struct Host {
    environment: Environment,
    stack: stack::Return,
}

/// The host has said that no coroutine's stack lies within a thread's.
pub(super) static TRUSTS_STACKS: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Empty during a callback, in which the host may call again or switch to another of its tasks.
    static HOST: Cell<Option<Host>> = const { Cell::new(None) };
}

/// Runs `body`, which must not unwind. It is not run if there is no memory for a stack.
#[inline(never)]
pub(super) fn enter(body: &mut dyn FnMut()) {
    let environment = Environment::current();
    environment.standard().install();
    stack::with_enough(|stack| {
        let outer = HOST.replace(Some(Host { environment, stack }));
        body();
        HOST.set(outer);
    });
    environment.install();
}

/// Runs a callback as if the host had called it itself. Interpreters check where their stack is.
#[inline(never)]
pub(super) fn call_back(callback: &mut (dyn FnMut() -> i32 + Send)) -> i32 {
    let Some(host) = HOST.take() else { return callback() };
    host.environment.install();
    // SAFETY: `HOST` is set only while the body that was given this way back is running.
    let answer = unsafe { host.stack.run(callback) };
    host.environment.standard().install();
    HOST.set(Some(host));
    answer
}
