//! `Native::Constant`, `Native::Selector`, `Native::Cast` and `Native::Part`: who takes part.

use magnus::{Error, Module, Object, RClass, Ruby, Symbol, Value, function, method};

use super::convert::{held, malformed, name_of, wrap};
use crate::log::Cast;
use crate::matching::Protocol;
use crate::planning::abilities::{self, Abilities};
use crate::planning::holding;
use crate::sessions::suspicion;
use crate::support::constants::Constant;
use crate::support::part::{self, Part, Relation, Selector, Subject};
use crate::support::quiet::quietly;
use crate::vm::{self, Held, Kind, Name, Obj, marks, name, ruby_class};
use crate::watching::guards;
use crate::wrapping::exclusively;

pub struct RubyConstant(pub Constant);

marks!(plain RubyConstant);
ruby_class!(RubyConstant, "Constant");

/// What `any_instance_of` and its kin return.
pub struct RubySelector {
    selector: Selector,
    /// As the user has written it.
    source: String,
}

marks!(RubySelector { selector; source });
ruby_class!(RubySelector, "Selector");

pub struct RubyPart {
    part: Part,
}

marks!(RubyPart { part });

ruby_class!(RubyPart, "Part");

pub fn define_constant(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("at", function!(constant_at, 1))?;
    class.define_method("name", method!(full_name, 0))?;
    class.define_method(
        "object",
        method!(
            |it: &RubyConstant| vm::protect(|| it.0.look_up().map(Obj::value)),
            0
        ),
    )?;
    class.define_method(
        "was_defined?",
        method!(|it: &RubyConstant| it.0.was_defined(), 0),
    )?;
    class.define_method(
        "awaits_loading?",
        method!(|it: &RubyConstant| vm::protect(|| it.0.awaits_loading()), 0),
    )?;
    class.define_method("track", method!(track, 0))
}

/// `words` is an array of symbols.
fn constant_at(words: Value) -> RubyConstant {
    RubyConstant(Constant::named(Obj::of(words).names().collect()))
}

fn full_name(constant: &RubyConstant) -> String {
    let words: Vec<String> = constant.0.words().iter().map(|word| word.text()).collect();
    words.join("::")
}

/// From now on the name is followed, with or without a watch.
fn track(constant: &RubyConstant) -> Result<(), Error> {
    vm::protect(|| {
        constant.0.track();
        exclusively(|| {
            guards::install();
            holding::refresh(constant.0);
        });
        guards::listen_for_names();
    })
}

pub fn define_selector(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("instances_of", function!(instances_of, 4))?;
    class.define_singleton_method("plain_instances_of", function!(plain_instances_of, 1))?;
    class.define_singleton_method("equal_to", function!(equal_to, 2))?;
    class.define_singleton_method("of", function!(selector_of, 4))?;
    class.define_singleton_method("tapped", function!(tapped, 4))?;
    class.define_method("in_place", method!(in_place, 0))?;
    class.define_method("same_as?", method!(is_same_selector, 1))?;
    class.define_method(
        "code?",
        method!(
            |it: &RubySelector| it.selector.relation == Relation::Code,
            0
        ),
    )?;
    class.define_singleton_method(
        "for_instances?",
        function!(|it: Value| part::can_watch_instances(Obj::of(it)), 1),
    )?;
    class.define_method("inspect", method!(|it: &RubySelector| it.source.clone(), 0))
}

/// The subject is a module or a constant. `doubles` is the class of RSpec's doubles, or `nil`.
fn instances_of(
    ruby: &Ruby,
    source: String,
    subject: Value,
    is_optional: bool,
    doubles: Value,
) -> Result<Value, Error> {
    let relation = Obj::of(doubles)
        .unless_nil()
        .map_or(Relation::Instance, Relation::InstanceOrDouble);
    selector_with(ruby, source, relation, subject, is_optional)
}

