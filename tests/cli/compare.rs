//! `permea compare`, `permea presets`, and the pages that describe the solvers.

use crate::support::{Results, Scratch, assert_close, bundled};
use permea_solvers::SolverSettings;
use serde_json::Value;

/// A waterflood of 75 cells.
const DECK: &str = "RUNSPEC\nDIMENS\n5 5 3 /\nOIL\nWATER\nMETRIC
GRID\nDX\n75*50 /\nDY\n75*50 /\nDZ\n75*4 /\nTOPS\n25*2000 /\nPORO\n75*0.2 /
PERMX\n30*200 45*50 /\nPERMY\n75*100 /\nPERMZ\n75*10 /
PROPS\nDENSITY\n850 1000 1 /\nPVTW\n200 1 4E-5 0.5 0 /\nPVCDO\n200 1.1 1E-4 2 0 /\nROCK\n200 4E-5 /
SWOF\n0.2 0 1 0\n0.5 0.2 0.3 0\n1 1 0 0 /
SOLUTION\nEQUIL\n2000 200 2100 /
SCHEDULE\nWELSPECS\nI G 1 1 1* WATER /\nP G 5 5 1* OIL /\n/
COMPDAT\nI 2* 1 3 OPEN 2* 0.2 /\nP 2* 1 3 OPEN 2* 0.2 /\n/
WCONINJE\nI WATER OPEN RATE 100 1* 400 /\n/\nWCONPROD\nP OPEN BHP 5* 150 /\n/
TSTEP\n4*50 /\n";

pub(crate) fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("A.DATA", DECK);
    scratch
}

pub(crate) fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// The rows of `--json`, in the order given.
pub(crate) fn rows(scratch: &Scratch, arguments: &[&str]) -> Vec<Value> {
    let text = scratch.succeed(&[&["compare", "--json"], arguments].concat());
    let mut rows: Vec<Value> = serde_json::from_str(&text).unwrap();
    let complete = rows.iter().take_while(|row| row["status"] == "complete");
    assert!(complete.map(|row| number(row, "seconds")).is_sorted());
    rows.sort_by_key(|row| row["run"].as_u64());
    rows
}

pub(crate) fn number(row: &Value, field: &str) -> f64 {
    row[field].as_f64().unwrap()
}

#[test]
fn the_shortlist_is_ranked_and_ends_with_settings_that_can_be_used() {
    let scratch = scratch();
    let table = scratch.succeed(&words("compare A.DATA"));
    let ranks: Vec<_> = table.lines().skip(1).take(5).map(|line| &line[..1]).collect();
    assert_eq!(ranks, ["1", "2", "3", "4", "5"], "{table}");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1, "nothing is left behind");

    let winner = table.lines().nth(1).unwrap().split_whitespace().nth(1).unwrap();
    scratch.write("best.toml", &table[table.find("[solver]").unwrap()..]);
    let both = rows(&scratch, &["A.DATA", "--solver", "best.toml", "--solver", winner]);
    assert_eq!(both[0]["settings"], both[1]["settings"]);
    assert_eq!(both[0]["linear_iterations"], both[1]["linear_iterations"]);
}

#[test]
fn every_decoupling_scheme_smoother_and_pressure_method_combine() {
    let pressure = "linear.pressure=amg,amg-two-stage,mlilu,mlilu-two-stage,line-gauss-seidel,lsor,\
                    neumann,neumann-gmres,separable,separable-two-stage";
    // With no restart GMRES cannot stall, so even the weakest combination must get there.
    let line = format!(
        "A.DATA --replay --samples 2 --set linear.restart=200 --vary {pressure} \
         --vary linear.decoupling=cpr,householder,quasi-impes,true-impes,none \
         --vary linear.scheme=combinative,block-gauss-seidel,single-stage \
         --vary linear.smoother=ilu,dilu,lsor,richardson"
    );
    let all = rows(&scratch(), &words(&line));
    assert_eq!(all.len(), 600);
    for row in all {
        assert_eq!(row["status"], "complete", "{}: {}", row["name"], row["error"]);
        assert_eq!(row["newton_iterations"], 2);
    }
}

