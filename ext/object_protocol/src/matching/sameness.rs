//! Numbers the values of variables, so that the core can tell which are the same.

use std::cell::Cell;
use std::collections::BTreeSet;

use object_protocol_core::Value;
use rustc_hash::FxHashMap;

use crate::log::{Cast, Snapshot, Values, weak};
use crate::support::helpers;
use crate::vm::{Address, Core, Kind, Obj, Shared, WeakCache, marks, name};

/// Whether the application or a gem gave a class its `eql?`.
static HAS_OWN_EQUALITY: WeakCache<Obj, bool> = WeakCache::new();

/// Objects are told apart by a Ruby hash, since the collector may move them.
pub struct Sameness {
    /// Under an enforced protocol, objects are known by their ids and samples are weak references.
    is_weak: bool,
    /// An identity hash from each object to its number.
    objects: Obj,
    /// By number: the first value that had it. For a content, as that was when it was sent.
    samples: Values,
    tables: Shared<Tables>,
}

marks!(Sameness { objects, samples; is_weak, tables });

#[derive(Default)]
struct Tables {
    immediates: FxHashMap<Address, u32>,
    /// By a value's `hash`, and by how many others had that before it.
    contents: FxHashMap<(Address, u32), u32>,
    /// Objects with a `hash` of their own that still went by identity, as an unsaved record's does.
    unsettled: BTreeSet<u32>,
    settled: FxHashMap<u32, u32>,
}

impl Sameness {
    /// `objects` is an empty hash that compares by identity.
    pub fn new(is_weak: bool, objects: Obj) -> Self {
        Self {
            is_weak,
            objects,
            samples: Values::new(),
            tables: Shared::default(),
        }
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
        let known = value.is_immediate().then(|| {
            self.tables
                .with(|tables| tables.immediates.get(&value.address()).copied())
        })?;
        let number = known.unwrap_or_else(|| {
            let number = self.next_number(value);
            self.tables
                .with(|tables| tables.immediates.insert(value.address(), number));
            number
        });
        Some(Value {
            object: number,
            content: number,
        })
    }

    /// Sends `hash`, and perhaps `eql?`. `original` is the object that the value is a copy of, or itself.
    pub fn of(&self, value: Obj, original: Obj, is_participant: bool, cast: &Cast) -> Value {
        let known = self.number_of(original);
        let object = known.unwrap_or_else(|| {
            let number = self.next_number(self.sample_of(original, cast));
            self.objects
                .insert(self.key(original), Obj::integer(number.into()));
            number
        });
        let by_identity = Value {
            object,
            content: object,
        };
        match Likeness::of(value, is_participant) {
            Likeness::Content(hash) => Value {
                object,
                content: self.content(value, hash, cast),
            },
            Likeness::IdentityForNow if known.is_none() => {
                self.tables.with(|tables| tables.unsettled.insert(object));
                by_identity
            }
            Likeness::Identity | Likeness::IdentityForNow => by_identity,
        }
    }

    /// What tells the value from others after this check has gone. The value must still be alive.
    pub fn fingerprint(&self, value: Value, is_participant: bool) -> Option<Fingerprint> {
        let sample = self.samples.get(value.object as usize);
        let object = self.living_sample(value.object)?;
        // A string's sample is a copy, which has the text of the moment and no identity to speak of.
        let is_text = object.kind() == Kind::String;
        let hash = match Likeness::of(object, is_participant) {
            Likeness::Content(hash) if hash.is_immediate() => Some(hash),
            Likeness::Content(_) => Some(Obj::NIL),
            Likeness::Identity | Likeness::IdentityForNow => None,
        };
        let id = (!is_text).then(|| object.id());
        Some(Fingerprint { id, hash, sample })
    }

    /// The object itself, or under an enforced protocol a weak reference to it. Reads only.
    pub fn sample_of_object(&self, value: Value) -> Obj {
        self.samples.get(value.object as usize)
    }

    fn key(&self, object: Obj) -> Obj {
        if self.is_weak { object.id() } else { object }
    }

    fn number_of(&self, object: Obj) -> Option<u32> {
        self.objects.fetch(self.key(object)).and_then(Obj::to_u32)
    }

    fn sample_of(&self, value: Obj, cast: &Cast) -> Obj {
        match value.kind() {
            _ if !self.is_weak => value,
            Kind::String => value.separate_text(),
            _ => weak::reference(value, cast),
        }
    }

    /// `None` if it has been collected.
    fn living_sample(&self, number: u32) -> Option<Obj> {
        let sample = self.samples.get(number as usize);
        if self.is_weak {
            weak::follow(sample)
        } else {
            Some(sample)
        }
    }

    fn content(&self, value: Obj, hash: Obj, cast: &Cast) -> u32 {
        // A large number is on the heap. Such values share one list, and `eql?` tells them apart.
        let key = if hash.is_immediate() { hash } else { Obj::NIL }.address();
        let mut position = 0;
        while let Some(number) = self
            .tables
            .with(|tables| tables.contents.get(&(key, position)).copied())
        {
            if is_same_content(self.living_sample(number), value, hash) {
                return number;
            }
            position += 1;
        }
        let sample = if self.is_weak {
            self.sample_of(value, cast)
        } else {
            Snapshot::take(value, cast, &Cell::new(usize::MAX), None).0
        };
        let number = self.next_number(sample);
        self.tables
            .with(|tables| tables.contents.insert((key, position), number));
        number
    }

