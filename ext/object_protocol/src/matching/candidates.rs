//! Narrows the expectations that a message must be compared with. Reads only.
//!
//! All but the values is settled once for each route. Among the rest, those whose first argument is
//! a small integer or a symbol are looked up by it, so a long list of them is not scanned.

use std::ops::Range;

use object_protocol_core::ExpectationId;

use super::pattern::Pattern;
use super::protocol::Protocol;
use crate::log::Recording;
use crate::vm::{Address, Kind, Obj};

struct ForRoute {
    /// Its part of the list: first those with no key, then the others in the order of their keys.
    all: Range<usize>,
    first_keyed: usize,
    needs_place: bool,
}

#[derive(Default)]
pub struct Candidates {
    by_route: Vec<Option<ForRoute>>,
    list: Vec<(Option<Address>, ExpectationId)>,
}

/// Two such values match only if they are identical. A symbol that the collector could move has no key.
fn as_key(value: Obj) -> Option<Address> {
    (value.is_immediate() && matches!(value.kind(), Kind::Atom | Kind::SmallInteger))
        .then_some(value.address())
}

impl Candidates {
    /// Two stretches of positions, to be read with [`get`](Self::get).
    #[inline]
    pub fn find(
        &mut self,
        route: u32,
        first_argument: Option<Obj>,
        protocol: &Protocol,
        recording: &Recording,
    ) -> [Range<usize>; 2] {
        let index = route as usize;
        if self.by_route.len() <= index {
            self.by_route.resize_with(index + 1, || None);
        }
        let found = self.by_route[index]
            .get_or_insert_with(|| Self::list(&mut self.list, route, protocol, recording));
        let keyed = &self.list[found.first_keyed..found.all.end];
        let Some(key) = first_argument.and_then(as_key) else {
            return [found.all.clone(), 0..0];
        };
        let [from, to] = [
            keyed.partition_point(|one| one.0 < Some(key)),
            keyed.partition_point(|one| one.0 <= Some(key)),
        ];
        [
            found.all.start..found.first_keyed,
            found.first_keyed + from..found.first_keyed + to,
        ]
    }

    #[inline]
    pub fn get(&self, position: usize) -> Option<ExpectationId> {
        self.list.get(position).map(|candidate| candidate.1)
    }

    /// Whether the protocol is strict about the messages of a route that has been asked about.
    #[inline]
    pub fn needs_place(&self, route: u32) -> bool {
        matches!(
            self.by_route.get(route as usize),
            Some(Some(ForRoute {
                needs_place: true,
                ..
            }))
        )
    }

    #[cold]
    fn list(
        list: &mut Vec<(Option<Address>, ExpectationId)>,
        route: u32,
        protocol: &Protocol,
        recording: &Recording,
    ) -> ForRoute {
        let key = |pattern: &Pattern| {
            pattern
                .arguments
                .filter(|wanted| wanted.rest != Some(0))?
                .list
                .value
                .elements()
                .next()
                .and_then(as_key)
        };
        let first = list.len();
        let route = recording.log.with(|log| log.routes.get(route).copied());
        let fitting = (0..).zip(&protocol.patterns).filter(|(_, pattern)| {
            route.is_some_and(|route| pattern.fits_route(&route, &recording.cast))
        });
        list.extend(fitting.map(|(id, pattern)| (key(pattern), ExpectationId(id))));
        list[first..].sort_unstable();
        let needs_place = route.is_some_and(|route| {
            !route.housekeeping
                && recording.cast.are_different_participants(
                    &protocol.strict_among,
                    route.sender,
                    route.receiver,
                )
        });
        ForRoute {
            all: first..list.len(),
            first_keyed: first + list[first..].partition_point(|one| one.0.is_none()),
            needs_place,
        }
    }
}
