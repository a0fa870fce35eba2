//! Refuses a stubbed call as Ruby would have refused it, had it reached the real method.

use object_protocol_frames::Kind as FileKind;

use crate::support::{helpers, project, quiet};
use crate::vm::{self, Builtin, Method, Name, Obj, name};
use crate::wrapping::lookup;

/// An `ArgumentError`, unless the module's instance method takes the current call's arguments.
/// A native method with optional arguments does not tell which it takes, and so takes any.
pub fn refusal(module: Obj, name: Name, arguments: &[Obj]) -> Option<Obj> {
    let has_keywords = !arguments.is_empty() && vm::keywords_given();
    let signature = quiet::quietly(|| Signature::of(module, name))?;
    signature.refusal(arguments, has_keywords)
}

/// What `Method#parameters` gives: a Ruby array that has each parameter's kind and name.
#[derive(Clone, Copy)]
struct Signature(Obj);

impl Signature {
    fn of(module: Obj, name: Name) -> Option<Self> {
        let method = lookup::real_method_called(module, name)?;
        let signature = Self(method.parameters());
        if !signature.has(name!("rest")) {
            return Some(signature);
        }
        if is_rubys_new(method) {
            return Self::of(module.attached()?, name!("initialize"));
        }
        if is_a_mock(method) {
            return Some(Self(inherited_by_object(module, name)?.parameters()));
        }
        Some(signature)
    }

    /// The names of the parameters of one kind, as symbols, or `nil` for those that have none.
    fn named(self, kind: Name) -> impl Iterator<Item = Obj> {
        let of_kind = self
            .0
            .elements()
            .filter(move |it| it.at(0) == kind.symbol());
        of_kind.map(|parameter| parameter.at(1))
    }

    fn has(self, kind: Name) -> bool {
        self.named(kind).next().is_some()
    }

    fn keywords(self) -> impl Iterator<Item = Obj> {
        self.named(name!("keyreq")).chain(self.named(name!("key")))
    }

    /// Under `ruby2_keywords` or `...`, Ruby lists a `**` that the method does not have.
    fn takes_any_keyword(self) -> bool {
        let only_forwards = self.has(name!("rest")) && self.keywords().next().is_none();
        let is_real = |name: Obj| !only_forwards || name != name!("**").symbol();
        self.named(name!("keyrest")).any(is_real)
    }

    /// The error for these arguments, if there is one. The last of them may be the keywords.
    fn refusal(self, arguments: &[Obj], has_keywords: bool) -> Option<Obj> {
        if has_keywords && self.has(name!("nokey")) {
            return Some(helpers::ask(name!("no_keywords_accepted"), &[]));
        }
        // A method that takes no keywords gets them as one more argument.
        let takes_keywords = self.takes_any_keyword() || self.keywords().next().is_some();
        let (positional, keywords) = match arguments {
            [first @ .., last] if has_keywords && takes_keywords => (first, *last),
            all => (all, Obj::NIL),
        };
        self.refusal_of_count(positional.len())
            .or_else(|| self.refusal_of_keywords(keywords))
    }

    fn refusal_of_count(self, given: usize) -> Option<Obj> {
        let least = self.named(name!("req")).count();
        let optional = self.named(name!("opt")).count();
        let most = (!self.has(name!("rest"))).then_some(least + optional);
        if given >= least && most.is_none_or(|most| given <= most) {
            return None;
        }
        let number = |count: usize| Obj::integer(count as i64);
        let counts = [number(given), number(least), most.map_or(Obj::NIL, number)];
        Some(helpers::ask(name!("wrong_number"), &counts))
    }

    /// `given` is a hash, or `nil`.
    fn refusal_of_keywords(self, given: Obj) -> Option<Obj> {
        let refuse = |fault: Name, keys: Obj| {
            (keys.size() > 0)
                .then(|| helpers::ask(name!("wrong_keywords"), &[fault.symbol(), keys]))
        };
        let is_missing = |&key: &Obj| given.fetch(key).is_none();
        let missing = Obj::array_of(self.named(name!("keyreq")).filter(is_missing));
        if missing.size() > 0 || given == Obj::NIL || self.takes_any_keyword() {
            return refuse(name!("missing"), missing);
        }
        let keys = given.pairs().elements().map(|pair| pair.at(0));
        let is_unknown = |&key: &Obj| self.keywords().all(|known| known != key);
        refuse(name!("unknown"), Obj::array_of(keys.filter(is_unknown)))
    }
}

/// `Class#new` takes whatever `initialize` does.
fn is_rubys_new(method: Method) -> bool {
    method.original_name() == Some(name!("new")) && method.owner() == Builtin::Class.get()
}

/// The stubs of a mocking library take any arguments.
fn is_a_mock(method: Method) -> bool {
    let source = method.path().zip(project::current());
    source.is_some_and(|(path, project)| project.source_of(path).kind == FileKind::TestTool)
}

/// The method behind a mock on one object. That behind a mock on a class is out of reach: the
/// library has taken it away, and an ancestor's may have another signature.
fn inherited_by_object(singleton_class: Obj, name: Name) -> Option<Method> {
    singleton_class.attached().filter(|it| !it.is_module())?;
    let ancestors = singleton_class.ancestors().elements();
    let mut above = ancestors.skip_while(|&it| it != singleton_class).skip(1);
    let inherited = above.find_map(|module| module.own_method(name))?;
    lookup::behind(inherited)
}
