//! Flow's flags: those that act, those that only tune Flow itself, and those that are refused.

use permea_decks::deck::Strictness;
use permea_output::RunOptions;
use std::path::PathBuf;

pub(super) const HELP: &str = "\
It writes CASE.EGRID, .INIT, .SMSPEC, .UNSMRY, .UNRST, .RFT, .PRT and .h5. These flags act:
  --output-dir=DIR                       [default: the deck's folder]
  --threads-per-process=N                [default: OMP_NUM_THREADS, or else 2]
  --parsing-strictness=low|normal|high   low goes on past what is unknown or not supported
  --solver-max-time-step-in-days=D, --initial-time-step-in-days=D, --solver-min-time-step=D,
  --solver-max-growth=F, --solver-restart-factor=F, --enable-tuning=true,
  --enable-adaptive-time-stepping=false, --full-time-step-initially=true
  --enable-dry-run=true, --enable-ecl-output=false, --enable-terminal-output=false,
  --output-mode=none, --ecl-output-interval=N, --ecl-output-double-precision=true
  --parameter-file=FILE, --ecl-deck-file-name=CASE
  --set=KEY=VALUE, --solver=PRESET       as in `permea run`
Flags that tune Flow's own solvers are passed over, and those that would change the result are refused.

Exit status: 0 done, 1 failed.";

/// Each that sets one of our settings to its own value.
const SETTINGS: [(&str, &str); 5] = [
    ("solver-max-time-step-in-days", "time.max_step"),
    ("initial-time-step-in-days", "time.first_step"),
    ("solver-min-time-step", "time.min_step"),
    ("solver-max-growth", "time.growth"),
    ("solver-restart-factor", "time.cut"),
];

/// Each with the one value at which it changes nothing.
const REFUSED: [(&str, &str); 12] = [
    ("enable-gravity", "true"),
    ("use-multisegment-well", "true"),
    ("enable-well-operability-check", "true"),
    ("explicit-rock-compaction", "false"),
    ("use-average-density-ms-wells", "false"),
    ("edge-conformal", "false"),
    ("slave", "false"),
    ("input-skip-mode", "100"),
    ("load-step", "-1"),
    ("end-time", "1e100"),
    ("ignore-keywords", ""),
    ("predetermined-time-steps-file", ""),
];

/// How the flags begin that tune Flow's solvers, its hardware, its checks or its other outputs.
const TUNING: &str = "accelerator- action-parsing- add-corners allow- alternative-well- bda- check- \
    conserve-inner- continue-on- convergence- cpr- dbhp- debug- dp-max ds-max dwell- ecl-enable-drift \
    ecl-max- ecl-newton- ecl-restart- edge-weights- enable-async- enable-drift- enable-esmry enable-grid- \
    enable-intensive- enable-logging- enable-opm-rst enable-storage- enable-thermo enable-vtk- \
    enable-well-operability-check-iter enable-write-all- flow-newton- force-disable- fpga- gpu- hybrid- \
    ilu- imbalance- initial-time-step-size inj-mult- linear-solver load-file local- matrix- max- maximum- \
    metis- milu- min- network- newton- nldd- nonlinear-solver num- nupcol- opencl- output-extra- \
    output-interval owner-cells- partition- pre-solve- pressure- pri-var- print- project- regularization- \
    relaxed- restart- save- scale-linear- sched-restart serial- shut-unsolvable- solve-welleq- \
    solver-continue- solver-growth- solver-max-restarts solver-verbosity strict- temperature- time-step- \
    tolerance- tpsa- update-equations- use-gmres use-hybrid- use-implicit- use-update- verify- vtk- \
    water-only- well-group- zoltan-";

#[derive(Default)]
pub(super) struct Flags {
    pub case: String,
    pub output_dir: Option<PathBuf>,
    pub strictness: Strictness,
    /// `None` leaves it to the deck.
    pub is_dry_run: Option<bool>,
    pub writes_eclipse_files: bool,
    /// Whether there is a PRT file.
    pub prints: bool,
    pub options: RunOptions,
    /// The words that say the rest to `permea run`.
    pub of_run: Vec<String>,
    pub passed_over: Vec<String>,
    threads: Option<usize>,
}

impl Flags {
    pub fn read(words: &[String]) -> Result<Self, String> {
        let mut flags = Self { writes_eclipse_files: true, prints: true, ..Self::default() };
        let (given, cases): (Vec<_>, Vec<_>) = words.iter().partition(|word| word.starts_with('-'));
        let given = Vec::from_iter(given.iter().map(|word| split(word.trim_start_matches('-'))));
        // What the command line says wins over the file.
        for (_, path) in given.iter().filter(|flag| flag.0 == "parameter-file") {
            let text = std::fs::read_to_string(path)
                .map_err(|error| format!("cannot read {path}: {error}"))?;
            let lines = text.lines().map(|line| line.split(['#', ';']).next().unwrap_or("").trim());
            for (name, value) in lines.filter(|line| !line.is_empty()).map(split) {
                flags.take(&name, &value).map_err(|cause| format!("{path}: {name}: {cause}"))?;
            }
        }
        for (name, value) in given.iter().filter(|flag| flag.0 != "parameter-file") {
            flags.take(name, value).map_err(|cause| format!("--{name}: {cause}"))?;
        }
        match cases[..] {
            [case] => flags.case.clone_from(case),
            [] if !flags.case.is_empty() => {}
            [] => return Err("name a deck, as in `flow CASE.DATA`".into()),
            [_, second, ..] => {
                return Err(format!("`{second}` is a second deck; a flag's value follows an `=`"));
            }
        }
        let of_environment =
            || std::env::var("OMP_NUM_THREADS").ok()?.parse().ok().filter(|&count| count > 0);
        let usual = std::thread::available_parallelism().map_or(1, usize::from).min(2);
        let usual = if crate::cluster::get().ranks.size() > 1 { 1 } else { usual };
        flags
            .of_run
            .push(format!("--threads={}", flags.threads.or_else(of_environment).unwrap_or(usual)));
        Ok(flags)
    }

    fn take(&mut self, name: &str, value: &str) -> Result<(), String> {
        let is_on = || flag(value).ok_or(format!("needs true or false, but has `{value}`"));
        let count = || {
            value
                .parse::<i64>()
                .map(|it| usize::try_from(it).ok().filter(|&it| it > 0))
                .map_err(|_| format!("needs a whole number, but has `{value}`"))
        };
        match name {
            "ecl-deck-file-name" => self.case = value.into(),
            "output-dir" => self.output_dir = Some(value.into()).filter(|_| !value.is_empty()),
            "threads-per-process" => {
                self.threads =
                    count()?.or(std::thread::available_parallelism().ok().map(usize::from))
            }
            "parsing-strictness" => {
                let levels = [
                    ("low", Strictness::Low),
                    ("normal", Strictness::Normal),
                    ("high", Strictness::High),
                ];
                self.strictness =
                    levels.iter().find(|it| it.0 == value).ok_or("needs low, normal or high")?.1;
                self.switch("--allow-unsupported", self.strictness == Strictness::Low);
            }
            "ecl-strict-parsing" => {
                self.strictness = if is_on()? { Strictness::High } else { self.strictness }
            }
            "enable-tuning" | "ecl-enable-tuning" => self.set("time.use_deck_limits", is_on()?),
            "enable-adaptive-time-stepping" | "full-time-step-initially" => {
                if is_on()? == (name == "full-time-step-initially") {
                    self.set("time.adaptive", false);
                    ["time.first_step", "time.max_step", "time.growth"]
                        .into_iter()
                        .for_each(|key| self.set(key, "1e7"));
                }
            }
            "enable-dry-run" => {
                self.is_dry_run = if ["auto", ""].contains(&value) { None } else { Some(is_on()?) }
            }
            "enable-ecl-output" => self.writes_eclipse_files = is_on()?,
            "enable-terminal-output" => self.switch("--quiet", !is_on()?),
            "output-mode" => self.prints = !["none", "false"].contains(&value),
            "ecl-output-interval" => self.options.restart_interval = count()?,
            "ecl-output-double-precision" => self.options.is_precise = is_on()?,
            "set" | "solver" => self.of_run.push(format!("--{name}={value}")),
            _ => return self.take_other(name, value),
        }
        Ok(())
    }

    fn take_other(&mut self, name: &str, value: &str) -> Result<(), String> {
        if let Some((_, key)) = SETTINGS.iter().find(|it| it.0 == name) {
            let number = value.parse::<f64>().ok().filter(|it| it.is_finite());
            self.set(
                key,
                format!("{:e}", number.ok_or(format!("needs a number, but has `{value}`"))?),
            );
        } else if let Some(&(_, usual)) = REFUSED.iter().find(|it| it.0 == name) {
            let is_same_number = value.parse::<f64>().is_ok_and(|it| Ok(it) == usual.parse());
            if value != usual
                && !is_same_number
                && (flag(value).is_none() || flag(value) != flag(usual))
            {
                return Err(format!("`{value}` would change the result, and is not supported"));
            }
        } else if TUNING.split(' ').any(|start| name.starts_with(start)) {
            self.passed_over.push(format!("--{name}"));
        } else {
            let known =
                HELP.split("--").filter_map(|text| text.split_once('=')).map(|parts| parts.0);
            let nearest =
                known.min_by_key(|known| strsim::osa_distance(known, name)).unwrap_or_default();
            return Err(format!(
                "Flow has no such flag; the nearest that acts here is --{nearest}"
            ));
        }
        Ok(())
    }

    fn set(&mut self, key: &str, value: impl std::fmt::Display) {
        self.of_run.push(format!("--set={key}={value}"));
    }

    fn switch(&mut self, word: &str, is_on: bool) {
        self.of_run.retain(|it| it != word);
        self.of_run.extend(is_on.then(|| word.into()));
    }
}

/// A name as `output-dir`, however it is spelt, and its value. With none, that is true.
fn split(text: &str) -> (String, String) {
    let (name, value) = text.split_once('=').unwrap_or((text, "true"));
    let letters = name.trim().chars().enumerate().flat_map(|(place, letter)| {
        (place > 0 && letter.is_ascii_uppercase())
            .then_some('-')
            .into_iter()
            .chain([letter.to_ascii_lowercase()])
    });
    (letters.collect(), value.trim().trim_matches('"').into())
}

fn flag(value: &str) -> Option<bool> {
    let is_one_of = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(value));
    (is_one_of(["true", "1", "yes"]) || is_one_of(["false", "0", "no"]))
        .then(|| is_one_of(["true", "1", "yes"]))
}
