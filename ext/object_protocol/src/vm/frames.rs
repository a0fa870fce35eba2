//! The VM's call stack, read in place. Everything here reads only, unless it says otherwise.
//!
//! The public ways to learn a caller's `self` are a binding, which Ruby 3.3 refuses when the caller
//! is native, and the debug inspector, whose cost grows with the stack. Neither shows native frames.

use std::ffi::c_int;

use super::entries::Entry;
use super::layout::{WORD, data_of, layout, word};
use super::object::Obj;

const LOCAL_ENVIRONMENT: usize = 0x0002;
const NATIVE_FRAME: usize = 0x0080;
const MAGIC_MASK: usize = 0x7fff_0001;
const METHOD_IN_C: usize = 0x5555_0001;

/// A fiber's execution context (`rb_execution_context_t`). Only the current one is ever read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fiber(usize);

impl Fiber {
    pub(super) const STACK: usize = 0;
    pub(super) const STACK_SIZE: usize = 1;
    pub(super) const FRAME: usize = 2;
    /// Two 32-bit halves: those pending, then those masked.
    pub(super) const INTERRUPTS: usize = 4;
    pub(super) const RACTOR_IN_THREAD: usize = 3;

    pub fn thread() -> Obj {
        // SAFETY: takes no input.
        Obj(unsafe { rb_sys::rb_thread_current() })
    }

    #[inline]
    pub fn current() -> Self {
        // SAFETY: the probe found the context at this word of a thread.
        Self(unsafe { word(data_of(Self::thread()), layout().fiber_in_thread) })
    }

    #[inline]
    pub fn is_in_main_ractor() -> bool {
        // SAFETY: a thread's structure is longer than this.
        unsafe { word(data_of(Self::thread()), Self::RACTOR_IN_THREAD) == layout().main_ractor }
    }

    pub(super) fn interrupt_mask(self) -> *mut u32 {
        (self.0 + Self::INTERRUPTS * WORD + size_of::<u32>()) as *mut u32
    }
}

/// A control frame (`rb_control_frame_t`) of the current fiber. Valid until its call returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    address: usize,
    stack_end: usize,
}

impl Frame {
    const PC: usize = 0;
    const CODE: usize = 2;
    pub(super) const SELF: usize = 3;
    const ENVIRONMENT: usize = 4;

    #[inline]
    pub fn current() -> Self {
        let fiber = Fiber::current().0;
        // SAFETY: the probe checked these three words of a context.
        unsafe {
            Self {
                address: word(fiber, Fiber::FRAME),
                stack_end: word(fiber, Fiber::STACK) + word(fiber, Fiber::STACK_SIZE) * WORD,
            }
        }
    }

    /// The frames below this one, nearest first.
    #[inline]
    pub fn callers(self) -> impl Iterator<Item = Self> {
        let size = layout().frame_words * WORD;
        let below = move |frame: &Self| {
            Some(Self { address: frame.address + size, ..*frame }).filter(|next| next.address < next.stack_end)
        };
        std::iter::successors(below(&self), below)
    }

    #[inline]
    fn field(self, index: usize) -> usize {
        // SAFETY: the frame is on the stack, and every frame has these fields.
        unsafe { word(self.address, index) }
    }

    #[inline]
    fn flags(self) -> usize {
        // SAFETY: every frame has an environment, whose first word holds its flags.
        unsafe { word(self.field(Self::ENVIRONMENT), 0) }
    }

    #[inline]
    pub fn receiver(self) -> Obj {
        Obj(self.field(Self::SELF) as _)
    }

    /// The method of a native method's frame.
    #[inline]
    pub fn native_method(self) -> Option<Entry> {
        // SAFETY: such a frame keeps its method entry two words below its environment.
        (self.flags() & MAGIC_MASK == METHOD_IN_C)
            .then(|| unsafe { Entry::at(word(self.field(Self::ENVIRONMENT) - 2 * WORD, 0)) })
    }

    /// The instructions that a Ruby frame runs. The value must never reach Ruby code.
    #[inline]
    pub fn code(self) -> Option<Obj> {
        (self.flags() & NATIVE_FRAME == 0 && self.position() != 0 && self.field(Self::CODE) != 0)
            .then(|| Obj(self.field(Self::CODE) as _))
    }

    /// Tells call sites apart for as long as their [`code`](Self::code) is alive.
    #[inline]
    pub fn position(self) -> usize {
        self.field(Self::PC)
    }

    /// The line that a Ruby frame is at.
    pub fn line(self) -> u32 {
        let above = || Self::current().callers().take_while(|frame| *frame != self);
        let limit = above().count() + 2;
        let (mut frames, mut lines) = (vec![0; limit], vec![0; limit]);
        // SAFETY: both buffers hold `limit` entries.
        let found = unsafe { rb_sys::rb_profile_frames(0, limit as c_int, frames.as_mut_ptr(), lines.as_mut_ptr()) };
        let mut ruby_lines = lines.into_iter().take(found as usize).filter(|&line| line != 0);
        ruby_lines.nth(above().filter(|frame| frame.code().is_some()).count()).map_or(0, |line| line.max(0) as u32)
    }

    /// The file of what [`code`](Self::code) returned, as a string.
    #[inline]
    pub fn path_of(code: Obj) -> Obj {
        // SAFETY: callers pass only instructions, or `nil`.
        Obj(unsafe { rb_sys::rb_profile_frame_path(code.0) })
    }

    /// How many blocks lie between this frame's code and the scope in which `block` was written.
    pub fn depth_within(self, block: Closure) -> Option<usize> {
        let outer = |&environment: &usize| {
            // SAFETY: an environment that is not a method's own keeps a tagged pointer to the one
            // around it in the word below its flags.
            unsafe { (word(environment, 0) & LOCAL_ENVIRONMENT == 0).then(|| word(environment - WORD, 0) & !0b11) }
        };
        self.code()?;
        std::iter::successors(outer(&self.field(Self::ENVIRONMENT)), outer)
            .position(|environment| environment == block.environment)
    }
}

/// Where a block was written (`rb_captured_block`). Valid while its `Proc` is alive.
#[derive(Clone, Copy)]
pub struct Closure {
    pub receiver: Obj,
    environment: usize,
}

impl Closure {
    const WRITTEN_IN_RUBY: u32 = 0;

    /// `None` for a block that has no Ruby source, such as `&:name`.
    pub fn of(block: Obj) -> Option<Self> {
        // SAFETY: a `Proc` begins with `self`, an environment, code and a type, as the probe checked.
        unsafe {
            let data = Obj(rb_sys::rb_obj_is_proc(block.0)).is_truthy().then(|| data_of(block))?;
            (word(data, 3) as u32 == Self::WRITTEN_IN_RUBY)
                .then(|| Self { receiver: Obj(word(data, 0) as _), environment: word(data, 1) })
        }
    }
}
