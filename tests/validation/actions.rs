//! Actions and user-defined quantities, against values that follow from the deck by hand.

use crate::support::{Results, Scratch, assert_close};

/// P1 and P2 produce 100 sm³ of oil a day, and I1 injects 200 of water.
const DECK: &str = include_str!("../../decks/tests/reading/clean.DATA");

fn deck(schedule: &str) -> String {
    format!("{}{}\nEND\n", DECK.split("TSTEP").next().unwrap(), schedule.replace("; ", "\n"))
}

fn run(scratch: &Scratch, schedule: &str) -> Results {
    scratch.run("deck.DATA", &deck(schedule), &[])
}

/// The value at the end of each of these days.
#[track_caller]
fn assert_days(results: &Results, path: &str, expected: &[(f64, f64)]) {
    let (times, values) = (results.values("time"), results.values(path));
    for &(day, value) in expected {
        assert_close(values[times.iter().position(|&time| time == day).unwrap()], value, 1e-6);
    }
}

#[test]
fn formulas_give_what_arithmetic_does() {
    let formulas = [
        ("1+2*3^2/6-1", 3.0),
        ("2^3*2 - -1.5D0", 17.5),
        ("SUM(WUA) + 10*PROD(WUA)", -61.0),
        ("AVEA(WUA) + MAX(WUA) * MIN(WUA)", -6.5),
        ("AVEG(ABS(WUA))^2 + AVEH(ABS(WUA))", 8.4),
        ("NORM1(WUA) + NORM2(WUA)^2 + NORMI(WUA)", 21.0),
        ("SUM(DEF(WUA)) + 10*SUM(UNDEF(WUA)) + 100*SUM(IDV(WUA))", 212.0),
        ("LN(EXP(2)) + LOG(1000) + NINT(2.6)", 8.0),
        ("SUM(SORTA(WUA) * WUA) + 10 * SUM(SORTD(WUA) * WUA)", -39.0),
        ("SUM(WUA UADD 1) + SUM(WUA UMUL 2)", 2.0),
        ("SUM(WUA UMAX 1) * SUM(WUA UMIN 1)", -4.0),
        ("(1 == 1.00001) + 2*(1 != 1.1) + 4*(2 < 1) + 8*(WUA P1 >= 2)", 11.0),
        ("1/0 UADD 7", 7.0),
        ("WUA I1 + 7", 0.0),
        ("SUM(WOPR P*) / GOPR G + GOPR FIELD / FOPR + WMCTL 'P1'", 3.0),
        ("FMWPR + 10 * GMWIN G + 100 * WSTAT I1", 212.0),
        ("RPR 1 / FPR + (BPR 1 1 1 > 0)", 2.0),
        ("YEAR + 100 * MNTH + DAY + TIME", 2125.0),
    ];
    let defined = formulas.iter().enumerate().map(|(n, it)| format!("DEFINE FU{n} {} /; ", it.0));
    let schedule = format!(
        "UDQ; ASSIGN WUA P1 2 /; ASSIGN WUA P2 -3 /; {}/; TSTEP; 2 /",
        String::from_iter(defined)
    );
    let scratch = Scratch::new();
    let results = run(&scratch, &schedule);
    for (n, (formula, expected)) in formulas.into_iter().enumerate() {
        let found = results.last(&format!("field/udq_{n}"));
        assert!((found - expected).abs() < 1e-6, "{formula} is {found}");
    }
    assert!(scratch.succeed(&["inspect", "deck.DATA.h5", "WUA:P2", "--csv"]).contains("-3"));
}

#[test]
fn a_target_follows_its_udq_until_it_is_replaced() {
    let results = run(
        &Scratch::new(),
        "UDQ; ASSIGN WUQ 40 /; ASSIGN WUQ P2 60 /; ASSIGN FUT 0 /; DEFINE FUT FUT + TIMESTEP /; /; \
         WCONPROD; 'P*' OPEN ORAT WUQ 4* 150 /; /; TSTEP; 1 /; \
         UDQ; ASSIGN WUQ 30 /; UPDATE FUT OFF /; /; WELTARG; P2 ORAT 70 /; /; TSTEP; 1 /; \
         UDQ; ASSIGN GUI G 90 /; UPDATE FUT ON /; /; GCONINJE; G WATER RATE GUI /; /; \
         WELOPEN; P1 SHUT /; /; TSTEP; 1 /",
    );
    assert_days(&results, "wells/P1/oil_rate", &[(1.0, 40.0), (2.0, 30.0), (3.0, 0.0)]);
    assert_days(&results, "wells/P2/oil_rate", &[(1.0, 60.0), (2.0, 70.0), (3.0, 70.0)]);
    assert_days(&results, "field/water_injection_rate", &[(2.0, 200.0), (3.0, 90.0)]);
    assert_days(&results, "field/udq_T", &[(1.0, 1.0), (2.0, 1.0), (3.0, 2.0)]);
}

