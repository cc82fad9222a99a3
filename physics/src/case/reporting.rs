//! What a deck asks to have reported. None of it changes the run.

use super::CellArray;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reporting {
    /// The summary vectors that the deck lists, or that its actions read.
    pub requests: Vec<Request>,
    /// The sets of regions beside FIPNUM.
    pub families: Vec<RegionFamily>,
    pub averaging: Timeline<Averaging>,
    /// The depth of a well's block pressures, if that is not its reference depth.
    pub averaging_depths: Timeline<Option<f64>>,
    /// Whether the run writes those that `files` describes.
    pub writes_eclipse_files: bool,
    pub files: EclipseFiles,
}

/// A mnemonic, for the owners that a name and some numbers pick. With neither it is for all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Request {
    pub mnemonic: String,
    /// Of a well or a group; it may be a pattern.
    pub name: Option<String>,
    /// From 1: a region or two, an aquifer, a completion, a segment, or a cell's I, J and K.
    pub numbers: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RegionFamily {
    /// What follows FIP in its keyword.
    pub name: String,
    /// From 1; a cell with 0 is in none.
    pub regions: CellArray<u32>,
}

/// Changes in the order of the deck: from which report time, from 0, and for which well if not for all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timeline<T>(pub Vec<(usize, Option<usize>, T)>);

impl<T> Default for Timeline<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Timeline<T> {
    /// The last change up to this report time, with its own.
    pub fn at(&self, time: usize, well: Option<usize>) -> Option<(usize, &T)> {
        let so_far = &self.0[..self.0.partition_point(|change| change.0 <= time)];
        let change = so_far.iter().rfind(|change| change.1.is_none() || change.1 == well)?;
        Some((change.0, &change.2))
    }
}

/// How the pressures of the cells at a well and around it are averaged (WPAVE).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Averaging {
    /// Of a connection's own cell against those around it. If negative, pore volumes decide.
    pub inner_weight: f64,
    /// Of the mean by connection factors against that by pore volumes.
    pub factor_weight: f64,
    pub correction: DepthCorrection,
    pub counts_closed_connections: bool,
}

impl Default for Averaging {
    fn default() -> Self {
        Self {
            inner_weight: 0.5,
            factor_weight: 1.0,
            correction: DepthCorrection::Wellbore,
            counts_closed_connections: false,
        }
    }
}

/// Whose density carries a cell's pressure to the well's depth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum DepthCorrection {
    Wellbore,
    Reservoir,
    None,
}

/// What goes into the files that `permea flow` writes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EclipseFiles {
    pub is_formatted: bool,
    /// Whether all report steps share one restart file and one summary file.
    pub is_unified: bool,
    /// Whether the summary leaves out the time steps within a report step.
    pub has_report_steps_only: bool,
    /// Whether the deck is only to be read and initialised (NOSIM).
    pub is_dry_run: bool,
    pub restarts: Timeline<Restarts>,
    /// The mnemonics of further arrays in the restart file.
    pub restart_arrays: Timeline<Vec<String>>,
    /// 1 prints the field's fluids in place, 2 those of FIPNUM too, and 3 those of all families.
    pub initial_balance: usize,
    pub balances: Timeline<usize>,
    /// Of RFT, PLT and segment data.
    pub well_logs: [Timeline<Logging>; 3],
}

/// Which report steps get a restart: one in every so many of some periods.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Restarts {
    #[default]
    None,
    ReportSteps(usize),
    Months(usize),
    Years(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Logging {
    Never,
    Once,
    EachReportStep,
    WhenFirstOpen,
}
