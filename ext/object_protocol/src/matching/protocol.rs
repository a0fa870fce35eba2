//! Reads a protocol from the nested arrays that the Ruby layer builds.
//!
//! Each is a symbol for the form, then its parts:
//!
//! - `[:sends, pattern, count, during]`, `[:doesnt_send, pattern]`, `[:never_sends, pattern]`
//! - `[group, members, count]`
//!
//! A count is `[min, max]` or `nil`, and a pattern is
//! `[sender, receiver, name, arguments, rest, keywords, block, ending, outcome]`.

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TryConvert, TypedData};
use object_protocol_core::{self as core, Count, Expectation, ExpectationId};

use super::pattern::{Arguments, Pattern};
use crate::log::Ending;
use crate::vm::{Name, Obj, name};

/// Twice the highest nesting limit that the Ruby layer accepts.
const DEEPEST: usize = 2_000;

#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Protocol", mark, free_immediately)]
pub struct Protocol {
    pub patterns: Vec<Pattern>,
    pub has_outcomes: bool,
    /// The participants between which every message needs its place: all of them, or none.
    pub strict_among: Vec<Name>,
    pub core: core::Protocol,
}

impl DataTypeFunctions for Protocol {
    fn mark(&self, marker: &Marker) {
        self.patterns.iter().for_each(|pattern| pattern.mark(marker));
    }
}

impl Protocol {
    /// Expectations are numbered in the order written. `None` if the arrays are malformed.
    pub fn parse(members: Obj, strict_among: Obj) -> Option<Self> {
        let mut parser = Parser { patterns: Vec::new() };
        let expectations = parser.members(members, 0)?;
        let has_outcomes = parser.patterns.iter().any(|pattern| pattern.outcome.is_some());
        let strict_among: Vec<_> = strict_among.elements().filter_map(Obj::to_name).collect();
        let core = core::Protocol::new(expectations, !strict_among.is_empty());
        Some(Self { patterns: parser.patterns, has_outcomes, strict_among, core })
    }
}

struct Parser {
    patterns: Vec<Pattern>,
}

impl Parser {
    fn members(&mut self, members: Obj, depth: usize) -> Option<Vec<Expectation>> {
        (depth < DEEPEST).then(|| members.elements().map(|member| self.expectation(member, depth + 1)).collect())?
    }

    fn expectation(&mut self, node: Obj, depth: usize) -> Option<Expectation> {
        let (form, first, count) = (node.at(0).to_name()?, node.at(1), count(node.at(2)));
        let is = |name: Name| form == name;
        Some(if is(name!("sends")) {
            let id = self.pattern(first);
            let during = node.at(3).unless_nil().map(|body| self.members(body, depth));
            Expectation::Sends { id, count, during: during.map_or(Some(None), |body| body.map(Some))? }
        } else if is(name!("doesnt_send")) {
            Expectation::DoesntSend(self.pattern(first))
        } else if is(name!("never_sends")) {
            Expectation::NeverSends(self.pattern(first))
        } else {
            let members = self.members(first, depth)?;
            match count {
                Some(count) => Expectation::Repeatedly(count, members),
                None if is(name!("in_any_order")) => Expectation::InAnyOrder(members),
                None if is(name!("in_parallel")) => Expectation::InParallel(members),
                None if is(name!("one_of")) => Expectation::OneOf(members),
                None => Expectation::InOrder(members),
            }
        })
    }

    fn pattern(&mut self, parts: Obj) -> ExpectationId {
        let arguments = |values| Arguments {
            values,
            rest: number(parts.at(4)).map(|rest| rest as usize),
            keywords: parts.at(5).is_truthy(),
        };
        let ending = |name| if name == name!("raising") { Ending::Raised } else { Ending::Returned };
        self.patterns.push(Pattern {
            sender: parts.at(0).to_name(),
            receiver: parts.at(1).to_name(),
            name: parts.at(2).to_name(),
            arguments: parts.at(3).unless_nil().map(arguments),
            block: parts.at(6).is_truthy(),
            outcome: parts.at(7).to_name().map(|name| (ending(name), parts.at(8))),
        });
        ExpectationId(self.patterns.len() as u32 - 1)
    }
}

fn count(pair: Obj) -> Option<Count> {
    let bound = |index| number(pair.at(index)).unwrap_or(Count::UNBOUNDED);
    pair.unless_nil().map(|_| Count { min: bound(0), max: bound(1) })
}

/// `None` for `nil`, and for a number past what any log can hold.
fn number(value: Obj) -> Option<u32> {
    value.unless_nil().and_then(|value| u32::try_convert(value.value()).ok())
}
