//! The PRT file: the run's messages, its fluids in place, and the closing count that ERT reads.
//!
//! Tools find its tables by their words and colons, so those are as ECLIPSE has them.

use super::summary::spelling;
use crate::{Error, Result};
use chrono::NaiveDateTime;
use permea_physics::case::{GAS, OIL, WATER};
use permea_physics::report::{InPlace, StepReport};
use permea_physics::units::Quantity::*;
use permea_physics::units::UnitSystem;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

const WIDTH: usize = 132;

pub struct PrintFile {
    /// `None` writes nothing.
    file: Option<(File, PathBuf)>,
    /// The day and the date of what is said next.
    pub now: (f64, NaiveDateTime),
    messages: usize,
    warnings: usize,
    errors: usize,
}

impl PrintFile {
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let open =
            |path: &Path| Ok((File::create(path).map_err(Error::writing(path))?, path.into()));
        Ok(Self {
            file: path.map(open).transpose()?,
            now: Default::default(),
            messages: 0,
            warnings: 0,
            errors: 0,
        })
    }

    pub fn print(&mut self, text: &str) -> Result<()> {
        self.file.as_mut().map_or(Ok(()), |(file, path)| {
            file.write_all(text.as_bytes()).map_err(Error::writing(path))
        })
    }

    pub fn message(&mut self, text: &str) -> Result<()> {
        self.messages += 1;
        self.notice("MESSAGE", text)
    }

    pub fn warning(&mut self, text: &str) -> Result<()> {
        self.warnings += 1;
        self.notice("WARNING", text)
    }

    pub fn error(&mut self, text: &str) -> Result<()> {
        self.errors += 1;
        self.notice("  ERROR", text)
    }

    /// Each line is marked, so that no text of a deck can pass for a table or a count.
    fn notice(&mut self, kind: &str, text: &str) -> Result<()> {
        let (day, date) = (self.now.0, self.now.1.format("%e-%b-%Y").to_string().to_uppercase());
        let lines = String::from_iter(
            text.split(['\n', '\r']).map(|line| format!(" @           {line}\n")),
        );
        self.print(&format!("\n @--{kind}  AT TIME {day:12.1}   DAYS    ({date}):\n{lines}"))
    }

    /// With the fluids now and at first: of the field, at level 2 of FIPNUM too, and at 3 of these families.
    pub fn balance(
        &mut self,
        number: usize,
        [now, first]: [&StepReport; 2],
        (level, families): (usize, &[String]),
        units: UnitSystem,
    ) -> Result<()> {
        let date = self.now.1.format("%e %b %Y").to_string().to_uppercase();
        let mut text =
            format!("\n  BALANCE  AT {:12.2}  DAYS\n  REPORT {number:4}    {date}\n", self.now.0);
        text += &table("FIELD TOTALS", [&now.in_place, &first.in_place], units);
        let names = ["NUM"].into_iter().chain(families.iter().map(String::as_str));
        let [now, first] = [now, first].map(|it| [&it.regions].into_iter().chain(&it.families));
        for (name, (now, first)) in
            names.zip(now.zip(first)).take([0, 0, 1].get(level).copied().unwrap_or(usize::MAX))
        {
            for (region, (now, first)) in (1..).zip(now.iter().zip(first)) {
                text +=
                    &table(&format!("FIP{name:3} REPORT REGION {region:4}"), [now, first], units);
            }
        }
        self.print(&text)
    }

    pub fn close(mut self) -> Result<()> {
        let counts = [
            ("Info", self.messages),
            ("Warnings", self.warnings),
            ("Problems", 0),
            ("Errors", self.errors),
            ("Bugs", 0),
        ];
        self.print(&format!(
            "\nError summary:\n{}",
            String::from_iter(counts.map(|(kind, count)| format!("{kind:18}{count}\n")))
        ))
    }
}

fn table(title: &str, [now, first]: [&InPlace; 2], units: UnitSystem) -> String {
    let [pressure, reservoir, liquid, gas] =
        [Pressure, ReservoirVolume, LiquidVolume, GasVolume].map(|it| spelling(units.unit(it).1));
    let volumes = now.phase_volumes.map(|volume| units.to_deck(ReservoirVolume, volume));
    let headings = [
        title.to_owned(),
        format!("PAV = {:.2} {pressure}", units.to_deck(Pressure, now.pressure)),
        format!(
            "PORV = {:.0} {reservoir}",
            units.to_deck(ReservoirVolume, now.reference_pore_volume)
        ),
        format!(
            "RESERVOIR VOLUMES: OIL {:.0}, WATER {:.0}, GAS {:.0} {reservoir}",
            volumes[OIL], volumes[WATER], volumes[GAS]
        ),
    ];
    let line = |label: &str, [oil, water, gas]: [String; 3]| {
        format!(" :{label:25}:{oil:^43}:{water:^16}:{gas:^43}:\n")
    };
    let three = |parts: [String; 3]| parts.map(|part| format!("{part:>13}")).join(" ");
    let row = |label, InPlace { amount, free, .. }: &InPlace| {
        let number =
            |quantity, value: f64| format!("{:.0}", units.to_deck(quantity, value.max(0.0)));
        let split = |quantity, c: usize| {
            three([free[c], amount[c] - free[c], amount[c]].map(|it| number(quantity, it)))
        };
        line(
            label,
            [split(LiquidVolume, OIL), number(LiquidVolume, amount[WATER]), split(GasVolume, GAS)],
        )
    };
    let rule = format!(" {}\n", "=".repeat(WIDTH));
    let columns = [
        three(["LIQUID", "VAPOUR", "TOTAL"].map(Into::into)),
        "TOTAL".into(),
        three(["FREE", "DISSOLVED", "TOTAL"].map(Into::into)),
    ];
    let parts = [
        format!("\n{rule}"),
        String::from_iter(headings.map(|heading| format!(" :{heading:^0$}:\n", WIDTH - 2))),
        line("", [format!("OIL {liquid}"), format!("WAT {liquid}"), format!("GAS {gas}")]),
        line("", columns),
        row("CURRENTLY IN PLACE", now),
        row("ORIGINALLY IN PLACE", first),
        rule,
    ];
    parts.concat()
}
