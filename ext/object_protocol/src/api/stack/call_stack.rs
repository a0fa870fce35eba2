//! `Native::Stack`: the frames of one message, nearest first. Ruby gets an object only for a frame that it asks for.

use std::sync::Arc;

use magnus::{Error, Module, RClass, Ruby, Value, method};
use object_protocol_frames::{self as frames, Frame};

use super::query::Query;
use super::{frame, running};
use crate::vm::{Obj, marks, ruby_class};

pub struct Stack {
    pub frames: Arc<[&'static Frame]>,
    pub is_from_script: bool,
}

marks!(plain Stack);
ruby_class!(Stack, "Stack");

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_method("size", method!(|it: &Stack| it.frames.len(), 0))?;
    class.define_method(
        "test_position",
        method!(|it: &Stack| it.read().test_position(), 0),
    )?;
    class.define_method(
        "entry_position",
        method!(|it: &Stack| it.read().entry_position(), 0),
    )?;
    class.define_method(
        "handover_position",
        method!(|it: &Stack| it.read().handover_position(), 0),
    )?;
    class.define_method(
        "sent_by_test_tool?",
        method!(|it: &Stack| it.read().is_sent_by_test_tool(), 0),
    )?;
    class.define_method(
        "sent_by_project?",
        method!(|it: &Stack| it.read().is_sent_by_project(), 0),
    )?;
    class.define_method("as_query", method!(as_query, 0))?;
    class.define_method("frames", method!(all, 0))?;
    class.define_method("frame_at", method!(frame_at, 1))?;
    class.define_method("outermost_own", method!(outermost_own, 0))?;
    class.define_method("objects", method!(objects, 1))
}

impl Stack {
    /// `script` is the path of the file that Ruby was started with.
    pub fn new(frames: Vec<&'static Frame>, script: Obj) -> Self {
        let is_in_script =
            |frame: &&Frame| script.with_bytes(|path| path == frame.source.rubys_path);
        Self {
            is_from_script: frames.last().is_some_and(is_in_script),
            frames: frames.into(),
        }
    }

    fn read(&self) -> frames::Stack<'_, 'static> {
        frames::Stack {
            frames: &self.frames,
            is_from_script: self.is_from_script,
        }
    }
}

fn as_query(stack: &Stack) -> Query {
    Query::new(frames::Query::new(
        stack.frames.clone(),
        stack.is_from_script,
    ))
}

fn all(ruby: &Ruby, stack: &Stack) -> Value {
    frame::array_of(ruby, stack.frames.iter().copied())
}

/// As in an array, a negative position counts from the end.
fn frame_at(ruby: &Ruby, stack: &Stack, position: isize) -> Value {
    let start = if position < 0 { stack.frames.len() } else { 0 };
    let index = start.checked_add_signed(position);
    frame::object_of(
        ruby,
        index.and_then(|index| stack.frames.get(index).copied()),
    )
}

fn outermost_own(ruby: &Ruby, stack: &Stack) -> Value {
    frame::object_of(ruby, stack.read().outermost_own())
}

fn objects(stack: &Stack, up_to: Option<&frame::Frame>) -> Result<Value, Error> {
    let first = stack.frames.first().copied();
    running::objects(first, up_to.map(|frame| frame.0)).map(Obj::value)
}
