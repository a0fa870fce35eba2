//! `Native::List`: some records that were loaded together, without the records.

use std::sync::Arc;

use magnus::{Error, Module, RClass, Ruby, Value, method};
use object_protocol_frames::Builder;
use object_protocol_queries::{self as queries, Origin};

use crate::api::stack::frame;
use crate::records::Book;
use crate::vm::{Held, Obj, marks, ruby_class};

pub struct List {
    pub book: Held<Book>,
    pub list: Arc<queries::List>,
}

marks!(List { book; list });
ruby_class!(List, "List");

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_method(
        "model",
        method!(|it: &List| it.book.object_at(it.list.model).value(), 0),
    )?;
    class.define_method("preload?", method!(|it: &List| it.list.load.is_preload, 0))?;
    class.define_method(
        "through_gem?",
        method!(|it: &List| it.list.load.is_through_gem, 0),
    )?;
    class.define_method("own_frames", method!(own_frames, 0))?;
    class.define_method("builders", method!(builders, 0))?;
    class.define_method("reflection", method!(reflection, 0))?;
    class.define_method("new_records?", method!(has_new_records, 0))?;
    class.define_method("would_join?", method!(would_join, 1))
}

/// The own lines that have loaded it, nearest first.
fn own_frames(ruby: &Ruby, list: &List) -> Value {
    frame::array_of(ruby, list.list.load.own_frames.iter().copied())
}

/// `[line, caller, is_through_gem]` for each line that has made its relation, the first one first.
fn builders(ruby: &Ruby, list: &List) -> Value {
    let Origin::Relation { built, .. } = &list.list.origin else {
        return Obj::new_array().value();
    };
    let row = |builder: &Builder<'static>| {
        let [line, caller] =
            [Some(builder.line), builder.caller].map(|it| Obj::of(frame::object_of(ruby, it)));
        Obj::array_of([line, caller, Obj::boolean(builder.is_through_gem)])
    };
    Obj::array_of(built.iter().map(row)).value()
}

/// If the list is one record's association.
fn reflection(list: &List) -> Option<Value> {
    match list.list.origin {
        Origin::Association { step, .. } => Some(list.book.object_at(step.reflection).value()),
        Origin::Relation { .. } => None,
    }
}

fn has_new_records(list: &List) -> bool {
    matches!(
        list.list.origin,
        Origin::Association {
            has_new_records: true,
            ..
        }
    )
}

/// Whether Rails would load an `includes` of this association by a join, and not by a second query.
fn would_join(list: &List, association: String) -> bool {
    let Origin::Relation {
        references,
        joins,
        is_eager,
        ..
    } = &list.list.origin
    else {
        return false;
    };
    let statement = list.list.load.statement.as_ref();
    let is_joined = |table: &String| statement.is_some_and(|it| it.tables.contains(table));
    *is_eager || joins.contains(&association) || !references.iter().all(is_joined)
}
