//! The table of keywords: for each its name, its sections, the shape of its data and its handler.

mod actions;
mod aquifers;
mod arrays;
mod boundaries;
mod changes;
mod closures;
mod compaction;
mod connections;
mod controls;
mod devices;
mod faults;
mod grid;
mod group_limits;
mod groups;
mod hysteresis;
mod ignored;
mod import;
mod inflow;
mod items;
mod mixing;
mod numerical_aquifers;
mod page;
mod props;
mod radial;
mod refused;
mod reports;
mod restart;
mod runspec;
mod segments;
mod solution;
mod structure;
mod summary;
mod time;
mod tracers;
mod trajectories;
mod transmissibility;
mod udq;
mod vfp;
mod well_reports;
mod wells;

pub(super) use actions::{check_in_action, take_record};
pub(super) use arrays::{in_family, is_operator, read_array};
pub(super) use grid::finish as finish_grid;
pub(super) use items::check_items;
pub use page::keyword_page;
pub(super) use restart::before_keyword;
pub(super) use structure::finish;
pub(super) use summary::{is_recorded, summary_vector, warn_of_unmatched};
pub(super) use time::DEFAULT_START;
pub(super) use udq::is_udq;

use super::Reader;
use super::record::Record;
use crate::builder::Property;
use crate::problem::{Problem, Result, alternatives};
use crate::text::Place;
use permea_physics::case::{Case, CellBox, HistoryTarget, Mixing};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Runspec,
    Grid,
    Edit,
    Props,
    Regions,
    Solution,
    Summary,
    Schedule,
}

impl Section {
    const ALL: [Self; 8] = {
        use Section::*;
        [Runspec, Grid, Edit, Props, Regions, Solution, Summary, Schedule]
    };

    const fn name(self) -> &'static str {
        ["RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"]
            [self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|section| section.name() == name)
    }
}

