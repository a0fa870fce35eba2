//! Calls made through `Method` objects.
//!
//! The program only ever gets real methods, so calling one meets no wrapper, and a guard records
//! it instead. It is a message if the method is the one that the receiver would now answer with.
//! Any other is a stub or an alias chain calling through, which like `super` is not a second message.

use std::sync::OnceLock;

use super::call::Call;
use super::observation::observe;
use super::{running, stubs};
use crate::hiding::{copying, reflection};
use crate::support::quiet::{self, quietly};
use crate::support::sites::Caller;
use crate::vm::{self, Core, Editor, Function, Lasting, Method, Name, Native, Obj, name};
use crate::wrapping::roles::Special;
use crate::wrapping::{exclusively, hosts, lookup};

/// Calls a method on a receiver through `original`, as a message if it is one.
#[inline(never)]
pub fn call(method: Method, receiver: Obj, arguments: &[Obj], original: &dyn Fn() -> Obj) -> Obj {
    let is_observed = running::is_observed(receiver, None);
    let Some(name) = (is_observed || receiver.lookup_class().is_singleton_class())
        .then(|| method.name())
        .flatten()
    else {
        return original();
    };
    // RSpec holds `Kernel#method` from before the gem loads, and stubs with what that returns.
    let corrected = || match Special::of(name) {
        Some(Special::Clone) => copying::clone(receiver, original),
        Some(special) if special.is_reflection() => {
            reflection::of_object(special, receiver, arguments, original)
        }
        _ => original(),
    };
    let may_be_a_message = is_observed
        && running::is_observed(receiver, Some(name))
        && !quiet::is_quiet()
        && !stubs::is_answering(receiver, name);
    let Some((host, wrapper)) = may_be_a_message
        .then(|| wrapper_for(method, receiver))
        .flatten()
    else {
        return corrected();
    };
    vm::check_stack();
    let caller = Caller::find();
    let housekeeping = lookup::is_housekeeping(host, name, &wrapper);
    observe(
        &Call {
            receiver,
            name,
            arguments,
            caller,
            housekeeping,
            is_missing: false,
            is_non_public: wrapper.role.is_non_public,
            is_message: wrapper.role.is_recorded(),
            is_function: wrapper.role.is_function,
            serial: wrapper.serial,
        },
        &corrected,
    )
}

/// The wrapper that a message would have met on its way to this very method.
fn wrapper_for(method: Method, receiver: Obj) -> Option<(Obj, hosts::Wrapper)> {
    let class = receiver.lookup_class();
    let name = method.name()?;
    let host = lookup::first_host(class, name)?;
    let wrapper = hosts::wrapper(host, name)?;
    let is_current = || {
        exclusively(|| {
            lookup::real_method(class, name).map(Method::definition) == Some(method.definition())
        })
    };
    ((wrapper.role.is_recorded() || wrapper.role.is_function)
        && wrapper.role.special != Some(Special::MethodMissing)
        && is_current())
    .then_some((host, wrapper))
}

pub fn is_message(method: Method) -> bool {
    running::is_observed(method.receiver(), None)
        && wrapper_for(method, method.receiver()).is_some()
}

static RELAY_CLASS: OnceLock<Lasting> = OnceLock::new();

/// `class` is an empty class. Its instances pass calls on to a `Method`.
pub fn prepare(class: Obj) {
    for arity in -1..=2 {
        vm::for_main_ractor(|| vm::define::<Relay>(class, relay_name(arity), arity));
    }
    RELAY_CLASS.get_or_init(|| class.keep_forever());
}

/// Ruby looks at a block's arity to decide whether to yield it a pair, so a relay's must be true.
fn relay_name(arity: i32) -> Name {
    match arity {
        0 => name!("relay_none"),
        1 => name!("relay_one"),
        2 => name!("relay_two"),
        _ => name!("relay_any"),
    }
}

/// A method's own proc calls it from C, past every guard, so the program gets a relay's.
pub fn to_proc(method: Method) -> Obj {
    let real = Core::ToProc.call(method.0, &[]);
    let Some(class) = RELAY_CLASS.get().filter(|_| is_message(method)) else {
        return real;
    };
    let relay = class.get().send(name!("allocate"), &[]);
    relay.set_hidden(name!("method"), method.0);
    let block = Core::ToProc.call(relay.method(relay_name(method.arity())).0, &[]);
    block.set_hidden(name!("real_proc"), real);
    exclusively(|| {
        let editor = Editor::new(block.singleton_class());
        for name in ["arity", "parameters", "source_location", "binding", "curry"] {
            editor.define_native(Name::new(name), Function::of::<AsTheRealProc>(-1));
        }
    });
    block
}

struct Relay;

impl Native for Relay {
    fn call(relay: Obj, arguments: &[Obj]) -> Obj {
        let method = Method(relay.hidden(name!("method")));
        if vm::is_main_ractor() {
            call(method, method.receiver(), arguments, &|| {
                method.forward(arguments)
            })
        } else {
            method.forward(arguments)
        }
    }
}

/// What a relay's proc says of itself, and `curry`, which goes by its arity.
struct AsTheRealProc;

impl Native for AsTheRealProc {
    fn call(block: Obj, arguments: &[Obj]) -> Obj {
        let (Some((_, name)), Some(real)) = (
            vm::current_method(),
            block.hidden(name!("real_proc")).unless_nil(),
        ) else {
            return vm::call_super(arguments);
        };
        // The real `curry` is asked too, since it raises for a wrong number of arguments.
        let answer = real.method(name).forward(arguments);
        if name != name!("curry") {
            return answer;
        }
        let arity: i64 =
            magnus::TryConvert::try_convert(quietly(|| real.send(name!("arity"), &[])).value())
                .unwrap_or(-1);
        let required = [Obj::integer(if arity < 0 { -arity - 1 } else { arity })];
        vm::call_super(if arguments.is_empty() {
            &required
        } else {
            arguments
        })
    }
}
