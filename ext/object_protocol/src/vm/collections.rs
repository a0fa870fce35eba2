//! Strings, arrays and hashes, read and copied without calling their methods.

use std::ffi::{c_int, c_long};

use rb_sys::VALUE;

use super::methods::Core;
use super::object::{Builtin, Kind, Name, Obj};

impl Obj {
    /// The length of a string in bytes, or of an array or hash; else zero. Reads only.
    #[inline]
    pub fn size(self) -> usize {
        // SAFETY: each call is given the type that it needs.
        unsafe {
            match self.kind() {
                Kind::String => rb_sys::macros::RSTRING_LEN(self.0) as usize,
                Kind::Array => rb_sys::macros::RARRAY_LEN(self.0) as usize,
                Kind::Hash => rb_sys::rb_hash_size_num(self.0) as usize,
                _ => 0,
            }
        }
    }

    /// Reads a string's bytes; anything else has none. `read` must not call Ruby.
    pub fn with_bytes<T>(self, read: impl FnOnce(&[u8]) -> T) -> T {
        if self.kind() != Kind::String || self.size() == 0 {
            return read(&[]);
        }
        // SAFETY: it is a string, which cannot change or move while no Ruby code runs.
        read(unsafe {
            std::slice::from_raw_parts(rb_sys::macros::RSTRING_PTR(self.0).cast(), self.size())
        })
    }

    /// `String#==`, for two strings.
    pub fn is_same_text(self, other: Self) -> bool {
        // SAFETY: both are strings, so nothing is converted.
        self.kind() == Kind::String
            && other.kind() == Kind::String
            && Self::raw(unsafe { rb_sys::rb_str_equal(self.0, other.0) }).is_truthy()
    }

    /// A plain string with the text of this one. Unlike a `dup`, it does not refer to this one.
    pub fn separate_text(self) -> Self {
        if self.kind() != Kind::String {
            return self;
        }
        // SAFETY: it is a string, and the new one is made before its bytes are read.
        unsafe {
            let copy = rb_sys::rb_str_buf_new(self.size() as c_long);
            rb_sys::rb_str_cat(
                copy,
                rb_sys::macros::RSTRING_PTR(self.0),
                self.size() as c_long,
            );
            rb_sys::rb_enc_copy(copy, self.0);
            Self::raw(copy)
        }
    }

    /// What `Marshal.dump` gives.
    pub fn marshalled(self) -> Self {
        // SAFETY: accepts any value, and `nil` asks for a string.
        Self::raw(unsafe { rb_sys::rb_marshal_dump(self.0, Self::NIL.0) })
    }

    pub fn new_array() -> Self {
        // SAFETY: takes no input.
        Self::raw(unsafe { rb_sys::rb_ary_new() })
    }

    /// An array that `ObjectSpace` does not show. It must never reach Ruby code.
    pub fn new_hidden_array() -> Self {
        Self::hidden_array_with_room(0)
    }

    pub fn hidden_array_with_room(room: usize) -> Self {
        // SAFETY: the array is new, so nothing else expects it to have a class.
        Self::raw(unsafe { rb_sys::rb_obj_hide(rb_sys::rb_ary_new_capa(room as c_long)) })
    }

    /// An array's element, or `nil`. Reads only.
    #[inline]
    pub fn at(self, index: usize) -> Self {
        if self.kind() != Kind::Array || index >= self.size() {
            return Self::NIL;
        }
        // SAFETY: it is an array, and the index is within it.
        Self::raw(unsafe { *rb_sys::macros::RARRAY_CONST_PTR(self.0).add(index) })
    }

    /// An array's elements. Safe if the array changes on the way.
    pub fn elements(self) -> impl Iterator<Item = Self> {
        (0..if self.kind() == Kind::Array {
            self.size()
        } else {
            0
        })
            .map(move |index| self.at(index))
    }

    /// May collect garbage, but runs no Ruby code.
    pub fn push(self, value: Self) {
        if self.kind() == Kind::Array {
            // SAFETY: it is an array.
            unsafe { rb_sys::rb_ary_push(self.0, value.0) };
        }
    }

    pub fn store(self, index: usize, value: Self) {
        if self.kind() == Kind::Array {
            // SAFETY: it is an array.
            unsafe { rb_sys::rb_ary_store(self.0, index as c_long, value.0) };
        }
    }

    /// A hash's value, ignoring its default. Sends `hash` and `eql?` to the key.
    pub fn fetch(self, key: Self) -> Option<Self> {
        let missing = rb_sys::Qundef as VALUE;
        // SAFETY: only a hash is passed, and the marker for a missing key does not escape.
        let found = (self.kind() == Kind::Hash)
            .then(|| unsafe { rb_sys::rb_hash_lookup2(self.0, key.0, missing) });
        found.filter(|&value| value != missing).map(Self::raw)
    }

