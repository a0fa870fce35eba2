//! Redefines those of Ruby's own methods that could see, copy, change or bypass a wrapper, and that
//! belong to no one participant.
//!
//! Guards go in when the first watch begins, and stay: putting them in and taking them out again
//! would cost more than all the rest of a short execution. With nothing wrapped, a guard only
//! calls the method that it replaced.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::method_objects;
use crate::hiding::{copying, marshalling, reflection};
use crate::support::quiet;
use crate::vm::{self, Builtin, Editor, Function, Method, Name, Native, Obj, Original, Visibility, name};
use crate::wrapping::{changes, exclusively, hosts};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Job {
    Method,
    List,
    IsDefined,
    SuperMethod,
    Equal,
    Edit,
    EditSingleton,
    Mix,
    Extend,
    Hook,
    FillModule,
    CopyModule,
    Dump,
    Call,
    BindCall,
    ToProc,
    ThroughProc,
    Interrupt,
}

const GUARDS: [(Builtin, Job, &[&str]); 21] = [
    (Builtin::Module, Job::Method, &["instance_method", "public_instance_method"]),
    (Builtin::Module, Job::List, &["instance_methods", "public_instance_methods", "private_instance_methods"]),
    (Builtin::Module, Job::IsDefined, &["method_defined?", "public_method_defined?", "private_method_defined?"]),
    (Builtin::Module, Job::Edit, &["alias_method", "remove_method", "undef_method", "ruby2_keywords"]),
    (Builtin::Module, Job::Edit, &["public", "protected", "private", "module_function"]),
    (Builtin::Module, Job::EditSingleton, &["public_class_method", "private_class_method"]),
    (Builtin::Module, Job::Mix, &["append_features", "prepend_features"]),
    (Builtin::Module, Job::Extend, &["extend_object"]),
    (Builtin::Module, Job::Hook, &["method_added", "method_removed", "method_undefined"]),
    (
        Builtin::BasicObject,
        Job::Hook,
        &["singleton_method_added", "singleton_method_removed", "singleton_method_undefined"],
    ),
    (Builtin::Module, Job::FillModule, &["initialize_copy"]),
    (Builtin::Marshal, Job::Dump, &["dump"]),
    (Builtin::Method, Job::Call, &["call", "===", "[]"]),
    (Builtin::Method, Job::ToProc, &["to_proc"]),
    (Builtin::Method, Job::ThroughProc, &["curry", ">>", "<<"]),
    (Builtin::Method, Job::SuperMethod, &["super_method"]),
    (Builtin::UnboundMethod, Job::SuperMethod, &["super_method"]),
    (Builtin::Method, Job::Equal, &["==", "eql?"]),
    (Builtin::UnboundMethod, Job::Equal, &["==", "eql?"]),
    (Builtin::UnboundMethod, Job::BindCall, &["bind_call"]),
    (Builtin::Thread, Job::Interrupt, &["raise"]),
];

#[derive(Clone, Copy)]
struct Guarded {
    owner: Obj,
    job: Job,
    /// `None` if the owner had no such method of its own.
    original: Option<Original>,
    is_native: bool,
}

/// A name has two owners if both `Method` and `UnboundMethod` have it.
static GUARDED: OnceLock<FxHashMap<Name, Vec<Guarded>>> = OnceLock::new();

pub fn install() {
    if GUARDED.get().is_none() {
        exclusively(|| _ = GUARDED.get().is_none().then(replace_all));
    }
}

fn replace_all() {
    let (mut guarded, mut found) = (FxHashMap::<Name, Vec<Guarded>>::default(), Vec::new());
    for (builtin, job, names) in GUARDS {
        let owner = if builtin == Builtin::Marshal { builtin.get().singleton_class() } else { builtin.get() };
        for name in names.iter().map(|name| Name::new(name)) {
            let Some(visibility) =
                Visibility::ALL.into_iter().find(|&it| owner.method_names(it, false).names().any(|own| own == name))
            else {
                continue;
            };
            // A library may have prepended its own.
            let mut methods = std::iter::successors(Some(owner.instance_method(name)), |method| method.super_method());
            let Some(method) = methods.find(|method| method.owner() == owner) else { continue };
            let original = Some(Original::save(method));
            guarded.entry(name).or_default().push(Guarded { owner, job, original, is_native: method.is_native() });
            found.push((owner, name, visibility, method.arity()));
        }
    }
    // From Ruby 4.0 on, a module has been filled by the time that `initialize_copy` is called.
    if !guarded.contains_key(&name!("initialize_copy")) {
        let owner = Builtin::Module.get();
        for name in [name!("dup"), name!("clone")] {
            let original = owner.own_method(name).map(Original::save);
            guarded.insert(name, vec![Guarded { owner, job: Job::CopyModule, original, is_native: false }]);
            found.push((owner, name, Visibility::Public, owner.instance_method(name).arity()));
        }
    }
    _ = GUARDED.set(guarded);
    for (owner, name, visibility, arity) in found {
        let editor = Editor::new(owner);
        let is_call = guarded_by(name, owner).is_some_and(|it| it.job == Job::Call && it.is_native);
        editor
            .define_native(name, if is_call { Function::of::<CallGuard>(arity) } else { Function::of::<Guard>(arity) });
        editor.set_visibility(name, visibility, true);
    }
}

