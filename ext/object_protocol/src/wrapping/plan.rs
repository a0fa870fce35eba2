//! Which names a host should have wrapped, given what is asked of it and the program's methods.

use std::cell::OnceCell;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::hosts::{self, Request};
use super::lookup::{answers_unannounced, is_exempt, real_method};
use super::roles::{Purpose, Reach, Role, Special};
use crate::support::selection::{Breadth, Selection};
use crate::vm::{self, Builtin, Core, Kind, Method, Name, Obj, Visibility, name};

/// With so few, asking about each name is quicker than listing them all.
const FEW_ANCESTORS: usize = 16;

/// One method, and the wrappers that hide it.
const USUAL_SIZE: usize = 12;

pub type Plan = FxHashMap<Name, Role>;

pub fn plan(host: Obj) -> Plan {
    let requests = hosts::with(|hosts| {
        hosts
            .get(&host)
            .filter(|host| host.emptied_for.is_none())
            .map(|host| host.requests.clone())
    });
    let Some(requests) = requests.filter(|requests| !requests.is_empty()) else {
        return Plan::default();
    };
    let mut plan = vm::owning((Planner::new(host), requests), |(planner, requests)| {
        planner.survey(requests);
        for request in &*requests {
            planner.grant(request);
        }
        planner.add_hiding(requests);
        std::mem::take(&mut planner.plan)
    });
    hosts::change(host, |host| {
        for name in &host.aside {
            plan.remove(name);
        }
    });
    plan
}

/// A module and its ancestors, up to the reach.
pub fn within_reach(module: Obj, ancestors: Obj, reach: Reach) -> impl Iterator<Item = Obj> {
    let first = module.prepended_among(ancestors).count();
    let end = match reach {
        Reach::Own => first + 1,
        Reach::Included => ancestors
            .size()
            .saturating_sub(module.superclass().map_or(0, |it| it.ancestors().size())),
        Reach::Inherited => ancestors.size(),
    };
    ancestors.elements().take(end).skip(first)
}

/// The names of the methods that the program has given a module itself.
fn own_names(module: Obj, visibility: Visibility) -> impl Iterator<Item = Name> {
    let is_host = hosts::with(|hosts| {
        hosts
            .get(&module)
            .is_some_and(|host| !host.wrappers.is_empty())
    });
    module
        .method_names(visibility, false)
        .names()
        .filter(move |&name| !is_host || !hosts::has_added(module, name))
}

/// Whether a wrapper of `respond_to?` here would change how some participant is converted.
fn needs_rubys_respond_to(host: Obj) -> bool {
    hosts::select(|class, _| class.is_below(host))
        .elements()
        .any(answers_unannounced)
}

struct Planner {
    host: Obj,
    ancestors: Obj,
    /// A prepended module has these, so it wraps them itself.
    shadowed: FxHashSet<Name>,
    /// The public names, where there are many to ask about.
    public: Option<FxHashSet<Name>>,
    /// The host's `public_method_defined?`. Binding that costs more than asking it.
    asker: OnceCell<Method>,
    plan: Plan,
}

impl Planner {
    fn new(host: Obj) -> Self {
        Self {
            host,
            ancestors: host.ancestors(),
            shadowed: FxHashSet::default(),
            public: None,
            asker: OnceCell::new(),
            plan: Plan::with_capacity_and_hasher(USUAL_SIZE, FxBuildHasher),
        }
    }

    /// Asks Ruby for the lists of names that the requests will need.
    fn survey(&mut self, requests: &[Request]) {
        let Self {
            host, ancestors, ..
        } = *self;
        let lists = host
            .prepended_among(ancestors)
            .flat_map(|module| Visibility::ALL.map(|it| own_names(module, it)));
        let broad = if ancestors.size() > FEW_ANCESTORS {
            Breadth::AllButHousekeeping
        } else {
            Breadth::All
        };
        let is_broad = |request: &Request| {
            matches!(&request.purpose, Purpose::Messages(selection) if selection.breadth >= broad)
                && request.reach == Reach::Inherited
        };
        if requests.iter().any(is_broad) {
            let public = host.method_names(Visibility::Public, true);
            self.public = Some(public.names().collect());
        }
        self.shadowed.extend(lists.flatten());
    }

