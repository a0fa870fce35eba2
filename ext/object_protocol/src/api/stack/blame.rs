//! `Native::Blame`: the frames that a finding is known by.

use magnus::{Error, Module, Object, RClass, Ruby, Value, function, method};
use object_protocol_frames::{Call, Carriers, Extent, Origin};

use super::frame;
use crate::log::details::Details;
use crate::support::frames;
use crate::vm::{self, marks, ruby_class};

type Found = object_protocol_frames::Blame<'static>;

pub struct Blame(Found);

marks!(plain Blame);
ruby_class!(Blame, "Blame");

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("new", function!(new, 5))?;
    class.define_method("origin", method!(origin, 0))?;
    class.define_method("place", method!(place, 0))?;
    class.define_method("via", method!(via, 0))?;
    class.define_method("through", method!(through, 0))?;
    class.define_method("calls", method!(calls, 0))
}

/// `Watching::Details#blame` explains the arguments.
fn new(
    message: &Details,
    libraries: Vec<String>,
    call: Option<&Details>,
    depth: Option<i64>,
    skipped: usize,
) -> Result<Blame, Error> {
    let places = message
        .stack
        .as_deref()
        .and_then(|stack| stack.get(skipped..));
    let frames = vm::protect(|| frames::all_at(places.unwrap_or_default()))?;
    let carriers = Carriers::new(libraries);
    if let Some(depth) = depth {
        return Ok(Blame(Found::new(frames, &carriers, &Extent::Depth(depth))));
    }
    let Some((call, calls_places)) = call.zip(call.and_then(|call| call.stack.as_deref())) else {
        return Ok(Blame(Found::new(frames, &carriers, &Extent::Unknown)));
    };
    let call = Call {
        name: &call.name.text(),
        frames: &vm::protect(|| frames::all_at(calls_places))?,
        block: vm::protect(|| call.block_place.and_then(frames::at))?,
    };
    Ok(Blame(Found::new(frames, &carriers, &Extent::Call(call))))
}

fn origin(blame: &Blame) -> &'static str {
    match blame.0.origin() {
        Origin::Project => "project",
        Origin::Test => "test",
        Origin::Dependency => "dependency",
    }
}

fn place(ruby: &Ruby, blame: &Blame) -> Value {
    frame::object_of(ruby, blame.0.place())
}

fn via(ruby: &Ruby, blame: &Blame) -> Value {
    frame::object_of(ruby, blame.0.via())
}

fn through(ruby: &Ruby, blame: &Blame) -> Value {
    frame::array_of(ruby, blame.0.through())
}

fn calls(ruby: &Ruby, blame: &Blame) -> Value {
    frame::array_of(ruby, blame.0.calls())
}
