//! `Native::Selection`, `Native::Part`, `Native::Interest` and `Native::Watch`: the values with
//! which the Ruby layer says what is to be watched.

use magnus::{Error, Module, Object, RClass, Ruby, Value, function, method};

use super::convert::{held, held_or_none, wrap};
use crate::log::Interest;
use crate::support::part::{Part, Test};
use crate::support::selection::{Breadth, Selection};
use crate::vm::{self, Held, Obj, name};
use crate::watching::running::Observer;
use crate::watching::watch::{self, Request};

pub fn define([selection, part, interest, watch]: [RClass; 4]) -> Result<(), Error> {
    selection.define_singleton_method("new", function!(new_selection, 2))?;
    part.define_singleton_method("new", function!(new_part, 8))?;
    interest.define_singleton_method("new", function!(new_interest, 1))?;
    watch.define_singleton_method("new", function!(new_watch, 5))?;
    watch.define_method("open", method!(open, 0))?;
    watch.define_method("close", method!(close, 0))
}

/// `breadth` is `:all`, `:all_but_housekeeping` or `:named_only`.
fn new_selection(breadth: Value, names: Value) -> Selection {
    let breadth = match Obj::of(breadth).to_name() {
        Some(name) if name == name!("all") => Breadth::All,
        Some(name) if name == name!("all_but_housekeeping") => Breadth::AllButHousekeeping,
        _ => Breadth::NamedOnly,
    };
    Selection::new(breadth, Obj::of(names).names().collect())
}

/// `companion` is the record for the kind `:equal`. For `:instances` it may be the class of doubles.
#[allow(clippy::too_many_arguments, reason = "one for each field")]
fn new_part(
    ruby: &Ruby,
    name: Value,
    kind: Value,
    subject: Value,
    holder: Value,
    companion: Value,
    non_public: Value,
    forbidden: Value,
    is_inclusive: bool,
) -> Result<Value, Error> {
    let companion = Obj::of(companion);
    let test = match Obj::of(kind).to_name() {
        Some(kind) if kind == name!("object") && is_inclusive => Test::Lineage,
        Some(kind) if kind == name!("object") => Test::Identical,
        Some(kind) if kind == name!("equal") => Test::Equal(companion),
        Some(kind) if kind == name!("plain_instances") => Test::PlainInstance,
        _ if companion != Obj::NIL => Test::InstanceOrDouble(companion),
        _ => Test::Instance,
    };
    wrap(ruby, || {
        Some(Part {
            name: Obj::of(name).to_name()?,
            test,
            subject: Obj::of(subject),
            holder: Obj::of(holder),
            non_public: Obj::of(non_public).names().collect(),
            forbidden: Obj::of(forbidden).names().collect(),
            is_inclusive,
        })
    })
}

/// It takes a keyword for each field.
fn new_interest(ruby: &Ruby, keywords: Value) -> Result<Interest, Error> {
    let field = |name| Obj::of(keywords).field(name);
    let selection = |name| held::<Selection>(ruby, field(name).value()).map(|it| (*it).clone());
    Ok(Interest {
        logged: selection(name!("logged"))?,
        shown: selection(name!("shown"))?,
        traced: selection(name!("traced"))?,
        nested: selection(name!("nested"))?,
        enclosing: selection(name!("enclosing"))?,
        with_sender: selection(name!("with_sender"))?,
        senders_for_a_report: field(name!("senders_for_a_report")).to_u32().unwrap_or(0),
        nests: field(name!("nests")).is_truthy(),
        listed: field(name!("listed")).to_u32(),
        is_self_describing: field(name!("self_describing")).is_truthy(),
    })
}

/// `selections` has one for each part. The last three may be `nil`.
fn new_watch(
    ruby: &Ruby,
    parts: Value,
    selections: Value,
    recording: Value,
    check: Value,
    scope: Value,
) -> Result<Value, Error> {
    let check = held_or_none(ruby, check)?;
    let observer = held_or_none(ruby, recording)?.map(|recording| Observer { recording, check });
    let mut pairs = Vec::new();
    for (part, selection) in Obj::of(parts)
        .elements()
        .zip(Obj::of(selections).elements())
    {
        let part = held::<Part>(ruby, part.value())?;
        let selection = held::<Selection>(ruby, selection.value())?;
        pairs.push(((*part).clone(), (*selection).clone()));
    }
    wrap(ruby, || {
        Some(Request {
            parts: pairs,
            observer,
            scope: Obj::of(scope),
        })
    })
}

fn open(ruby: &Ruby, request: Value) -> Result<(), Error> {
    let request: Held<Request> = held(ruby, request)?;
    vm::protect(|| watch::open(request))
}

fn close(request: Value) -> Result<(), Error> {
    vm::protect(|| watch::close(Obj::of(request)))
}
