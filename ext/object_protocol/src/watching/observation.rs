//! Shows one call to every execution that watches its receiver, and lets it run.

use std::cell::Cell;

use super::plan::{Duty, Role};
use super::quiet;
use super::sender::Sender;
use super::watch::{self, Observer, WatchId};
use crate::log::{Ending, Sent, Ticket};
use crate::vm::{self, Builtin, Held, Name, Obj, name};

/// A call, under the name that its sender used.
pub struct Call<'a> {
    pub receiver: Obj,
    pub name: Name,
    pub arguments: &'a [Obj],
    pub role: Role,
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
    observer.check.into_iter().for_each(Held::release);
    result.get().unwrap_or(Obj::NIL)
}

#[inline(never)]
fn begin(observer: Observer, call: &Call) -> Option<Ticket> {
    let Call { receiver, name, arguments, role: Role { housekeeping, definition, .. } } = *call;
    let sender = Sender::of_message_to(receiver);
    if is_continuation(observer, call, sender) {
        return None;
    }
    let (keywords, block) = (!arguments.is_empty() && vm::keywords_given(), vm::block_given());
    observer.recording.begin(&Sent { sender, receiver, name, arguments, definition, housekeeping, keywords, block })
}

/// One message can reach its receiver twice. A method may fall back on `method_missing`. Or the
/// first method may define another in its place and send the message again, as a lazy method or
/// RSpec's `allow_any_instance_of` does. Recursion differs in that it meets the same method.
fn is_continuation(observer: Observer, call: &Call, sender: Sender) -> bool {
    (call.role.duty == Duty::Missing || sender.object == call.receiver)
        && observer.recording.innermost_open(call.name).is_some_and(|(open, definition)| {
            open.receiver == call.receiver && open.name == call.name && definition != call.role.definition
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
        call.role.duty == Duty::Missing
            && error.is_a(Builtin::NameError.get())
            && error.hidden(name!("name")) == call.name.symbol()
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
