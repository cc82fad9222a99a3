//! TOML decks that include others, and arrays in NumPy files.

use super::{Format, Sample, toml};

fn deck(text: &str) -> Sample {
    Sample::new(Format::Toml, text)
}

#[test]
fn a_deck_changes_and_extends_what_it_includes() {
    let (whole, period) = (toml().text, "[[schedule]]\nuntil = 2020-12-01\nevery = \"quarter\"");
    let base = whole.replace(period, "").replace("permeability = 100", "permeability = 7");
    let base = base.replace("permeability_z = 10", "permeability_z = { file = 'kz.txt' }");
    deck(&format!("include = ['model/base.toml', 'also.toml']\nrock.permeability = 100\n{period}"))
        .file("model/base.toml", base)
        .file("model/kz.txt", "12*10")
        .file("also.toml", "include = 'model/base.toml'")
        .is_clean();
}

#[test]
fn a_problem_in_an_included_file_is_shown_there() {
    let including = || deck("title = 'A'\ninclude = 'base.toml'");
    let error = including()
        .file("base.toml", toml().with("dx = 100", "dx = 'wide'").text)
        .fails("`grid.dx`");
    assert!(error.contains("base.toml:7"), "{error}");
    including().file("base.toml", "include = 'deck.toml'").fails("an include cycle");
    including().file("base.toml", "[grid").fails("not valid TOML");
    including().file("other.toml", "").fails("cannot read");
}

fn npy(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

fn with_permeability(file: Vec<u8>) -> Sample {
    toml().with("permeability = 100", "permeability = { file = 'k.npy' }").file("k.npy", file)
}

#[test]
fn a_numpy_array_is_read_in_any_type_and_order() {
    let counting = Vec::from_iter((1..=12).map(f64::from));
    let bytes = |each: fn(f64) -> Vec<u8>| Vec::from_iter(counting.iter().flat_map(|&x| each(x)));
    for file in [
        npy("<f8", false, "(12,)", &bytes(|x| x.to_le_bytes().into())),
        npy(">f4", false, "(2, 2, 3)", &bytes(|x| (x as f32).to_be_bytes().into())),
        npy("|u1", true, "(2, 2, 3)", &[1, 7, 4, 10, 2, 8, 5, 11, 3, 9, 6, 12]),
    ] {
        let grid = with_permeability(file).case().grid;
        assert_eq!(
            super::values(&grid.permeability[0], permea_physics::units::MILLIDARCY),
            counting
        );
    }
}

#[test]
fn a_wrong_or_damaged_numpy_array_is_an_error() {
    let nan = [f32::NAN.to_le_bytes(); 12].concat();
    for (file, cause) in [
        (npy("|u1", false, "(3, 2, 2)", &[1; 12]), "save its transpose"),
        (npy("|u1", false, "(5,)", &[1; 5]), "has 5 values"),
        (npy("<f8", false, "(12,)", &[1; 50]), "cut off"),
        (npy("<f8", false, "(99999999999, 99999999999)", &[]), "cut off"),
        (npy("<f4", false, "(12,)", &nan), "has NaN"),
        (npy("<c8", false, "(12,)", &[0; 96]), "no real number"),
        (b"1 2 3".into(), "not a NumPy"),
    ] {
        with_permeability(file).fails(cause);
    }
    let (sound, mut random) =
        (npy("<i2", false, "(2, 2, 3)", &[1; 24]), fastrand::Rng::with_seed(1));
    for _ in 0..200 {
        let mut file = sound.clone();
        file[random.usize(..80)] = random.choice(*b"0129(),'<>fiuS \xff").unwrap();
        with_permeability(file).read().ok();
    }
}
