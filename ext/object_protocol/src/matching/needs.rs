//! Which messages a protocol must see. The fewer they are, the less has to be wrapped.
//!
//! All of this follows from the protocol alone, so each answer is worked out once.

use std::cell::OnceCell;
use std::sync::Arc;

use object_protocol_core::{self as core, ExpectationId, Scope};

use super::pattern::Pattern;
use crate::log::Interest;
use crate::support::selection::Selection;
use crate::vm::Name;

/// How many messages are kept, or have their senders found, only for a report's sake.
const FOR_A_REPORT: u32 = 100;

/// What a protocol is checked for, which decides what a report of it may show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// A block, whose report lists what the participants have sent.
    Live,
    /// `send_to`, whose report has only the calls that it names.
    Calls,
    /// Every test, each of which must cost little.
    Enforced,
}

/// The messages that lines give one participant.
pub struct Received {
    pub participant: Name,
    /// It is broad if a line has `any_message`.
    pub all: Selection,
    pub required: Arc<[Name]>,
    pub forbidden: Arc<[Name]>,
}

pub struct Needs {
    /// Those that its lines have.
    pub names: Arc<[Name]>,
    /// Whether a message that no line names cannot affect the verdict.
    pub only_names_matter: bool,
    pub is_strict: bool,
    /// It is made of `before_dropping` and `before_exit` clauses.
    has_pairings: bool,
    has_clauses: bool,
    /// Each line that a message could break has a `described_as`.
    is_self_describing: bool,
    /// The calls of its `during_each` clauses.
    enclosing: Vec<ExpectationId>,
    received: Vec<Received>,
    /// By [`Style`].
    interests: [OnceCell<Arc<Interest>>; 3],
}

impl Needs {
    pub fn new(
        patterns: &[Pattern],
        order: &core::Protocol,
        is_strict: bool,
        has_pairings: bool,
    ) -> Self {
        let (mut calls, mut enclosing) = (Vec::new(), Vec::new());
        find_calls(order, &mut calls, &mut enclosing);
        let numbered = (0..).map(ExpectationId).zip(patterns);
        let mut breakable = numbered.filter(|(id, _)| !calls.contains(id)).peekable();
        let is_self_describing = !is_strict
            && breakable.peek().is_some()
            && breakable.all(|(_, pattern)| pattern.described_after.is_some());
        let is_named = |pattern: &Pattern| pattern.names.is_some() && !pattern.on_behalf;
        Self {
            names: names_of(patterns),
            only_names_matter: !is_strict && patterns.iter().all(is_named),
            is_strict,
            has_pairings,
            has_clauses: !order.clauses().is_empty(),
            is_self_describing,
            enclosing,
            received: received_in(patterns),
            interests: Default::default(),
        }
    }

    pub fn is_self_describing(&self) -> bool {
        self.is_self_describing
    }

    pub fn received_by(&self, participant: Name) -> Option<&Received> {
        self.received
            .iter()
            .find(|received| received.participant == participant)
    }

    /// Whatever a report of a block may list.
    pub fn listable(&self) -> Selection {
        Selection::named(self.names.clone()).broadened_if(true)
    }

    pub fn interest(&self, style: Style, patterns: &[Pattern]) -> Arc<Interest> {
        let work_out = || match style {
            Style::Live => self.live(patterns),
            Style::Calls => self.of_calls(patterns),
            Style::Enforced => self.enforced(patterns),
        };
        self.interests[style as usize]
            .get_or_init(|| Arc::new(work_out()))
            .clone()
    }

    fn of_calls(&self, patterns: &[Pattern]) -> Interest {
        let logged = Selection::named(self.names.clone());
        let may_ask_for_sender =
            |pattern: &Pattern| pattern.sender.is_some() || pattern.conditional;
        let needs_sender = patterns.iter().any(may_ask_for_sender);
        let reports_misses = patterns.iter().any(|pattern| !pattern.is_negative);
        Interest {
            shown: logged.clone(),
            traced: selection_of(patterns.iter().filter(|pattern| pattern.is_negative)),
            traced_misses: if reports_misses { FOR_A_REPORT } else { 0 },
            with_sender: if needs_sender {
                logged.clone()
            } else {
                Selection::default()
            },
            logged,
            ..Interest::default()
        }
    }

