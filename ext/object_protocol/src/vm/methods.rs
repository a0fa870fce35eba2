//! `Method` objects, and Ruby's own reflection, saved at load so that no override or wrapper of it is met.

use std::ffi::c_int;
use std::sync::OnceLock;

use super::natives::keywords_given;
use super::object::{Builtin, Lasting, Name, Obj, name};

/// A `Method` or an `UnboundMethod`. Ruby raises if it is asked what only the other kind knows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Method(pub Obj);

/// An `UnboundMethod` that can be called on any receiver without sending it, or the method, a message.
#[derive(Clone, Copy)]
pub struct Original {
    bind: Lasting,
    bind_call: Lasting,
}

impl Original {
    /// Keeps the method for the life of the process.
    pub fn save(method: Method) -> Self {
        let keep = |name| method.0.method(name).0.keep_forever();
        Self {
            bind: keep(name!("bind")),
            bind_call: keep(name!("bind_call")),
        }
    }

    #[inline]
    pub fn bind(self, receiver: Obj) -> Method {
        Method(Method(self.bind.get()).call(&[receiver]))
    }
}

/// Declares [`Core`], with the owner and name of each method.
macro_rules! core_methods {
    ($($variant:ident = $owner:ident $name:literal,)*) => {
        #[derive(Clone, Copy)]
        pub enum Core { $($variant,)* }
        const CORE_METHODS: &[(Builtin, &str)] = &[$((Builtin::$owner, $name),)*];
    };
}

core_methods! {
    InstanceMethod = Module "instance_method",
    IsPublic = Module "public_method_defined?",
    IsProtected = Module "protected_method_defined?",
    IsPrivate = Module "private_method_defined?",
    AwaitsAutoload = Module "autoload?",
    DefineMethod = Module "define_method",
    MakePublic = Module "public",
    MakeProtected = Module "protected",
    MakePrivate = Module "private",
    IdentityHash = Kernel "hash",
    RespondTo = Kernel "respond_to?",
    CompareByIdentity = Hash "compare_by_identity",
    Receiver = Method "receiver",
    Unbind = Method "unbind",
    BoundOwner = Method "owner",
    BoundName = Method "name",
    BoundSuperMethod = Method "super_method",
    ToProc = Method "to_proc",
    ProcLocation = Proc "source_location",
    Bind = UnboundMethod "bind",
    Owner = UnboundMethod "owner",
    Name = UnboundMethod "name",
    OriginalName = UnboundMethod "original_name",
    SuperMethod = UnboundMethod "super_method",
    Hash = UnboundMethod "hash",
    Arity = UnboundMethod "arity",
    Parameters = UnboundMethod "parameters",
    SourceLocation = UnboundMethod "source_location",
}

struct Saved {
    owner: Lasting,
    name: Name,
    original: Original,
}

static SAVED: OnceLock<Vec<Saved>> = OnceLock::new();

pub fn save_core_methods() {
    let save = |(owner, name): &(Builtin, &str)| {
        let (owner, name) = (owner.get(), Name::new(name));
        let method = Method(owner.send(name!("instance_method"), &[name.symbol()]));
        Saved {
            owner: owner.keep_forever(),
            name,
            original: Original::save(method),
        }
    };
    let saved = CORE_METHODS.iter().map(save).collect();
    SAVED.get_or_init(|| saved);
}

impl Core {
    #[inline]
    fn saved(self) -> Option<&'static Saved> {
        SAVED.get()?.get(self as usize)
    }

    #[inline]
    pub fn bind(self, receiver: Obj) -> Method {
        self.saved()
            .map_or(Method(Obj::NIL), |saved| saved.original.bind(receiver))
    }

    #[inline]
    pub fn call(self, receiver: Obj, arguments: &[Obj]) -> Obj {
        let Some(saved) = self.saved() else {
            return Obj::NIL;
        };
        // Binding is slow, and is needless while a message would find Ruby's own method.
        let owner = saved.owner.get();
        if receiver.lookup_class() == owner && owner.has_basic_method(saved.name) {
            return receiver.send(saved.name, arguments);
        }
        let bind_call = Method(saved.original.bind_call.get());
        match *arguments {
            [] => bind_call.call(&[receiver]),
            [first] => bind_call.call(&[receiver, first]),
            [first, second] => bind_call.call(&[receiver, first, second]),
            _ => self.bind(receiver).call(arguments),
        }
    }
}

