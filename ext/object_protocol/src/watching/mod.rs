//! Intercepts the messages that participants receive, and hides that it does.
//!
//! While a block runs, every public method of a participant has a native `wrapper` in the table of
//! a class that we call its host: the singleton class, or for `any_instance_of` the class itself.
//!
//! - `claims` decides which classes are `hosts`. `plan` says what each should have wrapped, using
//!   `resolution` to see the methods as they would be without us, and `wrapping` makes it so,
//!   after `prefill` has done the bulk of it for a plain object.
//! - `observation` passes a call to the log, with its `sender`.
//! - `guards` stand in Ruby's own functions for whatever could see or copy a wrapper: `reflection`,
//!   `copying` and `method_objects`.
//! - `watch` is one running block, and `quiet` marks our own work, which is never recorded.

mod claims;
mod copying;
mod guards;
mod hosts;
mod method_objects;
mod observation;
mod plan;
mod prefill;
pub mod quiet;
mod reflection;
mod resolution;
mod sender;
mod watch;
mod wrapper;
mod wrapping;

use magnus::{DataTypeFunctions, Error, Module, RModule, Ruby, TypedData, gc::Marker};

pub use resolution::answers;
pub use sender::Sender;
pub use watch::{Sparing, WatchBlock};

use crate::vm::{Editor, Obj};

/// The one owner of every Ruby value that this module's statics hold.
#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Root", mark)]
struct Root;

impl DataTypeFunctions for Root {
    fn mark(&self, marker: &Marker) {
        hosts::mark(marker);
        prefill::mark(marker);
        watch::mark(marker);
        quiet::mark(marker);
    }
}

/// Says whether Ruby had all the functions that watching needs.
pub fn boot(ruby: &Ruby, native: RModule) -> Result<bool, Error> {
    let class = |name| native.define_class(name, ruby.class_object());
    class("Root")?;
    Obj::of(ruby.wrap(Root)).keep_forever();
    wrapper::prepare(Obj::of(native.define_module("Wrappers")?));
    method_objects::prepare(Obj::of(class("Relay")?));
    Ok(Editor::prepare(Obj::of(class("Deaf")?)).inspect(|()| guards::install()).is_some())
}
