//! Prints, in Markdown, our figures beside those of the papers on relaxed ILU and on deflation.

use permea_solvers::gallery::papers::{self, Inclusion, Layered, Problem};
use permea_solvers::{SolveReport, SolverError};

const JUMPS: [(&str, f64); 3] = [("1", 1.0), ("10³", 1e3), ("10⁵", 1e5)];

/// A table's name, its first heading and the others.
fn start(name: &str, first: &str, headings: &[String]) {
    println!("<!-- {name} -->\n| {first} | {} |", headings.join(" | "));
    println!("|---|{}", "--:|".repeat(headings.len()));
}

fn row(label: impl std::fmt::Display, cells: impl Iterator<Item = String>) {
    println!("| {label} | {} |", cells.collect::<Vec<_>>().join(" | "));
}

fn count(outcome: Result<SolveReport, SolverError>) -> String {
    outcome.map_or("fails".into(), |report| report.iterations.to_string())
}

/// RILUCG's iterations on each problem. `published` has a row for each ω.
fn iterations(name: &str, problems: &[(String, Problem)], published: &[(f64, &[usize])]) {
    start(name, "ω", &problems.iter().map(|(heading, _)| heading.clone()).collect::<Vec<_>>());
    let ours = |omega| problems.iter().map(move |(_, problem)| count(problem.rilu(omega, 1e-4)));
    for &(omega, theirs) in published {
        row(
            omega,
            ours(Some(omega)).zip(theirs).map(|(ours, theirs)| format!("{ours} ({theirs})")),
        );
    }
    row("default", ours(None));
}

fn inclusions(shape: Inclusion, jumps: &[(&str, f64)]) -> Vec<(String, Problem)> {
    let sizes = |&(name, d): &(&str, f64)| {
        [74, 104, 149].map(|q| (format!("d = {name}, {q}²"), papers::inclusion(shape, q, d)))
    };
    jumps.iter().flat_map(sizes).collect()
}

fn relaxed_iterations() {
    iterations(
        "square",
        &inclusions(Inclusion::Square, &JUMPS),
        &[
            (0.0, &[35, 49, 69, 60, 81, 114, 75, 103, 142]),
            (0.5, &[30, 41, 58, 52, 71, 98, 65, 88, 123]),
            (0.9, &[22, 29, 41, 36, 50, 66, 45, 63, 86]),
            (0.95, &[20, 26, 35, 34, 43, 59, 42, 53, 74]),
            (0.96, &[20, 25, 34, 33, 42, 58, 41, 52, 72]),
            (0.97, &[19, 24, 32, 33, 41, 54, 42, 51, 67]),
            (0.98, &[18, 23, 30, 32, 40, 51, 39, 51, 63]),
            (0.99, &[18, 22, 29, 31, 39, 49, 40, 47, 59]),
            (0.991, &[18, 22, 28, 31, 38, 48, 40, 46, 57]),
            (0.992, &[18, 22, 28, 31, 38, 48, 40, 46, 58]),
            (0.993, &[18, 22, 28, 31, 37, 47, 40, 46, 57]),
            (0.996, &[19, 22, 26, 31, 37, 45, 41, 48, 55]),
            (0.999, &[21, 25, 28, 35, 39, 46, 45, 51, 61]),
            (1.0, &[23, 28, 35, 32, 43, 54, 40, 50, 60]),
        ],
    );
    iterations(
        "disc",
        &inclusions(Inclusion::Disc, &JUMPS[1..]),
        &[
            (0.0, &[65, 92, 130, 78, 106, 150]),
            (0.5, &[57, 80, 114, 68, 92, 132]),
            (0.9, &[43, 59, 85, 52, 71, 100]),
            (0.95, &[39, 53, 75, 48, 65, 90]),
            (0.96, &[39, 52, 71, 48, 62, 88]),
            (0.97, &[39, 51, 68, 48, 62, 83]),
            (0.98, &[37, 48, 66, 48, 59, 80]),
            (0.99, &[39, 47, 59, 51, 58, 74]),
            (0.993, &[40, 49, 58, 53, 59, 73]),
            (0.994, &[41, 47, 57, 53, 61, 73]),
            (0.999, &[48, 56, 65, 61, 72, 85]),
            (1.0, &[96, 143, 222, 174, 280, 466]),
        ],
    );
    let barriers = |curved| [70, 100, 150].map(|q| (format!("{q}²"), papers::barriers(q, curved)));
    iterations(
        "straight",
        &barriers(false),
        &[
            (0.0, &[137, 198, 298]),
            (0.5, &[117, 167, 252]),
            (0.9, &[80, 115, 172]),
            (0.95, &[69, 97, 147]),
            (0.96, &[66, 93, 139]),
            (0.97, &[63, 88, 130]),
            (0.98, &[58, 80, 118]),
            (0.99, &[52, 71, 101]),
            (0.999, &[33, 46, 66]),
            (0.9999, &[28, 34, 45]),
            (1.0, &[30, 36, 45]),
        ],
    );
    iterations(
        "curved",
        &barriers(true),
        &[
            (0.0, &[139, 199, 301]),
            (0.5, &[118, 170, 257]),
            (0.9, &[84, 121, 185]),
            (0.95, &[74, 105, 161]),
            (0.96, &[72, 102, 153]),
            (0.97, &[69, 96, 145]),
            (0.98, &[65, 90, 135]),
            (0.99, &[61, 83, 120]),
            (0.999, &[52, 69, 96]),
            (0.9995, &[53, 66, 96]),
            (0.9997, &[55, 68, 94]),
            (0.9999, &[62, 75, 103]),
            (1.0, &[133, 182, 346]),
        ],
    );
}

