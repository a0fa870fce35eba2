//! Messages that a subclass gets, where a participant is bound to its class alone.
//!
//! They fit no line, and stay out of the log. But a negative that holds only because of that gets
//! a doubt, so the first of each kind is noted.

use object_protocol_core::ExpectationId;

use super::call::Call;
use super::running::Observer;
use crate::log::{Bypass, weak};
use crate::matching::{Check, Pattern};
use crate::support::sender;
use crate::vm::{self, Name};

#[cold]
pub fn note(observer: Observer, call: &Call) {
    let recording = observer.recording;
    for part in recording.cast.bypassed_by(call.receiver) {
        let add = |line| {
            let subclass = weak::named_at_or_above(call.receiver);
            let bypass = Bypass {
                part: part.name,
                message: call.name,
                line,
                subclass,
            };
            recording.log.with(|log| log.add_bypass(bypass));
        };
        add(None);
        let Some(check) = observer.check else {
            continue;
        };
        for (id, pattern) in (0..).map(ExpectationId).zip(&check.protocol.patterns) {
            let is_known = recording.log.with(|log| log.has_bypass_of(id));
            if !is_known && would_break(&check, pattern, part.name, call) {
                add(Some(id));
            }
        }
    }
}

/// Whether the line would have counted the call, had the class itself got it. Its `when` is not
/// asked, since that may have effects.
fn would_break(check: &Check, pattern: &Pattern, part: Name, call: &Call) -> bool {
    let is_receiver = pattern
        .receiver
        .is_some_and(|receiver| receiver.name == part);
    let has_name = pattern.has_name(call.name, call.housekeeping);
    let has_form = pattern
        .block
        .is_none_or(|wanted| wanted == vm::block_given());
    if !(pattern.is_upper_bound && is_receiver && has_name && has_form) {
        return false;
    }
    if let Some(wanted) = pattern.sender.filter(|_| !pattern.on_behalf) {
        let cast = &check.recording.cast;
        let sender = cast.sender_party(sender::of_message_to(call.receiver, call.caller));
        if !cast.plays(sender, wanted.name) {
            return false;
        }
    }
    check.may_match(pattern, call.arguments)
}
