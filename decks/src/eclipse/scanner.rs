//! Splits ECLIPSE text into keywords, items and slashes.

use crate::problem::{Problem, Result};
use crate::text::{Place, Source};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Scanner {
    pub source: Rc<Source>,
    pub position: usize,
}

pub(super) enum Token {
    /// An item, and how often it is repeated.
    Item(Item, usize),
    Slash,
    End,
}

#[derive(Clone)]
pub(super) struct Item {
    pub span: Range<usize>,
    /// Without its repeat count, quotes and padding. Empty for a default.
    pub value: Range<usize>,
}

/// What is left of a line, without its comment, as a first word and the rest.
pub(super) struct Line<'a> {
    /// Empty unless the line begins with a letter.
    pub word: &'a str,
    pub rest: &'a str,
}

impl Line<'_> {
    /// Whether the word has the line to itself, but for decoration.
    pub fn is_lone_word(&self) -> bool {
        let is_data = |first: char| first.is_alphanumeric() || "'\"*?".contains(first);
        !self.word.is_empty() && !self.rest.starts_with(is_data) && !self.rest.contains('/')
    }

    /// Whether the rest is the data of the word, and not a remark on it.
    pub fn has_data(&self) -> bool {
        let unsigned = self.rest.trim_start_matches(['+', '-']).trim_start_matches('.');
        unsigned.starts_with(|first: char| first.is_ascii_digit())
            || self.rest.starts_with(['\'', '"', '/'])
            || self.rest.ends_with('/')
    }
}

pub(super) fn is_blank(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

impl Scanner {
    pub fn new(source: Rc<Source>) -> Self {
        Self { source, position: 0 }
    }

    pub fn rest(&self) -> &[u8] {
        &self.source.text.as_bytes()[self.position..]
    }

    pub fn place(&self, length: usize) -> Place {
        self.source.place(self.position..self.position + length)
    }

    /// Moves to the next token. Returns whether there is one.
    pub fn skip_blanks(&mut self) -> bool {
        loop {
            match self.rest() {
                [] => return false,
                [b'-', b'-', ..] => self.skip_line(),
                [byte, ..] if is_blank(*byte) => self.position += 1,
                _ => return true,
            }
        }
    }

    pub fn skip_line(&mut self) {
        self.position += memchr::memchr(b'\n', self.rest()).map_or(self.rest().len(), |at| at + 1);
    }

    pub fn is_at(&self, wanted: impl Fn(&u8) -> bool) -> bool {
        self.rest().first().is_some_and(wanted)
    }

    pub fn is_at_line_start(&self) -> bool {
        let before = self.source.text.as_bytes()[..self.position].iter();
        before.rev().take_while(|&&byte| byte != b'\n').all(|&byte| is_blank(byte))
    }

    /// Whether a line begins here with this word, in any case.
    pub fn is_at_word(&self, word: &str) -> bool {
        self.is_at(|byte| byte.eq_ignore_ascii_case(&word.as_bytes()[0]))
            && self.is_at_line_start()
            && self.line().word.eq_ignore_ascii_case(word)
    }

    pub fn line(&self) -> Line<'_> {
        let rest = self.rest();
        let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        let line = &line[..memchr::memmem::find(line, b"--").unwrap_or(line.len())];
        let line = &self.source.text[self.position..self.position + line.len()];
        let is_in_word = |one: char| one.is_ascii_alphanumeric() || "_+-".contains(one);
        let length = match self.is_at(u8::is_ascii_alphabetic) {
            true => line.find(|one| !is_in_word(one)).unwrap_or(line.len()),
            false => 0,
        };
        Line { word: &line[..length], rest: line[length..].trim() }
    }

    /// The rest of the line after a slash is a comment. In a path, only a last slash is one.
    pub fn token(&mut self, is_path: bool) -> Result<Token> {
        if !self.skip_blanks() {
            return Ok(Token::End);
        }
        let ends_item = |rest: &[u8]| match rest {
            [] | [b'-', b'-', ..] => true,
            [b'/', next, ..] if is_path => is_blank(*next) || rest[1..].starts_with(b"--"),
            [byte, ..] => is_blank(*byte) || *byte == b'/',
        };
        if ends_item(self.rest()) {
            self.skip_line();
            return Ok(Token::Slash);
        }
        let start = self.position;
        let count = self.repeat_count();
        let value = match *self.rest() {
            [quote @ (b'\'' | b'"'), ..] => self.quoted(quote)?,
            _ => {
                let first = self.position;
                while !ends_item(self.rest()) {
                    self.position += 1;
                }
                let is_lone_star =
                    count.is_none() && self.source.text[first..self.position] == *"*";
                first + usize::from(is_lone_star)..self.position
            }
        };
        let span = start..self.position;
        if count == Some(0) {
            return Err(self.source.place(span).problem("a repeat count must be at least 1"));
        }
        Ok(Token::Item(Item { span, value }, count.unwrap_or(1)))
    }

    fn repeat_count(&mut self) -> Option<usize> {
        let digits = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 0 || self.rest().get(digits) != Some(&b'*') {
            return None;
        }
        let count = self.source.text[self.position..][..digits].parse().unwrap_or(usize::MAX);
        self.position += digits + 1;
        Some(count)
    }

    fn quoted(&mut self, quote: u8) -> Result<Range<usize>> {
        let inside = &self.rest()[1..];
        let Some(length) = memchr::memchr2(quote, b'\n', inside).filter(|&at| inside[at] == quote)
        else {
            let problem = self.place(1).problem("this quote is never closed");
            self.position += 1;
            return Err(problem);
        };
        let padded = &self.source.text[self.position + 1..][..length];
        let first = self.position + 1 + length - padded.trim_start().len();
        self.position += length + 2;
        Ok(first..first + padded.trim().len())
    }

    /// Passes the lines up to and with the one that begins with `word`. Returns whether one does.
    pub fn skip_past(&mut self, word: &str) -> bool {
        while self.skip_blanks() {
            let found = self
                .rest()
                .get(..word.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
            self.skip_line();
            if found {
                return true;
            }
        }
        false
    }

    /// Passes a block from SKIP to ENDSKIP, if one begins here.
    pub fn skip_block(&mut self) -> bool {
        let begins =
            (self.is_at_word("SKIP") || self.is_at_word("SKIP100")) && !self.line().has_data();
        if begins {
            self.skip_past("ENDSKIP");
        }
        begins
    }
}

pub(super) fn cut_off(name: &str) -> Problem {
    format!("the file ends inside {name}, before its closing /; is it cut off?").into()
}
