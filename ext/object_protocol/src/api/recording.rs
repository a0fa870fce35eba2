//! `Native::Recording`

use magnus::{Error, Module, Object, RArray, RClass, Ruby, Value, function, method};

use crate::log::{Binding, Ending, Recording};
use crate::vm::{Function, Obj, name};
use crate::watching::WatchBlock;

pub fn define(class: RClass) -> Result<(), Error> {
    Function::of::<WatchBlock>(-1).define(Obj::of(class), name!("watch"));
    class.define_singleton_method("new", function!(new, 4))?;
    class.define_method("overflowed?", method!(Recording::has_overflowed, 0))?;
    class.define_method("ids", method!(ids, 1))?;
    class.define_method("message", method!(message, 1))
}

/// Each part is a name, an object, and whether it is a class that stands for its instances.
fn new(ruby: &Ruby, parts: Value, live: bool, message_limit: u32, copy_limit: usize) -> Result<Value, Error> {
    let part = |part: Obj| {
        let bind = if part.at(2).is_truthy() { Binding::Instances } else { Binding::Object };
        Some((part.at(0).to_name()?, bind(part.at(1))))
    };
    let parts = || Obj::of(parts).elements().map(part).collect::<Option<_>>();
    super::wrap(ruby, || Some(Recording::new(parts()?, live, message_limit, copy_limit)))
}

/// The ids of the messages that participants sent, and with `outsiders` of the rest too.
fn ids(ruby: &Ruby, recording: &Recording, outsiders: bool) -> RArray {
    let ids: Vec<u32> = recording.log.with(|log| {
        let is_listed = |&id: &u32| {
            log.get(id).is_some_and(|(message, route)| {
                message.ending != Ending::Unanswered && (outsiders || route.from_participant)
            })
        };
        (0..log.messages.len() as u32).filter(is_listed).collect()
    });
    ruby.ary_from_vec(ids)
}

/// The fields of one message, in the order that `Watching::Details` lists them.
fn message(recording: &Recording, id: u32) -> Option<Value> {
    let (message, route) = recording.message(id)?;
    let (fields, arguments) = (Obj::new_array(), Obj::new_array());
    (0..message.argument_count()).for_each(|index| arguments.push(recording.argument(&message, index)));
    let ending = match message.ending {
        Ending::Returned => name!("returning").symbol(),
        Ending::Raised => name!("raising").symbol(),
        Ending::Left | Ending::Unanswered => Obj::NIL,
    };
    let objects = [
        route.sender,
        route.receiver,
        route.name.symbol(),
        arguments,
        ending,
        recording.outcome(&message),
        route.path(),
    ];
    let numbers = [route.line, route.thread, id, message.returned_before].map(|number| Obj::integer(number.into()));
    let flags = [route.keywords, route.block, route.housekeeping, message.arguments_kept].map(Obj::boolean);
    objects.into_iter().chain(numbers).chain(flags).for_each(|field| fields.push(field));
    Some(fields.value())
}
