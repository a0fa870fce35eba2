//! Redefines those of Ruby's own methods that could see, copy, change or bypass a wrapper, and that
//! belong to no one participant.
//!
//! Guards go in when the first watch begins. Putting them all in and taking them out again would
//! cost more than the rest of a short execution, so they stay. But a guard is slower than Ruby's own
//! method, so one that is called often while nothing is watched retires, until the next watch.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::method_objects;
use crate::hiding::{copying, marshalling, reflection};
use crate::planning::holding;
use crate::support::constants::{self, Constant};
use crate::support::{helpers, quiet};
use crate::vm::{
    self, Builtin, Editor, Function, Lasting, Method, Name, Native, Obj, Original, Visibility, name,
};
use crate::wrapping::{changes, exclusively, hosts};

/// By then the guard has cost about as much as taking it out and putting it back does.
const IDLE_CALLS_BEFORE_RETIRING: u32 = 1_000;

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
    Constant,
    Exit,
}

const GUARDS: &[(Builtin, Job, &[&str])] = &[
    (
        Builtin::Module,
        Job::Constant,
        if cfg!(ruby_3_1) {
            &["const_set"]
        } else {
            &["const_added"]
        },
    ),
    (
        Builtin::Module,
        Job::Method,
        &["instance_method", "public_instance_method"],
    ),
    (
        Builtin::Module,
        Job::List,
        &[
            "instance_methods",
            "public_instance_methods",
            "private_instance_methods",
        ],
    ),
    (
        Builtin::Module,
        Job::IsDefined,
        &[
            "method_defined?",
            "public_method_defined?",
            "private_method_defined?",
        ],
    ),
    (
        Builtin::Module,
        Job::Edit,
        &[
            "alias_method",
            "remove_method",
            "undef_method",
            "ruby2_keywords",
        ],
    ),
    (
        Builtin::Module,
        Job::Edit,
        &["public", "protected", "private", "module_function"],
    ),
    (
        Builtin::Module,
        Job::EditSingleton,
        &["public_class_method", "private_class_method"],
    ),
    (
        Builtin::Module,
        Job::Mix,
        &["append_features", "prepend_features"],
    ),
    (Builtin::Module, Job::Extend, &["extend_object"]),
    (
        Builtin::Module,
        Job::Hook,
        &["method_added", "method_removed", "method_undefined"],
    ),
    (
        Builtin::BasicObject,
        Job::Hook,
        &[
            "singleton_method_added",
            "singleton_method_removed",
            "singleton_method_undefined",
        ],
    ),
    (Builtin::Module, Job::FillModule, &["initialize_copy"]),
    (Builtin::Method, Job::Call, &["call", "===", "[]"]),
    (Builtin::Method, Job::ToProc, &["to_proc"]),
    (Builtin::Method, Job::ThroughProc, &["curry", ">>", "<<"]),
    (Builtin::Method, Job::SuperMethod, &["super_method"]),
    (Builtin::UnboundMethod, Job::SuperMethod, &["super_method"]),
    (Builtin::Method, Job::Equal, &["==", "eql?"]),
    (Builtin::UnboundMethod, Job::Equal, &["==", "eql?"]),
    (Builtin::UnboundMethod, Job::BindCall, &["bind_call"]),
    (Builtin::Thread, Job::Interrupt, &["raise"]),
    (Builtin::Fiber, Job::Interrupt, &["raise"]),
    (Builtin::Kernel, Job::Exit, &["exit!"]),
];

/// The same for singleton methods.
const SINGLETON_GUARDS: &[(Builtin, Job, &[&str])] = &[
    (Builtin::Marshal, Job::Dump, &["dump"]),
    (Builtin::Kernel, Job::Exit, &["exit!"]),
    (Builtin::Process, Job::Exit, &["exit!"]),
];

struct Guarded {
    owner: Lasting,
    name: Name,
    job: Job,
    visibility: Visibility,
    arity: i32,
    /// `None` if the owner had no such method of its own.
    original: Option<(Lasting, Original)>,
    is_native: bool,
    is_in_place: AtomicBool,
    idle_calls: AtomicU32,
}

/// A name has several owners if, say, both `Method` and `UnboundMethod` have it.
static GUARDED: OnceLock<FxHashMap<Name, Vec<Guarded>>> = OnceLock::new();
static ALL_IN_PLACE: AtomicBool = AtomicBool::new(false);

/// Moves the wrappers of each followed name that stands for something else, and visits that name.
pub fn notice_changed_names(mut visit: impl FnMut(Constant)) {
    for constant in holding::stale_names() {
        let has_changed = exclusively(|| {
            install();
            holding::refresh(constant)
        });
        if has_changed {
            visit(constant);
        }
    }
}