/// `relation` is `:identical`, `:subclass`, `:function` or `:code`.
fn selector_of(
    ruby: &Ruby,
    relation: Symbol,
    source: String,
    subject: Value,
    is_optional: bool,
) -> Result<Value, Error> {
    let relation = match name_of(ruby, relation)? {
        word if word == name!("subclass") => Relation::Subclass,
        word if word == name!("function") => Relation::Function,
        word if word == name!("code") => Relation::Code,
        _ => Relation::Identical,
    };
    selector_with(ruby, source, relation, subject, is_optional)
}

/// `names` is an array of symbols.
fn tapped(
    ruby: &Ruby,
    source: String,
    constant: Value,
    names: Value,
    are_class_methods: bool,
) -> Result<Value, Error> {
    let relation = if are_class_methods {
        Relation::TappedClass(Obj::of(names))
    } else {
        Relation::Tapped(Obj::of(names))
    };
    selector_with(ruby, source, relation, constant, true)
}

fn selector_with(
    ruby: &Ruby,
    source: String,
    relation: Relation,
    subject: Value,
    is_optional: bool,
) -> Result<Value, Error> {
    let subject = match Held::<RubyConstant>::if_instance(Obj::of(subject)) {
        Some(constant) => Subject::Named(constant.0),
        None => Subject::Given(Obj::of(subject)),
    };
    let selector = Selector {
        relation,
        subject,
        is_optional,
        is_in_place: false,
    };
    wrap(ruby, |_| Some(RubySelector { selector, source }))
}

fn in_place(ruby: &Ruby, given: &RubySelector) -> Result<Value, Error> {
    let selector = Selector {
        is_in_place: true,
        ..given.selector
    };
    let source = given.source.clone();
    wrap(ruby, |_| Some(RubySelector { selector, source }))
}

fn is_same_selector(one: &RubySelector, other: &RubySelector) -> bool {
    let [one, other] = [one.selector, other.selector];
    (one.relation, one.subject, one.is_optional)
        == (other.relation, other.subject, other.is_optional)
}

fn plain_instances_of(ruby: &Ruby, class: Value) -> Result<Value, Error> {
    let selector = Selector::of(Relation::PlainInstance, Obj::of(class));
    wrap(ruby, |_| {
        Some(RubySelector {
            selector,
            source: String::new(),
        })
    })
}

fn equal_to(ruby: &Ruby, source: String, record: Value) -> Result<Value, Error> {
    let record = Obj::of(record);
    let selector = Selector::of(Relation::Equal(record), record.class());
    wrap(ruby, |_| Some(RubySelector { selector, source }))
}

pub fn define_cast(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("of", function!(cast_of, 3))?;
    class.define_method("parts", method!(parts, 0))?;
    class.define_method("doubtful_for?", method!(is_doubtful_for, 1))
}

/// Each of the objects is a selector, or stands for itself. Under `send_to` the cast is inclusive:
/// a class stands for its subclasses too. `nil` if one cannot be watched.
fn cast_of(
    ruby: &Ruby,
    names: Value,
    objects: Value,
    is_inclusive: bool,
) -> Result<Option<Value>, Error> {
    let objects = Obj::of(objects);
    if !objects.elements().all(Obj::is_watchable) {
        return Ok(None);
    }
    let part = |(name, object): (Name, Obj)| {
        let given = Held::<RubySelector>::if_instance(object).map(|it| it.selector);
        let mut selector = given.unwrap_or(Selector::of(Relation::Identical, object));
        let may_be_a_class = selector.constant().is_some() || object.kind() == Kind::Class;
        if is_inclusive && may_be_a_class && selector.relation == Relation::Identical {
            selector.relation = Relation::Lineage;
        }
        Part { name, selector }
    };
    let parts = Obj::of(names).names().zip(objects.elements()).map(part);
    wrap(ruby, |paused| {
        Some(Cast::new(paused.collect(parts), is_inclusive, paused))
    })
    .map(Some)
}

