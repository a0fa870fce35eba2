//! The lines of code that have been met, each with a number that holds for the life of the process.
//! They refer to nothing of the program's, so a log can keep them without keeping anything alive.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::helpers;
use crate::vm::{Name, Obj, Root, marks, name};

pub type PlaceId = u32;

#[derive(Clone, Copy)]
pub struct File {
    /// A frozen string that is kept for good.
    pub path: Obj,
    /// Whether it is outside installed gems and Ruby's library.
    pub is_users: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    /// A [`File`]'s, or `nil` for a native method.
    pub path: Obj,
    pub line: u32,
    pub method_name: Option<Name>,
}

struct Places {
    files: FxHashMap<Vec<u8>, File>,
    all: Vec<Place>,
    ids: FxHashMap<Place, PlaceId>,
}

marks!(File { path; is_users });
marks!(Place { path; line, method_name });
marks!(plain u8);
marks!(Places { files, all, ids });

static PLACES: Root<Places> = Root::new(Places {
    files: FxHashMap::with_hasher(FxBuildHasher),
    all: Vec::new(),
    ids: FxHashMap::with_hasher(FxBuildHasher),
});

/// `path` is a string, or `nil` for a native method.
pub fn file(path: Obj) -> File {
    if path == Obj::NIL {
        return File {
            path,
            is_users: false,
        };
    }
    if let Some(known) =
        path.with_bytes(|bytes| PLACES.with(|places| places.files.get(bytes).copied()))
    {
        return known;
    }
    let is_users = helpers::ask(name!("users_file?"), &[path]).is_truthy();
    let file = File {
        path: path.separate_text().keep_forever().get(),
        is_users,
    };
    file.path.freeze();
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
            .with_bytes(|bytes| places.files.get(bytes).copied());
        file.is_some_and(|file| file.is_users)
    })
}

/// `[path, line, method_name]` for the Ruby layer, or `nil`.
pub fn describe(id: PlaceId) -> Obj {
    let Some(place) = PLACES.with(|places| places.all.get(id as usize).copied()) else {
        return Obj::NIL;
    };
    let method_name = place.method_name.map_or(Obj::NIL, Name::symbol);
    Obj::array_of([place.path, Obj::integer(place.line.into()), method_name])
}
