//! One place in a pattern at which a variable stands.

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use crate::vm::{Held, Kind, Obj};

#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Variable", mark, free_immediately)]
pub struct Variable {
    pub id: object_protocol_core::Variable,
    /// What its value must match besides.
    pub pattern: Obj,
}

impl DataTypeFunctions for Variable {
    fn mark(&self, marker: &Marker) {
        self.pattern.mark(marker);
    }
}

impl Variable {
    #[inline]
    pub fn at(value: Obj) -> Option<Held<Self>> {
        (value.kind() == Kind::Other).then(|| Held::if_instance(value))?
    }
}
