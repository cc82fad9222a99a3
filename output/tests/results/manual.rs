//! The manual's table of vectors is the summary registry's.

use permea_physics::summary::{Definition, Entity, rows};
use permea_physics::units::UnitSystem;

const HEAD: &str = "| mnemonics | name | meaning | metric | field | stored | history |\n";

fn line(row: &Definition) -> String {
    let (tail, name_tail) = if row.is_of_tracers() { ("xxx", "_xxx") } else { ("", "") };
    let spell = |entities: &[Entity], mark| {
        let endings = [row.ending].into_iter().chain(row.alias);
        let spell =
            |ending, it: &Entity| format!("`{}{ending}{}{tail}`{mark}", it.letter(), it.suffix());
        Vec::from_iter(endings.flat_map(|ending| entities.iter().map(move |it| spell(ending, it))))
    };
    let mark = if row.entities.is_empty() { "" } else { "†" };
    let mnemonics = [spell(row.entities, ""), spell(row.on_request, mark)].concat();
    let [metric, field] = [UnitSystem::Metric, UnitSystem::Field].map(|it| it.unit(row.quantity).1);
    let otherwise = if row.zero_beside.is_some() { "; else 0" } else { "" };
    format!(
        "| {} | `{}{name_tail}` | {} | {metric} | {field} | {}{otherwise} | {} |\n",
        mnemonics.join(" "),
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
    let rows: String = rows().map(line).collect();
    let current = format!("{before}{HEAD}{}|\n{rows}\n{after}", "|---".repeat(7));
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, current).unwrap();
    } else {
        assert!(page == current, "run this test with UPDATE_DOCS=1");
    }
}
