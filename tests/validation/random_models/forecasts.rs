//! Valid but unkind forecasts from a seed, as ECLIPSE decks: three phases with a past, under tubing,
//! segments, groups, economic limits and actions.

use super::generator::Limits;
use fastrand::Rng;

const PERIODS: usize = 3;
const STEPS_IN_PERIOD: usize = 3;

const FLUIDS: &str = "DENSITY\n850 1020 0.9 /\nPVTW\n200 1.02 4e-5 0.5 /
PVTO\n5 10 1.05 2.5 /\n50 100 1.18 1.6 /\n100 200 1.33 1.1 /\n225 450 1.7 0.6\n700 1.65 0.75 /\n/
SWOF\n0.2 0 0.9 1\n0.4 0.06 0.4 0.3\n0.6 0.25 0.1 0.1\n0.8 0.55 0 0.03\n1 1 0 0 /
0.2 0 0.9 1\n0.4 0.06 0.3 0.2\n0.7 0.4 0 0.02\n1 1 0 0 /
SGOF\n0 0 0.9 0\n0.05 0 0.7 0\n0.3 0.15 0.15 0\n0.65 0.6 0 0\n0.8 0.9 0 0 /
0 0 0.9 0\n0.3 0 0.15 0\n0.65 0.5 0 0\n0.8 0.9 0 0 /";
const DRY_GAS: &str = "PVDG\n10 0.11 0.012\n50 0.022 0.014\n200 0.0055 0.02\n450 0.003 0.03 /";
const WET_GAS: &str = "PVTG\n10 1e-5 0.11 0.012 /\n50 3e-5 0.022 0.014 /\n200 1e-4 0.0055 0.02 /
450 3e-4 0.003 0.03\n0 0.0029 0.028 /\n/";

pub struct Forecast {
    pub deck: String,
    /// By report step and well. Groups and actions only tighten them.
    pub limits: Vec<Vec<Limits>>,
}

struct Generator {
    random: Rng,
    cells: [usize; 3],
    /// In sm³ of liquid a day: enough to pass about a third of the pore volume in a year.
    rate: f64,
    deck: String,
}

macro_rules! add {
    ($generator:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $generator.deck += &(text + "\n")
    }};
}

pub fn forecast(seed: u64) -> Forecast {
    let mut random = Rng::with_seed(seed);
    let cells = [random.usize(3..8), random.usize(2..6), random.usize(1..5)];
    let mut generator = Generator { random, cells, rate: 0.0, deck: String::new() };
    generator.reservoir();
    generator.tables();
    let producers = generator.random.usize(1..4);
    let names =
        Vec::from_iter((1..=producers).map(|n| format!("P{n}")).chain(["IW".into(), "IG".into()]));
    add!(generator, "GRUPTREE\nAREA FIELD /\nNORTH AREA /\nSOUTH AREA /\n/");
    names.iter().for_each(|name| generator.well(name));
    let mut limits = Vec::new();
    for _ in 0..PERIODS {
        let controls = Vec::from_iter(names.iter().map(|name| generator.control(name)));
        generator.groups();
        generator.rules();
        add!(generator, "TSTEP\n{STEPS_IN_PERIOD}*{} /", generator.spread(3.0, 100.0));
        limits.extend(std::iter::repeat_n(controls, STEPS_IN_PERIOD));
    }
    Forecast { deck: generator.deck, limits }
}

