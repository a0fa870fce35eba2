//! Chooses what to wrap of an object that has hundreds of methods from its framework, such as an
//! ActiveRecord record. Wrapping them all would cost more than the test, just to list them.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::matching::{Protocol, slips_between};
use crate::support::helpers;
use crate::vm::{Kind, Name, Obj, Shared, Visibility, name};
use crate::wrapping::hosts;

const MOST_ANCESTORS: usize = 32;
const MOST_MODULES: usize = 4_096;
const MOST_CLASSES: usize = 64;

/// Whether a module is the application's, by its id. Finding out is slow.
static IS_USERS: Shared<FxHashMap<u64, bool>> = Shared::new(FxHashMap::with_hasher(FxBuildHasher));

/// The protocol's names, those that could be taken for them, and the methods of the application's
/// own classes and modules. `None` if the object is not so wide.
pub fn names_to_wrap(object: Obj, protocol: &Protocol) -> Option<Arc<[Name]>> {
    if object.is_module() {
        return None;
    }
    let class = object.class();
    let ancestors = class.ancestors();
    if ancestors.size() <= MOST_ANCESTORS {
        return None;
    }

    let symbols = Obj::array_of(
        near_misses(class, ancestors.size(), protocol)
            .iter()
            .map(|it| it.symbol()),
    );
    for module in ancestors.elements().filter(|&module| is_users(module)) {
        for name in module.method_names(Visibility::Public, false).names() {
            if !hosts::has_added(module, name) {
                symbols.push(name.symbol());
            }
        }
    }
    let mut seen = FxHashSet::default();
    Some(symbols.names().filter(|&name| seen.insert(name)).collect())
}

fn near_misses(class: Obj, depth: usize, protocol: &Protocol) -> Arc<[Name]> {
    let key = (class.serial_number(), depth);
    if let Some(known) = protocol.near_misses.with(|all| all.get(&key).cloned()) {
        return known;
    }

    let methods = class.method_names(Visibility::Public, true);
    let own = &protocol.needs.names;
    let texts: Vec<String> = own.iter().map(|name| name.text()).collect();
    let is_near = |other: &Name| {
        let other = other.text();
        texts
            .iter()
            .any(|text| slips_between(&other, text).is_some())
    };
    let names: Arc<[Name]> = own
        .iter()
        .copied()
        .chain(methods.names().filter(is_near))
        .collect();
    protocol.near_misses.with(|all| {
        if all.len() > MOST_CLASSES {
            all.clear();
        }
        all.insert(key, names.clone());
    });
    names
}

/// Frameworks make modules with no name, for the methods that they generate.
fn is_users(module: Obj) -> bool {
    let has_name = module
        .module_name()
        .with_bytes(|name| !name.is_empty() && !name.starts_with(b"#"));
    if module.kind() != Kind::Class && !has_name {
        return false;
    }
    let id = module.serial_number();
    if let Some(known) = IS_USERS.with(|all| all.get(&id).copied()) {
        return known;
    }

    let answer = helpers::ask(name!("users_module?"), &[module]).is_truthy();
    IS_USERS.with(|all| {
        if all.len() > MOST_MODULES {
            all.clear();
        }
        all.insert(id, answer);
    });
    answer
}
