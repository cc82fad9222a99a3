//! The RFT file: pressures and saturations along a well (RFT), its inflow (PLT), and its segments.

use super::fitted_names;
use super::header::Header;
use super::records::Arrays;
use super::summary::spelling;
use chrono::Datelike;
use permea_physics::case::{Case, GAS, Logging, OIL, Tubing, WATER, Well, WellStatus};
use permea_physics::report::{CellState, ConnectionReport, Volumes, WellDetails};
use permea_physics::units::Quantity::{self, *};
use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

const COMPONENTS: [(char, usize, Quantity); 3] =
    [('O', OIL, LiquidRate), ('W', WATER, LiquidRate), ('G', GAS, GasRate)];

/// One well at one report time, as the deck has it from then on.
pub(super) struct Log {
    pub index: usize,
    name: String,
    well: Arc<Well>,
    /// Whether it has RFT, PLT and segment data.
    kinds: [bool; 3],
}

/// By report time.
pub(super) fn planned(Case { schedule, reporting, .. }: &Case) -> BTreeMap<usize, Vec<Log>> {
    let (timelines, mut logs) = (&reporting.files.well_logs, BTreeMap::<_, Vec<_>>::new());
    if timelines.iter().all(|timeline| timeline.0.is_empty()) {
        return logs;
    }
    let names = fitted_names(schedule.well_names.iter().map(String::as_str), 8);
    let (mut has_opened, mut states) =
        (vec![false; names.len()], Vec::from_iter(schedule.states()));
    states.extend(states.last().cloned());
    for (time, state) in states.iter().enumerate() {
        for (index, well) in state.wells.iter().enumerate() {
            let opens =
                well.status == WellStatus::Open && !std::mem::replace(&mut has_opened[index], true);
            let kinds = timelines.each_ref().map(|timeline| match timeline.at(time, Some(index)) {
                Some((since, Logging::Once)) => since == time,
                Some((_, Logging::EachReportStep)) => true,
                Some((_, Logging::WhenFirstOpen)) => opens,
                Some((_, Logging::Never)) | None => false,
            });
            if kinds.contains(&true) {
                logs.entry(time).or_default().push(Log {
                    index,
                    name: names[index].clone(),
                    well: well.clone(),
                    kinds,
                });
            }
        }
    }
    logs
}

impl Log {
    /// `depths` is by active cell. `flows` is of the step that has just ended, if the well was in it.
    pub fn write(
        &self,
        header: &Header,
        time: f64,
        (cells, depths): (&CellState, &[f64]),
        flows: Option<&WellDetails>,
        out: &mut Arrays,
    ) -> io::Result<()> {
        let located = self
            .well
            .connections
            .iter()
            .filter_map(|it| Some((it, header.lattice.active_cell(it.cell)?)));
        let (located, units) = (Vec::from_iter(located), header.units);
        let tubing =
            flows.and_then(|flows| flows.input.tubing.as_deref()).filter(|_| self.kinds[2]);
        let kinds = [self.kinds[0], self.kinds[1] && flows.is_some(), tubing.is_some()];
        if located.is_empty() || !kinds.contains(&true) {
            return Ok(());
        }
        let date = header.date(time);
        out.reals("TIME", &[units.to_deck(Time, time)])?;
        out.integers("DATE", &[date.day() as i32, date.month() as i32, date.year()])?;
        let mut words = [
            Time,
            Time,
            Time,
            Length,
            Pressure,
            Time,
            Time,
            LiquidRate,
            GasRate,
            ReservoirRate,
            Velocity,
            Dimensionless,
            Viscosity,
            Density,
            Dimensionless,
            Dimensionless,
        ]
        .map(|it| spelling(units.unit(it).1));
        (words[1], words[2]) = (self.name.clone(), String::new());
        words[3] = ["METRES", "FEET", "CM"][units as usize].into();
        words[5] = "RPS".chars().zip(kinds).filter(|it| it.1).map(|it| it.0).collect();
        words[6] = if tubing.is_some() { "MULTISEG" } else { "STANDARD" }.into();
        out.texts("WELLETC", &words)?;
        for (axis, keyword) in ["CONIPOS", "CONJPOS", "CONKPOS"].into_iter().enumerate() {
            out.integers(
                keyword,
                &Vec::from_iter(located.iter().map(|it| it.0.cell[axis] as i32 + 1)),
            )?;
        }
        out.texts("HOSTGRID", &vec![""; located.len()])?;
        let mut reals = |keyword: &str, quantity, values: Vec<f64>| {
            out.reals(
                keyword,
                &Vec::from_iter(values.into_iter().map(|it| units.to_deck(quantity, it))),
            )
        };
        let of_cells = |values: &[f64]| {
            located.iter().map(|it| values.get(it.1).copied().unwrap_or(0.0)).collect()
        };
        // Readers count the connections by this, whatever else the record has.
        reals("DEPTH", Length, of_cells(depths))?;
        if kinds[0] {
            reals("PRESSURE", Pressure, of_cells(&cells.pressure))?;
            reals("SWAT", Dimensionless, of_cells(&cells.saturation[WATER]))?;
            reals("SGAS", Dimensionless, of_cells(&cells.saturation[GAS]))?;
        }
        let Some(flows) = flows else { return Ok(()) };
        if kinds[1] {
            let reports = Vec::from_iter(
                located
                    .iter()
                    .map(|it| flows.connections.get(&it.0.cell).copied().unwrap_or_default()),
            );
            reals("CONDEPTH", Length, of_cells(depths))?;
            production_log(&reports, &mut reals)?;
        }
        tubing.map_or(Ok(()), |tubing| segments(tubing, flows, header, out))
    }
}

