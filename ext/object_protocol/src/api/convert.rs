//! Passes Rust values to the Ruby layer, and takes them back.

use magnus::{Error, Ruby, TypedData, Value};

use crate::vm::{self, Held, Obj};

/// Until it is wrapped nothing marks the Ruby values that a Rust value holds, so they could move.
/// `build` must run no Ruby code.
pub fn wrap<T: TypedData>(ruby: &Ruby, build: impl FnOnce() -> Option<T>) -> Result<Value, Error> {
    vm::without_collecting(|| build().map(|data| Obj::of(ruby.wrap(data)).value()))
        .ok_or_else(|| malformed(ruby))
}

pub fn held<T: TypedData>(ruby: &Ruby, value: Value) -> Result<Held<T>, Error> {
    Held::new(Obj::of(value)).ok_or_else(|| malformed(ruby))
}

pub fn held_or_none<T: TypedData>(ruby: &Ruby, value: Value) -> Result<Option<Held<T>>, Error> {
    match Obj::of(value) {
        Obj::NIL => Ok(None),
        _ => held(ruby, value).map(Some),
    }
}

pub fn malformed(ruby: &Ruby) -> Error {
    Error::new(
        ruby.exception_type_error(),
        "object_protocol's extension was given a malformed value",
    )
}

pub fn id(id: Option<u32>) -> Obj {
    id.map_or(Obj::NIL, |id| Obj::integer(id.into()))
}

pub fn ids(ids: impl IntoIterator<Item = u32>) -> Obj {
    Obj::array_of_numbers(ids)
}
