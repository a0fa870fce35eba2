//! What the Ruby layer can ask about the call stack.

use magnus::{Error, Object, RModule, Value, function};

use super::convert::ids;
use crate::support::{places, quiet, sites};
use crate::vm::{self, Obj, name};

pub fn define(native: RModule) -> Result<(), Error> {
    native.define_singleton_method("place", function!(place, 1))?;
    native.define_singleton_method("stack", function!(stack, 0))?;
    native.define_singleton_method("running_objects", function!(running_objects, 2))?;
    native.define_singleton_method("code_at", function!(code_at, 2))
}

/// `[path, line, method_name]`
fn place(id: u32) -> Value {
    places::describe(id).value()
}

/// The number of each Ruby frame's place, nearest first.
fn stack() -> Result<Value, Error> {
    vm::protect(|| ids(sites::whole_stack()).value())
}

/// The `self` of each frame, from the nearest that is in one file up to the next that is in another.
fn running_objects(first_path: Value, end_path: Value) -> Result<Value, Error> {
    let all = Obj::new_array();
    let add = |entry: vm::StackEntry| {
        if all.size() == 0 && !is_same_path(entry.path, first_path) {
            return None;
        }
        if is_same_path(entry.path, end_path) {
            return Some(Obj::NIL);
        }
        all.push(entry.receiver);
        None
    };
    vm::protect(|| quiet::quietly(|| vm::find_in_stack(add)))?;
    Ok(all.value())
}

/// The two may differ in their encodings. `nil` is no path.
fn is_same_path(one: Obj, other: Value) -> bool {
    one != Obj::NIL && one.with_bytes(|one| Obj::of(other).with_bytes(|other| one == other))
}

/// The instruction sequence of the outermost frame that is at this line, or `nil`.
fn code_at(path: Value, line: Value) -> Result<Value, Error> {
    let mut code = Obj::NIL;
    let look = |entry: vm::StackEntry| {
        let is_in_file = is_same_path(entry.path, path);
        if is_in_file && entry.location.send(name!("lineno"), &[]) == Obj::of(line) {
            code = entry.code;
        }
        None
    };
    vm::protect(|| quiet::quietly(|| vm::find_in_stack(look)))?;
    Ok(code.value())
}
