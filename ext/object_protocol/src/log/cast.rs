//! The participants of an execution, told apart by identity. Reads only.

use magnus::gc::Marker;
use rustc_hash::FxHashSet;

use crate::vm::{Name, Obj};

#[derive(Clone, Copy)]
pub enum Binding {
    Object(Obj),
    /// Every instance of a class, except those that are bound by themselves.
    Instances(Obj),
}

pub struct Cast {
    parts: Vec<(Name, Binding)>,
    objects: FxHashSet<Obj>,
    classes: Vec<Obj>,
}

impl Cast {
    pub fn new(parts: Vec<(Name, Binding)>) -> Self {
        let (mut objects, mut classes) = (FxHashSet::default(), Vec::new());
        for (_, binding) in &parts {
            match *binding {
                Binding::Object(object) => _ = objects.insert(object),
                Binding::Instances(class) => classes.push(class),
            }
        }
        Self { parts, objects, classes }
    }

    pub fn mark(&self, marker: &Marker) {
        self.objects.iter().chain(&self.classes).for_each(|object| object.mark(marker));
    }

    pub fn bindings(&self) -> impl Iterator<Item = Binding> {
        self.parts.iter().map(|part| part.1)
    }

    pub fn classes(&self) -> impl Iterator<Item = Obj> {
        self.classes.iter().copied()
    }

    pub fn is_bound_by_itself(&self, object: Obj) -> bool {
        self.objects.contains(&object)
    }

    #[inline]
    pub fn includes(&self, object: Obj) -> bool {
        self.is_bound_by_itself(object) || self.classes().any(|class| object.is_a(class))
    }

    pub fn plays(&self, object: Obj, name: Name) -> bool {
        self.parts.iter().any(|&(part, binding)| part == name && self.binds(binding, object))
    }

    /// Whether both have one of these names. Two instances with the same names are one participant.
    pub fn are_different_participants(&self, names: &[Name], one: Obj, other: Obj) -> bool {
        let parts = || {
            self.parts
                .iter()
                .filter(|part| names.contains(&part.0))
                .map(|part| (self.binds(part.1, one), self.binds(part.1, other)))
        };
        parts().any(|plays| plays.0) && parts().any(|plays| plays.1) && parts().any(|plays| plays.0 != plays.1)
    }

    fn binds(&self, binding: Binding, object: Obj) -> bool {
        match binding {
            Binding::Object(bound) => bound == object,
            Binding::Instances(class) => object.is_a(class) && !self.is_bound_by_itself(object),
        }
    }
}
