//! Which list each record came in, and by which associations it hangs from that list.

use std::sync::Arc;

use object_protocol_frames::{Frame, Query};

use crate::recent::Recent;
use crate::relations::Built;
use crate::statement::Statement;

const ROOM: usize = 16_384;
/// A longer path is surely that of a recursion.
const LONGEST_PATH: usize = 8;
const MOST_LINES: usize = 12;

/// When something began, and on which thread. Later moments have higher numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub number: u64,
    pub thread: u64,
}

impl Moment {
    /// Whether it came after the other, on the same thread.
    pub fn follows(self, other: Self) -> bool {
        self.thread == other.thread && self.number > other.number
    }
}

/// One association. Two classes may each have one of the same name, which one `includes` serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub name: u64,
    /// The caller's number for its reflection.
    pub reflection: u32,
}

/// What the stack said when a list was loaded.
pub struct Load {
    pub statement: Option<Arc<Statement>>,
    /// Nearest first.
    pub own_frames: Vec<&'static Frame>,
    /// The way to the call from a test in which it was loaded.
    pub way: u64,
    pub is_preload: bool,
    pub is_through_gem: bool,
}

impl Load {
    pub fn new(query: &Query<'static>, statement: Option<Arc<Statement>>) -> Self {
        Self {
            statement,
            own_frames: query.own_frames().take(MOST_LINES).collect(),
            way: query.way_to(query.entry_position()),
            is_preload: query.is_preload(),
            is_through_gem: query.is_through_gem(),
        }
    }
}

pub enum Origin {
    Relation {
        built: Built,
        /// The tables that its conditions name, and the associations that it joins.
        references: Vec<String>,
        joins: Vec<String>,
        /// It already loads associations by a join.
        is_eager: bool,
    },
    /// The collection of a record that is in no list.
    Association {
        step: Step,
        address: u64,
        has_new_records: bool,
    },
}

pub struct List {
    pub moment: Moment,
    /// The caller's number for its class.
    pub model: u32,
    pub size: u32,
    pub load: Load,
    pub origin: Origin,
}

/// The records that hang from one list by one path. The list's own have an empty path.
pub struct Group {
    pub list: Arc<List>,
    pub path: Vec<Step>,
}

impl Group {
    pub fn of(list: List) -> Arc<Self> {
        Arc::new(Self {
            list: Arc::new(list),
            path: Vec::new(),
        })
    }

    pub fn below(&self, step: Step) -> Arc<Self> {
        let path = self.path.iter().copied().chain([step]);
        Arc::new(Self {
            list: self.list.clone(),
            path: path.take(LONGEST_PATH).collect(),
        })
    }
}

#[derive(Default)]
pub struct Lists {
    /// By the id of each record.
    groups: Recent<u64, Arc<Group>, ROOM>,
}

impl Lists {
    pub fn add(&mut self, record: u64, group: &Arc<Group>) {
        self.groups.insert(record, group.clone());
    }

    pub fn group_of(&mut self, record: u64) -> Option<Arc<Group>> {
        self.groups.get(record).cloned()
    }

    pub fn forget_since(&mut self, moment: Moment) {
        self.groups
            .retain(|group| !group.list.moment.follows(moment));
    }
}
