//! The classes by which the Ruby layer asks about files, frames, stacks and messages.
//! The crate `object_protocol_frames` has the answers.

mod blame;
mod call_stack;
pub mod frame;
mod message;
mod project;

mod running;

use magnus::{Error, Object, RModule, Ruby, function};

use crate::log::details::Details;
use crate::support::project::Project;
use crate::vm::define_class;

pub fn define(native: RModule) -> Result<(), Error> {
    let ruby = &Ruby::get_with(native);
    native.define_singleton_method("stack_depth", function!(running::depth, 0))?;
    project::define(define_class::<Project>(ruby, native)?)?;
    project::define_source(define_class::<project::Source>(ruby, native)?)?;
    frame::define(define_class::<frame::Frame>(ruby, native)?)?;
    call_stack::define(define_class::<call_stack::Stack>(ruby, native)?)?;

    blame::define(define_class::<blame::Blame>(ruby, native)?)?;
    message::define(define_class::<Details>(ruby, native)?)
}
