//! Shows one call to every execution that watches its receiver, and lets it run.

use std::cell::Cell;

use super::call::Call;
use super::running::{self, Listener, Observer, Watch, WatchId};
use super::{bypasses, enforced, refinements, stubs};
use crate::enforcing::Openings;
use crate::log::details::Sending;
use crate::log::{Admission, Ending, Party, Sent, Ticket};
use crate::matching::misses;
use crate::support::{frames, sender};
use crate::vm::{self, Builtin, Held, Obj, name};
use crate::wrapping::claims;

/// A call that one watch has logged.
#[derive(Clone, Copy)]
struct Logged {
    observer: Observer,
    ticket: Ticket,
    sender: Obj,
    /// For a protocol of pairings: its openings, and the moment at which the call began.
    openings: Option<(Held<Openings>, u64)>,
}

#[inline]
pub fn observe(call: &Call, original: &dyn Fn() -> Obj) -> Obj {
    if stubs::any() {
        return observe_after(0, call, &|| stubs::answer_or(call, original));
    }
    observe_after(0, call, original)
}

/// Nested and overlapping executions each add a level of recursion, so that nothing which needs
/// freeing is alive when Ruby unwinds.
fn observe_after(mut after: WatchId, call: &Call, original: &dyn Fn() -> Obj) -> Obj {
    let logged = loop {
        let Some(watch) = running::next_watch(call.receiver, call.name, after) else {
            return original();
        };
        after = watch.id;
        if let Some(logged) = begin(&watch, call) {
            break logged;
        }
    };
    let result = Cell::new(None);
    let run = || {
        arrived(&logged, call);
        result.set(Some(observe_after(after, call, original)));
    };
    vm::ensure(run, || ended(&logged, call, result.get()));
    logged.observer.recording.release();
    if let Some(check) = logged.observer.check {
        check.release();
    }
    if let Some((openings, _)) = logged.openings {
        openings.release();
    }
    result.get().unwrap_or(Obj::NIL)
}

/// Logs the message, if it is one and is wanted.
#[inline(never)]
fn begin(watch: &Watch, call: &Call) -> Option<Logged> {
    let (observer, openings) = match watch.listener {
        Listener::Block(observer) if observer.recording.wants(call.name, call.housekeeping) => {
            (observer, None)
        }
        Listener::Test(test) => (
            enforced::observer_for(watch, test, call)?,
            test.template.openings,
        ),
        _ => return None,
    };
    let recording = observer.recording;
    let receiver = receiver_of(observer, call)?;
    match recording.admit(receiver, call.name, call.housekeeping) {
        Admission::Listed => {}
        Admission::Counted => return None,
        Admission::LastCounted => {
            claims::leave_out(watch.id, call.receiver, call.name);
            return None;
        }
    }
    let sender = sender_of(observer, call)?;
    let sent = Sent {
        sender: sender.map_or_else(Party::unknown, |sender| recording.cast.sender_party(sender)),
        receiver,
        name: call.name,
        to_itself: sender == Some(call.receiver),
        keywords: !call.arguments.is_empty() && vm::keywords_given(),
        block: vm::block_given(),
        housekeeping: call.housekeeping,
    };
    Some(Logged {
        observer,
        ticket: recording.begin(&sent, call.arguments, call.caller, call.serial)?,
        sender: sent.sender.object,
        openings: openings.map(|openings| (openings, openings.moment())),
    })
}

/// `None` unless a participant gets the call.
#[inline]
fn receiver_of(observer: Observer, call: &Call) -> Option<Party> {
    let recording = observer.recording;
    let mut receiver = Party::outsider(call.receiver);
    if call.is_message {
        let party = recording.cast.party(call.receiver);
        if !party.is_participant() {
            bypasses::note(observer, call);
        } else if !call.is_non_public || recording.watches_non_public(party, call.name) {
            receiver = party;
        }
    }
    // A library's own thread may sleep at any time, and no test answers for that.
    if call.is_function && (!recording.is_enforced() || frames::nearest_own().is_some()) {
        receiver = recording.cast.with_functions(receiver);
    }
    receiver.is_participant().then_some(receiver)
}

/// `None` if the call is no message. `Some(None)` if nothing needs its sender, which is slow to find.
#[inline]
fn sender_of(observer: Observer, call: &Call) -> Option<Option<Obj>> {
    let may_be_resent = may_be_resent(observer, call);
    if may_be_resent && call.is_missing {
        return None;
    }
    let is_needed = may_be_resent
        || refinements::may_be_super(call.caller, call.name)
        || observer.recording.wants_sender(call.name);
    if !is_needed {
        return Some(None);
    }
    let sender = sender::of_message_to(call.receiver, call.caller);
    let is_to_itself = sender == call.receiver && !call.is_function;
    if is_to_itself && (may_be_resent || refinements::is_super(call.caller, sender, call.name)) {
        return None;
    }
    Some(Some(sender))
}

/// One message can reach its receiver twice. A method may fall back on `method_missing`. Or the
/// first method may define another in its place and send the message again, as a lazy method or
/// RSpec's `allow_any_instance_of` does. Recursion differs in that it meets the same wrapper.
#[inline]
fn may_be_resent(observer: Observer, call: &Call) -> bool {
    let open = observer.recording.innermost_open(call.name);
    open.is_some_and(|open| open.receiver == call.receiver && open.serial != call.serial)
}

fn sending<'a>(logged: &Logged, call: &Call<'a>, outcome: Option<Obj>) -> Sending<'a> {
    Sending {
        sender: logged.sender,
        receiver: call.receiver,
        arguments: call.arguments,
        outcome,
    }
}

#[inline(never)]
fn arrived(logged: &Logged, call: &Call) {
    let Observer { recording, check } = logged.observer;
    recording.keep_arguments(logged.ticket, call.arguments);
    if let Some(check) = check {
        check.judge_arguments(logged.ticket, sending(logged, call, None));
    }
}

#[inline(never)]
fn ended(logged: &Logged, call: &Call, result: Option<Obj>) {
    let Logged {
        observer, ticket, ..
    } = *logged;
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
    let Some(check) = observer.check else {
        return observer.recording.keep_outcome(ticket, outcome);
    };
    check.after_call_to(call.receiver);
    let is_constrained = check.judge_outcome(ticket, ending, outcome);
    if observer.recording.traces_misses() && misses::is_miss(&check, ticket.id, call.name) {
        observer.recording.trace_miss(ticket, call.caller);
    }
    // A live check reports only the outcomes that it constrains, so it is spared copying the rest.
    if is_constrained || ending == Ending::Raised {
        observer.recording.keep_outcome(ticket, outcome);
    }
    if is_constrained {
        check.describe(ticket, sending(logged, call, Some(outcome)));
    }
    if let Some((openings, sent_at)) = logged.openings.filter(|_| ending != Ending::Unanswered) {
        let is_lifted = enforced::are_lifted(openings, check.protocol.object);
        if openings.settle(&check, ticket.id, sent_at, is_lifted) {
            enforced::note_exercised(openings);
        }
    }
}
