//! Changes a method table so that the program cannot tell: no hook, warning or `FrozenError`.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rb_sys::VALUE;

use super::control::{atomically, ensure};
use super::entries::{Entry, Visibility};
use super::natives::{Function, Native};
use super::object::{Builtin, Name, Obj, name};

/// Ruby's own functions, called directly so that no override of them is.
struct Tools {
    define_method: Function,
    instance_method: Function,
    bind: Function,
    public: Function,
    private: Function,
    protected: Function,
    /// A class whose hooks do nothing.
    deaf: Obj,
}

static TOOLS: OnceLock<Tools> = OnceLock::new();
static EDITING: AtomicBool = AtomicBool::new(false);

struct Ignore;

impl Native for Ignore {
    fn call(_: Obj, _: &[Obj]) -> Obj {
        Obj::NIL
    }
}

/// Proof that a table is open for change.
pub struct Editor {
    module: Obj,
    origin: Obj,
    tools: &'static Tools,
}

impl Editor {
    /// Must run before any of these functions is redirected. `deaf` is an empty class.
    pub fn prepare(deaf: Obj) -> Option<()> {
        let function = |owner: Builtin, name| owner.get().native_entry(name)?.function();
        let tools = Tools {
            define_method: function(Builtin::Module, "define_method")?,
            instance_method: function(Builtin::Module, "instance_method")?,
            bind: function(Builtin::UnboundMethod, "bind")?,
            public: function(Builtin::Module, "public")?,
            private: function(Builtin::Module, "private")?,
            protected: function(Builtin::Module, "protected")?,
            deaf: deaf.keep_forever(),
        };
        for hook in [true, false].into_iter().flat_map(Self::hooks) {
            Function::of::<Ignore>(1).define(deaf, hook);
        }
        TOOLS.set(tools).ok()
    }

    /// The hooks that Ruby calls when the table of a singleton class, or of any other, changes.
    pub fn hooks(singleton: bool) -> [Name; 3] {
        if singleton {
            [name!("singleton_method_added"), name!("singleton_method_removed"), name!("singleton_method_undefined")]
        } else {
            [name!("method_added"), name!("method_removed"), name!("method_undefined")]
        }
    }

    /// Whether a hook that does something hears of changes to this module's table. Of Ruby's own,
    /// only `Numeric`'s does: it refuses singleton methods.
    pub fn has_custom_hook(module: Obj) -> bool {
        let listener = module.attached().unwrap_or(module);
        let hooks = Self::hooks(module.is_singleton_class());
        listener.is_a(Builtin::Numeric.get())
            || !hooks.into_iter().all(|hook| listener.lookup_class().has_basic_method(hook))
    }

    /// Whether a hook that is being called now was set off by an edit.
    pub fn is_editing() -> bool {
        EDITING.load(Relaxed)
    }

    /// Gives `copy` a copy of the singleton class of `source`, as `clone` does.
    pub fn copy_singleton_class(copy: Obj, source: Obj) {
        let has_one = source.lookup_class().attached() == Some(source);
        if has_one && copy.class() == source.class() && copy.can_have_singleton_class() {
            // SAFETY: both are heap objects of one class, so the copied chain suits the copy.
            let install = || unsafe {
                let class = rb_sys::rb_singleton_class_clone(source.0);
                rb_sys::rb_obj_reveal(copy.0, class);
                rb_sys::rb_singleton_class_attached(class, copy.0);
            };
            atomically(|| {
                let was_editing = EDITING.swap(true, Relaxed);
                ensure(install, || EDITING.store(was_editing, Relaxed));
            });
        }
    }

