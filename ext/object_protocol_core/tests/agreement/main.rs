//! The crate against a slow, obvious matcher, on seeded random protocols and executions.

mod cases;
mod clauses;
mod model;
mod reference;

use std::cell::Cell;

use cases::Flavour;
use model::{Block, Sent};
use object_protocol_core::{
    Binding, Clause, Evidence, Execution, ExpectationId, FitsId, Halt, Likeness, Message,
    MessageId, Options, Protocol, check, explain,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const CASES: u32 = 20_000;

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
            lifted: false,
        }
    }

    fn fits(&self, id: FitsId) -> Vec<ExpectationId> {
        self.0
            .iter()
            .find(|sent| sent.name == id)
            .map(|sent| sent.fits.clone())
            .unwrap_or_default()
    }

    fn bindings(&self, id: MessageId) -> &[Binding] {
        &self.0[id as usize].bindings
    }
}

impl Evidence for Log<'_> {
    fn likeness(&self, expectation: ExpectationId, message: MessageId) -> Likeness {
        if self.0[message as usize].fits.contains(&expectation) {
            Likeness::Fits
        } else {
            Likeness::Unrelated
        }
    }
}

fn protocol_of(block: &Block) -> Protocol {
    let clauses = block.clauses.iter().map(|(scope, count, body)| Clause {
        scope: *scope,
        count: *count,
        body: protocol_of(body),
    });
    Protocol::new(block.expectations.clone(), block.strict)
        .with_variables(&block.uses)
        .with_clauses(clauses.collect())
}

fn limited_to(limit: u64) -> Options {
    Options {
        limit,
        lenient: false,
    }
}

/// Runs the property on every case, and returns the share of cases for which it answered true.
fn share_of(
    flavour: Flavour,
    property: impl Fn(&cases::Case, &Protocol) -> Result<bool, TestCaseError>,
) -> f64 {
    let config = Config {
        cases: CASES,
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let hits = Cell::new(0);
    let result = runner.run(&cases::case(flavour), |case| {
        hits.set(hits.get() + u32::from(property(&case, &protocol_of(&case.block))?));
        Ok(())
    });
    result.unwrap_or_else(|error| panic!("{error}"));
    f64::from(hits.get()) / f64::from(CASES)
}

fn agrees(case: &cases::Case, protocol: &Protocol) -> Result<bool, TestCaseError> {
    let log = Log(&case.sent);
    let verdict = check(protocol, &log, limited_to(u32::MAX.into()), &mut || true)
        .expect("small cases are within the limit");
    prop_assert_eq!(
        verdict.is_satisfied(),
        clauses::satisfies(&case.block, &case.sent)
    );
    let diagnosis = explain(protocol, &log, &verdict);
    prop_assert_eq!(diagnosis.is_none(), verdict.is_satisfied());
    prop_assert!(
        diagnosis
            .iter()
            .flat_map(|found| &found.diagnosis.messages)
            .all(|&id| id < log.size())
    );
    Ok(verdict.is_satisfied())
}

#[test]
fn agrees_on_the_whole_language() {
    let satisfied = share_of(Flavour::Plain, agrees);
    assert!(
        (0.2..0.8).contains(&satisfied),
        "{satisfied} of the cases passed"
    );
}

#[test]
fn agrees_on_overlapping_unordered_groups() {
    let satisfied = share_of(Flavour::Unordered, agrees);
    assert!(
        (0.2..0.8).contains(&satisfied),
        "{satisfied} of the cases passed"
    );
}

#[test]
fn agrees_on_variables() {
    let satisfied = share_of(Flavour::Variables, agrees);
    assert!(
        (0.2..0.8).contains(&satisfied),
        "{satisfied} of the cases passed"
    );
}

#[test]
fn agrees_on_nested_clauses() {
    let satisfied = share_of(Flavour::Clauses, agrees);
    assert!(
        (0.1..0.9).contains(&satisfied),
        "{satisfied} of the cases passed"
    );
}

#[test]
fn lists_an_offence_exactly_when_an_enforced_protocol_is_broken() {
    let broken = share_of(Flavour::Clauses, |case, protocol| {
        let options = Options {
            limit: u32::MAX.into(),
            lenient: true,
        };
        let verdict =
            check(protocol, &Log(&case.sent), options, &mut || true).expect("the case is small");
        prop_assert_eq!(verdict.offences().is_empty(), verdict.is_satisfied());
        Ok(!verdict.is_satisfied())
    });
    assert!((0.1..0.9).contains(&broken), "{broken} of the cases failed");
}

#[test]
fn a_low_limit_gives_no_verdict_rather_than_a_wrong_one() {
    let halted = share_of(Flavour::Unordered, |case, protocol| {
        match check(protocol, &Log(&case.sent), limited_to(0), &mut || true) {
            Ok(verdict) => {
                prop_assert_eq!(
                    verdict.is_satisfied(),
                    clauses::satisfies(&case.block, &case.sent)
                );
                Ok(false)
            }
            Err(halt) => Ok(halt == Halt::TooHard),
        }
    });
    assert!(halted > 0.0, "no case reached the limit");
}
