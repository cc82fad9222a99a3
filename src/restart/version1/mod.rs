//! Reads what format version 1 stored: the `postcard` bytes of that release's structs.
//!
//! The layouts here are frozen copies of those. Never change them to follow the live structs.

mod fingerprint;
mod layout;
mod state;

pub(super) use fingerprint::compare;
pub(super) use state::state;
