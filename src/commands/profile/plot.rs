//! The convergence plot, as SVG: the residual against the iteration, with a line for each method.

use super::Profile;
use std::io::{self, Write};
use std::path::Path;

/// Okabe and Ito's colours. The dashes tell the lines apart in print, and repeat at another pace.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 4] = ["none", "7 3", "2 2", "8 3 2 3"];

/// The frame's edges, and the height of a line of the legend.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 570.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 400.0;
const LEADING: f64 = 20.0;

pub(crate) struct Method<'a> {
    pub(crate) name: &'a str,
    pub(crate) has_failed: bool,
    pub(crate) profile: &'a Profile,
}

/// Draws the system that took the most iterations, of those that every method reached. `title`
/// names a system by its place.
pub(crate) fn write(
    path: &Path,
    methods: &[Method],
    title: impl Fn(usize) -> String,
) -> permea_output::Result<()> {
    let histories = || methods.iter().map(|method| &method.profile.residual_history);
    let shared = histories().map(Vec::len).filter(|&count| count > 0).min().unwrap_or(0);
    let work = |&system: &usize| -> usize {
        histories().filter_map(|all| all.get(system)).map(Vec::len).sum()
    };
    let system = (0..shared).max_by_key(work).unwrap_or(0);
    let line = |method: &Method| Line {
        label: format!("{}{}", method.name, if method.has_failed { " (failed)" } else { "" }),
        residuals: method.profile.residual_history.get(system).cloned().unwrap_or_default(),
    };
    let lines: Vec<Line> = methods.iter().map(line).collect();
    permea_output::write_file(path, |out| draw(out, &title(system), &lines))
}

struct Line {
    label: String,
    residuals: Vec<f64>,
}

impl Line {
    /// Each iteration with the logarithm of its residual, up to a breakdown. An exact solution is
    /// drawn at the rounding error.
    fn points(&self) -> impl Iterator<Item = (usize, f64)> {
        let finite = self.residuals.iter().take_while(|residual| residual.is_finite());
        finite.map(|residual| residual.max(f64::EPSILON).log10()).enumerate()
    }
}

fn draw(out: &mut dyn Write, title: &str, lines: &[Line]) -> io::Result<()> {
    let longest = lines.iter().map(|line| line.label.chars().count()).max().unwrap_or(0);
    let width = RIGHT + 70.0 + 8.0 * longest as f64;
    let height = (BOTTOM + 50.0).max(TOP + LEADING * (lines.len() + 1) as f64);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
<text x="{LEFT}" y="25" font-size="15">{}</text>"#,
        escape(title)
    )?;
    let axes = Axes::around(lines);
    axes.draw(out)?;
    for (number, line) in lines.iter().enumerate() {
        let (colour, dashes) = (COLOURS[number % COLOURS.len()], DASHES[number % DASHES.len()]);
        let pen = format!(
            r#"fill="none" stroke="{colour}" stroke-width="1.8" stroke-dasharray="{dashes}""#
        );
        let points = line.points().map(|(i, log)| format!("{:.2},{:.2}", axes.x(i), axes.y(log)));
        writeln!(out, r#"<polyline points="{}" {pen}/>"#, points.collect::<Vec<_>>().join(" "))?;
        let (x, y) = (RIGHT + 15.0, TOP + LEADING * (number as f64 + 0.5));
        writeln!(out, r#"<path d="M{x} {y}h32" {pen}/>"#)?;
        writeln!(out, r#"<text x="{}" y="{y}" dy="4">{}</text>"#, x + 40.0, escape(&line.label))?;
    }
    writeln!(out, "</svg>")
}

struct Axes {
    iterations: usize,
    /// The lowest and highest power of ten.
    decades: [i32; 2],
}

impl Axes {
    fn around(lines: &[Line]) -> Self {
        let (mut iterations, mut low, mut high) = (1_usize, -1, 0);
        for (iteration, log) in lines.iter().flat_map(Line::points) {
            iterations = iterations.max(iteration);
            (low, high) = (low.min(log.floor() as i32), high.max(log.ceil() as i32));
        }
        Self { iterations: iterations.next_multiple_of(tick(iterations)), decades: [low, high] }
    }

    fn x(&self, iteration: usize) -> f64 {
        LEFT + (RIGHT - LEFT) * iteration as f64 / self.iterations as f64
    }

    fn y(&self, log: f64) -> f64 {
        let [low, high] = self.decades.map(f64::from);
        TOP + (BOTTOM - TOP) * (high - log) / (high - low)
    }

    fn draw(&self, out: &mut dyn Write) -> io::Result<()> {
        for iteration in (0..=self.iterations).step_by(tick(self.iterations)) {
            let x = self.x(iteration);
            writeln!(
                out,
                r##"<path d="M{x:.2} {TOP}V{BOTTOM}" stroke="#ddd"/><text x="{x:.2}" y="{BOTTOM}" dy="18" text-anchor="middle">{iteration}</text>"##
            )?;
        }
        let [low, high] = self.decades;
        for decade in (low..=high).rev().step_by(tick((high - low) as usize)) {
            let (y, power) = (self.y(decade.into()), decade.to_string().replace('-', "−"));
            writeln!(
                out,
                r##"<path d="M{LEFT} {y:.2}H{RIGHT}" stroke="#ddd"/><text x="{}" y="{:.2}">10<tspan dy="-6" font-size="10">{power}</tspan></text>"##,
                LEFT - 40.0,
                y + 4.0
            )?;
        }
        let (centre, middle) = (LEFT.midpoint(RIGHT), TOP.midpoint(BOTTOM));
        writeln!(
            out,
            r#"<path d="M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}Z" fill="none" stroke="black"/>
<text x="{centre}" y="{BOTTOM}" dy="40" text-anchor="middle">iteration</text>
<text transform="translate(18 {middle}) rotate(-90)" text-anchor="middle">relative residual</text>"#
        )
    }
}

/// The least round step that crosses this span in ten.
fn tick(span: usize) -> usize {
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    steps.find(|step| 10 * step >= span).expect("the steps grow without end")
}

/// XML has no way to write most control characters, or the last two of the basic plane.
fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || "\u{fffe}\u{ffff}".contains(c), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
