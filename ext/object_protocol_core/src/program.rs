//! Compiles a protocol into immutable nodes. Counts stay numbers; nothing is unrolled.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::alphabet::{Alphabet, Letter};
use crate::pool::Roster;
use crate::protocol::{Count, Expectation, ExpectationId, Protocol};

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
        letter: Letter,
        during: Option<NodeId>,
    },
    Refuse(Letter),
    Then(NodeId, NodeId),
    Choice(Vec<NodeId>),
    Repeat(Count, NodeId),
    /// A counted `during` in `in_any_order`: a `Repeat` that lets other members in between rounds.
    Calls(Count, NodeId),
    /// `plain` describes the members that are single messages; `nested` holds the rest, sorted.
    Unordered {
        parallel: bool,
        plain: Vec<(Letter, Count)>,
        nested: Vec<NodeId>,
    },
}

#[derive(Debug)]
pub(crate) struct Node {
    pub form: Form,
    /// For `Take` and `Refuse`.
    pub expectation: ExpectationId,
    /// For `Unordered`.
    pub roster: Roster,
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
        let program = Self { nodes: Vec::new(), start: NodeId::EMPTY };
        let mut compiler = Compiler { alphabet, program, shapes: FxHashMap::default() };
        compiler.add(Form::Empty);
        compiler.program.start = compiler.sequence(protocol.expectations());
        compiler.program
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index as usize]
    }
}

struct Compiler<'a> {
    alphabet: &'a Alphabet,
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
            Expectation::DoesntSend(id) => self.leaf(*id, Form::Refuse(self.alphabet.letter(*id))),
            Expectation::NeverSends(_) => NodeId::EMPTY,
            Expectation::InOrder(members) => self.sequence(members),
            Expectation::InAnyOrder(members) => self.unordered(false, members),
            Expectation::InParallel(members) => self.unordered(true, members),
            Expectation::OneOf(members) => self.choice(members),
            Expectation::Repeatedly(count, body) => {
                let body = self.sequence(body);
                self.repeat(*count, body)
            }
        }
    }

    fn call(&mut self, id: ExpectationId, during: Option<&[Expectation]>) -> NodeId {
        let during = during.map(|body| self.sequence(body));
        self.leaf(id, Form::Take { letter: self.alphabet.letter(id), during })
    }

    fn sequence(&mut self, members: &[Expectation]) -> NodeId {
        members.iter().rev().fold(NodeId::EMPTY, |rest, member| match (self.compile(member), rest) {
            (only, empty) | (empty, only) if empty == NodeId::EMPTY => only,
            (first, rest) => self.add(Form::Then(first, rest)),
        })
    }

    fn choice(&mut self, members: &[Expectation]) -> NodeId {
        let members = members.iter().filter(|member| !matches!(member, Expectation::NeverSends(_)));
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
                Expectation::Sends { id, count, during: None } => {
                    plain.push((self.alphabet.letter(*id), *id, count.unwrap_or(Count::ONCE)));
                }
                Expectation::Sends { id, count: Some(count), during: Some(body) } if !parallel && count.max > 0 => {
                    let call = self.call(*id, Some(body));
                    nested.push(self.add(Form::Calls(*count, call)));
                }
                _ => nested.push(self.compile(member)),
            }
        }
        nested.retain(|&member| member != NodeId::EMPTY);
        nested.sort();
        let roster = Roster::new(plain);
        let id = self.add(Form::Unordered { parallel, plain: roster.shape(), nested });
        self.program.nodes[id.index as usize].roster = roster;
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
            Form::Then(first, rest) => (skippable(first) && skippable(rest), refuses(first) || refuses(rest)),
            Form::Choice(members) => (members.iter().any(skippable), members.iter().any(refuses)),
            Form::Repeat(count, body) | Form::Calls(count, body) => (count.min == 0 || skippable(body), refuses(body)),
            Form::Unordered { plain, nested, .. } => (
                plain.iter().all(|(_, count)| count.min == 0) && nested.iter().all(skippable),
                nested.iter().any(refuses),
            ),
        };
        let fresh = self.shapes.len() as u32;
        let shape = *self.shapes.entry(form.clone()).or_insert(fresh);
        let index = self.program.nodes.len() as u32;
        let (expectation, roster) = (ExpectationId(0), Roster::default());
        self.program.nodes.push(Node { form, expectation, roster, skippable, refuses });
        NodeId { index, shape }
    }
}
