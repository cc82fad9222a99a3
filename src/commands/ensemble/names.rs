//! A name of its own for each member.

use std::collections::HashMap;
use std::path::{Component, PathBuf};

/// A deck's name without its ending. If two share that, as in `realization-*/MODEL.DATA`, each
/// name starts with those folders of its path in which the paths differ.
pub(super) fn of_decks(decks: &[PathBuf]) -> Result<Vec<String>, String> {
    let parts = |deck: &PathBuf| -> Vec<String> {
        let whole = std::path::absolute(deck).unwrap_or(deck.clone()).with_extension("");
        let named = whole.components().filter(|part| matches!(part, Component::Normal(_)));
        named.map(|part| part.as_os_str().to_string_lossy().into()).collect()
    };
    let paths = Vec::from_iter(decks.iter().map(parts));
    let stems = Vec::from_iter(paths.iter().map(|path| path.last().cloned().unwrap_or_default()));
    if twins(&stems).is_none() {
        return Ok(stems);
    }
    let depth = paths.iter().map(Vec::len).max().unwrap_or(0);
    let differs = |at: usize| paths.iter().any(|path| path.get(at) != paths[0].get(at));
    let differs = Vec::from_iter((0..depth).map(differs));
    let name = |path: &Vec<String>| {
        let kept = path.iter().enumerate().filter(|&(at, _)| differs[at] || at + 1 == path.len());
        Vec::from_iter(kept.map(|(_, part)| part.as_str())).join("-")
    };
    let names = Vec::from_iter(paths.iter().map(name));
    match twins(&names).map(|places| places.map(|at| decks[at].display())) {
        Some([one, other]) => Err(format!("{one} and {other} would have the same result file")),
        None => Ok(names),
    }
}

/// Some file systems do not tell letter cases apart.
fn twins(names: &[String]) -> Option<[usize; 2]> {
    let mut seen = HashMap::new();
    (0..names.len()).find_map(|at| Some([seen.insert(names[at].to_lowercase(), at)?, at]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn namesakes_take_the_folders_that_tell_them_apart() {
        let names = |decks: [&str; 2]| of_decks(&decks.map(PathBuf::from));
        assert_eq!(names(["a/X.DATA", "b/Y.1.toml"]).unwrap(), ["X", "Y.1"]);
        assert_eq!(names(["r-0/it/X.DATA", "r-1/it/X.DATA"]).unwrap(), ["r-0-X", "r-1-X"]);
        assert!(names(["X.DATA", "./X.toml"]).is_err());
    }
}
