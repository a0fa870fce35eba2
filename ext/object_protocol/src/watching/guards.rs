//! Puts a guard in front of each of Ruby's own functions that could see, copy or bypass a wrapper.
//!
//! A guard replaces the function pointer inside the method's definition, once, at load. Redefining
//! the methods instead would add frames, and would miss callers that hold the original, as RSpec
//! holds `Kernel#method`. While its gate is shut a guard only tests it and jumps on.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{copying, method_objects as objects, quiet, reflection};
use crate::vm::{Builtin, Builtin::*, Fiber, Function, Native, Obj};

/// When a guard has work to do.
#[derive(Clone, Copy)]
pub enum Gate {
    Watching,
    Quiet,
    Relaying,
}

static GATES: [AtomicBool; 3] = [const { AtomicBool::new(false) }; 3];

impl Gate {
    pub fn set(self, open: bool) {
        GATES[self as usize].store(open, Relaxed);
    }

    #[inline]
    fn is_open(self) -> bool {
        GATES[self as usize].load(Relaxed)
    }
}

/// Takes the original function, the receiver and the arguments.
type Handler = fn(Function, Obj, &[Obj]) -> Obj;

const fn watching(owner: Builtin, name: &'static str, handler: Handler) -> (Builtin, &'static str, Gate, Handler) {
    (owner, name, Gate::Watching, handler)
}

const GUARDS: [(Builtin, &str, Gate, Handler); 51] = [
    watching(Kernel, "method", reflection::object_method),
    watching(Kernel, "public_method", reflection::object_method),
    watching(Kernel, "singleton_method", reflection::object_method),
    watching(Kernel, "methods", reflection::object_methods),
    watching(Kernel, "public_methods", reflection::object_methods),
    watching(Kernel, "protected_methods", reflection::object_methods),
    watching(Kernel, "private_methods", reflection::object_methods),
    watching(Kernel, "singleton_methods", reflection::object_methods),
    watching(Module, "instance_method", reflection::module_method),
    watching(Module, "public_instance_method", reflection::module_method),
    watching(Module, "method_defined?", reflection::module_method),
    watching(Module, "public_method_defined?", reflection::module_method),
    watching(Module, "private_method_defined?", reflection::module_method),
    watching(Module, "instance_methods", reflection::module_methods),
    watching(Module, "public_instance_methods", reflection::module_methods),
    watching(Module, "private_instance_methods", reflection::module_methods),
    watching(Module, "alias_method", reflection::edit_module),
    watching(Module, "remove_method", reflection::edit_module),
    watching(Module, "undef_method", reflection::edit_module),
    watching(Module, "public", reflection::edit_module),
    watching(Module, "protected", reflection::edit_module),
    watching(Module, "private", reflection::edit_module),
    watching(Module, "module_function", reflection::edit_module),
    watching(Module, "ruby2_keywords", reflection::edit_module),
    watching(Module, "public_class_method", reflection::edit_singleton),
    watching(Module, "private_class_method", reflection::edit_singleton),
    watching(Module, "append_features", reflection::mix_into_module),
    watching(Module, "prepend_features", reflection::mix_into_module),
    watching(Module, "extend_object", reflection::mix_into_object),
    watching(Module, "method_added", reflection::hook::<false>),
    watching(Module, "method_removed", reflection::hook::<false>),
    watching(Module, "method_undefined", reflection::hook::<false>),
    watching(BasicObject, "singleton_method_added", reflection::hook::<true>),
    watching(BasicObject, "singleton_method_removed", reflection::hook::<true>),
    watching(BasicObject, "singleton_method_undefined", reflection::hook::<true>),
    watching(Method, "super_method", reflection::super_method),
    watching(UnboundMethod, "super_method", reflection::super_method),
    watching(Module, "initialize_copy", copying::copy_module),
    watching(Marshal, "dump", copying::marshal),
    watching(Method, "call", objects::call),
    watching(Method, "===", objects::call),
    watching(Method, "[]", objects::call),
    watching(UnboundMethod, "bind_call", objects::bind_call),
    watching(Method, "to_proc", objects::to_proc),
    watching(Method, "curry", objects::through_proc),
    watching(Method, ">>", objects::through_proc),
    watching(Method, "<<", objects::through_proc),
    (Proc, "arity", Gate::Relaying, objects::describe_proc),
    (Proc, "parameters", Gate::Relaying, objects::describe_proc),
    (Proc, "curry", Gate::Relaying, objects::curry_proc),
    (Thread, "raise", Gate::Quiet, quiet::thread_raise),
];

static ORIGINALS: [OnceLock<Function>; GUARDS.len()] = [const { OnceLock::new() }; GUARDS.len()];

struct Guard<const INDEX: usize>;

impl<const INDEX: usize> Guard<INDEX> {
    /// Apart from `call`, so that a shut gate saves no registers.
    #[inline(never)]
    fn handle(original: Function, receiver: Obj, arguments: &[Obj]) -> Obj {
        let (.., handler) = GUARDS[INDEX];
        if Fiber::is_in_main_ractor() {
            handler(original, receiver, arguments)
        } else {
            original.call(receiver, arguments)
        }
    }
}

impl<const INDEX: usize> Native for Guard<INDEX> {
    #[inline]
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj {
        let (_, _, gate, _) = GUARDS[INDEX];
        let Some(&original) = ORIGINALS[INDEX].get() else { return Obj::NIL };
        if gate.is_open() { Self::handle(original, receiver, arguments) } else { original.call(receiver, arguments) }
    }
}

fn install_one<const INDEX: usize>() {
    let (owner, name, ..) = GUARDS[INDEX];
    let owner = if matches!(owner, Marshal) { owner.get().singleton_class() } else { owner.get() };
    let Some(entry) = owner.native_entry(name) else { return };
    if let Some(original) = entry.function().filter(|&original| ORIGINALS[INDEX].set(original).is_ok()) {
        entry.redirect(Function::of::<Guard<INDEX>>(original.arity()));
    }
}

pub fn install() {
    seq_macro::seq!(INDEX in 0..51 {
        let installers: [fn(); GUARDS.len()] = [#(install_one::<INDEX>,)*];
    });
    installers.into_iter().for_each(|install| install());
}
