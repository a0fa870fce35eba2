//! The participants of an execution.

use magnus::gc::Marker;
use rustc_hash::FxHashMap;

use crate::support::{helpers, quiet};
use crate::vm::{Name, Obj, Shared, name};

/// A name that is bound to whatever passes a test, and not to one object.
#[derive(Clone, Copy)]
struct Selector {
    name: Name,
    test: Test,
    /// The class or module. For [`Test::Identical`], the object.
    subject: Obj,
    /// If the binding is by name, a Ruby array that holds the subject while there is one.
    holder: Obj,
}

#[derive(Clone, Copy)]
enum Test {
    Identical,
    Instance,
    /// An instance, or else a double of this class that stands for one.
    InstanceOrDouble(Obj),
    /// An instance that is `eql?` to this record.
    Equal(Obj),
}

impl Selector {
    #[inline]
    fn subject(&self) -> Option<Obj> {
        if self.holder == Obj::NIL {
            Some(self.subject)
        } else {
            self.holder.at(0).unless_nil()
        }
    }

    /// Reads only.
    #[inline]
    fn may_include(&self, object: Obj) -> bool {
        self.subject().is_some_and(|subject| match self.test {
            Test::Identical => object == subject,
            Test::Instance | Test::Equal(_) => object.is_a(subject),
            Test::InstanceOrDouble(doubles) => object.is_a(subject) || object.is_a(doubles),
        })
    }

    fn includes(&self, object: Obj) -> bool {
        let Some(subject) = self.subject().filter(|_| self.may_include(object)) else {
            return false;
        };
        match self.test {
            Test::Identical | Test::Instance => true,
            Test::InstanceOrDouble(_) => {
                object.is_a(subject)
                    || helpers::ask(name!("double_of?"), &[object, subject]).is_truthy()
            }
            Test::Equal(record) => quiet::comparing(Obj::NIL, || record.is_eql(object)) == Ok(true),
        }
    }
}

/// Numbers a set of names. Zero is the empty one.
type RolesId = u32;

/// The sets of names that objects have been seen to have.
#[derive(Default)]
struct Roles {
    /// For each set but the empty one: a smaller set, and the name that this one adds to it.
    sets: Vec<(RolesId, Name)>,
    ids: FxHashMap<(RolesId, Name), RolesId>,
}

impl Roles {
    fn adding(&mut self, roles: RolesId, name: Name) -> RolesId {
        *self.ids.entry((roles, name)).or_insert_with(|| {
            self.sets.push((roles, name));
            self.sets.len() as RolesId
        })
    }

    fn names(&self, roles: RolesId) -> impl Iterator<Item = Name> {
        let step = |roles: RolesId| self.sets.get(roles.checked_sub(1)? as usize).copied();
        std::iter::successors(step(roles), move |(smaller, _)| step(*smaller)).map(|(_, name)| name)
    }
}

/// An object, with the names that it had at the moment of sending.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Party {
    pub object: Obj,
    /// Whether `object` is only the class of the real one, which the log must not keep alive.
    pub is_class_only: bool,
    pub roles: RolesId,
}

impl Party {
    pub fn is_participant(self) -> bool {
        self.roles != 0
    }
}

pub struct Cast {
    objects: FxHashMap<Obj, RolesId>,
    selectors: Vec<Selector>,
    roles: Shared<Roles>,
}

impl Cast {
    /// From an array of `{ name:, kind:, subject:, holder:, record:, doubles: }`. `None` if it is malformed.
    pub fn parse(parts: Obj) -> Option<Self> {
        let mut cast = Self {
            objects: FxHashMap::default(),
            selectors: Vec::new(),
            roles: Shared::default(),
        };
        for part in parts.elements() {
            let name = part.field(name!("name")).to_name()?;
            let kind = part.field(name!("kind")).to_name()?;
            let subject = part.field(name!("subject"));
            let holder = part.field(name!("holder"));
            if kind == name!("object") && holder == Obj::NIL {
                let roles = cast.objects.entry(subject).or_default();
                *roles = cast.roles.with(|all| all.adding(*roles, name));
                continue;
            }
            let test = if kind == name!("object") {
                Test::Identical
            } else if kind == name!("equal") {
                Test::Equal(part.field(name!("record")))
            } else {
                part.field(name!("doubles"))
                    .unless_nil()
                    .map_or(Test::Instance, Test::InstanceOrDouble)
            };
            cast.selectors.push(Selector {
                name,
                test,
                subject,
                holder,
            });
        }
        Some(cast)
    }

    pub fn mark(&self, marker: &Marker) {
        for object in self.objects.keys() {
            object.mark(marker);
        }
        for selector in &self.selectors {
            selector.subject.mark(marker);
            selector.holder.mark(marker);
            if let Test::InstanceOrDouble(object) | Test::Equal(object) = selector.test {
                object.mark(marker);
            }
        }
    }

    /// May call Ruby. An object that is bound by itself is not among any instances.
    #[inline]
    pub fn party(&self, object: Obj) -> Party {
        let mut roles = self.objects.get(&object).copied().unwrap_or(0);
        if !self.selectors.is_empty() {
            let is_single = self.is_bound_by_itself(object);
            for selector in &self.selectors {
                if matches!(selector.test, Test::Identical) == is_single
                    && selector.includes(object)
                {
                    roles = self.roles.with(|all| all.adding(roles, selector.name));
                }
            }
        }
        Party {
            object,
            is_class_only: false,
            roles,
        }
    }

    // The rest only read.

    pub fn is_bound_by_itself(&self, object: Obj) -> bool {
        let is_it = |selector: &Selector| {
            matches!(selector.test, Test::Identical) && selector.may_include(object)
        };
        self.objects.contains_key(&object) || self.selectors.iter().any(is_it)
    }

    #[inline]
    pub fn may_include(&self, object: Obj) -> bool {
        self.objects.contains_key(&object)
            || self
                .selectors
                .iter()
                .any(|selector| selector.may_include(object))
    }

    pub fn plays(&self, party: Party, name: Name) -> bool {
        self.roles
            .with(|all| all.names(party.roles).any(|role| role == name))
    }

    /// The first of its names.
    pub fn name_of(&self, party: Party) -> Option<Name> {
        self.roles.with(|all| all.names(party.roles).last())
    }

    /// Whether both have one of these names. Two instances with the same names are one participant.
    pub fn are_different_participants(&self, names: &[Name], one: Party, other: Party) -> bool {
        let has_one = |party| names.iter().any(|&name| self.plays(party, name));
        let differ = names
            .iter()
            .any(|&name| self.plays(one, name) != self.plays(other, name));
        has_one(one) && has_one(other) && differ
    }
}
