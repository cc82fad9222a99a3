//! Reads long runs of numbers fast.

use super::Reader;
use super::scanner::{Scanner, Token, cut_off, is_blank};
use crate::limits;
use crate::problem::{Result, shortened};
use crate::text::{Place, parse_number};
use permea_physics::case::CellArray;
use std::ops::Range;

impl Reader<'_> {
    /// Reads numbers up to a slash: `most` or fewer, with NaN for a default. Returns their count too.
    pub(super) fn numbers(&mut self, most: usize, name: &str) -> Result<(CellArray<f64>, usize)> {
        let mut values: Vec<f64> = Vec::new();
        // The last run waits here, so that an array of one run is never expanded.
        let mut run = (f64::NAN, 0);
        loop {
            self.next_datum()?;
            let next = self.scanner.run(name)?;
            if next.is_none() && values.is_empty() && run.1 == most {
                return Ok((CellArray::Uniform(run.0), most));
            }
            let Some((value, count, span)) = next else {
                self.scanner.expand(&mut values, run, most)?;
                let count = values.len();
                return Ok((CellArray::Values(values), count));
            };
            if count > most - values.len() - run.1 {
                let message = format!("{name} has more than the {most} values that it needs");
                return Err(self.scanner.source.place(span).problem(message));
            }
            if value == run.0 {
                run.1 += count;
                continue;
            }
            self.scanner.expand(&mut values, run, most)?;
            run = (value, count);
            if values.len() > 1 {
                self.scanner.expand(
                    &mut values,
                    std::mem::replace(&mut run, (f64::NAN, 0)),
                    most,
                )?;
                self.scanner.plain_numbers(&mut values, most);
            }
        }
    }
}

impl Scanner {
    fn expand(
        &self,
        values: &mut Vec<f64>,
        (value, count): (f64, usize),
        most: usize,
    ) -> Result<()> {
        if values.capacity() - values.len() < count {
            // Each value that is not repeated takes two bytes or more of the text.
            let room = (most - values.len()).min(count + self.rest().len() / 2);
            limits::reserve(values, room)?;
        }
        values.resize(values.len() + count, value);
        Ok(())
    }

    /// The fast path: takes numbers for as long as they are spelt plainly and there is room.
    fn plain_numbers(&mut self, values: &mut Vec<f64>, most: usize) {
        let (bytes, most) = (self.source.text.as_bytes(), most.min(values.capacity()));
        let mut at = self.position;
        while values.len() < most {
            while bytes.get(at).is_some_and(|&byte| is_blank(byte)) {
                at += 1;
            }
            match fast_float2::parse_partial::<f64, _>(&bytes[at..]) {
                Ok((value, length))
                    if value.is_finite()
                        && bytes.get(at + length).is_some_and(|&b| is_blank(b)) =>
                {
                    values.push(value);
                    at += length + 1;
                }
                _ => break,
            }
        }
        self.position = at;
    }

    /// The next value, how often it is repeated, and where it stands; `None` at the slash.
    fn run(&mut self, name: &str) -> Result<Option<(f64, usize, Range<usize>)>> {
        let (item, count) = match self.token(false)? {
            Token::Item(item, count) => (item, count),
            Token::Slash => return Ok(None),
            Token::End => return Err(cut_off(name)),
        };
        let text = &self.source.text[item.value];
        let Some(value) = (if text.is_empty() { Some(f64::NAN) } else { parse_number(text) })
        else {
            let found = shortened(text).to_owned();
            self.position = item.span.start;
            let hint = match self.is_at_line_start() && self.line().is_lone_word() {
                true => "; is the closing / missing?",
                false => "",
            };
            let message = format!("{name} needs a finite number, but has `{found}`{hint}");
            return Err(self.source.place(item.span).problem(message));
        };
        Ok(Some((value, count, item.span)))
    }

    /// Where the value with this index stands, among the numbers that begin here.
    pub fn find_number(mut self, mut index: usize) -> Place {
        loop {
            while self.skip_blanks() && self.skip_block() {}
            let Ok(Some((_, count, span))) = self.run("") else { return self.place(0) };
            match index.checked_sub(count) {
                Some(left) => index = left,
                None => return self.source.place(span),
            }
        }
    }
}
