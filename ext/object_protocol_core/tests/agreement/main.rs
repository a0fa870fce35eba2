//! The crate against a slow, obvious matcher, on seeded random protocols and executions.

mod cases;
mod reference;

use std::cell::Cell;

use object_protocol_core::{
    Evidence, Execution, ExpectationId, FitsId, Halt, Likeness, Message, MessageId, Protocol, check, diagnose,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const CASES: u32 = 20_000;

#[derive(Clone, Debug)]
pub struct Sent {
    name: u32,
    fits: Vec<ExpectationId>,
    thread: u32,
    returned_before: usize,
    needs_place: bool,
}

struct Log<'a>(&'a [Sent]);

impl Execution for Log<'_> {
    fn size(&self) -> u32 {
        self.0.len() as u32
    }

    fn message(&self, id: MessageId) -> Message {
        let sent = &self.0[id as usize];
        Message {
            fits: sent.name,
            thread: sent.thread,
            returned_before: sent.returned_before as u32,
            needs_place: sent.needs_place,
        }
    }

    fn fits(&self, id: FitsId) -> Vec<ExpectationId> {
        self.0.iter().find(|sent| sent.name == id).map(|sent| sent.fits.clone()).unwrap_or_default()
    }
}

impl Evidence for Log<'_> {
    fn likeness(&self, expectation: ExpectationId, message: MessageId) -> Likeness {
        if self.0[message as usize].fits.contains(&expectation) { Likeness::Fits } else { Likeness::Unrelated }
    }
}

/// Runs the property on every case, and returns the share of cases for which it answered true.
fn share_of(unordered: bool, property: impl Fn(&cases::Case, &Protocol) -> Result<bool, TestCaseError>) -> f64 {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let hits = Cell::new(0);
    let result = runner.run(&cases::case(unordered), |case| {
        hits.set(hits.get() + u32::from(property(&case, &Protocol::new(case.expectations.clone(), case.strict))?));
        Ok(())
    });
    result.unwrap_or_else(|error| panic!("{error}"));
    f64::from(hits.get()) / f64::from(CASES)
}

fn agrees(case: &cases::Case, protocol: &Protocol) -> Result<bool, TestCaseError> {
    let log = Log(&case.sent);
    let verdict = check(protocol, &log, u64::from(u32::MAX), &mut || true).expect("small cases are within the limit");
    prop_assert_eq!(verdict.is_satisfied(), reference::satisfies(&case.expectations, case.strict, &case.sent));
    let diagnosis = diagnose(protocol, &log, &verdict);
    prop_assert_eq!(diagnosis.is_none(), verdict.is_satisfied());
    prop_assert!(diagnosis.iter().flat_map(|found| &found.messages).all(|&id| id < log.size()));
    Ok(verdict.is_satisfied())
}

#[test]
fn agrees_on_the_whole_language() {
    let satisfied = share_of(false, agrees);
    assert!((0.2..0.8).contains(&satisfied), "{satisfied} of the cases passed");
}

#[test]
fn agrees_on_overlapping_unordered_groups() {
    let satisfied = share_of(true, agrees);
    assert!((0.2..0.8).contains(&satisfied), "{satisfied} of the cases passed");
}

#[test]
fn a_low_limit_gives_no_verdict_rather_than_a_wrong_one() {
    let halted = share_of(true, |case, protocol| match check(protocol, &Log(&case.sent), 0, &mut || true) {
        Ok(verdict) => {
            prop_assert_eq!(verdict.is_satisfied(), reference::satisfies(&case.expectations, case.strict, &case.sent));
            Ok(false)
        }
        Err(halt) => Ok(halt == Halt::TooHard),
    });
    assert!(halted > 0.0, "no case reached the limit");
}