const ACTIONS: &str = "UDQ; ASSIGN FUN 0 /; DEFINE FUR RANDU(FOPR) /; DEFINE FUQ 20 + TIME /; /; \
    ACTIONX; CUT 2 3 /; WOPR 'P*' > 90 AND /; ( TIME >= 2 OR /; FOPR < 0 ) /; /; \
    WELTARG; '?' ORAT 50 /; /; \
    ACTIONX; INNER /; TIME >= 6 /; /; WELSPECS; NEW G 2 2 1* OIL /; /; COMPDAT; NEW 2* 1 2 OPEN /; /; \
    WCONPROD; NEW OPEN ORAT FUQ /; /; UDQ; ASSIGN FUN 5 /; /; ENDACTIO; ENDACTIO; \
    WELTARG; P2 ORAT 80 /; /; TSTEP; 3*1 /; \
    WELSPECS; P3 G 2 1 1* OIL /; /; COMPDAT; P3 2* 1 2 OPEN /; /; WCONPROD; P3 OPEN ORAT 95 /; /; \
    TSTEP; 4*1 /";
const LATER: &str =
    "; WELTARG; P1 ORAT 99 /; P1 BHP 20 /; P2 BHP 20 /; NEW ORAT 7 /; /; TSTEP; 3*1 /";

#[test]
fn an_action_keeps_to_its_wells_its_wait_and_its_runs() {
    let scratch = Scratch::new();
    let results = run(&scratch, &format!("{ACTIONS}{LATER}"));
    assert_days(&results, "wells/P1/oil_rate", &[(2.0, 100.0), (3.0, 50.0), (10.0, 99.0)]);
    assert_days(&results, "wells/P2/oil_rate", &[(10.0, 80.0)]);
    assert_days(&results, "wells/P3/oil_rate", &[(5.0, 95.0), (6.0, 50.0)]);
    assert_days(&results, "wells/NEW/oil_rate", &[(6.0, 0.0), (10.0, 7.0)]);
    assert_days(&results, "field/udq_N", &[(5.0, 0.0), (7.0, 5.0)]);
    let log = scratch.succeed(&["inspect", "deck.DATA.h5", "events"]);
    assert!(
        log.contains("run 2 of 2: its condition holds for P3") && log.contains("INNER"),
        "{log}"
    );
}

#[test]
fn rules_resume_to_the_same_bits_and_are_part_of_the_past() {
    let (scratch, whole) = (Scratch::new(), format!("{ACTIONS}; TSTEP; 1 /{LATER}"));
    let expected = scratch.run("whole.DATA", &deck(&whole), &[]);
    drop(run(&scratch, ACTIONS));
    scratch.write("deck.DATA", deck(&whole.replace("> 90", "> 91")));
    let resume = ["run", "deck.DATA", "--output", "deck.DATA.h5", "--resume"];
    assert_ne!(scratch.permea(&resume).status, Some(0));
    let found = scratch.run("deck.DATA", &deck(&whole), &["--resume"]);
    for path in ["time", "field/pressure", "field/udq_R", "wells/NEW/oil_rate", "wells/P1/bhp"] {
        assert_eq!(found.values(path), expected.values(path), "{path}");
    }
}

#[test]
fn an_event_that_an_action_has_left_with_no_sense_is_logged() {
    let scratch = Scratch::new();
    let results = run(
        &scratch,
        "ACTIONX; TURN /; TIME > 0 /; /; WCONINJE; P1 WATER OPEN RATE 10 /; /; ENDACTIO; TSTEP; 2*1 /; \
         WELTARG; P1 ORAT 5 /; /; TSTEP; 1 /",
    );
    assert_days(&results, "wells/P1/water_injection_rate", &[(3.0, 10.0)]);
    assert!(scratch.succeed(&["inspect", "deck.DATA.h5", "events"]).contains("has no such rate"));
}

#[test]
fn a_toml_rule_acts_when_its_vector_passes_its_value() {
    let deck = include_str!("../../decks/tests/reading/clean.toml").split("[[schedule]]").next();
    let rule = "[[rules]]\nwhen = 'WOPT:P1 >= 200'\nwells.'?'.status = 'shut'\n\
                [[schedule]]\nuntil = 4\nevery = 1\n";
    let results = Scratch::new().run("deck.toml", &format!("{}{rule}", deck.unwrap()), &[]);
    assert_days(&results, "field/oil_rate", &[(2.0, 200.0), (3.0, 100.0)]);
}

#[test]
fn a_udq_can_be_a_fraction_of_voidage_or_a_limit_that_closes_wells() {
    let results = run(
        &Scratch::new(),
        "UDQ; ASSIGN FUV 0.5 /; ASSIGN FUMAX 250 /; /; GCONINJE; G WATER VREP 3* FUV /; /; \
         GCONPROD; G NONE FUMAX 3* WELL /; /; TSTEP; 2*1 /; UDQ; ASSIGN FUMAX 150 /; /; TSTEP; 2*1 /",
    );
    assert_days(&results, "field/oil_rate", &[(2.0, 200.0), (4.0, 100.0)]);
    let voidage = results.last("field/reservoir_rate");
    assert_close(results.last("field/reservoir_injection_rate"), 0.5 * voidage, 1e-3);
}