/// What enters at each connection, and what passes it in the tubing.
fn production_log(
    reports: &[ConnectionReport],
    reals: &mut impl FnMut(&str, Quantity, Vec<f64>) -> io::Result<()>,
) -> io::Result<()> {
    reals("CONPRES", Pressure, reports.iter().map(|it| it.pressure).collect())?;
    reals("CONFAC", Transmissibility, reports.iter().map(|it| it.factor).collect())?;
    let each =
        |of: &dyn Fn(&Volumes) -> f64| Vec::from_iter(reports.iter().map(|it| of(&it.flows.rate)));
    let passing = |mut rates: Vec<f64>| {
        (1..rates.len()).rev().for_each(|at| rates[at - 1] += rates[at]);
        rates
    };
    for (letter, c, quantity) in COMPONENTS {
        let rates = each(&|rate| rate.produced[c] - rate.injected[c]);
        reals(&format!("CON{letter}RAT"), quantity, rates.clone())?;
        reals(&format!("CON{letter}TUB"), quantity, passing(rates))?;
    }
    reals(
        "CONVTUB",
        ReservoirRate,
        passing(each(&|rate| rate.reservoir_produced - rate.reservoir_injected)),
    )
}

/// In the order of their numbers, by whose places they name their outlets.
fn segments(
    tubing: &Tubing,
    flows: &WellDetails,
    header: &Header,
    out: &mut Arrays,
) -> io::Result<()> {
    let mut segments = Vec::from_iter(tubing.segments.iter().enumerate());
    segments.sort_by_key(|it| it.1.number);
    let place =
        |index| segments.iter().position(|it| it.0 == index).map_or(0, |place| place as i32 + 1);
    let opening = |cell| tubing.connections.iter().find(|it| it.0 == cell).map_or(0, |it| it.1);
    let cells =
        flows.input.connections.iter().filter(|it| header.lattice.active_cell(it.cell).is_some());
    let openings = Vec::from_iter(cells.map(|it| opening(it.cell)));
    out.integers("CONSEGNO", &Vec::from_iter(openings.iter().map(|&it| place(it))))?;
    out.integers(
        "CONBRNO",
        &Vec::from_iter(openings.iter().map(|&it| tubing.segments[it].branch as i32)),
    )?;
    out.integers(
        "SEGNXT",
        &Vec::from_iter(
            segments.iter().map(|&(index, it)| if index == 0 { 0 } else { place(it.outlet) }),
        ),
    )?;
    out.integers("SEGBRNO", &Vec::from_iter(segments.iter().map(|it| it.1.branch as i32)))?;
    let mut reals = |keyword: &str, quantity, value: &dyn Fn(usize) -> f64| {
        out.reals(
            keyword,
            &Vec::from_iter(segments.iter().map(|it| header.units.to_deck(quantity, value(it.0)))),
        )
    };
    let (pipe, report) = (
        |at: usize| tubing.segments[at],
        |at: usize| flows.segments.get(&tubing.segments[at].number).copied().unwrap_or_default(),
    );
    reals("SEGDIAM", Length, &|at| pipe(at).diameter)?;
    reals("SEGDEPTH", Length, &|at| pipe(at).depth)?;
    reals("SEGLENST", Length, &|at| if at == 0 { 0.0 } else { pipe(pipe(at).outlet).distance })?;
    reals("SEGLENEN", Length, &|at| pipe(at).distance)?;
    reals("SEGPRES", Pressure, &|at| report(at).pressure)?;
    for (letter, c, quantity) in COMPONENTS {
        reals(&format!("SEG{letter}RAT"), quantity, &|at| report(at).rates[c])?;
        reals(&format!("SEG{letter}HF"), Dimensionless, &|at| report(at).holdups[c])?;
    }
    Ok(())
}
