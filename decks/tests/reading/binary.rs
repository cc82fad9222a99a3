//! IMPORT and GDFILE, unformatted and formatted, whole and damaged.

use crate::{Sample, eclipse};
use permea_decks::records::{self, Values};
use permea_physics::case::CellArray;
use permea_physics::units::FOOT;

type Arrays = Vec<(&'static str, Values)>;

/// With five elements to a record.
fn unformatted(arrays: &Arrays) -> Vec<u8> {
    let mut records = Vec::new();
    for (name, values) in arrays {
        let (kind, elements): (_, Vec<Vec<u8>>) = match values {
            Values::Integers(all) => ("INTE", all.iter().map(|x| x.to_be_bytes().into()).collect()),
            Values::Reals(all) if all.iter().all(|&x| f64::from(x as f32) == x) => {
                ("REAL", all.iter().map(|&x| (x as f32).to_be_bytes().into()).collect())
            }
            Values::Reals(all) => ("DOUB", all.iter().map(|x| x.to_be_bytes().into()).collect()),
            Values::Flags(all) => {
                ("LOGI", all.iter().map(|&x| vec![255 * u8::from(x); 4]).collect())
            }
            Values::Texts(all) => ("CHAR", all.iter().map(|x| format!("{x:8}").into()).collect()),
            Values::None => ("MESS", Vec::new()),
        };
        let count = (elements.len() as i32).to_be_bytes();
        records.push([format!("{name:8}").as_bytes(), &count, kind.as_bytes()].concat());
        records.extend(elements.chunks(5).map(<[_]>::concat));
    }
    let framed = |record: Vec<u8>| {
        let length = (record.len() as u32).to_be_bytes();
        [&length, &record[..], &length].concat()
    };
    records.into_iter().flat_map(framed).collect()
}

fn formatted(arrays: &Arrays) -> Vec<u8> {
    let array = |(name, values): &(&str, Values)| {
        let (kind, words): (_, Vec<String>) = match values {
            Values::Integers(all) => ("INTE", all.iter().map(i32::to_string).collect()),
            Values::Reals(all) => {
                ("DOUB", all.iter().map(|x| format!("{x:E}").replace('E', "D")).collect())
            }
            Values::Flags(all) => {
                ("LOGI", all.iter().map(|&x| if x { "T" } else { "F" }.into()).collect())
            }
            Values::Texts(all) => ("CHAR", all.iter().map(|x| format!("'{x:8}'")).collect()),
            Values::None => ("MESS", Vec::new()),
        };
        format!(" '{name:8}' {:11} '{kind}'\n {}\n", words.len(), words.join(" ")).into_bytes()
    };
    arrays.iter().flat_map(array).collect()
}

const WRITERS: [fn(&Arrays) -> Vec<u8>; 2] = [unformatted, formatted];

fn rock() -> Arrays {
    vec![("PERMX", Values::Reals(vec![100.0; 12])), ("PERMY", Values::Integers(vec![100; 12]))]
}

fn importing(bytes: Vec<u8>) -> Sample {
    eclipse().between("PERMX", "PERMZ", "IMPORT\n'rock.bin' /\n").file("rock.bin", bytes)
}

/// The clean deck's cells, without the last.
fn egrid(unit: &str) -> Arrays {
    let grid = eclipse().case().grid;
    let (pillars, depths) = grid.corner_point();
    vec![
        ("FILEHEAD", Values::Integers(vec![3, 2007])),
        ("GRIDUNIT", Values::Texts(vec![unit.into(), "".into()])),
        ("GRIDHEAD", Values::Integers(vec![1, 3, 2, 2])),
        ("COORD", Values::Reals(pillars.into())),
        ("ZCORN", Values::Reals(depths.into())),
        ("ACTNUM", Values::Integers((0..12).map(|cell| i32::from(cell < 11)).collect())),
        ("ENDGRID", Values::Integers(Vec::new())),
    ]
}

fn with_grid_file(bytes: Vec<u8>) -> Sample {
    eclipse().between("DX", "PORO", "GDFILE\nGRID1 /\n").file("GRID1.EGRID", bytes)
}

#[test]
fn every_type_is_read_in_both_forms() {
    let mut arrays = egrid("A B");
    arrays.push(("LOGIHEAD", Values::Flags(vec![true, false])));
    arrays.extend([("STARTSOL", Values::None), ("DOUBHEAD", Values::Reals(vec![0.1, -1e-200]))]);
    for write in WRITERS {
        let read: Vec<_> = records::arrays(&write(&arrays)).map(Result::unwrap).collect();
        assert_eq!(Vec::from_iter(read.iter().map(|one| (&*one.name, one.values.clone()))), arrays);
    }
    let short = records::arrays(b"'X' 1 'DOUB' 0.5-100").next().unwrap().unwrap();
    assert_eq!(short.values, Values::Reals(vec![0.5e-100]));
}

#[test]
fn an_imported_array_is_its_keyword() {
    for write in WRITERS {
        let mut case = importing(write(&rock())).case();
        assert_eq!(case.grid, eclipse().case().grid);
        let boxed = eclipse().before("PROPS", "BOX\n1 2 1 1 1 1 /\nIMPORT\nin/n.bin U /");
        case = boxed.file("in/n.bin", write(&vec![("NTG", Values::Reals(vec![0.5, 0.25]))])).case();
        let expected = [&[0.5, 0.25][..], &[1.0; 10]].concat();
        assert_eq!(case.grid.net_to_gross, Some(CellArray::Values(expected)));
    }
}

#[test]
fn a_grid_file_gives_corners_active_cells_and_units() {
    let expected = eclipse().prepared().grid.pore_volume;
    for write in WRITERS {
        assert_eq!(
            with_grid_file(write(&egrid("METRES"))).prepared().grid.pore_volume,
            expected[..11]
        );
    }
    let in_feet = with_grid_file(unformatted(&egrid("FEET"))).case().grid;
    assert_eq!(in_feet.corners(0)[0][2], 2000.0 * FOOT);
}

#[test]
fn a_file_of_the_wrong_size_or_kind_is_an_error() {
    let one = |name, values| importing(unformatted(&[rock(), vec![(name, values)]].concat()));
    let error = one("PORO", Values::Reals(vec![0.2; 13])).fails("rock.bin: PORO has 13 values");
    assert!(error.contains("'rock.bin' /"), "{error}");
    one("DZ", Values::Reals(vec![1.0; 18])).fails("DZ has 18 values, but the grid has 12");
    one("ZCORN", Values::Reals(vec![1.0; 95])).fails("ZCORN has 95 values, but needs 96");
    one("PORO", Values::Flags(vec![true; 12])).fails("PORO must hold numbers");
    one("PORO", Values::Reals(vec![f64::NAN; 12])).fails("value 1 of PORO is not a finite");
    one("PORO", Values::Reals(vec![2.0; 12])).fails("PORO is 2 in cell (1, 1, 1)");
    one("SPECGRID", Values::Integers(vec![3, 2, 3, 1])).fails("a grid of 3 × 2 × 3 cells");
    one("FACIES", Values::Integers(vec![1; 12])).warns("FACIES is no keyword");
    importing(b"PERMX\n12*100 /".into()).fails("does not begin as one of ECLIPSE arrays");
    importing(b"'PERMX' 12 'REAL'\n1 x".into()).fails("in line 2, value 2 of the 12 of PERMX");
    importing(unformatted(&rock())[..70].into())
        .fails("at byte 52, the file is cut off in PERMX, after 5 of its 12 values");
}

#[test]
fn a_grid_file_that_is_cut_anywhere_is_an_error() {
    for write in WRITERS {
        let bytes = write(&egrid("METRES"));
        let ends = (0..7).map(|count| write(&egrid("METRES")[..count].into()).len());
        for length in (0..bytes.trim_ascii_end().len()).step_by(13).chain(ends) {
            with_grid_file(bytes[..length].into()).fails("GRID1.EGRID: ");
        }
    }
}

#[test]
fn a_damaged_file_is_read_or_refused() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(18), 0);
    let files = WRITERS.map(|write| write(&[egrid("METRES"), rock()].concat()));
    for round in 0..2000 {
        let mut bytes = files[round % 2].clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len() - 4);
            match random.u8(..4) {
                0 => bytes[at] = random.u8(..),
                1 => bytes[at..at + 4].copy_from_slice(&i32::MAX.to_be_bytes()),
                2 => bytes.insert(at, b"'9- \0"[random.usize(..5)]),
                _ => drop(bytes.remove(at)),
            }
        }
        let sample = if round % 4 < 2 { with_grid_file(bytes) } else { importing(bytes) };
        if let Err(errors) = sample.read() {
            assert!(errors.to_string().contains("DECK.DATA:"), "{errors}");
            refused += 1;
        }
    }
    assert!((1000..2000).contains(&refused), "{refused}");
}
