//! Random protocols, with executions that are near enough to them for both verdicts to be common.

use object_protocol_core::{Binding, Count, Expectation, ExpectationId, Scope, Value, Variable};
use proptest::prelude::*;
use proptest::test_runner::TestRng;

use crate::model::{Block, Sent};

const NAMES: u32 = 5;

#[derive(Clone, Debug)]
pub struct Case {
    pub block: Block,
    pub sent: Vec<Sent>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavour {
    Plain,
    /// Wide unordered groups of overlapping members, the hardest part to get right.
    Unordered,
    Variables,
    /// Variables too, and small blocks.
    Clauses,
}

pub fn case(flavour: Flavour) -> impl Strategy<Value = Case> {
    Just(()).prop_perturb(move |(), rng| {
        let (names, script, uses, variables) = Default::default();
        let mut writer = Writer {
            rng,
            flavour,
            unordered: flavour == Flavour::Unordered,
            names,
            script,
            uses,
            variables,
        };
        let block = writer.block(0, true);
        writer.act_block(&block);
        Case {
            sent: writer.sent(),
            block,
        }
    })
}

enum Event {
    Send(u32),
    Open(u32),
    Close,
}

struct Writer {
    rng: TestRng,
    flavour: Flavour,
    unordered: bool,
    uses: Vec<(ExpectationId, Variable)>,
    /// Those that a line may use here.
    variables: Vec<Variable>,
    /// For each expectation, the names that it fits, as bits.
    names: Vec<u32>,
    script: Vec<Event>,
}

impl Writer {
    fn below(&mut self, bound: u32) -> u32 {
        self.rng.next_u32() % bound
    }

    fn id(&mut self) -> ExpectationId {
        let overlap = self.below(if self.unordered { 2 } else { 4 }) == 0;
        let names = 1 << self.below(NAMES) | u32::from(overlap) << self.below(NAMES);
        self.names.push(names);
        let id = ExpectationId(self.names.len() as u32 - 1);
        let choice = self.below(self.variables.len() as u32 + 1);
        self.uses.extend(
            self.variables
                .get(choice as usize)
                .map(|&variable| (id, variable)),
        );
        id
    }

    /// A block is strict only if it has no clauses, since which messages a clause takes may be a matter of choice.
    fn block(&mut self, depth: u32, may_be_strict: bool) -> Block {
        let first = self.names.len() as u32;
        let fixed = self.variables.len();
        let own = if matches!(self.flavour, Flavour::Variables | Flavour::Clauses) {
            0..2
        } else {
            0..0
        };
        self.variables
            .extend(own.map(|number| Variable(10 * first + number)));
        let has_clauses =
            self.flavour == Flavour::Clauses && depth < 2 && (depth == 0 || self.below(3) == 0);
        let flavour = self.flavour;
        let expectations = match flavour {
            Flavour::Clauses if has_clauses && self.below(2) == 0 => Vec::new(),
            Flavour::Clauses => self.members(2, true),
            _ => self.members(0, true),
        };
        let free = self.variables.split_off(fixed);
        let uses = self
            .uses
            .iter()
            .filter(|it| it.0.0 >= first && free.contains(&it.1))
            .copied()
            .collect();
        let clauses = (0..u32::from(has_clauses))
            .map(|_| self.clause(depth + 1, may_be_strict))
            .collect();
        let strict = may_be_strict && !has_clauses && self.below(6) == 0;
        Block {
            expectations,
            strict,
            uses,
            clauses,
            ids: first..self.names.len() as u32,
        }
    }

    fn clause(&mut self, depth: u32, may_be_strict: bool) -> (Scope, Count, Block) {
        let variable = Variable(1_000 + depth);
        let fixed = self.variables.len();
        let form = self.below(4);
        if form != 3 {
            self.variables.push(variable);
        }
        let mut scope = match form {
            0 => Scope::ForEach(variable),
            1 => Scope::DuringEach(self.id()),
            2 => Scope::Whenever {
                call: self.id(),
                up_to: None,
            },
            _ => Scope::Outside(self.id()),
        };
        // A call fixes only the variable that it has.
        if form != 0 && self.uses.last().is_none_or(|last| last.1 != variable) {
            self.variables.truncate(fixed);
        }
        if let Scope::Whenever { up_to, .. } = &mut scope {
            *up_to = (self.below(2) == 0).then(|| self.id());
        }
        let body = self.block(depth, may_be_strict && form > 0);
        self.variables.truncate(fixed);
        (
            scope,
            Count {
                min: u32::from(form < 3 && self.below(2) == 0),
                max: Count::UNBOUNDED,
            },
            body,
        )
    }

    fn act_block(&mut self, block: &Block) {
        self.act_all(&block.expectations);
        for (scope, _, body) in &block.clauses {
            if let Scope::DuringEach(call) | Scope::Outside(call) = scope {
                self.script
                    .push(Event::Open(self.names[call.index()].ilog2()));
            }
            if let Scope::Whenever { call, .. } = scope {
                self.script
                    .push(Event::Send(self.names[call.index()].ilog2()));
            }
            for _ in 0..=self.below(2) {
                self.act_block(body);
            }
            self.script.push(Event::Close);
        }
    }

