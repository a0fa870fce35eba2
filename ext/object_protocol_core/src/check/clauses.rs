//! Holds one clause against the messages: its block against each slice, and its count against their number.

use super::{Around, Judge};
use crate::execution::{Execution, MessageId};
use crate::offences::{Circumstances, Fault};
use crate::protocol::{Clause, ExpectationId, Scope};
use crate::slices::{self, ByThread, ByValue, Entry, Slice};
use crate::variables::{Binding, Variable, agrees_with_itself, allows};
use crate::verdict::{FailedBlock, Halt, Step};
use crate::windows::Index;

impl<E: Execution> Judge<'_, E> {
    pub(super) fn clause(
        &mut self,
        index: usize,
        clause: &Clause,
        entries: &[Entry],
        around: Around,
    ) -> Result<Option<FailedBlock>, Halt> {
        let inside = Around {
            optional: false,
            ..around
        };
        let mut tally = Tally {
            index,
            inside,
            found: Vec::new(),
            lifted: 0,
            failed_block: None,
        };
        match clause.scope {
            Scope::ForEach(variable) => {
                self.for_each_value(clause, variable, entries, &mut tally)?
            }
            Scope::DuringEach(call) => self.during_each(clause, call, entries, &mut tally)?,
            Scope::Whenever { call, up_to } => {
                self.whenever(clause, (call, up_to), entries, &mut tally)?
            }
            Scope::Outside(call) => {
                self.verdict.exercised |= entries.iter().any(|entry| self.sets.has(entry, call));
                let outside = slices::outside(entries, |entry| self.sets.has(entry, call));
                let slice = self.relevant_to(clause, &outside);
                let failed_block = self.block(&clause.body, Slice::of(&slice), around)?;
                return Ok(failed_block.map(|failed_block| {
                    failed_block.within(Step {
                        clause: index,
                        ..Step::default()
                    })
                }));
            }
        }
        self.verdict.exercised |= !tally.found.is_empty();
        let miscount = self.miscount(clause, &tally);
        Ok(tally.failed_block.or(miscount))
    }

    fn for_each_value(
        &mut self,
        clause: &Clause,
        variable: Variable,
        entries: &[Entry],
        tally: &mut Tally,
    ) -> Result<(), Halt> {
        let relevant = self.relevant_to(clause, entries);
        let by_value = ByValue::new(&relevant, &[], variable, &mut self.sets, self.execution);
        for (slice, &value) in by_value.slices().zip(&by_value.values) {
            let Some(first) = slice.own.iter().find(|entry| !entry.message.lifted) else {
                tally.lifted += 1;
                continue;
            };
            let around = tally.around(Circumstances {
                value: Some(value),
                set_by: Some(first.id),
                ..tally.inside.circumstances
            });
            let failed_block = self.block(&clause.body, slice, around)?;
            tally.add(
                first.id,
                Step {
                    value: Some(value),
                    ..Step::default()
                },
                failed_block,
            );
        }
        Ok(())
    }

    fn during_each(
        &mut self,
        clause: &Clause,
        call: ExpectationId,
        entries: &[Entry],
        tally: &mut Tally,
    ) -> Result<(), Halt> {
        let by_thread = ByThread::new(self.relevant_to(clause, entries));
        for entry in self.calls(call, entries, tally) {
            let fixed = self.fixed_by(call, entry.id);
            let slice = self.agreeing(&fixed, by_thread.during(&entry));
            let around = tally.around(Circumstances {
                call: Some(entry.id),
                ..tally.inside.circumstances
            });
            let failed_block = self.block(&clause.body, Slice::of(&slice), around)?;
            tally.add(entry.id, Step::default(), failed_block);
        }
        Ok(())
    }

    fn whenever(
        &mut self,
        clause: &Clause,
        (call, up_to): (ExpectationId, Option<ExpectationId>),
        entries: &[Entry],
        tally: &mut Tally,
    ) -> Result<(), Halt> {
        let calls = self.calls(call, entries, tally);
        let relevant = self.relevant_to(clause, entries);
        let lines = if clause.body.is_strict_anywhere() {
            Index::unsorted(relevant)
        } else {
            Index::new(relevant, call, &calls, &mut self.sets, self.execution)
        };
        let mut endings = Vec::new();
        for entry in entries {
            if up_to.is_some_and(|up_to| self.sets.has(entry, up_to)) {
                endings.push(self.sets.narrow(*entry, |id| Some(id) == up_to));
            }
        }
        let endings = Index::new(endings, call, &calls, &mut self.sets, self.execution);

        for entry in &calls {
            let fixed = self.fixed_by(call, entry.id);
            let from = entry.message.returned_before.max(entry.id + 1);
            let ending = endings.after(from, &fixed).first_where(|other| {
                let bindings = self.execution.bindings(other.id);
                up_to.is_some_and(|up_to| {
                    agrees_with_itself(bindings, up_to) && agrees(&fixed, bindings, up_to)
                })
            });
            self.verdict.taken.extend(ending);
            let window = lines
                .after(from, &fixed)
                .between(from, ending.unwrap_or(MessageId::MAX));
            let around = tally.around(Circumstances {
                after: Some(entry.id),
                ..tally.inside.circumstances
            });
            let failed_block = self.in_window(clause, window, &fixed, around)?;
            tally.add(entry.id, Step::default(), failed_block);
        }
        Ok(())
    }

    fn in_window(
        &mut self,
        clause: &Clause,
        window: Slice,
        fixed: &[Binding],
        around: Around,
    ) -> Result<Option<FailedBlock>, Halt> {
        if clause.body.stays_satisfied()
            && !around.strict
            && self.holds_early(clause, window, fixed)?
        {
            return Ok(None);
        }
        // The shared entries are free of the variable that the window was found by, but not of others.
        if fixed.len() > 1 {
            self.spend_on_copying(window.size())?;
            let entries = self.agreeing(fixed, &window.merged());
            return self.block(&clause.body, Slice::of(&entries), around);
        }
        self.spend_on_copying(window.own.len())?;
        let own = self.agreeing(fixed, window.own);
        self.block(&clause.body, window.with_own(&own), around)
    }

    /// Tries ever longer beginnings of the window, so that a value which is used again and again,
    /// such as a pool's one connection, is not read to the end each time.
    fn holds_early(
        &mut self,
        clause: &Clause,
        window: Slice,
        fixed: &[Binding],
    ) -> Result<bool, Halt> {
        let mut length = 4;
        while let Some(next) = window.own.get(length) {
            let beginning = self.agreeing(fixed, &window.between(0, next.id).merged());
            self.poll(beginning.len())?;
            let found = self.search(&clause.body, Slice::of(&beginning))?;
            if found.is_satisfied() {
                self.verdict
                    .taken
                    .extend(found.takes().map(|take| take.message));
                return Ok(true);
            }
            length *= 4;
        }
        Ok(false)
    }

    /// The messages that fit a clause's call, and that call for its block.
    fn calls(&mut self, call: ExpectationId, entries: &[Entry], tally: &mut Tally) -> Vec<Entry> {
        let mut calls = Vec::new();
        for entry in entries {
            if !self.sets.has(entry, call)
                || !agrees_with_itself(self.execution.bindings(entry.id), call)
            {
                continue;
            }
            self.verdict.taken.push(entry.id);
            if entry.message.lifted {
                tally.lifted += 1;
            } else {
                calls.push(*entry);
            }
        }
        calls
    }

    /// The entries that the clause's block can speak of, fitting its lines only.
    fn relevant_to(&mut self, clause: &Clause, entries: &[Entry]) -> Vec<Entry> {
        let strict = clause.body.is_strict_anywhere();
        let narrowed = entries
            .iter()
            .map(|&entry| self.sets.narrow(entry, |id| clause.body.mentions(id)));
        narrowed
            .filter(|entry| entry.message.fits != 0 || strict && entry.message.needs_place)
            .collect()
    }

    /// The values that a call gives its variables.
    fn fixed_by(&self, call: ExpectationId, message: MessageId) -> Vec<Binding> {
        self.execution
            .bindings(message)
            .iter()
            .filter(|binding| binding.expectation == call)
            .copied()
            .collect()
    }

    /// The entries, fitting only the lines for which they have those values.
    fn agreeing(&mut self, fixed: &[Binding], entries: &[Entry]) -> Vec<Entry> {
        let mut narrowed = Vec::with_capacity(entries.len());
        for &entry in entries {
            let bindings = self.execution.bindings(entry.id);
            narrowed.push(self.sets.narrow(entry, |id| agrees(fixed, bindings, id)));
        }
        narrowed
    }

    fn miscount(&mut self, clause: &Clause, tally: &Tally) -> Option<FailedBlock> {
        let found = tally.found.len() as u32;
        let is_untouched = self.options.lenient && found == 0;
        if is_untouched || found + tally.lifted >= clause.count.min && found <= clause.count.max {
            return None;
        }
        // If there were too few, the last stands for them.
        let first_at_fault = clause.count.max.min(found.saturating_sub(1)) as usize;
        let faults = tally.found[first_at_fault..]
            .iter()
            .map(|&message| (message, Fault::Unplaced));
        self.note_offences(faults.collect(), tally.inside.circumstances);
        let steps = vec![Step {
            clause: tally.index,
            ..Step::default()
        }];
        Some(FailedBlock {
            steps,
            entries: Vec::new(),
            found: Err(found),
        })
    }
}

