//! What the folders above share: the way back into Ruby, unrecorded sections, and the call stack.

pub mod constants;
pub mod frames;
pub mod helpers;
pub mod interruptions;
pub mod lifting;
pub mod part;
pub mod places;
pub mod project;
pub mod quiet;
pub mod selection;
pub mod sender;
pub mod sites;
