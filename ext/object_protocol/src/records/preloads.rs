//! Hangs from a list the records that its `includes` has loaded with it.

use std::sync::Arc;

use object_protocol_queries::Group;

use super::book::Book;
use super::includes::Preloads;
use crate::vm::{self, Kind, Name, Obj, name};

/// Two records make a repeat, so a very long list needs no more than its first so many.
const MOST_RECORDS: usize = 4_096;

/// `records` is a Ruby array.
pub fn add_records(book: &Book, records: Obj, group: &Arc<Group>) {
    for record in records.elements().take(MOST_RECORDS) {
        let id = record.serial_number();
        book.pages.with(|pages| pages.lists.add(id, group));
    }
}

/// Adds what the records have preloaded, each in a group below theirs.
pub fn add_beneath(book: &Book, records: Obj, group: &Group, preloads: &[Preloads]) {
    for preloaded in preloads {
        let reflection = add_one(book, records, group, preloaded.name, &preloaded.beneath);
        // A `through` also loads the association in its middle, which the list may name itself.
        let is_unnamed = |name: &Name| preloads.iter().all(|it| it.name != *name);
        if let Some(middle) = reflection.and_then(middle_of).filter(is_unnamed) {
            add_one(book, records, group, middle, &[]);
        }
    }
}

/// Returns the association's reflection, if any of the records has it.
fn add_one(
    book: &Book,
    records: Obj,
    group: &Group,
    name: Name,
    beneath: &[Preloads],
) -> Option<Obj> {
    let targets = Obj::new_hidden_array();
    let mut step = None;
    for record in records.elements().take(MOST_RECORDS) {
        let cache = record.hidden(name!("@association_cache"));
        if let Some(association) = cache.field(name).unless_nil() {
            step = step.or_else(|| Some(book.step_of(association)));
            push_targets(association, targets);
        }
    }
    let step = step?;
    vm::owning(group.below(step), |below| {
        add_records(book, targets, below);
        add_beneath(book, targets, below, beneath);
    });
    Some(book.object_at(step.reflection))
}

fn middle_of(reflection: Obj) -> Option<Name> {
    let ordinary = reflection.hidden(name!("@delegate_reflection"));
    let options = ordinary.hidden(name!("@options"));
    options.field(name!("through")).existing_name()
}

fn push_targets(association: Obj, targets: Obj) {
    let target = association.hidden(name!("@target"));
    if target.kind() == Kind::Other {
        targets.push(target);
    }
    for record in target.elements() {
        if targets.size() < MOST_RECORDS {
            targets.push(record);
        }
    }
}
