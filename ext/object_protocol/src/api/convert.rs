//! Passes Rust values to the Ruby layer, and takes them back.

use magnus::{Error, Ruby, Symbol, TypedData, Value};

use crate::log::Limits;
use crate::vm::{self, Held, Name, Obj, Paused, name};

/// Until it is wrapped nothing marks the Ruby values that a Rust value holds, so they could move.
/// `build` must run no Ruby code.
pub fn wrap<T: TypedData>(
    ruby: &Ruby,
    build: impl FnOnce(&Paused) -> Option<T>,
) -> Result<Value, Error> {
    vm::without_collecting(|paused| build(paused).map(|data| Obj::of(ruby.wrap(data)).value()))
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

pub fn name_of(ruby: &Ruby, symbol: Symbol) -> Result<Name, Error> {
    Obj::of(symbol).to_name().ok_or_else(|| malformed(ruby))
}

/// From `ObjectProtocol.limits`.
pub fn limits_of(limits: Value) -> Limits {
    let read = |name| {
        magnus::TryConvert::try_convert(Obj::of(limits).hidden(name).value()).unwrap_or(0_u64)
    };
    Limits {
        messages: u32::try_from(read(name!("@messages"))).unwrap_or(u32::MAX),
        copied_bytes: usize::try_from(read(name!("@copied_bytes"))).unwrap_or(usize::MAX),
    }
}
