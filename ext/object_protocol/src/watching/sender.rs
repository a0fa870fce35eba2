//! Finds who sent the current message, at a cost that does not depend on the depth of the stack.

use super::wrapper;
use crate::vm::{Entry, Frame, Obj};

#[derive(Clone, Copy)]
pub struct Sender {
    /// `nil` when no Ruby code is on the stack, as at the start of an external enumerator.
    pub object: Obj,
    /// The nearest Ruby code that is not just forwarding.
    pub site: Option<Frame>,
}

impl Sender {
    #[inline]
    pub fn of_message_to(receiver: Obj) -> Self {
        let mut sends_to_itself = false;
        for frame in Frame::current().callers() {
            match frame.code().map(Source::of) {
                Some(Source::Program) => {
                    return Self {
                        object: if sends_to_itself { receiver } else { frame.receiver() },
                        site: Some(frame),
                    };
                }
                _ if frame.receiver() != receiver => {}
                Some(Source::Builtin) => sends_to_itself = true,
                Some(Source::Forwarder) => {}
                None => sends_to_itself |= frame.native_method().is_some_and(|method| !forwards(method)),
            }
        }
        Self { object: if sends_to_itself { receiver } else { Obj::NIL }, site: None }
    }
}

enum Source {
    Program,
    /// Part of Ruby, written in Ruby. Which parts are varies by version, so it counts as native.
    Builtin,
    /// `tap`, `then` and ActiveSupport's `try`.
    Forwarder,
}

impl Source {
    #[inline]
    fn of(code: Obj) -> Self {
        Frame::path_of(code).with_bytes(|path| match path {
            b"<internal:kernel>" => Self::Forwarder,
            _ if path.starts_with(b"<internal:") => Self::Builtin,
            _ if path.ends_with(b"active_support/core_ext/object/try.rb") => Self::Forwarder,
            _ => Self::Program,
        })
    }
}

/// Whether a native method only passes on what its caller asked for.
fn forwards(method: Entry) -> bool {
    const FORWARDERS: [&[u8]; 7] =
        [b"send", b"__send__", b"public_send", b"instance_eval", b"instance_exec", b"class_eval", b"class_exec"];
    wrapper::is_wrapper(method) || method.first_name().with_bytes(|name| FORWARDERS.contains(&name))
}
