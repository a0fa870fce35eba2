//! `Native::Enforcement`, `Native::Openings`, and the two ends of a test.

use magnus::{Error, Module, Object, RClass, RModule, Ruby, Value, function, method};
use object_protocol_core::{ExpectationId, Variable};

use super::convert::{held, held_or_none, wrap};
use crate::enforcing::{Enforcement, Openings, Pairing};
use crate::vm::{self, Obj, name};
use crate::watching::running::TestReach;
use crate::watching::{guards, tests};

pub fn define(native: RModule, enforcement: RClass, openings: RClass) -> Result<(), Error> {
    native.define_singleton_method("start_test", function!(start_test, 3))?;
    native.define_singleton_method("finish_test", function!(finish_test, 2))?;
    native.define_singleton_method("fail_with_status", function!(vm::fail_with_status, 1))?;
    native.define_singleton_method(
        "announce_exit",
        function!(|| vm::protect(guards::announce_exit), 0),
    )?;
    enforcement.define_singleton_method("new", function!(new_enforcement, 5))?;
    openings.define_singleton_method("new", function!(new_openings, 2))?;
    openings.define_method("records", method!(records, 0))?;
    openings.define_method("forget", method!(forget, 1))
}

/// `reach` is `:all_threads`, `:own_thread` or `:whole_run`. Returns the id of the process.
fn start_test(test: Value, enforcements: Value, reach: Value) -> Result<u32, Error> {
    let reach = match Obj::of(reach).to_name() {
        Some(reach) if reach == name!("own_thread") => TestReach::OwnThread,
        Some(reach) if reach == name!("whole_run") => TestReach::WholeRun,
        _ => TestReach::AllThreads,
    };
    vm::protect(|| tests::start(Obj::of(test), Obj::of(enforcements), reach))?;
    Ok(std::process::id())
}

/// See [`tests::finish`]. It is `false` in a process that the test has forked.
fn finish_test(test: Value, started_in: Option<u32>) -> Result<Value, Error> {
    let outcomes = vm::protect(|| tests::finish(Obj::of(test)))?;
    if started_in.is_some_and(|pid| pid != std::process::id()) {
        return Ok(Obj::boolean(false).value());
    }
    Ok(outcomes.value())
}

fn new_enforcement(
    ruby: &Ruby,
    protocol: Value,
    template: Value,
    blocks: Value,
    own_watch: Value,
    openings: Value,
) -> Result<Value, Error> {
    let enforcement = Enforcement {
        protocol: held(ruby, protocol)?,
        template: held(ruby, template)?,
        blocks: Obj::of(blocks),
        own_watch: Obj::of(own_watch),
        openings: held_or_none(ruby, openings)?,
    };
    wrap(ruby, || Some(enforcement))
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
    wrap(ruby, || Some(Openings::new(pairings, Obj::of(listener))))
}

fn records(openings: &Openings) -> Result<Value, Error> {
    vm::protect(|| openings.records().value())
}

fn forget(openings: &Openings, records: Value) -> Result<(), Error> {
    vm::protect(|| openings.forget(Obj::of(records)))
}
