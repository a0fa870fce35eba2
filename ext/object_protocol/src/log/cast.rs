//! The participants of an execution.

use rustc_hash::FxHashMap;

use crate::support::helpers;
use crate::support::part::{Part, Relation, Subject};
use crate::support::sites;
use crate::vm::{Address, Kind, Name, Obj, Paused, Shared, marks, name, ruby_class};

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

marks!(Party { object; is_class_only, roles });

impl Party {
    /// Stands for a sender that was not looked for. The Ruby layer knows the symbol.
    pub fn unknown() -> Self {
        Self::outsider(name!("unknown sender").symbol())
    }

    /// The object, with no name.
    pub fn outsider(object: Obj) -> Self {
        Self {
            object,
            is_class_only: false,
            roles: 0,
        }
    }

    pub fn is_participant(self) -> bool {
        self.roles != 0
    }
}

pub struct Cast {
    pub parts: Vec<Part>,
    /// Whether an object that one part is bound to by itself may be among another's instances.
    is_inclusive: bool,
    /// The parts that are bound to one object for good.
    objects: FxHashMap<Obj, RolesId>,
    /// The others, which are bound to whatever their selectors select.
    selectors: Vec<Part>,
    roles: Shared<Roles>,
    /// Whether a part is bound to the code in some files.
    pub has_code: bool,
    /// By such a part's name and a path that lasts: whether the part has that file.
    covered: Shared<FxHashMap<(Name, Address), bool>>,
}

marks!(Cast { parts, objects, selectors; is_inclusive, roles, has_code, covered });
ruby_class!(Cast, "Cast");

impl Cast {
    pub fn new(parts: Vec<Part>, is_inclusive: bool, _: &Paused) -> Self {
        let mut objects = FxHashMap::default();
        let mut selectors = Vec::new();
        let mut all_roles = Roles::default();
        for &part in &parts {
            match (part.relation, part.subject) {
                (Relation::Identical, Subject::Given(object)) if !part.is_in_place => {
                    let roles = objects.entry(object).or_default();
                    *roles = all_roles.adding(*roles, part.name);
                }
                (Relation::Tapped(_) | Relation::TappedClass(_), _) => {}
                _ => selectors.push(part),
            }
        }
        Self {
            has_code: parts.iter().any(|part| part.relation == Relation::Code),
            covered: Shared::default(),
            parts,
            is_inclusive,
            objects,
            selectors,
            roles: Shared::new(all_roles),
        }
    }

    /// The part of this name, with its position.
    pub fn part(&self, name: Name) -> Option<(usize, &Part)> {
        self.parts
            .iter()
            .enumerate()
            .find(|(_, part)| part.name == name)
    }

    /// May call Ruby. An object that is bound by itself is not among any instances.
    #[inline]
    pub fn party(&self, object: Obj) -> Party {
        let mut roles = self.objects.get(&object).copied().unwrap_or(0);
        if !self.selectors.is_empty() {
            let is_single = self.is_bound_by_itself(object);
            for part in &self.selectors {
                let is_eligible =
                    self.is_inclusive || part.is_in_place || part.is_single() == is_single;
                if is_eligible && part.includes(object) {
                    roles = self.roles.with(|all| all.adding(roles, part.name));
                }
            }
        }
        Party {
            object,
            is_class_only: false,
            roles,
        }
    }

    /// The party of the object that is sending the current message. May call Ruby.
    #[inline]
    pub fn sender_party(&self, sender: Obj) -> Party {
        let party = self.party(sender);
        if !self.has_code {
            return party;
        }
        let path = sites::find::<2, _>(|site| site.code.can_send().then_some(site.path));
        path.map_or(party, |path| self.with_code_in(party, path))
    }

    /// The party, with the parts that have this file. `path` is that of a site. May call Ruby.
    pub fn with_code_in(&self, mut party: Party, path: Obj) -> Party {
        for part in &self.selectors {
            if part.relation == Relation::Code && self.covers(part, path) {
                party.roles = self.roles.with(|all| all.adding(party.roles, part.name));
            }
        }
        party
    }

    fn covers(&self, part: &Part, path: Obj) -> bool {
        let key = (part.name, path.address());
        if let Some(known) = self.covered.with(|all| all.get(&key).copied()) {
            return known;
        }
        let files = part.followed_subject().unwrap_or(Obj::NIL);
        let answer = helpers::ask(name!("covers?"), &[files, path]).is_truthy();
        self.covered.with(|all| all.insert(key, answer));
        answer
    }

    // The rest only read.

    /// The party, with the parts that stand for Kernel's functions.
    pub fn with_functions(&self, mut party: Party) -> Party {
        for part in &self.selectors {
            if part.relation == Relation::Function {
                party.roles = self.roles.with(|all| all.adding(party.roles, part.name));
            }
        }
        party
    }

    pub fn is_bound_by_itself(&self, object: Obj) -> bool {
        let is_it = |part: &Part| {
            part.is_single() && !part.is_in_place && part.followed_subject() == Some(object)
        };
        self.objects.contains_key(&object) || self.selectors.iter().any(is_it)
    }

    #[inline]
    pub fn may_include(&self, object: Obj) -> bool {
        self.objects.contains_key(&object)
            || self.selectors.iter().any(|part| part.may_include(object))
    }

    /// The parts that are bound to a superclass of the object.
    #[inline]
    pub fn bypassed_by(&self, object: Obj) -> impl Iterator<Item = &Part> {
        let candidates = if object.kind() == Kind::Class {
            &self.parts[..]
        } else {
            &[]
        };
        candidates
            .iter()
            .filter(move |part| part.is_bypassed_by(object))
    }

    /// Few calls get as far as this question, so it is kept out of the code that all of them run.
    #[inline(never)]
    pub fn is_bypassed_by(&self, object: Obj) -> bool {
        self.bypassed_by(object).next().is_some()
    }

    pub fn may_play(&self, object: Obj, name: Name) -> bool {
        let mut named = self.parts.iter().filter(|part| part.name == name);
        named.any(|part| part.may_include(object))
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
