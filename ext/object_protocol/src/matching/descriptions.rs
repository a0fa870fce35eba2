//! What the `described_as` blocks of a protocol have said of its messages.
//!
//! A block may be slow, and most messages never offend. So it is asked only once a line has been
//! fitted more often than it allows, and then only once for the same values of its variables.

use object_protocol_core::ExpectationId;
use rustc_hash::FxHashMap;

use crate::log::Values;
use crate::vm::{Obj, Shared, marks};

/// The messages that share a description.
#[derive(Default)]
struct Batch {
    size: u32,
    description: Option<u32>,
}

#[derive(Default)]
struct Tables {
    batches: Vec<Batch>,
    by_values: FxHashMap<(ExpectationId, Vec<u32>), usize>,
    by_message: FxHashMap<u32, usize>,
}

pub struct Descriptions {
    /// A Ruby hash from each description to its number, so that equal ones are one.
    numbers: Obj,
    all: Values,
    tables: Shared<Tables>,
}

marks!(Descriptions { numbers, all; tables });

impl Descriptions {
    pub fn new() -> Self {
        Self {
            numbers: Obj::with_fields(&[]),
            all: Values::new(),
            tables: Shared::default(),
        }
    }

    /// Notes a message that fits the line, and says whether it must be described now.
    pub fn add(&self, message: u32, line: ExpectationId, values: Vec<u32>, allowed: u32) -> bool {
        self.tables.with(|tables| {
            let new = tables.batches.len();
            let index = if allowed == 0 {
                new
            } else {
                *tables.by_values.entry((line, values)).or_insert(new)
            };
            if index == new {
                tables.batches.push(Batch::default());
            }
            tables.by_message.insert(message, index);
            tables.batches.get_mut(index).is_some_and(|batch| {
                batch.size += 1;
                batch.size > allowed && batch.description.is_none()
            })
        })
    }

    /// Sends `hash` and `eql?` to the description.
    pub fn set(&self, message: u32, description: Obj) {
        let known = self.numbers.fetch(description).and_then(Obj::to_u32);
        let number = known.unwrap_or(self.all.len() as u32);
        if known.is_none() {
            self.all.push(description);
            self.numbers
                .insert(description, Obj::integer(number.into()));
        }
        self.tables.with(|tables| {
            let index = tables.by_message.get(&message).copied();
            if let Some(batch) = index.and_then(|index| tables.batches.get_mut(index)) {
                batch.description = Some(number);
            }
        });
    }

    /// Reads only.
    pub fn number_of(&self, message: u32) -> Option<u32> {
        self.tables.with(|tables| {
            let index = *tables.by_message.get(&message)?;
            tables.batches.get(index)?.description
        })
    }

    /// The message's description, or `nil`.
    pub fn of(&self, message: u32) -> Obj {
        self.number_of(message)
            .map_or(Obj::NIL, |number| self.all.get(number as usize))
    }
}
