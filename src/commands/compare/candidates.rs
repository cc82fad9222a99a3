//! The settings to try.

use super::Arguments;
use super::row::Row;
use crate::commands::Failure;
use crate::commands::options::combinations;
use permea_solvers::SolverSettings;
use permea_solvers::settings::assignment;
use toml::Table;

/// One preset of each kind: multigrid, its sturdier form, the paper's advice, lines, and ILU.
const SHORTLIST: [&str; 5] = ["default", "robust", "ipars", "lsor", "ilu"];

/// What Newton's default tolerances leave unconverged differs with the linear solver, and moves a
/// well's pressure as much as other time steps do. So `--same-steps` asks for this in every cell.
pub(super) const SAME_STEPS_TOLERANCE: f64 = 1e-4;

pub(super) struct Candidate {
    pub(super) name: String,
    pub(super) settings: SolverSettings,
}

/// Each preset or file under each combination. All are checked before anything runs.
pub(super) fn list(arguments: &Arguments, deck: &Table) -> Result<Vec<Candidate>, Failure> {
    let mut solvers: Vec<Option<&str>> =
        arguments.solver.iter().map(|name| Some(&**name)).collect();
    if !arguments.chooses_settings() {
        solvers.extend((!deck.is_empty()).then_some(None));
        solvers.extend(SHORTLIST.map(Some));
    } else if solvers.is_empty() {
        solvers.push(None);
    }
    let deck = &if arguments.same_steps { tightened(deck)? } else { deck.clone() };
    let mut candidates = Vec::new();
    for solver in solvers {
        for varied in combinations(&arguments.vary)? {
            let mut settings = arguments.settings.resolve_varied(deck, solver, &varied)?;
            // A fallback would pass another method's work off as this one's, so it is off unless
            // the command line itself asks for it.
            settings.linear.fallback = falls_back(arguments, &varied)?;
            let words: Vec<&str> = solver.into_iter().chain(varied.iter().map(|v| &**v)).collect();
            let name = if words.is_empty() { "deck".into() } else { words.join(" ") };
            candidates.push(Candidate { name, settings });
        }
    }
    Ok(candidates)
}

/// It takes the place of the deck's settings, so that a file or the command line can overrule it.
fn tightened(deck: &Table) -> Result<Table, Failure> {
    let mut settings = SolverSettings::default().with_layer(deck).map_err(Failure::input)?;
    settings.newton.local_tolerance = settings.newton.local_tolerance.min(SAME_STEPS_TOLERANCE);
    (settings.newton.relaxed_share, settings.newton.localise) = (0.0, false);
    Ok(Table::try_from(&settings).expect("settings are plain tables"))
}

fn falls_back(arguments: &Arguments, varied: &[String]) -> Result<bool, Failure> {
    let mut asked = false;
    for text in arguments.settings.set.iter().chain(varied) {
        let layer = assignment(text).map_err(Failure::input)?;
        let value = layer.get("linear").and_then(|linear| linear.get("fallback")?.as_bool());
        asked = value.unwrap_or(asked);
    }
    Ok(asked)
}

impl Candidate {
    /// One for each, with no work in it yet.
    pub(super) fn rows(candidates: &[Self]) -> Vec<Row> {
        let row = |(index, Self { name, settings }): (usize, &Self)| Row {
            settings: Table::try_from(settings).expect("settings are plain tables"),
            ..Row::new(index, name.clone())
        };
        candidates.iter().enumerate().map(row).collect()
    }
}
