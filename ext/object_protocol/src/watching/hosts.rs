//! The classes that hold wrappers, and the one routine that makes a table what its claims ask for.

use magnus::gc::Marker;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::claims::Claim;
use super::guards::Gate;
use super::resolution::{Reach, is_exempt, is_housekeeping, resolve};
use super::watch::WatchId;
use super::wrapper::{self, Duty};
use crate::vm::{Builtin, Definition, Editor, Entry, EntryKind, Frame, Name, Obj, Shared, Visibility, name};

/// What was in the table where a wrapper now is.
#[derive(Clone, Copy)]
pub enum Displaced {
    Nothing,
    Undefined,
    VisibilityOnly(Visibility),
    /// An `UnboundMethod`.
    Method(Obj, Visibility),
}

#[derive(Clone, Copy)]
pub struct Wrapped {
    pub displaced: Displaced,
    /// The displaced method, bound to the object that the host belongs to, once it has been called.
    pub bound: Option<Obj>,
    pub role: Role,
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

#[derive(Default)]
pub struct Host {
    pub claims: Vec<(WatchId, Claim)>,
    wrapped: FxHashMap<Name, Wrapped>,
    /// The call of `Marshal.dump` for which the table has been emptied.
    pub emptied_for: Option<Frame>,
}

pub struct Hosts(pub FxHashMap<Obj, Host>);

static HOSTS: Shared<Hosts> = Shared::new(Hosts(FxHashMap::with_hasher(FxBuildHasher)));

pub fn with<T>(use_them: impl FnOnce(&mut Hosts) -> T) -> T {
    HOSTS.with(use_them)
}

pub fn mark(marker: &Marker) {
    with(|hosts| {
        for (class, host) in &hosts.0 {
            class.mark(marker);
            for wrapped in host.wrapped.values() {
                wrapped.bound.inspect(|bound| bound.mark(marker));
                if let Displaced::Method(method, _) = wrapped.displaced {
                    method.mark(marker);
                }
            }
        }
    });
}

impl Hosts {
    #[inline]
    pub fn wrapped(&mut self, class: Obj, name: Name) -> Option<&mut Wrapped> {
        self.0.get_mut(&class)?.wrapped.get_mut(&name)
    }

    pub fn displaced(&self, class: Obj, name: Name) -> Displaced {
        self.0
            .get(&class)
            .and_then(|host| host.wrapped.get(&name))
            .map_or(Displaced::Nothing, |wrapped| wrapped.displaced)
    }

    /// The hosts whose wrappers look-up from this class can meet.
    pub fn above(&self, class: Obj) -> Vec<Obj> {
        class.chain().map(Obj::link_owner).filter(|owner| self.0.contains_key(owner)).collect()
    }

    /// The hosts whose methods depend on this class or module, itself included.
    pub fn below(&self, module: Obj) -> Vec<Obj> {
        if module.attached().is_some_and(|object| !object.is_module()) {
            return self.0.contains_key(&module).then_some(module).into_iter().collect();
        }
        self.0.keys().copied().filter(|host| host.chain().any(|link| link.link_owner() == module)).collect()
    }

    fn wrapped_names(&self, class: Obj) -> Vec<Name> {
        self.0.get(&class).map_or_else(Vec::new, |host| host.wrapped.keys().copied().collect())
    }

    /// Every name that the host has wrapped or may have to, with repeats.
    fn candidates(&mut self, class: Obj) -> Vec<Name> {
        let mut names = self.wrapped_names(class);
        let Some(host) = self.0.get_mut(&class).filter(|host| !host.claims.is_empty()) else { return names };
        let mut add = |link: Obj| link.each_entry(|entry| names.extend(is_offered(entry).then(|| entry.name())));
        match host.reach() {
            Some(Reach::Inherited) => class.chain().for_each(&mut add),
            Some(_) => class.segment().for_each(&mut add),
            None => {}
        }
        for (_, claim) in &host.claims {
            match claim {
                Claim::Refined(name) | Claim::Scoped(name) => names.push(*name),
                Claim::Hooks => names.extend([true, false].into_iter().flat_map(Editor::hooks)),
                Claim::Methods(_) => {}
            }
        }
        names.push(name!("initialize_clone"));
        host.wrapped.reserve(names.len().saturating_sub(host.wrapped.len()));
        names
    }

