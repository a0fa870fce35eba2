//! Counts each query, and announces a repeat.

use std::hash::{Hash, Hasher};

use object_protocol_frames::{self as frames, Frame, Query};
use object_protocol_queries::{Asker, Effect, Origin, Repeat, Sighting};
use rustc_hash::FxHasher;

use super::book::{Book, Following, Select};
use super::statements;
use crate::support::sites::{self, Code};
use crate::support::{self, quiet};
use crate::vm::{self, Held, Kind, Name, Obj, marks, name, ruby_class};

/// A list's own query is followed by those of its preloads, and then it is looked for.
const MOST_SELECTS: usize = 48;

/// A repeat, as the Ruby layer gets it.
pub struct Found {
    pub book: Held<Book>,
    pub repeat: Repeat,
    /// The very SQL of the query that has made it one.
    pub sql: Obj,
    /// The name that todo files have for its message.
    pub message: Name,
    /// As [`frames::Loops`] has them.
    pub iterations: Vec<usize>,
    /// If its list is an association: the lines that had read that by then.
    pub reads: Vec<&'static Frame>,
}

marks!(Found { book, sql; repeat, message, iterations, reads });
ruby_class!(Found, "Repeat");

/// What the current stack says of a query.
pub fn current() -> Query<'static> {
    let frames = vm::owning(sites::whole_stack(), |places| {
        support::frames::all_at(places)
    });
    let is_from_script = support::frames::is_from_script(&frames, vm::program_name());
    Query::new(frames.into(), is_from_script)
}

/// `payload` is that of "sql.active_record".
pub fn note(following: Following, payload: Obj, message: Name) {
    let book = &*following.book;
    let sql = payload.field(name!("sql"));
    let is_of_schema = payload
        .field(name!("name"))
        .with_bytes(|name| name == b"SCHEMA");
    if sql.kind() != Kind::String || is_of_schema {
        return;
    }
    let database = payload.field(name!("connection"));
    let dialect = statements::dialect_of(database);
    match statements::read(sql, dialect).0.effect {
        Effect::Read => {}
        Effect::Write => return book.pages.with(|pages| pages.counter.note_write()),
        Effect::Rollback | Effect::Other => return,
    }
    let binds = hash_of_binds(payload.field(name!("type_casted_binds")));
    let pool = payload.field(name!("pool")).unless_nil();
    let pool = pool.unwrap_or_else(|| database.hidden(name!("@pool")));
    let query = current();

    // No Ruby code runs from here until the sighting is owned.
    let (statement, text) = statements::read(sql, dialect);
    let moment = book.now();
    let asker = book.pages.with(|pages| {
        if pages.selects.len() == MOST_SELECTS {
            pages.selects.pop_front();
        }
        pages.selects.push_back(Select {
            moment,
            query: query.clone(),
            statement: statement.clone(),
        });
        let (step, owner) = pages.askers.remove(&moment.thread)?;
        Some(Asker {
            step,
            owner,
            group: pages.lists.group_of(owner),
        })
    });
    let sighting = Sighting {
        query,
        statement,
        moment,
        database: pool.serial_number(),
        values: text ^ binds,
        is_cached: payload.field(name!("cached")).is_truthy(),
        asker,
    };
    if !sighting.counts() {
        return;
    }
    book.is_exercised.set(true);
    if let Some(repeat) = count(following, sighting) {
        announce(following, repeat, sql, message);
    }
}

fn count(following: Following, sighting: Sighting) -> Option<Repeat> {
    let pages = &following.book.pages;
    let positions = pages.with(|pages| pages.counter.calls_to_tell_apart(&sighting));
    if positions == [None; 2] {
        return pages.with(|pages| pages.counter.count(sighting, [None; 2]));
    }
    vm::owning(Some(sighting), |sighting| {
        let number_of = |position: Option<usize>| {
            let (frame, depth) = sighting.as_ref()?.query.frame_and_depth(position?)?;
            let arguments = [Obj::integer(frame.id.into()), Obj::integer(depth as i64)];
            let number = following.follower.ask(name!("call_number"), &arguments);
            number.to_u32().map(u64::from)
        };
        let calls = positions.map(number_of);
        let sighting = sighting.take()?;
        pages.with(|pages| pages.counter.count(sighting, calls))
    })
}

#[cold]
fn announce(following: Following, repeat: Repeat, sql: Obj, message: Name) {
    let book = following.book;
    let found = vm::owning((Some(repeat), Vec::new()), |(repeat, iterations)| {
        find_iterations(iterations);
        let repeat = repeat.take()?;
        let group = repeat
            .sighting
            .asker
            .as_ref()
            .and_then(|asker| asker.group.as_ref());
        let reads = match group.map(|group| &group.list.origin) {
            Some(&Origin::Association { address, .. }) => {
                book.pages.with(|pages| pages.relations.reads_of(address))
            }
            _ => Vec::new(),
        };
        let iterations = std::mem::take(iterations);
        Held::wrap(|_| Found {
            book,
            repeat,
            sql,
            message,
            iterations,
            reads,
        })
    });
    if let Some(found) = found {
        let follower = following.follower;
        follower
            .announcer
            .send(name!("repeated"), &[follower.listener, found.object]);
    }
}

/// Ruby's iterators are on no list of frames, so this notes the position of each one's caller.
fn find_iterations(iterations: &mut Vec<usize>) {
    let mut position = 0;
    sites::find::<256, ()>(|site| {
        if site.code.can_send() {
            position += 1;
        } else if site.code == Code::Native
            && site
                .method_name
                .is_some_and(|it| frames::is_iterator(&it.text()))
        {
            iterations.push(position);
        }
        None
    });
}

/// A query that the cache has answered has a block in place of the array.
fn hash_of_binds(binds: Obj) -> u64 {
    let mut hasher = FxHasher::default();
    for value in binds.elements() {
        if value.kind() == Kind::String {
            value.with_bytes(|bytes| bytes.hash(&mut hasher));
        } else if value.is_immediate() {
            value.address().hash(&mut hasher);
        } else {
            let hash = quiet::comparing(Obj::NIL, || value.send(name!("hash"), &[]));
            hash.map(Obj::address).ok().hash(&mut hasher);
        }
    }
    hasher.finish()
}
