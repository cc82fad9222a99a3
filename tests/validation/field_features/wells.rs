//! Tests of closed wells, economic limits, productivity and skin, against what they must give.

use super::deck;
use crate::support::{Results, Scratch, assert_close};
use hdf5::types::FixedUnicode;

/// The model of oil and water, with its wells and then this schedule.
fn text(schedule: &str) -> String {
    deck("oil_water").replace("\nSUMMARY\n", "\nSUMMARY\nWPI\n/\n")
        + &schedule.replace("; ", "\n")
        + "\n"
}

fn run(scratch: &Scratch, schedule: &str) -> Results {
    scratch.run("deck.DATA", &text(schedule), &[])
}

fn at(results: &Results, path: &str, day: f64) -> f64 {
    let place = results.values("time").iter().position(|time| (time - day).abs() < 1e-6);
    results.values(path)[place.unwrap()]
}

/// The days of the events of a kind.
fn days(results: &Results, kind: &str) -> Vec<f64> {
    let kinds: Vec<FixedUnicode<32>> =
        results.0.dataset("events/kind").unwrap().read_raw().unwrap();
    let events = results.values("events/time").into_iter().zip(kinds);
    events
        .filter(|event| event.1.as_str() == kind)
        .map(|event| (event.0 * 1e6).round() / 1e6)
        .collect()
}

/// P1 cannot flow from day 10, and could again from day 35.
fn dead_for_a_while(test: &str) -> String {
    format!(
        "WTEST; P1 {test} /; /; TSTEP; 10 /; WELTARG; P1 BHP 400 /; /; TSTEP; 25 /; WELTARG; P1 BHP 120 /; /; TSTEP; 25 /"
    )
}

#[test]
fn a_closed_well_is_tested_at_its_interval_for_its_reason_and_only_so_often() {
    let scratch = Scratch::new();
    for (test, failed, opened) in [
        ("11 PE", &[21.0, 32.0][..], &[43.0][..]),
        ("11 P 2", &[21.0, 32.0], &[]),
        ("11 EG", &[], &[]),
    ] {
        let results = run(&scratch, &dead_for_a_while(test));
        assert_eq!(
            [days(&results, "test_failed"), days(&results, "well_opened")],
            [failed, opened]
        );
        assert_eq!(results.last("wells/P1/oil_rate") > 0.0, !opened.is_empty());
    }
}

#[test]
fn a_resumed_run_remembers_its_closures_tests_and_productivity() {
    let scratch = Scratch::new();
    let first = format!("WELPI; P2 3 /; /; {}", dead_for_a_while("35 P"));
    let (first, _) = first.rsplit_once("; WELTARG").unwrap();
    let whole = format!("{first}; WELTARG; P1 BHP 120 /; /; TSTEP; 25 /");
    let fresh = scratch.run("fresh.DATA", &text(&whole), &[]);
    drop(run(&scratch, first));
    scratch.write("deck.DATA", text(&whole.replace("35 P", "36 P")));
    let resume = ["run", "deck.DATA", "--output", "deck.DATA.h5", "--resume"];
    assert!(scratch.fail(2, &resume).contains("the well tests"));
    scratch.write("deck.DATA", text(&whole));
    scratch.succeed(&resume);
    let resumed = Results::open(&scratch.path("deck.DATA.h5"));
    assert_eq!(days(&resumed, "well_opened"), [45.0]);
    for path in ["time", "wells/P1/oil_total", "wells/P2/bhp"] {
        assert_eq!(resumed.values(path), fresh.values(path));
    }
}

#[test]
fn a_workover_closes_a_completion_and_a_test_opens_it() {
    let scratch = Scratch::new();
    let eased = "TSTEP; 200 /; WECON; P1 /; /; CECON; P1 /; /; TSTEP; 60 /";
    for (limit, test, wells) in [
        ("COMPLUMP; P1 4* 1 /; /; WECON; P1 2* 0.05 2* CON /", "E", 1),
        ("CECON; P1 2* 3 3 0.05 /", "C", 0),
    ] {
        let results = run(&scratch, &format!("{limit}; /; WTEST; P1 50 {test} /; /; {eased}"));
        let [closed, opened] =
            ["connection_closed", "connection_opened"].map(|it| days(&results, it));
        assert_eq!([closed.len(), opened.len()], [1 + wells; 2], "{closed:?} {opened:?}");
        assert!(closed.iter().all(|&day| day == closed[0]) && opened[0] >= 200.0);
        assert_eq!(["well_closed", "well_opened"].map(|it| days(&results, it).len()), [wells; 2]);
        assert_close(
            results.last("wells/P1/oil_rate") + results.last("wells/P1/water_rate"),
            200.0,
            1e-6,
        );
    }
}

