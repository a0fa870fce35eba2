//! Method tables (`struct rb_id_table`), read in place, and two shortcuts for writing to them.
//!
//! Nearly all that Ruby does to add or remove a method is to invalidate caches and call hooks. A
//! wrapper wants no hook, most are never called and so never cached, and a singleton class that was
//! made a moment ago has no cache. The shortcuts serve just those cases, at a fifth of the cost.

use magnus::gc::Marker;

use super::editing::Editor;
use super::entries::{Entry, Visibility};
use super::layout::layout;
use super::object::{Builtin, Kind, Name, Obj, name};

/// Open addressing with quadratic probing.
#[repr(C)]
struct RawTable {
    capacity: i32,
    count: i32,
    used: i32,
    slots: *mut Slot,
}

#[repr(C)]
struct Slot {
    key: u32,
    collided: i32,
    entry: usize,
}

impl Name {
    /// Operators are their own key. Other names drop the four bits that give their scope.
    #[inline]
    fn key(self) -> u32 {
        (if self.0 < 1024 { self.0 } else { self.0 >> 4 }) as u32
    }

    /// The slots at which it may be, in order.
    #[inline]
    fn places(self, capacity: usize) -> impl Iterator<Item = usize> {
        let start = self.key() as usize;
        (0..capacity).map(move |step| (start + step * (step + 1) / 2) & (capacity - 1))
    }
}

/// The entries of one link of a chain. Reads only, and is valid until Ruby code next runs.
#[derive(Clone, Copy)]
pub struct Table(&'static [Slot]);

impl Table {
    #[inline]
    fn place_of(self, name: Name) -> Option<usize> {
        for at in name.places(self.0.len()) {
            let slot = self.0.get(at)?;
            if slot.key == name.key() {
                return Some(at);
            } else if slot.collided == 0 {
                break;
            }
        }
        None
    }

    #[inline]
    pub fn entry(self, name: Name) -> Option<Entry> {
        self.0.get(self.place_of(name)?).map(|slot| Entry(slot.entry))
    }

    #[inline]
    pub fn entries(self) -> impl Iterator<Item = Entry> {
        self.0.iter().filter(|slot| slot.key != 0).map(|slot| Entry(slot.entry))
    }
}

/// A public method's entry that is in no table and no cache, and so can be used again.
pub struct Spare(Entry);

impl Spare {
    pub fn name(&self) -> Name {
        self.0.name()
    }

    pub fn mark(&self, marker: &Marker) {
        Obj(self.0.0 as _).mark(marker);
    }
}

/// A singleton class that was made just now, for an object that is no module. No method has been
/// looked up in it, and nothing inherits from it. It must be filled before any Ruby code runs.
pub struct NewSingleton(Obj);

impl NewSingleton {
    pub fn of(object: Obj) -> Option<Self> {
        (!object.is_module() && !object.lookup_class().is_singleton_class()).then(|| Self(object.singleton_class()))
    }

    pub fn class(&self) -> Obj {
        self.0
    }

    /// Gives it up to `most` methods, of different names. `spares` is called after any collection.
    pub fn fill(self, most: usize, spares: impl FnOnce(&mut dyn FnMut(Spare))) {
        let capacity = (2 * most).next_power_of_two().max(4);
        // SAFETY: the table is empty and nothing else is using it. Its slots come from the allocator
        // that Ruby frees them with, and the collector cannot run once they are installed.
        let (table, slots) = unsafe {
            let slots: *mut Slot = rb_sys::ruby_xcalloc(capacity as _, size_of::<Slot>() as _).cast();
            let Some(table) = self.0.raw_table().as_mut().filter(|table| table.count == 0) else {
                return rb_sys::ruby_xfree(slots.cast());
            };
            let old = std::mem::replace(table, RawTable { capacity: capacity as i32, count: 0, used: 0, slots });
            rb_sys::ruby_xfree(old.slots.cast());
            (table, std::slice::from_raw_parts_mut(slots, capacity))
        };
        spares(&mut |Spare(entry)| {
            let room = if (table.count as usize) < most { capacity } else { 0 };
            for at in entry.name().places(room) {
                if slots[at].key == 0 {
                    entry.move_to(self.0);
                    (slots[at].key, slots[at].entry) = (entry.name().key(), entry.0);
                    // SAFETY: both are live heap objects.
                    unsafe { rb_sys::rb_gc_writebarrier(self.0.0, entry.0 as _) };
                    (table.count, table.used) = (table.count + 1, table.used + 1);
                    return;
                }
                slots[at].collided = 1;
            }
        });
    }
}

impl Obj {
    #[inline]
    fn raw_table(self) -> *mut RawTable {
        // SAFETY: the probe found a link's table on this path.
        let address = if self.is_link() { unsafe { layout().methods_in_class.follow(self) } } else { 0 };
        address as *mut RawTable
    }

    #[inline]
    pub fn table(self) -> Table {
        // SAFETY: the probe checked the shape of a table.
        unsafe {
            let table = self.raw_table().as_ref().filter(|table| table.capacity > 0);
            Table(table.map_or(&[], |table| std::slice::from_raw_parts(table.slots, table.capacity as usize)))
        }
    }

    /// Frees the slots of a plain object's singleton class, if it has no method left. Ruby never
    /// shrinks a table, and this garbage would bring on full collections of a large heap.
    pub fn trim_table(self) {
        let has_quiet_hooks =
            || !Editor::has_custom_hook(self) && self.lookup_class().has_basic_method(name!("method_added"));
        if self.attached().is_none_or(Obj::is_module) || !has_quiet_hooks() {
            return;
        }
        // SAFETY: only `clone` walks such a table while Ruby code runs, and with no hook and no other
        // thread none is under way. A table with no slots is how Ruby makes a new one.
        unsafe {
            if let Some(table) =
                self.raw_table().as_mut().filter(|table| table.count == 0 && rb_sys::rb_thread_alone() != 0)
            {
                let empty = RawTable { capacity: 0, count: 0, used: 0, slots: std::ptr::null_mut() };
                rb_sys::ruby_xfree(std::mem::replace(table, empty).slots.cast());
            }
        }
    }

    /// Takes out of a class's table each public entry that is wanted and that no call has found.
    /// Runs no Ruby code. The spares must be marked from here on.
    pub fn take_unused_entries(self, wanted: impl Fn(Entry) -> bool, mut keep: impl FnMut(Spare)) {
        // SAFETY: the probe checked the shape of a table, and nothing else is using this one.
        let Some(table) =
            (unsafe { self.raw_table().as_mut() }).filter(|table| table.count > 0 && self.kind() == Kind::Class)
        else {
            return;
        };
        // SAFETY: as above.
        for slot in unsafe { std::slice::from_raw_parts_mut(table.slots, table.capacity as usize) } {
            let entry = Entry(slot.entry);
            if slot.key != 0 && !entry.is_cached() && entry.visibility() == Visibility::Public && wanted(entry) {
                // These are the steps of Ruby's `hash_delete_index`.
                table.used -= i32::from(slot.collided == 0);
                table.count -= 1;
                (slot.key, slot.entry) = (0, 0);
                entry.move_to(Builtin::Object.get());
                keep(Spare(entry));
            }
        }
    }
}
