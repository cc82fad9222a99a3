//! `permea run` on a steady deck: one pressure solve.

use super::Arguments;
use crate::commands::Failure;
use crate::commands::options::{DeckOptions, provenance, say};
use permea_decks::steady::SteadyDeck;
use permea_output::steady::SteadyRun;
use permea_output::write_file;
use permea_physics::steady::{SteadyCase, SteadyModel, SteadySolution};
use permea_physics::units::Quantity;
use permea_solvers::krylov::Method;
use permea_solvers::market::{write_matrix, write_vectors};
use permea_solvers::settings::Pressure;
use permea_solvers::{SolverError, SolverSettings};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;
use toml::{Table, Value};

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.resume {
        return Err(Failure::input("a steady deck is one solve, so there is nothing to resume"));
    }
    if crate::cluster::get().ranks.size() > 1 {
        return Err(Failure::input("a steady deck runs in one process: start it without mpirun"));
    }
    let (SteadyDeck { case, solver, mut inputs, dropped, hash, .. }, model) =
        load(&arguments.deck, &arguments.reading)?;
    let settings = settings(arguments, solver)?;
    inputs.extend(arguments.solver.iter().map(PathBuf::from));
    let output = arguments.output_path(&inputs)?;
    if let Some(folder) = &arguments.systems.write_systems {
        write_system(folder, &model).map_err(Failure::computation)?;
    }

    let started = Instant::now();
    let solved = model.solve(&settings);
    if let Err(error @ SolverError::Unsuitable(_)) = solved {
        return Err(Failure::input(error));
    }
    let run = SteadyRun {
        settings: settings.to_toml(),
        provenance: provenance(&arguments.deck, hash, dropped),
        linear_iterations: solved
            .as_ref()
            .map_or_else(SolverError::iterations, |s| s.report.iterations),
        seconds: started.elapsed().as_secs_f64(),
        solution: solved.as_ref().map_err(ToString::to_string),
    };
    permea_output::steady::write(&output, &case, &model, &run).map_err(Failure::computation)?;
    if run.solution.is_err() {
        arguments.report_unfinished(&output);
    }
    let printed = arguments.print_json(&output);
    let solution = run.solution.map_err(Failure::computation)?;
    printed?;

    let out = &mut arguments.prose();
    describe(out, &case, &model)?;
    let (iterations, reduction) = (run.linear_iterations, solution.report.reduction);
    writeln!(out, "{iterations} linear iterations to {reduction:.1e} in {:.3} s\n", run.seconds)?;
    print_flows(out, &case, &model, solution)?;
    writeln!(out, "\nwrote {}", output.display())?;
    Ok(arguments.write_report(&output)?)
}

/// `permea check` on a steady deck.
pub(crate) fn check(deck: &Path, reading: &DeckOptions) -> Result<(), Failure> {
    let (deck, model) = load(deck, reading)?;
    SolverSettings::from_layers(&[with_defaults(deck.solver)]).map_err(Failure::input)?;
    Ok(describe(&mut io::stdout().lock(), &deck.case, &model)?)
}

fn load(path: &Path, reading: &DeckOptions) -> Result<(SteadyDeck, SteadyModel), Failure> {
    let options = reading.read_options();
    let deck = permea_decks::steady::read(path, &options)?;
    say(&deck.warnings);
    let model = SteadyModel::new(&deck.case)
        .map_err(|error| Failure::input(format!("{}: {error}", path.display())))?;
    Ok((deck, model))
}

/// The system is symmetric, so a preconditioner that is sure to be so too gets conjugate gradients.
fn settings(arguments: &Arguments, deck: Table) -> Result<SolverSettings, Failure> {
    let mut settings =
        arguments.settings.resolve(&with_defaults(deck), arguments.solver.as_deref())?;
    let linear = &mut settings.linear;
    if let Pressure::Combined(_) | Pressure::CombinedAdditive(_) | Pressure::Ic(_) = linear.pressure
    {
        linear.method.get_or_insert(Method::Cg);
    }
    Ok(settings)
}

/// No Newton loop can retry this solve, so it starts from the sturdiest preconditioner.
fn with_defaults(mut solver: Table) -> Table {
    if let Value::Table(linear) = solver.entry("linear").or_insert(Table::new().into()) {
        linear.entry("pressure").or_insert("combined".into());
        linear.entry("max_iterations").or_insert(10_000.into());
    }
    solver
}

fn write_system(folder: &Path, model: &SteadyModel) -> permea_output::Result<()> {
    write_file(&folder.join("pressure-1.mtx"), |file| write_matrix(file, &model.matrix))?;
    let right = [&model.right_hand_side[..]];
    write_file(&folder.join("pressure-rhs-1.mtx"), |file| write_vectors(file, &right))
}

fn describe(out: &mut impl Write, case: &SteadyCase, model: &SteadyModel) -> io::Result<()> {
    if !case.title.is_empty() {
        writeln!(out, "{}", case.title)?;
    }
    let (cells, unknowns) = (model.grid.cell_count(), model.right_hand_side.len());
    writeln!(out, "{cells} cells, {unknowns} {} unknowns", case.discretisation.name())
}

fn print_flows(
    out: &mut impl Write,
    case: &SteadyCase,
    model: &SteadyModel,
    solution: &SteadySolution,
) -> io::Result<()> {
    let (pressure, pressure_unit) = case.units.unit(Quantity::Pressure);
    let (rate, rate_unit) = case.units.unit(Quantity::ReservoirRate);
    let [least, greatest] = [f64::min, f64::max]
        .map(|pick| solution.pressure.iter().copied().reduce(pick).unwrap_or_default() / pressure);
    writeln!(out, "pressure from {least:.3} to {greatest:.3} {pressure_unit}")?;
    let outer = &solution.flux[model.grid.connections.len()..];
    if !outer.is_empty() {
        let [inflow, outflow] = [-1.0, 1.0]
            .map(|sign| outer.iter().map(|flux| (sign * flux).max(0.0)).sum::<f64>() / rate);
        writeln!(out, "boundary: {inflow:.3} in, {outflow:.3} out, {rate_unit}")?;
    }
    for (well, flow) in case.wells.iter().zip(&solution.wells) {
        let verb = if flow.rate > 0.0 { "injects" } else { "produces" };
        let (name, bhp, size) = (&well.name, flow.bhp / pressure, flow.rate.abs() / rate);
        writeln!(out, "well {name} {verb} {size:.3} {rate_unit} at {bhp:.3} {pressure_unit}")?;
    }
    let imbalance = solution.imbalance.iter().map(|value| value.abs()).fold(0.0, f64::max) / rate;
    writeln!(out, "largest imbalance of a cell: {imbalance:.1e} {rate_unit}")
}
