//! Live oil by PVCO, given initial states, limits on mixing, compaction and laboratory units.

use super::{Sample, assert_close, eclipse, toml};
use permea_physics::units::{ATMOSPHERE, BAR, DAY};

#[test]
fn undersaturated_oil_of_pvco_follows_its_exponentials() {
    let table = "PVCO\n20 10 1.1 2 1e-4 1e-3\n200 100 1.3 1 2e-4 2e-3 /\n";
    let prepared = eclipse().between("PVTO", "PVDG", table).prepared();
    let oil = prepared.fluid.pvt[0].oil(337.0 * BAR, 100.0);
    let [factor, viscosity] = [1.0 / oil.shrinkage, oil.shrinkage / oil.shrinkage_over_viscosity];
    assert!((factor / (1.3 * (-2e-4f64 * 137.0).exp()) - 1.0).abs() < 1e-5);
    assert!((viscosity / (1e-3 * (2e-3f64 * 137.0).exp()) - 1.0).abs() < 1e-3);
    eclipse().between("PVTO", "PVDG", &table.replace("2e-4", "2")).fails("that no oil has");
}

fn given(lines: &str) -> Sample {
    eclipse().between("EQUIL", "SUMMARY", &format!("SWAT\n12*0.3 /\nSGAS\n12*0 /\n{lines}\n"))
}

#[test]
fn a_given_state_takes_tables_against_depth_and_bubble_points() {
    let pressure = "PRVD\n2000 150\n2004 152 /\n";
    // The layers' centres lie at 2002 and 2007, and Rs is half the bubble point in bar.
    for (composition, rs) in [
        ("PBUB\n6*100 6*300 /", [50.0, 76.75]),
        ("PBVD\n2000 100\n2004 120 /", [55.0, 60.0]),
        ("RSVD\n2000 40\n2010 140 /", [60.0, 76.75]),
    ] {
        let cells = given(&format!("{pressure}{composition}")).prepared().initial.cells;
        for (layer, pressure) in [151.0, 153.5].into_iter().enumerate() {
            assert_close(cells.pressure[6 * layer], pressure * BAR);
            assert_close(cells.rs[6 * layer], rs[layer]);
        }
    }
    given(&format!("{pressure}PBUB\n12*90 /\nRS\n12*9 /")).fails("RS and PBUB cannot both");
    given(&format!("{pressure}PRESSURE\n12*90 /\nRS\n12*9 /")).fails("both give the pressure");
    given(pressure).fails("the deck has no RS");
}

#[test]
fn the_last_of_vappars_and_drsdt_wins() {
    let last = |lines| eclipse().before("TSTEP", lines).states().remove(0);
    let limited = last("VAPPARS\n1 2 /\nDRSDT\n3 /");
    assert_eq!(limited.dissolution_limit.unwrap().rate, 3.0 / DAY);
    assert_eq!(limited.mixing.propensities.dissolution, 0.0);
    let free = last("DRSDTR\n3 /\nVAPPARS\n1 2 /");
    assert!(free.dissolution_limit.is_none() && free.mixing.dissolution_limits.is_empty());
    assert_eq!(free.mixing.propensities.dissolution, 2.0);
}

#[test]
fn both_formats_give_the_same_compaction() {
    let tables = "ROCKTAB\n100 0.9 0.5\n300 1 1 /\n100 0.8 0.4\n300 1 1 /\n";
    let on = || eclipse().before("GRID", "ROCKCOMP\nIRREVERS 2 /");
    let from_eclipse =
        on().between("ROCK\n", "PVTW", tables).before("SOLUTION", "ROCKNUM\n6*1 6*2 /");
    let section = "[compaction]\nirreversible = true\nregions = [1, 2]\n\
        tables = [[[100, 0.9, 0.5], [300, 1, 1]], [[100, 0.8, 0.4], [300, 1, 1]]]\n";
    let from_toml = toml().between("compressibility = 0.00005", "[water]", section);
    super::assert_same(from_toml.case(), from_eclipse.case());
    on().fails("ROCKCOMP but no ROCKTAB");
    on().before("PVTW", tables).warns("both apply");
    on().before("PVTW", &tables.replace("0.8", "1.2")).fails("must not fall");
    eclipse().before("PVTW", "ROCKTAB\n100 0.9 0.5\n300 1 1 /").fails("needs ROCKCOMP");
}

#[test]
fn laboratory_units_are_centimetres_hours_and_atmospheres() {
    let case = eclipse().with("METRIC", "LAB").before("TSTEP", "DRSDT\n36 /").case();
    assert_close(case.rock[0].reference_pressure, 200.0 * ATMOSPHERE);
    assert_close(case.pvt[0].surface_density[2], 900.0);
    assert_close(case.schedule.steps[0].end_time, 36_000.0);
    let state = case.schedule.states().next().unwrap();
    assert_close(state.dissolution_limit.unwrap().rate, 0.01);
    assert_close(state.wells[0].control.rates[0].rate, 100e-6 / 3600.0);
}
