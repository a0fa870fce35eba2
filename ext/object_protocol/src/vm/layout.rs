//! Finds, once, where this Ruby keeps the private structures that `frames`, `entries` and `tables` read.
//!
//! Offsets that move between versions are searched for with known objects, through reads that
//! cannot fault. The rest are checked. If anything is amiss the gem refuses to load.

use std::io::Read;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::sync::OnceLock;

use super::entries::{Entry, EntryKind, Visibility};
use super::frames::{Closure, Fiber, Frame};
use super::natives::{Function, Native};
use super::object::{Builtin, Obj, name};

pub(super) const WORD: usize = size_of::<usize>();
const _: () =
    assert!(WORD == 8 && cfg!(target_endian = "little"), "object_protocol needs a 64-bit little-endian platform");

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub fiber_in_thread: usize,
    pub main_ractor: usize,
    pub frame_words: usize,
    pub entry_in_method: usize,
    pub methods_in_class: Path,
    /// Without it, subclasses are found by walking the heap.
    pub subclasses_in_class: Option<Path>,
}

/// A word of a class, or of the extension that one of its words points to.
#[derive(Clone, Copy)]
pub(super) struct Path {
    extension: Option<usize>,
    index: usize,
}

impl Path {
    /// # Safety
    /// The value is a class, a module or a link.
    #[inline]
    pub unsafe fn follow(self, link: Obj) -> usize {
        // SAFETY: all three share one layout, in which the probe found this path.
        unsafe { word(self.extension.map_or(link.0 as usize, |at| word(link.0 as usize, at)), self.index) }
    }
}

static LAYOUT: OnceLock<Layout> = OnceLock::new();

#[inline]
pub(super) fn layout() -> &'static Layout {
    LAYOUT
        .get()
        .unwrap_or_else(|| super::raise(Builtin::RuntimeError.get(), c"object_protocol's extension was not booted"))
}

/// # Safety
/// That word is readable.
#[inline]
pub(super) unsafe fn word(address: usize, index: usize) -> usize {
    // SAFETY: the caller's promise.
    unsafe { (address as *const usize).add(index).read() }
}

/// # Safety
/// The value is a typed data object.
#[inline]
pub(super) unsafe fn data_of(object: Obj) -> usize {
    // SAFETY: the caller's promise.
    unsafe { rb_sys::macros::RTYPEDDATA_GET_DATA(object.0) as usize }
}

/// What the probe looks at. It must be called from the method that received `block`.
struct Specimens {
    /// An empty class, and its one, empty, subclass.
    class: Obj,
    subclass: Obj,
    /// The receiver of the current method, and the `self` of the Ruby code that called it.
    receiver: Obj,
    caller: Obj,
    block: Obj,
}

struct Specimen;

impl Native for Specimen {
    fn call(receiver: Obj, _: &[Obj]) -> Obj {
        receiver
    }
}

/// Learns the layout, or names the structure that is not as expected.
pub fn probe(receiver: Obj, [class, subclass, caller, block]: [Obj; 4]) -> Result<(), &'static str> {
    let specimens = Specimens { class, subclass, receiver, caller, block };
    Function::of::<Specimen>(2).define(class, name!("specimen"));
    let memory = Memory::open().ok_or("a socket pair")?;
    // SAFETY: a thread is typed data.
    let thread = unsafe { data_of(Fiber::thread()) };
    let (fiber_in_thread, frame_words) = memory.frames(thread, &specimens).ok_or("call frames")?;
    let layout = Layout {
        fiber_in_thread,
        frame_words,
        main_ractor: memory.peek(thread, Fiber::RACTOR_IN_THREAD).ok_or("threads")?,
        methods_in_class: memory.search(class, |table| memory.is_specimen_table(table)).ok_or("method tables")?,
        entry_in_method: memory.entry_in_method(class).ok_or("Method objects")?,
        subclasses_in_class: memory.search(class, |head| memory.is_list_of(head, subclass)),
    };
    LAYOUT.get_or_init(|| layout);
    confirm_tables(&specimens).ok_or("method entries")?;
    confirm_frames(&specimens).ok_or("blocks")?;
    memory.confirm_interrupts(thread, fiber_in_thread).ok_or("interrupt flags")
}

fn confirm_tables(&Specimens { class, subclass, .. }: &Specimens) -> Option<()> {
    let name = name!("specimen");
    let entry = class.own_entry(name)?;
    let plain = entry.function() == Some(Function::of::<Specimen>(2))
        && entry.owner() == class
        && entry.visibility() == Visibility::Public;
    subclass.send(name!("private"), &[name.symbol()]);
    let hidden = subclass.own_entry(name).map(|entry| (entry.kind(), entry.visibility()))?;
    subclass.send(name!("undef_method"), &[name.symbol()]);
    let undefined = subclass.own_entry(name)?.kind() == EntryKind::Undefined;
    let unused = !entry.is_cached();
    class.send(name!("new"), &[]).send(name, &[Obj::NIL, Obj::NIL]);
    let cached = unused && class.own_entry(name)?.is_cached();
    let operator = class.find_entry(name!("==")).is_some();
    (plain && cached && undefined && operator && hidden == (EntryKind::VisibilityOnly, Visibility::Private))
        .then_some(())
}

