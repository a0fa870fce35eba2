//! Tries the cheap searches first, each of which can prove one verdict, and the exact one last.

use crate::alphabet::Alphabet;
use crate::execution::Execution;
use crate::moves::Mode;
use crate::program::Program;
use crate::protocol::Protocol;
use crate::search::Search;
use crate::verdict::{Halt, Verdict};

/// Checks an execution. `limit` bounds the steps of search beyond those that reading the messages
/// takes anyway. `keep_going` is asked every few milliseconds.
///
/// # Errors
/// When the limit is passed, or `keep_going` answers no.
pub fn check(
    protocol: &Protocol,
    execution: &impl Execution,
    limit: u64,
    keep_going: &mut dyn FnMut() -> bool,
) -> Result<Verdict, Halt> {
    let alphabet = Alphabet::new(protocol, execution);
    let program = Program::new(protocol, &alphabet);
    let mut left = limit;
    let mut run_in = |mode, width| {
        let share = if width == usize::MAX { left } else { left / 4 };
        let mut search = Search::new(protocol, &program, &alphabet, (mode, width), share, keep_going);
        let attempt = search.attempt(execution);
        left -= search.spent();
        attempt
    };
    // Following only the runs that have got furthest is enough to find most passes.
    let eager = match run_in(Mode::Eager, NARROW) {
        Ok(attempt) if attempt.verdict.is_satisfied() || !attempt.narrowed => attempt,
        Ok(_) | Err(Halt::TooHard) => run_in(Mode::Eager, usize::MAX)?,
        Err(halt) => return Err(halt),
    };
    if eager.verdict.is_satisfied() || !eager.paired || !run_in(Mode::Generous, usize::MAX)?.verdict.is_satisfied() {
        return Ok(eager.verdict);
    }
    let exhaustive = run_in(Mode::Exhaustive, usize::MAX)?.verdict;
    Ok(if exhaustive.is_satisfied() { exhaustive } else { eager.verdict })
}

const NARROW: usize = 256;
