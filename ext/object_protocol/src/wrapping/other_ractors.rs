//! What a wrapper does in any Ractor but the main one: it only runs the program's method.
//!
//! The tables of `hosts` belong to the main Ractor, so the displaced methods are listed again here.
//! Those tables keep the methods alive.

use std::sync::{PoisonError, RwLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::vm::{self, Method, Name, Obj};

type Table = FxHashMap<Obj, FxHashMap<Name, Method>>;

static DISPLACED: RwLock<Table> = RwLock::new(FxHashMap::with_hasher(FxBuildHasher));

fn change(change: impl FnOnce(&mut Table)) {
    change(&mut DISPLACED.write().unwrap_or_else(PoisonError::into_inner));
}

pub fn note_displaced(host: Obj, name: Name, method: Method) {
    change(|table| {
        table.entry(host).or_default().insert(name, method);
    });
}

pub fn forget(host: Obj, name: Name) {
    change(|table| {
        let Some(methods) = table.get_mut(&host) else {
            return;
        };
        methods.remove(&name);
        if methods.is_empty() {
            table.remove(&host);
        }
    });
}

pub fn forget_host(host: Obj) {
    change(|table| {
        table.remove(&host);
    });
}

#[cold]
pub fn call_original(host: Obj, name: Name, receiver: Obj, arguments: &[Obj]) -> Obj {
    let table = DISPLACED.read().unwrap_or_else(PoisonError::into_inner);
    let method = table.get(&host).and_then(|all| all.get(&name)).copied();
    drop(table);
    match method {
        Some(method) => method.bind(receiver).forward(arguments),
        None => vm::call_super(arguments),
    }
}
