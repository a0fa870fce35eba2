//! What a check has learnt so far from comparing values.

use object_protocol_core::{Binding, ExpectationId};
use rustc_hash::FxHashMap;

use super::assessments::Assessments;
use super::candidates::Candidates;
use crate::vm::{Name, Obj, marks};

#[derive(Default)]
pub struct Notes {
    pub assessments: Assessments,
    pub candidates: Candidates,
    /// Each with the id of its message.
    pub bindings: Vec<(u32, Binding)>,
    /// Under an enforced protocol: by message, the position of its first binding.
    pub first_bindings: FxHashMap<u32, usize>,
    /// Under an enforced protocol: by message, the action that it asked for.
    pub words: FxHashMap<u32, Name>,
    /// By message and expectation, the position of the form that it has taken, if that names a kind.
    pub forms: FxHashMap<(u32, ExpectationId), usize>,
    /// The first error in comparing for each expectation, and the message that caused it.
    /// A variable that was offered several values, or none, has the symbol `:ambiguous` for its error.
    pub errors: FxHashMap<ExpectationId, (u32, Obj)>,
    /// The comparisons that wait for the end of the block, each with where its two values are kept.
    pub put_off: Vec<(u32, ExpectationId, usize)>,
}

marks!(Notes { errors; assessments, candidates, bindings, first_bindings, words, forms, put_off });
