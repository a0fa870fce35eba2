//! Holds a whole protocol against an execution: each rule against its slices, and then the order.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::alphabet::Alphabet;
use crate::execution::{Execution, MessageId};
use crate::order::{Budget, Matcher};
use crate::protocol::{Count, ExpectationId, Protocol, Role, Rule, Scope};
use crate::slices::{self, ByThread, ByValue, Entry, Sets, Slice, SliceReader};
use crate::variables::{Binding, agrees_with_itself, allows};
use crate::verdict::{Breach, Cause, Halt, Match, Step, Verdict};

/// How to check.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Bounds the steps of search beyond those that reading the messages takes anyway.
    pub limit: u64,
    /// An execution may leave the protocol alone: an order applies only if a message fits one of
    /// its lines, and a rule may find no value or call.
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
    let mut budget = Budget { left: options.limit, keep_going };
    if protocol.rules().is_empty() && !options.lenient {
        let found = Matcher::new(protocol, Alphabet::of_execution(protocol, execution)).run(
            protocol,
            execution,
            &mut budget,
        )?;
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
        read: 0,
        verdict: Verdict::default(),
    };
    let breach = judge.block(
        protocol,
        Slice::of(&entries),
        Around { optional: options.lenient, strict: false, explain: true },
    )?;
    Ok(Verdict { breach, sets: judge.sets, ..judge.verdict })
}

/// What the rules around a block say of it.
#[derive(Clone, Copy)]
struct Around {
    /// Its order applies only if a message fits one of its lines.
    optional: bool,
    /// One of them is strict, so every message that this one takes must be known.
    strict: bool,
    /// A failure here is the first, and will be reported.
    explain: bool,
}

struct Judge<'a, E> {
    execution: &'a E,
    sets: Sets,
    /// By the address of each block, with how many sets there were when it was compiled.
    matchers: FxHashMap<*const Protocol, (usize, Matcher)>,
    budget: Budget<'a>,
    options: Options,
    read: usize,
    verdict: Verdict,
}

