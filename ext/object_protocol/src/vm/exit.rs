//! The last word on the exit status.
//!
//! Ruby takes the status from whichever `at_exit` hook calls `exit` last, and Minitest's always
//! does. So a failure that is known only at the end is applied after Ruby has shut down.

use std::ffi::c_int;
use std::sync::Once;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering::Relaxed};

/// The process that has failed. One that it forks has not.
static FAILED_PROCESS: AtomicU32 = AtomicU32::new(0);
static STATUS: AtomicI32 = AtomicI32::new(0);

unsafe extern "C" {
    fn _exit(status: c_int) -> !;
}

/// Makes this process end with the status, however it ends.
pub fn fail_with_status(status: i32) {
    extern "C" fn after_shutdown(_: *mut rb_sys::ruby_vm_t) {
        if let Some(status) = failure() {
            std::process::exit(status);
        }
    }
    static HOOK: Once = Once::new();

    STATUS.store(status, Relaxed);
    FAILED_PROCESS.store(std::process::id(), Relaxed);
    // SAFETY: Ruby only stores the function, which uses nothing of Ruby's.
    HOOK.call_once(|| unsafe { rb_sys::ruby_vm_at_exit(Some(after_shutdown)) });
}

/// Takes the place of an `exit!`, which skips Ruby's shutdown.
pub fn exit_at_once_if_failed() {
    if let Some(status) = failure() {
        // SAFETY: accepts any number, and is what `exit!` itself calls.
        unsafe { _exit(status) }
    }
}

fn failure() -> Option<i32> {
    (FAILED_PROCESS.load(Relaxed) == std::process::id()).then(|| STATUS.load(Relaxed))
}
