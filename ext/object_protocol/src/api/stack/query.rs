//! `Native::Query`: what the stack of one `SELECT` says of it.

use magnus::{Error, Module, RClass, Ruby, Value, method};
use object_protocol_frames as frames;

use super::frame;
use crate::vm::{marks, ruby_class};

pub struct Query(frames::Query<'static>);

marks!(plain Query);
ruby_class!(Query, "Query");

/// Defines methods that take no argument, and give the answer of the crate's method.
macro_rules! readers {
    ($class:ident, $($name:literal => $reader:ident,)*) => {
        $($class.define_method($name, method!(|it: &Query| it.0.$reader(), 0))?;)*
    };
}

pub fn define(class: RClass) -> Result<(), Error> {
    readers!(class,
        "scope_position" => scope_position,
        "outer_position" => outer_position,
        "libraries" => libraries,
        "recursive?" => is_recursive,
        "in_request_or_job?" => is_in_request_or_job,
        "given_the_cache?" => is_given_the_cache,
        "in_rake_task?" => is_in_rake_task,
        "from_a_factory?" => is_from_factory,
        "uncached?" => is_uncached,
        "under_a_serializer?" => is_under_serializer,
        "preload?" => is_preload,
        "of_association?" => is_of_association,
        "of_uniqueness?" => is_of_uniqueness,
        "batch?" => is_batch,
        "awaited?" => is_awaited,
        "reload?" => is_reload,
        "loads_records?" => loads_records,
        "find?" => is_find,
        "list?" => is_list,
    );
    class.define_method("calls?", method!(calls, 1))?;
    class.define_method("line", method!(line, 0))?;
    class.define_method("own_frames", method!(own_frames, 0))?;
    class.define_method("route", method!(route, 0))
}

impl Query {
    pub fn new(query: frames::Query<'static>) -> Self {
        Self(query)
    }
}

fn calls(query: &Query, name: String) -> bool {
    query.0.calls(&name)
}

fn line(ruby: &Ruby, query: &Query) -> Value {
    frame::object_of(ruby, query.0.line())
}

fn own_frames(ruby: &Ruby, query: &Query) -> Value {
    frame::array_of(ruby, query.0.own_frames())
}

fn route(ruby: &Ruby, query: &Query) -> Value {
    frame::array_of(ruby, query.0.route())
}
