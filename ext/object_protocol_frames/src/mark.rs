//! Says in one word what a frame means for a query.

use crate::known::{self, Method, active_record};
use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The project's or a test's.
    Own,
    /// A request or a job begins here.
    Work,
    /// A job begins here that a queue runs without ActiveJob.
    PlainJob,
    Factory,
    Uncached,
    Preloader,
    Association,
    Batches,
    Future,
    Other,
}

impl Mark {
    pub fn of(source: &Source, method_name: Option<&str>) -> Self {
        let is_in = |file: &str| source.path.contains(file);
        let is = |method: &Method| method.is(&source.path, method_name);
        if source.is_own() {
            Self::Own
        } else if known::WORK.iter().any(is) {
            Self::Work
        } else if known::PLAIN_JOBS.iter().any(is) {
            Self::PlainJob
        } else if source.is_of(known::FACTORIES) {
            Self::Factory
        } else if method_name == Some(active_record::UNCACHED) {
            Self::Uncached
        } else if is_in(active_record::PRELOADER) {
            Self::Preloader
        } else if is_in(active_record::ASSOCIATIONS) {
            Self::Association
        } else if is_in(active_record::BATCHES) {
            Self::Batches
        } else if is_in(active_record::FUTURE) {
            Self::Future
        } else {
            Self::Other
        }
    }
}
