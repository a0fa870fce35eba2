//! All that the messages of a loop have in common, stored once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cast::Party;
use crate::support::places::PlaceId;
use crate::support::sites::TRACE_LENGTH;
use crate::vm::{Name, Obj, marks};

/// Who sent which message to whom, and in what form.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sent {
    pub sender: Party,
    pub receiver: Party,
    pub name: Name,
    pub to_itself: bool,
    pub keywords: bool,
    pub block: bool,
    pub housekeeping: bool,
}

marks!(Sent { sender, receiver; name, to_itself, keywords, block, housekeeping });

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Route {
    pub sent: Sent,
    pub thread: u32,
    pub trace: Trace,
}

marks!(Route { sent; thread, trace });

impl std::ops::Deref for Route {
    type Target = Sent;

    fn deref(&self) -> &Sent {
        &self.sent
    }
}

/// Where a message was sent from.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Trace {
    places: [PlaceId; TRACE_LENGTH],
    len: u8,
}

impl Trace {
    #[inline]
    pub fn push(&mut self, place: PlaceId) {
        if let Some(slot) = self.places.get_mut(usize::from(self.len)) {
            *slot = place;
            self.len += 1;
        }
    }

    /// The call sites that a report shows, nearest first.
    pub fn places(&self) -> impl Iterator<Item = PlaceId> {
        self.places.into_iter().take(self.len.into())
    }
}

#[derive(Default)]
pub struct Routes {
    routes: Vec<Route>,
    ids: FxHashMap<Route, u32>,
    /// A loop sends the same again, and comparing is quicker than hashing.
    latest: u32,
    stacks: Vec<Arc<[PlaceId]>>,
    stack_ids: FxHashMap<Arc<[PlaceId]>, u32>,
    threads: FxHashMap<(Obj, bool), u32>,
    /// The entry of `threads` that was last asked for.
    latest_thread: Option<((Obj, bool), u32)>,
}

marks!(Routes { routes, ids, threads, latest_thread; latest, stacks, stack_ids });

impl Routes {
    #[inline]
    pub fn get(&self, id: u32) -> Option<&Route> {
        self.routes.get(id as usize)
    }

    pub fn all(&self) -> &[Route] {
        &self.routes
    }

    pub fn stack(&self, id: u32) -> Option<Arc<[PlaceId]>> {
        self.stacks.get(id as usize).cloned()
    }

    /// The signal handlers and finalizers that interrupt a thread count as another thread.
    #[inline]
    pub fn number_of_thread(&mut self, thread: Obj, is_interruption: bool) -> u32 {
        let key = (thread, is_interruption);
        if let Some((_, number)) = self.latest_thread.filter(|latest| latest.0 == key) {
            return number;
        }
        let next = self.threads.len() as u32;
        let number = *self.threads.entry(key).or_insert(next);
        self.latest_thread = Some((key, number));
        number
    }

    pub fn intern_stack(&mut self, stack: Vec<PlaceId>) -> u32 {
        if let Some(&id) = self.stack_ids.get(stack.as_slice()) {
            return id;
        }
        let id = self.stacks.len() as u32;
        let stack: Arc<[PlaceId]> = stack.into();
        self.stacks.push(stack.clone());
        self.stack_ids.insert(stack, id);
        id
    }

    #[inline]
    pub fn intern(&mut self, sent: &Sent, thread: u32, trace: Trace) -> u32 {
        let route = Route {
            sent: *sent,
            thread,
            trace,
        };
        if self.get(self.latest) != Some(&route) {
            self.latest = *self.ids.entry(route).or_insert_with(|| {
                self.routes.push(route);
                self.routes.len() as u32 - 1
            });
        }
        self.latest
    }
}
