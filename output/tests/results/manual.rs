//! The manual's table of vectors is the summary registry's.

use permea_physics::summary::{Definition, TABLE};
use permea_physics::units::UnitSystem;

const HEAD: &str = "| mnemonics | name | meaning | metric | field | stored | history |\n";

fn line(row: &Definition) -> String {
    let endings = [row.ending].into_iter().chain(row.alias);
    let (tail, name_tail) = if row.is_of_tracers() { ("xxx", "_xxx") } else { ("", "") };
    let mnemonics = endings.flat_map(|ending| {
        row.entities.iter().map(move |it| format!("`{}{ending}{tail}`", it.letter()))
    });
    let [metric, field] = [UnitSystem::Metric, UnitSystem::Field].map(|it| it.unit(row.quantity).1);
    let otherwise = if row.zero_beside.is_some() { "; else 0" } else { "" };
    format!(
        "| {} | `{}{name_tail}` | {} | {metric} | {field} | {}{otherwise} | {} |\n",
        mnemonics.collect::<Vec<_>>().join(" "),
        row.name,
        row.meaning,
        row.stored.text,
        if row.has_history { "yes" } else { "" },
    )
}

#[test]
fn the_table_of_vectors_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/result-file.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (before, rest) = page.split_once(HEAD).unwrap();
    let (_, after) = rest.split_once("\n\n").unwrap();
    let rows: String = TABLE.iter().map(line).collect();
    let current = format!("{before}{HEAD}{}|\n{rows}\n{after}", "|---".repeat(7));
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, current).unwrap();
    } else {
        assert!(page == current, "run this test with UPDATE_DOCS=1");
    }
}
