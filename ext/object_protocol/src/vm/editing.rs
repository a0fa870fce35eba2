//! Changes a module's methods so that the program cannot tell: no hook, warning or `FrozenError`.
//!
//! For the length of one edit the module is thawed and warnings are off. If the program has a hook
//! of its own, the object that would hear it is given a class whose hooks do nothing. Shadowing the
//! hook would not do, since the edit that took the shadow away would be heard.
//!
//! Ruby calls a hook as the last step of an edit, before it lets another thread run. Our hooks call
//! [`end_edit`], so no other thread sees any of this.

use std::sync::OnceLock;

use rb_sys::VALUE;

use super::cell::Shared;
use super::control::ensure;
use super::methods::{Core, Method};
use super::modules::Visibility;
use super::natives::{Function, Native, define};
use super::object::{Builtin, Name, Obj, name};

const FROZEN: VALUE = rb_sys::ruby_fl_type::RUBY_FL_FREEZE as VALUE;

/// What the edit that is under way has to put back.
struct Undo {
    module: Obj,
    was_frozen: bool,
    verbose: Obj,
    /// The object that hears hooks, and its true class.
    listener: Option<(Obj, Obj)>,
}

static UNDO: Shared<Option<Undo>> = Shared::new(None);
static DEAF_CLASS: OnceLock<Obj> = OnceLock::new();

struct DeafHook;

impl Native for DeafHook {
    fn call(_: Obj, _: &[Obj]) -> Obj {
        end_edit();
        Obj::NIL
    }
}

/// `deaf` is an empty class.
pub fn prepare_editing(deaf: Obj) {
    [true, false].into_iter().flat_map(hooks).for_each(|hook| define::<DeafHook>(deaf, hook, 1));
    DEAF_CLASS.get_or_init(|| deaf.keep_forever());
}

/// The hooks that Ruby calls when the methods of a singleton class, or of any other module, change.
pub fn hooks(singleton: bool) -> [Name; 3] {
    if singleton {
        [name!("singleton_method_added"), name!("singleton_method_removed"), name!("singleton_method_undefined")]
    } else {
        [name!("method_added"), name!("method_removed"), name!("method_undefined")]
    }
}

/// Says whether an edit of ours was under way.
pub fn end_edit() -> bool {
    let Some(Undo { module, was_frozen, verbose, listener }) = UNDO.with(Option::take) else { return false };
    // SAFETY: puts back what `Editor::silently` found, which still has these values on its stack.
    unsafe {
        listener.inspect(|(listener, class)| _ = rb_sys::rb_obj_reveal(listener.0, class.0));
        rb_sys::rb_ruby_verbose_ptr().write(verbose.0);
        (*(module.0 as *mut rb_sys::RBasic)).flags |= if was_frozen { FROZEN } else { 0 };
    }
    true
}

pub struct Editor {
    module: Obj,
    /// Who must be kept from hearing of the edits.
    listener: Option<Obj>,
    define_method: Method,
}

impl Editor {
    /// Raises unless it is a module.
    pub fn new(module: Obj) -> Self {
        let define_method = Core::DefineMethod.bind(module);
        Self {
            module,
            listener: Self::has_custom_hook(module).then(|| module.attached().unwrap_or(module)),
            define_method,
        }
    }

    /// Whether a hook other than Ruby's plain ones hears of changes to this module's methods.
    pub fn has_custom_hook(module: Obj) -> bool {
        let (listener, singleton) = (module.attached().unwrap_or(module), module.is_singleton_class());
        let class = listener.lookup_class();
        let plain = if singleton { Builtin::BasicObject } else { Builtin::Module }.get();
        let is_plain = |hook| class.has_any_method(hook) && listener.method(hook).owner() == plain;
        class != Builtin::Module.get() && !hooks(singleton).into_iter().all(is_plain)
    }

    pub fn has_listener(&self) -> bool {
        self.listener.is_some()
    }

    /// Makes an `UnboundMethod` a public method of the module, sharing its definition.
    pub fn define(&self, name: Name, method: Method) {
        self.silently(self.listener, || _ = self.define_method.call(&[name.symbol(), method.0]));
    }

    pub fn define_native(&self, name: Name, function: Function) {
        self.silently(self.listener, || function.define(self.module, name));
    }

    /// `own` says that the module has the method itself, in which case Ruby calls no hook.
    pub fn set_visibility(&self, name: Name, visibility: Visibility, own: bool) {
        let set = match visibility {
            Visibility::Public => Core::MakePublic,
            Visibility::Protected => Core::MakeProtected,
            Visibility::Private => Core::MakePrivate,
        };
        // Bound first, since a module that has the deaf class is no `Module`.
        let set = set.bind(self.module);
        self.silently(self.listener.filter(|_| !own), || _ = set.call(&[name.symbol()]));
    }

    pub fn remove(&self, name: Name) {
        // SAFETY: it is a module, and Ruby raises if it has no such method.
        self.silently(self.listener, || unsafe { rb_sys::rb_remove_method_id(self.module.0, name.0) });
    }

    pub fn undefine(&self, name: Name) {
        // SAFETY: as above.
        self.silently(self.listener, || unsafe { rb_sys::rb_undef(self.module.0, name.0) });
    }

    pub fn alias(&self, name: Name, original: Name) {
        // SAFETY: as above.
        self.silently(self.listener, || unsafe { rb_sys::rb_alias(self.module.0, name.0, original.0) });
    }

    fn silently(&self, listener: Option<Obj>, edit: impl FnOnce()) {
        let (module, listener) = (self.module, listener.map(|listener| (listener, listener.lookup_class())));
        let was_frozen = module.is_frozen();
        // SAFETY: the module and the listener are on the heap. While the listener has another class
        // only its hook is called, and `end_edit` undoes all three changes.
        let verbose = unsafe {
            listener
                .zip(DEAF_CLASS.get())
                .inspect(|((listener, _), deaf)| _ = rb_sys::rb_obj_reveal(listener.0, deaf.0));
            (*(module.0 as *mut rb_sys::RBasic)).flags &= !FROZEN;
            Obj(rb_sys::rb_ruby_verbose_ptr().replace(Obj::NIL.0))
        };
        UNDO.with(|undo| *undo = Some(Undo { module, was_frozen, verbose, listener }));
        ensure(edit, || _ = end_edit());
        std::hint::black_box((module, listener));
    }
}

impl Obj {
    /// Gives a clone a new copy of the source's singleton class, with the calls that `clone` itself makes.
    pub fn copy_singleton_class_from(self, source: Self) {
        let has_one = source.lookup_class().attached() == Some(source);
        if has_one && self.class() == source.class() && self.can_have_singleton_class() {
            // SAFETY: both are heap objects of one class, so the copied class suits the clone.
            unsafe {
                let class = rb_sys::rb_singleton_class_clone(source.0);
                rb_sys::rb_obj_reveal(self.0, class);
                rb_sys::rb_singleton_class_attached(class, self.0);
            }
        }
    }
}
