//! Ruby values and names, compared by identity. Nothing here sends a message unless it says so.

use std::ffi::c_int;
use std::marker::PhantomData;

use magnus::rb_sys::{AsRawValue, FromRawValue};
use rb_sys::{ID, VALUE, ruby_fl_type, ruby_value_type};

/// Any Ruby value. It is not `Send`, and so cannot be put where nothing would mark it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Obj(pub(super) VALUE, PhantomData<*const ()>);

/// A Ruby value that is never freed or moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lasting(VALUE);

impl Lasting {
    pub const NIL: Self = Self(Obj::NIL.0);
    #[inline]
    pub fn get(self) -> Obj {
        Obj::raw(self.0)
    }
}

/// Where a value is, for use as a key. It stands for that value only while something pins the
/// value, and nothing can get the value back from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(VALUE);

impl Address {
    pub fn number(self) -> u64 {
        self.0
    }
}

/// A method or variable name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub(super) ID);

/// A [`Name`] that is interned once.
macro_rules! name {
    ($text:literal) => {{
        static NAME: std::sync::OnceLock<$crate::vm::Name> = std::sync::OnceLock::new();
        *NAME.get_or_init(|| $crate::vm::Name::new($text))
    }};
}
pub(crate) use name;

impl Name {
    pub fn new(text: &str) -> Self {
        // SAFETY: the pointer and length describe `text`.
        Self(unsafe { rb_sys::rb_intern2(text.as_ptr().cast(), text.len() as _) })
    }

    pub fn symbol(self) -> Obj {
        // SAFETY: a `Name` is always an interned id.
        Obj::raw(unsafe { rb_sys::rb_id2sym(self.0) })
    }

    /// Reads only.
    pub fn text(self) -> String {
        // SAFETY: a `Name` is always an interned id, whose string Ruby keeps.
        Obj::raw(unsafe { rb_sys::rb_id2str(self.0) })
            .with_bytes(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }
}

/// How a value is represented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `nil`, `true`, `false` or a symbol: equal only to itself.
    Atom,
    SmallInteger,
    OtherNumber,
    String,
    Array,
    Hash,
    Class,
    Module,
    Other,
}

/// Ruby's own classes and modules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Array,
    BasicObject,
    Binding,
    Class,
    Dir,
    Exception,
    Fiber,
    File,
    Float,
    Hash,
    Kernel,
    Marshal,
    Method,
    Module,
    NameError,
    NoMemoryError,
    Numeric,
    Object,
    Proc,
    Process,
    Refinement,
    RuntimeError,
    SignalException,
    String,
    Symbol,
    SystemExit,
    Thread,
    ThreadError,
    TypeError,
    UnboundMethod,
}

impl Builtin {
    pub fn get(self) -> Obj {
        // SAFETY: Ruby sets these globals as it boots, and never changes them.
        Obj::raw(unsafe {
            match self {
                Self::Array => rb_sys::rb_cArray,
                Self::BasicObject => rb_sys::rb_cBasicObject,
                Self::Binding => rb_sys::rb_cBinding,
                Self::Class => rb_sys::rb_cClass,
                Self::Dir => rb_sys::rb_cDir,
                Self::Fiber => rb_sys::rb_path2class(c"Fiber".as_ptr()),
                Self::Float => rb_sys::rb_cFloat,
                Self::Symbol => rb_sys::rb_cSymbol,
                Self::File => rb_sys::rb_cFile,
                Self::Exception => rb_sys::rb_eException,
                Self::ThreadError => rb_sys::rb_eThreadError,
                Self::Hash => rb_sys::rb_cHash,
                Self::Kernel => rb_sys::rb_mKernel,
                Self::Marshal => rb_sys::rb_path2class(c"Marshal".as_ptr()),
                Self::Method => rb_sys::rb_cMethod,
                Self::Module => rb_sys::rb_cModule,
                Self::NameError => rb_sys::rb_eNameError,
                Self::NoMemoryError => rb_sys::rb_eNoMemError,
                Self::Numeric => rb_sys::rb_cNumeric,
                Self::Object => rb_sys::rb_cObject,
                Self::Proc => rb_sys::rb_cProc,
                Self::Process => rb_sys::rb_mProcess,
                Self::Refinement => rb_sys::rb_cRefinement,
                Self::RuntimeError => rb_sys::rb_eRuntimeError,
                Self::SignalException => rb_sys::rb_eSignal,
                Self::String => rb_sys::rb_cString,
                Self::SystemExit => rb_sys::rb_eSystemExit,
                Self::Thread => rb_sys::rb_cThread,
                Self::TypeError => rb_sys::rb_eTypeError,
                Self::UnboundMethod => rb_sys::rb_cUnboundMethod,
            }
        })
    }
}

