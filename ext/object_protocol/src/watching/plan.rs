//! Which names a host should have wrapped, given its claims and the program's methods. Reads only.

use super::claims::Claim;
use super::hosts::{Host, Hosts};
use super::resolution::{Lookup, Reach, Resolved, is_exempt};
use crate::vm::{Builtin, Definition, Editor, Entry, Name, Obj, Visibility, name};

/// Which of a host's names to act on.
#[derive(Clone, Copy)]
pub enum Names<'a> {
    All,
    These(&'a [Name]),
}

/// Why a name is wrapped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Role {
    pub visibility: Visibility,
    /// A call to it is a message.
    pub recorded: bool,
    pub housekeeping: bool,
    /// The method that answers, if there is one.
    pub definition: Option<Definition>,
    /// Inside a watched block it may name a participant.
    pub scoped: bool,
    pub duty: Duty,
}

/// What the wrapper of a special name does beside recording.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Duty {
    None,
    Missing,
    Hook { singleton: bool },
    Clone,
    InitializeClone,
    Respond,
    Send,
}

impl Duty {
    pub fn of(name: Name) -> Self {
        static DUTIES: std::sync::OnceLock<Vec<(Name, Duty)>> = std::sync::OnceLock::new();
        let duties = DUTIES.get_or_init(|| {
            let hooks = [true, false]
                .into_iter()
                .flat_map(|singleton| Editor::hooks(singleton).map(|hook| (hook, Self::Hook { singleton })));
            let others = [
                ("method_missing", Self::Missing),
                ("clone", Self::Clone),
                ("initialize_clone", Self::InitializeClone),
                ("respond_to?", Self::Respond),
                ("send", Self::Send),
            ];
            hooks.chain(others.map(|(name, duty)| (Name::new(name), duty))).collect()
        });
        duties.iter().find(|duty| duty.0 == name).map_or(Self::None, |duty| duty.1)
    }
}

/// Each name with the role that it should have, or `None` for no wrapper. A name may come twice.
pub fn plan(hosts: &Hosts, class: Obj, names: Names) -> Vec<(Name, Option<Role>)> {
    let Some(host) = hosts.0.get(&class) else { return Vec::new() };
    let wanting = !host.claims.is_empty() && host.emptied_for.is_none();
    let planner =
        wanting.then(|| Planner { hosts, host, class, reach: host.reach(), lookup: Lookup::new(hosts, class) });
    let step = |name| (name, planner.as_ref().and_then(|planner| planner.role(name)));
    match names {
        Names::These(names) => names.iter().copied().map(step).collect(),
        Names::All => {
            host.names(class).into_iter().chain(planner.iter().flat_map(Planner::candidates)).map(step).collect()
        }
    }
}

struct Planner<'a> {
    hosts: &'a Hosts,
    host: &'a Host,
    class: Obj,
    reach: Option<Reach>,
    lookup: Lookup<'a>,
}

impl Planner<'_> {
    fn candidates(&self) -> Vec<Name> {
        let mut names = Vec::with_capacity(128);
        names.extend([name!("initialize_clone"), name!("method_missing")]);
        for link in self.lookup.links.iter().filter(|link| Some(link.reach) <= self.reach) {
            names
                .extend(link.table.entries().filter(|entry| entry.visibility() == Visibility::Public).map(Entry::name));
        }
        for (_, claim) in &self.host.claims {
            match claim {
                Claim::Refined(name) | Claim::Scoped(name) => names.push(*name),
                Claim::Hooks => names.extend([true, false].into_iter().flat_map(Editor::hooks)),
                Claim::Methods(_) => {}
            }
        }
        names
    }

    fn role(&self, name: Name) -> Option<Role> {
        let has = |wanted| self.host.claims.iter().any(|(_, claim)| *claim == wanted);
        let (duty, scoped) = (Duty::of(name), has(Claim::Scoped(name)));
        let unrecorded = Role {
            visibility: Visibility::Private,
            recorded: false,
            housekeeping: false,
            definition: None,
            scoped,
            duty,
        };
        let Some(method) = self.lookup.resolve(name) else { return scoped.then_some(unrecorded) };
        if method.reach == Reach::Prepended {
            return None;
        }
        let covered = Some(method.reach) <= self.reach || has(Claim::Refined(name));
        let answers = match duty {
            // Ruby's own handles nothing, and its errors depend on its being called directly.
            Duty::Missing => covered && !self.shares_definition(Builtin::BasicObject, name, &method),
            _ => method.visibility == Visibility::Public,
        };
        let recorded = covered && answers && !method.refined_above && !is_exempt(name);
        let needed = match duty {
            Duty::Hook { .. } => has(Claim::Hooks),
            Duty::InitializeClone => self.class.is_singleton_class(),
            _ => false,
        };
        let housekeeping = recorded && duty != Duty::Missing && self.is_housekeeping(name, &method);
        let (visibility, definition) = (method.visibility, Some(method.definition));
        (recorded || scoped || needed).then_some(Role { visibility, recorded, housekeeping, definition, ..unrecorded })
    }

    /// A delegator has its own copy of `Kernel`, whose methods share their definitions with it.
    fn is_housekeeping(&self, name: Name, method: &Resolved) -> bool {
        name != name!("new") && (method.generic || self.shares_definition(Builtin::Object, name, method))
    }

    fn shares_definition(&self, class: Builtin, name: Name, method: &Resolved) -> bool {
        let common = class.get().find_entry(name).and_then(|_| Lookup::new(self.hosts, class.get()).resolve(name));
        common.is_some_and(|common| common.definition == method.definition)
    }
}
