//! A module that an object has twice, as when it is prepended both to a class and to its subclass.
//!
//! Its one wrapper stands at each place, but the displaced method can be bound only to the first.
//! Called for a later place, that would lead back to it by `super` for ever. Ruby tells the places
//! apart only by their frames, and shows a frame only to the method that is running in it.
//!
//! So the running wrapper notes its own frame, and then calls the wrapper at each later place with
//! one argument that the program can never have: our private module of templates. A wrapper that is
//! given it runs nothing, and only answers whether its frame is the noted one. Counting the calls
//! instead would not do, since recursion looks just like `super`. Nor can this be left as a limit:
//! gems do prepend one module twice, and the program would overflow its stack.

use crate::vm::{self, Frame, Kind, Method, Name, Obj, Shared};
use crate::wrapping::{changes, exclusively, lookup, templates};

/// The frame that is being looked for. It is on the stack, and the lock is held.
static SOUGHT: Shared<Option<Frame>> = Shared::new(None);

/// Runs the current wrapper's call, unless it is at the module's first place.
#[inline]
pub fn call_later_place(host: Obj, name: Name, receiver: Obj, arguments: &[Obj]) -> Option<Obj> {
    (host.kind() == Kind::Module && lookup::has_twice(receiver.lookup_class(), host))
        .then(|| call_or_answer(host, name, receiver, arguments))?
}

#[cold]
fn call_or_answer(host: Obj, name: Name, receiver: Obj, arguments: &[Obj]) -> Option<Obj> {
    let question = [templates::module()];
    let frame = vm::TopFrames::<1>::new().read().0.first().copied();
    if arguments == question {
        return Some(Obj::boolean(SOUGHT.with(|sought| *sought == frame)));
    }
    let chain = || lookup::chain(receiver, name);
    let is_place =
        |&(_, method): &(usize, Method)| lookup::host_of(method, receiver, name) == Some(host);
    let (index, _) = exclusively(|| {
        SOUGHT.with(|sought| *sought = frame);
        chain()
            .enumerate()
            .filter(is_place)
            .skip(1)
            .find(|(_, method)| method.call(&question).is_truthy())
    })?;
    Some(changes::find_unwrapped(host, name, || chain().nth(index))?.forward(arguments))
}