fn guarded_by(name: Name, owner: Obj) -> Option<&'static Guarded> {
    GUARDED.get()?.get(&name)?.iter().find(|guarded| guarded.owner == owner)
}

/// `Method#call` may be in a program's inner loop, so with nothing wrapped it skips even the look-up.
struct CallGuard;

impl Native for CallGuard {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj {
        if hosts::any() { Guard::call(receiver, arguments) } else { Method(receiver).forward(arguments) }
    }
}

struct Guard;

impl Native for Guard {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj {
        let Some((_, name)) = vm::current_method() else { return Obj::NIL };
        let Guarded { job, original, is_native, .. } =
            match GUARDED.get().and_then(|all| all.get(&name)).map(Vec::as_slice) {
                Some(&[first, second]) => {
                    if receiver.is_a(first.owner) {
                        first
                    } else {
                        second
                    }
                }
                Some(&[only]) => only,
                _ => return Obj::NIL,
            };
        let original = || match job {
            // The commonest need no second frame.
            Job::Call if is_native => Method(receiver).forward(arguments),
            Job::Hook if is_native => Obj::NIL,
            _ => original.map_or_else(|| vm::call_super(arguments), |it| it.bind(receiver).forward(arguments)),
        };
        if job == Job::Hook && vm::is_main_ractor() && vm::end_edit() {
            return Obj::NIL;
        }
        let has_work = (hosts::any() || matches!(job, Job::Interrupt | Job::Equal)) && vm::is_main_ractor();
        if has_work { perform(job, name, receiver, arguments, &original) } else { original() }
    }
}

#[inline(never)]
fn perform(job: Job, name: Name, receiver: Obj, arguments: &[Obj], original: &dyn Fn() -> Obj) -> Obj {
    let first = arguments.first().copied().unwrap_or(Obj::NIL);
    match job {
        Job::Method => reflection::method(receiver, arguments, original),
        Job::List => reflection::list(receiver, arguments, original()),
        Job::IsDefined => reflection::is_defined(receiver, arguments, original()),
        Job::SuperMethod => reflection::super_method(original),
        Job::Equal => reflection::are_equal(Method(receiver), first, original()),
        Job::Edit if arguments.is_empty() => original(),
        Job::Edit => changes::editing(receiver, reflection::symbols(arguments), original),
        Job::EditSingleton => changes::editing(receiver.singleton_class(), reflection::symbols(arguments), original),
        Job::Mix => changes::mixing(receiver, || first.is_module().then_some(first), original),
        Job::Extend => {
            changes::mixing(receiver, || Some(first.lookup_class()).filter(|it| it.attached() == Some(first)), original)
        }
        Job::Hook => {
            changes::hook_called(receiver, name, arguments);
            original()
        }
        Job::FillModule if first.is_module() => copying::copy_module(first, || {
            changes::while_copying(receiver, original);
            receiver
        }),
        Job::CopyModule => copying::copy_module(receiver, original),
        Job::Dump => marshalling::dump(original),
        Job::Call => method_objects::call(Method(receiver), Method(receiver).receiver(), arguments, original),
        Job::BindCall if !arguments.is_empty() => {
            method_objects::call(Method(receiver), first, &arguments[1..], original)
        }
        Job::ToProc if method_objects::is_message(Method(receiver)) => method_objects::to_proc(Method(receiver)),
        // `Proc` has the same three methods.
        Job::ThroughProc if method_objects::is_message(Method(receiver)) => {
            method_objects::to_proc(Method(receiver)).send(name, arguments)
        }
        Job::Interrupt => {
            quiet::note_interruption(receiver);
            original()
        }
        Job::FillModule | Job::BindCall | Job::ToProc | Job::ThroughProc => original(),
    }
}