/// Must follow when names begin or cease to be followed.
pub fn listen_for_names() {
    fn class_begun(class: Obj) {
        let last_word = class.module_name().with_bytes(|name| {
            let word = name.rsplit(|&byte| byte == b':').next().unwrap_or_default();
            String::from_utf8_lossy(word).into_owned()
        });
        let has_it =
            |constant: Constant| constant.words().iter().any(|word| word.text() == last_word);
        let is_followed = constants::followed().any(has_it);
        drop(last_word);
        if is_followed {
            notice_changed_names(|_| ());
        }
    }

    static HAS_LISTENED: AtomicBool = AtomicBool::new(false);
    let is_wanted = constants::any_followed();
    if cfg!(ruby_3_1) && HAS_LISTENED.swap(is_wanted, Relaxed) != is_wanted {
        vm::hear_of_class_bodies(class_begun, is_wanted);
    }
}

static ANNOUNCES_EXIT: AtomicBool = AtomicBool::new(false);

/// Has the Ruby layer told of an `exit!`, which runs none of its hooks.
pub fn announce_exit() {
    ANNOUNCES_EXIT.store(true, Relaxed);
    exclusively(install);
}

/// The caller holds the lock.
pub fn install() {
    if ALL_IN_PLACE.load(Relaxed) {
        return;
    }
    if GUARDED.get().is_none() {
        let found = find_all();
        GUARDED.get_or_init(|| found);
    }
    vm::persist(&|| {
        for guarded in GUARDED
            .get()
            .into_iter()
            .flat_map(FxHashMap::values)
            .flatten()
        {
            guarded.put_in_place();
        }
        ALL_IN_PLACE.store(true, Relaxed);
    });
}

fn find_all() -> FxHashMap<Name, Vec<Guarded>> {
    let mut all = FxHashMap::<Name, Vec<Guarded>>::default();
    let plain = GUARDS
        .iter()
        .map(|&(owner, job, names)| (owner.get(), job, names));
    let singleton = SINGLETON_GUARDS
        .iter()
        .map(|&(owner, job, names)| (owner.get().singleton_class(), job, names));
    for (owner, job, names) in plain.chain(singleton) {
        for name in names
            .iter()
            .map(|name| Name::new(name))
            .filter(|&name| owner.lists(name))
        {
            all.entry(name)
                .or_default()
                .push(Guarded::new(owner, name, job));
        }
    }
    // From Ruby 4.0 on, a module has been filled by the time that `initialize_copy` is called.
    if !all.contains_key(&name!("initialize_copy")) {
        for name in [name!("dup"), name!("clone")] {
            all.insert(
                name,
                vec![Guarded::new(Builtin::Module.get(), name, Job::CopyModule)],
            );
        }
    }
    all
}

/// The owner's own method, though a library may have prepended another.
fn own_method(owner: Obj, name: Name) -> Option<Method> {
    let mut methods =
        std::iter::successors(owner.find_method(name), |method| method.super_method());
    methods.find(|method| method.owner() == owner)
}

impl Guarded {
    fn new(owner: Obj, name: Name, job: Job) -> Self {
        let method = own_method(owner, name);
        let lists = |visibility: &Visibility| {
            owner
                .method_names(*visibility, false)
                .names()
                .any(|own| own == name)
        };
        Self {
            owner: owner.keep_forever(),
            name,
            job,
            visibility: Visibility::ALL
                .into_iter()
                .find(lists)
                .unwrap_or(Visibility::Public),
            arity: method
                .unwrap_or_else(|| owner.instance_method(name))
                .arity(),
            original: method.map(|method| (method.0.keep_forever(), Original::save(method))),
            is_native: method.is_some_and(Method::is_native),
            is_in_place: AtomicBool::new(false),
            idle_calls: AtomicU32::new(0),
        }
    }

    fn put_in_place(&self) {
        if self.is_in_place.load(Relaxed) {
            return;
        }
        let editor = Editor::new(self.owner.get());
        // A method that the program has defined while the guard was out is left alone.
        let original = self
            .original
            .map(|(method, _)| Method(method.get()).definition());
        if own_method(self.owner.get(), self.name).map(Method::definition) == original {
            editor.define_native(self.name, Function::of::<Guard>(self.arity));
        }
        editor.set_visibility(self.name, self.visibility, true);
        self.idle_calls.store(0, Relaxed);
        self.is_in_place.store(true, Relaxed);
    }

    /// A comparison may be interrupted, and a `Method` compared, with nothing wrapped.
    fn has_work(&self) -> bool {
        match self.job {
            Job::Interrupt => true,
            Job::Equal => hosts::any() || reflection::has_handed_out_methods(),
            Job::Constant => constants::any_followed(),
            Job::Exit => ANNOUNCES_EXIT.load(Relaxed),
            _ => hosts::any(),
        }
    }

