//! Small models with random rock, whose parameters a test can change.

use crate::support::Scratch;
use permea::{Case, Parameter, Simulation};
use permea_solvers::settings::presets::PRESETS;

const CELLS: usize = 4 * 3 * 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Fluids {
    Water,
    Gas,
    OilWater,
    GasWater,
    OilGas,
    BlackOil,
    WetGas,
}

const GRID: &str = "
watched_cells = [[2, 2, 1]]
grid = { cells = [4, 3, 3], dx = 60, dy = 50, dz = [6, 10, 8], top = 2000, dip = [3, 1] }
regions.in_place = [1, 2, 2]
faults = [
    { name = 'EAST', face = 'x+', i = 2, multiplier = 0.3 },
    { name = 'NORTH', face = 'y+', j = 1, i = [2, 4], multiplier = 0.6 },
]
[rock]
permeability = [PERMX]
permeability_y = [PERMY]
permeability_z = [PERMZ]
porosity = [PORO]
compressibility = 5e-5
reference_pressure = 200
[schedule]
steps = [10, 20, 30]
";
const WATER: &str =
    "[water]\ndensity = 1020\nviscosity = 0.5\ncompressibility = 4e-5\nreference_pressure = 200\n";
const DEAD_OIL: &str =
    "[oil]\ndensity = 850\nviscosity = 3\ncompressibility = 2e-4\nreference_pressure = 200\n";
const LIVE_OIL: &str = "[oil]
density = 850
live = [[10, 20, 1.05, 2], [130, 260, 1.35, 1], [130, 400, 1.32, 1.2]]
";
const DRY_GAS: &str = "[gas]\ndensity = 0.9\ndry = [[20, 0.05, 0.013], [400, 0.003, 0.03]]\n";
const WET_GAS: &str = "[gas]
density = 0.9
wet = [[20, 2e-5, 0.05, 0.013], [400, 3e-4, 0.003, 0.03], [400, 0, 0.0029, 0.028]]
";
/// Straight curves, whose corners no cell reaches. A corner would blur the differences.
const CURVE: &str = "[[0, 0, 1, 0.4], [1, 1, 0, 0]]";
const GAS_CURVE: &str = "[[0, 0, 1, 0], [1, 1, 0, 0.3]]";

#[derive(Clone)]
pub struct Deck {
    /// With the name of each array of the rock where its values belong.
    text: String,
    file_name: &'static str,
    rock: [Vec<f64>; 4],
    /// The relative change for central differences.
    pub change: f64,
}

impl Deck {
    /// An injector on a rate, a producer on a rate, and one on a pressure, each through three layers.
    pub fn new(fluids: Fluids) -> Self {
        use Fluids::*;
        let [water_oil, gas_oil, gas_water] =
            [("water_oil", CURVE), ("gas_oil", GAS_CURVE), ("gas_water", GAS_CURVE)]
                .map(|(name, rows)| format!("{name} = {rows}\n"));
        let three = format!("[saturation]\n{water_oil}{gas_oil}");
        let initial = |more: &str| format!("[initial]\npressure = [200, 200.5, 201]\n{more}\n");
        let live = "gas_saturation = [0.2, 0, 0]\nrs = 92";
        let (tables, injected, produced) = match fluids {
            Water => (format!("{WATER}{}", initial("")), "water_rate = 100", "water_rate = 60"),
            Gas => (format!("{DRY_GAS}{}", initial("")), "gas_rate = 5e4", "gas_rate = 4e4"),
            OilWater => (
                format!(
                    "{WATER}{DEAD_OIL}[saturation]\n{water_oil}{}",
                    initial("water_saturation = 0.2")
                ),
                "water_rate = 200",
                "liquid_rate = 80",
            ),
            GasWater => (
                format!(
                    "{WATER}{DRY_GAS}[saturation]\n{gas_water}{}",
                    initial("water_saturation = 0.3")
                ),
                "water_rate = 200",
                "gas_rate = 3e4",
            ),
            OilGas => (
                format!("{LIVE_OIL}{DRY_GAS}[saturation]\n{gas_oil}{}", initial(live)),
                "gas_rate = 2e4",
                "oil_rate = 40",
            ),
            BlackOil | WetGas => {
                let (gas, rv) =
                    if fluids == WetGas { (WET_GAS, "rv = 1e-4") } else { (DRY_GAS, "") };
                let initial = initial(&format!("water_saturation = 0.25\n{live}\n{rv}"));
                (
                    format!("{WATER}{LIVE_OIL}{gas}{three}{initial}"),
                    "water_rate = 200",
                    "oil_rate = 40",
                )
            }
        };
        let wells = format!(
            "[wells]
            INJ = {{ at = [1, 1], reference_depth = 1900, inject = {{ {injected}, bhp = 390 }} }}
            RATE = {{ at = [4, 1], efficiency = 0.9, produce = {{ {produced}, bhp = 30 }} }}
            BHP = {{ at = [4, 3], skin = 20, reference_depth = 1950, produce = {{ bhp = 160 }} }}\n"
        );
        Self::of_text("deck.toml", format!("{GRID}{tables}{wells}"))
    }

