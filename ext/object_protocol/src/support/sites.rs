//! Call sites: what kind of code each frame runs, worked out once and remembered.

use magnus::gc::Marker;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::helpers;
use super::quiet::quietly;
use crate::vm::{self, Builtin, Frame, Name, Obj, Shared, name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Code {
    /// Ruby code outside installed gems and Ruby's library.
    Users,
    Library,
    /// Part of Ruby. Which parts are written in Ruby varies by version, so all count as native.
    Native,
    /// Only passes on what its caller asked for, as `send`, `tap` and `try` do.
    Forwarder,
    /// The method that runs a watched block.
    Watch,
}

impl Code {
    /// `path` is `nil` for a native method.
    pub fn of(path: Obj, method_name: Obj) -> Self {
        const FORWARDERS: [&[u8]; 12] = [
            b"send",
            b"__send__",
            b"public_send",
            b"instance_eval",
            b"instance_exec",
            b"class_eval",
            b"class_exec",
            b"tap",
            b"then",
            b"yield_self",
            b"try",
            b"try!",
        ];
        let is_native = path == Obj::NIL || path.with_bytes(|path| path.starts_with(b"<internal:"));
        if is_native && method_name.with_bytes(|name| name == WATCH_METHOD.as_bytes()) {
            Self::Watch
        } else if is_native && method_name.with_bytes(|name| FORWARDERS.contains(&name))
            || path.with_bytes(|path| path.ends_with(b"active_support/core_ext/object/try.rb"))
        {
            Self::Forwarder
        } else if is_native {
            Self::Native
        } else {
            Self::Library
        }
    }

    pub fn can_send(self) -> bool {
        matches!(self, Self::Users | Self::Library)
    }
}

pub const WATCH_METHOD: &str = "run_watched_block";

/// One line of one method, block or file.
#[derive(Clone, Copy)]
pub struct Site {
    /// Unique until [`forget`] is called.
    pub id: u32,
    pub code: Code,
    /// A string, or `nil` for a native method.
    pub path: Obj,
    pub line: u32,
    pub method_name: Option<Name>,
    /// Whether a `using` holds there. Known only once it has been the nearest Ruby code.
    pub uses_refinements: Option<bool>,
    frame: Frame,
}

impl Site {
    /// Whether it is in one of Ruby's own methods that are written in Ruby.
    #[inline]
    pub fn is_part_of_ruby(self) -> bool {
        !self.code.can_send() && self.path.with_bytes(|path| path.starts_with(b"<internal:"))
    }
}

struct Sites {
    known: FxHashMap<(Frame, i32), Site>,
    count: u32,
    called_names: FxHashMap<Frame, Option<Name>>,
    /// Whether each file is the user's. Kept for good, since asking is slow.
    is_users: FxHashMap<Vec<u8>, bool>,
}

static SITES: Shared<Sites> = Shared::new(Sites {
    known: FxHashMap::with_hasher(FxBuildHasher),
    count: 0,
    called_names: FxHashMap::with_hasher(FxBuildHasher),
    is_users: FxHashMap::with_hasher(FxBuildHasher),
});

pub fn mark(marker: &Marker) {
    SITES.with(|sites| {
        for ((frame, _), site) in &sites.known {
            frame.mark(marker);
            site.path.mark(marker);
        }
    });
}

pub fn are_many() -> bool {
    SITES.with(|sites| sites.known.len() > 4_096)
}

/// Lets go of the frames, which keep their classes alive.
pub fn forget() {
    SITES.with(|sites| {
        sites.known.clear();
        sites.called_names.clear();
        sites.count = 0;
    });
}

/// The first answer that `visit` gives for the callers of the current native method, nearest first.
/// Ruby can only fetch frames from the top, so it is asked for `FIRST` of them, and then for more.
#[inline]
pub fn find<const FIRST: usize, T>(mut visit: impl FnMut(Site) -> Option<T>) -> Option<T> {
    let (mut walk, visit) = (Walk { seen: 1, met_ruby: false }, &mut visit);
    walk.through::<FIRST, T>(visit)
        .or_else(|| walk.through::<12, T>(visit))
        .or_else(|| walk.through::<48, T>(visit))
        .or_else(|| walk.through::<256, T>(visit))?
}

struct Walk {
    seen: usize,
    met_ruby: bool,
}

impl Walk {
    /// Visits what is new among the top `N` frames. `None` if the walk must go further.
    #[inline(never)]
    fn through<const N: usize, T>(&mut self, visit: &mut impl FnMut(Site) -> Option<T>) -> Option<Option<T>> {
        let (mut frames, mut lines) = ([Frame::default(); N], [0; N]);
        let count = vm::top_frames(&mut frames, &mut lines);
        for (&frame, &line) in frames.iter().zip(&lines).take(count).skip(self.seen) {
            let known = SITES.with(|sites| sites.known.get(&(frame, line)).copied());
            let is_complete = |site: &Site| self.met_ruby || site.path == Obj::NIL || site.uses_refinements.is_some();
            let site = known.filter(is_complete).unwrap_or_else(|| learn(frame, line, !self.met_ruby));
            self.met_ruby |= site.path != Obj::NIL;
            if let Some(answer) = visit(site) {
                return Some(Some(answer));
            }
        }
        self.seen = N;
        (count < N).then_some(None)
    }
}

#[cold]
fn learn(frame: Frame, line: i32, no_ruby_above: bool) -> Site {
    let is_nearest_ruby = no_ruby_above && frame.path() != Obj::NIL;
    let (mut path, method_name) = (frame.path(), frame.method_name());
    if is_nearest_ruby {
        path = Some(vm::nearest_file()).filter(|&file| !file.is_same_text(path)).unwrap_or(path);
    }
    let code = Code::of(path, method_name);
    let code = if code == Code::Library && is_users(path) { Code::Users } else { code };
    let uses_refinements = is_nearest_ruby.then(is_under_using);
    let (line_number, method_name) = (line.max(0) as u32, method_name.existing_name());
    SITES.with(|sites| {
        sites.count += 1;
        let site = Site { id: sites.count, code, path, line: line_number, method_name, uses_refinements, frame };
        sites.known.insert((frame, line), site);
        site
    })
}

/// Whether a `using` holds in the nearest Ruby code.
pub fn is_under_using() -> bool {
    quietly(|| Builtin::Module.get().send(name!("used_modules"), &[])).size() > 0
}

/// For a site that may never have been the nearest Ruby code. `find_out` is asked once.
pub fn uses_refinements(site: Site, find_out: impl FnOnce() -> bool) -> bool {
    site.uses_refinements.unwrap_or_else(|| {
        let answer = find_out();
        SITES.with(|sites| {
            sites.known.get_mut(&(site.frame, site.line as i32)).map(|it| it.uses_refinements = Some(answer))
        });
        answer
    })
}

fn is_users(path: Obj) -> bool {
    path.with_bytes(|bytes| SITES.with(|sites| sites.is_users.get(bytes).copied())).unwrap_or_else(|| {
        let answer = helpers::ask(name!("users_file?"), &[path]).is_truthy();
        path.with_bytes(|bytes| SITES.with(|sites| sites.is_users.insert(bytes.to_vec(), answer)));
        answer
    })
}

/// The nearest Ruby code, and whether it called the current method itself.
#[derive(Clone, Copy)]
pub struct Caller {
    pub site: Site,
    pub is_direct: bool,
}

impl Caller {
    #[inline]
    pub fn find() -> Option<Self> {
        let mut is_direct = true;
        find::<2, _>(|site| {
            let caller = (site.path != Obj::NIL).then_some(Self { site, is_direct });
            is_direct = false;
            caller
        })
    }

    /// The name by which its method was called, which for an alias is not the name that it was first given.
    pub fn called_name(self) -> Option<Name> {
        SITES.with(|sites| sites.called_names.get(&self.site.frame).copied()).unwrap_or_else(|| {
            let name = quietly(|| vm::evaluate_in_caller(c"::Kernel.__callee__")).to_name();
            SITES.with(|sites| sites.called_names.insert(self.site.frame, name));
            name
        })
    }
}

/// How many of the user's frames a report shows for a forbidden message.
pub const TRACE_LENGTH: usize = 5;

/// Visits up to `wanted` frames of the user's code inside the watched block, nearest first.
/// If there are none, it visits the nearest Ruby code.
#[inline]
pub fn trace(caller: Option<Caller>, wanted: usize, mut visit: impl FnMut(Site)) {
    match caller {
        Some(Caller { site, .. }) if wanted == 0 || wanted == 1 && site.code == Code::Users => visit(site),
        Some(_) => {
            let (mut found, mut nearest) = (0, None);
            find::<5, _>(|site| {
                nearest = nearest.or(site.code.can_send().then_some(site));
                if site.code == Code::Users {
                    visit(site);
                    found += 1;
                }
                (found == wanted || site.code == Code::Watch && found > 0).then_some(())
            });
            nearest.filter(|_| found == 0).into_iter().for_each(visit);
        }
        None => {}
    }
}
