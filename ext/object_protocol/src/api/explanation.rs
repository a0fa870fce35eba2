//! Tells the Ruby layer why a check failed.

use object_protocol_core::{
    self as core, Diagnosis, Execution, Explanation, Fault, Kind, Step, Value, Verdict,
};

use rustc_hash::FxHashMap;

use super::convert::{id, ids};
use crate::matching::{Check, View, offences};
use crate::vm::{Name, Obj, name};

/// The fields of `Matching::Diagnosis`, or `nil` for a pass.
pub fn of(check: &Check, verdict: &Verdict) -> Obj {
    let view = View::new(check);
    let Some(Explanation {
        diagnosis,
        steps,
        messages: slice,
    }) = core::explain(&check.protocol.core, &view, verdict)
    else {
        return Obj::NIL;
    };
    let Diagnosis {
        kind,
        expectation,
        related,
        messages,
        count,
        progress,
        met,
        also_awaited,
        set_by,
    } = diagnosis;
    let sample = |value: Value| {
        check
            .sameness
            .as_ref()
            .map_or(Obj::NIL, |sameness| sameness.sample(value))
    };
    // Each variable of a message, with its value.
    let values = |message: Option<u32>| {
        let fields = |it: &core::Binding| {
            let numbers = [
                (name!("expectation"), it.expectation.0),
                (name!("variable"), it.variable.0),
            ]
            .map(|(name, n)| (name, id(Some(n))));
            Obj::with_fields(&[numbers[0], numbers[1], (name!("value"), sample(it.value))])
        };
        Obj::array_of(
            message
                .map_or(&[][..], |message| view.bindings(message))
                .iter()
                .map(fields),
        )
    };
    let step = |Step {
                    clause,
                    message,
                    value,
                    others,
                }| {
        Obj::with_fields(&[
            (name!("position"), id(Some(clause as u32))),
            (name!("message"), id(message)),
            (name!("value"), value.map_or(Obj::NIL, sample)),
            (name!("others"), id(Some(others))),
        ])
    };
    let failed_condition = expectation
        .zip(messages.first())
        .is_some_and(|(line, &message)| view.failed_condition(line, message));
    Obj::with_fields(&[
        (
            name!("kind"),
            if failed_condition {
                name!("wrong_moment")
            } else {
                kind_name(kind)
            }
            .symbol(),
        ),
        (name!("expectation"), id(expectation.map(|it| it.0))),
        (name!("related"), id(related.map(|it| it.0))),
        (name!("message_ids"), ids(messages)),
        (name!("came"), id(count.map(|it| it.0))),
        (name!("bound"), id(count.map(|it| it.1))),
        (
            name!("last_expectation"),
            id(progress.map(|take| take.expectation.0)),
        ),
        (name!("last_message"), id(progress.map(|take| take.message))),
        (name!("met"), id(Some(met))),
        (
            name!("also_awaited"),
            ids(also_awaited.iter().map(|it| it.0)),
        ),
        (name!("variable"), id(set_by.map(|it| it.0.0))),
        (name!("set_by"), id(set_by.map(|it| it.1))),
        (name!("set_values"), values(set_by.map(|it| it.1))),
        (name!("steps"), Obj::array_of(steps.into_iter().map(step))),
        (name!("slice_ids"), ids(slice)),
    ])
}

/// The fields of each `Matching::Cause`.
pub fn causes(check: &Check, verdict: &Verdict) -> Obj {
    let first_fit = |message| check.fitting(message).into_iter().map(|line| line.0).min();
    let mut sizes = FxHashMap::<u32, u32>::default();
    for offence in verdict.offences() {
        *sizes.entry(offence.occasion).or_default() += 1;
    }
    let all = Obj::new_array();
    for cause in offences::causes(verdict.offences(), check) {
        let (fault, expectation) = match cause.first.fault {
            Fault::Forbidden(line) => (name!("forbidden"), Some(line.0)),
            Fault::Missing(line) => (name!("missing"), Some(line.0)),
            Fault::Displaced(line) => (name!("displaced"), Some(line.0)),
            Fault::Unexamined => (name!("unexamined"), None),
            Fault::Unplaced => (name!("unplaced"), first_fit(cause.first.message)),
            Fault::WithinCount => (name!("within_count"), first_fit(cause.first.message)),
        };
        let circumstances = cause.first.circumstances;
        let sample = circumstances
            .value
            .zip(check.sameness.as_ref())
            .map(|(value, sameness)| sameness.sample(value));
        let descriptions = check.descriptions.as_ref();
        let description = descriptions.map_or(Obj::NIL, |all| all.of(cause.first.message));
        all.push(Obj::with_fields(&[
            (name!("description"), description),
            (
                name!("occasion_size"),
                id(sizes.get(&cause.worst_occasion).copied()),
            ),
            (name!("word"), check.word_of(cause.first.message)),
            (
                name!("call_word"),
                circumstances
                    .call
                    .map_or(Obj::NIL, |call| check.word_of(call)),
            ),
            (name!("fault"), fault.symbol()),
            (name!("expectation"), id(expectation)),
            (name!("message"), id(Some(cause.first.message))),
            (name!("call"), id(circumstances.call)),
            (name!("after"), id(circumstances.after)),
            (name!("samples"), Obj::array_of(sample)),
            (name!("times"), id(Some(cause.times))),
            (name!("most_at_once"), id(Some(cause.most_at_once))),
        ]));
    }
    all
}

fn kind_name(kind: Kind) -> Name {
    match kind {
        Kind::Missing => name!("missing"),
        Kind::Misspelt => name!("misspelt"),
        Kind::TooEarly => name!("too_early"),
        Kind::BeforeReturn => name!("before_return"),
        Kind::TooLate => name!("too_late"),
        Kind::WrongArguments => name!("wrong_arguments"),
        Kind::WrongOutcome => name!("wrong_outcome"),
        Kind::WrongValue => name!("wrong_value"),
        Kind::ClauseCount => name!("clause_count"),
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
