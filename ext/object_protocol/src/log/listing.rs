//! Bounds the messages that cannot affect a live check's verdict, and that only its report lists.

use rustc_hash::FxHashMap;

use super::cast::Party;
use crate::vm::Name;

/// How many messages of one kind are counted, once there is no room to list them.
const MOST_COUNTED: u32 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    Listed,
    Counted,
    /// Enough of its kind have been counted, so it need not be watched any longer.
    LastCounted,
}

pub struct Listing {
    room: u32,
    /// For each receiver's names and each message that it has been sent: how many were left out.
    kinds: FxHashMap<(u32, Name), u32>,
    pub left_out: u64,
    /// Whether `left_out` has them all.
    pub is_exact: bool,
}

impl Listing {
    pub fn with_room(room: u32) -> Self {
        Self {
            room,
            kinds: FxHashMap::default(),
            left_out: 0,
            is_exact: true,
        }
    }

    /// The first of each kind is always listed, since it may be a misspelling of an expected message.
    #[inline]
    pub fn admit(&mut self, receiver: Party, name: Name) -> Admission {
        let known_kinds = self.kinds.len();
        self.kinds.entry((receiver.roles, name)).or_insert(0);
        if self.room > 0 || self.kinds.len() > known_kinds {
            self.room = self.room.saturating_sub(1);
            return Admission::Listed;
        }
        self.left_out += 1;
        let count = self.kinds.entry((receiver.roles, name)).or_insert(0);
        *count = count.saturating_add(1);
        if *count != MOST_COUNTED {
            return Admission::Counted;
        }
        self.is_exact = false;
        Admission::LastCounted
    }
}
