//! Ancestor chains and method tables, read in place. Everything here reads only, unless it says
//! otherwise.
//!
//! Reflection cannot say whether a method is refined, or whether an entry only changes visibility,
//! and both decide how a method may be wrapped and put back.

use super::layout::{WORD, data_of, layout, word};
use super::natives::Function;
use super::object::{Builtin, Kind, Name, Obj, name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Public,
    Private,
    Protected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Method,
    /// `public :name` and the like, for a method defined further up.
    VisibilityOnly,
    /// `undef_method`, or a method that this platform lacks.
    Undefined,
}

/// The identity of a method's body. Aliases and copies share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Definition(usize);

/// A method entry (`rb_method_entry_t`). It is a Ruby object, so it is kept only on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry(usize);

impl Entry {
    const DEFINED_CLASS: usize = 1;
    pub(super) const DEFINITION: usize = 2;
    pub(super) const NAME: usize = 3;
    const OWNER: usize = 4;

    const NATIVE: usize = 1;
    const VISIBILITY_ONLY: usize = 5;
    const ALIAS: usize = 6;
    const UNDEFINED: usize = 7;
    const NOT_IMPLEMENTED: usize = 8;
    const REFINED: usize = 11;

    /// # Safety
    /// The address is that of a live method entry.
    pub(super) unsafe fn at(address: usize) -> Self {
        Self(address)
    }

    /// The entry inside a `Method` or `UnboundMethod`.
    pub fn of_method(method: Obj) -> Option<Self> {
        // SAFETY: both classes use one structure, in which the probe found the entry.
        unsafe {
            Obj(rb_sys::rb_obj_is_method(method.0))
                .is_truthy()
                .then(|| Self(word(data_of(method), layout().entry_in_method)))
        }
    }

    #[inline]
    fn field(self, index: usize) -> usize {
        // SAFETY: an entry has five words, which the probe checked.
        unsafe { word(self.0, index) }
    }

    /// A word of the definition: first its type, then a body that depends on the type.
    #[inline]
    fn body(self, index: usize) -> usize {
        // SAFETY: an entry that has a definition keeps it alive, and it is at least four words long.
        self.has_definition().then(|| unsafe { word(self.field(Self::DEFINITION), index) }).unwrap_or(Self::UNDEFINED)
    }

    #[inline]
    fn has_definition(self) -> bool {
        self.field(Self::DEFINITION) != 0
    }

    #[inline]
    fn type_code(self) -> usize {
        self.body(0) & 0xf
    }

    pub fn kind(self) -> EntryKind {
        match self.type_code() {
            Self::VISIBILITY_ONLY => EntryKind::VisibilityOnly,
            Self::UNDEFINED | Self::NOT_IMPLEMENTED => EntryKind::Undefined,
            _ => EntryKind::Method,
        }
    }

    #[inline]
    pub fn name(self) -> Name {
        Name(self.field(Self::NAME) as _)
    }

    #[inline]
    pub fn owner(self) -> Obj {
        Obj(self.field(Self::OWNER) as _)
    }

    pub fn definition(self) -> Definition {
        Definition(self.field(Self::DEFINITION))
    }

    pub fn visibility(self) -> Visibility {
        match self.field(0) >> 16 & 0b11 {
            2 => Visibility::Private,
            3 => Visibility::Protected,
            _ => Visibility::Public,
        }
    }

    /// Whether a call cache may hold it. Ruby relies on this flag to know what to invalidate.
    pub(super) fn is_cached(self) -> bool {
        self.field(0) >> 20 & 1 == 1
    }

    pub fn is_refined(self) -> bool {
        self.type_code() == Self::REFINED
    }

    /// The entry that a refinement stands in front of, if this table has one; else itself.
    #[inline]
    pub fn unrefined(self) -> Option<Self> {
        if self.is_refined() { Some(Self(self.body(1))).filter(|entry| entry.0 != 0) } else { Some(self) }
    }

