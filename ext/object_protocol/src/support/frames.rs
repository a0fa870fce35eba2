//! Turns the numbers of places into frames, as the current project sees them.

use object_protocol_frames::Frame;

use super::helpers;
use super::places::{self, PlaceId};
use super::project::{self, Project};
use super::sites::{self, Site};
use crate::vm::{Name, Obj, name};

/// After the first time for a place, this only indexes a list.
#[inline]
pub fn at(id: PlaceId) -> Option<&'static Frame> {
    let project = project::current()?;
    project.known_frame(id).or_else(|| learn(&project, id))
}

pub fn all_at(ids: &[PlaceId]) -> Vec<&'static Frame> {
    // Learning may call Ruby, so it is done before there is a list that a long jump would leak.
    for &id in ids {
        at(id);
    }
    let mut frames = Vec::with_capacity(ids.len());
    frames.extend(ids.iter().copied().filter_map(at));
    frames
}

/// Whether the outermost frame is in the file that Ruby was started with. Reads only.
pub fn is_from_script(frames: &[&Frame], script: Obj) -> bool {
    let is_in_script = |frame: &&Frame| script.with_bytes(|path| path == frame.source.rubys_path);
    frames.last().is_some_and(is_in_script)
}

/// The nearest line of the project or a test that has led to the current call.
pub fn nearest_own() -> Option<Site> {
    let is_own = |site: &Site| site.code.can_send() && at(site.id).is_some_and(Frame::is_own);
    sites::find::<12, _>(|site| Some(site).filter(is_own))
}

#[cold]
fn learn(project: &Project, id: PlaceId) -> Option<&'static Frame> {
    let place = places::get(id)?;
    let method_name = place.method_name.map(text_of);
    let source = project.source_of(place.path.get());
    let frame = Frame::new(id, source, place.line, method_name.as_deref());
    Some(project.keep_frame(frame))
}

/// A name that is not ASCII may be in any encoding, and only Ruby can convert those.
fn text_of(name: Name) -> String {
    if name.text().is_ascii() {
        return name.text();
    }
    let text = helpers::ask(name!("clean"), &[name.symbol()]);
    text.with_bytes(|bytes| String::from_utf8_lossy(bytes).into_owned())
}
