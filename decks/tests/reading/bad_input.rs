//! Each mistake in an ECLIPSE deck gets one error, with its place and its cause.

use crate::{Sample, eclipse, toml};
use permea_decks::deck::{Format, read_text};

#[test]
fn an_error_shows_the_value_in_its_line() {
    let error = eclipse().with("6*0.3", "3*0.3 -0.3 2*0.3").fails("PORO");
    let expected = "PORO is -0.3 in cell (1, 2, 2), but must lie between 0 and 1
  --> DECK.DATA:26:7
   |
26 | 3*0.3 -0.3 2*0.3 /
   |       ^^^^";
    assert_eq!(error, expected);
}

#[test]
fn values_that_make_no_sense() {
    let mistakes = [
        ("6*0.3", "5*0.3 NaN", "PORO needs a finite number, but has `NaN`"),
        ("6*0.3", "5*0.3 1e999", "PORO needs a finite number"),
        ("6*0.3", "5*0.3", "PORO has 11 values, but the grid has 12 cells"),
        ("6*0.3", "7*0.3", "PORO has more than the 12 values"),
        ("6*0.3", "5*0.3 0*1 0.3", "a repeat count must be at least 1"),
        ("6*0.3 /", "6*0.3", "but has `PERMX`; is the closing / missing?"),
        ("0.15 0.1", "0.15 1*", "PORO has no value in cell (2, 1, 1)"),
        ("12*50", "11*50 -1", "DY is -1 in cell (3, 2, 2), but must not be negative"),
        ("PERMY\n12*100 /\n", "", "the deck has no PERMY"),
        (
            "6*1 6*2",
            "6*1 6*3",
            "SATNUM is 3 in cell (1, 1, 2), but the saturation tables are numbered from 1 to 2",
        ),
        ("0.00004 0.5", "0.00004 -0.5", "PVTW item 4 must be positive, but is -0.5"),
        ("PVDG\n20 0.05 0.01\n300 0.004 0.03 /\n", "", "the deck has gas but no PVDG"),
        ("DISGAS\n", "", "PVTO or PVCO needs DISGAS"),
        ("'OPEN' 'ORAT'", "'OPEN' 'OART'", "WCONPROD item 3 must be ORAT, WRAT"),
        ("'P2' 3 1", "'P2' 4 1", "I = 4 is outside the grid, where I runs from 1 to 3"),
        ("'P2' 'G' 3 1", "'P2' 'G' 3 7", "J = 7 is outside the grid"),
        ("'P2' 3 1 1 2", "'P2' 3 1 2 1", "the range of K runs backwards"),
        ("'RATE'", "'RATE", "this quote is never closed"),
        ("1 JUL 2020", "1 APR 2020", "time goes back, from day 121 to day 91"),
        ("1 JUL 2020", "31 JUN 2020", "there is no such date"),
        ("1 JUL 2020 /", "1 JUL 2020", "is a / missing?"),
        ("10 10 10", "10 -10", "TSTEP item 2 must not be negative"),
        ("300 /\n/", "300 /", "WCONINJE has no closing / before TSTEP"),
    ];
    for (old, new, cause) in mistakes {
        let sample = eclipse().with(old, new);
        let Err(errors) = sample.read() else { panic!("{new:?} was accepted") };
        assert!(errors.to_string().contains(cause), "no {cause:?} in:\n{errors}");
    }
}

