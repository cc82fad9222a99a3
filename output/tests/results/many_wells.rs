//! Groups that are too large for a plain list of links.

use crate::round_trip::{open_to_change, scratch};
use crate::synthetic::Run;
use permea_output::{ResultFile, Status, WholeFile};

#[test]
fn more_groups_and_strings_than_16_bits_can_count() {
    let ((_folder, path), run) = (scratch(), Run::new([1, 1, 1], &[], 0));
    let fill = |file: &mut WholeFile| {
        (0..66_000)
            .for_each(|well| file.set(&format!("wells/Å{well}"), "kind", &*well.to_string()));
        Ok(())
    };
    WholeFile::write(&path, &run.case, &run.grid, Status::Complete, fill).unwrap();
    let wells = hdf5::File::open(&path).unwrap().group("wells").unwrap();
    assert_eq!(wells.member_names().unwrap().len(), 66_000);
    for well in (0..66_000).step_by(97).chain([9999, 65_999]) {
        let kind = wells.group(&format!("Å{well}")).unwrap().attr("kind").unwrap();
        let kind: hdf5::types::VarLenUnicode = kind.read_scalar().unwrap();
        assert_eq!(kind.as_str(), well.to_string());
    }
    assert!(!wells.link_exists("Å66000") && !wells.link_exists("A"));
}

#[test]
fn our_decoder_and_the_library_agree_even_after_another_program_changes_the_file() {
    let (_folder, path) = scratch();
    let names = Vec::from_iter((0..300).map(|well| format!("W{well}")));
    let run = Run::new([20, 15, 1], &Vec::from_iter(names.iter().map(String::as_str)), 2);
    run.complete(&path).unwrap();
    run.verify(&path);
    let file = open_to_change(&path);
    file.unlink("wells/W7/bhp").unwrap();
    file.new_dataset_builder().with_data(&[1.5_f32; 4]).create("wells/W7/bhp").unwrap();
    file.relink("wells/W8", "wells/NEW").unwrap();
    drop(file);
    let result = ResultFile::open(&path).unwrap();
    let paths = result.find("WBHP").unwrap();
    assert_eq!((paths.len(), &*paths[8], &*paths[299]), (300, "wells/NEW/bhp", "wells/W299/bhp"));
    assert_eq!(result.vector("WBHP:W7").unwrap().values, [1.5; 4]);
    for path in paths {
        assert_eq!(result.vector_at(&path).unwrap().values, result.array::<f64>(&path).unwrap());
    }
}