impl Obj {
    pub const NIL: Self = Self::raw(rb_sys::Qnil as VALUE);

    #[inline]
    pub(super) const fn raw(value: VALUE) -> Self {
        Self(value, PhantomData)
    }

    pub fn of(value: impl magnus::value::ReprValue) -> Self {
        Self::raw(value.as_value().as_raw())
    }

    pub fn value(self) -> magnus::Value {
        // SAFETY: an `Obj` holds a valid Ruby value.
        unsafe { magnus::Value::from_raw(self.0) }
    }

    pub fn integer(number: i64) -> Self {
        Self::raw(rb_sys::macros::LONG2NUM(number))
    }

    pub fn boolean(flag: bool) -> Self {
        Self::raw(if flag { rb_sys::Qtrue } else { rb_sys::Qfalse } as VALUE)
    }

    /// A small integer that is not negative.
    pub fn to_u32(self) -> Option<u32> {
        (self.kind() == Kind::SmallInteger)
            .then(|| magnus::TryConvert::try_convert(self.value()).ok())?
    }

    pub fn is_truthy(self) -> bool {
        rb_sys::macros::TEST(self.0)
    }

    pub fn unless_nil(self) -> Option<Self> {
        (self != Self::NIL).then_some(self)
    }

    /// Reads only.
    #[inline]
    pub fn kind(self) -> Kind {
        use ruby_value_type::*;
        // SAFETY: an `Obj` holds a valid Ruby value.
        match unsafe { rb_sys::macros::RB_TYPE(self.0) } {
            RUBY_T_NIL | RUBY_T_TRUE | RUBY_T_FALSE | RUBY_T_SYMBOL => Kind::Atom,
            RUBY_T_FIXNUM => Kind::SmallInteger,
            RUBY_T_FLOAT | RUBY_T_BIGNUM => Kind::OtherNumber,
            RUBY_T_STRING => Kind::String,
            RUBY_T_ARRAY => Kind::Array,
            RUBY_T_HASH => Kind::Hash,
            RUBY_T_CLASS => Kind::Class,
            RUBY_T_MODULE => Kind::Module,
            _ => Kind::Other,
        }
    }

    /// Reads only.
    pub fn is_module(self) -> bool {
        matches!(self.kind(), Kind::Class | Kind::Module)
    }

    /// Reads only.
    pub fn is_array(self) -> bool {
        self.kind() == Kind::Array
    }

    /// Whether it is held in the word itself, and not on the heap.
    pub fn is_immediate(self) -> bool {
        rb_sys::macros::SPECIAL_CONST_P(self.0)
    }

    fn basic(self) -> Option<*mut rb_sys::RBasic> {
        (!self.is_immediate()).then_some(self.0 as *mut rb_sys::RBasic)
    }

    fn has_flag(self, flag: VALUE) -> bool {
        // SAFETY: every heap object begins with an `RBasic`.
        self.basic()
            .is_some_and(|basic| unsafe { (*basic).flags } & flag != 0)
    }

    /// Where method look-up starts: the singleton class, if there is one. Reads only.
    pub fn lookup_class(self) -> Self {
        // SAFETY: every heap object begins with an `RBasic`.
        self.basic().map_or_else(
            || self.class(),
            |basic| Self::raw(unsafe { (*basic).klass }),
        )
    }

    /// Reads only.
    pub fn class(self) -> Self {
        // SAFETY: accepts any value.
        Self::raw(unsafe { rb_sys::rb_obj_class(self.0) })
    }

    /// Reads only.
    pub fn is_a(self, module: Self) -> bool {
        // SAFETY: accepts any value and a module, and then cannot raise.
        module.is_module()
            && Self::raw(unsafe { rb_sys::rb_obj_is_kind_of(self.0, module.0) }).is_truthy()
    }

    /// Reads only.
    pub fn is_singleton_class(self) -> bool {
        self.kind() == Kind::Class && self.has_flag(ruby_fl_type::RUBY_FL_SINGLETON as VALUE)
    }

    /// Reads only.
    pub fn can_have_singleton_class(self) -> bool {
        match self.kind() {
            Kind::Atom | Kind::SmallInteger | Kind::OtherNumber => false,
            Kind::String => !self.has_flag(rb_sys::ruby_rstring_flags::RSTRING_FSTR as VALUE),
            _ => true,
        }
    }

    /// Ruby shares its own numbers, so none has an identity. A `Numeric` written in Ruby has.
    pub fn is_watchable(self) -> bool {
        self.can_have_singleton_class()
            && (self.is_plain_object() || !self.is_a(Builtin::Numeric.get()))
    }

