//! Where the wells are.

use crate::layout::model::CONNECTION_COLUMNS;
use crate::layout::unescape;
use crate::{Result, ResultFile};

/// Positions start at 0.
pub(crate) struct Well {
    pub(crate) name: String,
    pub(crate) path: String,
    /// At the end of the schedule: "producer", "water injector" and so on.
    pub(crate) kind: String,
    pub(crate) head: [usize; 2],
    /// Each list of connections that the well has had, in order.
    connections: Vec<Connection>,
}

pub(crate) struct Connection {
    /// The report step, from 1, with which its list came into force.
    pub(crate) report_step: usize,
    pub(crate) cell: [usize; 3],
    /// 1, 2 or 3.
    pub(crate) axis: usize,
    pub(crate) open: bool,
    /// 0 in the file of an earlier release.
    pub(crate) factor: f64,
}

impl Well {
    /// The connections during a report step, from the head to the toe.
    pub(crate) fn connections(&self, report_step: usize) -> &[Connection] {
        self.lists().rfind(|list| list[0].report_step <= report_step).unwrap_or(&[])
    }

    /// Each list of connections that the well has had. None is empty.
    pub(crate) fn lists(&self) -> impl DoubleEndedIterator<Item = &[Connection]> {
        self.connections.chunk_by(|a, b| a.report_step == b.report_step)
    }
}

impl ResultFile {
    /// In the deck's order. A steady solve does not record where its wells are.
    pub(crate) fn wells(&self) -> Result<Vec<Well>> {
        if !self.has_time_steps() {
            return Ok(Vec::new());
        }
        let well = |path: String| {
            let head = |name| self.count(&path, name).map(|number| number.saturating_sub(1));
            Ok(Well {
                name: unescape(&path["wells/".len()..]),
                kind: self.text(&path, "kind")?,
                head: [head("head_i")?, head("head_j")?],
                connections: Vec::new(),
                path,
            })
        };
        let mut wells = self.owners("wells").into_iter().map(well).collect::<Result<Vec<_>>>()?;
        let rows = self.array::<usize>("connections/well")?.len();
        let columns =
            CONNECTION_COLUMNS.iter().map(|name| self.sized(&format!("connections/{name}"), rows));
        let columns: Vec<Vec<usize>> = columns.collect::<Result<_>>()?;
        let factors = if self.has("connections/factor") {
            self.sized("connections/factor", rows)?
        } else {
            vec![0.0; rows]
        };
        for row in 0..rows {
            let [number, report_step, i, j, k, axis, open] =
                std::array::from_fn(|column| columns[column][row]);
            let cell = [i, j, k].map(|index| index.saturating_sub(1));
            if let Some(well) = wells.get_mut(number.wrapping_sub(1)) {
                well.connections.push(Connection {
                    report_step,
                    cell,
                    axis,
                    open: open != 0,
                    factor: factors[row],
                });
            }
        }
        Ok(wells)
    }
}
