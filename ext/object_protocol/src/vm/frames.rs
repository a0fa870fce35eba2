//! The call stack, through Ruby's interfaces for profilers and debuggers.

use std::ffi::{CStr, c_int, c_long, c_void};
use std::mem::MaybeUninit;
use std::slice::from_raw_parts;

use rb_sys::VALUE;

use super::control::rescue_only;
use super::object::{Builtin, Obj, name};

/// The method, or else the block or file, that a frame runs. It must never reach Ruby code.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Frame(VALUE);

/// Room for `N` frames. It is large, and mostly empty, so it is not cleared.
pub struct TopFrames<const N: usize> {
    frames: [MaybeUninit<Frame>; N],
    lines: [MaybeUninit<i32>; N],
}

impl<const N: usize> TopFrames<N> {
    #[inline]
    pub fn new() -> Self {
        Self {
            frames: [MaybeUninit::uninit(); N],
            lines: [MaybeUninit::uninit(); N],
        }
    }

    /// The frames at the top of the stack, and their lines. Reads only.
    #[inline]
    pub fn read(&mut self) -> (&[Frame], &[i32]) {
        let frames = self.frames.as_mut_ptr().cast::<Frame>();
        let lines = self.lines.as_mut_ptr().cast::<i32>();
        // Never from the middle: before Ruby 3.3 the function ignores where it is told to start.
        // SAFETY: both buffers have room for `N` entries, of which Ruby fills in `count`.
        unsafe {
            let count = rb_sys::rb_profile_frames(0, N as c_int, frames.cast(), lines) as usize;
            (from_raw_parts(frames, count), from_raw_parts(lines, count))
        }
    }
}

impl Frame {
    /// A string, or `nil` for a native method.
    pub fn path(self) -> Obj {
        // SAFETY: a `Frame` that is asked came from `TopFrames`.
        Obj::raw(unsafe { rb_sys::rb_profile_frame_path(self.0) })
    }

    /// The name that its method was first given, as a string, or `nil` outside a method.
    pub fn method_name(self) -> Obj {
        // SAFETY: as above.
        Obj::raw(unsafe { rb_sys::rb_profile_frame_method_name(self.0) })
    }
}

/// The file of the nearest Ruby code. Unlike [`Frame::path`], it is right inside an `eval`.
pub fn nearest_file() -> Obj {
    // SAFETY: takes no input, and gives a C string or null.
    unsafe {
        let file = rb_sys::rb_sourcefile();
        if file.is_null() {
            Obj::NIL
        } else {
            Obj::raw(rb_sys::rb_filesystem_str_new_cstr(file))
        }
    }
}

/// `$PROGRAM_NAME`. It runs no Ruby code.
pub fn program_name() -> Obj {
    // SAFETY: it is a C string, which names a variable that Ruby always has.
    Obj::raw(unsafe { rb_sys::rb_gv_get(c"$0".as_ptr()) })
}

/// The `self` of the nearest Ruby code. From Ruby 3.2 on there is none if native code called the current method.
#[inline]
pub fn caller_self() -> Option<Obj> {
    let binding = rescue_only(Builtin::RuntimeError, || {
        // SAFETY: takes no input.
        Obj::raw(unsafe { rb_sys::rb_binding_new() })
    })
    .ok()?;
    Some(binding.send(name!("receiver"), &[]))
}

/// Evaluates code in the nearest Ruby frame, past any native ones.
pub fn evaluate_in_caller(code: &'static CStr) -> Obj {
    // SAFETY: it is a C string.
    Obj::raw(unsafe { rb_sys::rb_eval_string(code.as_ptr()) })
}

/// One frame, as a debugger sees it.
pub struct StackEntry {
    pub receiver: Obj,
    /// `nil` for a native method.
    pub binding: Obj,
    /// A string, or `nil` for a native method.
    pub path: Obj,
    /// A string.
    pub label: Obj,
    /// Its instruction sequence, or `nil` for a native method.
    pub code: Obj,
    /// A `Thread::Backtrace::Location`.
    pub location: Obj,
}

/// The first answer that `visit` gives for the callers of the current method, nearest first.
/// The cost grows with the depth of the whole stack.
pub fn find_in_stack<F: FnMut(StackEntry) -> Option<Obj>>(visit: F) -> Option<Obj> {
    unsafe extern "C" fn walk<F: FnMut(StackEntry) -> Option<Obj>>(
        inspector: *const rb_sys::rb_debug_inspector_t,
        state: *mut c_void,
    ) -> VALUE {
        // SAFETY: `state` is the address of the pair below. Ruby raises for an index that it lacks.
        unsafe {
            let (visit, found) = &mut *state.cast::<(F, Option<Obj>)>();
            let locations = Obj::raw(rb_sys::rb_debug_inspector_backtrace_locations(inspector));
            *found = (1..locations.size()).find_map(|index| {
                let code = Obj::raw(rb_sys::rb_debug_inspector_frame_iseq_get(
                    inspector,
                    index as c_long,
                ));
                visit(StackEntry {
                    receiver: Obj::raw(rb_sys::rb_debug_inspector_frame_self_get(
                        inspector,
                        index as c_long,
                    )),
                    binding: Obj::raw(rb_sys::rb_debug_inspector_frame_binding_get(
                        inspector,
                        index as c_long,
                    )),
                    path: code
                        .unless_nil()
                        .map_or(Obj::NIL, |code| code.send(name!("path"), &[])),
                    label: locations.at(index).send(name!("base_label"), &[]),
                    code,
                    location: locations.at(index),
                })
            });
        }
        Obj::NIL.0
    }
    let mut state = (visit, None);
    // SAFETY: `walk` is given the state type that it expects.
    unsafe { rb_sys::rb_debug_inspector_open(Some(walk::<F>), (&raw mut state).cast()) };
    state.1
}
