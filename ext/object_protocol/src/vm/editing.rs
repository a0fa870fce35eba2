//! Changes a module's methods so that the program cannot tell: no hook, warning or `FrozenError`.
//!
//! For the length of one edit the module is thawed and warnings are off. Ruby calls a hook as the
//! last step of an edit, before it lets another thread run, and our hooks call [`end_edit`].
//!
//! A hook of the program's own, such as `method_added`, must not hear the edit, and Ruby has no
//! way to edit without calling it. So:
//!
//! - For an ordinary module, a muffler stands in for the hook while the edit lasts.
//! - That cannot serve for a singleton class, which is where the muffler itself goes: its hooks
//!   would hear the muffler come and go. Ruby tells such an edit to the object that the class is
//!   attached to. So for the one edit, the class is attached to an object whose hooks do nothing.
//!   The real object keeps its class and its methods throughout.

use std::cell::OnceCell;
use std::sync::OnceLock;

use rb_sys::VALUE;

use super::control::{ensure, persist};
use super::marking::{Root, marks};
use super::methods::{Core, Method};
use super::modules::Visibility;
use super::natives::{Function, Native, call_super, define};
use super::object::{Builtin, Lasting, Name, Obj, name};

const FROZEN: VALUE = rb_sys::ruby_fl_type::RUBY_FL_FREEZE as VALUE;

/// What the edit that is under way has to put back.
struct Undo {
    module: Obj,
    was_frozen: bool,
    verbose: Obj,
    /// The object that a singleton class belongs to, if it has been attached to another.
    owner: Option<Obj>,
}

marks!(Undo { module, verbose, owner; was_frozen });

static UNDO: Root<Option<Undo>> = Root::new(None);
static DEAF_OBJECT: OnceLock<Lasting> = OnceLock::new();

/// The hook that a muffler has displaced.
static MUFFLED: Root<Option<Method>> = Root::new(None);

struct DeafHook;

impl Native for DeafHook {
    fn call(_: Obj, _: &[Obj]) -> Obj {
        end_edit();
        Obj::NIL
    }
}

/// Swallows the news of our edit, and passes on that of any other thread's.
struct Muffler;

impl Native for Muffler {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj {
        if end_edit() {
            return Obj::NIL;
        }
        match MUFFLED.with(|hook| *hook) {
            Some(hook) => hook.bind(receiver).forward(arguments),
            None => call_super(arguments),
        }
    }
}

/// `deaf` is an empty class.
pub fn prepare_editing(deaf: Obj) {
    for hook in hooks(true) {
        define::<DeafHook>(deaf, hook, 1);
    }
    let object = deaf.send(name!("allocate"), &[]);
    DEAF_OBJECT.get_or_init(|| object.keep_forever());
}

/// The hooks that Ruby calls when the methods of a singleton class, or of any other module, change.
pub fn hooks(singleton: bool) -> [Name; 3] {
    if singleton {
        [
            name!("singleton_method_added"),
            name!("singleton_method_removed"),
            name!("singleton_method_undefined"),
        ]
    } else {
        [
            name!("method_added"),
            name!("method_removed"),
            name!("method_undefined"),
        ]
    }
}

/// Says whether an edit of ours was under way.
pub fn end_edit() -> bool {
    let Some(undo) = UNDO.with(Option::take) else {
        return false;
    };
    if let Some(owner) = undo.owner {
        attach(undo.module, owner);
    }
    replace_verbose(undo.verbose);
    if undo.was_frozen {
        set_frozen(undo.module, true);
    }
    true
}

fn attach(singleton_class: Obj, object: Obj) {
    // SAFETY: Ruby does nothing unless it is a singleton class, and then only stores the object.
    // The editor keeps the real owner on the stack until it is attached again.
    unsafe { rb_sys::rb_singleton_class_attached(singleton_class.0, object.0) };
}

fn replace_verbose(value: Obj) -> Obj {
    // SAFETY: the pointer is to this Ractor's `$VERBOSE`.
    Obj::raw(unsafe { rb_sys::rb_ruby_verbose_ptr().replace(value.0) })
}

fn set_frozen(module: Obj, is_frozen: bool) {
    if module.is_module() {
        // SAFETY: a module is on the heap, and so begins with an `RBasic`.
        let flags = unsafe { &mut (*(module.0 as *mut rb_sys::RBasic)).flags };
        *flags = if is_frozen {
            *flags | FROZEN
        } else {
            *flags & !FROZEN
        };
    }
}

/// Which hook an edit calls, by its position in [`hooks`].
#[derive(Clone, Copy)]
enum News {
    Added,
    Removed,
    Undefined,
}

pub struct Editor {
    module: Obj,
    /// By [`News`]: whether a hook of the program's must be kept from hearing it. Asking is slow,
    /// and most editors make only one kind of edit.
    listeners: [OnceCell<bool>; 3],
    /// Bound when it is first needed, since taking wrappers out mostly needs none.
    define_method: OnceCell<Method>,
}

impl Editor {
    /// Raises unless it is a module.
    pub fn new(module: Obj) -> Self {
        Self {
            module,
            define_method: OnceCell::new(),
            listeners: Default::default(),
        }
    }

