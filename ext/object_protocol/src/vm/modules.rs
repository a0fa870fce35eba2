//! Questions about classes and modules. Each function accepts any value, and has no answer for others.

use std::ffi::c_int;

use rb_sys::VALUE;

use super::control::rescue_only;
use super::methods::{Core, Method};
use super::object::{Address, Builtin, Kind, Name, Obj};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Public,
    Protected,
    Private,
}

impl Visibility {
    pub const ALL: [Self; 3] = [Self::Public, Self::Private, Self::Protected];
}

impl Obj {
    /// `self <= other`. Reads only.
    pub fn is_below(self, other: Self) -> bool {
        // SAFETY: both are modules, and then it cannot raise.
        self.is_module()
            && other.is_module()
            && Self::raw(unsafe { rb_sys::rb_class_inherited_p(self.0, other.0) }).is_truthy()
    }

    /// Whether every object, or every class, has its methods. Reads only.
    pub fn is_generic(self) -> bool {
        Builtin::Class.get().is_below(self)
    }

    /// `Module#name`: a string, or `nil`.
    pub fn module_name(self) -> Self {
        if self.is_module() {
            // SAFETY: only a module is passed.
            Self::raw(unsafe { rb_sys::rb_mod_name(self.0) })
        } else {
            Self::NIL
        }
    }

    pub fn ancestors(self) -> Self {
        if self.is_module() {
            // SAFETY: only a module is passed.
            Self::raw(unsafe { rb_sys::rb_mod_ancestors(self.0) })
        } else {
            Self::NIL
        }
    }

    pub fn superclass(self) -> Option<Self> {
        // SAFETY: only a class is passed. Ruby raises for one that is not initialized.
        (self.kind() == Kind::Class)
            .then(|| Self::raw(unsafe { rb_sys::rb_class_superclass(self.0) }))?
            .unless_nil()
    }

    /// The superclass, unless a module is included in this very class, or prepended to it.
    pub fn superclass_if_next(self) -> Option<Self> {
        let superclass = self.superclass()?;
        (self.next_in_look_up() == Some(superclass.address())).then_some(superclass)
    }

    /// What look-up comes to after a class or a module. That may be one of Ruby's internal objects.
    fn next_in_look_up(self) -> Option<Address> {
        if !self.is_module() {
            return None;
        }
        // SAFETY: it is a class or a module, and the answer is only compared.
        let next = Self::raw(unsafe { rb_sys::rb_class_get_superclass(self.0) });
        next.is_truthy().then(|| next.address())
    }

    /// The direct ones, without singleton classes.
    pub fn subclasses(self) -> Self {
        if self.kind() == Kind::Class {
            // SAFETY: only a class is passed.
            Self::raw(unsafe { rb_sys::rb_class_subclasses(self.0) })
        } else {
            Self::NIL
        }
    }

    /// An array of the names of its instance methods.
    pub fn method_names(self, visibility: Visibility, inherited: bool) -> Self {
        let list: unsafe extern "C" fn(c_int, *const VALUE, VALUE) -> VALUE = match visibility {
            Visibility::Public => rb_sys::rb_class_public_instance_methods,
            Visibility::Protected => rb_sys::rb_class_protected_instance_methods,
            Visibility::Private => rb_sys::rb_class_private_instance_methods,
        };
        if self.is_module() {
            // SAFETY: only a module is passed, with one argument.
            Self::raw(unsafe { list(1, &Self::boolean(inherited).0, self.0) })
        } else {
            Self::NIL
        }
    }

    /// The names of its own instance methods, whatever their visibility.
    pub fn all_own_method_names(self) -> impl Iterator<Item = Name> {
        let not_private = if self.is_module() {
            // SAFETY: only a module is passed, with one argument.
            Self::raw(unsafe {
                rb_sys::rb_class_instance_methods(1, &Self::boolean(false).0, self.0)
            })
        } else {
            Self::NIL
        };
        let private = self.method_names(Visibility::Private, false);
        not_private.names().chain(private.names())
    }

    /// Of the method that look-up from here finds. Without `inherited`, only if it is the module's own.
    pub fn visibility_of(self, name: Name, inherited: bool) -> Option<Visibility> {
        Visibility::ALL
            .into_iter()
            .find(|&visibility| self.has_method(name, visibility, inherited))
    }