impl<E: Execution> Judge<'_, E> {
    fn block(&mut self, protocol: &Protocol, slice: Slice, around: Around) -> Result<Option<Breach>, Halt> {
        self.poll(slice.own.len())?;
        if !slice.shared.is_empty() && (around.strict || !protocol.rules().is_empty()) {
            let merged = slice.merged();
            self.budget.left =
                self.budget.left.checked_sub((merged.len() - slice.own.len()) as u64 / 4).ok_or(Halt::TooHard)?;
            return self.block(protocol, Slice::of(&merged), around);
        }
        let (first_taken, mut breach) = (self.verdict.taken.len(), None);
        for (index, rule) in protocol.rules().iter().enumerate() {
            let inside = Around {
                strict: around.strict || protocol.strict,
                explain: around.explain && breach.is_none(),
                ..around
            };
            let found = self.rule(index, rule, slice.own, inside)?;
            breach = breach.or(found);
        }
        let around = Around { explain: around.explain && breach.is_none(), ..around };
        if !protocol.strict {
            return Ok(breach.or(self.order(protocol, slice, around)?));
        }
        if breach.is_some() {
            return Ok(breach);
        }
        let placed: FxHashSet<MessageId> = self.verdict.taken[first_taken..].iter().copied().collect();
        let mut entries = slice.own.to_vec();
        entries.iter_mut().for_each(|entry| entry.message.needs_place &= !placed.contains(&entry.id));
        self.order(protocol, Slice::of(&entries), around)
    }

    fn order(&mut self, protocol: &Protocol, slice: Slice, around: Around) -> Result<Option<Breach>, Halt> {
        let has_lines = protocol.has_lines();
        let fits = |entry: &Entry| {
            self.sets.get(entry.message.fits).iter().any(|&id| protocol.place(id).role != Role::Elsewhere)
                || !has_lines && protocol.strict && entry.message.needs_place
        };
        if !has_lines && !protocol.strict || around.optional && !slice.own.iter().any(fits) {
            return Ok(None);
        }
        self.verdict.exercised = true;
        let mut found = self.search(protocol, slice)?;
        let Some(failure) = &found.failure else {
            self.verdict.taken.extend(found.takes().map(|take| take.message));
            return Ok(None);
        };
        let is_forbidden = |entry: &&Entry| {
            self.sets.get(entry.message.fits).iter().any(|&id| protocol.place(id).role == Role::NeverSends)
        };
        self.verdict.offending.extend(slice.own.iter().filter(is_forbidden).map(|entry| entry.id));
        self.verdict.offending.extend(matches!(failure.cause, Cause::Never(_) | Cause::Unplaced).then_some(failure.at));
        let entries = if around.explain { slice.merged() } else { Vec::new() };
        if around.explain && !slice.shared.is_empty() {
            // A report needs the messages that the first search could leave out.
            found = self.search(protocol, Slice::of(&entries))?;
        }
        Ok(Some(Breach { steps: Vec::new(), entries, found: Ok(found) }))
    }

    fn search(&mut self, protocol: &Protocol, slice: Slice) -> Result<Match, Halt> {
        let sets = self.sets.all();
        let compile = || (sets.len(), Matcher::new(protocol, Alphabet::of_sets(protocol, sets)));
        let compiled = self.matchers.entry(protocol).or_insert_with(compile);
        if compiled.0 != sets.len() {
            *compiled = compile();
        }
        compiled.1.run(protocol, &SliceReader(slice, self.execution), &mut self.budget)
    }

    fn rule(&mut self, index: usize, rule: &Rule, entries: &[Entry], around: Around) -> Result<Option<Breach>, Halt> {
        let mut tally = Tally { index, found: 0, breach: None };
        let (inside, execution) = (Around { optional: false, ..around }, self.execution);
        match rule.scope {
            Scope::ForEach(variable) => {
                let relevant = self.relevant_to(rule, entries.iter().copied());
                let by_value = ByValue::new(&relevant, variable, &mut self.sets, execution);
                for (slice, &value) in by_value.slices().zip(&by_value.values) {
                    let breach = self.block(&rule.body, slice, tally.around(inside))?;
                    tally.add(Step { message: Some(slice.own[0].id), value: Some(value), ..Step::default() }, breach);
                }
            }
            Scope::DuringEach(call) => {
                let by_thread = ByThread::new(self.relevant_to(rule, entries.iter().copied()));
                for entry in entries {
                    if self.sets.has(entry, call) && agrees_with_itself(execution.bindings(entry.id), call) {
                        let slice = self.fixed_by(call, execution.bindings(entry.id), by_thread.during(entry));
                        let breach = self.block(&rule.body, Slice::of(&slice), tally.around(inside))?;
                        self.verdict.taken.push(entry.id);
                        tally.add(Step { message: Some(entry.id), ..Step::default() }, breach);
                    }
                }
            }
            Scope::Outside(call) => {
                self.verdict.exercised |= entries.iter().any(|entry| self.sets.has(entry, call));
                let outside = slices::outside(entries, |entry| self.sets.has(entry, call));
                let slice = self.relevant_to(rule, outside.into_iter());
                let breach = self.block(&rule.body, Slice::of(&slice), around)?;
                return Ok(breach.map(|breach| breach.within(Step { rule: index, ..Step::default() })));
            }
        }
        self.verdict.exercised |= tally.found > 0;
        Ok(tally.finish(rule.count, self.options.lenient))
    }

    /// The entries that the rule's block can speak of, fitting its lines only.
    fn relevant_to(&mut self, rule: &Rule, entries: impl Iterator<Item = Entry>) -> Vec<Entry> {
        let strict = rule.body.is_strict_anywhere();
        let narrowed = entries.map(|entry| self.sets.narrow(entry, |id| rule.body.mentions(id)));
        narrowed.filter(|entry| entry.message.fits != 0 || strict && entry.message.needs_place).collect()
    }

    /// The entries, once the variables of a call stand for the values that it has.
    fn fixed_by(&mut self, call: ExpectationId, offered: &[Binding], entries: &[Entry]) -> Vec<Entry> {
        let fixed = || offered.iter().filter(|binding| binding.expectation == call);
        let narrow = |&entry: &Entry| {
            let bindings = self.execution.bindings(entry.id);
            let is_it = |variable, value| fixed().any(|it| it.variable == variable && it.value.is_same(value));
            self.sets.narrow(entry, |id| {
                fixed().all(|it| allows(bindings, id, it.variable, |value| is_it(it.variable, value)))
            })
        };
        entries.iter().map(narrow).collect()
    }

    /// A search asks only within a long slice, and there may be many short ones.
    fn poll(&mut self, read: usize) -> Result<(), Halt> {
        self.read += read + 1;
        if self.read > 1 << 14 {
            self.read = 0;
            return (self.budget.keep_going)().then_some(()).ok_or(Halt::Interrupted);
        }
        Ok(())
    }
}