impl Generator {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.f64()
    }

    /// Evenly in the logarithm.
    fn spread(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.f64() < probability
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn reservoir(&mut self) {
        let ([nx, ny, nz], size, dz) =
            (self.cells, self.between(40.0, 150.0), self.between(3.0, 12.0));
        let (count, thickness) = (nx * ny * nz, dz * nz as f64);
        self.rate = 0.2 * size * size * dz * count as f64 / 1000.0;
        let [is_wet, has_hysteresis, compacts] = [0.4, 0.4, 0.3].map(|chance| self.chance(chance));
        let when = |is_so: bool, text: &'static str| if is_so { text } else { "" };
        add!(self, "RUNSPEC\nDIMENS\n{nx} {ny} {nz} /\nOIL\nWATER\nGAS\nDISGAS\nTABDIMS\n2 /");
        add!(self, "{}\n{}", when(is_wet, "VAPOIL"), when(has_hysteresis, "SATOPTS\nHYSTER /"));
        if compacts {
            add!(self, "ROCKCOMP\n{} /", self.pick(&["REVERS", "IRREVERS"]));
        }
        add!(self, "GRID\nDX\n{count}*{size} /\nDY\n{count}*{size} /\nDZ\n{count}*{dz} /");
        let permeability =
            Vec::from_iter((0..count).map(|_| format!("{:.1}", self.spread(10.0, 2000.0))));
        add!(
            self,
            "TOPS\n{}*2000 /\nPORO\n{count}*0.2 /\nPERMX\n{} /",
            nx * ny,
            permeability.join("\n")
        );
        add!(self, "COPY\nPERMX PERMY /\nPERMX PERMZ /\n/\nMULTIPLY\nPERMZ 0.1 /\n/");
        add!(self, "PROPS\n{FLUIDS}\n{}", if is_wet { WET_GAS } else { DRY_GAS });
        let table = "ROCKTAB\n10 0.93 0.3\n200 1 1\n450 1.02 1.3 /";
        add!(self, "{}", if compacts { table } else { "ROCK\n200 5e-5 /" });
        if has_hysteresis {
            let (model, curves) = (self.random.usize(..4), self.pick(&["KR", "BOTH"]));
            add!(self, "EHYSTR\n0.1 {model} 2* {curves} /\nREGIONS\nIMBNUM\n{count}*2 /");
        }
        let contacts =
            [self.between(0.7, 2.0), self.between(-0.5, 0.3)].map(|at| 2000.0 + at * thickness);
        add!(self, "SOLUTION\nEQUIL\n2000 200 {} 0 {} 0 /\nSCHEDULE", contacts[0], contacts[1]);
        add!(
            self,
            "{}",
            self.pick(&["", "", "VAPPARS\n0.5 0.1 /", "DRSDT\n0.01 /", "DRVDT\n1e-8 /"])
        );
    }

    /// A producer's curve is U-shaped, and rises with the water cut.
    fn tables(&mut self) {
        let shares = [0.01, 0.05, 0.2, 0.5, 1.0, 3.0];
        let line = |value: &dyn Fn(f64) -> f64| shares.map(|at| value(at).to_string()).join(" ");
        let (rates, friction) = (line(&|at| at * self.rate), self.between(5.0, 60.0));
        add!(self, "VFPPROD\n1 1950 LIQ WCT GOR /\n{rates} /\n10 60 /\n0 1 /\n50 500 /\n0 /");
        let holdup = self.between(0.0, 0.6);
        for [thp, water, gas] in (0..8).map(|corner| [1, 2, 4].map(|bit| corner / bit % 2)) {
            let still = 90.0 + (60 * thp + 50 * water) as f64 - 25.0 * gas as f64;
            let pressures = line(&|at| still + holdup / at + friction * at * at);
            add!(self, "{} {} {} 1 {pressures} /", thp + 1, water + 1, gas + 1);
        }
        add!(self, "VFPINJ\n1 1950 WAT /\n{rates} /\n10 150 /");
        for (index, still) in [(1, 205.0), (2, 345.0)] {
            add!(self, "{index} {} /", line(&|at| still - 0.3 * friction * at * at));
        }
    }

    fn well(&mut self, name: &str) {
        let [nx, ny, nz] = self.cells;
        let (j, k, length) =
            (self.random.usize(1..=ny), self.random.usize(1..=nz), self.random.usize(1..=nx));
        let (group, cross_flow) =
            (self.pick(&["NORTH", "SOUTH"]), self.pick(&["YES", "YES", "NO"]));
        add!(self, "WELSPECS\n{name} {group} {length} {j} 2000 OIL 3* {cross_flow} /\n/\nCOMPDAT");
        if self.chance(0.6) {
            return add!(self, "{name} 2* 1 {k} OPEN 2* 0.2 /\n/");
        }
        (1..=length).for_each(|i| add!(self, "{name} {i} {j} {k} {k} OPEN 2* 0.2 3* X /"));
        let (losses, diameter) = (self.pick(&["HFA", "HF-"]), self.spread(0.03, 0.2));
        add!(self, "/\nWELSEGS\n{name} 2000 0 1* INC {losses} /");
        add!(self, "2 {} 1 1 100 {} {diameter} 1e-4 /", length + 1, self.between(-1.0, 4.0));
        (1..=length).for_each(|i| add!(self, "{0} {0} {1} {1} 0.1 0 0.1 1e-4 /", 20 + i, i + 1));
        add!(self, "/\nCOMPSEGS\n{name} /");
        (1..=length)
            .for_each(|i| add!(self, "{i} {j} {k} {} {} {} /", i + 1, 100 * i, 100 * i + 1));
        // Each loses about this many bars at the typical rate.
        let (strength, last) = (self.spread(0.1, 100.0) / (self.rate * self.rate), 20 + length);
        match self.random.usize(..4) {
            0 => add!(self, "/\nWSEGSICD\n{name} 21 {last} {strength} -1 /\n/"),
            1 => add!(self, "/\nWSEGAICD\n{name} 21 {last} {} -1 7* 2.1 0.5 /\n/", strength / 1e3),
            2 => add!(self, "/\nWSEGVALV\n{name} 21 0.7 {} /\n/", 1.1e-6 / strength.sqrt()),
            _ => add!(self, "/"),
        }
    }

    fn control(&mut self, name: &str) -> Limits {
        let (mut rate, most) = ([f64::INFINITY; 3], self.rate * self.spread(0.05, 2.0));
        let (injects, has_thp) = (name.starts_with('I'), name != "IG" && self.chance(0.5));
        let bhp = if injects { self.between(220.0, 400.0) } else { self.between(30.0, 170.0) };
        let thp = if injects { self.between(20.0, 140.0) } else { self.between(10.0, 70.0) };
        let wellhead = if has_thp { format!("{thp} 1") } else { String::new() };
        let status = self.pick(&["OPEN", "OPEN", "OPEN", "OPEN", "OPEN", "STOP"]);
        if injects {
            let (phase, c, most) =
                if name == "IG" { ("GAS", 2, 100.0 * most) } else { ("WATER", 0, most) };
            rate[c] = most;
            add!(self, "WCONINJE\n{name} {phase} {status} RATE {most} 1* {bhp} {wellhead} /\n/");
        } else {
            rate[..2].fill(most);
            add!(self, "WCONPROD\n{name} {status} LRAT 3* {most} 1* {bhp} {wellhead} /\n/");
        }
        Limits { injects, bhp, rate }
    }

    fn groups(&mut self) {
        let [oil, water] = [0; 2].map(|_| self.rate * self.spread(0.05, 1.0));
        if self.chance(0.5) {
            let (group, procedure) =
                (self.pick(&["FIELD", "AREA"]), self.pick(&["RATE", "WELL", "CON"]));
            add!(self, "GCONPROD\n{group} ORAT {oil} {water} 2* RATE 3* {procedure} /\n/");
        }
        if self.chance(0.3) {
            add!(self, "GUIDERAT\n{} OIL 1 0.5 1 1 2* YES 0.7 /", self.pick(&["0", "30"]));
        }
        if self.chance(0.4) {
            add!(self, "GCONINJE\nFIELD WATER VREP 3* {} /\n/", self.between(0.5, 1.2));
        }
        if self.chance(0.3) {
            add!(self, "GCONINJE\nFIELD GAS REIN 2* {} /\n/", self.between(0.3, 1.0));
            add!(self, "GCONSUMP\nFIELD {} /\n/", 5.0 * oil);
        }
        if self.chance(0.2) {
            add!(self, "GEFAC\nAREA {} /\n/", self.between(0.5, 1.0));
        }
    }

    fn rules(&mut self) {
        let (cut, least) = (self.between(0.1, 0.9), self.rate * self.spread(0.005, 0.1));
        if self.chance(0.3) {
            add!(
                self,
                "WECON\n'P*' {least} 1* {cut} 2* {} /\n/",
                self.pick(&["CON", "+CON", "WELL"])
            );
        }
        if self.chance(0.15) {
            add!(self, "GECON\nAREA {least} /\n/");
        }
        if self.chance(0.4) {
            add!(
                self,
                "WTEST\n'*' {} PEGC {} /\n/",
                self.between(5.0, 100.0),
                self.random.usize(..4)
            );
        }
        if self.chance(0.2) {
            add!(self, "WDFAC\n'*' {} /\n/", self.spread(1e-7, 1e-4));
        }
        if self.chance(0.3) {
            add!(
                self,
                "ACTIONX\nWET 3 20 /\nWWCT 'P*' > {cut} /\n/\nWELOPEN\n'?' SHUT /\n/\nENDACTIO"
            );
        }
        if self.chance(0.3) {
            add!(self, "UDQ\nDEFINE FUOIL {least} + 0.8 * SUM( WOPR 'P*' ) /\n/");
            add!(self, "GCONPROD\nAREA ORAT FUOIL 3* RATE /\n/");
        }
    }
}
