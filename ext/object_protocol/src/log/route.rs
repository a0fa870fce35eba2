//! All that the messages of a loop have in common, stored once.

use magnus::gc::Marker;
use rustc_hash::FxHashMap;

use super::cast::Cast;
use super::recording::Sent;
use crate::vm::{Fiber, Frame, Name, Obj};

#[derive(Clone, Copy)]
pub struct Route {
    pub sender: Obj,
    pub receiver: Obj,
    pub name: Name,
    /// The code and line of the call site.
    code: Obj,
    pub line: u32,
    pub thread: u32,
    pub keywords: bool,
    pub block: bool,
    pub housekeeping: bool,
    pub from_participant: bool,
}

impl Route {
    /// A string, or `nil` if no Ruby code sent it.
    pub fn path(&self) -> Obj {
        Frame::path_of(self.code)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    sender: Obj,
    receiver: Obj,
    name: Name,
    position: usize,
    thread: Obj,
    flags: u8,
}

#[derive(Default)]
pub struct Routes {
    routes: Vec<Route>,
    ids: FxHashMap<Key, u32>,
    threads: FxHashMap<Obj, u32>,
}

impl Routes {
    pub fn mark(&self, marker: &Marker) {
        let objects = self.routes.iter().flat_map(|route| [route.sender, route.receiver, route.code]);
        objects.chain(self.threads.keys().copied()).for_each(|object| object.mark(marker));
    }

    #[inline]
    pub fn get(&self, id: u32) -> Option<&Route> {
        self.routes.get(id as usize)
    }

    /// Reads only.
    #[inline]
    pub fn intern(&mut self, sent: &Sent, cast: &Cast) -> u32 {
        let Sent { receiver, name, keywords, block, housekeeping, .. } = *sent;
        let (sender, site, thread) = (sent.sender.object, sent.sender.site, Fiber::thread());
        let flags = [keywords, block, housekeeping].into_iter().fold(0, |flags, flag| flags << 1 | u8::from(flag));
        *self
            .ids
            .entry(Key { sender, receiver, name, position: site.map_or(0, Frame::position), thread, flags })
            .or_insert_with(|| {
                let next_thread = self.threads.len() as u32;
                self.routes.push(Route {
                    sender,
                    receiver,
                    name,
                    code: site.and_then(Frame::code).unwrap_or(Obj::NIL),
                    line: site.map_or(0, Frame::line),
                    thread: *self.threads.entry(thread).or_insert(next_thread),
                    keywords,
                    block,
                    housekeeping,
                    from_participant: cast.includes(sender),
                });
                self.routes.len() as u32 - 1
            })
    }
}
