//! A list of Ruby values that only grows.
//!
//! It is kept in Ruby arrays of bounded size. Full ones grow old and minor collections skip them;
//! marking one long Rust vector each time would make a long execution quadratic.

use std::cell::Cell;

use crate::vm::{Obj, marks};

const CHUNK: usize = 1 << 12;

pub struct Values {
    chunks: Obj,
    len: Cell<usize>,
}

marks!(Values { chunks; len });

impl Values {
    pub fn new() -> Self {
        Self {
            chunks: Obj::new_hidden_array(),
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
            // Most lists are short, so only the first chunk grows by steps.
            self.chunks
                .push(Obj::hidden_array_with_room(index.min(CHUNK)));
        }
        self.chunks.at(index / CHUNK).push(value);
        self.len.set(index + 1);
    }

    pub fn get(&self, index: usize) -> Obj {
        self.chunks.at(index / CHUNK).at(index % CHUNK)
    }

    pub fn set(&self, index: usize, value: Obj) {
        self.chunks.at(index / CHUNK).store(index % CHUNK, value);
    }
}
