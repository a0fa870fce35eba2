//! Reads what a relation has been told to preload.

use crate::vm::{Kind, Name, Obj, name};

const DEEPEST: usize = 16;

/// One association in an `includes`, with those beneath it.
pub struct Preloads {
    pub name: Name,
    pub beneath: Vec<Preloads>,
}

/// `values` is a relation's hash of them. It runs no Ruby code.
pub fn of_relation(values: Obj) -> Vec<Preloads> {
    let mut all = Vec::new();
    for word in [name!("includes"), name!("preload"), name!("eager_load")] {
        read(values.field(word), DEEPEST, &mut all);
    }
    all
}

fn read(given: Obj, depth: usize, all: &mut Vec<Preloads>) {
    let Some(depth) = depth.checked_sub(1) else {
        return;
    };
    if given.kind() == Kind::Hash {
        given.all_pairs(|key, value| {
            let mut beneath = Vec::new();
            read(value, depth, &mut beneath);
            all.extend(key.existing_name().map(|name| Preloads { name, beneath }));
            true
        });
    }
    for element in given.elements() {
        read(element, depth, all);
    }
    all.extend(given.existing_name().map(|name| Preloads {
        name,
        beneath: Vec::new(),
    }));
}
