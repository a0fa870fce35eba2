//! Method entries, read in place. Everything here reads only, unless it says otherwise.
//!
//! Reflection cannot say whether a method is refined, or whether an entry only changes visibility,
//! and both decide how a method may be wrapped and put back.

use super::layout::{WORD, data_of, layout, word};
use super::natives::Function;
use super::object::{Builtin, Name, Obj};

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
pub struct Entry(pub(super) usize);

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
        match self.field(Self::DEFINITION) {
            0 => Self::UNDEFINED,
            // SAFETY: an entry keeps its definition alive, and that is at least four words long.
            definition => unsafe { word(definition, index) },
        }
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

    /// Writes: makes `super` start where it did for `original`. Ruby records that in the entry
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

    /// Writes: makes a new `UnboundMethod`, of the same name and class, stand for this entry.
    pub(super) fn put_into(self, method: Obj) {
        if Self::of_method(method).is_some() {
            // SAFETY: that word of a method object is its entry, and the collector is told of the write.
            unsafe {
                (data_of(method) as *mut usize).add(layout().entry_in_method).write(self.0);
                rb_sys::rb_gc_writebarrier(method.0, self.0 as _);
            }
        }
    }

    /// Writes: makes an entry that no table or cache holds into one of `owner`.
    pub(super) fn move_to(self, owner: Obj) {
        for field in [Self::OWNER, Self::DEFINED_CLASS] {
            // SAFETY: both words hold a class, and nothing else reads them now.
            unsafe { ((self.0 + field * WORD) as *mut usize).write(owner.0 as usize) };
        }
        if owner != Builtin::Object.get() {
            // SAFETY: both are live heap objects. `Object` needs no barrier, since it is a root.
            unsafe { rb_sys::rb_gc_writebarrier(self.0 as _, owner.0) };
        }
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
}
