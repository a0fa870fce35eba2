//! The quick way to wrap a plain object, which is most of the cost of a short execution.
//!
//! Its new singleton class is filled in one go with wrappers left over from earlier executions.
//! Whatever needs a decision is left to `wrapping`, and so is the outcome: the same table.

use magnus::gc::Marker;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::hosts::{self, Displaced, Wrapped};
use super::plan::{Names, plan};
use super::resolution::is_exempt;
use super::wrapper;
use crate::vm::{EntryKind, Name, NewSingleton, Obj, Shared, Spare, Table, Visibility, name};

/// More than a test has participants. It bounds what an unusual execution leaves behind.
const MOST_OF_A_NAME: usize = 16;

static SPARES: Shared<FxHashMap<Name, Vec<Spare>>> = Shared::new(FxHashMap::with_hasher(FxBuildHasher));

pub fn mark(marker: &Marker) {
    SPARES.with(|spares| spares.values().flatten().for_each(|spare| spare.mark(marker)));
}

/// Returns the names that are still to be reconciled.
pub fn fill(singleton: NewSingleton) -> Vec<Name> {
    let (mut plain, mut rest) = (Vec::with_capacity(128), vec![name!("initialize_clone"), name!("method_missing")]);
    let mut nearer: Vec<Table> = Vec::new();
    for table in singleton.class().chain().map(Obj::table).filter(|table| table.entries().next().is_some()) {
        for entry in table.entries().filter(|entry| entry.visibility() == Visibility::Public) {
            let name = entry.name();
            if nearer.iter().any(|table| table.entry(name).is_some()) {
                continue;
            }
            let is_plain = entry.kind() == EntryKind::Method && !entry.is_refined() && !is_special(name);
            if is_plain { &mut plain } else { &mut rest }.push(name);
        }
        nearer.push(table);
    }
    singleton.fill(plain.len() + rest.len(), |add| {
        SPARES.with(|spares| {
            for name in plain {
                spares.get_mut(&name).and_then(Vec::pop).map_or_else(|| rest.push(name), &mut *add);
            }
        });
    });
    rest
}

fn is_special(name: Name) -> bool {
    is_exempt(name)
        || wrapper::may_be_unary(name)
        || name == name!("method_missing")
        || name == name!("initialize_clone")
}

/// Takes out, and keeps, the wrappers that displaced nothing and were never called.
pub fn drain(class: Obj) {
    hosts::with(|hosts| {
        let Some(host) = hosts.0.get(&class) else { return };
        let displaced_nothing =
            |name| host.wrapped.get(&name).is_none_or(|wrapped| matches!(wrapped.displaced, Displaced::Nothing));
        SPARES.with(|spares| {
            let keep = |spare: Spare| {
                let same = spares.entry(spare.name()).or_default();
                if same.len() < MOST_OF_A_NAME {
                    same.push(spare);
                }
            };
            class.take_unused_entries(|entry| wrapper::is_wrapper(entry) && displaced_nothing(entry.name()), keep);
        });
    });
}

/// The record of a host's wrapper, made now if it has none yet.
#[inline]
pub fn record_of(class: Obj, name: Name) -> Option<Wrapped> {
    hosts::with(|hosts| hosts.wrapped(class, name).copied()).or_else(|| make_record(class, name))
}

#[cold]
fn make_record(class: Obj, name: Name) -> Option<Wrapped> {
    hosts::with(|hosts| {
        let role = plan(hosts, class, Names::These(&[name])).first()?.1.filter(|_| !is_special(name))?;
        let wrapped = Wrapped { displaced: Displaced::Nothing, bound: None, role };
        hosts.0.get_mut(&class)?.wrapped.insert(name, wrapped);
        Some(wrapped)
    })
}
