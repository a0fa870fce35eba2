//! The participants of an execution.

use magnus::gc::Marker;
use rustc_hash::FxHashSet;

use crate::support::quiet;
use crate::vm::{Name, Obj, name};

#[derive(Clone, Copy)]
enum Binding {
    Object(Obj),
    /// Every object that has a class or module, except those that are bound by themselves.
    Instances(Obj),
    /// Those of them that are `eql?` to a record. The number is its bit in [`Party::equal_to`].
    Equal(Obj, u32),
}

/// An object, with what had to be asked of it at the moment of sending.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Party {
    pub object: Obj,
    equal_to: u64,
}

pub struct Cast {
    parts: Vec<(Name, Binding)>,
    objects: FxHashSet<Obj>,
    modules: Vec<Obj>,
    records: Vec<Obj>,
}

impl Cast {
    /// From an array of `{ name:, kind:, subject:, record: }`. `None` if it is malformed.
    pub fn parse(parts: Obj) -> Option<Self> {
        let mut cast =
            Self { parts: Vec::new(), objects: FxHashSet::default(), modules: Vec::new(), records: Vec::new() };
        for part in parts.elements() {
            let (kind, subject) = (part.field(name!("kind")).to_name()?, part.field(name!("subject")));
            let binding = if kind == name!("object") {
                cast.objects.insert(subject);
                Binding::Object(subject)
            } else if kind == name!("equal") {
                cast.modules.push(subject);
                cast.records.push(part.field(name!("record")));
                Binding::Equal(subject, Some(cast.records.len() as u32 - 1).filter(|&bit| bit < u64::BITS)?)
            } else {
                cast.modules.push(subject);
                Binding::Instances(subject)
            };
            cast.parts.push((part.field(name!("name")).to_name()?, binding));
        }
        Some(cast)
    }

    pub fn mark(&self, marker: &Marker) {
        self.objects.iter().chain(&self.modules).chain(&self.records).for_each(|object| object.mark(marker));
    }

    /// Sends `eql?` to the records, if there are any.
    #[inline]
    pub fn party(&self, object: Obj) -> Party {
        let is_equal = |record: Obj| {
            object.is_a(record.class()) && quiet::comparing(Obj::NIL, || record.is_eql(object)) == Ok(true)
        };
        let bits = (0..).zip(&self.records).filter(|(_, record)| is_equal(**record));
        Party { object, equal_to: bits.fold(0, |bits, (bit, _): (u32, _)| bits | 1 << bit) }
    }

    // The rest only read.

    pub fn is_bound_by_itself(&self, object: Obj) -> bool {
        self.objects.contains(&object)
    }

    #[inline]
    pub fn may_include(&self, object: Obj) -> bool {
        self.is_bound_by_itself(object) || self.modules.iter().any(|&module| object.is_a(module))
    }

    #[inline]
    pub fn includes(&self, party: Party) -> bool {
        self.is_bound_by_itself(party.object) || self.parts.iter().any(|part| self.binds(part.1, party))
    }

    pub fn plays(&self, party: Party, name: Name) -> bool {
        self.parts.iter().any(|&(part, binding)| part == name && self.binds(binding, party))
    }

    /// Whether both have one of these names. Two instances with the same names are one participant.
    pub fn are_different_participants(&self, names: &[Name], one: Party, other: Party) -> bool {
        let named = || self.parts.iter().filter(|part| names.contains(&part.0));
        let parts = || named().map(|part| (self.binds(part.1, one), self.binds(part.1, other)));
        parts().any(|plays| plays.0) && parts().any(|plays| plays.1) && parts().any(|plays| plays.0 != plays.1)
    }

    fn binds(&self, binding: Binding, party: Party) -> bool {
        match binding {
            Binding::Object(bound) => bound == party.object,
            Binding::Instances(module) => party.object.is_a(module) && !self.is_bound_by_itself(party.object),
            Binding::Equal(class, bit) => {
                party.equal_to >> bit & 1 == 1 && self.binds(Binding::Instances(class), party)
            }
        }
    }
}
