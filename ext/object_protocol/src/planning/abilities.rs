//! What a participant can be sent, as it stands at one moment.

use crate::support::part::{Relation, Selector};
use crate::support::{helpers, quiet};
use crate::vm::{self, Builtin, Core, Kind, Name, Obj, Visibility, name};
use crate::wrapping::lookup;

/// Ruby's own methods of these names read their caller's frame, which a wrapper would change.
const READING_THE_CALLER: [&str; 23] = [
    "binding",
    "eval",
    "local_variables",
    "block_given?",
    "__method__",
    "__callee__",
    "__dir__",
    "caller",
    "caller_locations",
    "lambda",
    "proc",
    "raise",
    "fail",
    "warn",
    "require_relative",
    "autoload",
    "autoload?",
    "iterator?",
    "using",
    "private",
    "protected",
    "public",
    "module_function",
];

#[derive(Clone, Copy)]
pub struct Abilities {
    relation: Relation,
    is_single: bool,
    is_optional: bool,
    /// `None` for a name that nothing has yet.
    pub subject: Option<Obj>,
}

/// Whether a wrapper of this name has other work to do than to record.
pub fn is_hook(name: Name) -> bool {
    let others = [
        name!("method_missing"),
        name!("respond_to_missing?"),
        name!("initialize_clone"),
    ];
    [vm::hooks(true), vm::hooks(false), others]
        .iter()
        .any(|names| names.contains(&name))
}

/// Whether it is one of Kernel's functions, such as `sleep`, and a wrapper would not change it.
pub fn is_function(name: Name) -> bool {
    let is_kernels = Builtin::Kernel
        .get()
        .has_method(name, Visibility::Private, true);
    is_kernels && !is_hook(name) && !READING_THE_CALLER.contains(&name.text().as_str())
}

/// Whether the object has such a method, public or not, other than the one that every object has.
pub fn has_own(object: Obj, name: Name) -> bool {
    let class = object.lookup_class();
    let is_own = |method: vm::Method| !method.owner().is_generic();
    !class.has_basic_method(name)
        && class.has_any_method(name)
        && lookup::real_method(class, name).is_some_and(is_own)
}

/// Whether the object says which names its `method_missing` answers, and this is not one of them.
/// A delegator denies Kernel's functions, and answers them all the same.
pub fn denies_answering(object: Obj, name: Name) -> bool {
    let ask = || {
        let is_kernels = Builtin::Kernel
            .get()
            .has_method(name, Visibility::Private, false);
        if is_kernels {
            return false;
        }
        if has_own(object, name!("respond_to?")) {
            return !object
                .send(name!("respond_to?"), &[name.symbol()])
                .is_truthy();
        }
        has_own(object, name!("respond_to_missing?"))
            && !Core::RespondTo.call(object, &[name.symbol()]).is_truthy()
    };
    quiet::quietly(ask)
}

fn has_non_public(module: Obj, name: Name) -> bool {
    let visibility = module.visibility_of(name, true);
    visibility.is_some_and(|it| it != Visibility::Public)
        && lookup::real_method(module, name).is_some()
}

/// Whether the test holds for the class, or for one below it.
fn any_subclass(class: Obj, test: &dyn Fn(Obj) -> bool) -> bool {
    test(class)
        || class
            .subclasses()
            .elements()
            .any(|it| any_subclass(it, test))
}

/// It walks the heap.
fn classes_below(module: Obj) -> Obj {
    helpers::ask(name!("classes_below"), &[Obj::array_of([module])])
}

impl Abilities {
    pub fn of(selector: &Selector) -> Self {
        Self {
            relation: selector.relation,
            is_single: selector.is_single(),
            is_optional: selector.is_optional,
            subject: selector.present_subject(),
        }
    }

    /// Where the look-up of its methods begins.
    fn module(self) -> Option<Obj> {
        self.subject.map(|it| {
            if self.is_single || self.relation == Relation::Subclass {
                it.lookup_class()
            } else {
                it
            }
        })
    }

