//! One participant: which objects play it.

use super::constants::Constant;
use super::{helpers, quiet};
use crate::vm::{Builtin, Kind, Name, Obj, marks, name};

/// How an object must relate to a selector's subject, to be selected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Identical,
    /// The same, or else a class below the subject.
    Lineage,
    Instance,
    /// The same, but instances that already have singleton methods may be missed.
    PlainInstance,
    /// An instance, or else a double of this class that stands for one.
    InstanceOrDouble(Obj),
    /// An instance that is `eql?` to this record.
    Equal(Obj),
    /// The subject, which is a class, or any class below it.
    Subclass,
    /// Any object, but only when it calls one of Kernel's functions. The subject is Kernel.
    Function,
    /// Any sender whose line lies in certain files. The subject answers `covers?` for a path.
    Code,
    /// No object. The calls of the subject's methods, which this array names, go to a follower.
    Tapped(Obj),
    /// The same for the methods of the class itself.
    TappedClass(Obj),
}

marks!(
    enum Relation {
        Identical,
        Lineage,
        Instance,
        PlainInstance,
        InstanceOrDouble(class),
        Equal(record),
        Subclass,
        Function,
        Code,
        Tapped(names),
        TappedClass(names),
    }
);

/// The class or module of a selector, or its one object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Given(Obj),
    Named(Constant),
}

marks!(
    enum Subject {
        Given(object),
        Named(constant),
    }
);

/// What a participant is bound to.
#[derive(Clone, Copy)]
pub struct Selector {
    pub relation: Relation,
    pub subject: Subject,
    /// It is fine if nothing ever has the subject's name.
    pub is_optional: bool,
    /// It is written in a line of the protocol, and selects its objects whatever else they play.
    pub is_in_place: bool,
}

marks!(Selector { relation, subject; is_optional, is_in_place });

#[derive(Clone, Copy)]
pub struct Part {
    pub name: Name,
    pub selector: Selector,
}

marks!(Part { selector; name });

impl std::ops::Deref for Part {
    type Target = Selector;

    fn deref(&self) -> &Selector {
        &self.selector
    }
}

impl Selector {
    pub fn of(relation: Relation, subject: Obj) -> Self {
        Self {
            relation,
            subject: Subject::Given(subject),
            is_optional: false,
            is_in_place: false,
        }
    }

    pub fn constant(&self) -> Option<Constant> {
        match self.subject {
            Subject::Named(constant) => Some(constant),
            Subject::Given(_) => None,
        }
    }

    /// Whether it is one object, and not a class's instances.
    #[inline]
    pub fn is_single(&self) -> bool {
        matches!(self.relation, Relation::Identical | Relation::Lineage)
    }

    /// Whether it outlasts a test, and so can stay wrapped from one to the next.
    pub fn is_lasting(&self) -> bool {
        match self.subject {
            Subject::Given(subject) => subject.is_module() || self.relation == Relation::Code,
            Subject::Named(_) => true,
        }
    }

    pub fn is_same_in_every_test(&self) -> bool {
        self.is_lasting() && !matches!(self.relation, Relation::Equal(_))
    }

    /// A name has a subject here only while it is followed. Reads only.
    #[inline]
    pub fn followed_subject(&self) -> Option<Obj> {
        match self.subject {
            Subject::Given(subject) => Some(subject),
            Subject::Named(constant) => constant.object(),
        }
    }

    /// The subject at this moment, unless its name stands for nothing that can be watched.
    pub fn present_subject(&self) -> Option<Obj> {
        match self.subject {
            Subject::Given(subject) => Some(subject),
            Subject::Named(constant) => constant.look_up().filter(|&it| self.can_watch(it)),
        }
    }

    pub fn can_watch(&self, subject: Obj) -> bool {
        match self.relation {
            Relation::Identical | Relation::Lineage | Relation::Code => subject.is_watchable(),
            Relation::Subclass | Relation::TappedClass(_) => subject.kind() == Kind::Class,
            Relation::Function | Relation::Tapped(_) => subject.is_module(),
            _ => can_watch_instances(subject),
        }
    }

    /// Whether it is one class, and the object is a subclass, which it does not select. Reads only.
    #[inline]
    pub fn is_bypassed_by(&self, object: Obj) -> bool {
        let is_above = |subject| is_subclass(object, subject);
        self.relation == Relation::Identical && self.followed_subject().is_some_and(is_above)
    }

    /// Whether it selects the object, whatever is sent and from where. May call Ruby.
    pub fn includes(&self, object: Obj) -> bool {
        let Some(subject) = self.followed_subject().filter(|_| self.may_include(object)) else {
            return false;
        };
        match self.relation {
            Relation::InstanceOrDouble(_) => {
                object.is_a(subject)
                    || helpers::ask(name!("double_of?"), &[object, subject]).is_truthy()
            }
            Relation::Equal(record) => {
                quiet::comparing(Obj::NIL, || record.is_eql(object)) == Ok(true)
            }
            Relation::Function => false,
            _ => true,
        }
    }

    /// As much of the relation as can be told by reading.
    #[inline]
    pub fn may_include(&self, object: Obj) -> bool {
        let Some(subject) = self.followed_subject() else {
            return false;
        };
        match self.relation {
            Relation::Identical => object == subject,
            Relation::Lineage | Relation::Subclass => {
                object == subject || is_subclass(object, subject)
            }
            Relation::Function => true,
            Relation::Code | Relation::Tapped(_) | Relation::TappedClass(_) => false,
            Relation::Instance | Relation::PlainInstance | Relation::Equal(_) => {
                object.is_a(subject)
            }
            Relation::InstanceOrDouble(doubles) => object.is_a(subject) || object.is_a(doubles),
        }
    }
}

/// Some instances have no identity of their own, and others do the watching.
pub fn can_watch_instances(module: Obj) -> bool {
    let values = [
        Obj::NIL,
        Obj::boolean(true),
        Obj::boolean(false),
        Obj::integer(0),
    ];
    let others = [
        Builtin::Float,
        Builtin::Symbol,
        Builtin::Class,
        Builtin::Binding,
    ];
    let mut unwatchable = values
        .map(Obj::class)
        .into_iter()
        .chain(others.map(Builtin::get));
    module.is_module() && !unwatchable.any(|class| class.is_below(module))
}

#[inline]
fn is_subclass(object: Obj, class: Obj) -> bool {
    let are_classes = object.kind() == Kind::Class && class.kind() == Kind::Class;
    are_classes && object != class && object.is_below(class)
}
