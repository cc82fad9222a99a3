//! The ECLIPSE reader: one pass over the keywords, each handled as its row in the table says.

mod data;
mod include;
mod keywords;
mod numbers;
mod record;
mod scanner;
mod unsupported;

pub use keywords::keyword_page;

use crate::builder::{CaseBuilder, Part};
use crate::diagnostics::Diagnostics;
use crate::files::Files;
use crate::options::{ReadOptions, Strictness};
use crate::problem::{Problem, Result, shortened, suggestion};
use crate::schedule::ScheduleBuilder;
use crate::text::{Place, Source};
use keywords::{Data, Keyword, Notes, Section, Treatment};
use scanner::Scanner;
use std::ffi::OsStr;
use std::rc::Rc;
use unsupported::Unsupported;

struct Reader<'a> {
    builder: CaseBuilder,
    schedule: ScheduleBuilder,
    /// What keywords leave for later ones.
    notes: Notes,
    unsupported: Unsupported,
    files: &'a mut Files,
    options: ReadOptions,
    scanner: Scanner,
    /// The files that wait for their includes to end, from the root deck on.
    including: Vec<Scanner>,
    /// The identities of those files and the current one, then of some that have ended.
    open_files: Vec<Rc<OsStr>>,
    section: Section,
    /// The keyword being read, and where it stands.
    keyword: &'static str,
    place: Place,
    /// How many files waited when the keyword began.
    keyword_depth: usize,
    /// Of the keyword.
    records_read: usize,
    has_ended: bool,
}

pub(crate) fn read(source: Rc<Source>, files: &mut Files, options: &ReadOptions) -> CaseBuilder {
    let mut reader = Reader::new(source, files, CaseBuilder::new(), Section::Runspec);
    (reader.builder.diagnostics, reader.options) = (Diagnostics::new(options), *options);
    reader.builder.case.start = keywords::DEFAULT_START;
    reader.read_keywords();
    keywords::finish(&mut reader);
    reader.schedule.finish_into(&mut reader.builder);
    keywords::warn_of_unmatched(&mut reader.builder);
    reader.unsupported.report(&mut reader.builder.diagnostics, options);
    reader.builder
}

/// Adds a file of GRID keywords to the builder of another deck.
pub(crate) fn read_grid(
    source: Rc<Source>,
    builder: CaseBuilder,
    files: &mut Files,
    options: &ReadOptions,
) -> CaseBuilder {
    let mut reader = Reader::new(source, files, builder, Section::Grid);
    reader.notes.is_grid_file = true;
    reader.read_keywords();
    keywords::finish_grid(&mut reader);
    reader.unsupported.report(&mut reader.builder.diagnostics, options);
    reader.builder
}

impl<'a> Reader<'a> {
    fn new(
        source: Rc<Source>,
        files: &'a mut Files,
        builder: CaseBuilder,
        section: Section,
    ) -> Self {
        Self {
            builder,
            schedule: ScheduleBuilder::new(),
            notes: Notes::default(),
            unsupported: Unsupported::default(),
            open_files: vec![files.identity(source.name.as_ref())],
            files,
            options: ReadOptions::default(),
            place: source.place(0..0),
            scanner: Scanner::new(source),
            including: Vec::new(),
            section,
            keyword: "",
            keyword_depth: 0,
            records_read: 0,
            has_ended: false,
        }
    }

    fn read_keywords(&mut self) {
        while !self.has_ended && !self.builder.diagnostics.is_full() {
            if self.scanner.skip_blanks() {
                if let Err(problem) = self.read_keyword() {
                    self.report(problem);
                    self.recover();
                }
            } else if let Some(outer) = self.including.pop() {
                self.scanner = outer;
            } else {
                break;
            }
        }
    }

