//! Call sites: what kind of code each frame runs, worked out once and remembered.

use super::places::{self, Place, PlaceId};
use super::quiet::quietly;
use crate::vm::{self, Builtin, Core, Frame, Name, Obj, WeakCache, name};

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
    pub id: PlaceId,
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

// A frame keeps its class alive, and so the object of a singleton class. So none is marked.
static KNOWN: WeakCache<(Frame, i32), Site> = WeakCache::new();
static CALLED_NAMES: WeakCache<Frame, Option<Name>> = WeakCache::new();

/// The first answer that `visit` gives for the callers of the current native method, nearest first.
/// Ruby can only fetch frames from the top, so it is asked for `FIRST` of them, and then for more.
#[inline]
pub fn find<const FIRST: usize, T>(mut visit: impl FnMut(Site) -> Option<T>) -> Option<T> {
    let mut walk = Walk {
        seen: 1,
        met_ruby: false,
    };
    let visit = &mut visit;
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
    fn through<const N: usize, T>(
        &mut self,
        visit: &mut impl FnMut(Site) -> Option<T>,
    ) -> Option<Option<T>> {
        let mut top = vm::TopFrames::<N>::new();
        let (frames, lines) = top.read();
        for (&frame, &line) in frames.iter().zip(lines).skip(self.seen) {
            let known = KNOWN.get(&(frame, line));
            let is_complete = |site: &Site| {
                self.met_ruby || site.path == Obj::NIL || site.uses_refinements.is_some()
            };
            let site = known
                .filter(is_complete)
                .unwrap_or_else(|| learn(frame, line, !self.met_ruby));
            self.met_ruby |= site.path != Obj::NIL;
            if let Some(answer) = visit(site) {
                return Some(Some(answer));
            }
        }
        self.seen = N;
        (frames.len() < N).then_some(None)
    }
}

#[cold]
fn learn(frame: Frame, line: i32, no_ruby_above: bool) -> Site {
    let is_nearest_ruby = no_ruby_above && frame.path() != Obj::NIL;
    let method_name = frame.method_name();
    let file = places::file(if is_nearest_ruby {
        nearest_path(frame)
    } else {
        frame.path()
    });
    let code = match Code::of(file.path.get(), method_name) {
        Code::Library if file.is_users => Code::Users,
        other => other,
    };
    let place = Place {
        path: file.path,
        line: line.max(0) as u32,
        method_name: method_name.existing_name(),
    };
    let site = Site {
        id: places::id_of(place),
        code,
        path: place.path.get(),
        line: place.line,
        method_name: place.method_name,
        uses_refinements: is_nearest_ruby.then(is_under_using),
        frame,
    };
    KNOWN.insert((frame, line), site);
    site
}

/// Inside an `eval`, a frame has the path of the method around it. Ruby knows better for the nearest one.
fn nearest_path(frame: Frame) -> Obj {
    let nearest = vm::nearest_file();
    if nearest == Obj::NIL || nearest.is_same_text(frame.path()) {
        frame.path()
    } else {
        nearest
    }
}

/// Every Ruby frame below the current native method, nearest first.
pub fn whole_stack() -> Vec<PlaceId> {
    const DEEPEST: usize = 1_024;

    let mut walk = Walk {
        seen: 1,
        met_ruby: false,
    };
    vm::owning(Vec::with_capacity(DEEPEST / 4), |stack| {
        walk.through::<DEEPEST, ()>(&mut |site| {
            if site.code.can_send() {
                stack.push(site.id);
            }
            None
        });
        std::mem::take(stack)
    })
}

/// Where the current call's block was written, if it has one in Ruby.
pub fn place_of_block() -> Option<PlaceId> {
    let block = vm::current_block().unless_nil()?;
    let location = quietly(|| Core::ProcLocation.call(block, &[])).unless_nil()?;
    let path = places::file(location.at(0)).path;
    Some(places::id_of(Place {
        path,
        line: location.at(1).to_u32()?,
        method_name: None,
    }))
}

/// Whether a `using` holds in the nearest Ruby code.
pub fn is_under_using() -> bool {
    quietly(|| Builtin::Module.get().send(name!("used_modules"), &[])).size() > 0
}

/// For a site that may never have been the nearest Ruby code. `find_out` is asked once.
pub fn uses_refinements(site: Site, find_out: impl FnOnce() -> bool) -> bool {
    if let Some(known) = site.uses_refinements {
        return known;
    }
    let answer = find_out();
    KNOWN.insert(
        (site.frame, site.line as i32),
        Site {
            uses_refinements: Some(answer),
            ..site
        },
    );
    answer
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
        if let Some(known) = CALLED_NAMES.get(&self.site.frame) {
            return known;
        }
        let name = quietly(|| vm::evaluate_in_caller(c"::Kernel.__callee__")).to_name();
        CALLED_NAMES.insert(self.site.frame, name);
        name
    }
}

/// How many of the user's frames a report shows for a forbidden message.
pub const TRACE_LENGTH: usize = 5;

/// Visits up to `wanted` frames of the user's code inside the watched block, nearest first.
/// If there are none, it visits the nearest Ruby code.
#[inline]
pub fn trace(caller: Option<Caller>, wanted: usize, mut visit: impl FnMut(Site)) {
    match caller {
        Some(Caller { site, .. }) if wanted == 0 || wanted == 1 && site.code == Code::Users => {
            visit(site)
        }
        Some(_) => {
            let mut found = 0;
            let mut nearest = None;
            find::<8, _>(|site| {
                nearest = nearest.or(site.code.can_send().then_some(site));
                if site.code == Code::Users {
                    visit(site);
                    found += 1;
                }
                (found == wanted || site.code == Code::Watch && found > 0).then_some(())
            });
            if let Some(nearest) = nearest.filter(|_| found == 0) {
                visit(nearest);
            }
        }
        None => {}
    }
}
