//! Notes the lines that make relations and read associations, so that a fix can name its line.

use std::ops::ControlFlow;

use object_protocol_frames::{Builder, Frame, Search};
use object_protocol_queries::Built;

use super::book::Book;
use crate::support::{frames, sites};
use crate::vm::{Obj, name};

/// The lines that have made the relation, if any are known. It runs no Ruby code.
pub fn lines_of(book: &Book, relation: Obj) -> Option<Built> {
    let (id, lines) = book
        .pages
        .with(|pages| pages.relations.at(relation.address().number()))?;
    (id == relation.serial_number()).then_some(lines)
}

/// A query method has copied a relation, and is about to change the copy.
pub fn note_copy(book: &Book, copy: Obj, original: Obj) {
    let search = search();
    if let Some(bound) = search.bound {
        let now = book.now();
        book.pages
            .with(|pages| pages.latest_bound = Some((now, bound)));
    }
    note(book, copy, original, search.found);
}

/// A model has answered `all`. Mostly a query method has asked, whose copy is then noted.
pub fn note_all(book: &Book, relation: Obj) {
    if own_frame_within::<1>().is_some() {
        note(book, relation, relation, search().found);
    }
}

/// The caller is the method that Rails has made for the association, and its caller is the line.
pub fn note_read(book: &Book, association: Obj) {
    if let Some(line) = own_frame_within::<2>() {
        let address = association.address().number();
        book.pages
            .with(|pages| pages.relations.note_read(address, line));
    }
}

/// An association makes its query, which the next `SELECT` of this thread is likely to be.
pub fn around_scope(book: &Book, association: Obj, original: &dyn Fn() -> Obj) -> Obj {
    let began = book.now();
    let scope = original();
    let step = book.step_of(association);
    let owner = association.hidden(name!("@owner")).serial_number();
    // Rails limits a `has_one` itself, so there only the calls of the scope's block can tell.
    let is_collection = association.hidden(name!("@target")).is_array();
    let has_limit = scope
        .hidden(name!("@values"))
        .field(name!("limit"))
        .is_truthy();
    book.pages.with(|pages| {
        pages.askers.insert(began.thread, (step, owner));
        let called = pages
            .latest_bound
            .filter(|(moment, _)| moment.follows(began));
        let limit = (is_collection && has_limit).then_some("limit");
        if let Some(bound) = limit.or(called.map(|(_, bound)| bound)) {
            pages.bounds.insert(step.reflection, bound);
        }
    });
    scope
}

fn note(book: &Book, relation: Obj, made_from: Obj, builder: Option<Builder<'static>>) {
    let earlier = lines_of(book, made_from);
    if earlier.is_none() && builder.is_none() {
        return;
    }
    let (address, id) = (relation.address().number(), relation.serial_number());
    book.pages
        .with(|pages| pages.relations.note_built(address, id, earlier, builder));
}

fn search() -> Search<'static> {
    let mut search = Search::default();
    sites::find::<8, _>(|site| {
        let frame = frames::at(site.id).filter(|_| site.code.can_send())?;
        (search.visit(frame) == ControlFlow::Break(())).then_some(())
    });
    search
}

/// The nearest own frame, if it is among the nearest `COUNT` frames of Ruby code.
fn own_frame_within<const COUNT: usize>() -> Option<&'static Frame> {
    let mut seen = 0;
    sites::find::<4, _>(|site| {
        let frame = frames::at(site.id).filter(|_| site.code.can_send())?;
        seen += 1;
        (frame.is_own() || seen == COUNT).then_some(frame)
    })
    .filter(|frame| frame.is_own())
}
