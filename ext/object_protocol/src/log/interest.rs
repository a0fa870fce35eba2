//! Which messages a log keeps, and how much of each.

use crate::support::selection::Selection;

/// By default it has no message.
#[derive(Default)]
pub struct Interest {
    /// The messages that are logged.
    pub logged: Selection,
    /// Those that a line of the protocol names. A report shows them even if an object sends them to itself.
    pub shown: Selection,
    /// Those that a report may show with a backtrace.
    pub traced: Selection,
    /// The first so many that miss an expectation of their name get a backtrace too.
    pub traced_misses: u32,
    /// Those that matter only while another logged message is running.
    pub nested: Selection,
    /// The calls of clauses. A finding needs to know where their blocks were written.
    pub enclosing: Selection,
    /// Those whose sender the verdict may depend on.
    pub with_sender: Selection,
    /// The first so many messages have their senders found anyway.
    pub senders_for_a_report: u32,
    /// Whether anything may ask what was sent during what.
    pub nests: bool,
    /// How many messages are kept for a report's sake, if those that no line names cannot affect the verdict.
    pub listed: Option<u32>,
    /// The protocol words its own findings, so no report lists its messages or their values.
    pub is_self_describing: bool,
}

impl Interest {
    /// Each of these messages, with its sender and its call sites.
    pub fn in_all_of(messages: Selection, nests: bool) -> Self {
        Self {
            logged: messages.clone(),
            shown: messages.clone(),
            traced: messages,
            with_sender: Selection::everything(),
            nests,
            ..Self::default()
        }
    }
}
