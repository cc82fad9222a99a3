//! Files of numbers as scripts and spreadsheets save them, with any usual separator and header.

use crate::limits;
use crate::problem::{Result, shortened, suggestion};
use crate::text::{Source, parse_number};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(super) enum Column<'a> {
    Named(&'a str),
    /// From 1.
    Numbered(i64),
}

/// Hands over each number, or those of one column, with its span. Returns the width of the first row.
///
/// `expected` is the likely count, which tells a column of decimal commas from pairs of numbers.
pub(super) fn read_numbers(
    source: &Rc<Source>,
    column: Option<Column>,
    expected: usize,
    mut take: impl FnMut(f64, Range<usize>),
) -> Result<usize> {
    let lines = source.text.lines().map(content).filter(|line| !is_empty_row(line));
    let header: Vec<&str> = lines.clone().take_while(|line| is_header(line)).collect();
    let data = lines.skip_while(|line| is_header(line));
    let separator = separator(data.clone(), expected);
    let index = column.map(|column| find(column, &header, separator, source)).transpose()?;
    let span = |field: &str| {
        let start = field.as_ptr() as usize - source.text.as_ptr() as usize;
        start..start + field.len()
    };
    let (mut width, mut count, mut commas) = (None, 0, Commas::default());
    for line in data {
        let mut row = fields(line, separator);
        width.get_or_insert(row.len());
        if let Some(index) = index {
            row = vec![row.get(index).copied().unwrap_or(&line[line.len()..])];
        }
        for field in row {
            let problem = |cause: &str| source.place(span(field)).problem(cause);
            if field.is_empty() {
                return Err(problem("a value is missing here"));
            }
            for word in field.split_whitespace() {
                let (repeats, number) = word.split_once('*').unwrap_or(("1", word));
                let (Ok(repeats), Some(value)) = (repeats.parse::<usize>(), commas.parse(number))
                else {
                    return Err(problem(&format!("`{}` is not a finite number", shortened(field))));
                };
                // Leave room to tell the user of surplus columns, but none for a runaway repeat count.
                let most = if repeats > 1 { expected } else { 8 * limits::CELLS };
                count = repeats.saturating_add(count);
                limits::check(count, most, "values").map_err(|cause| problem(&cause.message))?;
                (0..repeats).for_each(|_| take(value, span(word)));
            }
        }
    }
    match commas.doubtful() {
        Some(field) => Err(source.place(span(field)).problem(format!(
            "the comma in `{}` may mark decimals or thousands; save the file with decimal points and no grouping",
            shortened(field)
        ))),
        None => Ok(width.unwrap_or(0)),
    }
}

/// A line without its comment, and without the slash that ends an ECLIPSE array.
fn content(line: &str) -> &str {
    let end = [line.find('#'), line.find("--")].into_iter().flatten().min().unwrap_or(line.len());
    line[..end].trim_end().trim_end_matches('/')
}

fn is_empty_row(line: &str) -> bool {
    line.chars().all(|one| one.is_whitespace() || ",;|\"".contains(one))
}

/// A title or a row of names: none of its fields begins with a number.
fn is_header(line: &str) -> bool {
    let mut words =
        line.split([',', ';', '\t', '|']).map(|word| word.trim().trim_matches(['"', '\'']));
    let is_number = |word: &str| {
        word.split_whitespace().next().is_some_and(|start| {
            let start = start.rsplit('*').next().unwrap_or(start);
            start.parse::<f64>().is_ok() || parse_number(start).is_some()
        })
    };
    !words.any(is_number)
}

/// `None` parts the fields by blanks.
fn separator<'a>(data: impl Iterator<Item = &'a str> + Clone, expected: usize) -> Option<char> {
    let has = |mark: char| data.clone().any(|line| line.contains(mark));
    // Further down, the same mark may be part of a remark.
    let first_has = |mark: char| data.clone().next().is_some_and(|line| line.contains(mark));
    let count = || data.clone().flat_map(str::split_whitespace).count();
    let is_list = || data.clone().any(|line| line.ends_with(',') || line.contains(", "));
    if let Some(mark) = [';', '|'].into_iter().find(|&mark| first_has(mark)) {
        Some(mark)
    } else if has(',')
        && (is_list() || !first_has('\t') && (has('.') || has('"') || count() != expected))
    {
        Some(',')
    } else {
        // Tabs that line numbers up come several at a time; those of a spreadsheet come singly.
        (has('\t') && !data.clone().any(|line| line.contains("\t\t") || line.starts_with('\t')))
            .then_some('\t')
    }
}

/// Without their quotes and padding, and without the empty ones that end a row.
fn fields(line: &str, separator: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = line.split(|one: char| {
        is_quoted ^= one == '"';
        !is_quoted && separator.map_or(one.is_whitespace(), |separator| one == separator)
    });
    let parts = parts.map(|field| field.trim().trim_matches(['"', '\'']).trim());
    let mut fields: Vec<&str> =
        parts.filter(|field| separator.is_some() || !field.is_empty()).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

fn find(
    column: Column,
    header: &[&str],
    separator: Option<char>,
    source: &Source,
) -> Result<usize> {
    match column {
        Column::Numbered(number @ 1..) => Ok(number as usize - 1),
        Column::Numbered(_) => Err("columns are numbered from 1".into()),
        Column::Named(name) => {
            // The names may have a title above them and units below.
            let rows = header.iter().rev().map(|line| fields(line, separator));
            let position =
                |names: Vec<&str>| names.iter().position(|one| one.eq_ignore_ascii_case(name));
            rows.clone().find_map(position).ok_or_else(|| {
                let hint = suggestion(name, rows.flatten());
                format!("{} has no column `{}`{hint}", source.name, shortened(name)).into()
            })
        }
    }
}

/// Reads a comma within a number as its decimal mark, and keeps watch on whether that is certain.
#[derive(Default)]
struct Commas<'a> {
    first: Option<&'a str>,
    /// Whether one of them cannot be grouping thousands.
    mark_decimals: bool,
    has_points: bool,
}

impl<'a> Commas<'a> {
    fn parse(&mut self, text: &'a str) -> Option<f64> {
        self.has_points |= text.contains('.');
        let Some((whole, rest)) = text.split_once(',') else { return parse_number(text) };
        self.first.get_or_insert(text);
        let whole = whole.trim_start_matches(['+', '-']);
        self.mark_decimals |= rest.len() != 3 || whole.len() > 3 || whole.starts_with('0');
        parse_number(&text.replace(',', "."))
    }

    fn doubtful(&self) -> Option<&'a str> {
        self.first.filter(|_| self.has_points || !self.mark_decimals)
    }
}
