//! Numbers the values of variables, so that the core can tell which are the same.

use std::cell::Cell;

use magnus::gc::Marker;
use object_protocol_core::Value;
use rustc_hash::FxHashMap;

use crate::log::{Cast, Snapshot, Values};
use crate::vm::{Core, Obj, Shared, name};

/// Objects are told apart by a Ruby hash, since the collector may move them.
pub struct Sameness {
    /// An identity hash from each object to its number.
    objects: Obj,
    /// By number: the first value that had it. For a content, as that was when it was sent.
    samples: Values,
    tables: Shared<Tables>,
}

#[derive(Default)]
struct Tables {
    immediates: FxHashMap<Obj, u32>,
    /// By a value's `hash`, and by how many others had that before it.
    contents: FxHashMap<(Obj, u32), u32>,
    /// Objects with a `hash` of their own that still went by identity, as an unsaved record's does.
    unsettled: Vec<u32>,
    settled: FxHashMap<u32, u32>,
}

impl Sameness {
    pub fn new() -> Self {
        Self { objects: Obj::new_identity_hash(), samples: Values::new(), tables: Shared::default() }
    }

    pub fn mark(&self, marker: &Marker) {
        self.objects.mark(marker);
        self.samples.mark(marker);
    }

    /// Reads only.
    pub fn sample(&self, value: Value) -> Obj {
        self.samples.get(value.content as usize)
    }

    fn next_number(&self, sample: Obj) -> u32 {
        self.samples.push(sample);
        self.samples.len() as u32 - 1
    }

    /// For a value that needs no message to be told from others.
    #[inline]
    pub fn of_immediate(&self, value: Obj) -> Option<Value> {
        let known = value.is_immediate().then(|| self.tables.with(|tables| tables.immediates.get(&value).copied()))?;
        let number = known.unwrap_or_else(|| {
            let number = self.next_number(value);
            self.tables.with(|tables| tables.immediates.insert(value, number));
            number
        });
        Some(Value { object: number, content: number })
    }

    /// Sends `hash`, and perhaps `eql?`. `original` is the object that the value is a copy of, or itself.
    pub fn of(&self, value: Obj, original: Obj, cast: &Cast) -> Value {
        let known = self.objects.fetch(original).and_then(Obj::to_u32);
        let object = known.unwrap_or_else(|| self.next_number(original));
        known.is_none().then(|| self.objects.insert(original, Obj::integer(object.into())));
        let class = value.lookup_class();
        if !class.has_any_method(name!("hash")) || class.has_basic_method(name!("hash")) && value.is_plain_object() {
            return Value { object, content: object };
        }
        let hash = value.send(name!("hash"), &[]);
        if !Snapshot::is_copied(value) && hash == Core::IdentityHash.call(value, &[]) {
            known.is_none().then(|| self.tables.with(|tables| tables.unsettled.push(object)));
            return Value { object, content: object };
        }
        Value { object, content: self.content(value, hash, cast) }
    }

    fn content(&self, value: Obj, hash: Obj, cast: &Cast) -> u32 {
        // A large number is on the heap. Such values share one list, and `eql?` tells them apart.
        let key = if hash.is_immediate() { hash } else { Obj::NIL };
        for position in 0.. {
            let Some(number) = self.tables.with(|tables| tables.contents.get(&(key, position)).copied()) else {
                let number = self.next_number(Snapshot::take(value, cast, &Cell::new(usize::MAX), None).0);
                self.tables.with(|tables| tables.contents.insert((key, position), number));
                return number;
            };
            let sample = self.samples.get(number as usize);
            // A sample that has changed since can no longer be asked, so its hash of the time is trusted.
            if sample.is_eql(value) || !sample.send(name!("hash"), &[]).is_eql(hash) {
                return number;
            }
        }
        0
    }

    /// Once the block has ended: a record that has been saved since is the same as any copy of it.
    pub fn settle(&self, cast: &Cast) {
        while let Some(object) = self.tables.with(|tables| tables.unsettled.pop()) {
            let value = self.samples.get(object as usize);
            let hash = value.send(name!("hash"), &[]);
            if hash != Core::IdentityHash.call(value, &[]) {
                let content = self.content(value, hash, cast);
                self.tables.with(|tables| tables.settled.insert(object, content));
            }
        }
    }

    /// Reads only.
    pub fn settled(&self, value: Value) -> Value {
        Value {
            content: self.tables.with(|tables| tables.settled.get(&value.content).copied()).unwrap_or(value.content),
            ..value
        }
    }
}
