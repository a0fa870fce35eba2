//! A list of Ruby values that only grows.
//!
//! It is kept in Ruby arrays of bounded size. Full ones grow old and minor collections skip them;
//! marking one long Rust vector each time would make a long execution quadratic.

use std::cell::Cell;

use crate::vm::{Obj, marks};

const CHUNK: usize = 1 << 12;

pub struct Values {
    chunks: Obj,
    /// The chunk that is being filled, or `nil` before the first value.
    last: Cell<Obj>,
    len: Cell<usize>,
}

marks!(Values { chunks, last; len });

impl Values {
    pub fn new() -> Self {
        Self {
            chunks: Obj::new_hidden_array(),
            last: Cell::new(Obj::NIL),
            len: Cell::new(0),
        }
    }

    pub fn len(&self) -> usize {
        self.len.get()
    }

    /// May collect garbage, but runs no Ruby code.
    #[inline]
    pub fn push(&self, value: Obj) {
        let index = self.len.get();
        if index % CHUNK == 0 {
            self.add_chunk();
        }
        self.last.get().push(value);
        self.len.set(index + 1);
    }

    #[cold]
    fn add_chunk(&self) {
        // Most lists are short, so only the first chunk grows by steps.
        let chunk = Obj::hidden_array_with_room(self.len().min(CHUNK));
        self.chunks.push(chunk);
        self.last.set(chunk);
    }

    pub fn get(&self, index: usize) -> Obj {
        self.chunks.at(index / CHUNK).at(index % CHUNK)
    }

    pub fn set(&self, index: usize, value: Obj) {
        self.chunks.at(index / CHUNK).store(index % CHUNK, value);
    }
}
