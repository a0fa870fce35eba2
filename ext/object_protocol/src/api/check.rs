//! `Native::Protocol`, `Native::Variable` and `Native::Check`

use std::sync::Arc;

use magnus::{Error, Module, Object, RClass, Ruby, Value, function, method};
use object_protocol_core::{
    self as core, Evidence, Execution, ExpectationId, Halt, Likeness, Options, Verdict,
};

use super::convert::{held, id, ids, malformed, wrap};
use super::explanation;
use crate::matching::{Check, Comparison, Protocol, Variable, View, misses};
use crate::support::quiet;
use crate::vm::{self, Held, Obj, name};

pub fn define_protocol(protocol: RClass, variable: RClass) -> Result<(), Error> {
    protocol.define_singleton_method(
        "new",
        function!(
            |ruby: &Ruby, it: Value| wrap(ruby, |paused| Protocol::parse(Obj::of(it), paused)),
            1
        ),
    )?;
    protocol.define_method(
        "self_describing?",
        method!(|it: &Protocol| it.needs.is_self_describing(), 0),
    )?;
    variable.define_singleton_method("new", function!(new_variable, 2))?;
    variable.define_method("===", method!(offer, 1))
}

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("new", function!(new_check, 3))?;
    class.define_method("judge_log", method!(judge_log, 1))?;
    class.define_method("decide", method!(decide, 2))?;
    class.define_method("errors", method!(errors, 0))?;
    class.define_method(
        "taken",
        method!(
            |it: &Check| of_verdict(it, |verdict| ids(verdict.taken())),
            0
        ),
    )?;
    class.define_method(
        "causes",
        method!(
            |it: &Check| of_verdict(it, |verdict| explanation::causes(it, verdict)),
            0
        ),
    )?;
    class.define_method(
        "exercised?",
        method!(
            |it: &Check| of_verdict(it, |verdict| Obj::boolean(verdict.is_exercised())),
            0
        ),
    )?;
    class.define_method(
        "diagnosis",
        method!(
            |it: &Check| of_verdict(it, |verdict| explanation::of(it, verdict)),
            0
        ),
    )?;
    class.define_method(
        "recording",
        method!(|it: &Check| it.recording.object.value(), 0),
    )?;
    class.define_method("blocks", method!(|it: &Check| it.blocks.value(), 0))?;
    class.define_method("met_a_kind?", method!(Check::has_met_a_kind, 0))?;
    class.define_method("fitting", method!(fitting, 1))?;
    class.define_method("description_of", method!(description_of, 1))?;
    class.define_method("near_misses", method!(near_misses, 1))?;
    class.define_method("all_near_misses", method!(all_near_misses, 1))?;
    class.define_method("strays", method!(strays, 1))?;
    class.define_method("inside_a_call?", method!(is_inside_a_call, 0))?;
    class.define_method("match?", method!(is_match, 2))
}

fn new_variable(ruby: &Ruby, id: u32, pattern: Value) -> Result<Value, Error> {
    wrap(ruby, |_| {
        Some(Variable {
            id: core::Variable(id),
            pattern: Obj::of(pattern),
        })
    })
}

/// What a matcher calls for a variable inside it.
fn offer(variable: Value, actual: Value) -> Result<bool, Error> {
    let context = quiet::context();
    let check = Held::<Check>::if_instance(Comparison::check_in(context));
    vm::protect(|| {
        check.is_some_and(|check| {
            check
                .comparison(context)
                .matches(Obj::of(variable), Obj::of(actual))
        })
    })
}

fn new_check(
    ruby: &Ruby,
    protocol: Value,
    recording: Value,
    blocks: Value,
) -> Result<Value, Error> {
    let protocol = held(ruby, protocol)?;
    let recording = held(ruby, recording)?;
    let check = vm::protect(|| Check::create(protocol, recording, Obj::of(blocks)))?;
    Ok(check.ok_or_else(|| malformed(ruby))?.object.value())
}

/// Compares the values of a finished execution. Says whether the log had all that were needed.
fn judge_log(check: &Check, identity_matcher: Value) -> Result<bool, Error> {
    const BATCH: u32 = 1 << 10;
    vm::protect(|| check.find_identities(Obj::of(identity_matcher)))?;
    let size = check.recording.len();
    for first in (0..size).step_by(BATCH as usize) {
        vm::protect(|| {
            for id in first..size.min(first.saturating_add(BATCH)) {
                check.judge_logged(id);
            }
        })?;
        vm::check_interrupts()?;
    }
    Ok(!check.lacks_copy.get())
}