#[test]
fn rows_hold_the_counts_of_a_run_and_their_kept_files_compare_alike() {
    let scratch = scratch();
    let line = "A.DATA --vary linear.pressure=amg,lsor --vary time.max_step=50,5 --keep kept";
    let runs = rows(&scratch, &words(&format!("{line} --report all.html")));
    assert_eq!(runs[3]["name"], "linear.pressure=lsor time.max_step=5");
    assert_eq!(runs[3]["settings"]["linear"]["fallback"], false);
    assert!(std::fs::read_to_string(scratch.path("all.html")).unwrap().contains("time.max_step=5"));

    let options = words("--set linear.pressure=lsor --set time.max_step=5");
    let alone = scratch.run("A.DATA", DECK, &options);
    for count in ["time_steps", "newton_iterations", "linear_iterations"] {
        assert_eq!(runs[3][count], alone.count(count));
    }
    let files: Vec<&str> = runs.iter().map(|row| row["file"].as_str().unwrap()).collect();
    assert_eq!(Results::open(&scratch.path(files[3])).states("pressure"), alone.states("pressure"));

    // Shorter steps change the answer, and another linear solver hardly does.
    let departures: Vec<f64> = runs.iter().map(|row| number(row, "departure")).collect();
    assert!(departures[0] == 0.0 && departures[2] < 0.2 * departures[1], "{departures:?}");
    let [first, second] = [0, 1].map(|run| Results::open(&scratch.path(files[run])));
    assert!(runs[1]["departure_in"].as_str().unwrap().ends_with("water_total"));
    let difference = first.last("field/water_total") - second.last("field/water_total");
    assert_close(
        departures[1],
        difference / (0.1 * first.last("field/water_injection_total")),
        1e-9,
    );

    for (stored, run) in rows(&scratch, &files).iter().zip(&runs) {
        for field in ["status", "settings", "linear_iterations", "departure"] {
            assert_eq!(stored[field], run[field]);
        }
    }
}

#[test]
fn a_setting_that_fails_is_a_row_with_its_cause_and_the_rest_go_on() {
    let scratch = scratch();
    scratch.write("refused.toml", "linear = { method = 'gmres', pressure = 'neumann-gmres' }");
    let weak = "linear = { scheme = 'single-stage', smoother = 'richardson', max_iterations = 1 }";
    scratch.write("weak.toml", format!("{weak}\ntime.min_step = 0.5"));
    let line = "A.DATA --solver refused.toml --solver weak.toml --solver default";
    let runs = rows(&scratch, &words(line));
    assert_eq!([0, 1, 2].map(|run| &runs[run]["status"]), ["failed", "failed", "complete"]);
    assert!(runs[0]["error"].as_str().unwrap().contains("fgmres"));
    assert!(runs[1]["error"].as_str().unwrap().contains("linear solver"));
    assert!(number(&runs[1], "linear_iterations") > 0.0, "wasted work counts");

    let csv = scratch.succeed(&words(&format!("compare {line} --csv")));
    let records: Vec<_> =
        csv::Reader::from_reader(csv.as_bytes()).into_records().flatten().collect();
    assert_eq!([&records[0][2], &records[0][3], &records[2][3]], ["default", "complete", "failed"]);
    assert_eq!(records[0][8], runs[2]["linear_iterations"].to_string());

    for more in ["", " --replay"] {
        let late = scratch.permea(&words(&format!("compare A.DATA --time-limit 1e-9{more}")));
        assert_eq!(late.status, Some(1));
        assert_eq!(late.stdout.matches("passed the time limit").count(), 5, "{}", late.stdout);
    }
}

#[test]
fn replay_gives_every_setting_the_systems_of_one_run() {
    let scratch = scratch();
    let run = &rows(&scratch, &words("A.DATA --solver default"))[0];
    let all =
        rows(&scratch, &words("A.DATA --replay --samples 999 --solver default --solver dilu"));
    assert!(all.iter().all(|row| row["newton_iterations"] == run["newton_iterations"]));
    assert!(number(&all[1], "linear_iterations") > 1.5 * number(&all[0], "linear_iterations"));
}

#[test]
fn bad_usage_is_refused_before_anything_runs() {
    let scratch = scratch();
    for (line, expected) in [
        ("A.DATA --vary linear.pressure=amg,lsro", "did you mean `lsor`"),
        ("A.DATA --vary linear.pressure", "KEY=A,B,C"),
        ("A.DATA --solver default --solver nothing", "the presets are"),
        ("A.DATA --replay --vary newton.forcing=0.1,0.01", "differ in `newton`"),
        ("A.DATA --report A.DATA", "one of the inputs"),
        ("A.DATA --time-limit 0", "above 0"),
        ("A.DATA --replay --plot A.DATA", "one of the inputs"),
        ("A.DATA --plot p.svg", "--replay"),
        ("A.DATA --replay --same-steps", "cannot be used with"),
        ("A.DATA --repeat 0", "--repeat"),
        ("a.h5 b.h5 --repeat 2", "give one deck"),
        ("a.h5 b.h5 --solver ilu", "give one deck"),
        ("a.h5 b.h5", "a.h5"),
    ] {
        let message = scratch.fail(2, &words(&format!("compare {line}")));
        assert!(message.contains(expected) && !message.contains("Running"), "{message}");
    }
}

#[test]
fn each_listed_preset_runs_and_is_in_the_manual() {
    let (scratch, manual) = (scratch(), include_str!("../../docs/comparing.md"));
    for line in scratch.succeed(&["presets"]).lines() {
        let (name, description) = line.split_once(' ').unwrap();
        assert!(manual.contains(&format!("| `{name}` | {} |", description.trim())), "{line}");
        scratch.write("printed.toml", scratch.succeed(&["presets", name]));
        let both = rows(&scratch, &["A.DATA", "--solver", name, "--solver", "printed.toml"]);
        assert_eq!(both[0]["status"], "complete");
        assert_eq!(both[0]["settings"], both[1]["settings"]);
    }
}

