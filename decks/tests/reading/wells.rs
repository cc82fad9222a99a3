//! The meaning of the keywords for wells and groups.

use crate::{Sample, assert_close, eclipse};
use permea_physics::case::WellStatus::*;
use permea_physics::case::*;
use permea_physics::units::{ATMOSPHERE, BAR, DAY};

/// Each text holds the keywords of one more report step.
fn sample(steps: &[&str]) -> Sample {
    let lines: String = steps.iter().map(|step| format!("{step}\nTSTEP\n1 /\n")).collect();
    eclipse().between("TSTEP", "END", &lines)
}

/// The first well at each of those steps.
fn history<T>(steps: &[&str], of: impl Fn(&Well) -> T) -> Vec<T> {
    sample(steps).states().iter().map(|step| of(&step.wells[0])).collect()
}

fn limits(rates: &[RateLimit]) -> Vec<(RateKind, f64)> {
    rates.iter().map(|limit| (limit.kind, (limit.rate * DAY).round())).collect()
}

const OIL_RATE: RateKind = RateKind::Surface(Phase::Oil);

#[test]
fn a_wrong_name_suggests_the_nearest() {
    sample(&["WELOPEN\nl1 SHUT /\n/"]).fails("no well is named `l1`; did you mean `I1`?");
    sample(&["WELOPEN\n'IN*' SHUT /\n/"]).fails("no well matches `IN*`; did you mean `I1`?");
    sample(&["GCONPROD\nFEILD ORAT 5 /\n/"]).fails("did you mean `FIELD`?");
}

#[test]
fn well_and_connection_status_are_separate() {
    let steps = [
        "WCONPROD\nP1 SHUT BHP 5* 100 /\n/",
        "WELOPEN\nP1 OPEN /\nP1 SHUT 0 0 2 /\n/",
        "WELOPEN\nP1 STOP /\n/",
    ];
    let states = history(&steps, |well| (well.status, well.connections[1].open, well.opened_at));
    assert_eq!(states, [(Shut, true, 0), (Open, false, 1), (Stopped, false, 1)]);
}

#[test]
fn status_is_judged_after_all_keywords_of_a_date() {
    let (shut, open) = ("WELOPEN\nP1 SHUT 0 0 0 /\n/", "COMPDAT\nP1 2* 1 1 /\n/");
    let steps = [&format!("{shut}\n{open}"), shut, open, "WELOPEN\nP1 /\n/"];
    assert_eq!(history(&steps, |well| well.status), [Open, Shut, Shut, Open]);
}

#[test]
fn a_well_with_no_control_or_no_connection_is_shut() {
    let steps = [
        "WELSPECS\nA G 2 2 /\nB G 2 1 /\n/\nCOMPDAT\nA 2* 1 1 /\n/\nWCONPROD\nB OPEN BHP /\n/",
        "COMPDAT\nB 2* 1 1 /\n/",
    ];
    let steps = sample(&steps).states();
    let statuses = |step: usize| [3, 4].map(|well| steps[step].wells[well].status);
    assert_eq!([statuses(0), statuses(1)], [[Shut, Shut], [Shut, Open]]);
    assert!(std::sync::Arc::ptr_eq(&steps[0].wells[0], &steps[1].wells[0]));
}

#[test]
fn a_zero_target_stops_the_well() {
    let steps = [
        "WCONPROD\nP1 OPEN ORAT 0 /\n/",
        "WELSPECS\nP1 G 1 1 5* NO /\n/",
        "WELTARG\nP1 ORAT 5 /\n/",
    ];
    assert_eq!(history(&steps, |well| well.status), [Stopped, Shut, Open]);
}

#[test]
fn a_defaulted_rate_is_no_limit() {
    let steps = [
        "WCONPROD\nP1 OPEN GRUP 3* 70 90 /\n/",
        "WELTARG\nP1 ORAT 50 /\nP1 RESV 80 /\nP1 BHP 120 /\n/",
    ];
    let controls = history(&steps, |well| (limits(&well.control.rates), well.control.bhp));
    assert_eq!(
        controls[0],
        (vec![(RateKind::Liquid, 70.0), (RateKind::Reservoir, 90.0)], ATMOSPHERE)
    );
    assert_eq!(
        controls[1],
        (
            vec![(RateKind::Liquid, 70.0), (RateKind::Reservoir, 80.0), (OIL_RATE, 50.0)],
            120.0 * BAR
        )
    );
}

