//! `Native::Follower` and `Native::Statement`, and the classes of what a follower finds.

mod list;
mod repeat;

use std::sync::Arc;

use magnus::{Error, Module, Object, RModule, Ruby, Value, function, method};
use object_protocol_queries::{self as queries, Effect, Thresholds};

use super::convert::wrap;
use crate::records::{Book, Follower, Found, statements};
use crate::vm::{self, Obj, define_class, marks, ruby_class};

pub struct Statement(Arc<queries::Statement>);

marks!(plain Statement);
ruby_class!(Statement, "Statement");

pub fn define(ruby: &Ruby, native: RModule) -> Result<(), Error> {
    define_class::<Book>(ruby, native)?;
    define_class::<Follower>(ruby, native)?
        .define_singleton_method("new", function!(new_follower, 4))?;
    repeat::define(define_class::<Found>(ruby, native)?)?;
    list::define(define_class::<list::List>(ruby, native)?)?;

    let class = define_class::<Statement>(ruby, native)?;
    class.define_singleton_method("of", function!(statement_of, 2))?;
    class.define_method("shape", method!(|it: &Statement| it.0.shape.clone(), 0))?;
    class.define_method("tables", method!(|it: &Statement| it.0.tables.clone(), 0))?;
    class.define_method(
        "read?",
        method!(|it: &Statement| it.0.effect == Effect::Read, 0),
    )?;
    class.define_method(
        "write?",
        method!(|it: &Statement| it.0.effect == Effect::Write, 0),
    )?;
    class.define_method(
        "rollback?",
        method!(|it: &Statement| it.0.effect == Effect::Rollback, 0),
    )
}

fn new_follower(
    ruby: &Ruby,
    listener: Value,
    announcer: Value,
    of_lists: u32,
    of_shapes: u32,
) -> Result<Value, Error> {
    let follower = Follower {
        listener: Obj::of(listener),
        announcer: Obj::of(announcer),
        thresholds: Thresholds {
            of_lists,
            of_shapes,
        },
    };
    wrap(ruby, |_| Some(follower))
}

/// `database` is a connection, or the name of an adapter.
fn statement_of(sql: Value, database: Value) -> Result<Statement, Error> {
    let dialect = vm::protect(|| statements::dialect_of(Obj::of(database)))?;
    Ok(Statement(statements::read(Obj::of(sql), dialect).0))
}
