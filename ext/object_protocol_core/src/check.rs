//! Holds a whole protocol against an execution: each clause against its slices, and then the order.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::alphabet::Alphabet;
use crate::counting;
use crate::execution::{Execution, MessageId};
use crate::fault_list::FaultList;
use crate::offences::{Circumstances, Fault, Offence};
use crate::order::{Budget, Matcher};
use crate::protocol::{Protocol, Role};
use crate::slices::{Entry, Sets, Slice, SliceReader};
use crate::verdict::{FailedBlock, Halt, Match, Verdict};

mod clauses;

/// How many times one slice is searched again for further faults.
const MOST_SEARCHES: usize = 32;

/// How to check.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Bounds the steps of search beyond those that reading the messages takes anyway.
    pub limit: u64,
    /// An execution may leave the protocol alone: an order applies only if a message fits one of
    /// its lines, and a clause may find no value or call.
    pub lenient: bool,
}

/// Checks an execution. `keep_going` is asked every few milliseconds.
///
/// # Errors
/// When the limit is passed, or `keep_going` answers no.
pub fn check(
    protocol: &Protocol,
    execution: &impl Execution,
    options: Options,
    keep_going: &mut dyn FnMut() -> bool,
) -> Result<Verdict, Halt> {
    let mut budget = Budget {
        left: options.limit,
        keep_going,
    };
    if protocol.clauses().is_empty() && !options.lenient {
        let alphabet = Alphabet::of_execution(protocol, execution);
        let found = match counting::prove(protocol, &alphabet, execution) {
            Some(pass) => pass,
            None => Matcher::new(protocol, alphabet).run(protocol, execution, &mut budget)?,
        };
        return Ok(Verdict::of_order(found));
    }
    let mut sets = Sets::default();
    let entries = sets.entries(execution, protocol.is_strict_anywhere());
    let mut judge = Judge {
        execution,
        sets,
        matchers: FxHashMap::default(),
        budget,
        options,
        has_lifted: entries.iter().any(|entry| entry.message.lifted),
        read: 0,
        verdict: Verdict::default(),
    };
    let around = Around {
        optional: options.lenient,
        strict: false,
        explain: true,
        circumstances: Circumstances::default(),
    };
    let failed_block = judge.block(protocol, Slice::of(&entries), around)?;
    Ok(Verdict {
        failed_block,
        sets: judge.sets,
        ..judge.verdict
    })
}

/// What the clauses around a block say of it.
#[derive(Clone, Copy)]
struct Around {
    /// Its order applies only if a message fits one of its lines.
    optional: bool,
    /// One of them is strict, so every message that this one takes must be known.
    strict: bool,
    /// A failure here is the first, and will be reported.
    explain: bool,
    circumstances: Circumstances,
}

struct Judge<'a, E> {
    execution: &'a E,
    sets: Sets,
    /// By the address of each block, with how many sets there were when it was compiled.
    matchers: FxHashMap<*const Protocol, (usize, Matcher)>,
    budget: Budget<'a>,
    options: Options,
    has_lifted: bool,
    read: usize,
    verdict: Verdict,
}

