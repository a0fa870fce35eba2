//! Every use of CRuby's public C API, behind small safe functions.
//!
//! Three rules hold for all callers:
//!
//! - An [`Obj`] stays valid while it is on the machine stack. `marking.rs` has the only ways to
//!   keep one anywhere else.
//! - A function that calls Ruby may raise, which unwinds by long jump and runs no destructor. It may
//!   also switch thread or collect garbage. So no borrow is held across one, and what owns
//!   memory across one is held by [`owning`].
//! - Functions documented as "reads only" do none of that, and may be used inside a borrow.

mod cell;
mod classes;
mod collections;
mod collector;
mod control;
mod distinct;
mod editing;
mod exit;
mod frames;
mod marking;
mod methods;
mod modules;
mod natives;
mod object;
mod threads;
mod tracing;

pub use cell::{Held, Shared};
pub use classes::{RubyClass, class_of, define_class};
pub use collector::{Paused, WeakCache, collections_so_far, wipe_unused_stack, without_collecting};
pub use control::{
    check_interrupts, check_stack, collect, ensure, error_in_flight, owning, persist, protect,
    raise, rescue, rescue_only,
};
pub use distinct::distinct;
pub use editing::{Editor, end_edit, hooks, prepare_editing};
pub use exit::{exit_at_once_if_failed, fail_with_status};
pub use frames::{
    Frame, StackEntry, TopFrames, caller_self, evaluate_in_caller, find_in_stack, nearest_file,
    program_name,
};
pub use marking::{Mark, Marker, Root, Roots, holds_no_value};
pub(crate) use marking::{marks, ruby_class};
pub use methods::{Core, Method, Original, save_core_methods};
pub use modules::Visibility;
pub use natives::{
    Function, Native, block_given, call_super, current_block, current_method, define,
    for_main_ractor, keywords_given, yield_nothing,
};
pub(crate) use object::name;
pub use object::{Address, Builtin, Kind, Lasting, Name, Obj};
pub use threads::{
    current_fiber, current_thread, is_in_trap, is_main_ractor, is_main_thread, mark_main_ractor,
    pass, prepare_trap_probe,
};
pub use tracing::hear_of_class_bodies;
