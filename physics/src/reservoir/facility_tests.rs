//! The Jacobian against finite differences, for limits at the tubing head, segments, non-Darcy flow
//! and groups.

use super::tests::{Run, assert_differences_agree, case};
use crate::case::*;
use crate::report::WellMode;
use crate::units::{BAR, DAY};
use std::sync::Arc;

/// Each connection opens into a device on a branch of its own.
fn tubing(head: [usize; 2]) -> Tubing {
    let pipe = |number: usize, outlet, depth: f64, device| Segment {
        number,
        branch: 1,
        outlet,
        distance: depth + number as f64,
        depth: 2002.0 + depth,
        diameter: 0.03,
        roughness: 1e-4,
        area: 7e-4,
        device,
    };
    let calibration = Calibration {
        pressure_drop: BAR,
        rate: 1e-3,
        density: 900.0,
        viscosity: 1e-3,
        spacing: None,
    };
    let extra = Pipe { length: 2.0, diameter: 0.02, roughness: 0.0, area: 3e-4 };
    let devices = [
        Device::Valve { flow_coefficient: 0.7, area: 1e-4, pipe: extra },
        Device::Spiral { calibration, inversion: 0.5, width: 0.05, largest_viscosity_ratio: 5.0 },
        Device::Autonomous {
            calibration,
            rate_exponent: 2.2,
            viscosity_exponent: 0.5,
            density_exponent: 1.0,
            density_shares: [1.0; 3],
            viscosity_shares: [1.0, 1.2, 1.0],
        },
    ];
    let mut segments =
        Vec::from_iter((0..4usize).map(|k| pipe(k, k.max(1) - 1, 4.0 * k as f64, None)));
    segments.extend((0..3).map(|k| pipe(4 + k, 1 + k, 4.0 * (k + 1) as f64, Some(devices[k]))));
    let perforation = |k: usize| Perforation { depth: 2003.0 + 5.0 * k as f64, length: 5.0 };
    Tubing {
        segments,
        connections: (0..3).map(|k| ([head[0], head[1], k], 4 + k)).collect(),
        perforations: Unhashed((0..3).map(perforation).collect()),
        acceleration: false,
    }
}

/// The first well and the fifth, which were on their pressure limits, get limits at the tubing head.
fn check_facility<const N: usize>(phases: &str, has_segments: bool) {
    let mut case = case(phases, [3, 2]);
    let [water, oil, gas] = Phase::ALL.map(RateKind::Surface);
    let rate = RateKind::Surface(case.phases.present().last().unwrap());
    let events = &mut case.schedule.steps[0].events;
    for (well, of_injectors, bars) in [(0, false, [120.0, 190.0]), (4, true, [290.0, 210.0])] {
        let most = if phases.contains('g') { 30.0 } else { 0.3 };
        let pressures = [0.0, 3.0, 1.0, 2.0].map(|more| bars.map(|bars| (bars + more) * BAR));
        let table = VfpTable {
            datum_depth: 1990.0,
            rate,
            ratios: [[water, RateKind::Liquid], [oil, gas]],
            axes: [vec![0.0, most], vec![BAR], vec![0.0, 1.0], vec![0.0, 1.0], vec![0.0]],
            pressures: pressures.concat(),
            lift_gas: 0.0,
        };
        events.push(Event::VfpTable { of_injectors, number: 1, table: Arc::new(table) });
        events.extend(
            [WellEvent::VfpTable(1), WellEvent::ThpLimit(Some(BAR))]
                .map(|it| Event::Well(well, it)),
        );
    }
    for well in (0..6).filter(|_| has_segments) {
        let tubing = Arc::new(tubing([well % 3, well / 3]));
        events.push(Event::Well(well, WellEvent::Tubing(Some(tubing))));
    }
    let mut run = Run::<N>::new(case);
    let model = run.model();
    let wells = &model.work.facility.wells;
    assert!(
        [0, 4].iter().all(|&at| wells[at].point.mode == WellMode::Thp && !wells[at].is_stalled())
    );
    assert_eq!(model.work.facility.unsettled_well(), None);
    assert_differences_agree(model, &format!("{phases}, segments: {has_segments}"));
}

fn check_inertia<const N: usize>(phases: &str, has_segments: bool) {
    let gas_rate = |d_factor: f64| {
        let mut case = case(phases, [3, 2]);
        for well in 0..6 {
            let tubing = has_segments.then(|| Arc::new(tubing([well % 3, well / 3])));
            let events = [WellEvent::NonDarcy(NonDarcy::Well(d_factor)), WellEvent::Tubing(tubing)];
            case.schedule.steps[0].events.extend(events.map(|event| Event::Well(well, event)));
        }
        let mut run = Run::<N>::new(case);
        let model = run.model();
        let rate = model.work.facility.wells[0].point.rates[GAS];
        assert_differences_agree(model, &format!("{phases}, D = {d_factor}"));
        rate
    };
    assert!(gas_rate(20.0) < 0.99 * gas_rate(0.0), "{phases}");
}

#[test]
fn the_jacobian_is_exact_with_a_rate_dependent_skin() {
    for has_segments in [false, true] {
        check_inertia::<1>("g", has_segments);
        check_inertia::<2>("wg", has_segments);
        check_inertia::<3>("wogsv", has_segments);
    }
}

#[test]
fn the_jacobian_is_exact_with_thp_limits_and_segments() {
    for has_segments in [false, true] {
        ["w", "g"].into_iter().for_each(|phases| check_facility::<1>(phases, has_segments));
        ["wo", "wg", "ogs"]
            .into_iter()
            .for_each(|phases| check_facility::<2>(phases, has_segments));
        ["wog", "wogsv"].into_iter().for_each(|phases| check_facility::<3>(phases, has_segments));
    }
}

/// The first well shares a target with the third, and the fourth replaces a part of their voidage.
fn check_groups<const N: usize>(phases: &str) {
    let mut case = case(phases, [3, 2]);
    let limits = vec![RateLimit { kind: RateKind::Reservoir, rate: 0.5 / DAY }];
    let voidage = Some(Fraction { value: 0.8, of_group: Some(1) });
    let injected = case.phases.present().next().unwrap();
    case.schedule.group_names.extend(["PRODUCERS".into(), "INJECTORS".into()]);
    case.schedule.steps[0].events.extend([
        Event::Group(1, GroupEvent::Production { limits, follows_parent: true }),
        Event::Group(
            2,
            GroupEvent::Replacement(injected, Replacement { voidage, reinjection: None }),
        ),
        Event::Well(0, WellEvent::Group(1)),
        Event::Well(2, WellEvent::Group(1)),
        Event::Well(3, WellEvent::Group(2)),
        Event::Well(
            3,
            WellEvent::Predict { injects: Some(injected), bhp: None, rates: Vec::new() },
        ),
    ]);
    let mut run = Run::<N>::new(case);
    let model = run.model();
    let modes = [0, 2, 3].map(|at| model.work.facility.wells[at].point.mode);
    assert_eq!(modes, [WellMode::Group; 3], "{phases}");
    // From the first update on, a small change of production leaves the injector's target alone.
    model.work.updates = 1;
    assert_differences_agree(model, &format!("{phases}, groups"));
}

#[test]
fn the_jacobian_is_exact_for_wells_that_groups_hold() {
    ["w", "g"].into_iter().for_each(check_groups::<1>);
    ["wo", "wg", "ogs"].into_iter().for_each(check_groups::<2>);
    ["wog", "wogsv"].into_iter().for_each(check_groups::<3>);
}
