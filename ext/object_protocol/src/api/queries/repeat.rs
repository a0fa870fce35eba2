//! `Native::Repeat`: a query that has been repeated, what its stack says of it, and its counts so far.

use magnus::{Error, Module, RClass, Ruby, Value, method};
use object_protocol_frames::{Chore, Query};
use object_protocol_queries::Step;

use super::Statement;
use super::list::List;
use crate::api::convert::wrap;
use crate::api::stack::frame;
use crate::records::Found;
use crate::vm::{Obj, name};

/// Defines methods that take no argument, and give the answer of the query's method.
macro_rules! of_the_query {
    ($class:ident, $($name:literal => $reader:ident,)*) => {
        $($class.define_method($name, method!(|it: &Found| query(it).$reader(), 0))?;)*
    };
}

/// The same for a field of its counts.
macro_rules! of_the_counts {
    ($class:ident, $($name:literal => $field:ident,)*) => {
        $($class.define_method($name, method!(|it: &Found| it.repeat.counts().$field, 0))?;)*
    };
}

pub fn define(class: RClass) -> Result<(), Error> {
    of_the_query!(class,
        "outer_position" => outer_position,
        "recursive?" => is_recursive,
        "in_request?" => is_in_request,
        "under_a_serializer?" => is_under_serializer,
        "of_association?" => is_of_association,
        "of_uniqueness?" => is_of_uniqueness,
        "reload?" => is_reload,
        "loads_records?" => loads_records,
        "find?" => is_find,
    );
    of_the_counts!(class,
        "times" => times,
        "most_at_once" => most_at_once,
        "list_size" => list_size,
        "other_values?" => has_other_values,
    );
    class.define_method(
        "writes_for_each?",
        method!(|it: &Found| it.repeat.counts().writes_for_each(), 0),
    )?;
    class.define_method(
        "answered_when_loaded?",
        method!(|it: &Found| query(it).reading().is_some(), 0),
    )?;
    class.define_method(
        "calls?",
        method!(|it: &Found, name: String| query(it).calls(&name), 1),
    )?;
    class.define_method("of_list?", method!(|it: &Found| it.repeat.is_of_list, 0))?;
    class.define_method("place", method!(|it: &Found| it.repeat.place, 0))?;
    class.define_method("sql", method!(|it: &Found| it.sql.value(), 0))?;
    class.define_method("message", method!(|it: &Found| it.message.text(), 0))?;
    class.define_method(
        "companions",
        method!(|it: &Found| it.book.companions().value(), 0),
    )?;
    class.define_method("statement", method!(statement, 0))?;
    class.define_method("own_frames", method!(own_frames, 0))?;
    class.define_method("loops", method!(loops, 0))?;
    class.define_method("chore", method!(chore, 0))?;
    class.define_method("reads", method!(reads, 0))?;
    class.define_method("path", method!(path, 0))?;
    class.define_method("bounds", method!(bounds, 0))?;
    class.define_method("list", method!(list, 0))
}

fn query(found: &Found) -> &Query<'static> {
    &found.repeat.sighting.query
}

fn statement(found: &Found) -> Statement {
    Statement(found.repeat.sighting.statement.clone())
}

fn own_frames(ruby: &Ruby, found: &Found) -> Value {
    frame::array_of(ruby, query(found).own_frames())
}

/// The own lines that loop around it, the innermost first.
fn loops(ruby: &Ruby, found: &Found) -> Value {
    frame::array_of(ruby, query(found).loops(&found.iterations).own())
}

fn chore(found: &Found) -> Option<Value> {
    let name = match query(found).loops(&found.iterations).chore()? {
        Chore::Validating => name!("validating"),
        Chore::Destroying => name!("destroying"),
        Chore::Touching => name!("touching"),
        Chore::Storing => name!("storing"),
    };
    Some(name.symbol().value())
}

fn reads(ruby: &Ruby, found: &Found) -> Value {
    frame::array_of(ruby, found.reads.iter().copied())
}

/// The associations from its list on, if it has one. The last is the one that the query is for.
fn steps(found: &Found) -> impl Iterator<Item = Step> {
    let asker = found.repeat.sighting.asker.as_ref();
    let above = asker.and_then(|asker| asker.group.as_ref());
    let above = above
        .into_iter()
        .flat_map(|group| group.path.iter().copied());
    above.chain(asker.map(|asker| asker.step))
}

/// The reflection of each step.
fn path(found: &Found) -> Value {
    Obj::array_of(steps(found).map(|step| found.book.object_at(step.reflection))).value()
}

/// For each step, the query method that keeps it from being preloaded, or `nil`.
fn bounds(found: &Found) -> Vec<Option<&'static str>> {
    let bound_of = |step: Step| {
        found
            .book
            .pages
            .with(|pages| pages.bounds.get(&step.reflection).copied())
    };
    steps(found).map(bound_of).collect()
}

fn list(ruby: &Ruby, found: &Found) -> Result<Option<Value>, Error> {
    let Some(group) = found
        .repeat
        .sighting
        .asker
        .as_ref()
        .and_then(|it| it.group.as_ref())
    else {
        return Ok(None);
    };
    wrap(ruby, |_| {
        Some(List {
            book: found.book,
            list: group.list.clone(),
        })
    })
    .map(Some)
}
