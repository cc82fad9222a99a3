//! The text of a formula or a condition, and its words.

use crate::problem::{Problem, Result, shortened};
use crate::text::{Place, parse_number};
use permea_physics::case::Comparison::{self, *};

/// Longer spellings come first.
#[rustfmt::skip]
const COMPARISONS: [(&str, Comparison); 14] = [
    ("<=", AtMost), (">=", AtLeast), ("==", Equal), ("!=", Unequal), ("<>", Unequal),
    ("<", Less), (">", Greater), ("=", Equal),
    (".LE.", AtMost), (".GE.", AtLeast), (".EQ.", Equal), (".NE.", Unequal),
    (".LT.", Less), (".GT.", Greater),
];

/// Lines of a deck, joined, with a cursor.
pub(crate) struct Text {
    text: String,
    /// Where each line begins in `text`, and in the deck.
    lines: Vec<(usize, Place)>,
    pub(super) position: usize,
}

impl Text {
    /// `place` is blamed while there is no line.
    pub fn new(place: Place) -> Self {
        Self { text: String::new(), lines: vec![(0, place)], position: 0 }
    }

    pub fn push(&mut self, line: &str, place: Place) {
        self.lines.push((self.text.len(), place));
        self.text.extend([line, " "]);
    }

    pub fn whole(&self) -> &str {
        &self.text
    }

    /// The line of what was last read.
    pub(super) fn place(&self) -> &Place {
        self.place_at(self.position)
    }

    fn place_at(&self, position: usize) -> &Place {
        &self.lines[self.lines.partition_point(|line| line.0 <= position) - 1].1
    }

    /// From the next word on. Colons and commas are blanks, so that a summary key reads as its parts.
    pub(super) fn rest(&self) -> &str {
        self.text[self.position..].trim_start_matches(|it: char| it <= ' ' || ",:".contains(it))
    }

    /// Takes so many bytes of [`Self::rest`].
    pub(super) fn take(&mut self, length: usize) -> String {
        self.position = self.text.len() - self.rest().len() + length;
        self.text[self.position - length..self.position].into()
    }

    pub(super) fn expected(&self, what: &str) -> Problem {
        let place = self.place_at(self.text.len() - self.rest().len());
        match self.rest().split_whitespace().next() {
            Some(found) => {
                place.problem(format!("expected {what}, but found `{}`", shortened(found)))
            }
            None => place.problem(format!("expected {what} before the end")),
        }
    }

    /// Takes a sign, or a whole word in any case, if that is next.
    pub(super) fn eat(&mut self, wanted: &str) -> bool {
        let is_next = self.rest().split_at_checked(wanted.len()).is_some_and(|(start, rest)| {
            let goes_on = wanted.ends_with(is_in_word) && rest.starts_with(is_in_word);
            start.eq_ignore_ascii_case(wanted) && !goes_on
        });
        is_next && !self.take(wanted.len()).is_empty()
    }

    pub(super) fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|choice| self.eat(choice.0)).map(|choice| choice.1)
    }

    pub(super) fn comparison(&mut self) -> Option<Comparison> {
        self.one_of(&COMPARISONS)
    }

    pub(super) fn quoted(&mut self) -> Option<String> {
        let quote = self.rest().chars().next().filter(|first| "'\"".contains(*first))?;
        let length = self.rest()[1..].find(quote)?;
        Some(self.take(length + 2)[1..=length].trim().into())
    }

    /// In capitals. It may be quoted.
    pub(super) fn word(&mut self) -> Option<String> {
        let length = self.rest().find(|one| !is_in_word(one)).unwrap_or(0);
        let word = self.quoted().or_else(|| (length > 0).then(|| self.take(length)));
        word.map(|word| word.to_ascii_uppercase())
    }

    /// With no sign.
    pub(super) fn number(&mut self) -> Result<Option<f64>> {
        let bytes = self.rest().as_bytes();
        if !matches!(bytes, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) {
            return Ok(None);
        }
        let goes_on = |at: usize| match bytes[at] {
            b'+' | b'-' => b"eEdD".contains(&bytes[at - 1]),
            byte => byte == b'.' || byte.is_ascii_alphanumeric(),
        };
        let length = (1..bytes.len()).find(|&at| !goes_on(at)).unwrap_or(bytes.len());
        let number = parse_number(&self.rest()[..length]);
        let number = number.ok_or_else(|| self.expected("a finite number"))?;
        self.take(length);
        Ok(Some(number))
    }
}

pub(super) fn is_in_word(one: char) -> bool {
    one.is_ascii_alphanumeric() || one == '_'
}

/// English, with the Norwegian and German spellings that ECLIPSE takes.
pub(crate) fn month(name: &str) -> Option<u32> {
    let months = [
        "JAN", "FEB", "MAR", "APR", "MAY MAI", "JUN", "JUL JLY", "AUG", "SEP", "OCT OKT", "NOV",
        "DEC DES",
    ];
    let start = name.get(..3).unwrap_or(name).to_ascii_uppercase();
    let index = months.iter().position(|names| names.split(' ').any(|one| one == start));
    index.map(|index| index as u32 + 1).or_else(|| name.parse().ok())
}