    /// The method that look-up from here finds. A change of visibility that has outlived its method is none.
    pub fn find_method(self, name: Name) -> Option<Method> {
        self.visibility_of(name, true)?;
        rescue_only(Builtin::NameError, || self.instance_method(name)).ok()
    }

    /// The same, but for the methods of the modules that are prepended to it.
    pub fn method_past_prepended(self, name: Name) -> Option<Method> {
        let in_front = self.prepended().filter(|module| module.lists(name)).count();
        std::iter::successors(self.find_method(name), |method| method.super_method()).nth(in_front)
    }

    /// Whether it has such a method of its own. Unlike `visibility_of`, this knows of an alias that is being announced.
    pub fn lists(self, name: Name) -> bool {
        self.all_own_method_names().any(|own| own == name)
    }

    /// The modules that are prepended to this one.
    pub fn prepended(self) -> impl Iterator<Item = Self> {
        let has_mixins = self.superclass_if_next().is_none();
        self.prepended_among(if has_mixins {
            self.ancestors()
        } else {
            Self::NIL
        })
    }

    /// The same, for a caller that has its ancestors at hand.
    pub fn prepended_among(self, ancestors: Self) -> impl Iterator<Item = Self> {
        ancestors
            .elements()
            .take_while(move |&ancestor| ancestor != self)
    }

    /// The method that look-up from here finds, if it is the module's own.
    pub fn own_method(self, name: Name) -> Option<Method> {
        self.visibility_of(name, false)
            .and_then(|_| self.find_method(name))
    }

    pub fn has_method(self, name: Name, visibility: Visibility, inherited: bool) -> bool {
        let ask = match visibility {
            Visibility::Public => Core::IsPublic,
            Visibility::Protected => Core::IsProtected,
            Visibility::Private => Core::IsPrivate,
        };
        self.is_module()
            && ask
                .call(self, &[name.symbol(), Self::boolean(inherited)])
                .is_truthy()
    }

    /// Of the method that look-up from here finds. It is 0 if there is none.
    pub fn arity_of(self, name: Name) -> i32 {
        if self.is_module() {
            // SAFETY: only a module is passed.
            unsafe { rb_sys::rb_mod_method_arity(self.0, name.0) }
        } else {
            0
        }
    }

    /// Whether a class has the method, whatever its visibility.
    #[inline]
    pub fn has_any_method(self, name: Name) -> bool {
        // SAFETY: only a class is passed.
        self.kind() == Kind::Class && unsafe { rb_sys::rb_method_boundp(self.0, name.0, 0) } != 0
    }
}

impl Obj {
    /// Whether Ruby would load a file for the module's own constant.
    pub fn awaits_autoload(self, name: Name) -> bool {
        if !self.is_module() {
            return false;
        }
        // This question is quick, but its answer may be an ancestor's.
        // SAFETY: it is a module, and the name is an ID.
        let file = Self::raw(unsafe { rb_sys::rb_autoload_p(self.0, name.0) });
        let arguments = [name.symbol(), Self::boolean(false)];
        let is_own = || Core::AwaitsAutoload.call(self, &arguments).is_truthy();
        file.is_truthy() && (self.next_in_look_up().is_none() || is_own())
    }

    /// The value of a module's own constant, even a private one, unless that would load something.
    pub fn loaded_constant(self, name: Name) -> Option<Self> {
        if !self.is_module() {
            return None;
        }
        // SAFETY: it is a module, and the name is an ID.
        let is_defined = || unsafe { rb_sys::rb_const_defined_at(self.0, name.0) } != 0;
        // This is asked for each test, so the cheaper question comes first. Either makes an object
        // for a constant that awaits loading, and that about loading looks through all ancestors.
        let has_ancestors = self.next_in_look_up().is_some();
        if has_ancestors && !is_defined() {
            return None;
        }
        if self.awaits_autoload(name) {
            return None;
        }
        if !has_ancestors && !is_defined() {
            return None;
        }
        // SAFETY: as above.
        Some(Self::raw(unsafe {
            rb_sys::rb_const_get_at(self.0, name.0)
        }))
    }
}
