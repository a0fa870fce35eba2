//! Explains a verdict: finds the block that failed, and shows `diagnosis` only that block's messages.

use crate::diagnosis::{Diagnosis, Evidence, Kind, Likeness, diagnose_order};
use crate::execution::{Execution, FitsId, Message, MessageId};
use crate::protocol::{ExpectationId, Protocol, Scope};
use crate::slices::{Entry, Sets};
use crate::variables::Binding;
use crate::verdict::{Step, Verdict};

/// Why an execution does not satisfy a protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// What went wrong in the block that failed.
    pub diagnosis: Diagnosis,
    /// The clauses that lead to that block, outermost first.
    pub steps: Vec<Step>,
    /// If there are any, the messages that fit its lines.
    pub messages: Vec<MessageId>,
}

/// Explains a verdict, unless it is a pass. Reads the messages a bounded number of times.
pub fn explain(
    protocol: &Protocol,
    evidence: &impl Evidence,
    verdict: &Verdict,
) -> Option<Explanation> {
    let failed_block = verdict.failed_block.as_ref()?;
    let mut block = protocol;
    let mut call = None;
    let mut is_whole = true;
    for step in &failed_block.steps {
        let clause = &block.clauses()[step.clause];
        is_whole &= matches!(clause.scope, Scope::DuringEach(_));
        (block, call) = (&clause.body, step.message.filter(|_| is_whole));
    }
    let sets = &verdict.sets;
    let entries = &failed_block.entries[..];
    let diagnosis = match &failed_block.found {
        Ok(found) if failed_block.steps.is_empty() => diagnose_order(block, evidence, found)?,
        Ok(found) => diagnose_order(
            block,
            &SliceEvidence {
                evidence,
                sets,
                entries,
                call,
            },
            found,
        )?,
        Err(found) => Diagnosis {
            count: Some((*found, 0)),
            ..Diagnosis::of_kind(Kind::ClauseCount)
        },
    };
    let messages = entries
        .iter()
        .filter(|_| !failed_block.steps.is_empty())
        .map(|entry| entry.id)
        .collect();
    Some(Explanation {
        diagnosis,
        steps: failed_block.steps.clone(),
        messages,
    })
}

struct SliceEvidence<'a, E> {
    evidence: &'a E,
    sets: &'a Sets,
    entries: &'a [Entry],
    /// A call during which any message may be a near miss.
    call: Option<MessageId>,
}

impl<E> SliceEvidence<'_, E> {
    fn entry(&self, id: MessageId) -> Option<&Entry> {
        self.entries
            .binary_search_by_key(&id, |entry| entry.id)
            .ok()
            .map(|at| &self.entries[at])
    }
}

impl<E: Evidence> Execution for SliceEvidence<'_, E> {
    fn size(&self) -> u32 {
        self.evidence.size()
    }

    fn message(&self, id: MessageId) -> Message {
        self.entry(id).map_or_else(
            || Message {
                fits: 0,
                ..self.evidence.message(id)
            },
            |entry| entry.message,
        )
    }

    fn fits(&self, id: FitsId) -> Vec<ExpectationId> {
        self.sets.get(id).to_vec()
    }

    fn bindings(&self, id: MessageId) -> &[Binding] {
        self.evidence.bindings(id)
    }
}

impl<E: Evidence> Evidence for SliceEvidence<'_, E> {
    fn likeness(&self, expectation: ExpectationId, id: MessageId) -> Likeness {
        let is_during = |call: MessageId| {
            let outer = self.evidence.message(call);
            (call + 1..outer.returned_before).contains(&id)
                && outer.thread == self.evidence.message(id).thread
        };
        match self.entry(id) {
            Some(entry) if self.sets.has(entry, expectation) => Likeness::Fits,
            None if !self.call.is_some_and(is_during) => Likeness::Unrelated,
            // If it fits outside the slice, a value that a clause has fixed stood in the way.
            _ => self
                .evidence
                .likeness(expectation, id)
                .min(Likeness::OtherValue),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::{Options, check};
    use crate::protocol::Clause;
    use crate::testing::{ANY_NUMBER, Log, ROW, counted, sends};

    fn explained(protocol: &Protocol, log: &Log) -> Explanation {
        let verdict = check(
            protocol,
            log,
            Options {
                limit: 1_000,
                lenient: false,
            },
            &mut || true,
        )
        .unwrap();
        explain(protocol, log, &verdict).unwrap()
    }

    #[test]
    fn a_message_before_its_turn_is_too_early() {
        assert_eq!(
            explained(
                &Protocol::new(vec![sends(0), sends(1)], false),
                &Log::of(&[1, 0])
            )
            .diagnosis
            .kind,
            Kind::TooEarly
        );
    }

    #[test]
    fn a_wrong_value_comes_with_the_message_that_set_the_variable() {
        let protocol = Protocol::new(vec![sends(0), sends(1)], false)
            .with_variables(&[0, 1].map(|id| (ExpectationId(id), ROW)));
        let diagnosis = explained(&protocol, &Log::default().with(0, 7).with(1, 8)).diagnosis;
        assert_eq!(
            (diagnosis.kind, diagnosis.set_by),
            (Kind::WrongValue, Some((ROW, 0)))
        );
    }

    #[test]
    fn a_broken_clause_has_the_first_bad_value_and_counts_the_rest() {
        let clause = Clause {
            scope: Scope::ForEach(ROW),
            count: ANY_NUMBER,
            body: Protocol::new(vec![counted(0, 2, 2)], false),
        };
        let log = Log::default().with(0, 7).with(0, 8).with(0, 7).with(0, 9);
        let explanation = explained(
            &Protocol::new(Vec::new(), false).with_clauses(vec![clause]),
            &log,
        );
        assert_eq!(
            (explanation.messages, explanation.steps[0].others),
            (vec![1], 1)
        );
    }
}