    /// Once the block has ended: a record that has been saved since is the same as any copy of it.
    pub fn settle(&self, cast: &Cast) {
        while let Some(object) = self.tables.with(|tables| tables.unsettled.pop_first()) {
            if let Some(value) = self.living_sample(object) {
                self.settle_one(object, value, cast);
            }
        }
    }

    /// The same for one object, before the block has ended.
    pub fn look_again_at(&self, value: Obj, cast: &Cast) {
        let is_unsettled =
            |object: &u32| self.tables.with(|tables| tables.unsettled.contains(object));
        if let Some(object) = self.number_of(value).filter(is_unsettled) {
            self.settle_one(object, value, cast);
        }
    }

    fn settle_one(&self, object: u32, value: Obj, cast: &Cast) {
        let hash = value.send(name!("hash"), &[]);
        if hash != Core::IdentityHash.call(value, &[]) {
            let content = self.content(value, hash, cast);
            self.tables.with(|tables| {
                tables.unsettled.remove(&object);
                tables.settled.insert(object, content);
            });
        }
    }

    /// Reads only.
    pub fn settled(&self, value: Value) -> Value {
        Value {
            content: self
                .tables
                .with(|tables| tables.settled.get(&value.content).copied())
                .unwrap_or(value.content),
            ..value
        }
    }
}

/// What a value is told from others by.
enum Likeness {
    Identity,
    /// It has a `hash` of its own that still goes by identity, as an unsaved record's does.
    IdentityForNow,
    /// By `eql?`. This is its `hash`.
    Content(Obj),
}

impl Likeness {
    /// May send `hash`.
    fn of(value: Obj, is_participant: bool) -> Self {
        let class = value.lookup_class();
        let has_plain_hash = class.has_basic_method(name!("hash")) && value.is_plain_object();
        if value.is_immediate() || has_plain_hash || !class.has_any_method(name!("hash")) {
            return Self::Identity;
        }
        if is_participant && !has_own_equality(value) {
            return Self::Identity;
        }
        let hash = value.send(name!("hash"), &[]);
        // For these, Ruby's plain `hash` goes by value too.
        let is_a_value = Snapshot::is_copied(value) || value.kind() == Kind::OtherNumber;
        if is_a_value || hash != Core::IdentityHash.call(value, &[]) {
            Self::Content(hash)
        } else {
            Self::IdentityForNow
        }
    }
}

/// Whether a value is the same as an earlier one that had its hash. If that has gone or changed it
/// can no longer be asked, so its hash of the time is trusted.
fn is_same_content(earlier: Option<Obj>, value: Obj, hash: Obj) -> bool {
    let Some(earlier) = earlier else {
        return true;
    };
    earlier.is_eql(value) || !earlier.send(name!("hash"), &[]).is_eql(hash)
}

/// A value that is kept apart from any check, and that keeps nothing alive.
#[derive(Clone, Copy)]
pub struct Fingerprint {
    id: Option<Obj>,
    /// If it goes by `eql?`: its hash, or `nil` for one that is too large to be a key.
    hash: Option<Obj>,
    sample: Obj,
}

/// Some fingerprints, in a hidden Ruby array. Making one may collect garbage, which would move the
/// objects of those that a `Vec` held.
#[derive(Clone, Copy)]
pub struct Fingerprints {
    array: Obj,
}

marks!(Fingerprints { array });

impl Fingerprints {
    const WIDTH: usize = 3;

    pub fn new() -> Self {
        Self {
            array: Obj::new_hidden_array(),
        }
    }

    pub fn push(self, fingerprint: Fingerprint) {
        let absent = Obj::boolean(false);
        self.array.push(fingerprint.id.unwrap_or(absent));
        self.array.push(fingerprint.hash.unwrap_or(absent));
        self.array.push(fingerprint.sample);
    }

    /// Reads only.
    pub fn iter(self) -> impl Iterator<Item = Fingerprint> {
        let present = |value: Obj| (value != Obj::boolean(false)).then_some(value);
        let starts = (0..self.array.size()).step_by(Self::WIDTH);
        starts.map(move |start| Fingerprint {
            id: present(self.array.at(start)),
            hash: present(self.array.at(start + 1)),
            sample: self.array.at(start + 2),
        })
    }
}

impl Fingerprint {
    /// Two that are the same have one of these in common.
    pub fn keys(self) -> impl Iterator<Item = Address> {
        let as_key = |id: Obj| if id.is_immediate() { id } else { Obj::NIL };
        self.id
            .map(as_key)
            .into_iter()
            .chain(self.hash)
            .map(Obj::address)
    }

    /// May send `eql?` and `hash`. The later value must still be alive.
    pub fn is_same(self, later: Self) -> bool {
        if self
            .id
            .zip(later.id)
            .is_some_and(|(one, other)| one.is_eql(other))
        {
            return true;
        }
        if self.hash.is_none() || self.hash != later.hash {
            return false;
        }
        weak::follow(later.sample).is_some_and(|value| {
            let hash = value.send(name!("hash"), &[]);
            is_same_content(weak::follow(self.sample), value, hash)
        })
    }
}

fn has_own_equality(object: Obj) -> bool {
    let class = object.class();
    if let Some(known) = HAS_OWN_EQUALITY.get(&class) {
        return known;
    }
    let answer = helpers::ask(name!("own_equality?"), &[class]).is_truthy();
    HAS_OWN_EQUALITY.insert(class, answer);
    answer
}
