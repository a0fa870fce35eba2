//! Raising, rescuing and ensuring.

use std::ffi::CStr;
use std::mem::ManuallyDrop;

use rb_sys::VALUE;

use super::object::{Builtin, Obj};

/// A closure and the place for its result, as a C callback sees them.
struct Thunk<F, T> {
    body: Option<F>,
    result: Option<T>,
}

impl<F: FnOnce() -> T, T> Thunk<F, T> {
    fn new(body: F) -> Self {
        Self {
            body: Some(body),
            result: None,
        }
    }

    unsafe extern "C" fn run(thunk: VALUE) -> VALUE {
        // SAFETY: callers pass the address of a `Thunk` of this type, which outlives the call.
        let thunk = unsafe { &mut *(thunk as *mut Self) };
        thunk.result = thunk.body.take().map(|body| body());
        Obj::NIL.0
    }
}

fn address<F: FnOnce() -> T, T>(
    thunk: &mut Thunk<F, T>,
) -> (Option<unsafe extern "C" fn(VALUE) -> VALUE>, VALUE) {
    (Some(Thunk::<F, T>::run), std::ptr::from_mut(thunk) as VALUE)
}

/// Ruby's `ensure`. An exception, `throw` or `break` passes through untouched.
#[inline]
pub fn ensure<T>(body: impl FnOnce() -> T, cleanup: impl FnOnce()) -> T {
    let mut body = Thunk::new(body);
    let mut cleanup = Thunk::new(cleanup);
    let ((run, state), (clean, clean_state)) = (address(&mut body), address(&mut cleanup));
    // SAFETY: each callback is given its own thunk.
    unsafe { rb_sys::rb_ensure(run, state, clean, clean_state) };
    // SAFETY: `rb_ensure` returns only after the body has, and the body stores its result.
    unsafe { body.result.unwrap_unchecked() }
}

/// Lends the value to a body that calls Ruby, and drops it however the body ends. A long jump would
/// pass an ordinary local by, and leak what it owns.
#[inline]
pub fn owning<V, T>(value: V, body: impl FnOnce(&mut V) -> T) -> T {
    let mut value = ManuallyDrop::new(value);
    let place: *mut V = &mut *value;
    // SAFETY: the value outlives the body, which has the only reference and cannot return it.
    let lend = || body(unsafe { &mut *place });
    // SAFETY: this runs once, after the body has ended, and nothing else drops the value.
    ensure(lend, || unsafe { place.drop_in_place() })
}

/// `collect`, for an iterator that calls Ruby.
pub fn collect<C: Default + Extend<T>, T>(items: impl IntoIterator<Item = T>) -> C {
    owning(C::default(), |all| {
        all.extend(items);
        std::mem::take(all)
    })
}

/// Runs the body again until it has once run to its end, and then lets any exception go on.
///
/// A signal handler can raise at any call of Ruby, and nothing can put that off. So work that must
/// not be left half done is written to be safe to repeat, and is run through this.
pub fn persist(body: &dyn Fn()) {
    fn attempt(body: &dyn Fn(), attempts_left: u32) {
        let is_done = std::cell::Cell::new(false);
        let run = || {
            body();
            is_done.set(true);
        };
        ensure(run, || {
            if !is_done.get() && attempts_left > 0 {
                attempt(body, attempts_left - 1);
            }
        });
    }
    // An error of our own would come every time.
    attempt(body, 64);
}

/// Ruby's `rescue Exception`. It leaves `$!` as it was.
pub fn rescue<T>(body: impl FnOnce() -> T) -> Result<T, Obj> {
    rescue_only(Builtin::Exception, body)
}

/// Rescues one kind of error, and so lets through most of what a signal handler may raise.
pub fn rescue_only<T>(class: Builtin, body: impl FnOnce() -> T) -> Result<T, Obj> {
    unsafe extern "C" fn caught(_: VALUE, error: VALUE) -> VALUE {
        error
    }
    let mut body = Thunk::new(body);
    let (run, state) = address(&mut body);
    // SAFETY: the callback is given its own thunk, and the list of classes ends with zero.
    let error =
        unsafe { rb_sys::rb_rescue2(run, state, Some(caught), 0, class.get().0, 0 as VALUE) };
    body.result.ok_or(Obj::raw(error))
}

/// In the cleanup of an [`ensure`] whose body did not finish: the exception, if that is why.
pub fn error_in_flight() -> Option<Obj> {
    // SAFETY: takes no input. `rb_ensure` has hidden anything that is not an exception.
    Obj::raw(unsafe { rb_sys::rb_errinfo() }).unless_nil()
}

pub fn raise(class: Obj, message: &'static CStr) -> ! {
    // SAFETY: the message is a C string, and Ruby checks the class.
    Obj::raw(unsafe { rb_sys::rb_exc_new_cstr(class.0, message.as_ptr()) }).raise()
}

impl Obj {
    pub fn raise(self) -> ! {
        // SAFETY: Ruby checks that the value is an exception.
        unsafe { rb_sys::rb_exc_raise(self.0) }
    }
}

/// Raises the overflow that is about to happen anyway, now, while no Rust state is half changed.
#[inline]
pub fn check_stack() {
    // SAFETY: takes no input, and the class is set at boot.
    unsafe {
        if rb_sys::ruby_stack_check() != 0 {
            raise(Obj::raw(rb_sys::rb_eSysStackError), c"stack level too deep");
        }
    }
}

/// Returns what the body raised or threw, for a magnus method to pass on.
pub fn protect<T>(body: impl FnOnce() -> T) -> Result<T, magnus::Error> {
    let mut thunk = Thunk::new(body);
    magnus::rb_sys::protect(|| {
        thunk.result = thunk.body.take().map(|body| body());
        Obj::NIL.0
    })?;
    // SAFETY: there was no error, so the body stored its result.
    Ok(unsafe { thunk.result.unwrap_unchecked() })
}

/// Lets signals, timeouts and other threads in.
pub fn check_interrupts() -> Result<(), magnus::Error> {
    // SAFETY: takes no input.
    protect(|| unsafe { rb_sys::rb_thread_check_ints() })
}
