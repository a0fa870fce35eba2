//! One participant: its name, and which objects play it.

use std::sync::Arc;

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use crate::vm::{Name, Obj};

/// How an object must relate to the part's subject, to play the part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Identical,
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

    /// The part of the test that only reads.
    #[inline]
    pub fn may_include(&self, object: Obj) -> bool {
        let Some(subject) = self.current_subject() else {
            return false;
        };
        match self.test {
            Test::Identical => object == subject,
            Test::Instance | Test::PlainInstance | Test::Equal(_) => object.is_a(subject),
            Test::InstanceOrDouble(doubles) => object.is_a(subject) || object.is_a(doubles),
        }
    }
}