    fn grant(&mut self, request: &Request) {
        match &request.purpose {
            Purpose::Messages(selection) => self.add_messages(selection, request.reach),
            Purpose::Answering(names) => {
                for &name in names.iter() {
                    if let Some(role) = self.add(name, self.visibility_of(name)) {
                        role.answering = true;
                    }
                }
            }
            Purpose::NonPublic(names) => {
                for &name in names.iter() {
                    self.add_non_public(name, request.reach);
                }
            }
            Purpose::Functions(names) => {
                for &name in names.iter() {
                    if let Some(role) = self.add_if_defined(name, request.reach) {
                        role.is_function = true;
                    }
                }
            }
            Purpose::Taps(names) => {
                for &name in names.iter() {
                    if let Some(role) = self.add_if_defined(name, request.reach) {
                        role.is_tapped = true;
                    }
                }
            }
            Purpose::Extension => {}
            Purpose::Hooks => {
                let is_plain =
                    |owner| [Builtin::Module.get(), Builtin::BasicObject.get()].contains(&owner);
                for hook in [true, false].into_iter().flat_map(vm::hooks) {
                    if self.has_within(hook, request.reach)
                        && real_method(self.host, hook).is_some_and(|it| !is_plain(it.owner()))
                    {
                        self.add(hook, self.visibility_of(hook));
                    }
                }
            }
        }
    }

    fn add_messages(&mut self, selection: &Selection, reach: Reach) {
        if selection.breadth > Breadth::NamedOnly {
            for module in within_reach(self.host, self.ancestors, reach) {
                if selection.breadth == Breadth::All || module == self.host || !module.is_generic()
                {
                    let host = self.host;
                    let is_wanted = |&name: &Name| {
                        !selection.left_out.contains(&name)
                            && (name != name!("respond_to?") || !needs_rubys_respond_to(host))
                    };
                    for name in own_names(module, Visibility::Public).filter(is_wanted) {
                        self.add_if_public(name);
                    }
                }
            }
            if reach == Reach::Inherited {
                self.add_if_public(name!("new"));
            }
        }
        let mut may_be_missing = selection.breadth > Breadth::NamedOnly;
        for &name in selection.names.iter() {
            if selection.left_out.contains(&name) {
                continue;
            }
            may_be_missing |= !(self.has_within(name, reach) && self.add_if_public(name));
        }
        if may_be_missing && self.has_custom_method_missing(reach) {
            self.add(
                name!("method_missing"),
                self.visibility_of(name!("method_missing")),
            );
        }
    }

    /// Who may call a protected method depends on the module that has it, so only that may wrap it.
    fn add_non_public(&mut self, name: Name, reach: Reach) {
        let visibility = self.visibility_of(name);
        let is_wanted = match visibility {
            Some(Visibility::Private) => self.has_within(name, reach),
            Some(Visibility::Protected) => self.has_within(name, Reach::Own),
            Some(Visibility::Public) | None => false,
        };
        if !is_wanted {
            return;
        }
        if let Some(role) = self.add(name, visibility) {
            role.is_non_public = true;
        }
    }

    /// A method that the host only inherits is wrapped too, unless the reach is its own methods.
    fn add_if_defined(&mut self, name: Name, reach: Reach) -> Option<&mut Role> {
        let visibility = self.visibility_of(name)?;
        if reach == Reach::Own && !self.has_within(name, reach) {
            return None;
        }
        self.add(name, Some(visibility))
    }

