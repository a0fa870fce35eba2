//! Protocols and messages as plain data, for both the crate and the reference to read.

use object_protocol_core::{Binding, Count, Expectation, ExpectationId, Scope, Variable};

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub expectations: Vec<Expectation>,
    pub strict: bool,
    /// The variables that no clause around it has fixed.
    pub uses: Vec<(ExpectationId, Variable)>,
    pub clauses: Vec<(Scope, Count, Block)>,
    /// Every line and call in it, at any depth.
    pub ids: std::ops::Range<u32>,
}

#[derive(Clone, Debug)]
pub struct Sent {
    pub name: u32,
    pub fits: Vec<ExpectationId>,
    pub bindings: Vec<Binding>,
    pub thread: u32,
    pub returned_before: usize,
    pub needs_place: bool,
}
