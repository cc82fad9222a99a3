//! ECLIPSE decks as people write them. Each spelling must give the clean deck's case.

use crate::{Sample, assert_close, eclipse};
use permea_decks::deck::{Format, read_text};
use permea_physics::units::DAY;

fn each_line(change: impl Fn(&str) -> String) -> Sample {
    let mut sample = eclipse();
    sample.text = sample.text.lines().map(change).collect();
    sample
}

#[test]
fn line_ends_and_blanks() {
    each_line(|line| format!("{line}\r\n")).is_clean();
    each_line(|line| format!("{line}\r")).is_clean();
    each_line(|line| format!("\t  {line} \t\n\n")).is_clean();
    each_line(|line| format!("{}\n", line.replace(' ', "\u{a0}"))).is_clean();
    eclipse().with("3 2 2 /", "3\t2\t\t2\t/").is_clean();
    eclipse().with("/\nEND\n", "/").is_clean();
    eclipse().with("/\nEND\n", "/\r\n\x1a").is_clean();
}

#[test]
fn encodings() {
    let text = eclipse().with("A small field", "Blåbær\n-- 90 °C").text;
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let encodings: [Vec<u8>; 5] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|one| one as u8).collect(),
    ];
    let mut expected = eclipse().case();
    expected.title = "Blåbær".into();
    for bytes in encodings {
        let deck = read_text(bytes, Format::Eclipse, "deck", None, &Default::default()).unwrap();
        assert_eq!(
            permea_physics::case::Case { reporting: Default::default(), ..deck.case },
            expected
        );
    }
}

#[test]
fn any_letter_case() {
    let mut lower = each_line(|line| format!("{}\n", line.to_lowercase()));
    for name in ["'P1'", "'P2'", "'I1'", "'G'", "A small"] {
        lower.text = lower.text.replace(&name.to_lowercase(), name);
    }
    lower.is_clean();
}

#[test]
fn text_after_a_keyword() {
    eclipse()
        .with("GRID\n", "GRID =====\n")
        .with("PROPS\n", "PROPS== fluids / rock ==\n")
        .is_clean();
    eclipse().with("PORO\n", "PORO  the porosity\n").with("OIL\n", "OIL phase\n").is_clean();
    eclipse().with("DIMENS\n", "DIMENS ").with("PERMZ\n", "PERMZ ").is_clean();
    eclipse().with("METRIC\n", "METRIC VAPOIL\n").warns("VAPOIL is not read");
}

#[test]
fn comments() {
    each_line(|line| format!("{line}-- it's / a remark\n-- PORO\n")).is_clean();
    each_line(|line| format!("{}\n", line.replace('/', "/ 1 2 'three /"))).is_clean();
    each_line(|line| format!("{}\n", line.replace(" /", "/"))).is_clean();
}

#[test]
fn quotes() {
    each_line(|line| format!("{}\n", line.replace('\'', "\""))).is_clean();
    each_line(|line| format!("{}\n", line.replace('\'', ""))).is_clean();
    eclipse().with("'P1' 'G'", "' P1  ' 'G   '").is_clean();
    let odd = each_line(|line| format!("{}\n", line.replace("P1", "A/1--H")));
    assert_eq!(odd.case().schedule.well_names[0], "A/1--H");
}

#[test]
fn the_title_is_free_text() {
    for title in ["Oil / water, it's 2*3", "GRID study", "WATER", "1 2 3"] {
        assert_eq!(eclipse().with("A small field", title).case().title, title);
    }
    assert_eq!(eclipse().with("A small field", "").case().title, "");
    eclipse().with("A small field", "'A small field' /").is_clean();
    eclipse().with("TITLE\n", "TITLE ").is_clean();
}

#[test]
fn numbers_repeats_and_defaults() {
    eclipse().with("0.15 0.1 0.2 0.2 0.2 0.25", "1.5D-1, +.1,3*0.2 ,2.5d-01").is_clean();
    eclipse().with("200 0.00005", "2.E+2, 5e-005").with("10 10 10", "3*10").is_clean();
    eclipse().with("3 2 2 /", "3 2*2 /").with("'P1' 1 1 1 2", "1*'P1' 3*1 2").is_clean();
    eclipse().with("1* 1* 0.2", "2* 0.2").with("100 1* 1* 1* 1*", "100 * 2* *").is_clean();
    eclipse().with("1* 1* 0.2 /", "2* 0.2 20* /").is_clean();
}

