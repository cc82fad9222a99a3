//! No two folders of one crate import each other, directly or round a longer circle.
//!
//! At the top of a crate a lone file counts as a folder. Tests may import what they like.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The names of a module or an item, from the top of its crate down.
type Names = Vec<String>;

#[test]
fn no_two_folders_of_a_crate_import_each_other() {
    let mut found = Vec::new();
    for name in ["solvers/src", "physics/src", "decks/src", "output/src", "src"] {
        let mut sources = BTreeMap::new();
        read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(name), &[], &mut sources);
        assert!(sources.len() > 1, "{name} has sources");
        found.extend(circles(&sources).iter().map(|import| format!("{name}: {import}")));
    }
    assert!(found.is_empty(), "these imports lie on circles:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_through_groups_parents_and_re_exports() {
    let with = |last: &str| {
        let files = [
            ("", "pub use a::{Thing as Renamed};"),
            ("a", "use crate::{b::{self, One}, d};"),
            ("b", "fn f() { super::c::g(); }"),
            ("d", "// crate::a\n#[cfg(test)]\nmod tests {\n use crate::a; }"),
            ("c", last),
        ];
        let module = |name: &str| name.split_terminator('/').map(String::from).collect();
        circles(&files.map(|(name, text)| (module(name), text.into())).into())
    };
    assert!(with("use crate::d;").is_empty());
    assert_eq!(with("use crate::Renamed;"), ["a imports b", "b imports c", "c imports a"]);
}

fn read(folder: &Path, module: &[String], sources: &mut BTreeMap<Names, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let inner = match name.as_str() {
            "tests" => continue,
            "mod" | "lib" | "main" => module.to_vec(),
            _ => [module, &[name]].concat(),
        };
        if path.is_dir() {
            read(&path, &inner, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(path).unwrap();
            sources.entry(inner).or_default().push_str(&text);
        }
    }
}

/// The imports between sibling folders from which a way leads back.
fn circles(sources: &BTreeMap<Names, String>) -> Vec<String> {
    let paths = BTreeMap::from_iter(sources.iter().map(|(module, text)| (module, paths(text))));
    let is_folder = |module: &[String]| {
        module.len() == 1
            || sources.keys().any(|other| other != module && other.starts_with(module))
    };
    let mut imports = BTreeSet::new();
    for (&from, mentioned) in &paths {
        for (path, _) in mentioned {
            let to = resolve(&paths, from, path, 8);
            let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) else { continue };
            let ends = [&from[..=fork], &to[..=fork]];
            if ends.into_iter().all(is_folder) {
                imports.insert(ends.map(|module| module.join("/")));
            }
        }
    }
    let leads_back = |[from, to]: &&[String; 2]| {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![to]);
        while let Some(folder) = pending.pop() {
            let onward = imports.iter().filter(|[start, _]| start == folder).map(|[_, end]| end);
            pending.extend(onward.filter(|&end| reached.insert(end)));
        }
        reached.contains(from)
    };
    imports.iter().filter(leads_back).map(|[from, to]| format!("{from} imports {to}")).collect()
}

/// The module that a path leads to, through at most `hops` re-exports.
fn resolve(
    paths: &BTreeMap<&Names, Vec<(Names, String)>>,
    from: &Names,
    path: &[String],
    hops: usize,
) -> Names {
    let mut module = from.clone();
    for name in path {
        let inner = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if paths.contains_key(&inner) => module = inner,
            _ => match paths[&module].iter().find(|(_, alias)| alias == name) {
                Some((origin, _)) if hops > 0 => return resolve(paths, &module, origin, hops - 1),
                _ => break,
            },
        }
    }
    module
}

/// Each path outside comments and tests, with groups opened up, and the name that it brings in.
fn paths(text: &str) -> Vec<(Names, String)> {
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = Vec::from_iter(text.lines().map(|line| line.split("//").next().unwrap())).join(" ");
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let spaced = |c: char| if is_word(c) { c.to_string() } else { format!(" {c} ") };
    let code = String::from_iter(code.chars().map(spaced)).replace(":  :", "::");
    let (mut found, mut groups, mut path) = (Vec::new(), Vec::<Names>::new(), Names::new());
    let (mut last, mut in_use) = ("", false);
    for token in code.split_whitespace() {
        match token {
            "::" | "as" => {}
            "{" if last == "::" => groups.push(std::mem::take(&mut path)),
            _ if token.starts_with(is_word) && last == "::" => path.push(token.into()),
            _ => {
                if !path.is_empty() && (in_use || path.len() > 1) {
                    let alias = if last == "as" { token } else { path.last().unwrap() };
                    let alias = if in_use { alias.into() } else { String::new() };
                    found.push(([groups.concat(), path.clone()].concat(), alias));
                }
                path.clear();
                match token {
                    "use" | ";" => in_use = token == "use",
                    "}" => drop(groups.pop()),
                    _ if token.starts_with(is_word) && last != "as" => path.push(token.into()),
                    _ => {}
                }
            }
        }
        last = token;
    }
    found
}
