//! Compiles a protocol into immutable nodes. Counts stay numbers; nothing is unrolled.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::alphabet::{Alphabet, Symbol};
use crate::pool::Slots;
use crate::protocol::{Count, Expectation, ExpectationId, Protocol};
use crate::variables::Variable;

/// Points at a node. Two nodes of one shape accept the same messages, so they compare equal,
/// while each still knows the expectations to name in a report.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeId {
    index: u32,
    shape: u32,
}

impl NodeId {
    pub const EMPTY: Self = Self { index: 0, shape: 0 };
}

impl PartialEq for NodeId {
    fn eq(&self, other: &Self) -> bool {
        self.shape == other.shape
    }
}

impl Eq for NodeId {}

impl Hash for NodeId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.shape.hash(state);
    }
}

impl PartialOrd for NodeId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for NodeId {
    fn cmp(&self, other: &Self) -> Ordering {
        self.shape.cmp(&other.shape)
    }
}

/// What a node accepts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Empty,
    Take {
        symbol: Symbol,
        during: Option<NodeId>,
    },
    Refuse(Symbol),
    Then(NodeId, NodeId),
    Choice(Vec<NodeId>),
    Repeat(Count, NodeId),
    /// A counted message with a `during` or variables in `in_any_order`: a `Repeat` that lets other members in between rounds.
    Calls(Count, NodeId),
    /// `plain` describes the members that are single messages; `nested` holds the rest, sorted.
    Unordered {
        parallel: bool,
        plain: Vec<(Symbol, Count)>,
        nested: Vec<NodeId>,
    },
}

#[derive(Debug)]
pub(crate) struct Node {
    pub form: Form,
    /// For `Take` and `Refuse`.
    pub expectation: ExpectationId,
    /// For `Unordered`.
    pub slots: Slots,
    /// For a `Repeat` that has variables of its own: how many loops deep it is, and the variables.
    pub fresh: Option<(u32, Vec<Variable>)>,
    /// It can be met by no message at all.
    pub skippable: bool,
    /// It holds a `doesnt_send`.
    pub refuses: bool,
}

pub(crate) struct Program {
    nodes: Vec<Node>,
    pub start: NodeId,
}

impl Program {
    pub fn new(protocol: &Protocol, alphabet: &Alphabet) -> Self {
        let program = Self {
            nodes: Vec::new(),
            start: NodeId::EMPTY,
        };
        let mut compiler = Compiler {
            protocol,
            alphabet,
            depth: 0,
            program,
            shapes: FxHashMap::default(),
        };
        compiler.add(Form::Empty);
        compiler.program.start = compiler.sequence(protocol.expectations());
        compiler.program
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index as usize]
    }
}

struct Compiler<'a> {
    protocol: &'a Protocol,
    alphabet: &'a Alphabet,
    /// How many loops are around what is being compiled.
    depth: u32,
    program: Program,
    shapes: FxHashMap<Form, u32>,
}

