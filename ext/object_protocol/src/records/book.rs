//! What a follower knows during one test, or one watched block.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::Arc;

use object_protocol_frames::Query;
use object_protocol_queries::{Counter, Lists, Moment, Relations, Statement, Step, Thresholds};
use rustc_hash::FxHashMap;

use super::includes::Preloads;
use crate::support::quiet;
use crate::vm::{self, Address, Held, Name, Obj, Shared, marks, name, ruby_class};

/// One protocol's wish to hear of repeated queries.
pub struct Follower {
    /// The Ruby layer's. It is asked `in_application?`, `call_number` and `payload_of`.
    pub listener: Obj,
    /// It is sent `repeated`, with the listener and a repeat. The protocol watches for that.
    pub announcer: Obj,
    pub thresholds: Thresholds,
}

marks!(Follower { listener, announcer; thresholds });
ruby_class!(Follower, "Follower");

/// A follower with its book, for the length of one tapped call.
#[derive(Clone, Copy)]
pub struct Following {
    pub follower: Held<Follower>,
    pub book: Held<Book>,
}

pub struct Book {
    pub pages: Shared<Pages>,
    /// Models and reflections, which the pages know by their positions here.
    pub objects: Shared<Vec<Obj>>,
    /// See [`Book::companions`].
    companions: Shared<Option<Obj>>,
    /// Whether any query has been counted.
    pub is_exercised: Cell<bool>,
}

marks!(Book { objects, companions; pages, is_exercised });
ruby_class!(Book, "Book");

/// A `SELECT` that may turn out to have loaded a list.
pub struct Select {
    pub moment: Moment,
    pub query: Query<'static>,
    pub statement: Arc<Statement>,
}

pub struct Pages {
    pub counter: Counter,
    pub lists: Lists,
    pub relations: Relations,
    /// The latest few.
    pub selects: VecDeque<Select>,
    /// By thread: the association that has made its query last, and the id of its record.
    pub askers: FxHashMap<u64, (Step, u64)>,
    /// The query method by which a relation was last bounded, and when.
    pub latest_bound: Option<(Moment, &'static str)>,
    /// By reflection: the query method that keeps it from being preloaded.
    pub bounds: FxHashMap<u32, &'static str>,
    /// What the relation that was loaded last has preloaded.
    pub latest_preloads: Option<(Moment, Arc<[Preloads]>)>,
    positions: FxHashMap<Address, u32>,
    moments: u64,
}

impl Follower {
    /// The listener's answer. Its errors are ours, and must not reach the program.
    pub fn ask(&self, question: Name, arguments: &[Obj]) -> Obj {
        let answer = quiet::comparing(Obj::NIL, || self.listener.send(question, arguments));
        answer.unwrap_or(Obj::NIL)
    }

    pub fn new_book(&self) -> Option<Held<Book>> {
        let is_in_application = self.ask(name!("in_application?"), &[]).is_truthy();
        Held::wrap(|_| Book {
            pages: Shared::new(Pages {
                counter: Counter::new(self.thresholds, is_in_application),
                lists: Lists::default(),
                relations: Relations::default(),
                selects: VecDeque::new(),
                askers: FxHashMap::default(),
                latest_bound: None,
                bounds: FxHashMap::default(),
                latest_preloads: None,
                positions: FxHashMap::default(),
                moments: 0,
            }),
            objects: Shared::default(),
            companions: Shared::default(),
            is_exercised: Cell::new(false),
        })
    }
}

impl Book {
    /// A Ruby array, in which the Ruby layer keeps the test's repeats together.
    pub fn companions(&self) -> Obj {
        let known = self.companions.with(|known| *known);
        let array = known.unwrap_or_else(Obj::new_array);
        self.companions.with(|known| *known.get_or_insert(array))
    }

    /// Reads only.
    pub fn now(&self) -> Moment {
        let thread = vm::current_thread().address().number();
        self.pages.with(|pages| {
            pages.moments += 1;
            Moment {
                number: pages.moments,
                thread,
            }
        })
    }

    /// For a model or a reflection, which is kept from then on. Reads only.
    pub fn position_of(&self, object: Obj) -> u32 {
        let keep = || {
            self.objects.with(|all| {
                all.push(object);
                all.len() as u32 - 1
            })
        };
        self.pages
            .with(|pages| *pages.positions.entry(object.address()).or_insert_with(keep))
    }

    /// Reads only.
    pub fn object_at(&self, position: u32) -> Obj {
        self.objects
            .with(|all| all.get(position as usize).copied())
            .unwrap_or(Obj::NIL)
    }

    /// Reads only.
    pub fn step_of(&self, association: Obj) -> Step {
        let reflection = association.hidden(name!("@reflection"));
        // The reflection of a `through` stands in front of an ordinary one.
        let ordinary = reflection
            .hidden(name!("@delegate_reflection"))
            .unless_nil();
        let name = ordinary.unwrap_or(reflection).hidden(name!("@name"));
        Step {
            name: name.address().number(),
            reflection: self.position_of(reflection),
        }
    }
}
