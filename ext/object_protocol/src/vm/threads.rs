//! Which thread, fiber and Ractor is running.

use std::sync::OnceLock;

use super::control::rescue_only;
use super::object::{Builtin, Lasting, Obj};

/// Reads only.
#[inline]
pub fn current_thread() -> Obj {
    // SAFETY: takes no input.
    Obj::raw(unsafe { rb_sys::rb_thread_current() })
}

pub fn is_main_thread() -> bool {
    // SAFETY: takes no input.
    current_thread() == Obj::raw(unsafe { rb_sys::rb_thread_main() })
}

/// May allocate, the first time that a thread asks.
#[inline]
pub fn current_fiber() -> Obj {
    // SAFETY: takes no input.
    Obj::raw(unsafe { rb_sys::rb_fiber_current() })
}

/// Lets another thread run.
pub fn pass() {
    // SAFETY: takes no input.
    unsafe { rb_sys::rb_thread_schedule() };
}

static PROBE: OnceLock<Lasting> = OnceLock::new();

pub fn prepare_trap_probe() {
    // SAFETY: takes no input.
    let mutex = Obj::raw(unsafe { rb_sys::rb_mutex_new() });
    PROBE.get_or_init(|| mutex.keep_forever());
}

/// Whether Ruby has broken into this thread to run a signal handler or a finalizer. The only sign
/// of that is its refusal to lock a mutex there. This one is always free, so locking never waits.
#[inline]
pub fn is_in_trap() -> bool {
    let Some(mutex) = PROBE.get().map(|mutex| mutex.get()) else {
        return false;
    };
    // SAFETY: it is a mutex, and is unlocked only once this thread has locked it.
    let lock_and_unlock = || unsafe {
        rb_sys::rb_mutex_lock(mutex.0);
        rb_sys::rb_mutex_unlock(mutex.0);
    };
    rescue_only(Builtin::ThreadError, lock_and_unlock).is_err()
}

/// The address of a Ractor-local key, which only the main Ractor has a value for.
static MAIN_RACTOR: OnceLock<usize> = OnceLock::new();

pub fn mark_main_ractor() {
    // SAFETY: the key is new, and is never freed.
    MAIN_RACTOR.get_or_init(|| unsafe {
        let key = rb_sys::rb_ractor_local_storage_value_newkey();
        rb_sys::rb_ractor_local_storage_value_set(key, Obj::boolean(true).0);
        key as usize
    });
}

#[inline]
pub fn is_main_ractor() -> bool {
    MAIN_RACTOR.get().is_some_and(|&key| {
        // SAFETY: it is the key made above.
        Obj::raw(unsafe { rb_sys::rb_ractor_local_storage_value(key as _) }).is_truthy()
    })
}
