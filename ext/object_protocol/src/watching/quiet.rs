//! Our own comparing and printing. While a fiber does either, nothing that it sends is recorded.

use magnus::gc::Marker;

use super::guards::Gate;
use crate::log::Recording;
use crate::vm::{Builtin, Fiber, Function, Held, Native, Obj, Shared, ensure, rescue, yield_nothing};

#[derive(Clone, Copy)]
struct Section {
    fiber: Fiber,
    thread: Obj,
    /// The execution whose values are being compared.
    recording: Option<Held<Recording>>,
    /// A Ruby array of objects that must not be iterated, or `nil`.
    streams: Obj,
    /// Another thread has raised in this one.
    interrupted: bool,
}

static SECTIONS: Shared<Vec<Section>> = Shared::new(Vec::new());

pub fn mark(marker: &Marker) {
    SECTIONS.with(|sections| {
        for section in sections {
            let recording = section.recording.map_or(Obj::NIL, |recording| recording.object);
            [section.thread, section.streams, recording].into_iter().for_each(|object| object.mark(marker));
        }
    });
}

#[inline]
fn innermost() -> Option<Section> {
    SECTIONS.with(|sections| sections.iter().rfind(|section| section.fiber == Fiber::current()).copied())
}

#[inline]
pub fn is_quiet() -> bool {
    innermost().is_some()
}

/// The execution whose values this fiber is comparing.
pub fn recording() -> Option<Held<Recording>> {
    innermost()?.recording
}

pub fn is_spared(object: Obj) -> bool {
    innermost().is_some_and(|section| section.streams.elements().any(|stream| stream == object))
}

fn within<T>(recording: Option<Held<Recording>>, streams: Obj, body: impl FnOnce() -> T) -> T {
    let fiber = Fiber::current();
    SECTIONS.with(|sections| {
        sections.push(Section { fiber, thread: Fiber::thread(), recording, streams, interrupted: false })
    });
    Gate::Quiet.set(true);
    ensure(body, || {
        SECTIONS.with(|sections| {
            sections.iter().rposition(|section| section.fiber == fiber).map(|at| sections.remove(at));
            Gate::Quiet.set(!sections.is_empty());
        });
    })
}

pub fn quietly<T>(body: impl FnOnce() -> T) -> T {
    within(None, Obj::NIL, body)
}

pub fn sparing<T>(streams: Obj, body: impl FnOnce() -> T) -> T {
    within(recording(), streams, body)
}

/// Runs a comparison, and returns what it raised. A signal, an exit or another thread's `raise` was
/// meant for the program, and goes on to it.
pub fn comparing<T>(recording: Held<Recording>, body: impl FnOnce() -> T) -> Result<T, Obj> {
    within(Some(recording), Obj::NIL, || {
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

/// The guard on `Thread#raise`.
pub fn thread_raise(original: Function, thread: Obj, arguments: &[Obj]) -> Obj {
    if thread != Fiber::thread() {
        SECTIONS
            .with(|sections| sections.iter_mut().for_each(|section| section.interrupted |= section.thread == thread));
    }
    original.call(thread, arguments)
}

/// `Native.quietly { }`
pub struct Quietly;

impl Native for Quietly {
    fn call(_: Obj, _: &[Obj]) -> Obj {
        quietly(yield_nothing)
    }
}