pub(super) struct Keyword {
    pub name: &'static str,
    sections: &'static [Section],
    pub data: Data,
    pub treatment: Treatment,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Treatment {
    Supported,
    /// It has no effect on the results.
    Ignored,
    /// It steers ECLIPSE in a way that could show in the results. A warning says what happens here.
    Warned(&'static str),
    /// It names a system of units that is not supported.
    OtherUnits,
    /// It would change the results, by way of this topic.
    Refused(&'static str),
    /// It is refused in a deck with hysteresis, and has no effect in another.
    RefusedWithHysteresis,
}

pub(super) type Handler = fn(&mut Reader, &Record) -> Result<()>;

/// What follows a keyword, and who takes it. A number is the most items in a record.
#[derive(Clone, Copy)]
pub(super) enum Data {
    None(fn(&mut Reader) -> Result<()>),
    Record(usize, Handler),
    /// Records up to an empty one.
    List(usize, Handler),
    /// A record for each region.
    Regions(Count, usize, fn(&mut Reader, usize, &Record) -> Result<()>),
    /// A list of records for each PVT region.
    Branches(fn(&mut Reader, usize, &[Record]) -> Result<()>),
    /// A value for each cell of the current box.
    Array(Property),
    /// The handler does its own reading.
    Custom(fn(&mut Reader) -> Result<()>),
    /// One record, which may hold the names of keywords.
    Mnemonics(fn(&mut Reader, &[String]) -> Result<()>),
    /// Any number of records, which are not read.
    Unread,
    /// Anything up to this word, which is not read.
    Until(&'static str),
}

impl Data {
    const NOTHING: Self = Self::None(|_| Ok(()));

    pub fn follows(self) -> bool {
        !matches!(self, Self::None(_) | Self::Until(_))
    }
}

/// The kinds of region whose number RUNSPEC declares.
#[derive(Clone, Copy)]
pub(super) enum Count {
    Saturation,
    Pvt,
    Rock,
    Compaction,
    Equilibration,
    Influence,
}

/// What keywords leave for later ones.
#[derive(Default)]
pub(super) struct Notes {
    /// Whether this is the grid of a TOML deck, which has no other section.
    pub is_grid_file: bool,
    /// Ordered as [`Count`].
    counts: [Option<usize>; 6],
    pub aliases: HashMap<String, String>,
    /// The records of FILEUNIT that wait for the deck's own units to be known.
    file_units: Vec<Record>,
    current_box: Option<CellBox>,
    /// The box of the last record, within one operator.
    record_box: Option<CellBox>,
    /// In metres.
    map_unit: Option<f64>,
    map_axes: Option<[[f64; 2]; 3]>,
    /// Where OLDTRAN stands.
    block_transmissibilities: Option<Place>,
    /// Each fault's number, by the part of its name that counts.
    faults: BTreeMap<String, usize>,
    actions: actions::ActionNotes,
    aquifers: aquifers::AquiferNotes,
    numerical_aquifers: Vec<Record>,
    /// The region of each number of BCCON.
    boundary_regions: HashMap<usize, usize>,
    watched_cells: HashSet<[usize; 3]>,
    well_lists: HashMap<String, Vec<usize>>,
    /// The wells that wait for their first connection to give them a head.
    headless_wells: HashSet<usize>,
    trajectories: trajectories::TrajectoryNotes,
    /// The records of DRSDTR or DRVDTR so far.
    mixing: Mixing,
    history_target: Option<HistoryTarget>,
    /// A limit on the first time step that holds for every report step.
    lasting_first_step: Option<f64>,
    restart: restart::RestartNotes,
    is_assembled: bool,
}

impl Notes {
    /// The number of regions, and the keyword that declares it.
    pub fn count(&self, kind: Count) -> (usize, &'static str) {
        let declared = self.counts[kind as usize];
        match kind {
            Count::Saturation | Count::Pvt => (declared.unwrap_or(1), "TABDIMS"),
            Count::Rock => declared.map_or(self.count(Count::Pvt), |count| (count, "TABDIMS")),
            Count::Compaction => (declared.unwrap_or(1), "ROCKCOMP"),
            Count::Equilibration => (declared.unwrap_or(1), "EQLDIMS"),
            // The first table is built in.
            Count::Influence => (declared.unwrap_or(1) - 1, "AQUDIMS"),
        }
    }
}

impl Keyword {
    /// What becomes of it in this deck.
    pub fn treatment_in(&self, case: &Case) -> Treatment {
        let is_imbibition = matches!(self.data, Data::Array(array) if array.is_imbibition());
        match (self.treatment, case.saturation.hysteresis.is_some()) {
            (Treatment::RefusedWithHysteresis, true) => {
                Treatment::Refused("other imbibition end points")
            }
            (Treatment::RefusedWithHysteresis, false) => Treatment::Ignored,
            (_, false) if is_imbibition => Treatment::Ignored,
            (treatment, _) => treatment,
        }
    }

    pub fn is_supported(&self) -> bool {
        self.treatment == Treatment::Supported
    }

    pub fn belongs_in(&self, section: Section) -> bool {
        self.sections.contains(&section)
    }

    pub fn misplaced(&self, section: Section) -> Problem {
        let (name, here) = (self.name, section.name());
        let sections = alternatives(self.sections.iter().map(|section| section.name()));
        format!("{name} is supported in the {sections} section, but not in {here}").into()
    }
}

/// Supported keywords that share their sections.
struct Family {
    sections: &'static [Section],
    keywords: &'static [(&'static str, Data)],
}

const FAMILIES: &[&Family] = &[
    &structure::ANYWHERE,
    &runspec::RUNSPEC,
    &grid::SIZE,
    &grid::GRID,
    &grid::MODIFIERS,
    &radial::KINDS,
    &radial::RINGS,
    &transmissibility::MULTIPLIERS,
    &arrays::BOXES,
    &faults::THRESHOLDS,
    &import::IMPORT,
    &import::GRID_FILE,
    &arrays::OPERATORS,
    &props::PROPS,
    &hysteresis::HYSTERESIS,
    &compaction::OPTIONS,
    &compaction::TABLES,
    &mixing::LIMITS,
    &mixing::PROPENSITIES,
    &solution::SOLUTION,
    &aquifers::AQUIFERS,
    &aquifers::FLUX,
    &numerical_aquifers::NUMERICAL,
    &boundaries::FACES,
    &boundaries::CONDITIONS,
    &tracers::SIZES,
    &tracers::TRACERS,
    &tracers::INJECTION,
    &actions::ACTIONS,
    &actions::END,
    &udq::QUANTITIES,
    &udq::PARAMETERS,
    &reports::FILES,
    &reports::REPORTS,
    &well_reports::WELL_REPORTS,
    &restart::RESTART,
    &restart::SKIP,
    &time::START,
    &time::TIME,
    &wells::WELLS,
    &closures::CLOSURES,
    &segments::SEGMENTS,
    &devices::DEVICES,
    &vfp::VFP,
    &connections::CONNECTIONS,
    &inflow::INFLOW,
    &trajectories::TRAJECTORIES,
    &controls::CONTROLS,
    &groups::GROUPS,
    &group_limits::GROUP_LIMITS,
];

fn all() -> impl Iterator<Item = Keyword> {
    let keyword = |name, sections, data, treatment| Keyword { name, sections, data, treatment };
    let supported = FAMILIES.iter().flat_map(move |Family { sections, keywords }| {
        keywords
            .iter()
            .map(move |&(name, data)| keyword(name, sections, data, Treatment::Supported))
    });
    let named = Property::named().map(|property| (property.name(), property));
    let arrays = named.chain(radial::ARRAY_NAMES).map(move |(name, property)| {
        keyword(name, arrays::sections_of(property), Data::Array(property), Treatment::Supported)
    });
    let ignored = ignored::IGNORED.iter().map(|&(data, names)| (Treatment::Ignored, data, names));
    let refused = refused::REFUSED
        .iter()
        .map(|&(topic, data, names)| (Treatment::Refused(topic), data, names));
    let warned =
        ignored::WARNED.iter().map(|&(cause, data, names)| (Treatment::Warned(cause), data, names));
    let units = [(Treatment::OtherUnits, Data::NOTHING, "PVT-M")];
    let imbibition =
        [(Treatment::RefusedWithHysteresis, Data::Unread, hysteresis::OTHER_END_POINTS)];
    let others = ignored.chain(imbibition).chain(warned).chain(units).chain(refused).flat_map(
        move |(treatment, data, names)| {
            names.split_whitespace().map(move |name| keyword(name, &Section::ALL, data, treatment))
        },
    );
    supported.chain(arrays).chain(others)
}

static TABLE: LazyLock<BTreeMap<&str, Keyword>> =
    LazyLock::new(|| all().map(|keyword| (keyword.name, keyword)).collect());

/// By its name in capitals, of which ECLIPSE reads eight letters.
pub(super) fn find(word: &str) -> Option<&'static Keyword> {
    let word = word.get(..8).unwrap_or(word);
    // FIPxxx stands for FIPABC, and TVDPxxx for TVDPF with the name of any tracer.
    let family = |length| TABLE.get(&*format!("{}xxx", word.get(..length)?));
    TABLE.get(word).or_else(|| (3..=5).find_map(family))
}

pub(super) fn names(section: Section) -> impl Iterator<Item = &'static str> {
    TABLE.values().filter(move |keyword| keyword.belongs_in(section)).map(|keyword| keyword.name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_keyword_is_listed_twice() {
        let mut names: Vec<&str> = super::all().map(|keyword| keyword.name).collect();
        names.sort_unstable();
        let twice: Vec<_> = names.windows(2).filter(|pair| pair[0] == pair[1]).collect();
        assert!(twice.is_empty(), "{twice:?}");
        assert!(names.iter().all(|name| name.len() <= 8));
    }
}
