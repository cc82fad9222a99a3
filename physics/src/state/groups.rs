//! What the run does between time steps because a group has passed a limit.

use super::State;
use crate::facility::GroupAction;
use crate::parameters::Parameters;
use crate::report::{LogEntry, LogKind};
use crate::schedule::Decision;
use crate::units::Quantity;

impl State {
    /// At the end of a step of this length.
    pub(crate) fn act_for_group(
        &mut self,
        parameters: &Parameters,
        action: GroupAction,
        why: &str,
        length: f64,
    ) -> Vec<LogEntry> {
        match action {
            GroupAction::Close(closure) => self.close(parameters, closure, why, length),
            GroupAction::LimitGas { group, rate } => {
                self.decide(parameters, Decision::LimitGasForSales(group, rate));
                let rate = parameters.outline.units.show(Quantity::GasRate, rate);
                vec![LogEntry {
                    time: self.time,
                    kind: LogKind::GroupLimitReached,
                    name: parameters.outline.schedule.group_names[group].clone(),
                    message: format!("gas production now limited to {rate}: {why}"),
                }]
            }
        }
    }
}
