//! An enforced protocol with the participants of some tests, from which their checks are made.

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use super::openings::Openings;
use crate::log::{Mode, Recording};
use crate::matching::{Check, Protocol};
use crate::vm::{Held, Obj};

#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Template", mark, free_immediately)]
pub struct Template {
    /// The Ruby layer's enforcement.
    pub enforcement: Obj,
    pub protocol: Held<Protocol>,
    /// It stays empty. It says who the participants are, and which messages are wanted.
    pub recording: Held<Recording>,
    /// Runs the protocol's `when` and `described_as` blocks.
    pub blocks: Obj,
    /// Whether some participants last for one test only.
    pub has_own_parts: bool,
    /// If the protocol is made of `before_dropping` and `before_exit` rules.
    pub openings: Option<Held<Openings>>,
}

impl DataTypeFunctions for Template {
    fn mark(&self, marker: &Marker) {
        self.enforcement.mark(marker);
        self.protocol.object.mark(marker);
        self.recording.object.mark(marker);
        self.blocks.mark(marker);
        if let Some(openings) = self.openings {
            openings.object.mark(marker);
        }
    }
}

impl Template {
    /// A check with an empty log. May call Ruby.
    pub fn new_check(&self, tests_thread: Obj) -> Option<Held<Check>> {
        let mode = || Mode::enforced(self.protocol.object, tests_thread);
        let recording = Held::wrap(|| self.recording.empty_copy(mode()))?;
        Check::create(self.protocol, recording, self.blocks)
    }
}