    /// The entry that an alias stands for; else itself.
    pub fn unaliased(self) -> Self {
        if self.type_code() == Self::ALIAS { Self(self.body(1)) } else { self }
    }

    #[inline]
    pub fn function(self) -> Option<Function> {
        (self.type_code() == Self::NATIVE).then(|| Function { address: self.body(1), arity: self.body(3) as _ })
    }

    /// The name that a native method was first defined under, as a string.
    pub fn first_name(self) -> Obj {
        // SAFETY: it accepts a method entry, and for a native one returns a string that Ruby keeps.
        self.function().map_or(Obj::NIL, |_| Obj(unsafe { rb_sys::rb_profile_frame_method_name(self.0 as _) }))
    }

    /// Writes: makes a native method run another function of the same arity, under all its names.
    pub fn redirect(self, to: Function) {
        if self.function().is_some_and(|from| from.arity == to.arity) {
            // SAFETY: this word of a native definition is its function, and the signatures agree.
            unsafe { ((self.field(Self::DEFINITION) + WORD) as *mut usize).write(to.address) };
        }
    }

    /// Writes: makes `super` start where it did for `original`. Ruby 3.1 records that in the entry
    /// for an alias of an inherited method, and `define_method` does not carry it over.
    pub(super) fn inherit_super_from(self, original: Self) {
        let class = original.field(Self::DEFINED_CLASS);
        if self.definition() == original.definition() && ![0, self.field(Self::OWNER)].contains(&class) {
            // SAFETY: the entry is new and in no call cache, and the collector is told of the write.
            unsafe {
                ((self.0 + Self::DEFINED_CLASS * WORD) as *mut usize).write(class);
                rb_sys::rb_gc_writebarrier(self.0 as _, class as _);
            }
        }
    }
}

/// `struct rb_id_table`: open addressing with quadratic probing.
#[repr(C)]
struct Table {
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
    fn key(self) -> u32 {
        (if self.0 < 1024 { self.0 } else { self.0 >> 4 }) as u32
    }
}

impl Obj {
    /// The receiver of a `Method`; for anything else, `nil`.
    #[inline]
    pub fn bound_receiver(self) -> Self {
        let class = Builtin::Method.get();
        if self.lookup_class() != class && self.class() != class {
            return Self::NIL;
        }
        // SAFETY: only Ruby makes instances of this class, and they begin with the receiver.
        Self(unsafe { word(data_of(self), 0) } as _)
    }

    fn is_link(self) -> bool {
        matches!(self.kind(), Kind::Class | Kind::Module | Kind::Included)
    }

    /// The links that method look-up visits from this class or module, itself first.
    #[inline]
    pub fn chain(self) -> impl Iterator<Item = Self> + Clone {
        // SAFETY: only a link is passed; the last one answers zero.
        let next =
            |link: &Self| Some(Self(unsafe { rb_sys::rb_class_get_superclass(link.0) })).filter(|next| next.0 != 0);
        std::iter::successors(self.is_link().then_some(self), next)
    }

    /// The links before the next class: the modules prepended to this one, itself, and those it includes.
    pub fn segment(self) -> impl Iterator<Item = Self> + Clone {
        self.chain().take_while(move |&link| link == self || link.kind() == Kind::Included)
    }

    /// The class or module that a link stands for.
    #[inline]
    pub fn link_owner(self) -> Self {
        if self.kind() == Kind::Included { self.lookup_class() } else { self }
    }

    /// The link that holds this class's own methods. It is another one once a module is prepended.
    pub fn origin(self) -> Self {
        self.segment().skip(1).find(|link| link.link_owner() == self).unwrap_or(self)
    }

    /// Valid until Ruby next runs, so it never leaves this file.
    #[inline]
    fn table(self) -> *mut Table {
        // SAFETY: the probe found a link's table on this path.
        if self.is_link() {
            (unsafe { layout().methods_in_class.follow(self) }) as *mut Table
        } else {
            std::ptr::null_mut()
        }
    }