    /// What the claims on a host want for one name, given the program's methods as they now are.
    fn wanted(&self, class: Obj, name: Name) -> Option<Role> {
        let host = self.0.get(&class).filter(|host| !host.claims.is_empty() && host.emptied_for.is_none())?;
        let has = |wanted| host.claims.iter().any(|(_, claim)| *claim == wanted);
        let (duty, scoped) = (Duty::of(name), has(Claim::Scoped(name)));
        let Some(method) = resolve(self, class, name) else {
            return scoped.then_some(Role {
                visibility: Visibility::Private,
                recorded: false,
                housekeeping: false,
                definition: None,
                scoped,
                duty,
            });
        };
        if method.reach == Reach::Prepended {
            return None;
        }
        let covered = host.reach().is_some_and(|reach| method.reach <= reach) || has(Claim::Refined(name));
        // Ruby's own `method_missing` handles nothing, and its errors depend on being called directly.
        let answers = if duty == Duty::Missing {
            !is_default_missing(self, method.definition)
        } else {
            method.visibility == Visibility::Public
        };
        let recorded = covered && answers && !method.refined_above && !is_exempt(name);
        let needed = match duty {
            Duty::Hook { .. } => has(Claim::Hooks),
            Duty::InitializeClone => class.is_singleton_class(),
            _ => false,
        };
        let housekeeping = recorded && duty != Duty::Missing && is_housekeeping(self, name, &method);
        (recorded || scoped || needed).then_some(Role {
            visibility: method.visibility,
            recorded,
            housekeeping,
            definition: Some(method.definition),
            scoped,
            duty,
        })
    }
}

impl Host {
    /// How far up its chain the host wraps methods.
    pub fn reach(&self) -> Option<Reach> {
        self.claims
            .iter()
            .filter_map(|(_, claim)| if let Claim::Methods(reach) = claim { Some(*reach) } else { None })
            .max()
    }
}

fn is_offered(entry: Entry) -> bool {
    entry.visibility() == Visibility::Public || entry.name() == name!("method_missing")
}

fn is_default_missing(hosts: &Hosts, definition: Definition) -> bool {
    resolve(hosts, Builtin::BasicObject.get(), name!("method_missing"))
        .is_some_and(|default| default.definition == definition)
}

/// Which of a host's names to act on.
#[derive(Clone, Copy)]
pub enum Names<'a> {
    All,
    These(&'a [Name]),
}

/// Makes a host's table what its claims want, and forgets the host if it has none left.
pub fn reconcile(class: Obj, names: Names) {
    Editor::open(class, |editor| {
        let all;
        let names = match names {
            Names::These(names) => names,
            Names::All => {
                all = with(|hosts| hosts.candidates(class));
                &all
            }
        };
        for &name in names {
            let (wanted, current) =
                with(|hosts| (hosts.wanted(class, name), hosts.wrapped(class, name).map(|wrapped| wrapped.role)));
            if current.is_some() && wanted == current && class.own_entry(name).is_some_and(wrapper::is_wrapper) {
                continue;
            }
            if current.is_some() {
                unwrap(editor, class, name);
            }
            if let Some(role) = wanted {
                wrap(editor, class, name, role);
            }
        }
        with(|hosts| {
            if hosts.0.get(&class).is_some_and(|host| host.claims.is_empty() && host.wrapped.is_empty()) {
                hosts.0.remove(&class);
            }
            Gate::Watching.set(!hosts.0.is_empty());
        });
    });
}

/// Puts the program's own entries back, until the next [`reconcile`].
pub fn step_aside(class: Obj, names: Names) {
    Editor::open(class, |editor| match names {
        Names::These(names) => names.iter().for_each(|&name| unwrap(editor, class, name)),
        Names::All => with(|hosts| hosts.wrapped_names(class)).into_iter().for_each(|name| unwrap(editor, class, name)),
    });
}

fn wrap(editor: &Editor, class: Obj, name: Name, role: Role) {
    let template = wrapper::template(class, name);
    let displaced = match class.own_entry(name).filter(|&entry| !wrapper::is_wrapper(entry)) {
        None => Displaced::Nothing,
        Some(entry) => match entry.kind() {
            EntryKind::Undefined => Displaced::Undefined,
            EntryKind::VisibilityOnly => Displaced::VisibilityOnly(entry.visibility()),
            EntryKind::Method => Displaced::Method(editor.method(name), entry.visibility()),
        },
    };
    with(|hosts| hosts.0.entry(class).or_default().wrapped.insert(name, Wrapped { displaced, bound: None, role }));
    editor.define(name, template, role.visibility);
}

fn unwrap(editor: &Editor, class: Obj, name: Name) {
    let Some(wrapped) = with(|hosts| hosts.0.get_mut(&class)?.wrapped.remove(&name)) else { return };
    // If the program has replaced or removed the wrapper, it meant the method that was displaced.
    if !class.own_entry(name).is_some_and(wrapper::is_wrapper) {
        return;
    }
    match wrapped.displaced {
        Displaced::Method(method, visibility) => editor.define(name, method, visibility),
        Displaced::Undefined => editor.undefine(name),
        Displaced::Nothing => editor.remove(name),
        Displaced::VisibilityOnly(visibility) => {
            editor.remove(name);
            if let Some(inherited) = with(|hosts| resolve(hosts, class, name)) {
                // Ruby makes such an entry only for a visibility that differs from the inherited one.
                let other =
                    if inherited.visibility == Visibility::Public { Visibility::Private } else { Visibility::Public };
                editor.set_visibility(name, other);
                editor.set_visibility(name, visibility);
            }
        }
    }
}