    fn read_keyword(&mut self) -> Result<()> {
        let line = self.scanner.line();
        if line.word.is_empty() {
            return self.pass_stray_line();
        }
        let word = line.word.to_ascii_uppercase();
        self.place = self.scanner.place(word.len());
        (self.keyword_depth, self.records_read) = (self.including.len(), 0);
        let keyword = keywords::find(&word);
        // TIME and CPR are summary vectors as well as keywords of other sections.
        let is_vector = |keyword: &Keyword| keywords::is_recorded(keyword.name);
        if self.section == Section::Summary && keyword.is_none_or(is_vector) {
            self.pass_word(true);
            return keywords::summary_vector(self, &word);
        }
        let Some(keyword) = keyword else {
            self.pass_word(true);
            let hint = suggestion(&word, keywords::names(self.section));
            let problem =
                self.place.problem(format!("unknown keyword `{}`{hint}", shortened(&word)));
            if self.options.strictness != Strictness::Low {
                return Err(problem);
            }
            self.warn(problem);
            return self.skip_data();
        };
        self.keyword = keyword.name;
        self.warn_of_second_keyword(keyword);
        self.pass_word(keyword.data.follows());
        keywords::check_in_action(self, keyword)?;
        let treatment = keyword.treatment_in(&self.builder.case);
        match treatment {
            Treatment::Supported if !keyword.belongs_in(self.section) => {
                return Err(keyword.misplaced(self.section));
            }
            Treatment::Supported => keywords::before_keyword(self, keyword)?,
            Treatment::Ignored | Treatment::RefusedWithHysteresis => {
                self.unsupported.ignore(keyword.name)
            }
            Treatment::Warned(cause) => {
                let problem =
                    self.place.problem(format!("{} is not applied: {cause}", keyword.name));
                match self.options.strictness {
                    Strictness::High => self.report(problem),
                    _ => self.warn(problem),
                }
            }
            // No flag can leave these out: every number would be misread.
            Treatment::OtherUnits => {
                return Err(
                    format!("{word} units are not supported; METRIC, FIELD and LAB are").into()
                );
            }
            Treatment::Refused(topic) => {
                self.unsupported.refuse(format!("{} ({topic})", keyword.name), self.place.clone());
            }
        }
        match keyword.data {
            Data::Array(_) if treatment == Treatment::Ignored => self.read_data(Data::Unread),
            data => self.read_data(data),
        }
    }

    /// Moves past a keyword, and past the rest of its line unless its data begin there.
    fn pass_word(&mut self, takes_data: bool) {
        let line = self.scanner.line();
        if takes_data && line.has_data() {
            self.scanner.position += line.word.len();
        } else {
            self.scanner.skip_line();
        }
    }

    /// ECLIPSE reads one keyword a line, so `OIL WATER` is a deck without water.
    fn warn_of_second_keyword(&mut self, first: &Keyword) {
        let rest = self.scanner.line().rest;
        let second = rest.split_whitespace().next().and_then(keywords::find);
        if let Some(second) = second
            && !first.data.follows()
            && second.is_supported()
            && second.belongs_in(self.section)
        {
            let message = format!("{} is not read: a keyword needs a line of its own", second.name);
            self.warn(self.place.problem(message));
        }
    }

    fn pass_stray_line(&mut self) -> Result<()> {
        let text = self.scanner.line().rest;
        let place = self.scanner.place(text.len());
        if text.starts_with('/') {
            self.warn(place.problem("a stray / is ignored"));
        } else if text.contains(char::is_alphanumeric) {
            let hint = match self.keyword {
                "" => String::new(),
                last => format!("; has {last} more records than it takes, or a / too early?"),
            };
            self.scanner.skip_line();
            return Err(place.problem(format!("expected a keyword{hint}")));
        } else {
            self.warn(place.problem("a line that is neither a keyword nor a comment is ignored"));
        }
        self.scanner.skip_line();
        Ok(())
    }

    fn report(&mut self, problem: Problem) {
        let part = match self.section {
            Section::Runspec | Section::Grid | Section::Edit => Part::Grid,
            Section::Props | Section::Regions => Part::Fluids,
            Section::Solution => Part::Initial,
            Section::Summary | Section::Schedule => Part::Schedule,
        };
        // Nothing more can be read without the size of the grid.
        self.has_ended |= problem.is_absence && self.dimensions().is_err();
        self.builder.report(part, problem.at(&self.place));
    }

    fn warn(&mut self, problem: Problem) {
        self.builder.diagnostics.warn(problem);
    }

    /// For a keyword that only asks for a report, whose faults must not stop a run.
    fn leniently(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(problem) = read(self) {
            self.warn(problem.at(&self.place));
        }
    }

    /// Notes an item that would change the result, but is not supported.
    fn refuse(&mut self, record: &record::Record, n: usize, what: &str) {
        self.unsupported
            .refuse(format!("{} item {n} ({what})", record.keyword), record.place_of(n));
    }

    /// Refuses each of these items that is given a positive value.
    fn refuse_positive(&mut self, record: &record::Record, items: &[(usize, &str)]) -> Result<()> {
        for &(n, what) in items {
            if record.is_positive(n)? {
                self.refuse(record, n, what);
            }
        }
        Ok(())
    }

    /// The size of the grid, which must be known by now.
    fn dimensions(&self) -> Result<[usize; 3]> {
        match self.builder.dimensions() {
            [0, ..] => Err(Problem::absence("the size of the grid must be given first, by DIMENS")),
            dimensions => Ok(dimensions),
        }
    }
}
