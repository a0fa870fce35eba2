//! Clauses, written to be obvious: copy the messages, blank those outside the slice, and start again.

use std::collections::BTreeSet;

use object_protocol_core::{Scope, Variable};

use crate::model::{Block, Sent};
use crate::reference;

pub fn satisfies(block: &Block, sent: &[Sent]) -> bool {
    let clauses_hold = block.clauses.iter().all(|(scope, count, body)| {
        let slices = slices(*scope, body, sent);
        (count.min..=count.max).contains(&(slices.len() as u32))
            && slices.iter().all(|slice| satisfies(body, slice))
    });
    clauses_hold && reference::satisfies(block, sent)
}

fn slices(scope: Scope, body: &Block, sent: &[Sent]) -> Vec<Vec<Sent>> {
    let is_during = |call: usize, at: usize| {
        (call + 1..sent[call].returned_before).contains(&at) && sent[call].thread == sent[at].thread
    };
    let calls = |id| (0..sent.len()).filter(move |&at| sent[at].fits.contains(&id));
    match scope {
        Scope::ForEach(variable) => {
            let offers = sent.iter().flat_map(|message| {
                message
                    .bindings
                    .iter()
                    .filter(|it| message.fits.contains(&it.expectation))
            });
            let offers =
                offers.filter(|it| it.variable == variable && body.ids.contains(&it.expectation.0));
            let values: BTreeSet<u32> = offers.map(|it| it.value.object).collect();
            values
                .into_iter()
                .map(|value| fixed(sent.to_vec(), variable, value))
                .collect()
        }
        Scope::DuringEach(id) => {
            let slice = |call: usize| {
                let set = sent[call].bindings.iter().filter(|it| it.expectation == id);
                set.fold(only(sent, |at| is_during(call, at)), |slice, it| {
                    fixed(slice, it.variable, it.value.object)
                })
            };
            calls(id).map(slice).collect()
        }
        Scope::Whenever { call: id, up_to } => {
            let slice = |call: usize| {
                let set = sent[call].bindings.iter().filter(|it| it.expectation == id);
                let after = only(sent, |at| at >= sent[call].returned_before);
                let after = set.fold(after, |slice, it| {
                    fixed(slice, it.variable, it.value.object)
                });
                let end = after
                    .iter()
                    .position(|message| up_to.is_some_and(|id| message.fits.contains(&id)));
                only(&after, |at| end.is_none_or(|end| at < end))
            };
            calls(id).map(slice).collect()
        }
        Scope::Outside(id) => vec![only(sent, |at| !calls(id).any(|call| is_during(call, at)))],
    }
}

fn only(sent: &[Sent], keep: impl Fn(usize) -> bool) -> Vec<Sent> {
    let blank = |message: &Sent| Sent {
        fits: Vec::new(),
        needs_place: false,
        ..message.clone()
    };
    sent.iter()
        .enumerate()
        .map(|(at, message)| {
            if keep(at) {
                message.clone()
            } else {
                blank(message)
            }
        })
        .collect()
}

fn fixed(mut sent: Vec<Sent>, variable: Variable, value: u32) -> Vec<Sent> {
    for Sent { fits, bindings, .. } in &mut sent {
        fits.retain(|&id| {
            !bindings.iter().any(|it| {
                it.expectation == id && it.variable == variable && it.value.object != value
            })
        });
    }
    sent
}
