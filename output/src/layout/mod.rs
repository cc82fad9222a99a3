//! What a result file holds, and under which paths. `docs/result-file.md` is the reference.

pub(crate) mod events;
pub(crate) mod further_arrays;
pub(crate) mod gradient;
pub(crate) mod model;
pub(crate) mod packed;
pub(crate) mod provenance;
pub(crate) mod solver;
pub(crate) mod vectors;

use crate::hdf5::Element;
use permea_physics::case::{Case, Phase, TracerName};
use permea_physics::report::CellState;
use permea_physics::summary::Traced;
use permea_physics::units::{Quantity, UnitSystem};
use std::collections::BTreeMap;

pub(crate) const FORMAT_VERSION: usize = 2;
/// The groups that hold the state to resume from, and the fingerprint of the deck.
pub(crate) const STATE_GROUP: &str = "resume/state/";
pub(crate) const DECK_GROUP: &str = "resume/deck/";
pub(crate) const DATE_FORMAT: &str = "%Y-%m-%dT%H:%M:%S";

/// Arrays that are stored bit for bit. A name may hold slashes, as a path does, so `a` and `a/b`
/// cannot both be names.
pub type NamedArrays = BTreeMap<String, Vec<f64>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Still being written, or interrupted.
    Running,
    Complete,
    Failed,
}

impl Status {
    pub(crate) const ALL: [Self; 3] = [Self::Running, Self::Complete, Self::Failed];

    pub fn name(self) -> &'static str {
        ["running", "complete", "failed"][self as usize]
    }
}

/// A dataset that gains one entry from each record.
pub(crate) struct Column<Record> {
    pub(crate) path: String,
    pub(crate) units: String,
    pub(crate) source: Source<Record>,
}

type Number<Record> = Box<dyn Fn(&Record) -> f64 + Send>;

pub(crate) enum Source<Record> {
    /// An SI value, and the size of the unit in which it is stored.
    Real(Number<Record>, f64),
    Whole(Number<Record>),
    Text(fn(&Record) -> &str),
}

/// A column of text starts narrow, and widens to fit its longest entry.
pub(crate) const NARROWEST_TEXT: usize = 32;
pub(crate) const WIDEST_TEXT: usize = 1 << 16;

impl<Record> Source<Record> {
    pub(crate) fn element(&self) -> Element {
        match self {
            Self::Real(..) => Element::F64,
            Self::Whole(_) => Element::I32,
            Self::Text(_) => Element::Text(NARROWEST_TEXT),
        }
    }
}

/// Gathers the columns of a table.
pub(crate) struct Columns<Record> {
    pub(crate) units: UnitSystem,
    pub(crate) list: Vec<Column<Record>>,
}

impl<Record> Columns<Record> {
    pub(crate) fn new(units: UnitSystem) -> Self {
        Self { units, list: Vec::new() }
    }

    pub(crate) fn real(
        &mut self,
        path: impl Into<String>,
        quantity: Quantity,
        value: impl Fn(&Record) -> f64 + Send + 'static,
    ) {
        let (size, units) = self.units.unit(quantity);
        self.push(path, units, Source::Real(Box::new(value), size));
    }

    pub(crate) fn whole(
        &mut self,
        path: impl Into<String>,
        value: impl Fn(&Record) -> usize + Send + 'static,
    ) {
        self.push(path, "1", Source::Whole(Box::new(move |record| value(record) as f64)));
    }

    fn push(&mut self, path: impl Into<String>, units: &str, source: Source<Record>) {
        self.list.push(Column { path: path.into(), units: units.into(), source });
    }
}

/// A quantity that has a value in each cell and changes with time.
#[derive(Clone, Copy)]
pub(crate) enum CellQuantity {
    Pressure,
    Saturation(Phase),
    Rs,
    Rv,
    /// The concentration of one part of a tracer: free or dissolved.
    Tracer {
        index: usize,
        name: TracerName,
        part: usize,
    },
}

/// What starts the names of a tracer's free and dissolved concentrations.
pub(crate) const TRACER_PARTS: [&str; 2] = ["tracer_", "dissolved_tracer_"];

impl CellQuantity {
    pub(crate) fn of(case: &Case) -> Vec<Self> {
        let mut all = vec![Self::Pressure];
        all.extend(case.phases.present().map(Self::Saturation));
        all.extend(case.phases.dissolved_gas.then_some(Self::Rs));
        all.extend(case.phases.vaporised_oil.then_some(Self::Rv));
        for (index, tracer) in case.tracers.iter().enumerate() {
            let parts = 0..case.phases.parts(tracer.component);
            all.extend(parts.map(|part| Self::Tracer { index, name: tracer.name, part }));
        }
        all
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Pressure => "pressure".into(),
            Self::Saturation(phase) => format!("{}_saturation", phase.name()),
            Self::Rs => "rs".into(),
            Self::Rv => "rv".into(),
            Self::Tracer { name, part, .. } => format!("{}{}", TRACER_PARTS[part], name.as_str()),
        }
    }

    /// The SI value of one of its units, and that unit's name.
    pub(crate) fn unit(self, case: &Case) -> (f64, String) {
        let (size, name) = case.units.unit(match self {
            Self::Pressure => Quantity::Pressure,
            Self::Saturation(_) => Quantity::Dimensionless,
            Self::Rs => Quantity::GasOilRatio,
            Self::Rv => Quantity::OilGasRatio,
            Self::Tracer { index, .. } => {
                let tracer = Traced::new(index, &case.tracers[index]);
                return tracer.unit(case.units, Quantity::Dimensionless);
            }
        });
        (size, name.into())
    }

    /// Empty for a tracer that is nowhere yet.
    pub(crate) fn values(self, state: &CellState) -> &[f64] {
        match self {
            Self::Pressure => &state.pressure,
            Self::Saturation(phase) => &state.saturation[phase as usize],
            Self::Rs => &state.rs,
            Self::Rv => &state.rv,
            Self::Tracer { index, part, .. } => &state.tracers[2 * index + part],
        }
    }
}

/// A well's or a group's name as one step of a path: what HDF5 would misread is escaped as in a URL.
pub(crate) fn escape(name: &str) -> String {
    match name {
        "" => "%".into(),
        "." => "%2E".into(),
        _ => name.replace('%', "%25").replace('/', "%2F").replace('\0', "%00"),
    }
}

pub(crate) fn unescape(step: &str) -> String {
    match step {
        "%" => String::new(),
        "%2E" => ".".into(),
        _ => step.replace("%00", "\0").replace("%2F", "/").replace("%25", "%"),
    }
}