    fn live(&self, patterns: &[Pattern]) -> Interest {
        let telling = patterns.iter().filter(|pattern| is_telling(pattern));
        let speaks_of_nesting = |pattern: &Pattern| pattern.holds_others || pattern.on_behalf;
        Interest {
            logged: self.listable(),
            shown: selection_of(patterns),
            traced: selection_of(telling).broadened_if(self.is_strict),
            with_sender: self.with_sender(patterns),
            senders_for_a_report: FOR_A_REPORT,
            nests: self.has_clauses || patterns.iter().any(speaks_of_nesting),
            listed: self.only_names_matter.then_some(FOR_A_REPORT),
            ..Interest::default()
        }
    }

    fn enforced(&self, patterns: &[Pattern]) -> Interest {
        let enclosing = self
            .enclosing
            .iter()
            .filter_map(|id| patterns.get(id.index()));
        let lists_nothing = self.is_self_describing || self.has_pairings;
        Interest {
            logged: Selection::named(self.names.clone()).broadened_if(!self.only_names_matter),
            nested: Selection::named(self.nested_names(patterns)),
            enclosing: selection_of(enclosing),
            is_self_describing: self.is_self_describing,
            senders_for_a_report: if lists_nothing { 0 } else { FOR_A_REPORT },
            listed: None,
            ..self.live(patterns)
        }
    }

    /// A doubt about a named sender asks whether that has sent anything at all.
    fn with_sender(&self, patterns: &[Pattern]) -> Selection {
        let has_senders = patterns.iter().any(|pattern| pattern.sender.is_some());
        if self.is_strict || has_senders && !self.has_pairings {
            return Selection::everything();
        }
        let may_ask = |pattern: &&Pattern| {
            is_telling(pattern) || pattern.sender.is_some() || pattern.described_after.is_some()
        };
        selection_of(patterns.iter().filter(may_ask))
    }

    /// Those that can affect the verdict only while the call of a `during_each` is running.
    fn nested_names(&self, patterns: &[Pattern]) -> Arc<[Name]> {
        if !self.only_names_matter {
            return Arc::default();
        }
        let others = names_of(patterns.iter().filter(|pattern| !pattern.nested));
        self.names
            .iter()
            .copied()
            .filter(|name| !others.contains(name))
            .collect()
    }
}

/// Whether a report or a `when` may show where its message came from.
fn is_telling(pattern: &Pattern) -> bool {
    pattern.is_negative || pattern.condition_takes_message || pattern.is_of_a_kind()
}

fn find_calls(
    block: &core::Protocol,
    calls: &mut Vec<ExpectationId>,
    enclosing: &mut Vec<ExpectationId>,
) {
    for clause in block.clauses() {
        match clause.scope {
            Scope::DuringEach(call) => {
                calls.push(call);
                enclosing.push(call);
            }
            Scope::Outside(call) | Scope::Whenever { call, .. } => calls.push(call),
            Scope::ForEach(_) => {}
        }
        find_calls(&clause.body, calls, enclosing);
    }
}

fn received_in(patterns: &[Pattern]) -> Vec<Received> {
    let mut all: Vec<Received> = Vec::new();
    let forms = patterns.iter().flat_map(Pattern::addressed);
    for participant in forms.filter_map(|form| Some(form.receiver?.name)) {
        if all
            .iter()
            .any(|received| received.participant == participant)
        {
            continue;
        }
        let sent_by = |is_meant: fn(&Pattern) -> bool| {
            let lines = patterns.iter().filter(|line| is_meant(line));
            let is_to_it = |form: &&Pattern| form.receiver.is_some_and(|it| it.name == participant);
            selection_of(lines.flat_map(Pattern::addressed).filter(is_to_it))
        };
        all.push(Received {
            participant,
            all: sent_by(|_| true),
            required: sent_by(|line| !line.is_upper_bound && !line.is_discretionary).names,
            forbidden: sent_by(|line| line.is_upper_bound && !line.is_of_a_kind()).names,
        });
    }
    all
}

fn selection_of<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Selection {
    let mut has_any_message = false;
    let mut names = Vec::new();
    for pattern in patterns {
        has_any_message |= pattern.names.is_none();
        for name in pattern.names.iter().flatten() {
            if !names.contains(name) {
                names.push(*name);
            }
        }
    }
    let names = if names.is_empty() {
        Arc::default()
    } else {
        names.into()
    };
    Selection::named(names).broadened_if(has_any_message)
}

fn names_of<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Arc<[Name]> {
    selection_of(patterns).names
}
