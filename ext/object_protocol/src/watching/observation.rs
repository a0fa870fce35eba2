//! Shows one call to every execution that watches its receiver, and lets it run.

use std::cell::Cell;

use super::quiet;
use super::sender::Sender;
use super::watch::{self, Observer, WatchId};
use crate::log::{Ending, Sent, Ticket};
use crate::vm::{self, Builtin, Name, Obj, name};

/// A call, under the name that its sender used.
pub struct Call<'a> {
    pub receiver: Obj,
    pub name: Name,
    pub arguments: &'a [Obj],
    pub housekeeping: bool,
    /// It arrived through `method_missing`.
    pub missing: bool,
}

#[inline]
pub fn observe(call: &Call, original: &dyn Fn() -> Obj) -> Obj {
    if quiet::is_quiet() { original() } else { observe_after(0, call, original) }
}

/// Nested and overlapping executions each add a level of recursion, so that nothing which needs
/// freeing is alive when Ruby unwinds.
fn observe_after(after: WatchId, call: &Call, original: &dyn Fn() -> Obj) -> Obj {
    let Some(observer) = watch::next_observer(call.receiver, after) else { return original() };
    let Some(ticket) = begin(observer, call) else { return observe_after(observer.id, call, original) };
    let result = Cell::new(None);
    let run = || {
        arrived(observer, ticket, call);
        result.set(Some(observe_after(observer.id, call, original)));
    };
    vm::ensure(run, || ended(observer, ticket, call, result.get()));
    observer.recording.release();
    observer.check.map(|check| check.release());
    result.get().unwrap_or(Obj::NIL)
}

#[inline(never)]
fn begin(observer: Observer, call: &Call) -> Option<Ticket> {
    let sender = Sender::of_message_to(call.receiver);
    if is_continuation(observer, call, sender) {
        return None;
    }
    let Call { receiver, name, arguments, housekeeping, missing } = *call;
    let keywords = !arguments.is_empty() && vm::keywords_given();
    observer.recording.begin(&Sent {
        sender,
        receiver,
        name,
        arguments,
        housekeeping,
        missing,
        keywords,
        block: vm::block_given(),
    })
}

/// One message can reach its receiver twice: a method may fall back on `method_missing`, and
/// `method_missing` may define the method and send the message again.
fn is_continuation(observer: Observer, call: &Call, sender: Sender) -> bool {
    (call.missing || sender.object == call.receiver)
        && observer.recording.innermost_open().is_some_and(|open| {
            open.receiver == call.receiver && open.name == call.name && open.missing != call.missing
        })
}

#[inline(never)]
fn arrived(observer: Observer, ticket: Ticket, call: &Call) {
    observer.recording.keep_arguments(ticket, call.arguments);
    if let Some(check) = observer.check {
        check.judge_arguments(ticket, call.arguments);
    }
}

#[inline(never)]
fn ended(observer: Observer, ticket: Ticket, call: &Call, result: Option<Obj>) {
    let unanswered = |error: Obj| {
        call.missing && error.is_a(Builtin::NameError.get()) && error.hidden(name!("name")) == call.name.symbol()
    };
    let (ending, outcome) = match result.ok_or_else(vm::error_in_flight) {
        Ok(value) => (Ending::Returned, value),
        Err(Some(error)) if unanswered(error) => (Ending::Unanswered, error),
        Err(Some(error)) => (Ending::Raised, error),
        Err(None) => (Ending::Left, Obj::NIL),
    };
    if !observer.recording.end(ticket, ending) {
        return;
    }
    // A live check reports only the outcomes that it constrains, so it is spared copying the rest.
    if observer.check.is_none_or(|check| check.judge_outcome(ticket, ending, outcome)) || ending == Ending::Raised {
        observer.recording.keep_outcome(ticket, outcome);
    }
}
