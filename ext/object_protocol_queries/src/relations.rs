//! The lines that have had a relation or an association at hand.
//!
//! Each is known by its address, since giving every relation an id would cost more than its query.
//! An address may come to be another object's, so a relation's id is kept beside it.

use std::sync::Arc;

use object_protocol_frames::{Builder, Frame};

use crate::recent::Recent;

const ROOM: usize = 2_048;
const MOST_LINES: usize = 12;

/// The lines by which a relation was made, the first one first.
pub type Built = Arc<[Builder<'static>]>;

#[derive(Default)]
pub struct Relations {
    built: Recent<u64, (u64, Built), ROOM>,
    reads: Recent<u64, Vec<&'static Frame>, ROOM>,
}

impl Relations {
    /// The id of the relation that was last made at this address, and its lines.
    pub fn at(&mut self, address: u64) -> Option<(u64, Built)> {
        self.built.get(address).cloned()
    }

    /// `earlier` are the lines of the relation that this one is made from.
    pub fn note_built(
        &mut self,
        address: u64,
        id: u64,
        earlier: Option<Built>,
        by: Option<Builder<'static>>,
    ) {
        let mut lines = earlier.unwrap_or_default();
        if let Some(builder) = by.filter(|it| !lines.contains(it) && lines.len() < MOST_LINES) {
            lines = lines.iter().copied().chain([builder]).collect();
        }
        self.built.insert(address, (id, lines));
    }

    pub fn note_read(&mut self, association: u64, line: &'static Frame) {
        let lines = self.reads.get_or_insert_with(association, Vec::new);
        lines.retain(|&other| other != line);
        if lines.len() == MOST_LINES {
            lines.remove(0);
        }
        lines.push(line);
    }

    /// The lines that have read the association at this address, the latest last.
    pub fn reads_of(&mut self, association: u64) -> Vec<&'static Frame> {
        self.reads.get(association).cloned().unwrap_or_default()
    }
}