    /// Whether it has such a public method itself. Unlike [`answers`](Self::answers), this is quick.
    pub fn plainly_answers(self, name: Name) -> bool {
        if self.relation == Relation::Function {
            return is_function(name);
        }
        self.module()
            .is_some_and(|module| lookup::answers(module, name))
    }

    /// Whether it, or any of its instances, may have such a public method.
    pub fn answers(self, name: Name) -> bool {
        let Some((subject, module)) = self.subject.zip(self.module()) else {
            return true;
        };
        if self.is_single || self.relation == Relation::Function {
            return self.plainly_answers(name);
        }
        if self.relation == Relation::Subclass {
            return any_subclass(subject, &|class| {
                lookup::answers(class.lookup_class(), name)
            });
        }
        if any_subclass(module, &|class| lookup::answers(class, name)) {
            return true;
        }
        let classes = classes_below(module);
        // A module that nothing has yet may be meant for classes that are still to be loaded.
        let is_unused = module.kind() == Kind::Module && classes.size() == 0;
        is_unused || classes.elements().any(|class| lookup::answers(class, name))
    }

    /// Whether it has a method of this name other than the one that Ruby gives every object.
    pub fn has_custom(self, name: Name) -> bool {
        let Some(subject) = self.subject else {
            return false;
        };
        if self.is_single || self.relation == Relation::Subclass {
            return has_own(subject, name);
        }
        let is_own = |method: vm::Method| !Builtin::Object.get().is_below(method.owner());
        lookup::real_method(subject, name).is_some_and(is_own)
    }

    pub fn has_non_public(self, name: Name) -> bool {
        self.module()
            .is_some_and(|module| has_non_public(module, name))
    }

    /// The same, but for instances it also looks at the classes below.
    pub fn has_non_public_anywhere(self, name: Name) -> bool {
        let is_below = |module| {
            if self.relation == Relation::Subclass {
                return any_subclass(module, &|class| has_non_public(class.lookup_class(), name));
            }
            classes_below(module)
                .elements()
                .any(|class| has_non_public(class, name))
        };
        self.has_non_public(name) || !self.is_single && self.subject.is_some_and(is_below)
    }

    /// A stub of `warn`, or a class's own, is a method like any other.
    pub fn is_unwatchable(self, name: Name) -> bool {
        is_hook(name)
            || READING_THE_CALLER.contains(&name.text().as_str()) && !self.has_custom(name)
    }

    /// Whether it may have a private or protected method of this name that can be watched. Any
    /// subclass may, and so may a class that is still to be loaded. But a library's class that is
    /// absent would surely have only Kernel's.
    pub fn may_have_non_public(self, name: Name) -> bool {
        let is_kernels = || {
            Builtin::Object
                .get()
                .has_method(name, Visibility::Private, true)
        };
        let may_have_it = match self.subject {
            None => !(self.is_optional && is_kernels()),
            Some(_) => !self.is_single || self.has_non_public(name),
        };
        may_have_it && !self.is_unwatchable(name)
    }

    /// Every object has Kernel's `open` and `print`, so forbidding one is as likely a slip.
    pub fn has_only_rubys(self, name: Name) -> bool {
        self.has_non_public(name) && !self.has_custom(name)
    }

    /// A proxy's `method_missing` gets the `select` or `open` that Kernel has as private, and a
    /// protocol's line means that message.
    pub fn leaves_to_method_missing(self, name: Name) -> bool {
        if !self.has_non_public(name) || !self.has_custom(name!("method_missing")) {
            return false;
        }
        let claims_it =
            |object| quiet::quietly(|| Core::RespondTo.call(object, &[name.symbol()])).is_truthy();
        !self.has_custom(name) || self.is_single && self.subject.is_some_and(claims_it)
    }

    /// Whether it has a `method_missing` that keeps `respond_to?` from being recorded.
    pub fn answers_unannounced(self) -> bool {
        match self.module() {
            Some(class) if self.is_single => lookup::answers_unannounced(class),
            Some(module) => classes_below(module)
                .elements()
                .any(lookup::answers_unannounced),
            None => false,
        }
    }
}
