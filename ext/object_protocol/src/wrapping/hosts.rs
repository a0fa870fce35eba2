//! The classes and modules that hold wrappers, and what each wrapper has displaced.
//!
//! A claim on a class's instances finds hosts that the program may drop: an anonymous subclass, or
//! the singleton class of a stubbed object. The table here must not keep those alive. So such a host
//! has a [`Keeper`] in an instance variable, which marks the host's entry in the table's stead, and
//! which takes the entry along when it is collected.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use magnus::Ruby;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::other_ractors;
use super::roles::{Purpose, Reach, Role, Special};
use crate::vm::{self, Editor, Mark, Marker, Method, Name, Obj, Root, marks, name, ruby_class};

pub type ClaimId = u64;

/// What one claim asks of one host.
#[derive(Clone, PartialEq, Eq)]
pub struct Request {
    pub claim: ClaimId,
    pub purpose: Purpose,
    pub reach: Reach,
    /// Whether the program may drop the host while the claim lasts.
    pub is_weak: bool,
}

/// What the host had where a wrapper now is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Displaced {
    Nothing,
    /// What `undef_method` leaves.
    Undefined,
    /// What `public :inherited_method` leaves, with the method that it led to.
    VisibilityOnly(Method),
    Method(Method),
    /// An alias, or what may be one. Only another alias can put it back, so the host keeps one under a private name.
    Alias(Method, Name),
}

marks!(
    enum Displaced {
        Nothing,
        Undefined,
        VisibilityOnly(method),
        Method(method),
        Alias(method, name),
    }
);

