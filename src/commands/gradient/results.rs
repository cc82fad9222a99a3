//! A gradient as the result file holds it, and as the terminal shows it.

use permea::{Gradient, Objective, Parameter};
use permea_output::StoredGradient;
use permea_physics::prepared::PreparedCase;
use permea_physics::summary::Summary;
use permea_physics::units::MILLIDARCY;

pub(super) fn stored(
    found: &Gradient,
    objective: &Objective,
    PreparedCase { case, .. }: &PreparedCase,
) -> StoredGradient {
    let mut derivatives = Vec::new();
    let mut add = |names: &[&str], unit, values: &[f64]| {
        derivatives.push((names.iter().map(|&name| name.into()).collect(), unit, values.to_vec()));
    };
    for &parameter in Parameter::ALL {
        let unit = if parameter == Parameter::Porosity { "1" } else { "mD" };
        found.cells(parameter).inspect(|slopes| add(&[parameter.name()], unit, slopes));
    }
    found.faults().iter().for_each(|(name, slope)| add(&["faults", name], "1", &[*slope]));
    for well in found.wells() {
        found
            .controls(well)
            .inspect(|slopes| add(&["controls", well], "unit of the target", slopes));
        for (limit, slopes) in found.limits(well) {
            add(&["limits", well, limit.name()], case.units.unit(limit.quantity()).1, slopes);
        }
    }
    let name = objective.to_string();
    let units =
        Summary::new(case).vector(&name).map_or("1".into(), |vector| vector.unit(case.units).1);
    StoredGradient {
        objective: name,
        value: found.value,
        units,
        warnings: found.warnings.clone(),
        derivatives,
    }
}

/// The value, and the gist of each kind of derivative.
pub(super) fn lines(
    stored: &StoredGradient,
    found: &Gradient,
    PreparedCase { case, grid, .. }: &PreparedCase,
) -> Vec<String> {
    let units = if stored.units == "1" { "" } else { &stored.units };
    let mut lines =
        vec![format!("{} = {:.6e} {units}", stored.objective, found.value).trim_end().into()];
    let [x, y, z] = case.grid.permeability.each_ref().map(|array| (array, MILLIDARCY));
    for (&parameter, (array, unit)) in
        Parameter::ALL.iter().zip([x, y, z, (&case.grid.porosity, 1.0)])
    {
        let Some(slopes) = found.cells(parameter) else { continue };
        let gain =
            |cell: usize| 0.01 * slopes[cell] * array.at(grid.global_index[cell] as usize) / unit;
        let most =
            (0..slopes.len()).max_by(|&a, &b| gain(a).abs().total_cmp(&gain(b).abs())).unwrap_or(0);
        let ([i, j, k], sum) =
            (grid.position(most).map(|it| it + 1), (0..slopes.len()).map(gain).sum::<f64>());
        lines.push(format!(
            "  {:<6} +1% everywhere gives {sum:+.3e}; most of any cell, {:+.3e} in ({i}, {j}, {k})",
            parameter.name(),
            gain(most)
        ));
    }
    lines.extend(found.faults().iter().map(|(name, slope)| {
        format!("  fault {name}: {slope:+.3e} for each unit of its multiplier")
    }));
    for well in found.wells() {
        for (limit, slopes) in
            found.limits(well).filter(|limit| limit.1.iter().any(|&it| it != 0.0))
        {
            let (sum, unit) = (slopes.iter().sum::<f64>(), case.units.unit(limit.quantity()).1);
            lines.push(format!(
                "  well {well}: {sum:+.3e} for each {unit} of its {} throughout",
                limit.name()
            ));
        }
    }
    let work = found.work;
    lines.push(format!(
        "Linear iterations: {} forward, in {} Newton iterations, and {} backward.",
        work.linear_iterations, work.newton_iterations, found.adjoint_iterations
    ));
    lines
}