#[test]
fn history_mode_has_only_its_target_and_its_own_pressure_limit() {
    let record = |mode: &str| format!("WCONHIST\nP1 OPEN {mode} 40 10 900 3* 170 /\n/");
    let limited = format!("{}\nWELTARG\nP1 BHP 90 /\n/", record("LRAT"));
    let overridden = format!("WHISTCTL\nRESV /\n{}", record("ORAT"));
    let steps = [&*record("ORAT"), &limited, &record("BHP"), &overridden];
    let controls = history(&steps, |well| (limits(&well.control.rates), well.control.bhp));
    assert_eq!(controls[0], (vec![(OIL_RATE, 40.0)], ATMOSPHERE));
    assert_eq!(controls[1], (vec![(RateKind::Liquid, 50.0)], 90.0 * BAR));
    assert_eq!(controls[2], (vec![], 170.0 * BAR));
    assert_eq!((controls[3].0[0].0, controls[3].1), (RateKind::ObservedReservoir, ATMOSPHERE));
    let kept = history(&[&limited, &record("ORAT")], |well| well.control.bhp);
    assert_eq!(kept, [90.0 * BAR; 2]);
    let observed = history(&steps, |well| well.observed.unwrap())[0];
    assert_eq!(observed.rates.map(|rate| (rate * DAY).round()), [10.0, 40.0, 900.0]);
}

#[test]
fn a_control_of_an_absent_phase_is_named() {
    let dead = |step| {
        sample(&[step]).with("GAS\nDISGAS\n", "").between(
            "PVTO",
            "PVDG",
            "PVCDO\n200 1.1 1e-4 2 /\n",
        )
    };
    dead("WCONPROD\nP1 OPEN GRAT 2* 5 /\n/").fails("the deck has no gas phase");
    dead("WCONINJE\nI1 GAS OPEN RATE 5 /\n/").fails("injects gas, a phase that the deck lacks");
    let case = dead("WCONPROD\nP1 OPEN ORAT 7 1* 5 /\n/").warns("WCONPROD item 6 is ignored");
    assert_eq!(
        limits(&case.schedule.states().next().unwrap().wells[0].control.rates),
        [(OIL_RATE, 7.0)]
    );
}

#[test]
fn connection_multipliers_accumulate_until_compdat() {
    let steps = [
        "WPIMULT\nP1 5 /\nP1 2 /\nP1 3 2* 2 /\n/",
        "WPIMULT\nP1 2 /\n/",
        "COMPDAT\nP1 2* 2 2 /\n/",
    ];
    let multipliers = history(&steps, |well| [0, 1].map(|n| well.connections[n].multiplier));
    assert_eq!(multipliers, [[2.0, 6.0], [4.0, 12.0], [4.0, 1.0]]);
}

#[test]
fn connections_are_ordered_as_compord_says() {
    let cells = |order: &str| {
        let records = "A 3 1 1 1 /\nA 1 1 2 2 /\nA 2 1 2 2 /\nA 1 1 1 1 /";
        let case = sample(&[&format!(
            "WELSPECS\nA G 1 1 /\n/\nCOMPORD\nA {order} /\n/\nCOMPDAT\n{records}\n/"
        )])
        .case();
        let state = case.schedule.states().next().unwrap();
        state.wells[3]
            .connections
            .iter()
            .map(|connection| [connection.cell[0] + 1, connection.cell[2] + 1])
            .collect::<Vec<_>>()
    };
    assert_eq!(cells("INPUT"), [[3, 1], [1, 2], [2, 2], [1, 1]]);
    assert_eq!(cells("DEPTH"), [[3, 1], [1, 1], [1, 2], [2, 2]]);
    assert_eq!(cells("1*"), [[1, 1], [1, 2], [2, 2], [3, 1]]);
}