    /// Whether a hook other than Ruby's plain ones hears of changes to this module's methods.
    pub fn has_custom_hook(module: Obj) -> bool {
        Self::new(module).has_listener()
    }

    pub fn has_listener(&self) -> bool {
        let all = [News::Added, News::Removed, News::Undefined];
        all.into_iter().any(|news| self.is_heard(news))
    }

    fn is_heard(&self, news: News) -> bool {
        let known = &self.listeners[news as usize];
        if let Some(&is_heard) = known.get() {
            return is_heard;
        }
        let listener = self.module.attached().unwrap_or(self.module);
        let singleton = self.module.is_singleton_class();
        let class = listener.lookup_class();
        let plain = if singleton {
            Builtin::BasicObject.get()
        } else {
            Builtin::Module.get()
        };
        let hook = hooks(singleton)[news as usize];
        let is_plain = || class.has_any_method(hook) && listener.method(hook).owner() == plain;
        let is_heard = class != Builtin::Module.get() && !is_plain();
        *known.get_or_init(|| is_heard)
    }

    /// Makes an `UnboundMethod` a public method of the module, sharing its definition.
    pub fn define(&self, name: Name, method: Method) {
        let bind = || Core::DefineMethod.bind(self.module);
        let define_method = *self.define_method.get_or_init(bind);
        self.unheard(News::Added, || {
            define_method.call(&[name.symbol(), method.0]);
        });
    }

    pub fn define_native(&self, name: Name, function: Function) {
        self.unheard(News::Added, || function.define(self.module, name));
    }

    /// `own` says that the module has the method itself, in which case Ruby calls no hook.
    pub fn set_visibility(&self, name: Name, visibility: Visibility, own: bool) {
        let setter = match visibility {
            Visibility::Public => Core::MakePublic,
            Visibility::Protected => Core::MakeProtected,
            Visibility::Private => Core::MakePrivate,
        };
        let setter = setter.bind(self.module);
        let set = || {
            setter.call(&[name.symbol()]);
        };
        if own {
            Self::thawed(self.module, set)
        } else {
            self.unheard(News::Added, set)
        }
    }

    pub fn remove(&self, name: Name) {
        // SAFETY: it is a module, and Ruby raises if it has no such method.
        self.unheard(News::Removed, || unsafe {
            rb_sys::rb_remove_method_id(self.module.0, name.0)
        });
    }

    pub fn undefine(&self, name: Name) {
        // SAFETY: as above.
        self.unheard(News::Undefined, || unsafe {
            rb_sys::rb_undef(self.module.0, name.0)
        });
    }

    pub fn alias(&self, name: Name, original: Name) {
        // SAFETY: as above.
        self.unheard(News::Added, || unsafe {
            rb_sys::rb_alias(self.module.0, name.0, original.0)
        });
    }

    /// Runs a change that calls no hook and gives no warning.
    pub fn thawed(module: Obj, change: impl FnOnce()) {
        if !module.is_frozen() {
            return change();
        }
        set_frozen(module, false);
        ensure(change, || set_frozen(module, true));
    }

    fn unheard(&self, news: News, edit: impl FnOnce()) {
        let is_heard = self.is_heard(news);
        if is_heard && !self.module.is_singleton_class() {
            self.muffled(hooks(false)[news as usize], || {
                self.silently(is_heard, edit)
            });
        } else {
            self.silently(is_heard, edit);
        }
    }

    fn muffled(&self, hook: Name, edit: impl FnOnce()) {
        // The muffler must come first in look-up, so it goes into a prepended module that has the hook.
        let singleton = self.module.singleton_class();
        let has_hook = |module: &Obj| module.visibility_of(hook, false).is_some();
        let place = singleton.prepended().find(has_hook).unwrap_or(singleton);
        let editor = Self::new(place);
        let displaced = place.own_method(hook).zip(place.visibility_of(hook, false));
        let outer = MUFFLED.with(|muffled| *muffled);
        let muffle_and_edit = || {
            MUFFLED.with(|muffled| *muffled = displaced.map(|(method, _)| method));
            editor.define_native(hook, Function::of::<Muffler>(1));
            edit();
        };
        let put_back = || {
            if let Some((method, visibility)) = displaced {
                editor.define(hook, method);
                editor.set_visibility(hook, visibility, true);
            } else if has_hook(&place) {
                editor.remove(hook);
            }
            MUFFLED.with(|muffled| *muffled = outer);
        };
        ensure(muffle_and_edit, || persist(&put_back));
    }

    fn silently(&self, is_heard: bool, edit: impl FnOnce()) {
        let module = self.module;
        let was_frozen = module.is_frozen();
        let owner = is_heard.then(|| module.attached()).flatten();
        if was_frozen {
            set_frozen(module, false);
        }
        if let Some(&deaf) = DEAF_OBJECT.get().filter(|_| owner.is_some()) {
            attach(module, deaf.get());
        }
        let verbose = replace_verbose(Obj::NIL);
        UNDO.with(|undo| {
            *undo = Some(Undo {
                module,
                was_frozen,
                verbose,
                owner,
            })
        });
        ensure(edit, || {
            end_edit();
        });
        std::hint::black_box((module, owner));
    }
}