impl Displaced {
    pub fn method(self) -> Option<Method> {
        match self {
            Self::Nothing | Self::Undefined => None,
            Self::VisibilityOnly(method) | Self::Method(method) | Self::Alias(method, _) => {
                Some(method)
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Wrapper {
    pub displaced: Displaced,
    /// The displaced method, bound to the object that the host belongs to, once it has been called.
    pub bound: Option<Method>,
    /// The program's method that it stands in front of, once a call has needed to look at that.
    pub real: Option<Method>,
    pub role: Role,
    /// Worked out at the first call.
    pub housekeeping: Option<bool>,
    /// The reflection method that this is another name for. Worked out at the first call.
    pub copy_of: Option<Option<Special>>,
    /// Differs between any two wrappers, so it changes when the program redefines the method.
    pub serial: u64,
    /// It is being put in or taken out. If that is interrupted, there is no telling how far it got.
    pub is_changing: bool,
}

marks!(Wrapper { displaced, bound, real; role, housekeeping, copy_of, serial, is_changing });

#[derive(Default)]
pub struct Host {
    pub requests: Vec<Request>,
    pub wrappers: FxHashMap<Name, Wrapper>,
    /// Names that must stay unwrapped for the moment. One may come twice.
    pub aside: Vec<Name>,
    /// The call of `Marshal.dump` for which its wrappers have been taken out.
    pub emptied_for: Option<u64>,
    /// Its requests have changed, and its wrappers have yet to follow.
    pub is_stale: bool,
    /// The id of its keeper.
    keeper: Option<u64>,
}

marks!(Host { wrappers; requests, aside, emptied_for, is_stale, keeper });

impl Host {
    /// Whether nothing would be lost by forgetting it. A hook or a guard tells if it gains a method.
    fn is_idle(&self) -> bool {
        self.wrappers.is_empty()
            && self.aside.is_empty()
            && self.emptied_for.is_none()
            && self
                .requests
                .iter()
                .all(|request| request.reach != Reach::Inherited)
    }
}

pub struct Keeper {
    id: u64,
    module: Obj,
}

ruby_class!(Keeper, "Keeper");

#[allow(unsafe_code)]
// SAFETY: a keeper marks its host's entry for as long as that is its own, and is then the only
// thing that reads `module`. Otherwise `module` is only a key.
unsafe impl Mark for Keeper {
    fn mark(&self, marker: &Marker) {
        HOSTS.with(|table| {
            if let Some((module, host)) = table.0.get_key_value(&self.module) {
                if host.keeper == Some(self.id) {
                    module.mark(marker);
                    host.mark(marker);
                }
            }
        });
    }
}

/// The ids of the keepers that have been collected. Any Ractor's thread may add one.
static COLLECTED: Mutex<Vec<u64>> = Mutex::new(Vec::new());
static ANY_COLLECTED: AtomicBool = AtomicBool::new(false);

impl Drop for Keeper {
    fn drop(&mut self) {
        COLLECTED
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(self.id);
        ANY_COLLECTED.store(true, Relaxed);
    }
}

pub type Hosts = FxHashMap<Obj, Host>;

struct Table(Hosts);

#[allow(unsafe_code)]
// SAFETY: an entry that has a keeper is marked by that. If the keeper is collected, `with` removes
// the entry before anything can read it.
unsafe impl Mark for Table {
    fn mark(&self, marker: &Marker) {
        for (module, host) in self.0.iter().filter(|(_, host)| host.keeper.is_none()) {
            module.mark(marker);
            host.mark(marker);
        }
    }
}

static HOSTS: Root<Table> = Root::new(Table(FxHashMap::with_hasher(FxBuildHasher)));
static ANY: AtomicBool = AtomicBool::new(false);

/// Whether anything may be wrapped. Unlike the rest, any Ractor may ask.
#[inline]
pub fn any() -> bool {
    ANY.load(Relaxed)
}

pub fn set_any(any: bool) {
    ANY.store(any, Relaxed);
}

#[inline]
pub fn with<T>(use_them: impl FnOnce(&mut Hosts) -> T) -> T {
    // This finishes any collection, so that every host that is left is alive.
    vm::collections_so_far();
    if ANY_COLLECTED.load(Relaxed) {
        forget_collected();
    }
    HOSTS.with(|table| use_them(&mut table.0))
}

#[cold]
fn forget_collected() {
    ANY_COLLECTED.store(false, Relaxed);
    let collected = std::mem::take(&mut *COLLECTED.lock().unwrap_or_else(PoisonError::into_inner));
    let collected: FxHashSet<u64> = collected.into_iter().collect();
    HOSTS.with(|table| {
        table.0.retain(|&module, host| {
            let is_gone = host.keeper.is_some_and(|id| collected.contains(&id));
            if is_gone {
                other_ractors::forget_host(module);
            }
            !is_gone
        });
    });
}

/// Does nothing if the module is no host.
pub fn change(module: Obj, change: impl FnOnce(&mut Host)) {
    with(|hosts| {
        if let Some(host) = hosts.get_mut(&module) {
            change(host);
        }
    });
}

/// Follows a change of a host's wrappers: gives it a keeper, takes that away, or forgets the host.
pub fn settle(module: Obj) {
    let is_single = is_of_one_object(module);
    let state = with(|hosts| {
        let host = hosts.get(&module)?;
        let is_idle_object = is_single && host.is_idle();
        let is_needed = !host.requests.is_empty() && !is_idle_object;
        // `Marshal` refuses an object whose singleton class has an instance variable, as it does one with wrappers.
        let may_have_keeper = !is_single || !host.wrappers.is_empty();
        let is_weak = host.requests.iter().any(|request| request.is_weak);
        Some((
            is_needed,
            is_needed && is_weak && may_have_keeper,
            host.keeper.is_some(),
        ))
    });
    let Some((is_needed, wants_keeper, has_keeper)) = state else {
        return;
    };
    if wants_keeper && !has_keeper {
        add_keeper(module);
    } else if has_keeper && !wants_keeper {
        change(module, |host| host.keeper = None);
        remove_keeper(module);
    }
    if !is_needed {
        with(|hosts| hosts.remove(&module));
    }
}

pub fn is_of_one_object(module: Obj) -> bool {
    module.attached().is_some_and(|object| !object.is_module())
}

/// Ruby code cannot see a variable with no `@`, but only one with an `@` can be removed again.
fn keepers_variable(module: Obj) -> Name {
    if is_of_one_object(module) {
        name!("@__object_protocol")
    } else {
        name!("object_protocol_keeper")
    }
}

fn add_keeper(module: Obj) {
    static LAST_ID: AtomicU64 = AtomicU64::new(0);
    let Ok(ruby) = Ruby::get() else { return };
    let id = LAST_ID.fetch_add(1, Relaxed);
    let keeper = Obj::of(ruby.wrap(Keeper { id, module }));
    Editor::thawed(module, || {
        module.set_hidden(keepers_variable(module), keeper)
    });
    change(module, |host| host.keeper = Some(id));
}

fn remove_keeper(module: Obj) {
    let variable = keepers_variable(module);
    if module.hidden(variable) == Obj::NIL {
        return;
    }
    Editor::thawed(module, || {
        if is_of_one_object(module) {
            module.remove_variable(variable)
        } else {
            module.set_hidden(variable, Obj::NIL)
        }
    });
}

/// A copy of a host has its instance variables, and so would keep it alive.
pub fn drop_copied_keeper(copy: Obj) {
    if with(|hosts| hosts.get(&copy).is_none_or(|host| host.keeper.is_none())) {
        remove_keeper(copy);
    }
}

#[inline]
pub fn wrapper(host: Obj, name: Name) -> Option<Wrapper> {
    with(|hosts| hosts.get(&host)?.wrappers.get(&name).copied())
}

/// Remembers something about a wrapper, unless it has been replaced meanwhile.
pub fn note(host: Obj, name: Name, serial: u64, change: impl FnOnce(&mut Wrapper)) {
    self::change(host, |host| {
        if let Some(wrapper) = host
            .wrappers
            .get_mut(&name)
            .filter(|wrapper| wrapper.serial == serial)
        {
            change(wrapper);
        }
    });
}

pub fn wrapped_names(host: Obj) -> Vec<Name> {
    with(|hosts| {
        hosts
            .get(&host)
            .map_or_else(Vec::new, |host| host.wrappers.keys().copied().collect())
    })
}

/// Whether the module has this name only because of us.
pub fn has_added(module: Obj, name: Name) -> bool {
    wrapper(module, name).is_some_and(|wrapper| wrapper.displaced.method().is_none())
}

/// Whether the module or one of its ancestors is a host.
pub fn any_at_or_above(module: Obj) -> bool {
    let ancestors = module.ancestors();
    with(|hosts| ancestors.elements().any(|it| hosts.contains_key(&it)))
}

/// The other hosts that have the module among their ancestors, in a Ruby array.
pub fn below(module: Obj) -> Obj {
    // Stubbing edits one object's singleton class, and that has nothing below it.
    if is_of_one_object(module) {
        return Obj::new_array();
    }
    // Rails edits a class's singleton class for each `class_attribute` that a test sets. Only
    // another singleton class can be below one, and its object is quicker to ask than it is.
    if module.is_singleton_class() {
        let has_it = |object: Obj| object.is_a(module);
        return select(|class, _| class != module && class.attached().is_some_and(has_it));
    }
    select(|class, _| class != module && class.is_below(module))
}

/// The same, with the module itself if it is a host.
pub fn at_or_below(module: Obj) -> Obj {
    let found = below(module);
    if with(|hosts| hosts.contains_key(&module)) {
        found.push(module);
    }
    found
}

/// The hosts that the test accepts, in a Ruby array, which keeps them alive. The test may only read.
pub fn select(test: impl Fn(Obj, &Host) -> bool) -> Obj {
    let is_wanted = |(class, host): &(&Obj, &Host)| test(**class, host);
    if !with(|hosts| hosts.iter().any(|entry| is_wanted(&entry))) {
        return Obj::new_array();
    }
    // Until they are in the array, nothing may be holding them.
    vm::without_collecting(|paused| {
        let found =
            with(|hosts| paused.collect(hosts.iter().filter(is_wanted).map(|(class, _)| *class)));
        Obj::array_of(found)
    })
}