    /// Ruby's own handles nothing, and its errors depend on its being called directly.
    fn has_custom_method_missing(&self, reach: Reach) -> bool {
        let name = name!("method_missing");
        let definition = |module| real_method(module, name).map(|method| method.definition());
        !self.host.has_basic_method(name)
            && self.has_within(name, reach)
            && definition(self.host)
                .is_some_and(|found| Some(found) != definition(Builtin::BasicObject.get()))
    }

    /// Adds the wrappers that hide the others. A subclass inherits those of reflection.
    fn add_hiding(&mut self, requests: &[Request]) {
        let is_root = self.host.kind() == Kind::Class
            && requests
                .iter()
                .any(|request| request.reach == Reach::Inherited);
        let object = self.host.attached().filter(|_| !self.plan.is_empty());
        // Before Ruby 3.3 these are cloned without a call of `initialize_clone`.
        let cloned_apart = [
            Builtin::Proc,
            Builtin::Method,
            Builtin::UnboundMethod,
            Builtin::Binding,
        ];
        // A clone needs the methods that wrappers have displaced.
        let displaces = || {
            let mut own = self.host.all_own_method_names();
            own.any(|name| self.plan.contains_key(&name) && !hosts::has_added(self.host, name))
        };
        let needs_clone = object.is_some_and(|object| {
            cloned_apart.iter().any(|class| object.is_a(class.get())) || displaces()
        });
        for (&name, special) in Special::all() {
            let is_needed = match special {
                Special::InitializeClone => object.is_some(),
                Special::Clone => needs_clone,
                _ => special.is_reflection() && is_root,
            };
            if let Some(visibility) = is_needed.then(|| self.visibility_of(name)).flatten() {
                self.add(name, Some(visibility));
            }
        }
    }

    fn has_within(&self, name: Name, reach: Reach) -> bool {
        let defines = |module: Obj| {
            module.visibility_of(name, false).is_some() && !hosts::has_added(module, name)
        };
        // While Ruby is announcing an alias, only the lists have it as the host's own.
        let is_listed = || own_names(self.host, Visibility::Public).any(|own| own == name);
        reach == Reach::Inherited
            || within_reach(self.host, self.ancestors, reach).any(defines)
            || is_listed()
    }

    fn is_public(&self, name: Name) -> bool {
        match &self.public {
            Some(public) => public.contains(&name),
            None => self.has_public_method(name),
        }
    }

    fn has_public_method(&self, name: Name) -> bool {
        let asker = self.asker.get_or_init(|| Core::IsPublic.bind(self.host));
        asker.call(&[name.symbol()]).is_truthy()
    }

    fn visibility_of(&self, name: Name) -> Option<Visibility> {
        match hosts::wrapper(self.host, name) {
            Some(wrapper) => wrapper.role.visibility,
            None if self
                .public
                .as_ref()
                .is_some_and(|public| public.contains(&name)) =>
            {
                Some(Visibility::Public)
            }
            // Nearly every name is public, and this spares it the look-up below.
            None if self.has_public_method(name) => Some(Visibility::Public),
            None if self.host.kind() == Kind::Class && !self.host.has_any_method(name) => None,
            None => [Visibility::Private, Visibility::Protected]
                .into_iter()
                .find(|&visibility| self.host.has_method(name, visibility, true)),
        }
    }

    fn add_if_public(&mut self, name: Name) -> bool {
        let is_public =
            self.is_public(name) && name != name!("method_missing") && !is_exempt(self.host, name);
        is_public && self.add(name, Some(Visibility::Public)).is_some()
    }

    fn add(&mut self, name: Name, visibility: Option<Visibility>) -> Option<&mut Role> {
        if self.shadowed.contains(&name) {
            return None;
        }
        Some(self.plan.entry(name).or_insert_with(|| Role {
            visibility,
            answering: false,
            is_non_public: false,
            is_function: false,
            is_tapped: false,
            special: Special::of(name),
        }))
    }
}
