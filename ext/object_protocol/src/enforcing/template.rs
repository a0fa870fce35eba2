//! An enforced protocol with the participants of some tests, from which their checks are made.

use super::openings::Openings;
use crate::log::{Mode, Recording};
use crate::matching::{Check, Protocol};
use crate::vm::{Held, Obj, marks, ruby_class};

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
    /// If the protocol is made of `before_dropping` and `before_exit` clauses.
    pub openings: Option<Held<Openings>>,
}

marks!(Template { enforcement, protocol, recording, blocks, openings; has_own_parts });
ruby_class!(Template, "Template");

impl Template {
    /// A check with an empty log. May call Ruby.
    pub fn new_check(&self, tests_thread: Obj) -> Option<Held<Check>> {
        let mode = || Mode::enforced(self.protocol.object, tests_thread);
        let recording = Held::wrap(|_| self.recording.empty_copy(mode()))?;
        Check::create(self.protocol, recording, self.blocks)
    }
}