    fn count(&mut self) -> Count {
        let min = self.below(3);
        Count {
            min,
            max: [min, min + 1, Count::UNBOUNDED][self.below(3) as usize],
        }
    }

    fn members(&mut self, depth: u32, ordered: bool) -> Vec<Expectation> {
        let most = if depth < 2 {
            3 + u32::from(self.unordered && !ordered)
        } else {
            2
        };
        (0..=self.below(most))
            .map(|_| self.expectation(depth, ordered))
            .collect()
    }

    fn expectation(&mut self, depth: u32, ordered: bool) -> Expectation {
        let form = if self.unordered && depth == 0 {
            5 + self.below(5)
        } else {
            self.below(if depth < 3 { 15 } else { 7 })
        };
        let form = if self.unordered && depth > 0 && self.below(4) > 0 {
            0
        } else {
            form
        };
        match form {
            4 => Expectation::Sends {
                id: self.id(),
                count: Some(self.count()),
                during: None,
            },
            6 if ordered => Expectation::DoesntSend(self.id()),
            7 | 8 => Expectation::InAnyOrder(self.members(depth + 1, false)),
            9 => Expectation::InParallel(self.members(depth + 1, false)),
            10 => Expectation::InOrder(self.members(depth + 1, true)),
            11 => Expectation::OneOf(self.members(depth + 1, false)),
            12 => Expectation::Repeatedly(self.count(), self.members(depth + 1, true)),
            13 => Expectation::Sends {
                id: self.id(),
                count: (self.below(3) == 0).then(|| self.count()),
                during: Some(self.members(depth + 1, true)),
            },
            14 if ordered && self.below(4) == 0 => Expectation::NeverSends(self.id()),
            _ => Expectation::Sends {
                id: self.id(),
                count: None,
                during: None,
            },
        }
    }

    fn act_all(&mut self, members: &[Expectation]) {
        for member in members {
            self.act(member);
        }
    }

    /// Sends what the expectation asks for, with a slip now and then.
    fn act(&mut self, expectation: &Expectation) {
        if self.below(if self.unordered { 4 } else { 10 }) == 0 {
            let noise = self.below(NAMES + 1);
            self.script.push(Event::Send(noise));
        }
        match expectation {
            Expectation::Sends { id, count, during } => {
                for _ in 0..count.map_or(1, |count| self.rounds(count)) {
                    let names = self.names[id.index()];
                    let name = if self.below(2) == 0 {
                        names.trailing_zeros()
                    } else {
                        names.ilog2()
                    };
                    self.script.push(Event::Open(name));
                    self.act_all(during.as_deref().unwrap_or_default());
                    self.script.push(Event::Close);
                }
            }
            Expectation::DoesntSend(_) | Expectation::NeverSends(_) => {}
            Expectation::InOrder(members) => self.act_all(members),
            Expectation::InAnyOrder(members) | Expectation::InParallel(members) => {
                let (front, back) = members.split_at(self.below(members.len() as u32) as usize);
                self.act_all(back);
                self.act_all(front);
            }
            Expectation::OneOf(members) => {
                let chosen = self.below(members.len() as u32);
                self.act(&members[chosen as usize]);
            }
            Expectation::Repeatedly(count, body) => {
                for _ in 0..self.rounds(*count) {
                    self.act_all(body);
                }
            }
        }
    }

    fn rounds(&mut self, count: Count) -> u32 {
        count.max.min(count.min + self.below(2))
    }

    fn sent(&mut self) -> Vec<Sent> {
        let mut script = std::mem::take(&mut self.script);
        script.truncate(22);
        for _ in 0..self.below(3).min(script.len() as u32 / 4) {
            let at = self.below(script.len() as u32 - 2) as usize;
            script.swap(at, at + 2);
        }
        let mut sent = Vec::<Sent>::new();
        let mut open = Vec::<usize>::new();
        for event in script.into_iter().chain((0..22).map(|_| Event::Close)) {
            if let Event::Send(name) | Event::Open(name) = event {
                if matches!(event, Event::Open(_)) {
                    open.push(sent.len());
                }
                let fits: Vec<_> = (0..)
                    .zip(&self.names)
                    .filter(|(_, names)| *names >> name & 1 == 1)
                    .map(|(id, _)| ExpectationId(id))
                    .collect();
                let number = u32::from(self.below(4) == 0);
                let value = Value {
                    object: number,
                    content: number,
                };
                let bindings = self.uses.iter().filter(|it| fits.contains(&it.0));
                let bindings = bindings.map(|&(expectation, variable)| Binding {
                    expectation,
                    variable,
                    value,
                    alternative: false,
                });
                sent.push(Sent {
                    name,
                    bindings: bindings.collect(),
                    fits,
                    thread: u32::from(self.below(25) == 0),
                    returned_before: sent.len() + 1,
                    needs_place: self.below(8) > 0,
                });
            } else if let Some(call) = open.pop() {
                sent[call].returned_before = sent.len();
            }
        }
        sent
    }
}
