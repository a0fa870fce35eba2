//! Sorts frames for the search in `building.rs`.

use crate::known::{self, active_record};
use crate::source::{Kind, Source};

/// What a frame has to do with a relation that is made beneath it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Own,
    /// It runs the body of a scope, which is no line to add an `includes` to.
    ScopeRunner,
    /// ActiveRecord makes the relation for its own use.
    Internal,
    /// It only passes on what its caller has asked for.
    Passing,
    OtherLibrary,
}

impl Role {
    pub fn of(source: &Source, method_name: Option<&str>) -> Self {
        let path = source.path.as_str();
        let is_internal = active_record::INTERNALS.iter().any(|it| path.contains(it))
            && !path.contains(active_record::PROXY);
        if source.is_own() {
            Self::Own
        } else if active_record::SCOPE_RUNNERS
            .iter()
            .any(|it| it.is(path, method_name))
        {
            Self::ScopeRunner
        } else if is_internal {
            Self::Internal
        } else if source.is_of(known::DATA_LIBRARIES) || source.kind == Kind::Ruby {
            Self::Passing
        } else {
            Self::OtherLibrary
        }
    }
}
