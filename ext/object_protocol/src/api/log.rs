//! `Native::Recording`

use magnus::{Error, Module, RClass, Ruby, Symbol, Value, method};

use super::convert::{held, id, ids, name_of};
use crate::log::{Recording, Route, details};
use crate::vm::{self, Name, Obj, name};

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_method("live?", method!(Recording::is_live, 0))?;
    class.define_method("enforced?", method!(Recording::is_enforced, 0))?;
    class.define_method("message_limit", method!(Recording::message_limit, 0))?;
    class.define_method("narrowed", method!(narrowed, 0))?;
    class.define_method("watches_non_public?", method!(watches_non_public, 2))?;
    class.define_method("overflowed?", method!(Recording::has_overflowed, 0))?;
    class.define_method("size", method!(Recording::len, 0))?;
    class.define_method("left_out", method!(Recording::left_out, 0))?;
    class.define_method("counted_all?", method!(Recording::has_counted_all, 0))?;
    class.define_method("bypasses", method!(bypasses, 0))?;
    class.define_method("ids", method!(select, 1))?;
    class.define_method("details", method!(describe, 1))
}

fn describe(ruby: &Ruby, recording: Value, id: u32) -> Result<Option<Value>, Error> {
    let recording = held(ruby, recording)?;
    vm::protect(|| details::of_message(recording, id, None).map(Obj::value))
}

/// `[position of the participant, message, line, subclass]` for each.
fn bypasses(recording: &Recording) -> Value {
    let all = Obj::new_array();
    while let Some(it) = recording
        .log
        .with(|log| log.bypasses.get(all.size()).copied())
    {
        let line = id(it.line.map(|line| line.0));
        all.push(Obj::array_of([
            id(recording
                .cast
                .part(it.part)
                .map(|(position, _)| position as u32)),
            it.message.symbol(),
            line,
            it.subclass,
        ]));
    }
    all.value()
}

/// The positions of the participants of which a report will lack messages.
fn narrowed(recording: &Recording) -> Value {
    let numbered = (0..).zip(&recording.plan.methods);
    ids(numbered
        .filter(|(_, methods)| methods.is_narrowed)
        .map(|(position, _)| position))
    .value()
}

fn watches_non_public(
    ruby: &Ruby,
    recording: &Recording,
    position: usize,
    name: Symbol,
) -> Result<bool, Error> {
    let name = name_of(ruby, name)?;
    Ok(recording
        .plan
        .methods
        .get(position)
        .is_some_and(|it| it.non_public.contains(&name)))
}

/// The ids of the messages that pass every test that the hash has: `from_participant`, `to_itself` and
/// `housekeeping`, each true or false; one of some `names`; and `to` or `involving` a participant, by its position.
/// A message that has one of `or_names` passes anyway, and one that has one of `except_names` never does.
fn select(recording: &Recording, tests: Value) -> Value {
    let tests = Obj::of(tests);
    let flag = |name| tests.field(name).unless_nil().map(Obj::is_truthy);
    let flags = [
        name!("from_participant"),
        name!("to_itself"),
        name!("housekeeping"),
    ]
    .map(flag);
    let names: Option<Vec<Name>> = tests
        .field(name!("names"))
        .unless_nil()
        .map(|names| names.names().collect());
    let [also, except] = [name!("or_names"), name!("except_names")]
        .map(|key| tests.field(key).names().collect::<Vec<_>>());
    let participant = |key| {
        Some(
            recording
                .cast
                .parts
                .get(tests.field(key).to_u32()? as usize)?
                .name,
        )
    };
    let [to, involving] = [name!("to"), name!("involving")].map(participant);
    let passes = |route: &Route| {
        let facts = [
            route.sender.is_participant(),
            route.to_itself,
            route.housekeeping,
        ];
        flags
            .into_iter()
            .zip(facts)
            .all(|(wanted, fact)| wanted.is_none_or(|wanted| wanted == fact))
            && names
                .as_ref()
                .is_none_or(|names| names.contains(&route.name))
            && to.is_none_or(|name| recording.cast.plays(route.receiver, name))
            && involving.is_none_or(|name| {
                [route.sender, route.receiver]
                    .into_iter()
                    .any(|it| recording.cast.plays(it, name))
            })
    };
    let is_wanted = |route: &Route| {
        also.contains(&route.name) || !except.contains(&route.name) && passes(route)
    };
    ids(details::ids_where(recording, is_wanted)).value()
}