#[test]
fn each_economic_limit_closes_a_well_only_once_it_is_passed() {
    let scratch = Scratch::new();
    // P1 gives 200 sm³ a day, far less than it could, and P2 waits to follow on.
    for (items, closes) in [
        ("1* 3* 201", true),
        ("1* 3* 199", false),
        ("POTN 3* 201", false),
        ("POTN 3* 1e5", true),
        ("1* 5* 400", true),
        ("1* 5* 100", false),
        ("1* 0.05 WELL", true),
        ("1* 0.999 WELL", false),
    ] {
        let schedule = format!("WELOPEN; P2 SHUT /; /; WECON; P1 7* P2 {items} /; /; TSTEP; 200 /");
        let results = run(&scratch, &schedule);
        let flows = ["P1", "P2"].map(|well| results.last(&format!("wells/{well}/oil_rate")) > 0.0);
        assert_eq!(flows, [!closes, closes], "{items}");
    }
}

#[test]
fn a_closure_can_end_the_run_at_the_next_report_time() {
    let scratch = Scratch::new();
    let results = run(&scratch, "TSTEP; 5 /; WECON; P1 201 5* YES /; /; TSTEP; 3*5 /");
    assert_eq!((results.last("time"), days(&results, "run_ended").len()), (10.0, 1));
    drop(results);
    scratch.succeed(&["run", "deck.DATA", "--output", "deck.DATA.h5", "--resume"]);
    assert_eq!(Results::open(&scratch.path("deck.DATA.h5")).last("time"), 10.0);
}

#[test]
fn a_well_has_the_index_that_it_is_given_and_the_potential_that_follows() {
    let scratch = Scratch::new();
    let schedule = "WELPI; P1 4 /; I1 9 /; /; WEFAC; P1 0.5 /; /; TSTEP; 1e-6 /; \
                    WCONPROD; P1 OPEN BHP 5* 120 /; /; TSTEP; 1e-6 /";
    let results = run(&scratch, schedule);
    let first = |path: &str| at(&results, path, 1.5e-6);
    assert_close(first("wells/P1/productivity_index"), 4.0, 1e-3);
    assert_close(first("wells/I1/productivity_index"), 9.0, 1e-3);
    let potential = results.values("wells/P1/oil_potential");
    assert_close(potential[potential.len() - 2], results.last("wells/P1/oil_rate"), 1e-3);
    let sum = 0.5 * results.last("wells/P1/oil_potential") + results.last("wells/P2/oil_potential");
    assert_close(results.last("field/oil_potential"), sum, 1e-9);
}

#[test]
fn a_new_skin_and_a_vertical_path_give_the_factors_of_compdat() {
    let scratch = Scratch::new();
    let index = |well: &str, schedule: &str| {
        run(&scratch, &format!("{schedule}; TSTEP; 1e-6 /"))
            .last(&format!("wells/{well}/productivity_index"))
    };
    let given = index("P1", "COMPDAT; P1 2* 2 3 OPEN 2* 0.2 1* 3 /; /");
    assert_close(index("P1", "CSKIN; P1 4* 3 /; /"), given, 1e-9);
    let path = "WELSPECS; P3 NORTH /; /; WELTRAJ; P3 1 225 25 1990 0 /; P3 1 225 25 2050 60 /; /; \
                COMPTRAJ; P3 1 20 33 MD 4* 0.2 1* 3 /; P3 1 2023 2030 TVD 4* 0.2 1* 3 /; /; \
                WCONPROD; P3 OPEN ORAT 1 /; /";
    assert_close(index("P3", path), given, 1e-4);
}

