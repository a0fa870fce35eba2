//! Asks Ruby about the calls that are running now.

use magnus::Error;
use object_protocol_frames::Frame;

use crate::support::{quiet, sites};
use crate::vm::{self, Obj, name};

/// How many Ruby frames there are.
pub fn depth() -> Result<usize, Error> {
    vm::protect(|| sites::whole_stack().len())
}

/// The `self` of each call, from the nearest that is in one frame's file up to the next that is in another's.
pub fn objects(first: Option<&Frame>, end: Option<&Frame>) -> Result<Obj, Error> {
    let all = Obj::new_array();
    let add = |entry: vm::StackEntry| {
        let is_in = |frame| is_in_file_of(&entry, frame);
        if all.size() == 0 && !first.is_some_and(is_in) {
            return None;
        }
        if end.is_some_and(is_in) {
            return Some(Obj::NIL);
        }
        all.push(entry.receiver);
        None
    };
    vm::protect(|| quiet::quietly(|| vm::find_in_stack(add)))?;
    Ok(all)
}

/// The `self` of each of these frames, nearest first. Ruby's list of calls has more than a stack's
/// frames, and ours are on top of it, so the two are paired by their files.
pub fn objects_of(frames: &[&Frame]) -> Result<Obj, Error> {
    let all = Obj::new_array();
    let add = |entry: vm::StackEntry| {
        let next = frames.get(all.size());
        if next.is_some_and(|frame| is_in_file_of(&entry, frame)) {
            all.push(entry.receiver);
        } else if frames
            .get(all.size() + 1)
            .is_some_and(|after| is_in_file_of(&entry, after))
            && all.size() > 0
        {
            // The two lists differ in the file that they give to code from `eval`.
            all.push(Obj::NIL);
            all.push(entry.receiver);
        }
        None
    };
    vm::protect(|| quiet::quietly(|| vm::find_in_stack(add)))?;
    Ok(all)
}

/// The instruction sequence of the outermost call that is at the frame's line, or `nil`.
pub fn code_at(frame: &Frame) -> Result<Obj, Error> {
    let mut code = Obj::NIL;
    let look = |entry: vm::StackEntry| {
        let line = || entry.location.send(name!("lineno"), &[]).to_u32();
        if is_in_file_of(&entry, frame) && line() == Some(frame.line) {
            code = entry.code;
        }
        None
    };
    vm::protect(|| quiet::quietly(|| vm::find_in_stack(look)))?;
    Ok(code)
}

fn is_in_file_of(entry: &vm::StackEntry, frame: &Frame) -> bool {
    entry.path != Obj::NIL
        && entry
            .path
            .with_bytes(|path| path == frame.source.rubys_path)
}
