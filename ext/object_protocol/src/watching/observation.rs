//! Shows one call to every execution that watches its receiver, and lets it run.

use std::cell::Cell;

use super::refinements;
use super::running::{self, Observer, WatchId};
use crate::log::details::Sending;
use crate::log::{Admission, Ending, Sent, Ticket};
use crate::support::sender;
use crate::support::sites::Caller;
use crate::vm::{self, Builtin, Name, Obj, name};
use crate::wrapping::claims;

/// A call, under the name that its sender used.
pub struct Call<'a> {
    pub receiver: Obj,
    pub name: Name,
    pub arguments: &'a [Obj],
    pub caller: Option<Caller>,
    pub housekeeping: bool,
    /// It has reached `method_missing`.
    pub is_missing: bool,
    /// Of the wrapper that it met.
    pub serial: u64,
}

#[inline]
pub fn observe(call: &Call, original: &dyn Fn() -> Obj) -> Obj {
    observe_after(0, call, original)
}

/// Nested and overlapping executions each add a level of recursion, so that nothing which needs
/// freeing is alive when Ruby unwinds.
fn observe_after(after: WatchId, call: &Call, original: &dyn Fn() -> Obj) -> Obj {
    let Some(observer) = running::next_observer(call.receiver, after) else {
        return original();
    };
    let Some((ticket, sender)) = begin(observer, call) else {
        return observe_after(observer.id, call, original);
    };
    let result = Cell::new(None);
    let run = || {
        arrived(
            observer,
            ticket,
            Sending {
                sender,
                receiver: call.receiver,
                arguments: call.arguments,
            },
        );
        result.set(Some(observe_after(observer.id, call, original)));
    };
    vm::ensure(run, || ended(observer, ticket, call, result.get()));
    observer.recording.release();
    if let Some(check) = observer.check {
        check.release();
    }
    result.get().unwrap_or(Obj::NIL)
}

/// Logs the message, if it is one and is wanted. Returns its sender too.
#[inline(never)]
fn begin(observer: Observer, call: &Call) -> Option<(Ticket, Obj)> {
    let Call {
        name,
        arguments,
        caller,
        housekeeping,
        serial,
        ..
    } = *call;
    let recording = observer.recording;
    if !recording.wants(name, housekeeping) {
        return None;
    }
    let receiver = recording.cast.party(call.receiver);
    if !receiver.is_participant() {
        return None;
    }
    match recording.admit(receiver, name, housekeeping) {
        Admission::Listed => {}
        Admission::Counted => return None,
        Admission::LastCounted => {
            claims::leave_out(observer.id, call.receiver, name);
            return None;
        }
    }
    let sender = sender::of_message_to(call.receiver, caller);
    let to_itself = sender == call.receiver;
    if to_itself && refinements::is_super(caller, sender, name) {
        return None;
    }
    if (to_itself || call.is_missing) && is_resent(observer, call) {
        return None;
    }
    let keywords = !arguments.is_empty() && vm::keywords_given();
    let block = vm::block_given();
    let sent = Sent {
        sender: recording.cast.party(sender),
        receiver,
        name,
        to_itself,
        keywords,
        block,
        housekeeping,
    };
    let ticket = recording.begin(&sent, arguments, caller, serial)?;
    Some((ticket, sender))
}

/// One message can reach its receiver twice. A method may fall back on `method_missing`. Or the
/// first method may define another in its place and send the message again, as a lazy method or
/// RSpec's `allow_any_instance_of` does. Recursion differs in that it meets the same wrapper.
fn is_resent(observer: Observer, call: &Call) -> bool {
    let open = observer.recording.innermost_open(call.name);
    open.is_some_and(|open| open.receiver == call.receiver && open.serial != call.serial)
}

#[inline(never)]
fn arrived(observer: Observer, ticket: Ticket, sending: Sending) {
    observer.recording.keep_arguments(ticket, sending.arguments);
    if let Some(check) = observer.check {
        check.judge_arguments(ticket, sending);
    }
}

#[inline(never)]
fn ended(observer: Observer, ticket: Ticket, call: &Call, result: Option<Obj>) {
    let unanswered = |error: Obj| {
        call.is_missing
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
    if let Some(check) = observer.check {
        check.after_call_to(call.receiver);
    }
    // A live check reports only the outcomes that it constrains, so it is spared copying the rest.
    if observer
        .check
        .is_none_or(|check| check.judge_outcome(ticket, ending, outcome))
        || ending == Ending::Raised
    {
        observer.recording.keep_outcome(ticket, outcome);
    }
}
