//! Ancestor chains, read in place. Everything here reads only, unless it says otherwise.

use super::entries::Entry;
use super::layout::{layout, word};
use super::object::{Builtin, Kind, Name, Obj, name};

impl Obj {
    #[inline]
    pub(super) fn is_link(self) -> bool {
        matches!(self.kind(), Kind::Class | Kind::Module | Kind::Included)
    }

    /// The links that method look-up visits from this class or module, itself first.
    #[inline]
    pub fn chain(self) -> impl Iterator<Item = Self> + Clone {
        // SAFETY: only a link is passed; the last one answers zero.
        let next =
            |link: &Self| Some(Self(unsafe { rb_sys::rb_class_get_superclass(link.0) })).filter(|next| next.0 != 0);
        std::iter::successors(self.is_link().then_some(self), next)
    }

    /// The links before the next class: the modules prepended to this one, itself, and those it includes.
    pub fn segment(self) -> impl Iterator<Item = Self> + Clone {
        self.chain().take_while(move |&link| link == self || link.kind() == Kind::Included)
    }

    /// The class or module that a link stands for.
    #[inline]
    pub fn link_owner(self) -> Self {
        if self.kind() == Kind::Included { self.lookup_class() } else { self }
    }

    /// The link that holds this class's own methods. It is another one once a module is prepended.
    pub fn origin(self) -> Self {
        self.segment().skip(1).find(|link| link.link_owner() == self).unwrap_or(self)
    }

    /// The entry that a message finds from this class, leaving refinements aside.
    #[inline]
    pub fn find_entry(self, name: Name) -> Option<Entry> {
        self.chain().find_map(|link| link.table().entry(name)?.unrefined())
    }

    /// This class's or module's own entry, leaving refinements aside.
    pub fn own_entry(self, name: Name) -> Option<Entry> {
        self.origin().table().entry(name)?.unrefined()
    }

    /// Calls Ruby: an array of every class below this one, singleton classes too.
    pub fn descendants(self) -> Self {
        let Some(subclasses) = layout().subclasses_in_class.filter(|_| self.kind() == Kind::Class) else {
            let space = Builtin::Object.get().send(name!("const_get"), &[name!("ObjectSpace").symbol()]);
            return space.send(name!("each_object"), &[self.singleton_class()]).send(name!("to_a"), &[]);
        };
        // SAFETY: a list is a head, then entries of a link and the next entry, as the probe checked.
        // With the collector off it holds no dead class, and does not change.
        let children = |parent| unsafe {
            let next = |&entry: &usize| Some(word(entry, 1)).filter(|&next| next != 0);
            let head = Some(subclasses.follow(parent)).filter(|&head| head != 0);
            std::iter::successors(head, next).skip(1).map(|entry| Self(word(entry, 0) as _)).collect::<Vec<_>>()
        };
        super::without_collecting(|| {
            let (found, mut links) = (Self::new_array(), children(self));
            while let Some(link) = links.pop() {
                links.extend(children(link));
                if link.kind() == Kind::Class {
                    found.push(link);
                }
            }
            found
        })
    }
}