    #[inline]
    fn note_idle_call(&self) {
        let calls = self.idle_calls.load(Relaxed).saturating_add(1);
        self.idle_calls.store(calls, Relaxed);
        if calls == IDLE_CALLS_BEFORE_RETIRING && self.job != Job::Hook && vm::is_main_ractor() {
            exclusively(|| self.retire());
        }
    }

    /// The caller holds the lock.
    #[cold]
    fn retire(&self) {
        let is_ours = own_method(self.owner.get(), self.name)
            .is_some_and(|method| method.is_native() && method.original_name() == Some(self.name));
        if self.has_work() || hosts::any() || !is_ours {
            self.idle_calls.store(0, Relaxed);
            return;
        }
        ALL_IN_PLACE.store(false, Relaxed);
        self.is_in_place.store(false, Relaxed);
        let editor = Editor::new(self.owner.get());
        let Some((method, _)) = self.original else {
            return editor.remove(self.name);
        };
        vm::persist(&|| {
            editor.define(self.name, Method(method.get()));
            editor.set_visibility(self.name, self.visibility, true);
        });
    }

    fn call_original(&self, receiver: Obj, arguments: &[Obj]) -> Obj {
        match (self.job, self.original) {
            // The commonest need no second frame.
            (Job::Call, _) if self.is_native => Method(receiver).forward(arguments),
            (Job::Hook, _) if self.is_native => Obj::NIL,
            (_, Some((_, original))) => original.bind(receiver).forward(arguments),
            (_, None) => vm::call_super(arguments),
        }
    }
}

struct Guard;

impl Native for Guard {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj {
        let Some((_, name)) = vm::current_method() else {
            return Obj::NIL;
        };
        let owners = GUARDED.get().and_then(|all| all.get(&name));
        let guarded = match owners.map(Vec::as_slice) {
            Some([first, second]) if !receiver.is_a(first.owner.get()) => second,
            // Kernel's `exit!` serves for any receiver.
            Some([first, ..]) => first,
            _ => return Obj::NIL,
        };
        if guarded.job == Job::Hook && vm::is_main_ractor() && vm::end_edit() {
            return Obj::NIL;
        }
        let original = || guarded.call_original(receiver, arguments);
        if guarded.has_work() && vm::is_main_ractor() {
            return perform(guarded.job, name, receiver, arguments, &original);
        }
        let answer = original();
        guarded.note_idle_call();
        answer
    }
}

#[inline(never)]
fn perform(
    job: Job,
    name: Name,
    receiver: Obj,
    arguments: &[Obj],
    original: &dyn Fn() -> Obj,
) -> Obj {
    let first = arguments.first().copied().unwrap_or(Obj::NIL);
    match job {
        Job::Method => reflection::method(receiver, arguments, original),
        Job::List => reflection::list(receiver, arguments, original()),
        Job::IsDefined => reflection::is_defined(receiver, arguments, original()),
        Job::SuperMethod => reflection::super_method(original),
        Job::Equal => reflection::are_equal(Method(receiver), first, original()),
        Job::Edit if arguments.is_empty() => original(),
        Job::Edit => changes::editing(receiver, reflection::symbols(arguments), original),
        Job::EditSingleton => changes::editing(
            receiver.singleton_class(),
            reflection::symbols(arguments),
            original,
        ),
        Job::Mix => changes::mixing(receiver, || first.is_module().then_some(first), original),
        Job::Extend => changes::mixing(
            receiver,
            || Some(first.lookup_class()).filter(|it| it.attached() == Some(first)),
            original,
        ),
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
        Job::Call => method_objects::call(
            Method(receiver),
            Method(receiver).receiver(),
            arguments,
            original,
        ),
        Job::BindCall if !arguments.is_empty() => {
            method_objects::call(Method(receiver), first, &arguments[1..], original)
        }
        Job::ToProc if method_objects::is_message(Method(receiver)) => {
            method_objects::to_proc(Method(receiver))
        }
        // `Proc` has the same three methods.
        Job::ThroughProc if method_objects::is_message(Method(receiver)) => {
            method_objects::to_proc(Method(receiver)).send(name, arguments)
        }
        Job::Interrupt => {
            quiet::note_interruption(receiver);
            original()
        }
        Job::Constant => {
            let answer = original();
            if first.existing_name().is_some_and(constants::has_word) {
                notice_changed_names(|_| ());
            }
            answer
        }
        Job::Exit => {
            // A signal handler that calls `exit!` means at once, and may lock nothing.
            if !vm::is_in_trap() {
                helpers::tell(name!("exiting_at_once"), arguments);
            }
            vm::exit_at_once_if_failed();
            original()
        }
        Job::FillModule | Job::BindCall | Job::ToProc | Job::ThroughProc => original(),
    }
}
