//! All that the messages of a loop have in common, stored once.

use magnus::gc::Marker;
use rustc_hash::FxHashMap;

use super::cast::{Cast, Party};
use crate::support::sites::{Site, TRACE_LENGTH};
use crate::vm::{Name, Obj};

/// Who sent which message to whom, and in what form.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sent {
    pub sender: Party,
    pub receiver: Party,
    pub name: Name,
    pub keywords: bool,
    pub block: bool,
    pub housekeeping: bool,
}

#[derive(Clone, Copy)]
pub struct Route {
    pub sent: Sent,
    pub thread: u32,
    pub from_participant: bool,
    trace: u32,
}

impl std::ops::Deref for Route {
    type Target = Sent;

    fn deref(&self) -> &Sent {
        &self.sent
    }
}

/// The call sites of a message, nearest first.
#[derive(Default)]
pub struct Trace {
    ids: [u32; TRACE_LENGTH],
    places: [Option<(Obj, u32)>; TRACE_LENGTH],
    len: usize,
}

impl Trace {
    #[inline]
    pub fn push(&mut self, site: Site) {
        if self.len < TRACE_LENGTH {
            (self.ids[self.len], self.places[self.len]) = (site.id, Some((site.path, site.line)));
            self.len += 1;
        }
    }
}

#[derive(Default)]
pub struct Routes {
    routes: Vec<Route>,
    ids: FxHashMap<(Sent, Obj, [u32; TRACE_LENGTH]), u32>,
    traces: Vec<Vec<(Obj, u32)>>,
    trace_ids: FxHashMap<[u32; TRACE_LENGTH], u32>,
    threads: FxHashMap<Obj, u32>,
}

impl Routes {
    pub fn mark(&self, marker: &Marker) {
        let parties = self.routes.iter().flat_map(|route| [route.sender.object, route.receiver.object]);
        let paths = self.traces.iter().flatten().map(|place| place.0);
        parties.chain(paths).chain(self.threads.keys().copied()).for_each(|object| object.mark(marker));
    }

    #[inline]
    pub fn get(&self, id: u32) -> Option<&Route> {
        self.routes.get(id as usize)
    }

    pub fn all(&self) -> &[Route] {
        &self.routes
    }

    /// Each a path and a line.
    pub fn places(&self, route: &Route) -> &[(Obj, u32)] {
        self.traces.get(route.trace as usize).map_or(&[], Vec::as_slice)
    }

    /// Reads only.
    #[inline]
    pub fn intern(&mut self, sent: &Sent, thread: Obj, trace: &Trace, cast: &Cast) -> u32 {
        *self.ids.entry((*sent, thread, trace.ids)).or_insert_with(|| {
            let trace = *self.trace_ids.entry(trace.ids).or_insert_with(|| {
                self.traces.push(trace.places.iter().flatten().copied().collect());
                self.traces.len() as u32 - 1
            });
            let next_thread = self.threads.len() as u32;
            let thread = *self.threads.entry(thread).or_insert(next_thread);
            self.routes.push(Route { sent: *sent, thread, from_participant: cast.includes(sent.sender), trace });
            self.routes.len() as u32 - 1
        })
    }
}
