//! The calls that still wait for their closing message, such as files that are open.
//!
//! Each message is settled as it ends: a call adds an opening, and a closing message removes those
//! that it matches. So only what is open takes memory. The Ruby layer is asked where an opening
//! came from, and reads what is left when the run ends.

use std::collections::BTreeMap;

use object_protocol_core::{ExpectationId, Variable};
use rustc_hash::FxHashMap;

use crate::matching::{Check, Fingerprints};
use crate::support::quiet;
use crate::vm::{self, Address, Obj, Shared, marks, name, ruby_class};

/// One `whenever` with `before_dropping` or `before_exit`.
pub struct Pairing {
    pub call: ExpectationId,
    /// The lines of which any one closes the call.
    pub closings: Vec<ExpectationId>,
    /// The variable whose value is followed.
    pub followed: Variable,
    /// The variables that a call and its closing message have in common.
    pub shared: Vec<Variable>,
}

/// Grows with each opening, so it says which came first.
type Serial = u64;

struct Opening {
    pairing: usize,
    values: Fingerprints,
    /// What the Ruby layer made of it.
    record: Obj,
}

marks!(Opening { values, record; pairing });

#[derive(Default)]
struct Table {
    next: Serial,
    open: BTreeMap<Serial, Opening>,
    /// By a pairing, and a key of the first shared value.
    index: FxHashMap<(usize, Address), Vec<Serial>>,
}

marks!(Table { open; next, index });

pub struct Openings {
    pairings: Vec<Pairing>,
    /// Is sent `opened` and `closed`, and `raised` if one of the protocol's patterns does.
    listener: Obj,
    table: Shared<Table>,
}

marks!(Openings { listener, table; pairings });
ruby_class!(Openings, "Openings");

impl Openings {
    pub fn new(pairings: Vec<Pairing>, listener: Obj) -> Self {
        Self {
            pairings,
            listener,
            table: Shared::default(),
        }
    }

    /// A message closes only the openings that were there before this moment.
    pub fn moment(&self) -> Serial {
        self.table.with(|table| table.next)
    }

    pub fn is_call(&self, line: ExpectationId) -> bool {
        self.pairings.iter().any(|pairing| pairing.call == line)
    }

    pub fn is_empty(&self) -> bool {
        self.table.with(|table| table.open.is_empty())
    }

    /// Deals with a message that was sent at that moment, and has just ended. Says whether it was a call.
    pub fn settle(&self, check: &Check, message: u32, sent_at: Serial, is_lifted: bool) -> bool {
        let mut is_call = false;
        let pair_up = |fitting: &mut Vec<ExpectationId>| {
            for (number, pairing) in self.pairings.iter().enumerate() {
                for line in fitting
                    .iter()
                    .filter(|line| pairing.closings.contains(line))
                {
                    self.close(number, pairing, check, (message, *line), sent_at);
                }
                if fitting.contains(&pairing.call) && !is_lifted {
                    is_call = true;
                    self.open(number, pairing, check, message);
                }
            }
        };
        let settle = || {
            check.compare_what_was_put_off();
            vm::owning(check.fitting(message), pair_up);
        };
        if let Err(error) = quiet::comparing(check.holder.get(), settle) {
            check.note_error(message, ExpectationId(0), error);
        }
        if check.has_errors() {
            quiet::quietly(|| self.listener.send(name!("raised"), &[check.holder.get()]));
            check.forget_errors();
        }
        is_call
    }

    fn open(&self, number: usize, pairing: &Pairing, check: &Check, message: u32) {
        let fit = (message, pairing.call);
        let sample_for = |variable: &Variable| check.sample_for(fit, *variable);
        let Some(followed) = sample_for(&pairing.followed) else {
            return;
        };
        let arguments = [
            check.holder.get(),
            Obj::integer(message.into()),
            Obj::integer(number as i64),
            followed,
            Obj::array_of(pairing.shared.iter().filter_map(sample_for)),
        ];
        let Some(record) = self.listener.send(name!("opened"), &arguments).unless_nil() else {
            return;
        };
        let Some(values) = check.fingerprints(fit, &pairing.shared) else {
            return;
        };
        self.table.with(|table| {
            let serial = table.next;
            table.next += 1;
            for key in keys_of(values) {
                table.index.entry((number, key)).or_default().push(serial);
            }
            let opening = Opening {
                pairing: number,
                values,
                record,
            };
            table.open.insert(serial, opening);
        });
    }

    fn close(
        &self,
        number: usize,
        pairing: &Pairing,
        check: &Check,
        fit: (u32, ExpectationId),
        sent_at: Serial,
    ) {
        let Some(values) = check.fingerprints(fit, &pairing.shared) else {
            return;
        };
        let candidates: Vec<Serial> = self.table.with(|table| {
            let keys = keys_of(values).into_iter();
            let lists = keys.filter_map(|key| table.index.get(&(number, key)));
            lists.flatten().copied().collect()
        });
        vm::owning(candidates, |candidates| {
            for &serial in &*candidates {
                if serial >= sent_at || !self.has_values(serial, values) {
                    continue;
                }
                if let Some(record) = self.table.with(|table| table.remove(serial)) {
                    self.listener.send(name!("closed"), &[record]);
                }
            }
        });
    }

    /// May send `eql?`.
    fn has_values(&self, serial: Serial, values: Fingerprints) -> bool {
        let kept = self
            .table
            .with(|table| Some(table.open.get(&serial)?.values));
        let Some(kept) = kept else {
            return false;
        };
        let mut pairs = kept.iter().zip(values.iter());
        pairs.all(|(earlier, later)| earlier.is_same(later))
    }

    /// The record of each opening, oldest first, in a Ruby array.
    pub fn records(&self) -> Obj {
        vm::without_collecting(|paused| {
            let records = self
                .table
                .with(|table| paused.collect(table.open.values().map(|one| one.record)));
            Obj::array_of(records)
        })
    }

    /// Forgets the openings whose records are in the Ruby hash, which compares by identity.
    pub fn forget(&self, records: Obj) {
        let serials: Vec<Serial> = self
            .table
            .with(|table| table.open.keys().copied().collect());
        for serial in serials {
            let record = self
                .table
                .with(|table| Some(table.open.get(&serial)?.record));
            if record.and_then(|record| records.fetch(record)).is_some() {
                self.table.with(|table| table.remove(serial));
            }
        }
    }
}

impl Table {
    /// Returns its record.
    fn remove(&mut self, serial: Serial) -> Option<Obj> {
        let opening = self.open.remove(&serial)?;
        for key in keys_of(opening.values) {
            let entry = (opening.pairing, key);
            let Some(serials) = self.index.get_mut(&entry) else {
                continue;
            };
            serials.retain(|&other| other != serial);
            if serials.is_empty() {
                self.index.remove(&entry);
            }
        }
        Some(opening.record)
    }
}

/// Two lists of values that are the same have a key in common.
fn keys_of(values: Fingerprints) -> Vec<Address> {
    match values.iter().next() {
        Some(first) => first.keys().collect(),
        None => vec![Obj::NIL.address()],
    }
}
