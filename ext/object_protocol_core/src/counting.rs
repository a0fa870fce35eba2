//! The commonest protocol is one line with a count. Counting its messages proves a pass with no
//! search. Only the search can say where a failure lies.

use crate::alphabet::Alphabet;
use crate::execution::Execution;
use crate::protocol::{Expectation, Protocol};
use crate::verdict::{Match, NO_TAKE, Take, TakeIndex};

/// The pass, if the protocol is such a line and it holds.
pub(crate) fn prove(
    protocol: &Protocol,
    alphabet: &Alphabet,
    execution: &impl Execution,
) -> Option<Match> {
    let &[
        Expectation::Sends {
            id: expectation,
            count: Some(count),
            during: None,
        },
    ] = protocol.expectations()
    else {
        return None;
    };
    if protocol.strict || protocol.has_variables(expectation) {
        return None;
    }

    let mut takes = Vec::new();
    let mut last_take = NO_TAKE;
    for id in 0..execution.size() {
        let class = alphabet.class(execution.message(id).fits);
        if class.symbols.is_empty() {
            continue;
        }
        if takes.len() >= count.max as usize {
            return None;
        }
        let take = Take {
            message: id,
            expectation,
        };
        takes.push((take, last_take));
        last_take = takes.len() as TakeIndex - 1;
    }
    (takes.len() >= count.min as usize).then_some(Match {
        failure: None,
        takes,
        last_take,
    })
}
