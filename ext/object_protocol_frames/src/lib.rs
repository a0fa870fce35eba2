//! Says whose each frame of a call stack is, and what the stack means for a finding or a query.
//! It has no Ruby in it: paths come in as bytes, and the answers are positions and text.
//!
//! Each step of the pipeline uses only the steps before it:
//!
//! 1. A [`Project`] is made from its root, and from the [`Libraries`] that are installed.
//! 2. It judges each file once. The [`Source`] has the file's [`Kind`], its library, and a path that
//!    is the same on every machine. [`clean`] has made that path safe to print.
//! 3. A [`Frame`] is one line of a source. All that later steps ask of a frame is worked out when the
//!    frame is made, so the caller makes each frame once and keeps it.
//! 4. A [`Stack`] is a list of frames, nearest first. It finds the test, and the call that the test made.
//! 5. [`Blame`] picks the frames that a finding is known by. A [`Query`] says in which request or job
//!    a `SELECT` was sent, by which of the project's lines, and through which part of ActiveRecord.
//!    [`Loops`] finds the loops around it, and a [`Search`] the line that is making a relation.
//!
//! Every name of a library, and of a library's file or method, is in `known.rs`.

#![forbid(unsafe_code)]

mod blame;
mod building;
mod files;
mod frame;
mod known;
mod libraries;
mod loops;
mod mark;
mod paths;
mod project;
mod query;
mod role;
mod route;
mod source;
mod stack;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
mod text;
mod yielding;

pub use blame::{Blame, Call, Carriers, Extent, Origin};
pub use building::{Builder, Search};
pub use files::{read_file, real_path};
pub use frame::{Frame, MethodKey};
pub use libraries::{Installation, Libraries};
pub use loops::{Chore, Loops, is_iterator};
pub use project::Project;
pub use query::{Query, Reading};
pub use source::{Kind, Source};
pub use stack::Stack;
pub use text::clean;
