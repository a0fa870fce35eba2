//! `Native::Protocol` and `Native::Check`

use magnus::{Error, IntoValue, Module, Object, RArray, RClass, Ruby, Value, function, method};
use object_protocol_core::{self as core, Diagnosis, Execution, Halt, Kind};

use super::{held, wrap};
use crate::matching::{Check, Protocol, compare};
use crate::vm::{self, Obj, name};

pub fn define(protocol: RClass, check: RClass) -> Result<(), Error> {
    protocol.define_singleton_method("new", function!(new_protocol, 2))?;
    check.define_singleton_method("new", function!(new_check, 2))?;
    check.define_method("judge_log", method!(judge_log, 1))?;
    check.define_method("decide", method!(decide, 1))?;
    check.define_method("errors", method!(errors, 0))?;
    check.define_method("taken", method!(taken, 0))?;
    check.define_method("diagnosis", method!(diagnosis, 0))?;
    check.define_method("match?", method!(is_match, 2))
}

fn new_protocol(ruby: &Ruby, members: Value, strict_among: Value) -> Result<Value, Error> {
    wrap(ruby, || Protocol::parse(Obj::of(members), Obj::of(strict_among)))
}

fn new_check(ruby: &Ruby, protocol: Value, recording: Value) -> Result<Value, Error> {
    let (protocol, recording) = (held(ruby, protocol)?, held(ruby, recording)?);
    wrap(ruby, || Some(Check::new(protocol, recording)))
}

/// Compares the values of a finished execution. Says whether the log had all that were needed.
fn judge_log(check: &Check, identity_matcher: Value) -> Result<bool, Error> {
    const BATCH: u32 = 1 << 10;
    check.find_identities(Obj::of(identity_matcher));
    for first in (0..check.size()).step_by(BATCH as usize) {
        vm::protect(|| (first..check.size().min(first.saturating_add(BATCH))).for_each(|id| check.judge_logged(id)))?;
        vm::check_interrupts()?;
    }
    Ok(!check.lacks_copy.get())
}

/// The verdict, or `nil` if the search passed its limit.
fn decide(check: &Check, limit: u64) -> Result<Option<bool>, Error> {
    let mut interruption = Ok(());
    let mut keep_going = || {
        interruption = vm::check_interrupts();
        interruption.is_ok()
    };
    match core::check(&check.protocol.core, check, limit, &mut keep_going) {
        Ok(verdict) => Ok(Some(check.verdict.get_or_init(|| verdict).is_satisfied())),
        Err(Halt::TooHard) => Ok(None),
        Err(Halt::Interrupted) => interruption.map(|()| None),
    }
}

/// Each expectation for which comparing raised, with the message and the error.
fn errors(ruby: &Ruby, check: &Check) -> RArray {
    let mut errors: Vec<_> =
        check.notes.with(|notes| notes.errors.iter().map(|(id, &(message, error))| (id.0, message, error)).collect());
    errors.sort_by_key(|error| error.0);
    ruby.ary_from_iter(errors.into_iter().map(|(id, message, error)| (id, message, error.value())))
}

/// The messages that the protocol took, in order.
fn taken(check: &Check) -> Vec<u32> {
    let mut ids: Vec<_> =
        check.verdict.get().into_iter().flat_map(|verdict| verdict.takes()).map(|take| take.message).collect();
    ids.reverse();
    ids
}

/// The fields in the order that `Matching::Diagnosis` lists them, or `nil` for a pass.
fn diagnosis(ruby: &Ruby, check: &Check) -> Option<Value> {
    let Diagnosis { kind, expectation, related, messages, count, progress, met, also_awaited, at } =
        core::diagnose(&check.protocol.core, &check.witness(), check.verdict.get()?)?;
    let (expectation, related) = (expectation.map(|id| id.0), related.map(|id| id.0));
    let progress = progress.map(|take| (take.expectation.0, take.message));
    let also_awaited: Vec<_> = also_awaited.iter().map(|id| id.0).collect();
    Some(
        (kind_name(kind).symbol().value(), expectation, related, messages, count, progress, met, also_awaited, at)
            .into_value_with(ruby),
    )
}

fn kind_name(kind: Kind) -> vm::Name {
    match kind {
        Kind::Missing => name!("missing"),
        Kind::Misspelt => name!("misspelt"),
        Kind::TooEarly => name!("too_early"),
        Kind::BeforeReturn => name!("before_return"),
        Kind::TooLate => name!("too_late"),
        Kind::WrongArguments => name!("wrong_arguments"),
        Kind::WrongOutcome => name!("wrong_outcome"),
        Kind::WrongSender => name!("wrong_sender"),
        Kind::WrongReceiver => name!("wrong_receiver"),
        Kind::TooMany => name!("too_many"),
        Kind::SecondChoice => name!("second_choice"),
        Kind::Forbidden => name!("forbidden"),
        Kind::Unlisted => name!("unlisted"),
        Kind::OutsideDuring => name!("outside_during"),
        Kind::OtherThread => name!("other_thread"),
    }
}

/// Whether one value matches, for a report that looks for the part that differs.
fn is_match(check: &Check, expected: Value, actual: Value) -> Result<bool, Error> {
    vm::protect(|| compare(Obj::of(expected), Obj::of(actual), check) == Ok(true))
}