#[test]
fn gaps_in_tables() {
    eclipse().with("0.5 0.25 0.5 1", "0.5 1* 2*").is_clean();
    eclipse().with("0.75 1 0 0 /\n0 0 1 0\n0.75 1 0 0 /", "0.75 1 0 0 /\n/").is_clean();
    let two = eclipse()
        .with("2 1 /", "2 2 /")
        .with("0.9 /", "0.9 /\n/")
        .with("0.00005 /", "0.00005 /\n/");
    let two = two
        .with("0.5 0 /", "0.5 0 /\n/")
        .with("1.1 /\n/", "1.1 /\n/\n/")
        .with("0.03 /", "0.03 /\n/");
    assert_eq!(two.case().pvt, vec![eclipse().case().pvt[0].clone(); 2]);
}

#[test]
fn slashes_that_close_nothing() {
    assert_eq!(eclipse().with("OIL\n", "OIL\n/\n").warns("a stray / is ignored"), eclipse().case());
    let mut closed = eclipse();
    for keyword in ["OIL", "PERMY", "ROCK", "PVDG", "SGOF", "SUMMARY", "DATES"] {
        closed = closed.before(keyword, "/");
    }
    closed.is_clean();
}

#[test]
fn includes() {
    let outer = |name: &str| {
        let sample = eclipse().with("PERMZ\n12*10 /", &format!("INCLUDE\n{name} /"));
        sample
            .file("parts/rock.inc", "INCLUDE\n'parts/deep/z.inc' /")
            .file("parts/deep/z.inc", "PERMZ\n12*10 /")
    };
    for name in ["'parts/rock.inc'", "parts/rock.inc", r"'.\parts\rock.inc'", "'PARTS/Rock.INC'"] {
        outer(name).is_clean();
    }
    outer("'$HERE/rock.inc'").before("GRID", "PATHS\n'HERE' './parts/' /\n/").is_clean();
    outer("'$HEER/rock.inc'").before("GRID", "PATHS\nHERE parts /\n/").fails("did you mean `HERE`");
    assert_eq!(outer("parts/rock.inc").deck().inputs.len(), 3);
    if cfg!(target_os = "linux") {
        outer("'parts/Rock.inc'").file("parts/ROCK.INC", "").fails("both ROCK.INC and rock.inc");
    }
}

#[test]
fn months_and_times() {
    eclipse()
        .with("MAY", "MAI")
        .with("JUL", "'JLY'")
        .with("OCT", "okt")
        .with("DEC", "DES")
        .is_clean();
    let timed = eclipse()
        .with("1 JAN 2020", "1 JAN 2020 06:00:00")
        .with("1 MAY 2020", "1 MAY 2020 '18:00:00.25'");
    let steps = timed.with("10 10 10", "1e-6 10").case().schedule.steps;
    assert_close(steps[0].end_time, 0.0864);
    assert_eq!(steps[2].end_time, 121.5 * DAY + 0.25);
}

#[test]
fn geometry_by_operators_and_by_top_layer() {
    let by_operators = "EQUALS\nDX 25 /\nDZ 4 /\nTOPS 2000 4* 1 1 /\n/\nMULTIPLY\nDX 2 /\n/\n\
                        COPY\nDX DY /\n/\nADD\nDZ 2 4* 2 2 /\nDX 50 4* 1 2 /\n/\n";
    eclipse().between("DX", "PORO", by_operators).is_clean();
    eclipse().with("12*100", "6*100").with("12*50", "6*50").with(" 6*2004", "").is_clean();
    eclipse().between("DX", "TOPS", "DXV\n3*100 /\nDYV\n2*50 /\nDZV\n4 6 /\n").is_clean();
}

#[test]
fn a_defaulted_box_is_the_one_before() {
    let boxed = "EQUALS\nPERMZ 1 1 3 1 2 1 1 /\nPERMZ 10 /\nPERMZ 10 4* 2 2 /\n/";
    eclipse().with("PERMZ\n12*10 /", boxed).is_clean();
}

#[test]
fn skipped_blocks() {
    eclipse().before("PROPS", "SKIP\nPORO\n1 2 'x\nNONSENSE\nENDSKIP").is_clean();
    eclipse().with("'I1' 'G'", "skip\n'X' 'G' 9 9 /\nendskip\n'I1' 'G'").is_clean();
    eclipse().with("END\n", "END\nanything at all").is_clean();
}

#[test]
fn connections_default_to_the_head_of_each_well() {
    eclipse().between("'P1' 1 1 1 2", "'I1' 3", "'P*' 2* 1 2 OPEN 2* 0.2 /\n").is_clean();
    eclipse().between("'P1' 1 1 1 2", "'I1' 3", "P? 0 0 1 2 1* 0 -1 0.2 0 /\n").is_clean();
}
