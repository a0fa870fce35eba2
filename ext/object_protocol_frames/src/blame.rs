//! Reads the stack of an offending message, and picks the frames that a finding is known by.

use crate::frame::Frame;
use crate::known;
use crate::paths::{contains_any, is_within_any};
use crate::source::Kind;

const MOST_CALLS: usize = 12;

/// The libraries that only pass a message on to its receiver.
pub struct Carriers(Vec<String>);

impl Carriers {
    /// `libraries` are those of a protocol's participants. One part of Rails brings all the others: a test
    /// that enqueues a job has done so itself, though ActiveSupport's lines lie between.
    pub fn new(mut libraries: Vec<String>) -> Self {
        let has_rails = libraries
            .iter()
            .any(|name| known::RAILS.contains(&name.as_str()));
        if has_rails {
            libraries.extend(known::RAILS.iter().map(|&name| name.to_owned()));
        }
        libraries.extend(known::LAUNCHERS.iter().map(|&name| name.to_owned()));
        Self(libraries)
    }

    fn has(&self, frame: &Frame) -> bool {
        self.0.iter().any(|name| frame.library() == Some(name))
    }
}

/// The part of the stack in which the message counts. Its outermost line of the project is the via.
pub enum Extent<'a> {
    /// Nothing is known, so the via is the place's caller.
    Unknown,
    /// Up to the frame that is so many frames from the bottom of the stack.
    Depth(i64),
    /// Inside the innermost call that a clause has around the message.
    Call(Call<'a>),
}

pub struct Call<'a> {
    pub name: &'a str,
    /// The call's own stack.
    pub frames: &'a [&'a Frame],
    /// Where the call's block was written.
    pub block: Option<&'a Frame>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Project,
    Test,
    Dependency,
}

pub struct Blame<'f> {
    /// Nearest first.
    frames: Vec<&'f Frame>,
    position: usize,
    via: Option<&'f Frame>,
}

impl<'f> Blame<'f> {
    pub fn new(frames: Vec<&'f Frame>, carriers: &Carriers, extent: &Extent) -> Self {
        let position = position_of_place(&frames, carriers);
        let via = via_of(&frames, position, extent);
        Self {
            frames,
            position,
            via,
        }
    }

    /// The line at fault. `None` if no Ruby code sent the message.
    pub fn place(&self) -> Option<&'f Frame> {
        self.frames.get(self.position).copied()
    }

    /// The line of the project that led to the place.
    pub fn via(&self) -> Option<&'f Frame> {
        self.via
    }

    pub fn origin(&self) -> Origin {
        match self.place().map(Frame::kind) {
            Some(Kind::Project) => Origin::Project,
            Some(Kind::Test) => Origin::Test,
            _ => Origin::Dependency,
        }
    }

    /// For each library between the place and the message, the line by which it was entered.
    pub fn through(&self) -> Vec<&'f Frame> {
        let inwards = || self.frames[..self.position].iter().copied().rev();
        let mut libraries = Vec::new();
        for library in inwards().filter_map(Frame::library) {
            if !libraries.contains(&library) {
                libraries.push(library);
            }
        }
        let entry_of = |library| {
            inwards().find(|frame| frame.library() == Some(library) && !is_plumbing(frame))
        };
        libraries.into_iter().filter_map(entry_of).collect()
    }

    /// The place, and the own lines that led to it, nearest first.
    pub fn calls(&self) -> Vec<&'f Frame> {
        let mut calls = Vec::from_iter(self.place());
        for &frame in self.frames.iter().skip(self.position + 1) {
            if calls.len() < MOST_CALLS && frame.is_own() && !calls.contains(&frame) {
                calls.push(frame);
            }
        }
        calls
    }
}

/// The nearest line of the project. Failing that, a gem that has acted for itself, or else the test.
fn position_of_place(frames: &[&Frame], carriers: &Carriers) -> usize {
    let own = frames.iter().position(|frame| frame.is_own());
    let between = &frames[..own.unwrap_or(frames.len())];
    if let Some(own) = own {
        let is_controller_test = between.iter().any(|it| it.path() == known::CONTROLLER_TEST);
        if frames[own].kind() == Kind::Project || is_controller_test {
            return own;
        }
    }
    let culprit = between
        .iter()
        .position(|it| it.kind() == Kind::Gem && !carriers.has(it));
    culprit.or(own).unwrap_or(0)
}

fn via_of<'f>(frames: &[&'f Frame], position: usize, extent: &Extent) -> Option<&'f Frame> {
    let place = *frames.get(position)?;
    if place.kind() != Kind::Project {
        return None;
    }
    let via = match frames_within(frames, extent) {
        Some(count) => outermost_of(&frames[..count]),
        None => caller_of(place, &frames[position + 1..]),
    };
    via.filter(|&via| via != place)
}