#[test]
fn the_papers_findings_hold_on_the_layered_hydrology_model() {
    let (scratch, deck) = (Scratch::new(), bundled("study/hydrology-layered-coarse.DATA"));
    let counts = |varied: &str| -> Vec<f64> {
        let line =
            format!("--replay --samples 6 --solver lsor --set newton.forcing=1e-2 --vary {varied}");
        let all = rows(&scratch, &[&[&*deck], &words(&line)[..]].concat());
        all.iter().map(|row| number(row, "linear_per_newton")).collect()
    };
    let lines = counts("linear.pressure=lsor,line-gauss-seidel,neumann-gmres,neumann");
    assert!(lines[0] < lines[1] && lines[2] < lines[3], "{lines:?}");
    assert!(lines[0] < counts("linear.scheme=block-gauss-seidel")[0]);
    let multilevel = counts(
        "linear.pressure={kind='amg',aggregation_levels=0},mlilu,amg-two-stage,mlilu-two-stage",
    );
    let fewest = lines.into_iter().fold(3.6, f64::min);
    assert!(multilevel.iter().all(|&count| count < fewest), "{multilevel:?} against {fewest}");
}

const SETTINGS_PAGE: &str = include_str!("../../docs/solvers.md");

fn settings_table(assignment: &str) -> Result<toml::Table, String> {
    let settings = SolverSettings::from_toml(assignment).map_err(|error| error.to_string())?;
    Ok(settings.to_toml().parse().unwrap())
}

/// The names that an error offers in place of a wrong one.
fn offered(assignment: &str) -> Vec<String> {
    let message = settings_table(assignment).unwrap_err();
    let names = message.split_once("expected").map_or("", |(_, names)| names).split(';').next();
    let mut names: Vec<_> = names.unwrap().split('`').skip(1).step_by(2).map(Into::into).collect();
    names.sort();
    names
}

/// The rows of the page's tables that start with a name, each without its quotes and with the rest.
fn named_rows(text: &str) -> Vec<(&str, &str)> {
    let mut rows: Vec<_> =
        text.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("` | ")).collect();
    rows.sort();
    rows
}

fn states(text: &str, key: &str, default: &toml::Value) -> bool {
    let parsed = text.split('`').filter_map(|code| code.parse::<toml::Table>().ok());
    parsed.into_iter().any(|table| table.get(key) == Some(default))
}

#[test]
fn the_manual_has_every_setting_with_its_default() {
    let rows = named_rows(SETTINGS_PAGE);
    for (group, defaults) in settings_table("").unwrap() {
        let prefix = format!("{group}.");
        let rows = rows.iter().filter_map(|(key, rest)| Some((key.strip_prefix(&prefix)?, rest)));
        let keys: Vec<_> = rows.clone().map(|(key, _)| key).collect();
        assert_eq!(keys, offered(&format!("{group}.x = 1")));
        for (key, rest) in rows {
            let stated = rest.split(" |").next().unwrap().trim_matches('`').parse::<toml::Value>();
            let default = defaults.get(key).map(|value| value.get("kind").unwrap_or(value));
            assert_eq!(stated.ok().as_ref(), default, "{group}.{key} in docs/solvers.md");
        }
    }
}

#[test]
fn the_manual_has_every_method_with_its_options() {
    for key in ["decoupling", "scheme", "smoother", "pressure"] {
        let section = SETTINGS_PAGE.split_once(&format!("### `linear.{key}`")).unwrap().1;
        let rows = named_rows(section.split("\n#").next().unwrap());
        let names: Vec<_> = rows.iter().map(|row| row.0).collect();
        assert_eq!(names, offered(&format!("linear.{key} = 'x'")));
        for (name, own) in rows {
            let method = format!("linear.{key}.kind = '{name}'");
            let Ok(settings) = settings_table(&method) else { continue };
            let Some(defaults) = settings["linear"][key].as_table() else { continue };
            let text = with_references(own);
            for option in offered(&format!("{method}\nlinear.{key}.x = 1")) {
                let is_stated = match defaults.get(&option).filter(|value| !value.is_table()) {
                    Some(default) => states(&text, &option, default),
                    None => text.contains(&format!("`{option}`:")),
                };
                assert!(is_stated, "`{option}` of `{name}` in docs/solvers.md");
            }
        }
    }
}

/// A row, followed by those that its options refer to with "As `name`".
fn with_references(row: &str) -> String {
    let referred = row.rsplit_once("| As `").and_then(|(_, rest)| rest.split_once('`'));
    let first_row =
        |(name, _)| SETTINGS_PAGE.split_once(&format!("\n| `{name}` |"))?.1.lines().next();
    format!("{row}{}", referred.and_then(first_row).map(with_references).unwrap_or_default())
}
