//! Hysteresis, its imbibition tables and their end points.

use crate::{Sample, assert_same, eclipse, toml, values};

fn hysteretic(properties: &str) -> Sample {
    eclipse()
        .before("GRID", "SATOPTS\nHYSTER /\nENDSCALE\n/")
        .before("REGIONS", properties)
        .with("SATNUM\n6*1 6*2 /", "SATNUM\n12*1 /\nIMBNUM\n12*2 /")
}

fn in_toml(keys: &str) -> Sample {
    toml().with("[regions]\nsaturation = [1, 2]", &format!("[hysteresis]\n{keys}"))
}

#[test]
fn both_formats_give_the_same_hysteresis() {
    let keys = "method = 'killough'\nwetting = 'imbibition'\ncurvature = 0.05\n\
                trapping_modifier = 0.2\nregions = 2\nend_points.critical_gas = 0.25";
    let expected = hysteretic("EHYSTR\n0.05 3 1* 0.2 /\nISGCR\n12*0.25 /").case();
    assert_same(in_toml(keys).case(), expected);
    assert_same(in_toml("regions = 2").case(), hysteretic("EHYSTR\n/").case());
    in_toml("method = 'carlson'").fails("regions");
    in_toml("regions = 2\nwetting = 'killough'").fails("only if the method is");
}

#[test]
fn an_imbibition_end_point_starts_from_the_imbibition_table() {
    let sample = hysteretic("SGCR\n12*0.05 /\nADD\nISGCR 0.1 /\n/")
        .with("0.75 1 0 0 /\n0 0 1 0\n", "0.75 1 0 0 /\n0 0 1 0\n0.2 0 0.5 0\n");
    let scaling = sample.case().saturation.hysteresis.unwrap().scaling.unwrap();
    assert_eq!(values(&scaling.critical_gas.unwrap(), 1.0), [0.3; 12]);
}

#[test]
fn an_imbibition_table_must_exist_and_meet_its_drainage_table() {
    let error = hysteretic("")
        .with("IMBNUM\n12*2", "IMBNUM\n11*2 3")
        .fails("IMBNUM is 3 in cell (3, 2, 2)");
    assert!(error.contains("numbered from 1 to 2") && error.contains("11*2 3"), "{error}");
    let with_end = |sample: Sample, end| {
        sample.with("/\n0 0 1 0\n0.75 1 0 0 /", &format!("/\n0 0 1 0\n{end} 0 0 /"))
    };
    let error = with_end(hysteretic(""), "0.75 0.8").fails("gas does not meet its drainage curve");
    assert!(error.contains("the largest krg is 0.8") && error.contains("12*2 /"), "{error}");
    with_end(hysteretic(""), "0.6 1").fails("the largest gas saturation is 0.6");
    assert!(with_end(hysteretic("ISGU\n12*0.75 /"), "0.6 1").deck().warnings.is_empty());
    hysteretic("KRG\n12*0.5 /").warns("as cell (1, 1, 1) scales them");
    in_toml("regions = 3").fails("numbered from 1 to 2");
}

#[test]
fn what_only_hysteresis_reads_is_ignored_without_it() {
    let lines = "ISWCRX\n12*0.3 /\nISGCR\n12*0.2 /\nCOPY\nSWL ISWL /\n/";
    let plain = eclipse().before("REGIONS", lines).before("SOLUTION", "IMBNUM\n12*9 /");
    assert_eq!(plain.warns("IMBNUM, ISGCR, ISWCRX, ISWL"), eclipse().case());
    assert_eq!(eclipse().before("REGIONS", "EHYSTR\n/").warns("HYSTER"), eclipse().case());
    hysteretic(lines).fails("ISWCRX (other imbibition end points)");
    hysteretic("EHYSTR\n1* 7 /").fails("oil-wet");
    hysteretic("EHYSTR\n1* 10 /").fails("must be a model from -1 to 9");
}
