//! What the log of an enforced protocol keeps in place of the program's objects.

use std::cell::Cell;

use super::cast::{Cast, Party};
use crate::support::{helpers, quiet};
use crate::vm::{Kind, Obj, name};

/// How much of one value is kept. Comparing is over by then, so this is only for a report.
const MOST_PARTS: usize = 200;
const LONGEST_TEXT: usize = 16_384;
const DEEPEST: usize = 12;

/// Of a sender or a receiver, a report needs only its names and its class.
pub fn party(party: Party, cast: &Cast) -> Party {
    if is_lasting(party.object, cast) {
        return party;
    }
    Party {
        object: named_class_of(party.object),
        is_class_only: true,
        ..party
    }
}

/// Whether something else keeps it alive for the whole test anyway.
fn is_lasting(object: Obj, cast: &Cast) -> bool {
    matches!(
        object.kind(),
        Kind::Atom | Kind::SmallInteger | Kind::OtherNumber
    ) || object.module_name() != Obj::NIL
        || cast.is_bound_by_itself(object)
}

fn named_class_of(object: Obj) -> Obj {
    named_at_or_above(object.class())
}

/// A class with no name may be dropped, so this stands for it.
pub fn named_at_or_above(class: Obj) -> Obj {
    let mut classes = std::iter::successors(Some(class), |class| class.superclass());
    classes
        .find(|class| class.module_name() != Obj::NIL)
        .unwrap_or(Obj::NIL)
}

/// A `WeakReference`, which finds the object again for as long as the program holds it.
pub fn reference(object: Obj, cast: &Cast) -> Obj {
    if is_lasting(object, cast) {
        return object;
    }
    helpers::ask(name!("weak_reference"), &[object, named_class_of(object)])
}

/// The object of a [`reference`], unless it has been collected.
pub fn follow(reference: Obj) -> Option<Obj> {
    if reference.kind() != Kind::Other {
        return Some(reference);
    }
    let found = helpers::ask(name!("follow"), &[reference]);
    (found.size() > 0).then(|| found.at(0))
}

/// A copy in which each of the program's objects has become a [`reference`]. Making one is slow, so
/// after `references_left` of them an object leaves only its class.
pub fn copy(value: Obj, cast: &Cast, references_left: &Cell<usize>) -> Obj {
    if value.is_immediate() {
        return value;
    }
    quiet::quietly(|| {
        WeakCopier {
            cast,
            references_left,
            parts_left: Cell::new(MOST_PARTS),
        }
        .copy(value, 0)
    })
}

struct WeakCopier<'a> {
    cast: &'a Cast,
    references_left: &'a Cell<usize>,
    parts_left: Cell<usize>,
}

impl WeakCopier<'_> {
    fn copy(&self, value: Obj, depth: usize) -> Obj {
        if is_lasting(value, self.cast) {
            return value;
        }
        match value.kind() {
            Kind::String if value.size() <= LONGEST_TEXT => value.separate_text(),
            Kind::Array if self.afford(value, depth) => Obj::array_of(
                value
                    .elements()
                    .map(|element| self.copy(element, depth + 1)),
            ),
            Kind::Hash if self.afford(value, depth) => {
                let copy = Obj::with_fields(&[]);
                for pair in value.pairs().elements() {
                    copy.insert(
                        self.copy(pair.at(0), depth + 1),
                        self.copy(pair.at(1), depth + 1),
                    );
                }
                copy
            }
            _ if self.references_left.get() == 0 => {
                helpers::ask(name!("instance_of"), &[named_class_of(value)])
            }
            _ => {
                self.references_left.set(self.references_left.get() - 1);
                reference(value, self.cast)
            }
        }
    }

    fn afford(&self, container: Obj, depth: usize) -> bool {
        let Some(left) = self.parts_left.get().checked_sub(container.size()) else {
            return false;
        };
        self.parts_left.set(left);
        depth < DEEPEST
    }
}
