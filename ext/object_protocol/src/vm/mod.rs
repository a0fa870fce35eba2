//! Every use of CRuby's C API and private structures, behind small safe functions.
//!
//! Three rules hold for all callers:
//!
//! - An [`Obj`] stays valid while it is on the machine stack or marked by an owner.
//! - A function that calls Ruby may raise, which unwinds by long jump and runs no destructor. It may
//!   also switch thread or collect garbage. So no borrow is held across one.
//! - Functions documented as "reads only" do none of that, and may be used inside a borrow.

mod cell;
mod chains;
mod collections;
mod control;
mod editing;
mod entries;
mod frames;
mod layout;
mod natives;
mod object;
mod tables;

pub use cell::{Held, Shared};
pub use control::{
    atomically, check_interrupts, check_stack, ensure, error_in_flight, protect, raise, rescue, without_collecting,
    without_switching,
};
pub use editing::Editor;
pub use entries::{Definition, Entry, EntryKind, Visibility};
pub use frames::{Closure, Fiber, Frame};
pub use layout::probe;
pub use natives::{
    Function, Native, block_given, call_method, call_super, caller_binding, for_main_ractor, keywords_given,
    yield_nothing,
};
pub(crate) use object::name;
pub use object::{Builtin, Kind, Name, Obj};
pub use tables::{NewSingleton, Spare, Table};
