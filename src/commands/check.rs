//! `permea check`: reads and initialises a deck, and describes the model without running it.

use super::Failure;
use super::options::DeckOptions;
use permea::internal::Simulator;
use permea_physics::case::{Case, Phase, Well, WellStatus};
use permea_physics::prepared::PreparedCase;
use permea_physics::report::{InPlace, StepReport};
use permea_physics::units::{DAY, Quantity};
use permea_solvers::SolverSettings;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

/// List a deck's problems, or else its size, fluids in place and wells; run nothing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  permea check MODEL.DATA
  permea check MODEL.DATA --allow-unsupported")]
pub(crate) struct Arguments {
    /// A TOML or ECLIPSE deck
    deck: PathBuf,

    #[command(flatten)]
    reading: DeckOptions,
}

pub(crate) fn execute(Arguments { deck, reading }: Arguments) -> Result<(), Failure> {
    if permea_decks::steady::is_steady(&deck) {
        return super::run::steady::check(&deck, &reading);
    }
    let loaded = reading.load(&deck)?;
    let settings = SolverSettings::from_layers(&[loaded.solver]).map_err(Failure::input)?;
    let threads = rayon::current_num_threads();
    let simulator = Simulator::new(&loaded.prepared, &settings, threads).map_err(Failure::input)?;
    let (prepared, out) = (&loaded.prepared, &mut io::stdout().lock());
    print_model(out, prepared)?;
    print_in_place(out, &prepared.case, &simulator.standing_report())?;
    Ok(print_wells(out, &prepared.case)?)
}

fn print_model(
    out: &mut impl Write,
    PreparedCase { case, grid, .. }: &PreparedCase,
) -> io::Result<()> {
    if !case.title.is_empty() {
        writeln!(out, "{}\n", case.title)?;
    }
    let ([nx, ny, nz], active) = (grid.dimensions, grid.cell_count());
    let connections = grid.connections.len();
    writeln!(
        out,
        "grid      {nx} × {ny} × {nz}, {active} active cells, {connections} connections"
    )?;
    let name = |phase: Phase| match phase {
        Phase::Oil if case.phases.dissolved_gas => "live oil",
        Phase::Gas if case.phases.vaporised_oil => "wet gas",
        _ => phase.name(),
    };
    writeln!(out, "phases    {}", Vec::from_iter(case.phases.present().map(name)).join(", "))?;
    if !case.aquifers.is_empty() {
        writeln!(out, "aquifers  {}", case.aquifers.len())?;
    }
    let steps = &case.schedule.steps;
    let days = steps.last().map_or(0.0, |step| step.end_time / DAY);
    writeln!(
        out,
        "schedule  {} report steps, {} days from {}",
        steps.len(),
        figure(days),
        case.start.date()
    )
}

fn print_in_place(out: &mut impl Write, case: &Case, report: &StepReport) -> io::Result<()> {
    let volume =
        |phase| if phase == Phase::Gas { Quantity::GasVolume } else { Quantity::LiquidVolume };
    let mut columns =
        vec![("pressure", Quantity::Pressure), ("pore volume", Quantity::ReservoirVolume)];
    columns.extend(case.phases.present().map(|phase| (phase.name(), volume(phase))));
    write!(out, "\n{:10}", "in place")?;
    for &(name, quantity) in &columns {
        write!(out, "{:>18}", format!("{name}, {}", case.units.unit(quantity).1))?;
    }
    let regions = report.regions.iter().zip(1..).filter(|_| report.regions.len() > 1);
    let regions = regions.filter(|(region, _)| region.pore_volume > 0.0);
    let regions = regions.map(|(region, number)| (format!("region {number}"), region));
    for (name, &InPlace { pressure, pore_volume, amount, .. }) in
        [("field".to_owned(), &report.in_place)].into_iter().chain(regions)
    {
        write!(out, "\n{name:10}")?;
        let amounts = case.phases.present().map(|phase| amount[phase as usize]);
        for (value, &(_, quantity)) in
            [pressure, pore_volume].into_iter().chain(amounts).zip(&columns)
        {
            write!(out, "{:>18}", figure(case.units.to_deck(quantity, value)))?;
        }
    }
    writeln!(out)
}

/// Each well as it is when it first opens; one that never does, as it is at the end.
fn print_wells(out: &mut impl Write, case: &Case) -> io::Result<()> {
    let (names, steps) = (&case.schedule.well_names, &case.schedule.steps);
    let Some(width) = names.iter().map(|name| name.chars().count().max(8) + 2).max() else {
        return writeln!(out, "\nno wells");
    };
    writeln!(
        out,
        "\n{:width$}{:16}{:>10}{:>13}{:>14}",
        "well", "kind", "i, j", "connections", "opens on day"
    )?;
    let mut shown: Vec<(Arc<Well>, Option<f64>)> = Vec::new();
    let starts = [0.0].into_iter().chain(steps.iter().map(|step| step.end_time / DAY));
    for (state, day) in case.schedule.states().zip(starts) {
        for (index, well) in state.wells.iter().enumerate() {
            let now = || (well.clone(), (well.status == WellStatus::Open).then_some(day));
            match shown.get_mut(index) {
                Some((_, Some(_))) => {}
                Some(not_yet_open) => *not_yet_open = now(),
                None => shown.push(now()),
            }
        }
    }
    for (name, (well, opened)) in names.iter().zip(&shown) {
        let head = format!("{}, {}", well.head[0] + 1, well.head[1] + 1);
        let day = opened.map_or("never".to_owned(), figure);
        writeln!(
            out,
            "{name:width$}{:16}{head:>10}{:>13}{day:>14}",
            kind(well),
            well.connections.len()
        )?;
    }
    Ok(())
}

fn kind(well: &Well) -> String {
    well.control.injects.map_or("producer".to_owned(), |phase| format!("{} injector", phase.name()))
}

/// Six significant digits, or all those before the point.
fn figure(value: f64) -> String {
    let decimals = (5.0 - value.abs().log10().floor()).clamp(0.0, 12.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}
