//! `Native::Message`: all that is known of one message.

use magnus::{Error, Module, RClass, Value, method};

use super::call_stack::Stack;
use crate::api::convert::ids;
use crate::log::Ending;
use crate::log::details::Details;
use crate::support::frames;
use crate::support::places::{self, Place};
use crate::vm::{self, Obj, name};

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_method("id", method!(|it: &Details| it.id, 0))?;
    class.define_method("name", method!(|it: &Details| it.name.symbol().value(), 0))?;
    class.define_method("sender", method!(|it: &Details| it.sender.value(), 0))?;
    class.define_method("receiver", method!(|it: &Details| it.receiver.value(), 0))?;
    class.define_method("arguments", method!(|it: &Details| it.arguments.value(), 0))?;
    class.define_method(
        "arguments_kept",
        method!(|it: &Details| it.arguments_kept, 0),
    )?;
    class.define_method("keywords", method!(|it: &Details| it.has_keywords, 0))?;
    class.define_method("block_given", method!(|it: &Details| it.has_block, 0))?;
    class.define_method("block", method!(|it: &Details| it.block.value(), 0))?;
    class.define_method("outcome", method!(|it: &Details| it.outcome.value(), 0))?;
    class.define_method("to_itself?", method!(|it: &Details| it.is_to_itself, 0))?;
    class.define_method(
        "housekeeping",
        method!(|it: &Details| it.is_housekeeping, 0),
    )?;
    class.define_method("thread", method!(|it: &Details| it.thread, 0))?;
    class.define_method("parent", method!(|it: &Details| it.parent, 0))?;
    class.define_method(
        "returned_before",
        method!(|it: &Details| it.returned_before, 0),
    )?;
    class.define_method("ending", method!(ending, 0))?;
    class.define_method("trace", method!(trace, 0))?;
    class.define_method("stack", method!(stack, 1))?;
    class.define_method("stack_ids", method!(stack_ids, 0))?;
    class.define_method("sent_message", method!(sent_message, 0))?;
    class.define_method("sent_message=", method!(set_sent_message, 1))
}

fn ending(message: &Details) -> Option<Value> {
    let name = match message.ending {
        Ending::Returned => name!("returning"),
        Ending::Raised => name!("raising"),
        Ending::Left | Ending::Unanswered => return None,
    };
    Some(name.symbol().value())
}

/// `[path, line]` for each call site, nearest first.
fn trace(message: &Details) -> Result<Value, Error> {
    let pair = |place: Place| Obj::array_of([place.path.get(), Obj::integer(place.line.into())]);
    vm::protect(|| {
        let trace = message.trace();
        Obj::array_of(trace.places().filter_map(places::get).map(pair)).value()
    })
}

/// `script` is `$PROGRAM_NAME`.
fn stack(message: &Details, script: Value) -> Result<Option<Stack>, Error> {
    let Some(places) = &message.stack else {
        return Ok(None);
    };
    let frames = vm::protect(|| frames::all_at(places))?;
    Ok(Some(Stack::new(frames, Obj::of(script))))
}

fn stack_ids(message: &Details) -> Option<Value> {
    let places = message.stack.as_deref()?;
    Some(ids(places.iter().copied()).value())
}

fn sent_message(message: &Details) -> Value {
    message.sent_message.with(|kept| *kept).value()
}

fn set_sent_message(message: &Details, sent_message: Value) {
    message
        .sent_message
        .with(|kept| *kept = Obj::of(sent_message));
}