impl Obj {
    /// `Kernel#method`, for any object.
    pub fn method(self, name: Name) -> Method {
        // SAFETY: accepts any value and a symbol, and raises if there is no such method.
        Method(Self::raw(unsafe {
            rb_sys::rb_obj_method(self.0, name.symbol().0)
        }))
    }

    /// `Module#instance_method`. It finds a refinement if the nearest Ruby code is using one.
    pub fn instance_method(self, name: Name) -> Method {
        Method(Core::InstanceMethod.call(self, &[name.symbol()]))
    }

    pub fn as_method(self) -> Option<Method> {
        // SAFETY: accepts any value.
        Self::raw(unsafe { rb_sys::rb_obj_is_method(self.0) })
            .is_truthy()
            .then_some(Method(self))
    }
}

impl Method {
    /// Calls it with no block.
    #[inline]
    pub fn call(self, arguments: &[Obj]) -> Obj {
        let count = arguments.len() as c_int;
        let first = arguments.as_ptr().cast();
        // SAFETY: Ruby checks that it is a `Method`, and the slice describes the arguments.
        Obj::raw(unsafe { rb_sys::rb_method_call_with_block(count, first, self.0.0, Obj::NIL.0) })
    }

    /// Calls it with the current call's block and keywords.
    #[inline]
    pub fn forward(self, arguments: &[Obj]) -> Obj {
        let count = arguments.len() as c_int;
        let first = arguments.as_ptr().cast();
        // SAFETY: Ruby checks that it is a `Method`, and the slice describes the arguments.
        Obj::raw(unsafe {
            rb_sys::rb_method_call_kw(count, first, self.0.0, keywords_given().into())
        })
    }

    pub fn is_bound(self) -> bool {
        self.0.is_a(Builtin::Method.get())
    }

    pub fn bind(self, receiver: Obj) -> Self {
        Self(Core::Bind.call(self.0, &[receiver]))
    }

    pub fn unbound(self) -> Self {
        if self.is_bound() {
            Self(Core::Unbind.call(self.0, &[]))
        } else {
            self
        }
    }

    pub fn receiver(self) -> Obj {
        Core::Receiver.call(self.0, &[])
    }

    pub fn owner(self) -> Obj {
        self.ask(Core::BoundOwner, Core::Owner)
    }

    pub fn name(self) -> Option<Name> {
        self.ask(Core::BoundName, Core::Name).to_name()
    }

    pub fn super_method(self) -> Option<Self> {
        self.ask(Core::BoundSuperMethod, Core::SuperMethod)
            .unless_nil()
            .map(Self)
    }

    pub fn original_name(self) -> Option<Name> {
        Core::OriginalName.call(self.unbound().0, &[]).to_name()
    }

    /// Negative if it takes optional arguments.
    pub fn arity(self) -> i32 {
        magnus::TryConvert::try_convert(Core::Arity.call(self.unbound().0, &[]).value())
            .unwrap_or(-1)
    }

    /// A Ruby array that has the kind and the name of each.
    pub fn parameters(self) -> Obj {
        Core::Parameters.call(self.unbound().0, &[])
    }

    /// Of the file that it is written in, unless it is native.
    pub fn path(self) -> Option<Obj> {
        let location = Core::SourceLocation.call(self.unbound().0, &[]);
        location.at(0).unless_nil()
    }

    pub fn is_native(self) -> bool {
        Core::SourceLocation.call(self.unbound().0, &[]) == Obj::NIL
    }

    /// The same for methods that run the same code, whichever class has them. `==` would compare the
    /// classes too. For a method written in Ruby it may change when the heap is compacted.
    pub fn definition(self) -> Obj {
        Core::Hash.call(self.unbound().0, &[])
    }

    fn ask(self, if_bound: Core, if_unbound: Core) -> Obj {
        if self.is_bound() {
            if_bound
        } else {
            if_unbound
        }
        .call(self.0, &[])
    }
}