impl<E: Execution> Judge<'_, E> {
    fn block(
        &mut self,
        protocol: &Protocol,
        slice: Slice,
        around: Around,
    ) -> Result<Option<FailedBlock>, Halt> {
        self.poll(slice.own.len())?;
        if !slice.shared.is_empty() && (around.strict || !protocol.clauses().is_empty()) {
            let merged = slice.merged();
            self.spend_on_copying(merged.len() - slice.own.len())?;
            return self.block(protocol, Slice::of(&merged), around);
        }
        let first_taken = self.verdict.taken.len();
        let mut failed_block = None;
        for (index, clause) in protocol.clauses().iter().enumerate() {
            let inside = Around {
                strict: around.strict || protocol.strict,
                explain: around.explain && failed_block.is_none(),
                ..around
            };
            let found = self.clause(index, clause, slice.own, inside)?;
            failed_block = failed_block.or(found);
        }
        let around = Around {
            explain: around.explain && failed_block.is_none(),
            ..around
        };
        if !protocol.strict {
            return Ok(failed_block.or(self.order(protocol, slice, around)?));
        }
        // Under an enforced protocol the clause's fault may be excused, and must not hide another.
        if failed_block.is_some() && !self.options.lenient {
            return Ok(failed_block);
        }
        let placed: FxHashSet<MessageId> =
            self.verdict.taken[first_taken..].iter().copied().collect();
        let mut entries = slice.own.to_vec();
        for entry in &mut entries {
            let is_for_a_clause = |&id| protocol.place(id).role == Role::Elsewhere;
            let may_be_at_fault = failed_block.is_some()
                && self
                    .sets
                    .get(entry.message.fits)
                    .iter()
                    .any(is_for_a_clause);
            if placed.contains(&entry.id) || may_be_at_fault {
                entry.message.needs_place = false;
            }
        }
        Ok(failed_block.or(self.order(protocol, Slice::of(&entries), around)?))
    }

    fn order(
        &mut self,
        protocol: &Protocol,
        slice: Slice,
        around: Around,
    ) -> Result<Option<FailedBlock>, Halt> {
        let has_lines = protocol.has_lines();
        let fits = |entry: &Entry| {
            self.sets
                .get(entry.message.fits)
                .iter()
                .any(|&id| protocol.place(id).role != Role::Elsewhere)
                || !has_lines && protocol.strict && entry.message.needs_place
        };
        let is_touched = || {
            slice
                .own
                .iter()
                .any(|entry| !entry.message.lifted && fits(entry))
        };
        if !has_lines && !protocol.strict || around.optional && !is_touched() {
            return Ok(None);
        }
        self.verdict.exercised = true;
        if self.has_lifted {
            return self.order_with_lifting(protocol, &slice.merged(), around);
        }
        self.hold(protocol, slice, around)
    }

    /// The order holds if it does without the lifted messages, or with those that it asks for.
    fn order_with_lifting(
        &mut self,
        protocol: &Protocol,
        entries: &[Entry],
        around: Around,
    ) -> Result<Option<FailedBlock>, Halt> {
        let mut without = Vec::new();
        let mut with = Vec::new();
        for &entry in entries {
            if entry.message.lifted {
                let mut harmless = self
                    .sets
                    .narrow(entry, |id| protocol.place(id).role == Role::Sends);
                harmless.message.needs_place = false;
                with.push(harmless);
            } else {
                without.push(entry);
                with.push(entry);
            }
        }
        let first = self.verdict.offences.len();
        let Some(breach_without) = self.hold(protocol, Slice::of(&without), around)? else {
            return Ok(None);
        };
        let offences_without = self.verdict.offences.split_off(first);
        let Some(breach_with) = self.hold(protocol, Slice::of(&with), around)? else {
            return Ok(None);
        };

        // Both fail. The one with fewer faults has none that is only due to the lifting.
        if self.verdict.offences.len() - first < offences_without.len() {
            return Ok(Some(breach_with));
        }
        self.verdict.offences.truncate(first);
        self.verdict.offences.extend(offences_without);
        Ok(Some(breach_without))
    }

    fn hold(
        &mut self,
        protocol: &Protocol,
        slice: Slice,
        around: Around,
    ) -> Result<Option<FailedBlock>, Halt> {
        let mut found = self.search(protocol, slice)?;
        if found.is_satisfied() {
            self.verdict
                .taken
                .extend(found.takes().map(|take| take.message));
            return Ok(None);
        }
        if self.options.lenient {
            self.list_offences(protocol, slice, around.circumstances)?;
        }
        let entries = if around.explain {
            slice.merged()
        } else {
            Vec::new()
        };
        if around.explain && !slice.shared.is_empty() {
            // A report needs the messages that the first search could leave out.
            found = self.search(protocol, Slice::of(&entries))?;
        }
        Ok(Some(FailedBlock {
            steps: Vec::new(),
            entries,
            found: Ok(found),
        }))
    }

    fn list_offences(
        &mut self,
        protocol: &Protocol,
        slice: Slice,
        circumstances: Circumstances,
    ) -> Result<(), Halt> {
        self.spend_on_copying(slice.size() - slice.own.len())?;
        let cause = circumstances
            .after
            .or(slice.own.first().map(|entry| entry.id));
        let cause = cause.or(circumstances.set_by).or(circumstances.call);
        let mut list = FaultList::new(protocol, &self.sets, slice.merged());
        for searches in 1.. {
            let found = self.search(protocol, Slice::of(&list.entries))?;
            if searches > MOST_SEARCHES && !found.is_satisfied() {
                list.give_up();
                break;
            }
            let conflicts = |line, message| {
                let bindings = self.execution.bindings(message);
                found
                    .failure
                    .iter()
                    .any(|failure| failure.known.conflicts(line, bindings).next().is_some())
            };
            if !list.follow(protocol, &self.sets, &found, cause, conflicts) {
                break;
            }
        }
        self.note_offences(list.faults, circumstances);
        Ok(())
    }

    fn note_offences(&mut self, faults: Vec<(MessageId, Fault)>, circumstances: Circumstances) {
        let occasion = self.verdict.offences.len() as u32;
        for (message, fault) in faults {
            self.verdict.offences.push(Offence {
                message,
                fault,
                circumstances,
                occasion,
            });
        }
    }

    fn spend_on_copying(&mut self, entries: usize) -> Result<(), Halt> {
        self.budget.left = self
            .budget
            .left
            .checked_sub(entries as u64 / 4)
            .ok_or(Halt::TooHard)?;
        Ok(())
    }

    fn search(&mut self, protocol: &Protocol, slice: Slice) -> Result<Match, Halt> {
        let sets = self.sets.all();
        let compile = || {
            (
                sets.len(),
                Matcher::new(protocol, Alphabet::of_sets(protocol, sets)),
            )
        };
        let compiled = self.matchers.entry(protocol).or_insert_with(compile);
        if compiled.0 != sets.len() {
            *compiled = compile();
        }
        compiled.1.run(
            protocol,
            &SliceReader(slice, self.execution),
            &mut self.budget,
        )
    }

    /// A search asks only within a long slice, and there may be many short ones.
    fn poll(&mut self, read: usize) -> Result<(), Halt> {
        self.read += read + 1;
        if self.read > 1 << 14 {
            self.read = 0;
            if !(self.budget.keep_going)() {
                return Err(Halt::Interrupted);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::{Clause, Count, Expectation, ExpectationId, Scope};
    use crate::testing::{ANY_NUMBER, Log, ROW, counted, sends};

    fn claused(scope: Scope, count: Count, lines: Vec<Expectation>) -> Protocol {
        Protocol::new(Vec::new(), false).with_clauses(vec![Clause {
            scope,
            count,
            body: Protocol::new(lines, false),
        }])
    }

    fn verdict(protocol: &Protocol, log: &Log, lenient: bool) -> Verdict {
        check(
            protocol,
            log,
            Options {
                limit: 1_000,
                lenient,
            },
            &mut || true,
        )
        .unwrap()
    }

    #[test]
    fn for_each_counts_within_each_value() {
        let once_each = claused(Scope::ForEach(ROW), ANY_NUMBER, vec![counted(0, 1, 1)]);
        assert!(verdict(&once_each, &Log::default().with(0, 7).with(0, 8), false).is_satisfied());
        assert!(!verdict(&once_each, &Log::default().with(0, 7).with(0, 7), false).is_satisfied());
    }

    #[test]
    fn shared_messages_that_change_nothing_cost_nothing() {
        let log = (0..5_000).fold(Log::default(), |log, row| log.with(0, row).then(&[1]));
        assert!(
            verdict(
                &claused(Scope::ForEach(ROW), ANY_NUMBER, vec![sends(0), sends(1)]),
                &log,
                false
            )
            .is_satisfied()
        );
    }

    #[test]
    fn every_forbidden_message_in_a_call_offends() {
        let never = claused(
            Scope::DuringEach(ExpectationId(0)),
            ANY_NUMBER,
            vec![Expectation::NeverSends(ExpectationId(1))],
        );
        assert_eq!(
            offending(&never, &Log::of(&[0, 1, 1, 1]).lasting(0, 3)),
            [1, 2]
        );
    }

    fn offending(protocol: &Protocol, log: &Log) -> Vec<MessageId> {
        verdict(protocol, log, true)
            .offences()
            .iter()
            .map(|offence| offence.message)
            .collect()
    }

    #[test]
    fn every_message_under_a_doesnt_send_offends() {
        let protocol = Protocol::new(
            vec![
                sends(0),
                Expectation::DoesntSend(ExpectationId(1)),
                sends(2),
            ],
            false,
        );
        assert_eq!(offending(&protocol, &Log::of(&[1, 0, 1, 1, 2, 1])), [2, 3]);
    }

    #[test]
    fn a_lifted_message_meets_a_line_and_calls_for_none() {
        let protocol = Protocol::new(vec![sends(0), sends(1)], false);
        assert!(verdict(&protocol, &Log::of(&[0, 1]).lifted(), true).is_satisfied());
        assert!(verdict(&protocol, &Log::of(&[0]).lifted(), true).is_satisfied());
    }

    #[test]
    fn whenever_takes_no_step_for_other_values() {
        let opened = (0..20_000).fold(Log::default(), |log, row| log.with(0, row));
        let closed = (0..20_000).fold(opened, |log, row| log.with(1, row));
        let scope = Scope::Whenever {
            call: ExpectationId(0),
            up_to: None,
        };
        assert!(
            verdict(
                &claused(scope, ANY_NUMBER, vec![counted(1, 1, 1)]),
                &closed,
                false
            )
            .is_satisfied()
        );
    }

    #[test]
    fn a_lenient_check_passes_an_execution_that_leaves_the_protocol_alone() {
        let protocol = Protocol::new(vec![sends(0), sends(1)], false);
        assert!(verdict(&protocol, &Log::default().then(&[]), true).is_satisfied());
        assert!(!verdict(&protocol, &Log::of(&[0]), true).is_satisfied());
    }
}
