//! The lines of code that have been met, each with a number that holds for the life of the process.
//! They refer to nothing of the program's, so a log can keep them without keeping anything alive.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::project;
use crate::vm::{Lasting, Name, Obj, Shared};

pub type PlaceId = u32;

#[derive(Clone, Copy)]
pub struct File {
    /// A frozen string.
    pub path: Lasting,
    /// Whether it is outside installed gems and Ruby's library.
    pub is_users: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    /// A [`File`]'s, or `nil` for a native method.
    pub path: Lasting,
    pub line: u32,
    pub method_name: Option<Name>,
}

struct Places {
    files: FxHashMap<Vec<u8>, File>,
    all: Vec<Place>,
    ids: FxHashMap<Place, PlaceId>,
}

static PLACES: Shared<Places> = Shared::new(Places {
    files: FxHashMap::with_hasher(FxBuildHasher),
    all: Vec::new(),
    ids: FxHashMap::with_hasher(FxBuildHasher),
});

/// `path` is a string, or `nil` for a native method.
pub fn file(path: Obj) -> File {
    if path == Obj::NIL {
        return File {
            path: Lasting::NIL,
            is_users: false,
        };
    }
    if let Some(known) =
        path.with_bytes(|bytes| PLACES.with(|places| places.files.get(bytes).copied()))
    {
        return known;
    }
    let is_users = project::current().is_some_and(|project| project.source_of(path).is_users);
    let file = File {
        path: path.separate_text().keep_forever(),
        is_users,
    };
    file.path.get().freeze();
    path.with_bytes(|bytes| {
        PLACES.with(|places| *places.files.entry(bytes.to_vec()).or_insert(file))
    })
}

pub fn id_of(place: Place) -> PlaceId {
    PLACES.with(|places| {
        *places.ids.entry(place).or_insert_with(|| {
            places.all.push(place);
            places.all.len() as PlaceId - 1
        })
    })
}

/// Reads only.
pub fn is_users(id: PlaceId) -> bool {
    PLACES.with(|places| {
        let Some(place) = places.all.get(id as usize) else {
            return false;
        };
        let file = place
            .path
            .get()
            .with_bytes(|bytes| places.files.get(bytes).copied());
        file.is_some_and(|file| file.is_users)
    })
}

/// Reads only.
pub fn get(id: PlaceId) -> Option<Place> {
    PLACES.with(|places| places.all.get(id as usize).copied())
}