    /// Nothing else runs until `edit` returns, so none of the disguises below can be seen.
    pub fn open(module: Obj, edit: impl FnOnce(&Self)) {
        const FROZEN: VALUE = rb_sys::ruby_fl_type::RUBY_FL_FREEZE as VALUE;
        let Some(tools) = TOOLS.get().filter(|_| module.is_module()) else { return };
        atomically(|| {
            let listener = module.attached().unwrap_or(module);
            let disguised = Self::has_custom_hook(module).then(|| listener.lookup_class());
            let flags = module.0 as *mut VALUE;
            // SAFETY: a module's first word is its flags. The listener is a heap object, and while it
            // has another class only its hooks are called. All three changes are undone below.
            let (frozen, verbose) = unsafe {
                disguised.inspect(|_| _ = rb_sys::rb_obj_reveal(listener.0, tools.deaf.0));
                (flags.replace(*flags & !FROZEN) & FROZEN, rb_sys::rb_ruby_verbose_ptr().replace(Obj::NIL.0))
            };
            let was_editing = EDITING.swap(true, Relaxed);
            ensure(
                || edit(&Self { module, origin: module.origin(), tools }),
                // SAFETY: puts back what was there.
                || unsafe {
                    EDITING.store(was_editing, Relaxed);
                    rb_sys::rb_ruby_verbose_ptr().write(verbose);
                    *flags |= frozen;
                    disguised.inspect(|class| _ = rb_sys::rb_obj_reveal(listener.0, class.0));
                },
            );
        });
    }

    /// An `UnboundMethod` for one of the module's own methods.
    pub fn method(&self, name: Name) -> Obj {
        let method = self.tools.instance_method.call(self.module, &[name.symbol()]);
        // Ruby answers with a refinement if the nearest Ruby code happens to be using one.
        if let Some(own) = self.origin.table().entry(name).filter(|entry| entry.is_refined()).and_then(Entry::unrefined)
        {
            own.put_into(method);
        }
        method
    }

    /// Binds what [`method`](Self::method) returned.
    pub fn bind(method: Obj, receiver: Obj) -> Obj {
        TOOLS.get().map_or(method, |tools| tools.bind.call(method, &[receiver]))
    }

    /// The module's own entry, leaving refinements aside.
    #[inline]
    pub fn entry(&self, name: Name) -> Option<Entry> {
        self.origin.table().entry(name)?.unrefined()
    }

    /// Makes a method an entry of this table, sharing its definition.
    #[inline]
    pub fn define(&self, name: Name, method: Obj, visibility: Visibility) {
        self.tools.define_method.call(self.module, &[name.symbol(), method]);
        if self.entry(name).is_some_and(|entry| entry.visibility() != visibility) {
            self.set_visibility(name, visibility);
        }
    }

    /// Puts back what [`method`](Self::method) returned.
    pub fn restore(&self, name: Name, method: Obj, visibility: Visibility) {
        self.define(name, method, visibility);
        if let Some((entry, original)) = self.entry(name).zip(Entry::of_method(method)) {
            entry.inherit_super_from(original);
        }
    }

    /// The method must exist here or further up.
    pub fn set_visibility(&self, name: Name, visibility: Visibility) {
        let set = match visibility {
            Visibility::Public => self.tools.public,
            Visibility::Private => self.tools.private,
            Visibility::Protected => self.tools.protected,
        };
        set.call(self.module, &[name.symbol()]);
    }

    pub fn remove(&self, name: Name) {
        // SAFETY: it is a module, and Ruby raises if it has no such method.
        unsafe { rb_sys::rb_remove_method_id(self.module.0, name.0) };
    }

    pub fn undefine(&self, name: Name) {
        // SAFETY: it is a module, and Ruby raises if it has no such method.
        unsafe { rb_sys::rb_undef(self.module.0, name.0) };
    }

    pub fn alias(&self, name: Name, original: Name) {
        // SAFETY: it is a module, and Ruby raises if it has no such method.
        unsafe { rb_sys::rb_alias(self.module.0, name.0, original.0) };
    }
}

impl Obj {
    /// One of this module's native methods, even if a library has since moved it to another name.
    pub fn native_entry(self, name: &str) -> Option<Entry> {
        let renamed = |entry: &Entry| entry.first_name().with_bytes(|first| first == name.as_bytes());
        let found = self.own_entry(Name::new(name)).filter(|entry| entry.function().is_some());
        found.or_else(|| self.origin().table().entries().map(Entry::unaliased).find(renamed))
    }
}
