//! The native method that stands in for every watched one.

use std::sync::OnceLock;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::hosts::{self, Displaced, Wrapped};
use super::observation::{Call, observe};
use super::plan::Duty;
use super::{claims, copying, prefill, quiet, watch};
use crate::vm::{self, Builtin, Editor, Entry, Frame, Function, Name, Native, Obj, Shared, name};

struct Templates {
    module: Obj,
    variadic: Function,
    unary: Function,
}

static TEMPLATES: OnceLock<Templates> = OnceLock::new();
static BY_NAME: Shared<FxHashMap<(Name, bool), Obj>> = Shared::new(FxHashMap::with_hasher(FxBuildHasher));

/// `module` is an empty module, in which wrappers are first defined.
pub fn prepare(module: Obj) {
    TEMPLATES.get_or_init(|| Templates {
        module: module.keep_forever(),
        variadic: Function::of::<Wrapper>(-1),
        unary: Function::of::<Wrapper>(1),
    });
}

#[inline]
pub fn is_wrapper(entry: Entry) -> bool {
    TEMPLATES
        .get()
        .zip(entry.function())
        .is_some_and(|(ours, function)| function == ours.variadic || function == ours.unary)
}

/// Ruby passes these three a second argument unless they take exactly one.
#[inline]
pub fn may_be_unary(name: Name) -> bool {
    name == name!("write") || name == name!("respond_to?") || name == name!("warn")
}

/// The wrapper for a method of `class`, as an `UnboundMethod`. All wrappers of a name share one
/// definition, which is quicker, and keeps Ruby from warning when the program redefines one.
pub fn template(class: Obj, name: Name) -> Obj {
    let unary = may_be_unary(name) && class.arity_of(name) == Some(1);
    if let Some(method) = BY_NAME.with(|known| known.get(&(name, unary)).copied()) {
        return method;
    }
    let Some(templates) = TEMPLATES.get() else { return Obj::NIL };
    let mut method = Obj::NIL;
    Editor::open(templates.module, |editor| {
        let function = if unary { templates.unary } else { templates.variadic };
        vm::for_main_ractor(|| function.define(templates.module, name));
        method = editor.method(name).keep_forever();
    });
    BY_NAME.with(|known| known.insert((name, unary), method));
    method
}

struct Wrapper;

impl Native for Wrapper {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj {
        vm::check_stack();
        let Some(entry) = Frame::current().native_method() else { return Obj::NIL };
        let (host, name) = (entry.owner(), entry.name());
        let Some(wrapped) = prefill::record_of(host, name) else {
            return copying::stray_wrapper(host, name, receiver, arguments);
        };
        if wrapped.role.scoped || wrapped.role.duty != Duty::None {
            return special(host, name, wrapped, receiver, arguments);
        }
        deliver(host, name, wrapped, receiver, arguments)
    }
}

#[inline(never)]
fn special(host: Obj, name: Name, wrapped: Wrapped, receiver: Obj, arguments: &[Obj]) -> Obj {
    if wrapped.role.scoped {
        if quiet::is_spared(receiver) {
            vm::raise(
                Builtin::RuntimeError.get(),
                c"this matcher would use up the argument; match its class or identity instead",
            );
        }
        if let Some(participant) =
            (arguments.is_empty() && !vm::block_given()).then(|| watch::participant_named(receiver, name)).flatten()
        {
            return participant;
        }
    }
    if let Duty::Hook { singleton } = wrapped.role.duty {
        claims::hook_called(receiver, singleton, arguments);
    }
    let answer = deliver(host, name, wrapped, receiver, arguments);
    match wrapped.role.duty {
        Duty::Respond if !answer.is_truthy() => copying::denied_responding(receiver, arguments),
        // Before Ruby 3.3, a `Proc` or `Method` is cloned without a call of `initialize_clone`.
        Duty::Clone => _ = copying::clean_copy(answer, receiver),
        _ => {}
    }
    answer
}

#[inline]
fn deliver(host: Obj, name: Name, wrapped: Wrapped, receiver: Obj, arguments: &[Obj]) -> Obj {
    let original = || match wrapped.displaced {
        Displaced::Method(method, _) => vm::call_method(bound(host, name, method, wrapped.bound, receiver), arguments),
        // From 3.3 on, `binding` refuses a native caller, and without us `send` would leave no frame.
        _ if wrapped.role.duty == Duty::Send && asks_for_binding(wrapped, receiver, arguments) => vm::caller_binding(),
        _ => vm::call_super(arguments),
    };
    // A wrapper that is not the first that look-up finds was reached by `super`.
    if !wrapped.role.recorded || receiver.lookup_class().find_entry(name).is_none_or(|first| first.owner() != host) {
        return original();
    }
    let role = wrapped.role;
    match (wrapped.role.duty, arguments) {
        (Duty::Missing, [missing, arguments @ ..]) => match missing.to_name() {
            Some(name) => observe(&Call { receiver, name, arguments, role }, &original),
            None => original(),
        },
        _ => observe(&Call { receiver, name, arguments, role }, &original),
    }
}

fn bound(host: Obj, name: Name, method: Obj, cached: Option<Obj>, receiver: Obj) -> Obj {
    if !host.is_singleton_class() || receiver.lookup_class() != host {
        return Editor::bind(method, receiver);
    }
    cached.unwrap_or_else(|| {
        let bound = Editor::bind(method, receiver);
        let is_current =
            |wrapped: &&mut Wrapped| matches!(wrapped.displaced, Displaced::Method(current, _) if current == method);
        hosts::with(|hosts| hosts.wrapped(host, name).filter(is_current).map(|wrapped| wrapped.bound = Some(bound)));
        bound
    })
}

fn asks_for_binding(wrapped: Wrapped, receiver: Obj, arguments: &[Obj]) -> bool {
    let binding = name!("binding");
    wrapped.role.housekeeping
        && matches!(arguments, [only] if only.existing_name() == Some(binding))
        && receiver.lookup_class().has_basic_method(binding)
}
