//! Valid but unkind models from a seed, as TOML decks.

use fastrand::Rng;
use std::fmt::Write;

/// Ways to write one model that must not change its answer.
#[derive(Clone, Copy, Default)]
pub struct Form {
    pub field_units: bool,
    pub mirrored: bool,
    /// Large enough for several threads.
    pub large: bool,
}

/// What a well may not exceed in one period, in the deck's units.
#[derive(Clone, Copy)]
pub struct Limits {
    pub injects: bool,
    pub bhp: f64,
    /// By phase: water, oil, gas.
    pub rate: [f64; 3],
}

pub struct Model {
    pub deck: String,
    /// By report step and well.
    pub limits: Vec<Vec<Limits>>,
}

/// Water, oil, gas, dissolved gas and vaporised oil.
const SYSTEMS: [&str; 11] =
    ["w", "o", "g", "wo", "wg", "og", "ogs", "wog", "wogs", "wogsv", "wogv"];
const PHASES: [(char, &str); 3] = [('w', "water"), ('o', "oil"), ('g', "gas")];
const STEPS_IN_PERIOD: usize = 3;

/// One metre, bar, kg/m³, sm³ of liquid and sm³ of gas, in the deck's units.
#[derive(Clone, Copy)]
pub struct Units {
    length: f64,
    pub pressure: f64,
    density: f64,
    pub liquid: f64,
    pub gas: f64,
}

impl Form {
    pub fn units(self) -> Units {
        if !self.field_units {
            return Units { length: 1.0, pressure: 1.0, density: 1.0, liquid: 1.0, gas: 1.0 };
        }
        Units {
            length: 1.0 / 0.3048,
            pressure: 1e5 / 6_894.757_293_168,
            density: 0.3048f64.powi(3) / 0.453_592_37,
            liquid: 1.0 / 0.158_987_294_928,
            gas: 1.0 / 28.316_846_592,
        }
    }
}

struct Generator {
    random: Rng,
    system: &'static str,
    form: Form,
    units: Units,
    cells: [usize; 3],
    /// In sm³ a day: enough to pass about the pore volume during the run.
    typical_rate: f64,
    thickness: f64,
    deck: String,
}

macro_rules! line {
    ($generator:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        writeln!($generator.deck, "{text}").unwrap()
    }};
}

pub fn model(seed: u64, form: Form) -> Model {
    let mut random = Rng::with_seed(seed);
    let small = [random.usize(2..9), random.usize(1..9), random.usize(1..6)];
    let mut generator = Generator {
        random,
        system: SYSTEMS[seed as usize % SYSTEMS.len()],
        form,
        units: form.units(),
        cells: if form.large { [24, 24, 5] } else { small },
        typical_rate: 0.0,
        thickness: 0.0,
        deck: String::new(),
    };
    line!(generator, "units = '{}'", if form.field_units { "field" } else { "metric" });
    generator.grid();
    generator.fluids();
    generator.curves_and_state();
    let limits = generator.schedule();
    Model { deck: generator.deck, limits }
}

impl Generator {
    fn has(&self, letters: &str) -> bool {
        letters.chars().all(|letter| self.system.contains(letter))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.f64()
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.f64() < probability
    }

    /// A value for each cell, or for each index along x.
    fn array(&mut self, count: usize, mut value: impl FnMut(&mut Self) -> f64) -> Vec<f64> {
        let mut values: Vec<f64> = (0..count).map(|_| value(self)).collect();
        if self.form.mirrored {
            values.chunks_mut(self.cells[0]).for_each(<[f64]>::reverse);
        }
        values
    }

