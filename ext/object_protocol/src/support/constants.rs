//! The names that participants are bound by, and the object that each stands for.
//!
//! A name is *followed* while a watch needs it, or for good once it is *tracked*. Only then is its
//! object kept here. Nothing in this file loads a constant.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::vm::{Builtin, Name, Obj, Root, marks};

/// Stands for one name, for the life of the process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Constant(usize);

marks!(plain Constant);

#[derive(Clone, Copy)]
struct Entry {
    /// `Admin::Order` has two.
    words: &'static [Name],
    /// What had the name when it was last looked up, or `nil`.
    object: Obj,
    followers: u32,
    is_tracked: bool,
    was_defined: bool,
}

marks!(Entry { object; words, followers, is_tracked, was_defined });

impl Entry {
    fn is_followed(&self) -> bool {
        self.is_tracked || self.followers > 0
    }
}

static ENTRIES: Root<Vec<Entry>> = Root::new(Vec::new());
static ANY_FOLLOWED: AtomicBool = AtomicBool::new(false);
static GENERATION: AtomicU64 = AtomicU64::new(0);

/// Grows whenever a followed name comes to stand for something else.
pub fn generation() -> u64 {
    GENERATION.load(Relaxed)
}

/// Any Ractor may ask.
pub fn any_followed() -> bool {
    ANY_FOLLOWED.load(Relaxed)
}

pub fn followed() -> impl Iterator<Item = Constant> {
    let all = (0..ENTRIES.with(|entries| entries.len())).map(Constant);
    all.filter(|constant| constant.entry().is_some_and(|entry| entry.is_followed()))
}

/// Whether defining a constant with this one word could change what a followed name stands for.
pub fn has_word(word: Name) -> bool {
    followed().any(|constant| constant.words().contains(&word))
}

impl Constant {
    pub fn named(words: Vec<Name>) -> Self {
        ENTRIES.with(|entries| {
            if let Some(position) = entries.iter().position(|entry| entry.words == words) {
                return Self(position);
            }
            entries.push(Entry {
                words: words.leak(),
                object: Obj::NIL,
                followers: 0,
                is_tracked: false,
                was_defined: false,
            });
            Self(entries.len() - 1)
        })
    }

    #[inline]
    fn entry(self) -> Option<Entry> {
        ENTRIES.with(|entries| entries.get(self.0).copied())
    }

    fn change(self, change: impl FnOnce(&mut Entry)) {
        ENTRIES.with(|entries| {
            if let Some(entry) = entries.get_mut(self.0) {
                change(entry);
                if !entry.is_followed() {
                    entry.object = Obj::NIL;
                }
            }
            ANY_FOLLOWED.store(entries.iter().any(Entry::is_followed), Relaxed);
        });
    }

    pub fn words(self) -> &'static [Name] {
        self.entry().map_or(&[], |entry| entry.words)
    }

    /// The object that is being followed. Reads only.
    #[inline]
    pub fn object(self) -> Option<Obj> {
        self.entry()?.object.unless_nil()
    }

    /// Whether it has had an object at any time while it was followed.
    pub fn was_defined(self) -> bool {
        self.entry().is_some_and(|entry| entry.was_defined)
    }

    /// The object that has the name now, whether or not it is followed.
    pub fn look_up(self) -> Option<Obj> {
        look_up(self.words())
    }

    /// Whether Ruby would load something for the name, if the program asked.
    pub fn awaits_loading(self) -> bool {
        let words = self.words();
        words.iter().enumerate().any(|(depth, word)| {
            look_up(&words[..depth]).is_some_and(|scope| scope.awaits_autoload(*word))
        })
    }

    pub fn track(self) {
        self.change(|entry| entry.is_tracked = true);
    }

    pub fn add_follower(self) {
        self.change(|entry| entry.followers += 1);
    }

    pub fn remove_follower(self) {
        self.change(|entry| entry.followers = entry.followers.saturating_sub(1));
    }

    /// Looks the name up again, and says whether it stands for something else.
    pub fn refresh(self) -> bool {
        let found = self.look_up();
        if found == self.object() {
            return false;
        }
        self.change(|entry| {
            entry.object = found.unwrap_or(Obj::NIL);
            entry.was_defined |= found.is_some();
        });
        GENERATION.fetch_add(1, Relaxed);
        true
    }
}

fn look_up(words: &[Name]) -> Option<Obj> {
    let mut words = words.iter().copied();
    words
        .try_fold(Builtin::Object.get(), Obj::loaded_constant)?
        .unless_nil()
}
