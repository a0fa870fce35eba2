//! Which thread, fiber and Ractor is running.

use std::sync::OnceLock;

use super::object::Obj;

/// Reads only.
#[inline]
pub fn current_thread() -> Obj {
    // SAFETY: takes no input.
    Obj(unsafe { rb_sys::rb_thread_current() })
}

/// May allocate, the first time that a thread asks.
#[inline]
pub fn current_fiber() -> Obj {
    // SAFETY: takes no input.
    Obj(unsafe { rb_sys::rb_fiber_current() })
}

/// Lets another thread run.
pub fn pass() {
    // SAFETY: takes no input.
    unsafe { rb_sys::rb_thread_schedule() };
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
    // SAFETY: it is the key made above.
    MAIN_RACTOR.get().is_some_and(|&key| Obj(unsafe { rb_sys::rb_ractor_local_storage_value(key as _) }).is_truthy())
}