#[test]
fn a_later_connection_higher_up_keeps_the_reference_depth() {
    let steps = sample(&["", "COMPDAT\nI1 2* 1 1 /\n/"]).states();
    assert_eq!([0, 1].map(|step| steps[step].wells[2].reference_depth), [None, Some(2007.0)]);
}

#[test]
fn a_repeated_welspecs_keeps_a_given_head_and_depth() {
    let steps = ["P1 G 2 2 1990 /", "P1 H /", "'P*' K 1* 1 /", "P1 K 2* -1 /"];
    let steps = steps.map(|record| format!("WELSPECS\n{record}\n/"));
    let states = sample(&steps.each_ref().map(String::as_str)).states();
    let of = |step: usize| &states[step].wells[0];
    assert_eq!(
        [0, 1, 2, 3].map(|step| (of(step).group, of(step).head, of(step).reference_depth)),
        [
            (1, [1, 1], Some(1990.0)),
            (2, [1, 1], Some(1990.0)),
            (3, [1, 0], Some(1990.0)),
            (3, [1, 0], None)
        ]
    );
    assert_eq!(
        Vec::from_iter(states[3].wells.iter().map(|well| well.group == 3)),
        [true, true, false]
    );
    sample(&["WELSPECS\n'X*' G 1 1 /\n/"]).fails("no well matches `X*`");
    sample(&["WELSPECS\nX G 1* 2 /\n/"]).fails("WELSPECS item 3 is missing");
    sample(&["WELSPECS\nX G /\n/\nCOMPDAT\nX 2* 1 1 /\n/"]).fails("since well X has no head");
}

#[test]
fn weltarg_passes_over_a_well_with_no_control() {
    let step = |name| format!("WELSPECS\nP3 G 2 2 /\n/\nWELTARG\n{name} BHP 77 /\n/");
    let wells = &sample(&[&step("'P*'")]).states()[0].wells;
    assert_eq!([0, 3].map(|well| wells[well].control.bhp), [77.0 * BAR, ATMOSPHERE]);
    sample(&[&step("P3")]).warns("well P3 has no control yet");
}

#[test]
fn lists_and_lumps_pick_wells_and_connections() {
    let lines = "WLIST\n'*A' NEW 'P*' I1 /\n'*A' DEL P2 /\n/\nWEFAC\n'*A' 0.5 /\n/\n\
                 COMPLUMP\nP1 2* 2 2 7 /\n/\nWELOPEN\nP1 SHUT 3* 7 7 /\n/";
    let wells = &sample(&[lines]).states()[0].wells;
    assert_eq!([0, 1, 2].map(|well| wells[well].efficiency), [0.5, 1.0, 0.5]);
    assert_eq!([0, 1].map(|n| wells[0].connections[n].open), [true, false]);
}

#[test]
fn the_deck_says_whether_a_dead_well_is_tried_again() {
    let steps = ["", "WELSPECS\nP1 G 1 1 4* STOP /\n/", "WTEST\nP1 10 P /\n/"];
    let rules = history(&steps, |well| (well.retry, well.closed_status));
    assert_eq!(
        rules,
        [(Retry::UntilItHasFlowed, Shut), (Retry::Never, Stopped), (Retry::Always, Stopped)]
    );
}

#[test]
fn a_group_has_its_target_and_the_limits_that_cut_rates() {
    let steps = [
        "GRUPTREE\nG TOP /\n/\nGCONPROD\nTOP ORAT 90 1* 1* 120 /\n/",
        "GCONPROD\nTOP ORAT 90 2* 120 RATE NO /\n/",
    ];
    let schedule = sample(&steps).case().schedule;
    assert_eq!(schedule.group_names, ["FIELD", "G", "TOP"]);
    let [first, second] = [0, 1].map(|step| schedule.states().nth(step).unwrap().groups);
    assert_eq!((first[1].parent, limits(&first[2].production)), (Some(2), vec![(OIL_RATE, 90.0)]));
    assert_eq!((second[2].production.len(), second[2].production_follows_parent), (2, false));
    sample(&["GRUPTREE\nG A /\nA G /\n/"]).fails("A cannot belong to G");
}

