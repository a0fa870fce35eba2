//! Calls made through `Method` objects.
//!
//! The program only ever gets real methods, so calling one meets no wrapper, and a guard records
//! it instead. It is a message if the method is the one that the receiver would now answer with.
//! Any other is a stub or an alias chain calling through, which like `super` is not a second message.

use std::sync::OnceLock;

use super::guards::Gate;
use super::observation::{Call, observe};
use super::plan::{Duty, Role};
use super::wrapper;
use super::{prefill, watch};
use crate::vm::{self, Entry, Frame, Function, Name, Native, Obj, name};

static RELAY_CLASS: OnceLock<Obj> = OnceLock::new();

/// `class` is an empty class. Its instances pass calls on to a `Method`.
pub fn prepare(class: Obj) {
    for arity in -1..=2 {
        vm::for_main_ractor(|| Function::of::<Relay>(arity).define(class, relay_name(arity)));
    }
    RELAY_CLASS.get_or_init(|| class.keep_forever());
}

/// Ruby looks at a block's arity to decide whether to yield it a pair, so a relay's must be true.
fn relay_name(arity: i32) -> Name {
    match arity {
        0 => name!("relay_none"),
        1 => name!("relay_one"),
        2 => name!("relay_two"),
        _ => name!("relay_any"),
    }
}

/// If calling the method is a message: its name, and the role of its wrapper.
fn as_message(method: Obj, receiver: Obj) -> Option<(Name, Role)> {
    watch::next_observer(receiver, 0)?;
    let (entry, class) = (Entry::of_method(method)?, receiver.lookup_class());
    let host = class.find_entry(entry.name()).filter(|&first| wrapper::is_wrapper(first))?.owner();
    let role = prefill::record_of(host, entry.name())?.role;
    let is_current = role.definition == Some(entry.unaliased().definition());
    (is_current && role.recorded && role.duty != Duty::Missing).then_some((entry.name(), role))
}

#[inline(never)]
fn observed(method: Obj, receiver: Obj, arguments: &[Obj], original: &dyn Fn() -> Obj) -> Obj {
    let Some((name, role)) = as_message(method, receiver) else { return original() };
    vm::check_stack();
    observe(&Call { receiver, name, arguments, role }, original)
}

pub fn call(original: Function, method: Obj, arguments: &[Obj]) -> Obj {
    let receiver = method.bound_receiver();
    // Every `Method` in the process comes through here, so the others leave first.
    if !watch::is_participant(receiver) {
        return original.call(method, arguments);
    }
    observed(method, receiver, arguments, &|| original.call(method, arguments))
}

pub fn bind_call(original: Function, method: Obj, arguments: &[Obj]) -> Obj {
    let run = || original.call(method, arguments);
    arguments.split_first().map_or_else(run, |(&receiver, rest)| observed(method, receiver, rest, &run))
}

/// A method's own proc calls it from C, past every guard, so the program gets a relay's.
pub fn to_proc(original: Function, method: Obj, arguments: &[Obj]) -> Obj {
    let real = original.call(method, arguments);
    let Some(class) = RELAY_CLASS.get().filter(|_| as_message(method, method.bound_receiver()).is_some()) else {
        return real;
    };
    let relay = class.send(name!("allocate"), &[]);
    relay.set_hidden(name!("method"), method);
    let block = original.call(relay.method(relay_name(arity(real))), arguments);
    block.set_hidden(name!("real_proc"), real);
    Gate::Relaying.set(true);
    block
}

fn arity(block: Obj) -> i32 {
    <i32 as magnus::TryConvert>::try_convert(block.send(name!("arity"), &[]).value()).unwrap_or(-1)
}

/// `Method#curry`, `#>>` and `#<<`, which `Proc` has too.
pub fn through_proc(original: Function, method: Obj, arguments: &[Obj]) -> Obj {
    match Frame::current().native_method().filter(|_| as_message(method, method.bound_receiver()).is_some()) {
        Some(called) => method.send(name!("to_proc"), &[]).send(called.name(), arguments),
        None => original.call(method, arguments),
    }
}

pub fn describe_proc(original: Function, block: Obj, arguments: &[Obj]) -> Obj {
    original.call(block.hidden(name!("real_proc")).unless_nil().unwrap_or(block), arguments)
}

pub fn curry_proc(original: Function, block: Obj, arguments: &[Obj]) -> Obj {
    match block.hidden(name!("real_proc")).unless_nil().filter(|_| arguments.is_empty()).map(arity) {
        Some(arity) => original.call(block, &[Obj::integer(if arity < 0 { -arity - 1 } else { arity }.into())]),
        None => original.call(block, arguments),
    }
}

struct Relay;

impl Native for Relay {
    fn call(relay: Obj, arguments: &[Obj]) -> Obj {
        let method = relay.hidden(name!("method"));
        observed(method, method.bound_receiver(), arguments, &|| vm::call_method(method, arguments))
    }
}
