//! One protocol held against one execution. A live check and a later one differ only in when the
//! values are compared: the real ones as they are sent, or their copies afterwards.

mod kinds;

use std::cell::{Cell, OnceCell};

use super::assessments::Assessment;
use super::comparison::Comparison;
use super::descriptions::Descriptions;
use super::identities::Identities;
use super::notes::Notes;
use super::pattern::{Expected, Participant, Pattern};
use super::protocol::Protocol;
use super::sameness::{Fingerprints, Sameness};
use super::variable::Variable;
use crate::log::details::{self, Sending};
use crate::log::{Ending, Recording, Ticket, Values};
use crate::support::quiet;
use crate::vm::{self, Held, Name, Obj, Shared, marks, name, ruby_class};
use object_protocol_core::{self as core, Binding, ExpectationId, Verdict};

pub struct Check {
    /// The Ruby object that holds this.
    pub holder: Cell<Obj>,
    pub protocol: Held<Protocol>,
    pub recording: Held<Recording>,
    /// Is sent `condition` and `description`, with an expectation's id, a message's details, and the
    /// position of a form or `nil`.
    pub blocks: Obj,
    pub descriptions: Option<Descriptions>,
    pub notes: Shared<Notes>,
    pub verdict: Shared<Option<std::sync::Arc<Verdict>>>,
    pub sameness: Option<Sameness>,
    put_off_values: Values,
    /// Only for a check afterwards.
    identities: OnceCell<Identities>,
    /// An expectation constrains a value that was too large to copy.
    pub lacks_copy: Cell<bool>,
}

marks!(Check {
    holder, protocol, recording, blocks, descriptions, notes, sameness, put_off_values,
    identities;
    verdict, lacks_copy
});
ruby_class!(Check, "Check");

/// The arguments of a message: the real ones, or the log's copies.
struct Given<'a> {
    count: usize,
    get: &'a dyn Fn(usize) -> Obj,
    sending: Option<Sending<'a>>,
    /// The message as conditions get it, once one has asked.
    details: OnceCell<Obj>,
}

impl Check {
    /// May call Ruby.
    pub fn create(
        protocol: Held<Protocol>,
        recording: Held<Recording>,
        blocks: Obj,
    ) -> Option<Held<Self>> {
        let is_enforced = recording.is_enforced();
        let objects = protocol
            .has_variables
            .then(|| quiet::quietly(Obj::new_identity_hash));
        let check = Held::wrap(|_| Self {
            holder: Cell::new(Obj::NIL),
            protocol,
            recording,
            blocks,
            descriptions: (is_enforced && protocol.has_descriptions).then(Descriptions::new),
            notes: Shared::default(),
            verdict: Shared::default(),
            sameness: objects.map(|objects| Sameness::new(is_enforced, objects)),
            put_off_values: Values::new(),
            identities: OnceCell::new(),
            lacks_copy: Cell::new(false),
        })?;
        check.holder.set(check.object);
        Some(check)
    }

    /// Comes before the log's copies are compared.
    pub fn find_identities(&self, identity_matcher: Obj) {
        let originals = if self.protocol.has_variables {
            self.recording.originals()
        } else {
            Obj::NIL
        };
        vm::without_collecting(|paused| {
            let patterns = &self.protocol.patterns;
            let found = Identities::find(
                patterns,
                &self.recording,
                identity_matcher,
                originals,
                paused,
            );
            self.identities.get_or_init(|| found);
        });
    }