/// Whether a message has the fixed values wherever the line has their variables.
fn agrees(fixed: &[Binding], offered: &[Binding], line: ExpectationId) -> bool {
    fixed.iter().all(|binding| {
        allows(offered, line, binding.variable, |value| {
            fixed
                .iter()
                .any(|other| other.variable == binding.variable && other.value.is_same(value))
        })
    })
}

/// The values or calls that one clause has been held against.
struct Tally {
    index: usize,
    inside: Around,
    /// The first message of each.
    found: Vec<MessageId>,
    /// How many others there were while the protocol was lifted.
    lifted: u32,
    failed_block: Option<FailedBlock>,
}

impl Tally {
    fn around(&self, circumstances: Circumstances) -> Around {
        Around {
            explain: self.inside.explain && self.failed_block.is_none(),
            circumstances,
            ..self.inside
        }
    }

    fn add(&mut self, message: MessageId, step: Step, failed_block: Option<FailedBlock>) {
        self.found.push(message);
        let Some(failed_block) = failed_block else {
            return;
        };
        match &mut self.failed_block {
            Some(first) => first.steps[0].others += 1,
            None => {
                self.failed_block = Some(failed_block.within(Step {
                    clause: self.index,
                    message: Some(message),
                    ..step
                }))
            }
        }
    }
}
