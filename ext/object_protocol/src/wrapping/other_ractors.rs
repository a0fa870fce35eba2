//! What a wrapper does in any Ractor but the main one: it only runs the program's method.
//!
//! The tables of `hosts` belong to the main Ractor, so the displaced methods are listed again here.
//! Those tables keep the methods alive.

use std::sync::{PoisonError, RwLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::vm::{self, Address, Method, Name, Obj};

#[derive(Clone, Copy)]
struct Borrowed(Method);

#[allow(unsafe_code)]
// SAFETY: the host's entry marks the method for as long as it is listed here, and Ruby lets any
// Ractor call an `UnboundMethod`.
unsafe impl Send for Borrowed {}

#[allow(unsafe_code)]
// SAFETY: as above.
unsafe impl Sync for Borrowed {}

type Table = FxHashMap<Address, FxHashMap<Name, Borrowed>>;

static DISPLACED: RwLock<Table> = RwLock::new(FxHashMap::with_hasher(FxBuildHasher));

fn change(change: impl FnOnce(&mut Table)) {
    change(&mut DISPLACED.write().unwrap_or_else(PoisonError::into_inner));
}

pub fn note_displaced(host: Obj, name: Name, method: Method) {
    change(|table| {
        table
            .entry(host.address())
            .or_default()
            .insert(name, Borrowed(method));
    });
}

pub fn forget(host: Obj, name: Name) {
    change(|table| {
        let Some(methods) = table.get_mut(&host.address()) else {
            return;
        };
        methods.remove(&name);
        if methods.is_empty() {
            table.remove(&host.address());
        }
    });
}

pub fn forget_host(host: Obj) {
    change(|table| {
        table.remove(&host.address());
    });
}

#[cold]
pub fn call_original(host: Obj, name: Name, receiver: Obj, arguments: &[Obj]) -> Obj {
    let table = DISPLACED.read().unwrap_or_else(PoisonError::into_inner);
    let method = table
        .get(&host.address())
        .and_then(|all| all.get(&name))
        .copied();
    drop(table);
    match method {
        Some(Borrowed(method)) => method.bind(receiver).forward(arguments),
        None => vm::call_super(arguments),
    }
}