/// The best ω, and the condition numbers at 0, at that and at 1.
type Conditions = (f64, [f64; 3]);

/// Table 2, by the side and the jump.
#[rustfmt::skip]
const CONDITION_NUMBERS: [(usize, [Conditions; 3]); 6] = [
    (50, [(0.97, [93.975, 18.299, 15.359]), (0.98, [33469.0, 5161.2, 70.846]), (1.0, [3096828.0, 71.570, 71.570])]),
    (59, [(0.98, [129.77, 20.772, 18.278]), (0.99, [46208.0, 5168.5, 88.043]), (1.0, [4587893.0, 88.994, 88.994])]),
    (74, [(0.991, [202.29, 22.672, 23.197]), (0.991, [72419.0, 7750.7, 117.97]), (0.99, [6881839.0, 814687.0, 119.34])]),
    (89, [(0.99, [290.94, 32.380, 28.168]), (0.99, [105843.0, 11796.0, 149.06]), (0.992, [10322758.0, 134267.0, 150.87])]),
    (104, [(0.992, [395.83, 39.023, 33.180]), (0.993, [142177.0, 13590.0, 180.99]), (0.992, [13763667.0, 1448679.0, 183.24])]),
    (149, [(0.996, [806.82, 56.008, 48.386]), (0.996, [290696.0, 31347.0, 280.16]), (0.996, [24774620.0, 2137739.0, 283.68])]),
];

fn condition_numbers() {
    start("condition", "d, points", &["best ω", "ω = 0", "at best ω", "ω = 1"].map(String::from));
    let text =
        |value: f64| if value < 1e3 { format!("{value:.1}") } else { format!("{value:.2e}") };
    for (jump, (name, d)) in JUMPS.into_iter().enumerate() {
        for (q, by_jump) in CONDITION_NUMBERS {
            let (best, published) = by_jump[jump];
            let problem = papers::inclusion(Inclusion::Square, q, d);
            let cell = |(omega, theirs): (f64, f64)| {
                let ours = problem.rilu_spectrum(omega).expect("the factorisation exists");
                format!("{} ({})", text(ours.greatest / ours.least), text(theirs))
            };
            let cells = [0.0, best, 1.0].into_iter().zip(published).map(cell);
            row(format!("{name}, {q}²"), [best.to_string()].into_iter().chain(cells));
        }
    }
}

/// Table 3.
fn estimates() {
    const OMEGA: f64 = 0.99;
    const EPSILON: f64 = 1e-4;
    let headings = ["λ₁", "λ₂", "greatest λ", "traditional", "corrected", "actual"];
    start("estimates", "points", &headings.map(String::from));
    for (q, published) in [
        (50, ["2.35e-5", "0.806", "8.669", "3008", "38", "26"]),
        (59, ["1.69e-5", "0.747", "8.741", "3562", "40", "27"]),
        (74, ["1.08e-5", "0.649", "8.790", "4468", "44", "31"]),
        (89, ["7.5e-6", "0.558", "8.807", "5366", "48", "34"]),
        (104, ["5.5e-6", "0.478", "8.812", "6268", "52", "37"]),
        (149, ["2.7e-6", "0.304", "8.815", "8948", "68", "46"]),
    ] {
        let problem = papers::inclusion(Inclusion::Square, q, 1e5);
        let spectrum = problem.rilu_spectrum(OMEGA).expect("the factorisation exists");
        let ours = [
            format!("{:.2e}", spectrum.least),
            format!("{:.3}", spectrum.second),
            format!("{:.3}", spectrum.greatest),
            spectrum.traditional_estimate(EPSILON).to_string(),
            spectrum.corrected_estimate(EPSILON).to_string(),
            problem.rilu_iterations_to_error(OMEGA, EPSILON).expect("CG converges").to_string(),
        ];
        let cells = ours.iter().zip(published).map(|(ours, theirs)| format!("{ours} ({theirs})"));
        row(format!("{q}²"), cells);
    }
}

fn deflation() {
    const TOLERANCE: f64 = 1e-11;
    const SNAPSHOTS: &str = "basis = 'snapshots'";
    let sigmas = [1e-1, 1e-2, 1e-3];
    start("layered", "case and method", &sigmas.map(|sigma| format!("σ₂ = {sigma}")));
    let (open, closed) = (sigmas.map(Layered::open), sigmas.map(Layered::closed));
    for (label, cases, deflation, published) in [
        ("1, ICCG", &open, None, ["75", "103", "110"]),
        ("1, 5 snapshots", &open, Some((5, SNAPSHOTS)), ["1"; 3]),
        ("2, ICCG", &closed, None, ["90", "115", "131"]),
        ("2, 4 independent snapshots", &closed, Some((4, SNAPSHOTS)), ["1"; 3]),
        ("2, 15 dependent snapshots", &closed, Some((15, SNAPSHOTS)), ["fails"; 3]),
        ("2, 4 POD vectors of the 15", &closed, Some((15, "vectors = 4")), ["1"; 3]),
    ] {
        let ours = |case: &Layered| match deflation {
            None => case.problem.cg("'ic'", TOLERANCE),
            Some((snapshots, options)) => case.deflated(snapshots, options, TOLERANCE),
        };
        let cell = |(case, theirs)| format!("{} ({theirs})", count(ours(case)));
        row(label, cases.iter().zip(published).map(cell));
    }
}

fn main() {
    relaxed_iterations();
    condition_numbers();
    estimates();
    deflation();
}
