//! `Native::Stack`: the frames of one message, nearest first. Ruby gets an object only for a frame that it asks for.

use std::sync::Arc;

use magnus::{Error, Module, RClass, Ruby, Value, method};
use object_protocol_frames::{self as frames, Frame};

use super::{frame, running};
use crate::support;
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

    class.define_method(
        "under_a_test_tool?",
        method!(|it: &Stack| it.read().is_under_test_tool(), 0),
    )?;
    class.define_method("frames", method!(all, 0))?;
    class.define_method("frame_at", method!(frame_at, 1))?;
    class.define_method("outermost_own", method!(outermost_own, 0))?;
    class.define_method("objects_of_frames", method!(objects_of_frames, 0))?;
    class.define_method("positions_of", method!(positions_of, 2))?;
    class.define_method("objects", method!(objects, 1))
}

impl Stack {
    /// `script` is the path of the file that Ruby was started with.
    pub fn new(frames: Vec<&'static Frame>, script: Obj) -> Self {
        Self {
            is_from_script: support::frames::is_from_script(&frames, script),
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

/// One for each frame. Ask only while the message is being sent.
fn objects_of_frames(stack: &Stack) -> Result<Value, Error> {
    running::objects_of(&stack.frames).map(Obj::value)
}

/// Of the frames of a library's method, given a part of its file's path.
fn positions_of(stack: &Stack, file: String, method: String) -> Vec<usize> {
    let is_meant = |frame: &Frame| frame.is_in_method(&method) && frame.path().contains(&file);
    (0..stack.frames.len())
        .filter(|&position| is_meant(stack.frames[position]))
        .collect()
}
