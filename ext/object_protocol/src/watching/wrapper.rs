//! The native method that stands in for every watched one.

use super::call::Call;
use super::observation::observe;
use super::{doubled, following, refinements, running, scope, stubs};
use crate::hiding::{copying, marshalling, reflection};
use crate::support::quiet;
use crate::support::sites::Caller;
use crate::vm::{self, Builtin, Method, Name, Native, Obj, WeakCache};
use crate::wrapping::hosts::{self, Displaced};
use crate::wrapping::roles::Special;
use crate::wrapping::{changes, lookup, other_ractors};

pub struct Wrapper;

impl Native for Wrapper {
    fn call(receiver: Obj, arguments: &[Obj]) -> Obj {
        vm::check_stack();
        let Some((host, name)) = vm::current_method() else {
            return Obj::NIL;
        };
        if !vm::is_main_ractor() {
            return other_ractors::call_original(host, name, receiver, arguments);
        }
        let Some(mut wrapper) = hosts::wrapper(host, name) else {
            return copying::stray_wrapper(host, name, receiver, arguments);
        };
        if let Some(answer) = doubled::call_later_place(host, name, receiver, arguments) {
            return answer;
        }
        wrapper.role.special = wrapper
            .role
            .special
            .or_else(|| lookup::copied_reflection(host, name, &wrapper));
        let target = Target {
            host,
            name,
            wrapper,
            receiver,
        };
        if wrapper.role.is_tapped {
            let deliver = || target.deliver(arguments, &|| target.call_tapped(arguments));
            return following::around(name, receiver, arguments, &deliver);
        }
        if wrapper.role.answering || wrapper.role.special.is_some() {
            return target.deliver_specially(arguments);
        }
        target.deliver(arguments, &|| target.call_original(arguments))
    }
}

struct Target {
    host: Obj,
    name: Name,
    wrapper: hosts::Wrapper,
    receiver: Obj,
}

impl Target {
    #[inline(never)]
    fn deliver_specially(&self, arguments: &[Obj]) -> Obj {
        let Self {
            receiver,
            name,
            wrapper,
            ..
        } = *self;
        if wrapper.role.answering && quiet::is_spared(receiver) {
            vm::raise(
                Builtin::RuntimeError.get(),
                c"this matcher would use up the argument; match its class or identity instead",
            );
        }
        let is_bare = wrapper.role.answering && arguments.is_empty() && !vm::block_given();
        if let Some(participant) = is_bare
            .then(|| scope::participant_named(receiver, name))
            .flatten()
        {
            return participant;
        }
        let original = || self.call_original(arguments);
        let answer = self.deliver(arguments, &|| match wrapper.role.special {
            Some(Special::Hook) => {
                changes::hook_called(receiver, name, arguments);
                original()
            }
            Some(Special::Clone) => copying::clone(receiver, &original),
            Some(special) if special.is_reflection() => {
                reflection::of_object(special, receiver, arguments, &original)
            }
            _ => original(),
        });
        if wrapper.role.special == Some(Special::RespondTo) && !answer.is_truthy() {
            marshalling::denied_responding(receiver, arguments);
        }
        answer
    }

    #[inline]
    fn deliver(&self, arguments: &[Obj], original: &dyn Fn() -> Obj) -> Obj {
        let Self {
            host,
            name,
            wrapper,
            receiver,
        } = *self;
        let class = receiver.lookup_class();
        let is_added = wrapper.displaced == Displaced::Nothing;
        let is_missing = wrapper.role.special == Some(Special::MethodMissing);
        let (sent, arguments_sent) = match arguments {
            [missing, rest @ ..] if is_missing => (missing.to_name(), rest),
            _ => (Some(name), arguments),
        };
        let is_function = wrapper.role.is_function;
        let is_observed =
            (wrapper.role.is_recorded() || is_function) && running::is_observed(receiver, sent);
        let may_hide_a_refinement = is_added && !wrapper.role.is_tapped;
        let has_work = is_observed || may_hide_a_refinement;
        // Look-up finds another wrapper first, and that one has seen the message.
        let was_reached_by_super =
            || class != host && lookup::first_host(class, name) != Some(host);
        let is_quiet = has_work && quiet::is_quiet();
        let is_left_alone = is_quiet && !stubs::hold_while_quiet();
        if !has_work || is_left_alone {
            return original();
        }
        let is_first = !was_reached_by_super();
        if !is_first && !is_function {
            return original();
        }
        let caller = Caller::find();
        if let Some(refined) = is_added
            .then(|| refinements::hidden_by_wrapper(caller, receiver, name))
            .flatten()
        {
            return refined.forward(arguments);
        }
        let Some(sent) = sent.filter(|_| is_observed) else {
            return original();
        };
        let housekeeping = lookup::is_housekeeping(host, name, &wrapper);
        let call = Call {
            receiver,
            name: sent,
            arguments: arguments_sent,
            caller,
            housekeeping,
            is_missing,
            is_non_public: wrapper.role.is_non_public,
            is_message: is_first && wrapper.role.is_recorded(),
            is_function,
            serial: wrapper.serial,
        };
        if is_quiet {
            return stubs::answer_or(&call, original);
        }
        observe(&call, original)
    }

    #[inline]
    fn call_original(&self, arguments: &[Obj]) -> Obj {
        match self.wrapper.displaced {
            Displaced::Method(method) | Displaced::Alias(method, _) => {
                self.bound(method).forward(arguments)
            }
            _ => vm::call_super(arguments),
        }
    }

    /// Binding makes objects, and most tapped calls have the same receiver as the one before.
    fn call_tapped(&self, arguments: &[Obj]) -> Obj {
        static LATEST: WeakCache<u64, (Obj, Method)> = WeakCache::new();

        let Some(method) = self.wrapper.displaced.method() else {
            return self.call_original(arguments);
        };
        let serial = self.wrapper.serial;
        let bound = match LATEST.get(&serial) {
            Some((receiver, bound)) if receiver == self.receiver => bound,
            _ => self.bound(method),
        };
        LATEST.insert(serial, (self.receiver, bound));
        bound.forward(arguments)
    }

    fn bound(&self, method: Method) -> Method {
        if !self.host.is_singleton_class() {
            return method.bind(self.receiver);
        }
        if self.receiver.lookup_class() != self.host {
            // A clone shares the methods of a singleton class that has a prepended module.
            let is_clone =
                !self.receiver.lookup_class().is_below(self.host) || !self.receiver.is_module();
            let find = || {
                lookup::chain(self.receiver, self.name).find(|method| method.owner() == self.host)
            };
            let real = is_clone
                .then(|| changes::find_unwrapped(self.host, self.name, find))
                .flatten();
            return real.unwrap_or_else(|| method.bind(self.receiver));
        }
        self.wrapper.bound.unwrap_or_else(|| {
            let bound = method.bind(self.receiver);
            hosts::note(self.host, self.name, self.wrapper.serial, |wrapper| {
                wrapper.bound = Some(bound)
            });
            bound
        })
    }
}
