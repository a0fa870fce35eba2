//! Notes the records that a relation or an association has loaded.

use std::sync::Arc;

use object_protocol_frames::Query;
use object_protocol_queries::{Group, List, Load, Moment, Origin};

use super::book::{Book, Following};
use super::includes::{self, Preloads};
use super::{preloads, queries, relations};
use crate::vm::{self, Kind, Obj, name};

pub fn around_relation(following: Following, relation: Obj, original: &dyn Fn() -> Obj) -> Obj {
    let book = &*following.book;
    let began = book.now();
    let records = original();
    if records.size() == 0 {
        return records;
    }
    let preloads: Arc<[Preloads]> = includes::of_relation(relation.hidden(name!("@values"))).into();
    if preloads.is_empty() && !is_long_enough(following, records) {
        return records;
    }
    vm::owning((preloads, None), |(preloads, group)| {
        let Some((load, is_list)) = load_since(book, began) else {
            return;
        };
        let group = group.insert(Group::of(List {
            moment: book.now(),
            model: book.position_of(model_of(relation)),
            size: records.size() as u32,
            load,
            origin: origin_of(book, relation),
        }));
        if records.size() > 1 || is_list && is_long_enough(following, records) {
            preloads::add_records(book, records, group);
        }
        preloads::add_beneath(book, records, group, preloads);
        book.pages
            .with(|pages| pages.latest_preloads = Some((began, preloads.clone())));
    });
    records
}

pub fn around_association(
    following: Following,
    association: Obj,
    original: &dyn Fn() -> Obj,
) -> Obj {
    let book = &*following.book;
    let began = book.now();
    let records = original();
    if records.size() == 0 {
        return records;
    }
    let step = book.step_of(association);
    let owner = association.hidden(name!("@owner")).serial_number();
    let above = book.pages.with(|pages| pages.lists.group_of(owner));
    let group = match above {
        Some(above) => Some(above.below(step)),
        None => list_of_association(following, association, records, began),
    };
    let Some(group) = group else {
        return records;
    };
    // An association whose scope has an `includes` is loaded as a relation.
    let latest = book.pages.with(|pages| pages.latest_preloads.take());
    let preloads = latest
        .filter(|(moment, _)| moment.follows(began))
        .map(|(_, it)| it);
    vm::owning((group, preloads), |(group, preloads)| {
        preloads::add_records(book, records, group);
        preloads::add_beneath(
            book,
            records,
            group,
            preloads.as_deref().unwrap_or_default(),
        );
    });
    records
}

fn is_long_enough(following: Following, records: Obj) -> bool {
    records.size() > 1 || following.follower.thresholds.of_lists == 1
}

fn list_of_association(
    following: Following,
    association: Obj,
    records: Obj,
    began: Moment,
) -> Option<Arc<Group>> {
    let book = &*following.book;
    let target = association.hidden(name!("@target"));
    if !target.is_array() || !is_long_enough(following, records) {
        return None;
    }
    let (load, _) = load_since(book, began)?;
    Some(Group::of(List {
        moment: book.now(),
        model: book.position_of(records.at(0).class()),
        size: records.size() as u32,
        load,
        origin: Origin::Association {
            step: book.step_of(association),
            address: association.address().number(),
            has_new_records: target.size() > 0,
        },
    }))
}

/// The load, and whether it has asked for many records. `None` if a test has loaded them, since no
/// line of the project could then preload anything.
fn load_since(book: &Book, began: Moment) -> Option<(Load, bool)> {
    let of_query = |query: &Query<'static>, statement| {
        let is_followed = !query.is_by_test() && !query.is_from_factory();
        is_followed.then(|| (Load::new(query, statement), query.is_list()))
    };
    let known = book.pages.with(|pages| {
        let select = pages.selects.iter().find(|it| it.moment.follows(began))?;
        Some(of_query(&select.query, Some(select.statement.clone())))
    });
    // The query of `load_async` has been sent before.
    known.unwrap_or_else(|| of_query(&queries::current(), None))
}

/// Rails 8 has renamed the variable.
fn model_of(relation: Obj) -> Obj {
    let model = relation.hidden(name!("@model")).unless_nil();
    model.unwrap_or_else(|| relation.hidden(name!("@klass")))
}

fn origin_of(book: &Book, relation: Obj) -> Origin {
    let values = relation.hidden(name!("@values"));
    Origin::Relation {
        built: relations::lines_of(book, relation).unwrap_or_default(),
        references: words_in(values.field(name!("references"))),
        joins: words_in(values.field(name!("joins"))),
        is_eager: relation.hidden(name!("@should_eager_load")).is_truthy(),
    }
}

/// The strings and the symbols in an array.
fn words_in(list: Obj) -> Vec<String> {
    let text_of = |word: Obj| match word.kind() {
        Kind::String => Some(word.with_bytes(|bytes| String::from_utf8_lossy(bytes).into_owned())),
        _ => word.to_name().map(vm::Name::text),
    };
    list.elements().filter_map(text_of).collect()
}
