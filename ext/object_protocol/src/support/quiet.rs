//! Our own comparing, printing and wrapping. While a fiber does any, nothing that it sends is recorded.

use crate::vm::{self, Builtin, Obj, Root, ensure, marks, rescue};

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
    /// It began in a finalizer or a signal handler.
    began_in_trap: bool,
}

marks!(Section { fiber, thread, context, streams; interrupted, began_in_trap });

static SECTIONS: Root<Vec<Section>> = Root::new(Vec::new());

#[inline]
fn innermost() -> Option<Section> {
    if SECTIONS.with(|sections| sections.is_empty()) {
        return None;
    }
    let fiber = vm::current_fiber();
    SECTIONS.with(|sections| {
        sections
            .iter()
            .rfind(|section| section.fiber == fiber)
            .copied()
    })
}

/// A finalizer or a signal handler that breaks into our work is the program's, and is recorded.
#[inline]
pub fn is_quiet() -> bool {
    innermost().is_some_and(|section| section.began_in_trap || !vm::is_in_trap())
}

/// What this fiber is comparing values for, or `nil`.
pub fn context() -> Obj {
    innermost().map_or(Obj::NIL, |section| section.context)
}

pub fn is_spared(object: Obj) -> bool {
    innermost().is_some_and(|section| section.streams.elements().any(|stream| stream == object))
}

fn within<T>(context: Obj, streams: Obj, body: impl FnOnce() -> T) -> T {
    let fiber = vm::current_fiber();
    let thread = vm::current_thread();
    let began_in_trap = vm::is_in_trap();
    SECTIONS.with(|sections| {
        sections.push(Section {
            fiber,
            thread,
            context,
            streams,
            interrupted: false,
            began_in_trap,
        })
    });
    ensure(body, || {
        SECTIONS.with(|sections| {
            if let Some(index) = sections.iter().rposition(|section| section.fiber == fiber) {
                sections.remove(index);
            }
        });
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
        let result = rescue(body);
        if let Err(error) = result {
            let fatal = [
                Builtin::SignalException,
                Builtin::SystemExit,
                Builtin::NoMemoryError,
            ];
            let is_fatal = fatal.into_iter().any(|class| error.is_a(class.get()));
            if is_fatal || is_interrupted() {
                error.raise();
            }
        }
        result
    })
}

/// Whether another thread or fiber has raised an error into the section that this fiber is in.
pub fn is_interrupted() -> bool {
    innermost().is_some_and(|section| section.interrupted)
}

/// Notes a call of `raise` on a thread or a fiber. Nothing else tells its error from one that a
/// comparison raised.
pub fn note_interruption(target: Obj) {
    if target == vm::current_thread() || target == vm::current_fiber() {
        return;
    }
    SECTIONS.with(|sections| {
        for section in sections {
            section.interrupted |= section.thread == target || section.fiber == target;
        }
    });
}