    /// Whether it holds nothing but instance variables. Reads only.
    pub fn is_plain_object(self) -> bool {
        // SAFETY: an `Obj` holds a valid Ruby value.
        unsafe { rb_sys::macros::RB_TYPE(self.0) == ruby_value_type::RUBY_T_OBJECT }
    }

    /// Makes one if need be. Raises for a value that cannot have one.
    pub fn singleton_class(self) -> Self {
        // SAFETY: accepts any value.
        Self::raw(unsafe { rb_sys::rb_singleton_class(self.0) })
    }

    /// The object that a singleton class belongs to. Reads only.
    pub fn attached(self) -> Option<Self> {
        // Ruby 3.1 has no function for it, and keeps it in this variable.
        #[cfg(ruby_3_1)]
        let attached = || self.hidden(name!("__attached__"));
        #[cfg(not(ruby_3_1))]
        // SAFETY: called only for a singleton class, and then cannot raise.
        let attached = || Self::raw(unsafe { rb_sys::rb_class_attached_object(self.0) });
        self.is_singleton_class().then(attached)
    }

    /// Reads only.
    pub fn is_frozen(self) -> bool {
        self.has_flag(ruby_fl_type::RUBY_FL_FREEZE as VALUE)
    }

    pub fn freeze(self) {
        // SAFETY: accepts any value.
        unsafe { rb_sys::rb_obj_freeze(self.0) };
    }

    /// An instance variable, usually one with no `@`, which Ruby code cannot see.
    pub fn hidden(self, name: Name) -> Self {
        // SAFETY: accepts any value.
        Self::raw(unsafe { rb_sys::rb_attr_get(self.0, name.0) })
    }

    pub fn set_hidden(self, name: Name, value: Self) {
        // SAFETY: accepts any values, and raises if this one is frozen.
        unsafe { rb_sys::rb_ivar_set(self.0, name.0, value.0) };
    }

    /// Raises unless the object has the variable, which must be one with an `@`.
    pub fn remove_variable(self, name: Name) {
        // SAFETY: accepts any value and a symbol.
        unsafe { rb_sys::rb_obj_remove_instance_variable(self.0, name.symbol().0) };
    }

    /// The name that a symbol or string stands for, if anything has that name.
    pub fn existing_name(self) -> Option<Name> {
        let mut value = self.0;
        // SAFETY: only a symbol or a string is passed, so no conversion method is called.
        let id = unsafe {
            (rb_sys::macros::RB_SYMBOL_P(value) || self.kind() == Kind::String)
                .then(|| rb_sys::rb_check_id(&mut value))
        };
        id.filter(|&id| id != 0).map(Name)
    }

    /// The name that a symbol or an ASCII string stands for. Ruby keeps a new one for good.
    pub fn interned(self) -> Option<Name> {
        if self.kind() != Kind::String || !self.with_bytes(<[u8]>::is_ascii) {
            return self.to_name();
        }
        // SAFETY: it is a string.
        Some(Name(unsafe { rb_sys::rb_intern_str(self.0) }))
    }

    /// The name that a symbol stands for.
    pub fn to_name(self) -> Option<Name> {
        // SAFETY: `rb_sym2id` is given only a symbol.
        unsafe { rb_sys::macros::RB_SYMBOL_P(self.0).then(|| Name(rb_sys::rb_sym2id(self.0))) }
    }

    /// Whether look-up from this class finds the method that Ruby booted with.
    pub fn has_basic_method(self, name: Name) -> bool {
        // SAFETY: only a class is passed.
        self.kind() == Kind::Class
            && unsafe { rb_sys::rb_method_basic_definition_p(self.0, name.0) } != 0
    }

    /// Sends a message, with no block.
    pub fn send(self, name: Name, arguments: &[Self]) -> Self {
        // SAFETY: the pointer and length describe `arguments`, and `Obj` is a transparent `VALUE`.
        Self::raw(unsafe {
            rb_sys::rb_funcallv(
                self.0,
                name.0,
                arguments.len() as c_int,
                arguments.as_ptr().cast(),
            )
        })
    }

    /// Whether it is the same object, or says that it is `eql?`.
    pub fn is_eql(self, other: Self) -> bool {
        // SAFETY: accepts any values.
        unsafe { rb_sys::rb_eql(self.0, other.0) != 0 }
    }

    /// Keeps the value alive, and where it is, for the life of the process.
    pub fn keep_forever(self) -> Lasting {
        // SAFETY: accepts any value.
        unsafe { rb_sys::rb_gc_register_mark_object(self.0) };
        Lasting(self.0)
    }

    #[inline]
    pub fn address(self) -> Address {
        Address(self.0)
    }
}