    fn grid(&mut self) {
        let ([nx, ny, nz], metre) = (self.cells, self.units.length);
        let (count, size, dz) = (nx * ny * nz, self.between(10.0, 150.0), self.between(1.0, 15.0));
        self.thickness = dz * nz as f64;
        self.typical_rate = 0.2 * size * size * dz * count as f64 / 1000.0;
        let dx = self.array(nx, |g| size * g.between(0.5, 1.5) * metre);
        // Holes in the grid leave some cells with no neighbour at all.
        let holes = if self.chance(0.5) { 0.25 } else { 0.0 };
        let mut first = true;
        let active =
            self.array(count, |g| f64::from(!g.chance(holes) | std::mem::take(&mut first)));
        line!(self, "[grid]\ncells = {:?}\ndx = {:?}", self.cells, dx.repeat(ny * nz));
        line!(self, "dy = {}\ndz = {}\ntop = {}", size * metre, dz * metre, 2000.0 * metre);
        line!(self, "active = {:?}", Vec::from_iter(active.iter().map(|&flag| flag as u8)));

        let decades = [1.0, 2.0, 4.0, 8.0][self.random.usize(..4)];
        let permeability =
            self.array(count, |g| 10f64.powf(1.5 + decades * (0.3 - g.random.f64())));
        let porosity = self.array(count, |g| g.between(0.05, 0.35));
        let tiny = self.array(count, |g| if g.chance(0.04) { 1e-4 } else { 1.0 });
        line!(
            self,
            "[rock]\npermeability = {permeability:?}\nporosity = {porosity:?}\npore_volume_multiplier = {tiny:?}"
        );
        line!(self, "vertical_ratio = {}", 10f64.powf(self.between(-2.0, 0.0)));
        line!(self, "compressibility = {:e}", self.between(1e-6, 1e-4) / self.units.pressure);
        line!(self, "reference_pressure = {}", 200.0 * self.units.pressure);
    }

    fn fluids(&mut self) {
        let Units { pressure: bar, density, liquid, gas, .. } = self.units;
        let pressures = [10.0, 50.0, 100.0, 150.0, 200.0, 300.0, 450.0];
        if self.has("w") {
            line!(
                self,
                "[water]\ndensity = {}\nviscosity = {}",
                1020.0 * density,
                self.between(0.3, 1.0)
            );
            line!(
                self,
                "compressibility = {:e}\nreference_pressure = {}",
                4.5e-5 / bar,
                200.0 * bar
            );
        }
        let viscosity = 10f64.powf(self.between(-0.3, 1.7));
        if self.has("o") {
            line!(self, "[oil]\ndensity = {}", self.between(750.0, 950.0) * density);
        }
        if self.has("s") {
            let row = |bubble: f64, above: f64| {
                let factor = (1.03 + 0.0015 * bubble) * (1.0 - 1.2e-4 * above);
                let thinned = viscosity * (1.0 + 0.001 * above) / (1.0 + 0.004 * bubble);
                [0.5 * bubble * gas / liquid, (bubble + above) * bar, factor, thinned]
            };
            line!(
                self,
                "live = {:?}",
                pressures.map(|bubble| [row(bubble, 0.0), row(bubble, 400.0)]).as_flattened()
            );
        } else if self.has("o") {
            line!(self, "viscosity = {viscosity}\nvolume_factor = 1.1");
            line!(self, "compressibility = {:e}\nreference_pressure = {}", 1e-4 / bar, 200.0 * bar);
        }
        let factor = |p: f64| (1.1 + 4e-6 * p * p) / p * liquid / gas;
        let thickened = |p: f64| 0.012 + 4e-5 * p;
        if self.has("g") {
            line!(self, "[gas]\ndensity = {}", 0.9 * density);
        }
        if self.has("v") {
            let row = |p: f64, wet: f64| {
                [
                    p * bar,
                    wet * (1e-5 + 5e-7 * p) * liquid / gas,
                    factor(p) * (1.0 + 0.02 * wet),
                    thickened(p),
                ]
            };
            line!(self, "wet = {:?}", pressures.map(|p| [row(p, 1.0), row(p, 0.0)]).as_flattened());
        } else if self.has("g") {
            line!(self, "dry = {:?}", pressures.map(|p| [p * bar, factor(p), thickened(p)]));
        }
    }

