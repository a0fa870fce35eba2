//! The classes and modules that hold wrappers, and what each wrapper has displaced.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use magnus::gc::Marker;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::roles::{Purpose, Reach, Role, Special};
use crate::vm::{Method, Name, Obj, Shared};

pub type ClaimId = u64;

/// What one claim asks of one host.
#[derive(Clone, PartialEq, Eq)]
pub struct Request {
    pub claim: ClaimId,
    pub purpose: Purpose,
    pub reach: Reach,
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

impl Displaced {
    pub fn method(self) -> Option<Method> {
        match self {
            Self::Nothing | Self::Undefined => None,
            Self::VisibilityOnly(method) | Self::Method(method) | Self::Alias(method, _) => Some(method),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Wrapper {
    pub displaced: Displaced,
    /// The displaced method, bound to the object that the host belongs to, once it has been called.
    pub bound: Option<Method>,
    pub role: Role,
    /// Worked out at the first call.
    pub housekeeping: Option<bool>,
    /// The reflection method that this is another name for. Worked out at the first call.
    pub copy_of: Option<Option<Special>>,
    /// Differs between any two wrappers, so it changes when the program redefines the method.
    pub serial: u64,
}

#[derive(Default)]
pub struct Host {
    pub requests: Vec<Request>,
    pub wrappers: FxHashMap<Name, Wrapper>,
    /// Names that must stay unwrapped for the moment. One may come twice.
    pub aside: Vec<Name>,
    /// The call of `Marshal.dump` for which its wrappers have been taken out.
    pub emptied_for: Option<u64>,
}

impl Host {
    fn is_idle(&self) -> bool {
        self.wrappers.is_empty()
            && self.aside.is_empty()
            && self.emptied_for.is_none()
            && self.requests.iter().all(|it| it.reach != Reach::Inherited)
    }
}

pub type Hosts = FxHashMap<Obj, Host>;

static HOSTS: Shared<Hosts> = Shared::new(FxHashMap::with_hasher(FxBuildHasher));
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
    HOSTS.with(use_them)
}

pub fn mark(marker: &Marker) {
    with(|hosts| {
        for (class, host) in hosts.iter() {
            class.mark(marker);
            let methods = host.wrappers.values().flat_map(|wrapper| [wrapper.bound, wrapper.displaced.method()]);
            methods.flatten().for_each(|method| method.0.mark(marker));
        }
    });
}

#[inline]
pub fn wrapper(host: Obj, name: Name) -> Option<Wrapper> {
    with(|hosts| hosts.get(&host)?.wrappers.get(&name).copied())
}

/// Remembers something about a wrapper, unless it has been replaced meanwhile.
pub fn note(host: Obj, name: Name, serial: u64, change: impl FnOnce(&mut Wrapper)) {
    with(|hosts| hosts.get_mut(&host)?.wrappers.get_mut(&name).filter(|wrapper| wrapper.serial == serial).map(change));
}

/// Lets go of single objects that hold no wrappers, which a lasting claim would otherwise collect
/// without end. A hook or a guard tells if one gains a method.
pub fn forget_idle_objects() {
    with(|hosts| hosts.retain(|class, host| !(class.is_singleton_class() && host.is_idle())));
}

pub fn wrapped_names(host: Obj) -> Vec<Name> {
    with(|hosts| hosts.get(&host).map_or_else(Vec::new, |host| host.wrappers.keys().copied().collect()))
}

/// Whether the module has this name only because of us.
pub fn has_added(module: Obj, name: Name) -> bool {
    wrapper(module, name).is_some_and(|wrapper| wrapper.displaced.method().is_none())
}

/// The hosts that the test accepts, in a Ruby array, which keeps them alive. The test may only read.
pub fn select(test: impl Fn(Obj, &Host) -> bool) -> Obj {
    let found: Vec<Obj> =
        with(|hosts| hosts.iter().filter(|(class, host)| test(**class, host)).map(|one| *one.0).collect());
    Obj::array_of(found)
}