    #[inline]
    fn slots<'a>(self) -> &'a [Slot] {
        // SAFETY: the probe checked the shape of a table.
        unsafe {
            let table = self.table().as_ref().filter(|table| table.capacity > 0);
            table.map_or(&[], |table| std::slice::from_raw_parts(table.slots, table.capacity as usize))
        }
    }

    #[inline]
    fn slot_of(self, name: Name) -> Option<(usize, Entry)> {
        let (slots, key) = (self.slots(), name.key());
        let mask = slots.len().wrapping_sub(1);
        let mut at = key as usize & mask;
        for step in 1..=slots.len() {
            let slot = slots.get(at)?;
            if slot.key == key {
                return Some((at, Entry(slot.entry)));
            } else if slot.collided == 0 {
                break;
            }
            at = (at + step) & mask;
        }
        None
    }

    /// The entry in this one link.
    #[inline]
    pub fn entry(self, name: Name) -> Option<Entry> {
        self.slot_of(name).map(|found| found.1)
    }

    /// Writes: deletes a class's entry if no call has ever found it, and says whether it did. Most
    /// wrappers are never called, and for them Ruby's own removal has nothing more to do but a hook.
    pub(super) fn delete_unused_entry(self, name: Name) -> bool {
        let unused = |(_, entry): &(usize, Entry)| !entry.is_cached() && !entry.is_refined();
        let Some((at, _)) = self.slot_of(name).filter(unused).filter(|_| self.kind() == Kind::Class) else {
            return false;
        };
        // SAFETY: the slot was just found in this table. These are the steps of `hash_delete_index`.
        unsafe {
            let table = &mut *self.table();
            let slot = &mut *table.slots.add(at);
            table.used -= i32::from(slot.collided == 0);
            table.count -= 1;
            (slot.key, slot.entry) = (0, 0);
        }
        true
    }

    /// Visits the entries in this one link. `visit` must not call Ruby.
    pub fn each_entry(self, visit: impl FnMut(Entry)) {
        self.slots().iter().filter(|slot| slot.key != 0).map(|slot| Entry(slot.entry)).for_each(visit);
    }

    /// The entry that a message finds from this class, leaving refinements aside.
    #[inline]
    pub fn find_entry(self, name: Name) -> Option<Entry> {
        self.chain().find_map(|link| link.entry(name)?.unrefined())
    }

    /// This class's or module's own entry, leaving refinements aside.
    pub fn own_entry(self, name: Name) -> Option<Entry> {
        self.origin().entry(name)?.unrefined()
    }

    /// Calls Ruby: an array of every class below this one, singleton classes too.
    pub fn descendants(self) -> Self {
        let Some(subclasses) = layout().subclasses_in_class.filter(|_| self.kind() == Kind::Class) else {
            let space = Builtin::Object.get().send(name!("const_get"), &[name!("ObjectSpace").symbol()]);
            return space.send(name!("each_object"), &[self.singleton_class()]).send(name!("to_a"), &[]);
        };
        // SAFETY: a list is a head, then entries of a link and the next entry, as the probe checked.
        // With the collector off it holds no dead class, and does not change.
        let children = |parent| unsafe {
            let next = |&entry: &usize| Some(word(entry, 1)).filter(|&next| next != 0);
            let head = Some(subclasses.follow(parent)).filter(|&head| head != 0);
            std::iter::successors(head, next).skip(1).map(|entry| Self(word(entry, 0) as _)).collect::<Vec<_>>()
        };
        super::without_collecting(|| {
            let (found, mut links) = (Self::new_array(), children(self));
            while let Some(link) = links.pop() {
                links.extend(children(link));
                if link.kind() == Kind::Class {
                    found.push(link);
                }
            }
            found
        })
    }
}