#[test]
fn a_table_that_is_not_monotonic_is_named_with_its_row() {
    let second = "0 0 /\n0.25 0 1 2\n0.5 0.25";
    eclipse()
        .with(second, "0 0 /\n0.25 0 1 2\n0.2 0.25")
        .fails("SWOF table 2, row 2: Sw is not monotonic: it must rise, but 0.2 follows 0.25");
    eclipse()
        .with("0.75 0.5 0 0", "0.75 0.1 0 0")
        .fails("SWOF table 1, row 3: krw is not monotonic");
    eclipse().with("300 0.004", "300 0.4").fails("PVDG table 1, row 2: Bg is not monotonic");
    eclipse().with("10 20 1.1", "110 20 1.1").fails("PVTO table 1, row 2: Rs is not monotonic");
    eclipse()
        .with("300 1.28", "150 1.28")
        .fails("PVTO table 1 at Rs 100, row 2: pressure is not monotonic");
    eclipse().with("\n300 1.28 1.1", "").fails("needs an undersaturated row at its highest Rs");
    eclipse()
        .with("300 0.004 0.03", "300 0.004")
        .fails("PVDG table 1 has 5 values, but needs whole rows of 3");
}

#[test]
fn all_problems_are_listed_at_once() {
    let sample =
        eclipse().with("6*0.3", "6*1.3").with("300 0.004", "300 0.4").with("'P2' 3 1", "'P3' 3 1");
    let errors =
        sample.with("10 10 10", "ten").before("PROPS", "NONSENSE\n1 /").read().unwrap_err();
    assert_eq!(errors.error_count(), 5, "{errors}");
}

#[test]
fn limits_are_checked_before_anything_is_allocated() {
    eclipse().with("3 2 2", "100000 100000 100000").fails("too many cells: the limit is 100000000");
    eclipse().with("3 2 2", "1e30 1e30 1e30").fails("too many cells");
    eclipse().with("6*0.3", "99999999999999999999999*0.3").fails("more than the 12 values");
    eclipse().with("10 10 10", "4000000000*1").fails("the limit in TSTEP is 1000000");
    eclipse().with("10 10 10", "1e300").fails("too long a run");
    eclipse().with("2 1 /", "2 2000000000 /").fails("too many regions");
    eclipse().with("0.5 0.25 0.5 1", "9999999999*").fails("too many items");
}

#[test]
fn an_include_cycle_is_named() {
    let sample = eclipse().before("PROPS", "INCLUDE\na.inc /").file("a.inc", "INCLUDE\nb.inc /");
    let error = sample.clone().file("b.inc", "INCLUDE\n./A.INC /").fails("an include cycle");
    assert!(error.contains("a.inc includes ") && error.contains("b.inc includes "), "{error}");
    sample.clone().fails("cannot read");
    sample.clone().file("b.inc/inner", "").fails("it is not a file");
    sample.file("b.inc", [0, 0, 0, 16, 0xFF]).fails("is not text");
}

#[test]
fn a_deck_cut_off_inside_a_keyword_is_refused() {
    let text = eclipse().text;
    let whole = |length: usize| {
        ["10 /", "2020 /\n/", "END"].iter().any(|end| text[..length].trim_end().ends_with(end))
    };
    for length in
        (0..text.len()).filter(|&length| length < text.find("TSTEP").unwrap() || !whole(length))
    {
        assert!(
            Sample::new(Format::Eclipse, &text[..length]).read().is_err(),
            "{}",
            &text[..length]
        );
    }
    Sample::new(Format::Eclipse, &text[..text.find("0.5 0.25").unwrap()])
        .fails("the file ends inside SWOF");
}

/// A small relative of the fuzz targets, which needs no tools.
#[test]
fn damaged_decks_never_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = [
        "/", "*", "'", "0", "-1", "1e308", "2*", "\n", "é", "[", "]", "{}", "\"", "999", "=",
        "\nGRID\n",
    ];
    for Sample { format, text, .. } in [eclipse(), toml()].iter().cycle().take(2000) {
        let mut bytes = text.clone().into_bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            let end = (at + random.usize(0..6)).min(bytes.len());
            bytes.splice(at..end, random.choice(pieces).unwrap().bytes());
        }
        if let Err(errors) = read_text(bytes, *format, "deck", None, &Default::default()) {
            assert!(errors.error_count() > 0 && !errors.to_string().is_empty());
        }
    }
}