#[test]
fn a_new_value_of_a_groups_limit_keeps_its_procedure() {
    let steps = ["GCONPROD\nG ORAT 90 50 2* WELL /\n/\nGRUPTARG\nG ORAT 80 /\nG WRAT 0 /\n/"];
    let group = &sample(&steps).states()[0].groups[1];
    assert_eq!(limits(&group.production), [(OIL_RATE, 80.0)]);
    assert_eq!(group.workover_limits[0].0.rate, 0.0);
    sample(&["GCONINJE\nG WATER VREP 3* 1 4* FEILD /\n/"]).fails("did you mean `FIELD`?");
}

#[test]
fn limits_on_the_time_step_and_on_dissolution() {
    let steps =
        sample(&["TUNING\n0.5 20 /\n/\n12 /\nDRSDT\n2 FREE /", "", "NEXTSTEP\n3 YES /", ""])
            .states();
    let first: Vec<_> =
        steps.iter().map(|step| step.first_step.map(|length| length / DAY)).collect();
    assert_eq!(first, [Some(0.5), None, Some(3.0), Some(3.0)]);
    assert_eq!(steps[3].largest_step, Some(20.0 * DAY));
    assert_close(steps[3].dissolution_limit.unwrap().rate, 2.0 / DAY);
}

#[test]
fn an_observed_injection_by_reservoir_volume_is_by_surface_rate() {
    let under =
        |mode| eclipse().before("TSTEP", &format!("WCONINJH\n'I*' WATER OPEN 90 7* {mode} /\n/"));
    let by_rate = under("RATE").deck();
    assert!(by_rate.warnings.is_empty(), "{}", by_rate.warnings);
    assert_eq!(under("RESV").warns("WCONINJH item 12 is taken as RATE"), under("RATE").case());
}

#[test]
fn wtmult_scales_the_present_value_in_as_many_steps_as_it_says() {
    let steps = [
        "WTMULT\n'P*' ORAT 0.5 2 /\nP1 GRAT 2 /\nP1 BHP 1.2 /\n/",
        "",
        "",
        "WTMULT\nP1 ORAT 4 /\n/",
    ];
    let found =
        history(&steps, |well| (limits(&well.control.rates), (well.control.bhp / BAR).round()));
    assert_eq!(found, [50.0, 25.0, 25.0, 100.0].map(|rate| (vec![(OIL_RATE, rate)], 180.0)));
}

#[test]
fn a_trajectory_is_in_map_coordinates_and_gives_a_well_its_head() {
    // The grid's x axis points north, and its y axis west. The path lies on the face between two rows.
    let lines = "WELSPECS\nX G /\n/\nWELTRAJ\nX 1 950 5150 2007 0 /\nX 1 950 5300 2007 150 /\n/\nCOMPTRAJ\nX /\n/";
    let mapped = sample(&[lines]).before("DX", "MAPAXES\n900 5000 1000 5000 1000 5100 /");
    let well = &mapped.states()[0].wells[3];
    let cells = Vec::from_iter(well.connections.iter().map(|it| it.cell));
    assert_eq!((well.head, cells), ([1, 1], vec![[1, 1, 1], [2, 1, 1]]));
    let [half, whole] = [0, 1].map(|n| well.connections[n].factor.unwrap());
    assert!((half / whole - 0.5).abs() < 1e-6);
}

#[test]
fn bad_trajectories_and_skins_are_refused_at_their_items() {
    let path = "WELTRAJ\nP1 1 5 5 2000 10 /\nP1 1 5 5 2010 20 /\n/\n";
    for (lines, cause) in [
        ("WELTRAJ\nP1 1 5 5 2020 20 /", "WELTRAJ item 6 must be greater"),
        ("COMPTRAJ\nP1 2 /", "needs a WELTRAJ of two points or more for branch 2"),
        ("COMPTRAJ\nP1 1 15 12 /", "COMPTRAJ item 4 must be further"),
        ("COMPTRAJ\nP1 1 2001 2050 TVD /", "item 4 is a depth that the well never has"),
        ("CSKIN\nP1 4* -9 /", "CSKIN item 6 is too low"),
        ("WELPI\nP1 0 /", "WELPI item 2 must be positive"),
    ] {
        sample(&[&format!("{path}{lines}\n/")]).fails(cause);
    }
}