    fn curves_and_state(&mut self) {
        let Units { length: metre, pressure: bar, .. } = self.units;
        let pairs = [
            (self.has("wo"), "water_oil", ["connate_water", "residual_oil", "water_exponent"]),
            (self.has("og"), "gas_oil", ["critical_gas", "residual_oil", "gas_exponent"]),
            (self.system == "wg", "gas_water", ["critical_gas", "connate_water", "gas_exponent"]),
        ];
        for (_, name, [first, second, exponent]) in pairs.into_iter().filter(|pair| pair.0) {
            let capillary = [0.0, 0.3, 5.0][self.random.usize(..3)] * bar;
            line!(
                self,
                "[saturation.{name}]\n{first} = {}\n{second} = {}",
                self.between(0.0, 0.2),
                self.between(0.0, 0.25)
            );
            line!(
                self,
                "{exponent} = {}\ncapillary_pressure = {capillary}",
                self.between(1.0, 4.0)
            );
        }
        line!(self, "[equilibrium]\ndepth = {}\npressure = {}", 2000.0 * metre, 200.0 * bar);
        // The gas contact may lie above the grid, so that gas first appears as the pressure falls.
        let gas_contact = 2000.0 + self.thickness * self.between(-0.6, 0.4);
        let water_contact = 2000.0 + self.thickness * self.between(0.5, 3.0);
        if self.has("w") && self.system != "w" {
            line!(self, "water_contact = {}", water_contact * metre);
        }
        if self.has("og") {
            line!(self, "gas_contact = {}", gas_contact * metre);
        }
        if self.has("s") && gas_contact < 2000.0 {
            line!(self, "bubble_point = {}", self.between(80.0, 200.0) * bar);
        }
    }

    fn schedule(&mut self) -> Vec<Vec<Limits>> {
        let [nx, ny, nz] = self.cells;
        let wells = self.random.usize(1..6);
        let mut limits = vec![Limits { injects: false, bhp: 0.0, rate: [0.0; 3] }; wells];
        for well in 0..wells {
            let (i, j, top) =
                (self.random.usize(1..=nx), self.random.usize(1..=ny), self.random.usize(1..=nz));
            let i = if self.form.mirrored { nx + 1 - i } else { i };
            line!(
                self,
                "[wells.W{well}]\nat = [{i}, {j}]\nlayers = [{}, {nz}]",
                if self.chance(0.6) { 1 } else { top }
            );
            line!(self, "cross_flow = {}", self.chance(0.8));
        }
        let mut by_step = Vec::new();
        for period in 0..4 {
            let length = 10f64.powf(self.between(0.0, 2.3));
            line!(self, "[[schedule]]\nsteps = {:?}", [length; STEPS_IN_PERIOD]);
            for (well, limits) in limits.iter_mut().enumerate() {
                if period == 0 || self.chance(0.4) {
                    *limits = self.control(well);
                }
                if self.chance(0.2) {
                    line!(
                        self,
                        "wells.W{well}.status = '{}'",
                        ["open", "stopped", "shut"][self.random.usize(..3)]
                    );
                }
            }
            by_step.extend(std::iter::repeat_n(limits.clone(), STEPS_IN_PERIOD));
        }
        by_step
    }

    /// Some pressure limits lie on the far side of the reservoir's, so that the well cannot flow.
    fn control(&mut self, well: usize) -> Limits {
        let present: Vec<usize> =
            (0..3).filter(|&phase| self.system.contains(PHASES[phase].0)).collect();
        let (injects, phase) = (self.chance(0.4), present[self.random.usize(..present.len())]);
        let bhp = if injects { self.between(180.0, 400.0) } else { self.between(20.0, 220.0) }
            * self.units.pressure;
        let size = if phase == 2 { 150.0 * self.units.gas } else { self.units.liquid };
        let (name, mut rate) = (PHASES[phase].1, [f64::INFINITY; 3]);
        let limit = if self.chance(0.75) {
            rate[phase] = self.typical_rate * 10f64.powf(self.between(-2.0, 0.5)) * size;
            format!("{name}_rate = {}, ", rate[phase])
        } else if injects {
            format!("phase = '{name}', ")
        } else {
            String::new()
        };
        line!(
            self,
            "wells.W{well}.{} = {{ {limit}bhp = {bhp} }}",
            if injects { "inject" } else { "produce" }
        );
        Limits { injects, bhp, rate }
    }
}
