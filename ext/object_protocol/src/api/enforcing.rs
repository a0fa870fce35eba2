//! `Native::Tests`, `Native::Outcome`, `Native::Enforcement` and `Native::Openings`: a run.

use magnus::{Error, Module, Object, RClass, RModule, Ruby, Value, function, method};
use object_protocol_core::{ExpectationId, Variable};

use super::convert::{held, held_or_none, limits_of, wrap};
use super::participants::RubyConstant;
use crate::enforcing::{Openings, Pairing};
use crate::sessions::enforcement::Enforcement;
use crate::sessions::tests::{self, Outcome};
use crate::vm::{self, Obj};
use crate::watching::guards;
use crate::watching::running::TestReach;

pub fn define_tests(module: RModule) -> Result<(), Error> {
    module.define_singleton_method(
        "notice_names",
        function!(|| vm::protect(tests::notice_names), 0),
    )?;
    module.define_singleton_method("start", function!(start, 4))?;
    module.define_singleton_method("finish", function!(finish, 1))?;
    module.define_singleton_method(
        "running?",
        function!(|it: Value| tests::is_running(Obj::of(it)), 1),
    )?;
    module.define_singleton_method("running", function!(|| tests::of_this_process().value(), 0))?;
    module.define_singleton_method(
        "latest_here",
        function!(|| tests::latest_here().map(Obj::value), 0),
    )?;
    module.define_singleton_method(
        "answering_for",
        function!(|it: Value| tests::answering_for(Obj::of(it)).value(), 1),
    )?;
    module.define_singleton_method("fail_with_status", function!(vm::fail_with_status, 1))?;
    module.define_singleton_method(
        "announce_exit",
        function!(|| vm::protect(guards::announce_exit), 0),
    )
}

fn start(
    test: Value,
    enforcements: Value,
    is_own_thread_only: bool,
    limits: Value,
) -> Result<(), Error> {
    let reach = if is_own_thread_only {
        TestReach::OwnThread
    } else {
        TestReach::AllThreads
    };
    vm::protect(|| {
        tests::start(
            Obj::of(test),
            Obj::of(enforcements),
            reach,
            limits_of(limits),
        )
    })
}

fn finish(test: Value) -> Result<Option<Value>, Error> {
    vm::protect(|| tests::finish(Obj::of(test)).map(|outcome| outcome.object.value()))
}

pub fn define_outcome(class: RClass) -> Result<(), Error> {
    class.define_method(
        "in_forked_child?",
        method!(|it: &Outcome| it.is_in_forked_child, 0),
    )?;
    class.define_method("checks", method!(|it: &Outcome| it.checks.value(), 0))?;
    class.define_method(
        "names_changed?",
        method!(|it: &Outcome| it.have_names_changed, 0),
    )?;
    class.define_method("unannounced", method!(unannounced, 0))
}

fn unannounced(ruby: &Ruby, outcome: &Outcome) -> Value {
    let constants = outcome
        .unannounced
        .iter()
        .map(|&constant| Obj::of(ruby.wrap(RubyConstant(constant))));
    Obj::array_of(constants).value()
}

pub fn define(enforcement: RClass, openings: RClass) -> Result<(), Error> {
    enforcement.define_singleton_method("new", function!(new_enforcement, 4))?;
    openings.define_singleton_method("new", function!(new_openings, 2))?;
    openings.define_method("records", method!(records, 0))?;
    openings.define_method("forget", method!(forget, 1))
}

fn new_enforcement(
    ruby: &Ruby,
    listener: Value,
    protocol: Value,
    openings: Value,
    is_bound: bool,
) -> Result<Value, Error> {
    let (protocol, openings) = (held(ruby, protocol)?, held_or_none(ruby, openings)?);
    wrap(ruby, |_| {
        Some(Enforcement::new(
            Obj::of(listener),
            protocol,
            openings,
            is_bound,
        ))
    })
}

/// The numbers of a pairing's call, closing lines, followed variable and shared variables.
type PairingNumbers = (u32, Vec<u32>, u32, Vec<u32>);

fn new_openings(ruby: &Ruby, all: Vec<PairingNumbers>, listener: Value) -> Result<Value, Error> {
    let mut pairings = Vec::new();
    for (call, closings, followed, shared) in all {
        pairings.push(Pairing {
            call: ExpectationId(call),
            closings: closings.into_iter().map(ExpectationId).collect(),
            followed: Variable(followed),
            shared: shared.into_iter().map(Variable).collect(),
        });
    }
    wrap(ruby, |_| Some(Openings::new(pairings, Obj::of(listener))))
}

fn records(openings: &Openings) -> Result<Value, Error> {
    vm::protect(|| openings.records().value())
}

fn forget(openings: &Openings, records: Value) -> Result<(), Error> {
    vm::protect(|| openings.forget(Obj::of(records)))
}
