//! All the errors and warnings of a deck, each shown with its line.

use crate::options::ReadOptions;
use crate::problem::Problem;
use crate::text::Excerpt;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::collections::BTreeSet;
use std::fmt;

/// Of errors, and again of warnings. Any further ones are only counted.
const MOST_SHOWN: usize = 50;

pub(crate) const HOW_TO_SEE_ALL: &str = "`permea check DECK --all` lists them all";

/// Displays its errors, then its warnings. Like any Rust error, it leaves the first `error: ` to
/// whoever prints it.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    errors: List,
    warnings: List,
    already_warned: BTreeSet<String>,
    lists_all: bool,
    /// What is not supported and was left out, as a warning says.
    pub(crate) dropped: Vec<String>,
}

#[derive(Clone, Debug, Default)]
struct List {
    shown: Vec<Diagnostic>,
    count: usize,
}

#[derive(Clone, Debug)]
struct Diagnostic {
    message: String,
    excerpt: Option<Excerpt>,
}

impl Diagnostics {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self { lists_all: options.lists_all, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.errors.count + self.warnings.count == 0
    }

    pub fn error_count(&self) -> usize {
        self.errors.count
    }

    pub fn warning_count(&self) -> usize {
        self.warnings.count
    }

    /// Without the word `warning` before each.
    pub fn each_warning(&self) -> impl Iterator<Item = String> {
        let rendered = self.warnings.render(Level::WARNING, "warnings").into_iter();
        rendered.map(|text| text.trim_start_matches("warning: ").into())
    }

    pub(crate) fn error(&mut self, problem: Problem) {
        self.errors.push(problem, self.lists_all);
    }

    /// A warning that is repeated, as a schedule repeats its keywords, is given once.
    pub(crate) fn warn(&mut self, problem: Problem) {
        if self.already_warned.insert(problem.message.clone()) {
            self.warnings.push(problem, self.lists_all);
        }
    }

    /// Whether there are so many errors that reading on would help nobody.
    pub(crate) fn is_full(&self) -> bool {
        !self.lists_all && self.errors.count > MOST_SHOWN
    }

    /// The warnings, if there is no error.
    pub(crate) fn into_result(self) -> Result<Self, Self> {
        if self.errors.count == 0 { Ok(self) } else { Err(self) }
    }
}

impl List {
    fn push(&mut self, problem: Problem, lists_all: bool) {
        self.count += 1;
        if lists_all || self.shown.len() < MOST_SHOWN {
            let excerpt = problem.place.map(|place| place.excerpt());
            self.shown.push(Diagnostic { message: problem.message, excerpt });
        }
    }

    fn render(&self, level: Level<'static>, plural: &str) -> Vec<String> {
        let mut parts: Vec<_> = self.shown.iter().map(|one| one.render(level.clone())).collect();
        if self.count > self.shown.len() {
            parts.push(format!("further {plural} are not shown; {HOW_TO_SEE_ALL}"));
        }
        parts
    }
}

impl Diagnostic {
    fn render(&self, level: Level<'static>) -> String {
        let mut lines = self.message.lines();
        let mut group = Group::with_title(level.clone().primary_title(lines.next().unwrap_or("")));
        if let Some(excerpt) = &self.excerpt {
            let snippet = Snippet::source(&excerpt.text)
                .path(&excerpt.file)
                .line_start(excerpt.line)
                .annotation(AnnotationKind::Primary.span(excerpt.marked.clone()));
            group = group.element(snippet);
        }
        let notes = lines.map(|line| level.clone().no_name().message(line));
        Renderer::plain().render(&[group.elements(notes)])
    }
}

impl From<Problem> for Diagnostics {
    fn from(problem: Problem) -> Self {
        let mut diagnostics = Self::default();
        diagnostics.error(problem);
        diagnostics
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut parts = self.errors.render(Level::ERROR, "errors");
        parts.extend(self.warnings.render(Level::WARNING, "warnings"));
        let text = parts.join("\n");
        formatter.write_str(text.strip_prefix("error: ").unwrap_or(&text))
    }
}

impl std::error::Error for Diagnostics {}
