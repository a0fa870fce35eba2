//! One participant: its name, and which objects play it.

use std::sync::Arc;

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use crate::vm::{Kind, Name, Obj};

/// How an object must relate to the part's subject, to play the part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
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
}

#[derive(Clone, TypedData)]
#[magnus(class = "ObjectProtocol::Native::Part", mark, free_immediately)]
pub struct Part {
    pub name: Name,
    pub test: Test,
    /// The class or module. For [`Test::Identical`], the object. `nil` if the part is bound by name.
    pub subject: Obj,
    /// If the part is bound by name, a Ruby array that holds the subject while there is one.
    pub holder: Obj,
    /// Its private and protected methods whose calls count as messages.
    pub non_public: Arc<[Name]>,
    /// Whether an object that another part is bound to by itself may play this one too.
    pub is_inclusive: bool,
    /// The messages that a line forbids it. If it is a class, its subclasses are watched for them.
    pub forbidden: Arc<[Name]>,
}

impl DataTypeFunctions for Part {
    fn mark(&self, marker: &Marker) {
        self.subject.mark(marker);
        self.holder.mark(marker);
        if let Test::InstanceOrDouble(object) | Test::Equal(object) = self.test {
            object.mark(marker);
        }
    }
}

impl Part {
    #[inline]
    pub fn current_subject(&self) -> Option<Obj> {
        if self.holder == Obj::NIL {
            Some(self.subject)
        } else {
            self.holder.at(0).unless_nil()
        }
    }

    /// Whether the part is one class, and the object is a subclass, which does not play it. Reads only.
    #[inline]
    pub fn is_bypassed_by(&self, object: Obj) -> bool {
        let is_above = |subject| is_subclass(object, subject);
        self.test == Test::Identical && self.current_subject().is_some_and(is_above)
    }

    /// The part of the test that only reads.
    #[inline]
    pub fn may_include(&self, object: Obj) -> bool {
        let Some(subject) = self.current_subject() else {
            return false;
        };
        match self.test {
            Test::Identical => object == subject,
            Test::Lineage => object == subject || is_subclass(object, subject),
            Test::Instance | Test::PlainInstance | Test::Equal(_) => object.is_a(subject),
            Test::InstanceOrDouble(doubles) => object.is_a(subject) || object.is_a(doubles),
        }
    }
}

#[inline]
fn is_subclass(object: Obj, class: Obj) -> bool {
    let are_classes = object.kind() == Kind::Class && class.kind() == Kind::Class;
    are_classes && object != class && object.is_below(class)
}
