//! The event log.

use crate::{Result, ResultFile};
use permea_physics::report::LogKind;

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Event {
    pub day: f64,
    /// Text, since a later release may have more kinds.
    pub kind: String,
    pub name: String,
    pub message: String,
}

impl Event {
    pub(crate) fn is_closure(&self) -> bool {
        [LogKind::WellClosed, LogKind::ConnectionClosed].iter().any(|it| it.name() == self.kind)
    }
}

impl ResultFile {
    /// A steady solve has none, nor has a file of the first release.
    pub fn events(&self) -> Result<Vec<Event>> {
        if !self.has("events") {
            return Ok(Vec::new());
        }
        let days = self.in_days(self.numbers("events/time")?);
        let [kinds, names, messages] =
            ["events/kind", "events/name", "events/message"].map(|path| {
                let texts = self.texts(path)?;
                let fits = texts.len() == days.len();
                if fits {
                    Ok(texts)
                } else {
                    Err(self.damaged(path, "its length is not that of `time`"))
                }
            });
        let rows = days.into_iter().zip(kinds?).zip(names?.into_iter().zip(messages?));
        Ok(rows.map(|((day, kind), (name, message))| Event { day, kind, name, message }).collect())
    }
}
