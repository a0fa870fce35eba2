//! Says when a check that has passed is not worth vetting.
//!
//! The Ruby layer looks for the ways in which a test can pass by accident, and words them. That
//! costs more than the check, and mostly there is nothing to look at. Each condition here must hold
//! for one of its doubts or refusals to arise. When in doubt, they say yes.

use object_protocol_core::{Evidence, Execution, ExpectationId, Likeness};

use crate::log::Cast;
use crate::matching::{Check, Pattern, Protocol, Stub, View};
use crate::planning::abilities::Abilities;
use crate::support::part::{Part, Relation};
use crate::vm::{Builtin, Kind, Obj, name};

/// Whether a line that the messages cannot prove right may have the wrong names or sender.
pub fn has_doubtful_lines(protocol: &Protocol, cast: &Cast) -> bool {
    let mut unproven = protocol
        .patterns
        .iter()
        .filter(|pattern| is_unproven(pattern));
    let is_special = |part: &Part| matches!(part.relation, Relation::Function | Relation::Code);
    cast.parts.iter().any(is_special)
        || unproven.any(|pattern| !is_answered(pattern, cast) || has_odd_sender(pattern, cast))
}

/// Whether a stub may have a name for which no wrapper will stand. The real method would then run.
pub fn has_doubtful_stubs(check: &Check) -> bool {
    let is_sure = |stub: &Stub| {
        let mut planned = check.recording.planned();
        let Some((part, methods)) = planned.find(|(part, _)| part.name == stub.receiver) else {
            return false;
        };
        let abilities = Abilities::of(part);
        abilities.plainly_answers(stub.name)
            || methods.non_public.contains(&stub.name) && abilities.has_non_public(stub.name)
    };
    !check.protocol.stubs.iter().all(is_sure)
}

/// If the protocol is not satisfied, as the test has wanted, no message has proved any line right.
pub fn is_worth_vetting(check: &Check, is_satisfied: bool) -> bool {
    let (protocol, recording) = (&*check.protocol, &*check.recording);
    let has_bypasses = recording.log.with(|log| !log.bypasses.is_empty());
    let is_absent = |part: &Part| part.present_subject().is_none();
    if check.has_errors() || has_bypasses || recording.cast.parts.iter().any(is_absent) {
        return true;
    }
    if has_doubtful_lines(protocol, &recording.cast) {
        return true;
    }

    let cast = &recording.cast;
    let mut lines = (0..).map(ExpectationId).zip(&protocol.patterns);
    if !is_satisfied {
        return lines
            .any(|(_, pattern)| !is_answered(pattern, cast) || is_sent_by_a_module(pattern, cast));
    }
    lines.any(|(id, pattern)| {
        let may_miss = pattern.is_upper_bound || pattern.is_optional;
        may_miss && (is_module_function(pattern, cast) || has_near_miss(check, id, pattern))
    })
}

/// A message that had to come has proved its line right.
fn is_unproven(pattern: &Pattern) -> bool {
    let has_several_names = pattern.names.as_ref().is_some_and(|names| names.len() > 1);
    pattern.is_upper_bound || pattern.is_optional || has_several_names
}

fn receiver_of<'a>(pattern: &Pattern, cast: &'a Cast) -> Option<&'a Part> {
    Some(cast.part(pattern.receiver?.name)?.1)
}

fn is_answered(pattern: &Pattern, cast: &Cast) -> bool {
    receiver_of(pattern, cast).is_some_and(|part| {
        let abilities = Abilities::of(part);
        pattern
            .names
            .iter()
            .flatten()
            .all(|&name| abilities.plainly_answers(name))
    })
}

fn single_sender_of(pattern: &Pattern, cast: &Cast) -> Option<Obj> {
    let (_, part) = cast.part(pattern.sender?.name)?;
    part.present_subject().filter(|_| part.is_single())
}

/// Whether its instances may have been meant.
fn is_sent_by_a_module(pattern: &Pattern, cast: &Cast) -> bool {
    single_sender_of(pattern, cast).is_some_and(Obj::is_module)
}

/// Whether its sender may be a matcher.
fn has_odd_sender(pattern: &Pattern, cast: &Cast) -> bool {
    let Some(object) = single_sender_of(pattern, cast) else {
        return false;
    };
    let class = object.lookup_class();
    let has_own_case_equality =
        class.has_any_method(name!("===")) && !class.has_basic_method(name!("==="));
    let can_match =
        class.has_any_method(name!("matches?")) || class.has_any_method(name!("wildcard_match?"));
    !object.is_module() && (!object.is_plain_object() || has_own_case_equality || can_match)
}

/// Whether a bare call could go to the caller's own copy of the method.
fn is_module_function(pattern: &Pattern, cast: &Cast) -> bool {
    let single = receiver_of(pattern, cast).filter(|part| part.is_single());
    let module = single
        .and_then(|part| part.present_subject())
        .filter(|it| it.kind() == Kind::Module);
    module.is_some_and(|module| {
        pattern
            .names
            .iter()
            .flatten()
            .any(|&name| module.visibility_of(name, true).is_some())
    })
}

fn has_near_miss(check: &Check, id: ExpectationId, pattern: &Pattern) -> bool {
    let is_narrow =
        pattern.sender.is_some() || pattern.arguments.is_some() || pattern.outcome.is_some();
    if !is_narrow || check.recording.len() == 0 {
        return false;
    }
    let view = View::new(check);
    (0..view.size()).any(|message| match view.likeness(id, message) {
        Likeness::OtherSender | Likeness::OtherOutcome => true,
        Likeness::OtherArguments => !differs_plainly(check, pattern, message),
        _ => false,
    })
}

/// Whether the arguments are other values, and not the same ones in another form.
fn differs_plainly(check: &Check, pattern: &Pattern, message: u32) -> bool {
    let (Some(wanted), Some((message, _))) = (pattern.arguments, check.recording.message(message))
    else {
        return pattern.outcome.is_none();
    };
    let given =
        || (0..message.argument_count()).map(|index| check.recording.argument(&message, index));
    let expected = || wanted.list.value.elements();
    let is_literal = |value: Obj| {
        matches!(
            value.kind(),
            Kind::Atom | Kind::SmallInteger | Kind::OtherNumber
        ) || value.lookup_class() == Builtin::String.get()
    };
    let is_list = |value: Obj| matches!(value.kind(), Kind::Array | Kind::Hash);
    let is_symbol = |value: Obj| value.class() == Builtin::Symbol.get();
    let mixes_symbols = expected()
        .zip(given())
        .any(|(one, other)| is_symbol(one) != is_symbol(other));
    pattern.outcome.is_none()
        && expected().all(is_literal)
        && !given().any(is_list)
        && !mixes_symbols
}