/// The verdict on the messages so far, or `nil` if the search passed its limit.
pub fn decide(check: &Check, limit: u64, lenient: bool) -> Result<Option<bool>, Error> {
    vm::protect(|| check.settle())?;
    let mut interruption = Ok(());
    let mut keep_going = || {
        interruption = vm::check_interrupts();
        interruption.is_ok()
    };
    match core::check(
        &check.protocol.core,
        &View::new(check),
        Options { limit, lenient },
        &mut keep_going,
    ) {
        Ok(verdict) => {
            Ok(Some(check.verdict.with(|kept| {
                kept.insert(Arc::new(verdict)).is_satisfied()
            })))
        }
        Err(Halt::TooHard) => Ok(None),
        Err(Halt::Interrupted) => interruption.map(|()| None),
    }
}

fn of_verdict(check: &Check, read: impl FnOnce(&Verdict) -> Obj) -> Value {
    check
        .verdict
        .with(|verdict| verdict.clone())
        .map_or(Obj::NIL, |verdict| read(&verdict))
        .value()
}

/// `{ expectation:, message:, error: }` for each expectation for which comparing raised.
fn errors(check: &Check) -> Value {
    let mut lines: Vec<ExpectationId> = check
        .notes
        .with(|notes| notes.errors.keys().copied().collect());
    lines.sort_unstable();
    let fields = |line: ExpectationId| {
        let (message, error) = check.notes.with(|notes| notes.errors.get(&line).copied())?;
        Some(Obj::with_fields(&[
            (name!("expectation"), id(Some(line.0))),
            (name!("message"), id(Some(message))),
            (name!("error"), error),
        ]))
    };
    Obj::array_of(lines.into_iter().filter_map(fields)).value()
}

/// The ids of the messages that fit an expectation.
fn fitting(check: &Check, expectation: u32) -> Value {
    let fits = |&message: &u32| check.fitting(message).contains(&ExpectationId(expectation));
    ids((0..check.recording.len()).filter(fits)).value()
}

fn description_of(check: &Check, message: u32) -> Value {
    let descriptions = check.descriptions.as_ref();
    descriptions.map_or(Obj::NIL, |all| all.of(message)).value()
}

/// The first few messages that an expectation misses only by their sender, their arguments or their outcome.
fn near_misses(check: &Check, expectation: u32) -> Value {
    near_misses_up_to(100, check, expectation)
}

fn all_near_misses(check: &Check, expectation: u32) -> Value {
    near_misses_up_to(usize::MAX, check, expectation)
}

/// The ids of the messages that an expectation's `only` forbids.
fn strays(check: &Check, expectation: u32) -> Value {
    ids(misses::strays(check, ExpectationId(expectation))).value()
}

fn near_misses_up_to(most: usize, check: &Check, expectation: u32) -> Value {
    let view = View::new(check);
    let like = |wanted| {
        ids((0..view.size())
            .filter(|&id| view.likeness(ExpectationId(expectation), id) == wanted)
            .take(most))
    };
    Obj::with_fields(&[
        (name!("sender"), like(Likeness::OtherSender)),
        (name!("arguments"), like(Likeness::OtherArguments)),
        (name!("outcome"), like(Likeness::OtherOutcome)),
    ])
    .value()
}

/// Whether a call is still running, of which the protocol says what must happen before it returns.
fn is_inside_a_call(check: &Check) -> bool {
    let open: Vec<u32> = check
        .recording
        .log
        .with(|log| log.open.iter().map(|open| open.ticket.id).collect());
    let fitting = |message| check.fitting(message);
    open.into_iter().flat_map(fitting).any(|id| {
        check
            .pattern(id)
            .is_some_and(|pattern| pattern.holds_others)
    })
}

/// Whether one value matches, for a report that looks for the part that differs.
fn is_match(check: &Check, expected: Value, actual: Value) -> Result<bool, Error> {
    vm::protect(|| {
        check
            .comparison(check.holder.get())
            .compare(Obj::of(expected), Obj::of(actual))
            == Ok(true)
    })
}
