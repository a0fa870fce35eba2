//! One place in a pattern at which a variable stands.

use crate::vm::{Held, Kind, Obj, marks, ruby_class};

pub struct Variable {
    pub id: object_protocol_core::Variable,
    /// What its value must match besides.
    pub pattern: Obj,
}

marks!(Variable { pattern; id });
ruby_class!(Variable, "Variable");

impl Variable {
    #[inline]
    pub fn at(value: Obj) -> Option<Held<Self>> {
        (value.kind() == Kind::Other).then(|| Held::if_instance(value))?
    }
}
