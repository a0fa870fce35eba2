//! Sorts the offences against an enforced protocol by where they came from, so that a loop which
//! breaks it a million times reaches the Ruby layer as one.

use object_protocol_core::{Fault, Offence};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::Check;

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
    recording.log.with(|log| {
        let route_of = |id: u32| {
            Some((
                log.messages.get(id as usize)?.route,
                log.stacks.get(&id).copied(),
            ))
        };
        // A message inside nested calls offends once for each, and the innermost comes last.
        for offence in offences.iter().rev() {
            let missing = if let Fault::Missing(line) = offence.fault {
                Some(line)
            } else {
                None
            };
            // What a forbidden message does on its way, such as a mail's HTTP request, is part of it.
            let is_part_of_another = is_forbidden(offence)
                && log
                    .around(offence.message)
                    .any(|(outer, _)| forbidden.contains(&outer));
            if is_part_of_another || !counted.insert((offence.message, missing)) {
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
