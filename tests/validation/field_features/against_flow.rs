//! Results beside those of OPM Flow 2022.10, which `record.py` stores in `flow.csv`.

use super::run;
use crate::support::Scratch;

const FLOW: &str = include_str!("flow.csv");

fn numbers<'a>(row: &'a [&str]) -> impl Iterator<Item = f64> + 'a {
    row[2..].iter().map(|number| number.parse().unwrap())
}

/// A dataset's error is relative to the largest value of its kind in any well.
fn assert_agrees(name: &str, tolerance: f64) {
    let table: Vec<Vec<_>> = FLOW.lines().map(|line| line.split(',').collect()).collect();
    let rows: Vec<_> = table.iter().filter(|row| row[0] == name).collect();
    assert!(!rows.is_empty(), "flow.csv lacks {name}");
    let scratch = Scratch::new();
    let results = run(&scratch, name);
    let times = results.values("time");
    for row in &rows {
        let kind = |path: &'static str| (path.split('/').next(), path.rsplit('/').next());
        let alike = rows.iter().filter(|other| kind(other[1]) == kind(row[1]));
        let scale = alike.flat_map(|other| numbers(other)).fold(0.0, |most, x| x.abs().max(most));
        let values = results.values(row[1]);
        for (day, expected) in numbers(&table[0]).zip(numbers(row)) {
            let found = values[times.iter().position(|time| (time - day).abs() < 1e-6).unwrap()];
            let error = (found - expected).abs() / scale;
            assert!(
                error <= tolerance,
                "{} at day {day}: {found}, but Flow has {expected}",
                row[1]
            );
        }
    }
}

macro_rules! agree_within {
    ($tolerance:literal: $($name:ident)*) => {$(
        #[test]
        fn $name() {
            assert_agrees(stringify!($name), $tolerance);
        }
    )*};
}

agree_within!(1e-3:
    plain_oil_water plain_black_oil multipliers reporting_regions table_regions
    vaporised_oil gravity constant_oil_compressibility limited_dissolution
    propensities limited_vaporisation reversible_compaction irreversible_compaction
    two_phase_family_two stone1 stone2
    end_points three_end_points connate_gas end_points_with_stone1 end_points_of_two_phases
    residual_points carlson wetting_phases_imbibe killough
    vertical_scaling honoured_water honoured_water_in_slices
    bubble_point_with_depth dew_point_with_depth vaporised_oil_with_depth datum_in_water
    overlapping_transition_zones given_state
    compartments threshold_pressure default_threshold_pressure
    fetkovich fetkovich_in_equilibrium carter_tracy carter_tracy_with_a_table
    history opening_and_closing new_targets well_efficiency productivity_multiplier deviated_wells
    least_oil_rate water_cut_closes_the_well water_cut_closes_a_connection
    gas_oil_ratio_closes_a_connection segmented_well_with_gas
    guide_rates potentials a_well_at_its_own_limit nested_targets second_group_limit
    group_efficiency injection_target group_guide_rates guide_rate_formula
    wells_under_thp_limits well_with_valves well_with_inflow_control_devices
    branched_well connections_in_inactive_cells
    reservoir_rates_of_one_gas_volume a_tight_well_that_cannot_flow
);

// Flow weighs the dry gas in the injector with the volume factor of saturated gas, which shifts gas
// between its connections. The twin above, where that factor does not depend on Rv, agrees.
agree_within!(2e-3: reservoir_rates);

// For the step in which the well dies, Flow lets 175 sm³ of oil flow from it into the reservoir, and
// counts that in no total. The twin above, whose well is a hundred times tighter, agrees.
agree_within!(1e-2: a_well_that_cannot_flow);
