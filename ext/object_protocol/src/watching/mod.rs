//! Sees the messages that participants receive, and passes them to the log.
//!
//! A `watch` is one running block, or one test under one `enforced` protocol. A `call` reaches a
//! `wrapper`, or for `method_objects` one of the `guards`, and from there goes to `observation`.
//! `refinements` and `doubled` tell which calls are no messages, and `scope` lets a block use its
//! participants' names. `stubs` answer in a method's place, for the calls that its `signature` allows.
//! A tapped call goes to `following` first.

mod bypasses;
mod call;
mod doubled;
mod enforced;
mod following;
pub mod guards;
pub mod method_objects;
mod observation;
mod refinements;
pub mod running;
mod scope;
mod signature;
mod stubs;

pub mod watch;
mod wrapper;

pub use wrapper::Wrapper;