    /// What a hash from the Ruby layer has under a symbol, or `nil`. Reads only.
    pub fn field(self, name: Name) -> Self {
        self.fetch(name.symbol()).unwrap_or(Self::NIL)
    }

    /// A hash for the Ruby layer, with symbols for keys.
    pub fn with_fields(fields: &[(Name, Self)]) -> Self {
        let mut flat = Vec::with_capacity(2 * fields.len());
        for &(name, value) in fields {
            flat.extend([name.symbol().0, value.0]);
        }
        // SAFETY: the hash is new, and the length is that of `flat`. The caller's `fields` keep
        // the values alive, and a symbol that has a `Name` is never collected.
        unsafe {
            let hash = rb_sys::rb_hash_new();
            rb_sys::rb_hash_bulk_insert(flat.len() as c_long, flat.as_ptr(), hash);
            std::hint::black_box(fields);
            Self::raw(hash)
        }
    }

    /// A hash that compares its keys by identity.
    pub fn new_identity_hash() -> Self {
        Core::CompareByIdentity.call(Self::with_fields(&[]), &[])
    }

    /// Sends `hash` and `eql?` to the key, unless the hash compares by identity.
    pub fn insert(self, key: Self, value: Self) {
        if self.kind() == Kind::Hash {
            // SAFETY: it is a hash.
            unsafe { rb_sys::rb_hash_aset(self.0, key.0, value.0) };
        }
    }

    pub fn array_of(values: impl IntoIterator<Item = Self>) -> Self {
        let array = Self::new_array();
        for value in values {
            array.push(value);
        }
        array
    }

    pub fn array_of_numbers(numbers: impl IntoIterator<Item = u32>) -> Self {
        let number = |number: u32| Self::integer(number.into()).0;
        let values: Vec<VALUE> = numbers.into_iter().map(number).collect();
        // SAFETY: the length is that of `values`, which are all immediate.
        Self::raw(unsafe {
            rb_sys::rb_ary_new_from_values(values.len() as c_long, values.as_ptr())
        })
    }

    /// The names in an array of symbols.
    pub fn names(self) -> impl Iterator<Item = Name> {
        self.elements().filter_map(Self::to_name)
    }

    /// Whether the test holds for every key and value of a hash.
    pub fn all_pairs<F: FnMut(Self, Self) -> bool>(self, test: F) -> bool {
        unsafe extern "C" fn visit<F: FnMut(Obj, Obj) -> bool>(
            key: VALUE,
            value: VALUE,
            state: VALUE,
        ) -> c_int {
            // SAFETY: `state` is the address of the pair below, which outlives the iteration.
            let (test, all) = unsafe { &mut *(state as *mut (F, bool)) };
            *all = test(Obj::raw(key), Obj::raw(value));
            if *all {
                rb_sys::st_retval::ST_CONTINUE as c_int
            } else {
                rb_sys::st_retval::ST_STOP as c_int
            }
        }
        let mut state = (test, true);
        if self.kind() == Kind::Hash {
            // SAFETY: it is a hash, and `visit` is given the state type that it expects.
            unsafe { rb_sys::rb_hash_foreach(self.0, Some(visit::<F>), &raw mut state as VALUE) };
        }
        state.1
    }

    /// A hash's keys and values, as an array of pairs.
    pub fn pairs(self) -> Self {
        let pairs = Self::new_array();
        self.all_pairs(|key, value| {
            pairs.push(Self::array_of([key, value]));
            true
        });
        pairs
    }

    /// An unfrozen copy of a string, array or hash, of the same class. Anything else is itself.
    pub fn shallow_copy(self) -> Self {
        // SAFETY: each call is given the type that it needs; an array's class allocates an array.
        let copy = Self::raw(unsafe {
            match self.kind() {
                Kind::String => rb_sys::rb_str_dup(self.0),
                Kind::Array if self.class() == Builtin::Array.get() => rb_sys::rb_ary_dup(self.0),
                Kind::Array => rb_sys::rb_ary_replace(rb_sys::rb_obj_alloc(self.class().0), self.0),
                // This one brings the instance variables along.
                Kind::Hash => return Self::raw(rb_sys::rb_hash_dup(self.0)),
                _ => return self,
            }
        });
        // SAFETY: the copy is a new object of the same type. It has no instance variables yet, as Ruby 4.0 requires.
        unsafe { rb_sys::rb_copy_generic_ivar(copy.0, self.0) };
        copy
    }
}
