//! What a host can say of itself.

use std::sync::atomic::Ordering::Relaxed;

/// With `true`, the host promises that it never calls from a coroutine whose stack lies within that of its
/// thread. A call that has 1 MiB of the thread's stack left then stays there, as a garbage collector that
/// scans running threads needs. By default every call moves to a stack of its own. It holds for all threads.
#[unsafe(no_mangle)]
pub extern "C" fn toric_trust_thread_stacks(trusted: bool) {
    super::guest::TRUSTS_STACKS.store(trusted, Relaxed);
}
