//! Holds the order of one block against messages. It tries the cheap searches first, each of which can
//! prove one verdict, and the exact one last.

use crate::alphabet::Alphabet;
use crate::execution::Reader;
use crate::moves::Mode;
use crate::program::Program;
use crate::protocol::Protocol;
use crate::search::Search;
use crate::verdict::{Halt, Match};

const NARROW: usize = 256;

/// What all the searches of one check may spend.
pub(crate) struct Budget<'a> {
    pub left: u64,
    pub keep_going: &'a mut dyn FnMut() -> bool,
}

/// An order, compiled once for any messages that its alphabet covers.
pub(crate) struct Matcher {
    alphabet: Alphabet,
    program: Program,
}

impl Matcher {
    pub fn new(protocol: &Protocol, alphabet: Alphabet) -> Self {
        Self {
            program: Program::new(protocol, &alphabet),
            alphabet,
        }
    }

    pub fn run(
        &self,
        protocol: &Protocol,
        reader: &impl Reader,
        budget: &mut Budget,
    ) -> Result<Match, Halt> {
        let mut run_in = |mode, width| {
            let share = if width == usize::MAX {
                budget.left
            } else {
                budget.left / 4
            };
            let mut search = Search::new(
                protocol,
                &self.program,
                &self.alphabet,
                (mode, width),
                share,
                budget.keep_going,
            );
            let attempt = search.attempt(reader);
            budget.left -= search.spent();
            attempt
        };
        // Following only the runs that have got furthest is enough to find most passes.
        let eager = match run_in(Mode::Eager, NARROW) {
            Ok(attempt) if attempt.found.is_satisfied() || !attempt.narrowed => attempt,
            Ok(_) | Err(Halt::TooHard) => run_in(Mode::Eager, usize::MAX)?,
            Err(halt) => return Err(halt),
        };
        if eager.found.is_satisfied()
            || !eager.paired
            || !run_in(Mode::Generous, usize::MAX)?.found.is_satisfied()
        {
            return Ok(eager.found);
        }
        let exhaustive = run_in(Mode::Exhaustive, usize::MAX)?.found;
        Ok(if exhaustive.is_satisfied() {
            exhaustive
        } else {
            eager.found
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::{Count, Expectation, ExpectationId};
    use crate::testing::{Log, ROW, counted, sends};

    fn holds(protocol: &Protocol, log: &Log) -> bool {
        let mut budget = Budget {
            left: 1_000,
            keep_going: &mut || true,
        };
        Matcher::new(protocol, Alphabet::of_execution(protocol, log))
            .run(protocol, log, &mut budget)
            .unwrap()
            .is_satisfied()
    }

    #[test]
    fn a_bare_expectation_passes_over_a_repeat_and_a_counted_one_does_not() {
        assert!(holds(
            &Protocol::new(vec![sends(0)], false),
            &Log::of(&[0, 0])
        ));
        assert!(!holds(
            &Protocol::new(vec![counted(0, 1, 1)], false),
            &Log::of(&[0, 0])
        ));
    }

    #[test]
    fn a_pool_moves_an_earlier_message_to_make_room_for_a_later_one() {
        let protocol = Protocol::new(
            vec![Expectation::InAnyOrder(vec![sends(0), sends(1)])],
            false,
        );
        assert!(holds(&protocol, &Log::default().then(&[0, 1]).then(&[0])));
    }

    #[test]
    fn a_negative_holds_only_between_its_neighbours() {
        let protocol = Protocol::new(
            vec![
                sends(0),
                Expectation::DoesntSend(ExpectationId(1)),
                sends(2),
            ],
            false,
        );
        assert!(holds(&protocol, &Log::of(&[1, 0, 2, 1])));
        assert!(!holds(&protocol, &Log::of(&[0, 1, 2])));
    }

    #[test]
    fn each_round_has_its_own_variable() {
        let rounds = Expectation::Repeatedly(Count { min: 2, max: 2 }, vec![sends(0), sends(1)]);
        let protocol = Protocol::new(vec![rounds], false)
            .with_variables(&[0, 1].map(|id| (ExpectationId(id), ROW)));
        assert!(holds(
            &protocol,
            &Log::default().with(0, 7).with(1, 7).with(0, 8).with(1, 8)
        ));
        assert!(!holds(
            &protocol,
            &Log::default().with(0, 7).with(1, 7).with(0, 8).with(1, 7)
        ));
    }
}