fn parts(ruby: &Ruby, cast: &Cast) -> Result<Value, Error> {
    let all = Obj::new_array();
    for &part in &cast.parts {
        all.push(
            Held::wrap(|_| RubyPart { part })
                .ok_or_else(|| malformed(ruby))?
                .object,
        );
    }
    Ok(all.value())
}

fn is_doubtful_for(ruby: &Ruby, cast: &Cast, protocol: Value) -> Result<bool, Error> {
    let protocol = held::<Protocol>(ruby, protocol)?;
    vm::protect(|| suspicion::has_doubtful_lines(&protocol, cast))
}

/// A method that asks one of a part's [`Abilities`] about a method's name.
macro_rules! ability {
    ($ask:path) => {
        method!(
            |ruby: &Ruby, part: &RubyPart, name: Symbol| {
                let name = name_of(ruby, name)?;
                vm::protect(|| quietly(|| $ask(Abilities::of(&part.part), name)))
            },
            1
        )
    };
}

pub fn define_part(class: RClass) -> Result<(), Error> {
    class.define_singleton_method(
        "hook?",
        function!(
            |ruby: &Ruby, name: Symbol| name_of(ruby, name).map(abilities::is_hook),
            1
        ),
    )?;
    class.define_method(
        "name",
        method!(|it: &RubyPart| it.part.name.symbol().value(), 0),
    )?;
    class.define_method("subject", method!(subject, 0))?;
    class.define_method(
        "absent?",
        method!(|it: &RubyPart| subject(it).map(|found| found.is_none()), 0),
    )?;
    class.define_method("single?", method!(is_single, 0))?;
    class.define_method("in_place?", method!(|it: &RubyPart| it.part.is_in_place, 0))?;
    class.define_method(
        "subclasses?",
        method!(|it: &RubyPart| it.part.relation == Relation::Subclass, 0),
    )?;
    class.define_method(
        "functions?",
        method!(|it: &RubyPart| it.part.relation == Relation::Function, 0),
    )?;
    class.define_method(
        "code?",
        method!(|it: &RubyPart| it.part.relation == Relation::Code, 0),
    )?;
    class.define_method("optional?", method!(|it: &RubyPart| it.part.is_optional, 0))?;
    class.define_method(
        "same_in_every_test?",
        method!(|it: &RubyPart| it.part.is_same_in_every_test(), 0),
    )?;
    class.define_method(
        "constant",
        method!(|it: &RubyPart| it.part.constant().map(RubyConstant), 0),
    )?;
    class.define_method("same_as?", method!(is_same_as, 1))?;
    class.define_method("selects?", method!(selects, 1))?;
    class.define_method("answers?", ability!(Abilities::answers))?;
    class.define_method("custom?", ability!(Abilities::has_custom))?;
    class.define_method("non_public?", ability!(Abilities::has_non_public))?;
    class.define_method(
        "non_public_anywhere?",
        ability!(Abilities::has_non_public_anywhere),
    )?;
    class.define_method("unwatchable?", ability!(Abilities::is_unwatchable))?;
    class.define_method(
        "answers_unannounced?",
        method!(
            |it: &RubyPart| vm::protect(|| Abilities::of(&it.part).answers_unannounced()),
            0
        ),
    )
}

/// `nil` if it is bound by a name that stands for nothing that can be watched.
fn subject(part: &RubyPart) -> Result<Option<Value>, Error> {
    vm::protect(|| part.part.present_subject().map(Obj::value))
}

/// Whether it is one object, which is there.
fn is_single(part: &RubyPart) -> Result<bool, Error> {
    Ok(part.part.is_single() && subject(part)?.is_some())
}

fn is_same_as(one: &RubyPart, other: &RubyPart) -> bool {
    (one.part.relation, one.part.subject) == (other.part.relation, other.part.subject)
}

fn selects(part: &RubyPart, object: Value) -> Result<bool, Error> {
    vm::protect(|| {
        let present = part
            .part
            .present_subject()
            .map(|it| Selector::of(part.part.relation, it));
        present.is_some_and(|selector| selector.includes(Obj::of(object)))
    })
}
