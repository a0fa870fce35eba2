//! What a claim asks of a host, and what each wrapper is there to do.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::support::selection::{Breadth, Selection};
use crate::vm::{self, Name, Visibility};

/// Why a host has wrappers.
#[derive(Clone, PartialEq, Eq)]
pub enum Purpose {
    Messages(Selection),
    /// To see the calls of these private or protected methods.
    NonPublic(Arc<[Name]>),
    /// To see every call that reaches these functions of Kernel's, by `super` too.
    Functions(Arc<[Name]>),
    /// To show a follower every call that reaches these methods. Such a call is no message.
    Taps(Arc<[Name]>),
    /// To answer these names in the host's stead, whether or not it has such methods.
    Answering(Arc<[Name]>),
    /// To hear the program's own `method_added` and its kin, which need not call `super`.
    Hooks,
    /// For nothing yet. An object that is extended with this module needs wrappers if it gains a method.
    Extension,
}

impl Purpose {
    /// Whether it wants methods that it does not name.
    pub fn is_broad(&self) -> bool {
        matches!(self, Self::Messages(selection) if selection.breadth > Breadth::NamedOnly)
    }

    pub fn has_name(&self, name: Name) -> bool {
        match self {
            Self::Messages(Selection { names, .. })
            | Self::NonPublic(names)
            | Self::Functions(names)
            | Self::Taps(names)
            | Self::Answering(names) => names.contains(&name),
            Self::Hooks | Self::Extension => false,
        }
    }
}

/// How far up its ancestors a host wraps methods.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Own,
    Included,
    Inherited,
}

/// What one wrapper is there for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Role {
    /// Of the method that it stands in front of, if there is one.
    pub visibility: Option<Visibility>,
    /// See [`Purpose::Answering`].
    pub answering: bool,
    /// See [`Purpose::NonPublic`].
    pub is_non_public: bool,
    /// See [`Purpose::Functions`].
    pub is_function: bool,
    /// See [`Purpose::Taps`].
    pub is_tapped: bool,
    pub special: Option<Special>,
}

impl Role {
    /// Whether a call that reaches it first is a message.
    #[inline]
    pub fn is_recorded(self) -> bool {
        self.visibility == Some(Visibility::Public)
            || self.is_non_public
            || self.special == Some(Special::MethodMissing)
    }
}

/// A method whose wrapper does more than record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Special {
    MethodMissing,
    Hook,
    /// `method` and `public_method`
    Method,
    SingletonMethod,
    Methods,
    SingletonMethods,
    /// `public_methods` and `private_methods`
    VisibilityList,
    Clone,
    InitializeClone,
    RespondTo,
}

/// Each object's own ways to see wrappers.
const REFLECTION: [(&str, Special); 7] = [
    ("method", Special::Method),
    ("public_method", Special::Method),
    ("singleton_method", Special::SingletonMethod),
    ("methods", Special::Methods),
    ("singleton_methods", Special::SingletonMethods),
    ("public_methods", Special::VisibilityList),
    ("private_methods", Special::VisibilityList),
];

impl Special {
    pub fn of(name: Name) -> Option<Self> {
        Self::all().get(&name).copied()
    }

    pub fn all() -> &'static FxHashMap<Name, Self> {
        static ALL: OnceLock<FxHashMap<Name, Special>> = OnceLock::new();
        ALL.get_or_init(|| {
            let others = [
                ("method_missing", Self::MethodMissing),
                ("clone", Self::Clone),
                ("initialize_clone", Self::InitializeClone),
                ("respond_to?", Self::RespondTo),
            ];
            let hooks = [true, false]
                .into_iter()
                .flat_map(vm::hooks)
                .map(|hook| (hook, Self::Hook));
            let named = REFLECTION
                .into_iter()
                .chain(others)
                .map(|(name, special)| (Name::new(name), special));
            named.chain(hooks).collect()
        })
    }

    pub fn is_reflection(self) -> bool {
        matches!(
            self,
            Self::Method
                | Self::SingletonMethod
                | Self::Methods
                | Self::SingletonMethods
                | Self::VisibilityList
        )
    }
}
