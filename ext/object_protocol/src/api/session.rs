//! `Native::Session`: one block that is watched.

use magnus::{Error, Module, Object, RClass, Ruby, Value, function, method};

use super::check;
use super::convert::{held, limits_of, malformed};
use crate::matching::{Style, misses};
use crate::sessions::session::Session;
use crate::sessions::suspicion;
use crate::support::selection::Selection;
use crate::support::sites::WATCH_METHOD;
use crate::vm::{self, Held, Name, Native, Obj, name};
use crate::watching::watch;

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("of_protocol", function!(of_protocol, 4))?;
    class.define_singleton_method("of_calls", function!(of_calls, 4))?;
    class.define_singleton_method("of_messages", function!(of_messages, 3))?;
    vm::define::<RunWatchedBlock>(Obj::of(class), Name::new(WATCH_METHOD), 2);
    class.define_method(
        "open",
        method!(|it: &Session| vm::protect(|| watch::open(it.observer)), 0),
    )?;
    class.define_method(
        "close",
        method!(|it: &Session| vm::protect(|| watch::close(it.observer)), 0),
    )?;
    class.define_method(
        "recording",
        method!(|it: &Session| it.observer.recording.object.value(), 0),
    )?;
    class.define_method(
        "check",
        method!(
            |it: &Session| it.observer.check.map(|check| check.object.value()),
            0
        ),
    )?;
    class.define_method("beyond_doubt?", method!(is_beyond_doubt, 2))?;
    class.define_method("doubtful_stubs?", method!(has_doubtful_stubs, 0))?;
    class.define_method("forbidden_records", method!(forbidden_records, 0))
}

fn of_protocol(
    ruby: &Ruby,
    protocol: Value,
    cast: Value,
    blocks: Value,
    limits: Value,
) -> Result<Value, Error> {
    checking(ruby, Style::Live, [protocol, cast, blocks, limits])
}

fn of_calls(
    ruby: &Ruby,
    protocol: Value,
    cast: Value,
    blocks: Value,
    limits: Value,
) -> Result<Value, Error> {
    checking(ruby, Style::Calls, [protocol, cast, blocks, limits])
}

fn checking(
    ruby: &Ruby,
    style: Style,
    [protocol, cast, blocks, limits]: [Value; 4],
) -> Result<Value, Error> {
    let (protocol, cast) = (held(ruby, protocol)?, held(ruby, cast)?);
    let session = vm::protect(|| {
        Session::checking(protocol, cast, style, Obj::of(blocks), limits_of(limits))
    })?;
    Ok(session.ok_or_else(|| malformed(ruby))?.object.value())
}

/// With `nil` for the names, it logs every message.
fn of_messages(ruby: &Ruby, names: Value, cast: Value, limits: Value) -> Result<Value, Error> {
    let cast = held(ruby, cast)?;
    let messages = match Obj::of(names).unless_nil() {
        Some(names) => Selection::named(names.names().collect()),
        None => Selection::everything(),
    };
    let session = vm::protect(|| Session::logging(messages, cast, limits_of(limits)))?;
    Ok(session.ok_or_else(|| malformed(ruby))?.object.value())
}

/// `session.run_watched_block(block, scope)`
struct RunWatchedBlock;

impl Native for RunWatchedBlock {
    fn call(session: Obj, arguments: &[Obj]) -> Obj {
        let (Some(session), &[block, scope]) = (Held::<Session>::new(session), arguments) else {
            return Obj::NIL;
        };
        watch::around(session.observer, scope, || block.call_proc())
    }
}

/// Whether it has the wanted verdict, with nothing more to be said. `limit` bounds the search.
fn is_beyond_doubt(session: &Session, wanted: bool, limit: u64) -> Result<bool, Error> {
    let Some(check) = session.observer.check else {
        return Ok(false);
    };
    if check.recording.has_overflowed() || check::decide(&check, limit, false)? != Some(wanted) {
        return Ok(false);
    }
    vm::protect(|| !misses::has_strays(&check) && !suspicion::is_worth_vetting(&check, wanted))
}

fn has_doubtful_stubs(session: &Session) -> Result<bool, Error> {
    let Some(check) = session.observer.check else {
        return Ok(false);
    };
    vm::protect(|| suspicion::has_doubtful_stubs(&check))
}

/// `[position, record, names]` for each line that forbids messages to one of ActiveRecord's records.
fn forbidden_records(session: &Session) -> Result<Option<Value>, Error> {
    let Some(check) = session.observer.check else {
        return Ok(None);
    };
    vm::protect(|| {
        let mut found = None;
        for pattern in check
            .protocol
            .patterns
            .iter()
            .filter(|pattern| pattern.is_upper_bound)
        {
            let receiver = pattern
                .receiver
                .and_then(|it| check.recording.cast.part(it.name));
            let Some((position, part)) = receiver.filter(|(_, part)| part.is_single()) else {
                continue;
            };
            let is_record = |it: &Obj| {
                it.lookup_class()
                    .has_any_method(name!("init_with_attributes"))
            };
            if let Some(record) = part.present_subject().filter(is_record) {
                let names = Obj::array_of(pattern.names.iter().flatten().map(|name| name.symbol()));
                let entry = Obj::array_of([Obj::integer(position as i64), record, names]);
                found.get_or_insert_with(Obj::new_array).push(entry);
            }
        }
        found.map(Obj::value)
    })
}
