//! One enforced protocol with its participants.

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use super::openings::Openings;
use crate::log::{Mode, Recording};
use crate::matching::{Check, Protocol};
use crate::vm::{Held, Obj};

#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Enforcement", mark, free_immediately)]
pub struct Enforcement {
    pub protocol: Held<Protocol>,
    /// It stays empty. It says who the participants are, and which messages are wanted.
    pub template: Held<Recording>,
    /// Runs the protocol's `when` and `described_as` blocks.
    pub blocks: Obj,
    /// A `Native::Watch` that wraps the participants which last for one test only, or `nil`.
    pub own_watch: Obj,
    /// If the protocol is made of `before_dropping` and `before_exit` rules.
    pub openings: Option<Held<Openings>>,
}

impl DataTypeFunctions for Enforcement {
    fn mark(&self, marker: &Marker) {
        self.protocol.object.mark(marker);
        self.template.object.mark(marker);
        self.blocks.mark(marker);
        self.own_watch.mark(marker);
        if let Some(openings) = self.openings {
            openings.object.mark(marker);
        }
    }
}

impl Enforcement {
    /// A check with an empty log. May call Ruby.
    pub fn new_check(&self, tests_thread: Obj) -> Option<Held<Check>> {
        let mode = || Mode::enforced(self.protocol.object, tests_thread);
        let recording = Held::wrap(|| self.template.empty_copy(mode()))?;
        Check::create(self.protocol, recording, self.blocks)
    }
}
