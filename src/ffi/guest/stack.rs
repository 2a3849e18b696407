//! A stack of our own, since the length of the host's cannot be known: a coroutine's may be a small array
//! in the middle of its thread's.
//!
//! A garbage collector that stops threads expects them on their stacks, so a host can vouch for those.

use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::Relaxed;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, Yielder};

/// No call goes deeper than this.
const ENOUGH: usize = 1 << 20;
/// Only the pages that are touched take memory.
const OWN_STACK: usize = 4 << 20;

thread_local! {
    static BOUNDS: Range<usize> = thread_stack().unwrap_or_default();
    /// Kept for the next call, since mapping one takes longer than a planned solve.
    static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
}

/// The way back to the host's stack, if it was left.
#[derive(Clone, Copy)]
pub(super) struct Return(Option<NonNull<Yielder<(), ()>>>);

impl Return {
    /// The body that was given this value must still be running.
    pub unsafe fn run(self, callback: &mut (dyn FnMut() -> i32 + Send)) -> i32 {
        match self.0 {
            // SAFETY: the yielder lives as long as that body.
            Some(yielder) => unsafe { yielder.as_ref() }.on_parent_stack(callback),
            None => callback(),
        }
    }
}

/// Does nothing if a stack is needed and cannot be mapped.
pub(super) fn with_enough(body: impl FnOnce(Return)) {
    let marker = 0u8;
    let here = (&raw const marker).addr();
    let has_room = |stack: &Range<usize>| stack.contains(&here) && here - stack.start >= ENOUGH;
    if super::TRUSTS_STACKS.load(Relaxed) && BOUNDS.with(has_room) {
        return body(Return(None));
    }
    // A thread that is exiting may have lost its storage.
    let spare = SPARE.try_with(Cell::take).ok().flatten();
    let Some(mut stack) = spare.or_else(|| DefaultStack::new(OWN_STACK).ok()) else { return };
    let start = |yielder: &Yielder<(), ()>, ()| body(Return(Some(yielder.into())));
    // SAFETY: the coroutine never suspends, so it ends before what it borrows.
    unsafe { Coroutine::with_stack_unchecked(&mut stack, start) }.resume(());
    let _ = SPARE.try_with(|spare| spare.set(Some(stack)));
}

#[cfg(target_os = "linux")]
fn thread_stack() -> Option<Range<usize>> {
    let (mut attributes, mut low, mut size) = (std::mem::MaybeUninit::uninit(), std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once they are initialized.
    unsafe {
        (libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0).then_some(())?;
        libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    Some(low.addr()..low.addr() + size)
}

#[cfg(target_os = "macos")]
fn thread_stack() -> Option<Range<usize>> {
    // SAFETY: these only read the settings of the running thread.
    let (high, size) = unsafe {
        let thread = libc::pthread_self();
        (libc::pthread_get_stackaddr_np(thread).addr(), libc::pthread_get_stacksize_np(thread))
    };
    Some(high.checked_sub(size)?..high)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn thread_stack() -> Option<Range<usize>> {
    None
}
