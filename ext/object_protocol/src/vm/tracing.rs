//! Hears of each `class` and `module` keyword. Ruby 3.1 has no `const_added`.

use std::ffi::c_void;
use std::sync::OnceLock;

use rb_sys::VALUE;

use super::object::{Lasting, Obj};

static TRACE: OnceLock<(Lasting, fn(Obj))> = OnceLock::new();

/// From now on the listener is given each class or module whose body begins, or it no longer is.
/// Only the first listener counts.
pub fn hear_of_class_bodies(listener: fn(Obj), is_wanted: bool) {
    extern "C" fn tell(trace: VALUE, _: *mut c_void) {
        // SAFETY: Ruby calls this during an event of that trace.
        let module =
            unsafe { rb_sys::rb_tracearg_self(rb_sys::rb_tracearg_from_tracepoint(trace)) };
        if let Some((_, listener)) = TRACE.get() {
            listener(Obj::raw(module));
        }
    }

    if TRACE.get().is_none() {
        // SAFETY: `nil` is every thread, and the function needs no data.
        let trace = unsafe {
            rb_sys::rb_tracepoint_new(
                Obj::NIL.0,
                rb_sys::RUBY_EVENT_CLASS,
                Some(tell),
                std::ptr::null_mut(),
            )
        };
        TRACE.get_or_init(|| (Obj::raw(trace).keep_forever(), listener));
    }
    let Some(trace) = TRACE.get().map(|(trace, _)| trace.get()) else {
        return;
    };
    // SAFETY: it is a TracePoint.
    unsafe {
        match (
            Obj::raw(rb_sys::rb_tracepoint_enabled_p(trace.0)).is_truthy(),
            is_wanted,
        ) {
            (false, true) => rb_sys::rb_tracepoint_enable(trace.0),
            (true, false) => rb_sys::rb_tracepoint_disable(trace.0),
            _ => Obj::NIL.0,
        }
    };
}