impl Compiler<'_> {
    fn compile(&mut self, expectation: &Expectation) -> NodeId {
        match expectation {
            Expectation::Sends { id, count, during } => {
                let call = self.call(*id, during.as_deref());
                self.repeat(count.unwrap_or(Count::ONCE), call)
            }
            Expectation::DoesntSend(id) => self.leaf(*id, Form::Refuse(self.alphabet.symbol(*id))),
            Expectation::NeverSends(_) => NodeId::EMPTY,
            Expectation::InOrder(members) => self.sequence(members),
            Expectation::InAnyOrder(members) => self.unordered(false, members),
            Expectation::InParallel(members) => self.unordered(true, members),
            Expectation::OneOf(members) => self.choice(members),
            Expectation::Repeatedly(count, body) => self.rounds(*count, body),
        }
    }

    fn rounds(&mut self, count: Count, members: &[Expectation]) -> NodeId {
        self.depth += 1;
        let body = self.sequence(members);
        let depth = self.depth;
        self.depth -= 1;
        let node = self.repeat(count, body);
        let fresh = self.protocol.fresh_in(members, depth);
        if count.max > 1 && !fresh.is_empty() {
            self.program.nodes[node.index as usize].fresh = Some((depth, fresh));
        }
        node
    }

    fn call(&mut self, id: ExpectationId, during: Option<&[Expectation]>) -> NodeId {
        let during = during.map(|body| self.sequence(body));
        self.leaf(
            id,
            Form::Take {
                symbol: self.alphabet.symbol(id),
                during,
            },
        )
    }

    fn sequence(&mut self, members: &[Expectation]) -> NodeId {
        members.iter().rev().fold(NodeId::EMPTY, |rest, member| {
            match (self.compile(member), rest) {
                (only, empty) | (empty, only) if empty == NodeId::EMPTY => only,
                (first, rest) => self.add(Form::Then(first, rest)),
            }
        })
    }

    fn choice(&mut self, members: &[Expectation]) -> NodeId {
        let members = members
            .iter()
            .filter(|member| !matches!(member, Expectation::NeverSends(_)));
        let members = members.map(|member| self.compile(member)).collect();
        self.add(Form::Choice(members))
    }

    fn repeat(&mut self, count: Count, body: NodeId) -> NodeId {
        match count {
            Count::ONCE => body,
            Count { max: 0, .. } => NodeId::EMPTY,
            _ => self.add(Form::Repeat(count, body)),
        }
    }

    fn unordered(&mut self, parallel: bool, members: &[Expectation]) -> NodeId {
        let mut plain = Vec::new();
        let mut nested = Vec::new();
        for member in members {
            match member {
                Expectation::Sends {
                    id,
                    count,
                    during: None,
                } if !self.protocol.has_variables(*id) => {
                    plain.push((self.alphabet.symbol(*id), *id, count.unwrap_or(Count::ONCE)));
                }
                Expectation::Sends {
                    id,
                    count: Some(count),
                    during,
                } if !parallel && count.max > 0 => {
                    let call = self.call(*id, during.as_deref());
                    nested.push(self.add(Form::Calls(*count, call)));
                }
                _ => nested.push(self.compile(member)),
            }
        }
        nested.retain(|&member| member != NodeId::EMPTY);
        nested.sort();
        let slots = Slots::new(plain);
        let id = self.add(Form::Unordered {
            parallel,
            plain: slots.shape(),
            nested,
        });
        self.program.nodes[id.index as usize].slots = slots;
        id
    }

    fn leaf(&mut self, expectation: ExpectationId, form: Form) -> NodeId {
        let id = self.add(form);
        self.program.nodes[id.index as usize].expectation = expectation;
        id
    }

    fn add(&mut self, form: Form) -> NodeId {
        let skippable = |id: &NodeId| self.program.node(*id).skippable;
        let refuses = |id: &NodeId| self.program.node(*id).refuses;
        let (skippable, refuses) = match &form {
            Form::Empty => (true, false),
            Form::Take { during, .. } => (false, during.iter().any(refuses)),
            Form::Refuse(_) => (true, true),
            Form::Then(first, rest) => (
                skippable(first) && skippable(rest),
                refuses(first) || refuses(rest),
            ),
            Form::Choice(members) => (members.iter().any(skippable), members.iter().any(refuses)),
            Form::Repeat(count, body) | Form::Calls(count, body) => {
                (count.min == 0 || skippable(body), refuses(body))
            }
            Form::Unordered { plain, nested, .. } => (
                plain.iter().all(|(_, count)| count.min == 0) && nested.iter().all(skippable),
                nested.iter().any(refuses),
            ),
        };
        let fresh = self.shapes.len() as u32;
        let shape = *self.shapes.entry(form.clone()).or_insert(fresh);
        let index = self.program.nodes.len() as u32;
        let expectation = ExpectationId(0);
        let slots = Slots::default();
        self.program.nodes.push(Node {
            form,
            expectation,
            slots,
            fresh: None,
            skippable,
            refuses,
        });
        NodeId { index, shape }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Log, counted, sends};

    fn compiled(members: Vec<Expectation>) -> Program {
        let protocol = Protocol::new(members, false);
        Program::new(
            &protocol,
            &Alphabet::of_execution(&protocol, &Log::of(&[0, 1])),
        )
    }

    #[test]
    fn a_count_is_not_unrolled() {
        assert_eq!(
            compiled(vec![counted(0, 1_000, 1_000)]).nodes.len(),
            compiled(vec![counted(0, 2, 2)]).nodes.len()
        );
    }

    #[test]
    fn a_sequence_can_be_skipped_only_if_every_member_can() {
        let skippable = |program: Program| program.node(program.start).skippable;
        assert!(skippable(compiled(vec![
            counted(0, 0, 1),
            counted(1, 0, 5)
        ])));
        assert!(!skippable(compiled(vec![counted(0, 0, 1), sends(1)])));
    }
}