#[test]
fn a_path_through_sheared_and_faulted_cells_has_the_factors_of_flow() {
    let (mut pillars, mut depths) = (String::new(), String::new());
    for (i, j) in (0..24).map(|n| (n % 6, n / 6)) {
        let (x, y) = (50 * i + 8 * j, 50 * j + 3 * i);
        pillars += &format!("{} {y} 1990 {} {y} 2090\n", x - 3, x + 27);
    }
    for n in 0..480 {
        let [i, j, k] = [n % 10, n / 10 % 6, n / 60].map(|half| f64::from(u32::div_ceil(half, 2)));
        let throw = if n % 10 > 5 { 4.0 } else { 0.0 };
        depths += &format!("{}\n", 2000.0 + 10.0 * k + 2.5 * i + j + 0.2 * i * j + throw);
    }
    let scratch = Scratch::new();
    let index = |connections: &str| {
        let mut deck = text(&format!(
            "WELSPECS; P3 NORTH 1 1 /; /; {connections}; /; WCONPROD; P3 OPEN ORAT 1 /; /; TSTEP; 1e-6 /"
        ));
        let boxes = deck.find("DXV").unwrap()..deck.find("PORO").unwrap();
        deck.replace_range(boxes, &format!("COORD\n{pillars}/\nZCORN\n{depths}/\n"));
        scratch.run("deck.DATA", &deck, &[]).last("wells/P3/productivity_index")
    };
    // CTFAC of Flow 2026.4.
    let given = "COMPDAT; P3 1 1 1 1 2* 25.013 /; P3 2 1 1 1 2* 38.602 /; P3 2 1 2 2 2* 14.714 /; \
        P3 2 2 2 2 2* 24.261 /; P3 3 2 2 2 2* 92.683 /; P3 4 2 2 2 2* 91.238 /; \
        P3 5 2 2 2 2* 3.3256 /; P3 5 2 3 3 2* 1.0368 /; P3 5 3 3 3 2* 4.2351 /";
    let path = "WELTRAJ; P3 1 30 20 1990 0 /; P3 1 40 25 2006 20 /; P3 1 130 70 2022 125 /; \
        P3 1 250 120 2041 260 /; /; COMPTRAJ; P3 1 15 250 5* 0.2 1* 1 /";
    assert_close(index(path), index(given), 2e-3);
}

/// One cell that holds so much gas that its pressure stays put.
const GAS_TANK: &str = "RUNSPEC; DIMENS; 1 1 1 /; GAS; FIELD; GRID; DX; 1000 /; DY; 1000 /; DZ; 50 /; \
    TOPS; 8000 /; PORO; 0.2 /; PERMX; 40 /; PERMY; 40 /; PERMZ; 40 /; EDIT; MULTPV; 1e4 /; PROPS; \
    DENSITY; 50 62 0.06 /; PVDG; 1000 3 0.02; 5000 0.6 0.02 /; ROCK; 3000 1e-6 /; SOLUTION; PRESSURE; 3000 /; \
    SCHEDULE; WELSPECS; W G 1 1 1* GAS /; /; COMPDAT; W 1 1 1 1 OPEN 2* 0.5 1* 2 /; /";

#[test]
fn gas_meets_a_skin_that_grows_with_its_rate() {
    let scratch = Scratch::new();
    let resistance = (0.14 * 1000.0 * 2f64.sqrt() / 0.25).ln() + 2.0;
    let gravity = 0.06 * 16.018_463 / 1.225;
    let by_correlation =
        1e-4 * 40f64.powf(-1.1) * 0.2f64.powf(-0.5) * 40.0 * gravity / (50.0 * 0.02 * 0.25);
    for (control, vector) in [
        ("WCONPROD; W OPEN BHP 5* 2000 /", "field/gas_rate"),
        ("WCONINJE; W GAS OPEN BHP 2* 4000 /", "field/gas_injection_rate"),
    ] {
        let rate = |keyword: &str| {
            let deck = format!("{GAS_TANK}; {control}; /; {keyword}; /; TSTEP; 0.01 /; ")
                .replace("; ", "\n");
            scratch.run("gas.DATA", &deck, &[]).last(vector)
        };
        let darcy = rate("WDFAC; W 0 /");
        for (keyword, d_factor) in [
            ("WDFAC; W 2e-4 /", 2e-4),
            ("COMPDAT; W 1 1 1 1 OPEN 2* 0.5 1* 2 -3e-4 /", 3e-4),
            ("WDFACCOR; W 1e-4 -1.1 -0.5 /", by_correlation),
        ] {
            let rate = rate(keyword);
            assert!(rate < 0.9 * darcy, "{keyword}: {rate} of {darcy}");
            assert_close(rate * (resistance + d_factor * rate), darcy * resistance, 1e-4);
        }
    }
}
