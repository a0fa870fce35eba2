//! Bounds the messages that cannot affect a live check's verdict, and that only its report lists.

use rustc_hash::FxHashSet;

use super::cast::Party;
use crate::vm::Name;

pub struct Listing {
    room: u32,
    /// Each receiver's names, with a message that it has been sent.
    seen: FxHashSet<(u32, Name)>,
    pub left_out: u64,
}

impl Listing {
    pub fn with_room(room: u32) -> Self {
        Self {
            room,
            seen: FxHashSet::default(),
            left_out: 0,
        }
    }

    /// The first of each kind is always admitted, since it may be a misspelling of an expected message.
    #[inline]
    pub fn admits(&mut self, receiver: Party, name: Name) -> bool {
        let is_first = self.seen.insert((receiver.roles, name));
        if self.room == 0 && !is_first {
            self.left_out += 1;
            return false;
        }
        self.room = self.room.saturating_sub(1);
        true
    }
}