    /// For comparing outside any message.
    pub fn comparison(&self, context: Obj) -> Comparison<'_> {
        Comparison::new(context, self.identities.get(), None)
    }

    /// Whether the arguments match, as far as can be told without disturbing them. Nothing is noted.
    pub fn may_match(&self, pattern: &Pattern, arguments: &[Obj]) -> bool {
        let Some(wanted) = pattern.arguments else {
            return true;
        };
        let Some(mut pairs) = wanted.pairs(arguments.len()) else {
            return false;
        };
        let comparison = Comparison::new(self.holder.get(), None, Some(&|_, _| ()));
        pairs.all(|(expected, position)| {
            let actual = arguments.get(position).copied().unwrap_or(Obj::NIL);
            comparison.compare(expected, actual) == Ok(true)
        })
    }

    #[inline]
    pub fn judge_arguments(&self, ticket: Ticket, sending: Sending) {
        let arguments = sending.arguments;
        let get = |index| arguments.get(index).copied().unwrap_or(Obj::NIL);
        self.judge(
            ticket,
            arguments.first().copied(),
            &Given {
                count: arguments.len(),
                get: &get,
                sending: Some(sending),
                details: OnceCell::new(),
            },
        );
        if self.recording.is_enforced() {
            self.prepare_for_a_finding(ticket, sending);
        }
    }

    /// Keeps what a finding would need of a message that could be part of one.
    fn prepare_for_a_finding(&self, ticket: Ticket, sending: Sending) {
        let matters = self.notes.with(|notes| {
            let may_fit = notes.assessments.may_fit(notes.assessments.of(ticket.id));
            may_fit || notes.candidates.needs_place(ticket.route)
        });
        if matters {
            self.recording.keep_stack(ticket);
            self.keep_word(ticket, sending);
            self.describe(ticket, sending);
        }
    }

    /// A controller's actions all come by one message, which has the action for its first argument.
    fn keep_word(&self, ticket: Ticket, sending: Sending) {
        let Some(&first) = sending.arguments.first() else {
            return;
        };
        let class = sending.receiver.lookup_class();
        let route = self.recording.message(ticket.id).map(|(_, route)| route);
        let dispatching = [name!("dispatch"), name!("process"), name!("process_action")];
        let is_dispatch = route.is_some_and(|route| dispatching.contains(&route.name))
            && class.has_any_method(name!("action_name"));
        // An action that has only a template is no method.
        let word = if is_dispatch {
            first.interned()
        } else {
            first
                .existing_name()
                .filter(|&word| class.has_any_method(word))
        };
        if let Some(word) = word {
            self.notes.with(|notes| notes.words.insert(ticket.id, word));
        }
    }

    /// The action that a message asked for, as a symbol, or `nil`. Reads only.
    pub fn word_of(&self, message: u32) -> Obj {
        let word = self.notes.with(|notes| notes.words.get(&message).copied());
        word.map_or(Obj::NIL, Name::symbol)
    }

    /// Runs the `described_as` of a line that the message has just come to fit, if that is needed.
    pub fn describe(&self, ticket: Ticket, sending: Sending) {
        let Some(descriptions) = &self.descriptions else {
            return;
        };
        let with_allowance = |id| {
            let is_due = self.outcome_for(ticket.id, id).is_some() == sending.outcome.is_some();
            Some((id, self.pattern(id).filter(|_| is_due)?.described_after?))
        };
        let Some((id, allowed)) = self.fitting(ticket.id).into_iter().find_map(with_allowance)
        else {
            return;
        };
        let bindings = self.bindings_of((ticket.id, id));
        let values = bindings.into_iter().map(|it| it.value.content).collect();
        if descriptions.add(ticket.id, id, values, allowed) {
            let ask = || {
                let message = details::of_message(self.recording, ticket.id, Some(sending));
                let form = number_or_nil(self.form_taken(ticket.id, id));
                let arguments = [Obj::integer(id.0.into()), message.unwrap_or(Obj::NIL), form];
                descriptions.set(
                    ticket.id,
                    self.blocks.send(name!("description"), &arguments),
                );
            };
            if let Err(error) = quiet::comparing(self.holder.get(), ask) {
                self.note_error(ticket.id, id, error);
            }
        }
    }

    /// The expectations that a message fits.
    pub fn fitting(&self, message: u32) -> Vec<ExpectationId> {
        self.notes
            .with(|notes| notes.assessments.fitting(notes.assessments.of(message)))
    }

    /// What a recent message offered the variables of an expectation, under an enforced protocol.
    fn bindings_of(&self, (message, id): (u32, ExpectationId)) -> Vec<Binding> {
        self.notes.with(|notes| {
            let first = notes.first_bindings.get(&message).copied();
            let recent = first.and_then(|first| notes.bindings.get(first..));
            let own = recent.unwrap_or_default().iter();
            own.filter(|(other, binding)| *other == message && binding.expectation == id)
                .map(|(_, binding)| *binding)
                .collect()
        })
    }

    fn value_for(
        &self,
        fit: (u32, ExpectationId),
        variable: core::Variable,
    ) -> Option<core::Value> {
        let mut bindings = self.bindings_of(fit).into_iter();
        Some(bindings.find(|it| it.variable == variable)?.value)
    }

    /// The value that a message gave a variable, as the log keeps it.
    pub fn sample_for(&self, fit: (u32, ExpectationId), variable: core::Variable) -> Option<Obj> {
        let value = self.value_for(fit, variable)?;
        Some(self.sameness.as_ref()?.sample_of_object(value))
    }

    /// Of the values that a message which has just ended gave these variables. May call Ruby.
    pub fn fingerprints(
        &self,
        fit: (u32, ExpectationId),
        variables: &[core::Variable],
    ) -> Option<Fingerprints> {
        let fingerprints = Fingerprints::new();
        for &variable in variables {
            let is_participant = self.protocol.participant_variables.contains(&variable);
            let value = self.value_for(fit, variable)?;
            fingerprints.push(self.sameness.as_ref()?.fingerprint(value, is_participant)?);
        }
        Some(fingerprints)
    }

    pub fn has_errors(&self) -> bool {
        self.notes.with(|notes| !notes.errors.is_empty())
    }

    pub fn forget_errors(&self) {
        self.notes.with(|notes| notes.errors.clear());
    }

    /// A record that the call has saved may be dropped before the test ends, so it is looked at now.
    #[inline]
    pub fn after_call_to(&self, receiver: Obj) {
        if let Some(sameness) = self
            .sameness
            .as_ref()
            .filter(|_| self.recording.is_enforced())
        {
            // An error here comes again when the check is decided, and is reported then.
            quiet::comparing(self.holder.get(), || {
                sameness.look_again_at(receiver, &self.recording.cast)
            })
            .ok();
        }
    }

    /// Says whether any expectation constrains the outcome.
    #[inline]
    pub fn judge_outcome(&self, ticket: Ticket, ending: Ending, outcome: Obj) -> bool {
        if !self.protocol.has_outcomes {
            return false;
        }
        let mut path = self.notes.with(|notes| notes.assessments.of(ticket.id));
        let mut constrained = false;
        while let Some((before, id, assessment)) =
            self.notes.with(|notes| notes.assessments.last(path))
        {
            let wanted = self
                .outcome_for(ticket.id, id)
                .filter(|_| assessment == Assessment::ArgumentsFit);
            if let Some((wanted, expected)) = wanted {
                constrained = true;
                if wanted == ending
                    && self.matches(ticket, id, expected, &|comparison| {
                        comparison.compare(expected.value, outcome)
                    })
                {
                    self.note(ticket.id, id, Assessment::Fits);
                }
            }
            path = before;
        }
        constrained
    }

    /// Compares the copies that the log kept of one message.
    pub fn judge_logged(&self, id: u32) {
        let Some((message, _)) = self
            .recording
            .message(id)
            .filter(|(message, _)| message.ending != Ending::Unanswered)
        else {
            return;
        };
        let ticket = Ticket {
            id,
            route: message.route,
        };
        let count = message.argument_count();
        let get = |index| {
            self.lacks_copy
                .set(self.lacks_copy.get() || !message.arguments_kept);
            self.recording.argument(&message, index)
        };
        self.judge(
            ticket,
            (count > 0).then(|| self.recording.argument(&message, 0)),
            &Given {
                count,
                get: &get,
                sending: None,
                details: OnceCell::new(),
            },
        );
        if self.judge_outcome(ticket, message.ending, self.recording.outcome(&message))
            && !message.outcome_kept
        {
            self.lacks_copy.set(true);
        }
    }

    /// Does what had to wait until the block had ended. May raise.
    pub fn settle(&self) {
        self.compare_what_was_put_off();
        if let Some(sameness) = &self.sameness {
            quiet::quietly(|| sameness.settle(&self.recording.cast));
        }
    }

    pub fn compare_what_was_put_off(&self) {
        while let Some((message, id, at)) = self.notes.with(|notes| notes.put_off.pop()) {
            let compared = self
                .comparison(self.holder.get())
                .compare(self.put_off_values.get(at), self.put_off_values.get(at + 1));
            if !self.or_note_error(message, id, compared) {
                self.note(message, id, Assessment::Withdrawn);
            }
        }
    }

    #[inline]
    fn judge(&self, ticket: Ticket, first: Option<Obj>, given: &Given) {
        let [unkeyed, keyed] = self.notes.with(|notes| {
            notes
                .candidates
                .find(ticket.route, first, &self.protocol, &self.recording)
        });
        for at in unkeyed.chain(keyed) {
            let Some(id) = self.notes.with(|notes| notes.candidates.get(at)) else {
                break;
            };
            if let Some(assessment) = self
                .pattern(id)
                .and_then(|pattern| self.judge_one(ticket, id, pattern, given))
            {
                self.note(ticket.id, id, assessment);
            }
        }
    }

    #[inline]
    fn judge_one(
        &self,
        ticket: Ticket,
        id: ExpectationId,
        pattern: &Pattern,
        given: &Given,
    ) -> Option<Assessment> {
        if pattern.on_behalf
            && pattern
                .sender
                .is_some_and(|sender| self.senders(ticket, sender, given).size() == 0)
        {
            return Some(Assessment::OtherSender);
        }
        if pattern.is_of_a_kind() {
            self.take_form(ticket, id, pattern, given)?;
            if !self.is_behind(pattern.sender, given) {
                return Some(Assessment::OtherSender);
            }
        }
        if !self.takes_arguments(ticket, id, pattern, given) {
            return None;
        }
        if pattern.conditional && !self.holds(ticket, (id, None), pattern, given) {
            return Some(Assessment::ConditionFailed);
        }
        if self.protocol.has_variables {
            self.bind_participants(ticket, id, pattern, given);
        }
        let has_outcome = self.protocol.has_outcomes && self.outcome_for(ticket.id, id).is_some();
        Some(if has_outcome {
            Assessment::ArgumentsFit
        } else {
            Assessment::Fits
        })
    }

    #[inline]
    fn takes_arguments(
        &self,
        ticket: Ticket,
        id: ExpectationId,
        pattern: &Pattern,
        given: &Given,
    ) -> bool {
        let Some(arguments) = pattern.arguments else {
            return true;
        };
        let all_match = |comparison: &Comparison| {
            let Some(pairs) = arguments.pairs(given.count) else {
                return Ok(false);
            };
            for (expected, position) in pairs {
                if !comparison.compare(expected, (given.get)(position))? {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        self.matches(ticket, id, arguments.list, &all_match)
    }

    /// The sender and the receiver.
    fn parties(&self, ticket: Ticket, given: &Given) -> Option<(Obj, Obj)> {
        if let Some(sending) = given.sending {
            return Some((sending.sender, sending.receiver));
        }
        let route = self
            .recording
            .log
            .with(|log| log.routes.get(ticket.route).copied())?;
        Some((route.sender.object, route.receiver.object))
    }

    /// The objects of a participant that sent the message, or on whose behalf it was sent, in a Ruby array.
    fn senders(&self, ticket: Ticket, sender: Participant, given: &Given) -> Obj {
        let plays = |party| self.recording.cast.plays(party, sender.name);
        let direct = self.parties(ticket, given).map(|(sender, _)| sender);
        vm::without_collecting(|paused| {
            let senders = self.recording.log.with(|log| {
                let direct = direct.filter(|_| {
                    log.routes
                        .get(ticket.route)
                        .is_some_and(|route| plays(route.sender))
                });
                let calls = log
                    .around(ticket.id)
                    .filter(|(_, route)| !route.housekeeping && plays(route.receiver));
                let served = calls.map(|(id, route)| log.receiver_of(id, route));
                let wanted = if sender.variable.is_some() {
                    usize::MAX
                } else {
                    1
                };
                paused.collect(direct.into_iter().chain(served).take(wanted))
            });
            Obj::array_of(senders)
        })
    }

    /// Runs the `when` of an expectation, or of its form at this position.
    fn holds(
        &self,
        ticket: Ticket,
        (id, form): (ExpectationId, Option<usize>),
        pattern: &Pattern,
        given: &Given,
    ) -> bool {
        if pattern.nested && self.recording.is_enforced() && !self.recording.is_nested(ticket.id) {
            return false;
        }
        let describe =
            || details::of_message(self.recording, ticket.id, given.sending).unwrap_or(Obj::NIL);
        let message = if pattern.condition_takes_message {
            self.recording.keep_stack(ticket);
            *given.details.get_or_init(describe)
        } else {
            Obj::NIL
        };
        let arguments = [Obj::integer(id.0.into()), message, number_or_nil(form)];
        let ask = || self.blocks.send(name!("condition"), &arguments);
        let answer = match quiet::comparing(self.holder.get(), ask) {
            Ok(answer) => answer,
            Err(error) => {
                self.note_error(ticket.id, id, error);
                return false;
            }
        };
        if !answer.is_truthy() {
            return false;
        }
        let Some(expected) = pattern.giving else {
            return true;
        };
        self.matches(ticket, id, expected, &|comparison| {
            comparison.compare(expected.value, answer)
        })
    }

    fn bind_participants(
        &self,
        ticket: Ticket,
        id: ExpectationId,
        pattern: &Pattern,
        given: &Given,
    ) {
        let Some((direct_sender, receiver)) = self.parties(ticket, given) else {
            return;
        };
        if let Some(variable) = pattern.receiver.and_then(|receiver| receiver.variable) {
            self.bind(ticket, id, variable, receiver, false);
        }
        if let Some(
            sender @ Participant {
                variable: Some(variable),
                ..
            },
        ) = pattern.sender
        {
            if !pattern.on_behalf {
                return self.bind(ticket, id, variable, direct_sender, false);
            }
            for object in self.senders(ticket, sender, given).elements() {
                self.bind(ticket, id, variable, object, true);
            }
        }
    }

    /// Runs the test, and if it holds notes what the variables were offered.
    #[inline]
    fn matches(
        &self,
        ticket: Ticket,
        id: ExpectationId,
        expected: Expected,
        test: &dyn Fn(&Comparison) -> Result<bool, Obj>,
    ) -> bool {
        let put_off = |expected, actual| {
            let at = self.put_off_values.len();
            self.put_off_values.push(expected);
            self.put_off_values.push(actual);
            self.notes
                .with(|notes| notes.put_off.push((ticket.id, id, at)));
        };
        let put_off = self
            .recording
            .is_live()
            .then_some(&put_off as &dyn Fn(Obj, Obj));
        let run = |context| {
            let comparison = Comparison::new(context, self.identities.get(), put_off);
            (test(&comparison), comparison)
        };
        if expected.variables == Obj::NIL {
            return self.or_note_error(ticket.id, id, run(self.holder.get()).0);
        }
        let (result, comparison) = run(Comparison::collecting(self.holder.get(), Obj::NIL));
        if !self.or_note_error(ticket.id, id, result) {
            return false;
        }
        for variable in expected.variables.elements() {
            // A matcher stops at the first value that will do. Refusing them all shows whether it had others.
            let refusing = || {
                run(Comparison::collecting(self.holder.get(), variable))
                    .1
                    .offers(variable)
            };
            let others = expected.searches.then(refusing);
            let mut offers = comparison
                .offers(variable)
                .chain(others.into_iter().flatten());
            let only = offers
                .next()
                .filter(|&first| offers.all(|other| self.are_one(ticket, id, first, other)));
            let Some((value, variable)) = only.zip(Variable::at(variable)) else {
                if !comparison.has_put_off() {
                    self.note_error(ticket.id, id, name!("ambiguous").symbol());
                }
                return false;
            };
            self.bind(ticket, id, variable.id, value, false);
        }
        true
    }

    /// A matcher may fetch a value twice, and get a new but equal object each time.
    fn are_one(&self, ticket: Ticket, id: ExpectationId, one: Obj, other: Obj) -> bool {
        one == other
            || self.or_note_error(
                ticket.id,
                id,
                quiet::comparing(self.holder.get(), || one.is_eql(other)),
            )
    }

    fn bind(
        &self,
        ticket: Ticket,
        expectation: ExpectationId,
        variable: core::Variable,
        value: Obj,
        alternative: bool,
    ) {
        let Some(sameness) = &self.sameness else {
            return;
        };
        let original = self
            .identities
            .get()
            .map_or(value, |identities| identities.original_of(value));
        let is_participant = self.protocol.participant_variables.contains(&variable);
        let number = || sameness.of(value, original, is_participant, &self.recording.cast);
        let in_full = || quiet::comparing(self.holder.get(), number);
        match sameness.of_immediate(value).map_or_else(in_full, Ok) {
            Ok(value) => self.notes.with(|notes| {
                if self.recording.is_enforced() {
                    let next = notes.bindings.len();
                    notes.first_bindings.entry(ticket.id).or_insert(next);
                }
                notes.bindings.push((
                    ticket.id,
                    Binding {
                        expectation,
                        variable,
                        value,
                        alternative,
                    },
                ))
            }),
            Err(error) => {
                self.note_error(ticket.id, expectation, error);
                self.note(ticket.id, expectation, Assessment::Withdrawn);
            }
        }
    }

    #[inline]
    fn note(&self, message: u32, id: ExpectationId, assessment: Assessment) {
        self.notes
            .with(|notes| notes.assessments.add(message, id, assessment));
    }

    #[inline]
    fn or_note_error(&self, message: u32, id: ExpectationId, result: Result<bool, Obj>) -> bool {
        if let Err(error) = result {
            self.note_error(message, id, error);
        }
        result == Ok(true)
    }

    pub fn note_error(&self, message: u32, id: ExpectationId, error: Obj) {
        self.notes.with(|notes| {
            notes.errors.entry(id).or_insert((message, error));
        });
    }

    #[inline]
    pub fn pattern(&self, id: ExpectationId) -> Option<&Pattern> {
        self.protocol.patterns.get(id.index())
    }
}

fn number_or_nil(position: Option<usize>) -> Obj {
    position.map_or(Obj::NIL, |position| Obj::integer(position as i64))
}
