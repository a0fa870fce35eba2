//! A map that cannot grow with the length of a test.

use std::hash::Hash;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// It has at least the `ROOM` entries that were used last, and at most twice as many.
pub struct Recent<K, V, const ROOM: usize> {
    newer: FxHashMap<K, V>,
    older: FxHashMap<K, V>,
}

impl<K: Hash + Eq + Copy, V, const ROOM: usize> Recent<K, V, ROOM> {
    pub const fn new() -> Self {
        Self {
            newer: FxHashMap::with_hasher(FxBuildHasher),
            older: FxHashMap::with_hasher(FxBuildHasher),
        }
    }

    pub fn get(&mut self, key: K) -> Option<&mut V> {
        if let Some(value) = self.older.remove(&key) {
            self.insert(key, value);
        }
        self.newer.get_mut(&key)
    }

    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        if self.get(key).is_none() {
            self.make_room();
        }
        self.newer.entry(key).or_insert_with(make)
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.make_room();
        self.older.remove(&key);
        self.newer.insert(key, value);
    }

    pub fn retain(&mut self, is_kept: impl Fn(&V) -> bool) {
        self.newer.retain(|_, value| is_kept(value));
        self.older.retain(|_, value| is_kept(value));
    }

    fn make_room(&mut self) {
        if self.newer.len() >= ROOM {
            self.older = std::mem::take(&mut self.newer);
        }
    }
}

impl<K: Hash + Eq + Copy, V, const ROOM: usize> Default for Recent<K, V, ROOM> {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forgets_what_is_not_used_and_keeps_what_is() {
        let mut recent = Recent::<u32, u32, 4>::new();
        for key in 0..100 {
            recent.insert(key, key);
            recent.get(0);
        }
        assert_eq!(recent.get(0).copied(), Some(0));
        assert_eq!(recent.get(1), None);
        assert!(recent.newer.len() + recent.older.len() <= 8);
    }
}
