//! All that a run needs to go on from the end of a report step.

use super::RunError;
use super::step_control::StepControl;
use permea_physics::model::Memory;
use serde::{Deserialize, Serialize};

/// Stored files hold this as it is, so a change of layout needs a new variant beside the old.
#[derive(Serialize, Deserialize)]
pub enum Checkpoint {
    Version1 { model: Memory, control: StepControl },
}

impl Checkpoint {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("a checkpoint is plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, RunError> {
        postcard::from_bytes(bytes).map_err(|_| {
            RunError::Input("the stored state is damaged, or from a newer permea".into())
        })
    }
}
