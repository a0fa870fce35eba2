//! The classes that hold wrappers, and what each wrapper has displaced.

use magnus::gc::Marker;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::claims::Claim;
use super::plan::Role;
use super::resolution::Reach;
use super::watch::WatchId;
use super::wrapper;
use crate::vm::{Entry, Frame, Name, Obj, Shared, Visibility};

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

#[derive(Default)]
pub struct Host {
    pub claims: Vec<(WatchId, Claim)>,
    /// A wrapper that `prefill` put in has no record until it is called or changed.
    pub wrapped: FxHashMap<Name, Wrapped>,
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
}

impl Host {
    /// The names that have a wrapper or a record. One may come twice.
    pub fn names(&self, class: Obj) -> Vec<Name> {
        let wrappers = class.origin().table().entries().filter(|&entry| wrapper::is_wrapper(entry));
        wrappers.map(Entry::name).chain(self.wrapped.keys().copied()).collect()
    }

    /// How far up its chain the host wraps methods.
    pub fn reach(&self) -> Option<Reach> {
        self.claims
            .iter()
            .filter_map(|(_, claim)| if let Claim::Methods(reach) = claim { Some(*reach) } else { None })
            .max()
    }
}
