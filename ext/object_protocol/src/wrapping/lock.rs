//! Lets one thread at a time change wrappers.
//!
//! It is not a `Mutex`, since a signal handler or a finalizer may define a method, and may not lock one.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::support::helpers;
use crate::vm::{self, Obj, Root, ensure, name};

static OWNER: Root<Option<Obj>> = Root::new(None);

/// The threads that hold the lock or want it.
static WAITING: AtomicUsize = AtomicUsize::new(0);

/// Whether another thread has a change to tell of.
pub fn is_awaited() -> bool {
    WAITING.load(Relaxed) > 1
}

/// Runs unrecorded, with other threads' exceptions put off. The nearest Ruby frame is then our own,
/// so the program's refinements and `private` sections have no effect on reflection.
pub fn exclusively<T: Default>(body: impl FnOnce() -> T) -> T {
    let thread = vm::current_thread();
    let owner = || OWNER.with(|owner| *owner);
    let locked = || {
        if owner() == Some(thread) {
            return body();
        }
        // After a fork the owner may be gone.
        while owner().is_some_and(|other| {
            other.send(name!("alive?"), &[]).is_truthy() || owner() != Some(other)
        }) {
            vm::pass();
        }
        OWNER.with(|owner| *owner = Some(thread));
        ensure(body, || OWNER.with(|owner| *owner = None))
    };
    let is_new = usize::from(owner() != Some(thread));
    WAITING.fetch_add(is_new, Relaxed);
    let leave = || {
        WAITING.fetch_sub(is_new, Relaxed);
    };
    ensure(|| helpers::within(name!("uninterrupted"), locked), leave).unwrap_or_default()
}