/// The values or calls that one rule has been held against.
struct Tally {
    index: usize,
    found: u32,
    breach: Option<Breach>,
}

impl Tally {
    fn around(&self, around: Around) -> Around {
        Around { explain: around.explain && self.breach.is_none(), ..around }
    }

    fn add(&mut self, step: Step, breach: Option<Breach>) {
        self.found += 1;
        match (&mut self.breach, breach) {
            (Some(first), Some(_)) => first.steps[0].others += 1,
            (None, Some(breach)) => self.breach = Some(breach.within(Step { rule: self.index, ..step })),
            (_, None) => {}
        }
    }

    fn finish(self, count: Count, lenient: bool) -> Option<Breach> {
        let is_right = (count.min..=count.max).contains(&self.found) || lenient && self.found == 0;
        let steps = vec![Step { rule: self.index, ..Step::default() }];
        self.breach.or((!is_right).then(|| Breach { steps, entries: Vec::new(), found: Err(self.found) }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::Expectation;
    use crate::testing::{ANY_NUMBER, Log, ROW, counted, sends};

    fn ruled(scope: Scope, count: Count, lines: Vec<Expectation>) -> Protocol {
        Protocol::new(Vec::new(), false).with_rules(vec![Rule { scope, count, body: Protocol::new(lines, false) }])
    }

    fn verdict(protocol: &Protocol, log: &Log, lenient: bool) -> Verdict {
        check(protocol, log, Options { limit: 1_000, lenient }, &mut || true).unwrap()
    }

    #[test]
    fn for_each_counts_within_each_value() {
        let once_each = ruled(Scope::ForEach(ROW), ANY_NUMBER, vec![counted(0, 1, 1)]);
        assert!(verdict(&once_each, &Log::default().with(0, 7).with(0, 8), false).is_satisfied());
        assert!(!verdict(&once_each, &Log::default().with(0, 7).with(0, 7), false).is_satisfied());
    }

    #[test]
    fn shared_messages_that_change_nothing_cost_nothing() {
        let log = (0..5_000).fold(Log::default(), |log, row| log.with(0, row).then(&[1]));
        assert!(verdict(&ruled(Scope::ForEach(ROW), ANY_NUMBER, vec![sends(0), sends(1)]), &log, false).is_satisfied());
    }

    #[test]
    fn every_forbidden_message_in_a_call_offends() {
        let never =
            ruled(Scope::DuringEach(ExpectationId(0)), ANY_NUMBER, vec![Expectation::NeverSends(ExpectationId(1))]);
        assert_eq!(verdict(&never, &Log::of(&[0, 1, 1, 1]).lasting(0, 3), false).offending(), [1, 2]);
    }

    #[test]
    fn a_lenient_check_passes_an_execution_that_leaves_the_protocol_alone() {
        let protocol = Protocol::new(vec![sends(0), sends(1)], false);
        assert!(verdict(&protocol, &Log::default().then(&[]), true).is_satisfied());
        assert!(!verdict(&protocol, &Log::of(&[0]), true).is_satisfied());
    }
}
