//! An INCLUDE among a keyword's data, and very many of them.

use crate::eclipse;

const PORO: &str = "0.15 0.1 0.2 0.2 0.2 0.25\n6*0.3 /";

#[test]
fn any_part_of_a_keywords_data_may_be_included() {
    let parts = [
        PORO,
        "0.15 0.1 0.2 0.2 0.2 0.25",
        "6*0.3 /",
        "200 1.02 0.00004 0.5 0 /",
        "100 200 1.3 1",
        "0.5 0.25 0.5 1",
        "1 2 1 /",
        "'P2' 'G' 3 1 1* 'OIL' /",
        "1 JUL 2020 /\n1 OCT 2020 /\n1 DEC 2020 /\n/",
    ];
    for part in parts {
        let sample = eclipse().with(&format!("\n{part}\n"), "\nINCLUDE\n'outer.inc' /\n");
        sample.file("outer.inc", "include 'part.inc' /").file("part.inc", part).is_clean();
    }
}

#[test]
fn the_data_of_an_ignored_keyword_may_be_included() {
    let sample = eclipse().before("SOLUTION", "IMBNUM\nINCLUDE\nimb.inc /");
    assert_eq!(sample.file("imb.inc", "12*1 /").warns("IMBNUM"), eclipse().case());
}

#[test]
fn an_error_in_included_data_names_their_file() {
    let sample = eclipse().with(PORO, "INCLUDE\nporo.inc /");
    sample.clone().file("poro.inc", "6*0.2\n5*0.2 x /").fails("poro.inc:2");
    sample.file("other.inc", "").fails("cannot read");
}

#[test]
fn reading_ends_at_the_limit_on_included_files() {
    let mut sample = eclipse().before("PORO", "INCLUDE\na /");
    for (name, next) in [("a", "b"), ("b", "c"), ("c", "d")] {
        sample = sample.file(name, format!("INCLUDE\n{next} /\n").repeat(1000));
    }
    sample.file("d", "").fails("too many included files: the limit is 100000");
}

#[test]
fn the_hash_covers_included_files() {
    let sample = eclipse().before("PORO", "INCLUDE\na /");
    let hash = |text| sample.clone().file("a", text).deck().hash;
    assert_eq!(hash("-- one"), hash("-- one"));
    assert_ne!(hash("-- one"), hash("-- two"));
}