/// An `around_action` is outside every action, and says nothing of which one this is.
fn outermost_of<'f>(frames: &[&'f Frame]) -> Option<&'f Frame> {
    let tells_apart = |frame: &&Frame| frame.kind() == Kind::Project && !frame.passes_block_on();
    frames.iter().copied().rfind(tells_apart)
}

/// A block's frame is followed by that of the method which it was written in.
fn caller_of<'f>(place: &Frame, further: &[&'f Frame]) -> Option<&'f Frame> {
    let is_caller = |frame: &&Frame| match frame.kind() {
        Kind::Test => true,
        Kind::Project => !frame.is_same_method(place),
        _ => false,
    };
    let caller = further.iter().copied().find(is_caller)?;
    (caller.kind() == Kind::Project).then_some(caller)
}

/// How many of the nearest frames lie in the extent. `None` if a call is not on this stack, as when
/// a fiber sent the message.
fn frames_within(frames: &[&Frame], extent: &Extent) -> Option<usize> {
    match extent {
        Extent::Unknown => None,
        Extent::Depth(depth) => {
            let size = frames.len() as i64;
            Some((size + 1).saturating_sub(*depth).clamp(0, size) as usize)
        }
        Extent::Call(call) => {
            let inside = frames.strip_suffix(call.frames)?;
            let block = position_of_block(inside, call);
            Some(block.map_or(inside.len(), |position| position + 1))
        }
    }
}

/// A block's frame has the name of the method that it was written in, which is one of the call's own
/// callers unless the block was stored.
fn position_of_block(inside: &[&Frame], call: &Call) -> Option<usize> {
    let block = call.block?;
    let may_be_block = |frame: &Frame| {
        frame.path() == block.path() && frame.line >= block.line && !frame.is_in_method(call.name)
    };
    let is_in_a_caller = |frame: &Frame| call.frames.iter().any(|it| it.is_same_method(frame));
    let written_here = inside
        .iter()
        .rposition(|it| may_be_block(it) && is_in_a_caller(it));
    written_here.or_else(|| inside.iter().rposition(|it| may_be_block(it)))
}

fn is_plumbing(frame: &Frame) -> bool {
    is_within_any(frame.path(), known::PLUMBING_GEMS)
        || contains_any(frame.path(), known::PLUMBING_FILES)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{frames, shown};

    fn blame(frames: &[&'static Frame], extent: &Extent) -> Blame<'static> {
        Blame::new(
            frames.to_vec(),
            &Carriers::new(vec!["activejob".to_owned()]),
            extent,
        )
    }

    #[test]
    fn the_place_is_the_projects_nearest_line_and_the_via_is_its_caller() {
        let frames = frames(&[
            "/gems/mail-2/lib/mail.rb:9 deliver",
            "/gems/mail-2/lib/mail.rb:4 send",
            "/gems/timeout-1/lib/timeout.rb:1 timeout",
            "app/order.rb:3 pay",
            "app/order.rb:2 pay",
            "app/cart.rb:7 buy",
            "spec/cart_spec.rb:1",
        ]);
        let blame = blame(&frames, &Extent::Unknown);
        assert_eq!(shown(blame.place()), "app/order.rb:3");
        assert_eq!(shown(blame.via()), "app/cart.rb:7");
        assert_eq!(shown(blame.through()), "mail/lib/mail.rb:4");
        assert_eq!(blame.calls(), frames[3..]);
    }

    #[test]
    fn under_a_test_a_gem_is_at_fault_unless_it_is_a_carrier() {
        let origin = |file| blame(&frames(&[file, "spec/a.rb:1"]), &Extent::Unknown).origin();
        assert_eq!(origin("/gems/audits-1/lib/a.rb:1"), Origin::Dependency);
        assert_eq!(origin("/gems/activesupport-8/lib/a.rb:1"), Origin::Test);
    }

    #[test]
    fn inside_a_call_the_via_is_in_the_calls_block() {
        let frames = frames(&[
            "app/mailer.rb:1 send",
            "app/order.rb:9 notify",
            "app/order.rb:3 pay",
            "app/db.rb:1 transaction",
            "app/order.rb:2 pay",
        ]);
        let via = |block| {
            let call = Call {
                name: "transaction",
                frames: &frames[4..],
                block,
            };
            shown(blame(&frames, &Extent::Call(call)).via())
        };
        assert_eq!(via(Some(frames[4])), "app/order.rb:3");
        assert_eq!(via(None), "app/db.rb:1");
    }

    #[test]
    fn takes_any_depth_and_an_empty_stack() {
        let frames = frames(&["app/a.rb:1 a", "app/b.rb:1 b", "app/c.rb:1 c"]);
        let via = |depth| shown(blame(&frames, &Extent::Depth(depth)).via());
        assert_eq!(
            [i64::MIN, 2, 3, i64::MAX].map(via),
            ["app/c.rb:1", "app/b.rb:1", "", ""]
        );
        let empty = blame(&[], &Extent::Unknown);
        assert!(empty.place().is_none() && empty.through().is_empty() && empty.calls().is_empty());
    }
}
