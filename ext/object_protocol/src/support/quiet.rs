//! Our own comparing, printing and wrapping. While a fiber does any, nothing that it sends is recorded.

use magnus::gc::Marker;

use crate::vm::{self, Builtin, Obj, Shared, ensure, rescue};

#[derive(Clone, Copy)]
struct Section {
    fiber: Obj,
    thread: Obj,
    /// What the values are being compared for, or `nil`.
    context: Obj,
    /// A Ruby array of objects that must not be iterated, or `nil`.
    streams: Obj,
    /// Another thread has raised in this one.
    interrupted: bool,
}

static SECTIONS: Shared<Vec<Section>> = Shared::new(Vec::new());

pub fn mark(marker: &Marker) {
    SECTIONS.with(|sections| {
        let held = sections.iter().flat_map(|one| [one.fiber, one.thread, one.context, one.streams]);
        held.for_each(|object| object.mark(marker));
    });
}

#[inline]
fn innermost() -> Option<Section> {
    if SECTIONS.with(|sections| sections.is_empty()) {
        return None;
    }
    let fiber = vm::current_fiber();
    SECTIONS.with(|sections| sections.iter().rfind(|section| section.fiber == fiber).copied())
}

#[inline]
pub fn is_quiet() -> bool {
    innermost().is_some()
}

/// What this fiber is comparing values for, or `nil`.
pub fn context() -> Obj {
    innermost().map_or(Obj::NIL, |section| section.context)
}

pub fn is_spared(object: Obj) -> bool {
    innermost().is_some_and(|section| section.streams.elements().any(|stream| stream == object))
}

fn within<T>(context: Obj, streams: Obj, body: impl FnOnce() -> T) -> T {
    let (fiber, thread) = (vm::current_fiber(), vm::current_thread());
    SECTIONS.with(|sections| sections.push(Section { fiber, thread, context, streams, interrupted: false }));
    ensure(body, || {
        SECTIONS.with(|sections| _ = sections.iter().rposition(|one| one.fiber == fiber).map(|at| sections.remove(at)));
    })
}

pub fn quietly<T>(body: impl FnOnce() -> T) -> T {
    within(context(), Obj::NIL, body)
}

pub fn sparing<T>(streams: Obj, body: impl FnOnce() -> T) -> T {
    within(context(), streams, body)
}

/// Runs a comparison, and returns what it raised. A signal, an exit or another thread's `raise` was
/// meant for the program, and goes on to it.
pub fn comparing<T>(context: Obj, body: impl FnOnce() -> T) -> Result<T, Obj> {
    within(context, Obj::NIL, || {
        rescue(body).inspect_err(|error| {
            let fatal = [Builtin::SignalException, Builtin::SystemExit, Builtin::NoMemoryError];
            if fatal.into_iter().any(|class| error.is_a(class.get()))
                || innermost().is_some_and(|section| section.interrupted)
            {
                error.raise();
            }
        })
    })
}

/// Notes a call of `Thread#raise`. Nothing else tells its error from one that a comparison raised.
pub fn note_interruption(thread: Obj) {
    if thread != vm::current_thread() {
        SECTIONS.with(|sections| sections.iter_mut().for_each(|one| one.interrupted |= one.thread == thread));
    }
}