    pub fn of_text(file_name: &'static str, text: String) -> Self {
        let mut random = fastrand::Rng::with_seed(7);
        let mut array = |least: f64, ratio: f64| {
            Vec::from_iter((0..CELLS).map(|_| least * ratio.powf(random.f64())))
        };
        Self {
            text,
            file_name,
            change: 1e-4,
            rock: [array(20.0, 10.0), array(20.0, 10.0), array(2.0, 10.0), array(0.15, 2.0)],
        }
    }

    #[track_caller]
    pub fn replacing(self, old: &str, new: &str) -> Self {
        assert!(self.text.contains(old), "{old}");
        Self { text: self.text.replace(old, new), ..self }
    }

    pub fn adding(self, more: &str) -> Self {
        Self { text: format!("{}{more}\n", self.text), ..self }
    }

    pub fn text(&self) -> String {
        let separator = if self.file_name.ends_with(".toml") { ", " } else { "\n" };
        let names = ["[PERMX]", "[PERMY]", "[PERMZ]", "[PORO]"];
        names.iter().zip(&self.rock).fold(self.text.clone(), |text, (name, values)| {
            let list = Vec::from_iter(values.iter().map(f64::to_string)).join(separator);
            text.replace(name, &if separator == "\n" { list } else { format!("[{list}]") })
        })
    }

    /// Under `smooth`.
    pub fn case(&self) -> Case {
        let scratch = Scratch::new();
        scratch.write(self.file_name, self.text());
        let mut case = Case::load(scratch.path(self.file_name)).unwrap();
        let smooth = PRESETS.iter().find(|preset| preset.name == "smooth").unwrap();
        for (part, settings) in smooth.settings.parse::<toml::Table>().unwrap() {
            for (key, value) in settings.as_table().unwrap() {
                case.set(&format!("{part}.{key}={value}")).unwrap();
            }
        }
        case
    }

    /// In the order of the gradient.
    pub fn values(&self, parameter: Parameter) -> Vec<f64> {
        let case = self.case();
        let targets = |well: String| case.targets(&well).unwrap();
        match parameter {
            Parameter::Faults => case.faults().iter().map(|fault| fault.1).collect(),
            Parameter::Controls => self.wells().into_iter().flat_map(targets).collect(),
            _ => self.active().map(|cell| self.rock[parameter as usize][cell]).collect(),
        }
    }

    pub fn with(&self, parameter: Parameter, values: &[f64]) -> Case {
        let mut changed = self.clone();
        if let Some(array) = changed.rock.get_mut(parameter as usize) {
            self.active().zip(values).for_each(|(cell, &value)| array[cell] = value);
        }
        let mut case = changed.case();
        if parameter == Parameter::Faults {
            for ((name, _), &value) in case.clone().faults().into_iter().zip(values) {
                case.set_fault_multiplier(name, value).unwrap();
            }
        } else if parameter == Parameter::Controls {
            let wells = self.wells();
            for (well, values) in wells.iter().zip(values.chunks(values.len() / wells.len())) {
                case.set_targets(well, values).unwrap();
            }
        }
        case
    }

    fn wells(&self) -> Vec<String> {
        Simulation::new(self.case()).unwrap().well_names().to_vec()
    }

    fn active(&self) -> impl Iterator<Item = usize> + use<> {
        let cells = Simulation::new(self.case()).unwrap().cells().into_iter();
        cells.map(|[i, j, k]| i - 1 + 4 * (j - 1 + 3 * (k - 1)))
    }
}