fn confirm_frames(specimens: &Specimens) -> Option<()> {
    let (frame, block) = (Frame::current(), Closure::of(specimens.block)?);
    frame.native_method()?.function()?;
    frame.callers().next()?.code()?;
    (block.receiver == specimens.caller).then_some(())
}

/// Reads any address: the kernel copies it through a socket, and answers an error for a bad one.
struct Memory(UnixStream, UnixStream);

impl Memory {
    fn open() -> Option<Self> {
        UnixStream::pair().ok().map(|(input, output)| Self(input, output))
    }

    fn peek(&self, address: usize, index: usize) -> Option<usize> {
        let address = address.checked_add(index * WORD).filter(|address| address % WORD == 0)?;
        // SAFETY: `write` validates the address itself. An aligned word never spans two pages.
        let written = unsafe { libc::write(self.0.as_raw_fd(), address as *const _, WORD) };
        let mut bytes = [0; WORD];
        (written == WORD as isize).then(|| (&self.1).read_exact(&mut bytes).ok())??;
        Some(usize::from_ne_bytes(bytes))
    }

    fn holds(&self, address: usize, index: usize, value: Obj) -> bool {
        self.peek(address, index) == Some(value.0 as usize)
    }

    fn frames(&self, thread: usize, specimens: &Specimens) -> Option<(usize, usize)> {
        (4..12).find_map(|index| {
            let fiber = self.peek(thread, index)?;
            let (stack, frame) = (self.peek(fiber, Fiber::STACK)?, self.peek(fiber, Fiber::FRAME)?);
            let on_stack = frame.checked_sub(stack)? / WORD < self.peek(fiber, Fiber::STACK_SIZE)?;
            (on_stack && self.holds(frame, Frame::SELF, specimens.receiver)).then_some(())?;
            Some((index, (6..10).find(|size| self.holds(frame, size + Frame::SELF, specimens.caller))?))
        })
    }

    /// Ruby 3.1 keeps most of a class in an extension; later versions keep it inline.
    fn search(&self, class: Obj, is_wanted: impl Fn(usize) -> Option<bool>) -> Option<Path> {
        let extension = cfg!(ruby_3_1).then_some(3);
        let base = extension.map_or(Some(class.0 as usize), |at| self.peek(class.0 as usize, at))?;
        let index = (2..16).find(|&index| self.peek(base, index).and_then(&is_wanted) == Some(true))?;
        Some(Path { extension, index })
    }

    fn is_specimen(&self, entry: usize) -> bool {
        self.peek(entry, Entry::NAME) == Some(name!("specimen").0 as usize)
    }

    fn is_specimen_table(&self, table: usize) -> Option<bool> {
        let (sizes, slots) = (self.peek(table, 0)?, self.peek(table, 2)?);
        let (capacity, count) = (sizes as u32 as usize, sizes >> 32);
        Some(
            count == 1
                && capacity <= 64
                && (0..capacity).filter_map(|slot| self.peek(slots, slot * 2 + 1)).any(|entry| self.is_specimen(entry)),
        )
    }

    fn is_list_of(&self, head: usize, subclass: Obj) -> Option<bool> {
        let first = self.peek(head, 1)?;
        Some(self.peek(head, 0)? == 0 && self.holds(first, 0, subclass) && self.peek(first, 1)? == 0)
    }

    fn entry_in_method(&self, class: Obj) -> Option<usize> {
        let method = class.send(name!("instance_method"), &[name!("specimen").symbol()]);
        // SAFETY: `data_of` is given only a method object, which is typed data.
        let data = unsafe { Obj(rb_sys::rb_obj_is_method(method.0)).is_truthy().then(|| data_of(method))? };
        let index = (1..8).find(|&index| self.peek(data, index).is_some_and(|entry| self.is_specimen(entry)));
        std::hint::black_box(method);
        index
    }

    /// Waking a running thread does nothing but raise one of its interrupt flags.
    fn confirm_interrupts(&self, thread: usize, fiber_in_thread: usize) -> Option<()> {
        // SAFETY: the value is a live thread.
        unsafe { rb_sys::rb_thread_wakeup_alive(Fiber::thread().0) };
        let flags = self.peek(self.peek(thread, fiber_in_thread)?, Fiber::INTERRUPTS)?;
        (flags & 0b10 != 0 && flags as u32 <= 0xff && flags >> 32 <= 0xff).then_some(())
    }
}
