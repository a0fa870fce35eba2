//! Sorts the offences against an enforced protocol by where they came from, so that a loop which
//! breaks it a million times reaches the Ruby layer as one.

use object_protocol_core::{Fault, Offence};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::Check;
use crate::log::{Log, Route};
use crate::support::places;
use crate::vm::Name;

/// Offences with the same fault, stack, description and enclosing call.
pub struct Cause {
    pub first: Offence,
    pub times: u32,
    /// The most of them on one occasion, such as one value in one call.
    pub most_at_once: u32,
    /// The latest of those occasions.
    pub worst_occasion: u32,
    latest_occasion: u32,
    times_on_latest: u32,
}

pub fn causes(offences: &[Offence], check: &Check) -> Vec<Cause> {
    let recording = &check.recording;
    let description_of = |id| check.descriptions.as_ref()?.number_of(id);
    let is_forbidden = |offence: &Offence| matches!(offence.fault, Fault::Forbidden(_));
    let forbidden: FxHashSet<u32> = offences
        .iter()
        .filter(|offence| is_forbidden(offence))
        .map(|offence| offence.message)
        .collect();
    let mut counted = FxHashSet::default();
    let mut positions = FxHashMap::default();
    let mut causes: Vec<Cause> = Vec::new();
    let words = words_of(offences, check);
    let lists_nothing = recording.interest.is_self_describing;
    recording.log.with(|log| {
        let route_of = |id: u32| {
            let route = log.messages.get(id as usize)?.route;
            Some((route, log.stacks.get(&id).copied(), words.get(&id).copied()))
        };
        // A message inside nested calls offends once for each, and the innermost comes last.
        for offence in offences.iter().rev() {
            let missing = match offence.fault {
                Fault::Missing(line) | Fault::Displaced(line) => Some(line),
                _ => None,
            };
            let is_doing_of = |(outer, route): (u32, &Route)| {
                // A rule that words its own findings takes a job that runs inline for part of
                // its enqueueing. A block is its caller's own code under any rule.
                let may_stand_alone = route.block || !lists_nothing;
                let stands_alone = may_stand_alone && has_own_line(log, offence.message, outer);
                forbidden.contains(&outer) && !stands_alone
            };
            // What a forbidden message does on its way, such as a mail's HTTP request, is part of it.
            let is_part_of_another =
                is_forbidden(offence) && log.around(offence.message).any(is_doing_of);
            let is_counted =
                offence.fault != Fault::Unexamined && !counted.insert((offence.message, missing));
            if is_part_of_another || is_counted {
                continue;
            }
            let call = offence.circumstances.call.and_then(route_of);
            let key = (
                route_of(offence.message),
                call,
                offence.fault,
                description_of(offence.message),
            );
            let position = *positions.entry(key).or_insert(causes.len());
            if position == causes.len() {
                let latest_occasion = offence.occasion;
                causes.push(Cause {
                    first: *offence,
                    times: 0,
                    most_at_once: 0,
                    worst_occasion: latest_occasion,
                    latest_occasion,
                    times_on_latest: 0,
                });
            }
            if let Some(cause) = causes.get_mut(position) {
                cause.add(offence);
            }
        }
    });
    causes.sort_by_key(|cause| cause.first.message);
    causes
}

/// By message, the word that tells one call from another with the same stack, such as an action.
fn words_of(offences: &[Offence], check: &Check) -> FxHashMap<u32, Name> {
    let mut words = FxHashMap::default();
    for offence in offences {
        let is_missing = matches!(offence.fault, Fault::Missing(_));
        let cause = is_missing.then_some(offence.message);
        for id in cause.into_iter().chain(offence.circumstances.call) {
            if let Some(word) = check.word_of(id).to_name() {
                words.insert(id, word);
            }
        }
    }
    words
}

/// Whether a line of the user's lies between the outer message and the inner one.
fn has_own_line(log: &Log, inner: u32, outer: u32) -> bool {
    let stack_of = |id| log.routes.stack(log.stacks.get(&id)?.places);
    let Some((inner, outer)) = stack_of(inner).zip(stack_of(outer)) else {
        return false;
    };
    let between = inner.strip_suffix(&*outer).unwrap_or(&inner);
    between.iter().any(|&place| places::is_users(place))
}

impl Cause {
    /// Offences are added from the last to the first.
    fn add(&mut self, offence: &Offence) {
        if self.latest_occasion != offence.occasion {
            self.latest_occasion = offence.occasion;
            self.times_on_latest = 0;
        }
        self.first = *offence;
        self.times += 1;
        self.times_on_latest += 1;
        if self.times_on_latest > self.most_at_once {
            self.most_at_once = self.times_on_latest;
            self.worst_occasion = offence.occasion;
        }
    }
}
