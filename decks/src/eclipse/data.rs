//! Reads the data after a keyword by their shape, and finds the next keyword after an error.

use super::Reader;
use super::keywords::{self, Count, Data, Handler, Section};
use super::record::Record;
use super::scanner::{Token, cut_off};
use crate::limits;
use crate::problem::{Problem, Result};
use std::rc::Rc;

/// No report keyword has more controls than this.
const MOST_REPEATS: usize = 100;

impl Reader<'_> {
    pub(super) fn read_data(&mut self, data: Data) -> Result<()> {
        match data {
            Data::None(handle) | Data::Custom(handle) => handle(self),
            Data::Record(most, handle) => {
                let record = self.record(most)?;
                self.accept_closing_slash();
                self.handle(&record, |reader| handle(reader, &record));
                Ok(())
            }
            Data::List(most, handle) => self.list(most, handle),
            Data::Regions(count, most, handle) => self.regions(
                count,
                |reader| reader.record(most).map(|record| vec![record]),
                |reader, region, records| handle(reader, region, &records[0]),
            ),
            Data::Branches(handle) => self.regions(Count::Pvt, Self::branches, handle),
            Data::Array(property) => {
                let Some(property) = keywords::in_family(self, property, None) else {
                    return self.skip_data();
                };
                self.next_datum()?;
                keywords::read_array(self, property)
            }
            Data::Mnemonics(handle) => {
                let words =
                    self.words(|reader| reader.is_at_section() || reader.is_past_mnemonics())?;
                self.accept_closing_slash();
                self.leniently(|reader| handle(reader, &words));
                Ok(())
            }
            Data::Unread => self.skip_data(),
            Data::Until(end) if self.scanner.skip_past(end) => Ok(()),
            Data::Until(end) => Err(format!("{} has no {end} in its file", self.keyword).into()),
        }
    }

    /// A record that makes no sense does not hide the problems of those after it.
    fn handle(&mut self, record: &Record, handle: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(problem) = handle(self) {
            self.report(problem.at(&record.place));
        }
    }

    /// The next record, held against the declarations of its items. Only a table has none.
    pub(super) fn record(&mut self, most: usize) -> Result<Record> {
        let record = self.unchecked_record(most)?;
        if most != limits::ITEMS_IN_RECORD {
            keywords::check_items(self, &record, self.records_read);
        }
        self.records_read += 1;
        Ok(record)
    }

    /// Reads up to a slash. Beyond `most` items, only defaults may follow.
    pub(super) fn unchecked_record(&mut self, most: usize) -> Result<Record> {
        let keyword = self.keyword;
        let is_path = matches!(keyword, "INCLUDE" | "PATHS" | "IMPORT" | "GDFILE" | "RESTART");
        let (mut items, mut place) = (Vec::new(), None);
        loop {
            self.next_datum()?;
            if self.is_at_lone_keyword() {
                return Err(self.missing_slash());
            }
            let place = place.get_or_insert_with(|| self.scanner.place(0));
            if Rc::ptr_eq(&place.source, &self.scanner.source) {
                place.range.end = place.range.end.max(self.scanner.position + 1);
            }
            let (item, count) = match self.scanner.token(is_path)? {
                Token::Item(item, count) => (item, count),
                Token::End => return Err(cut_off(keyword)),
                Token::Slash => {
                    let place = place.clone();
                    let (units, stand_ins) = (self.builder.case.units, Vec::new());
                    return Ok(Record { keyword, units, place, items, stand_ins });
                }
            };
            let room = most - items.len();
            if count > room && (!item.value.is_empty() || most == limits::ITEMS_IN_RECORD) {
                let hint = if count == 1 { "; is a / missing?" } else { "" };
                let message =
                    format!("too many items: the limit in {keyword} is {most} to a record{hint}");
                return Err(self.scanner.source.place(item.span).problem(message));
            }
            items.extend(std::iter::repeat_n((self.scanner.source.clone(), item), count.min(room)));
        }
    }

    pub(super) fn missing_slash(&self) -> Problem {
        let next = self.scanner.line().word;
        format!("{} has no closing / before {next}", self.keyword).into()
    }

    /// Records up to an empty one.
    pub(super) fn list(&mut self, most: usize, handle: Handler) -> Result<()> {
        // These have at most as many records as there are aquifers, and need no closing slash.
        let may_stay_open = matches!(self.keyword, "AQUFETP" | "AQUFET" | "AQUCT");
        while !self.builder.diagnostics.is_full() {
            if may_stay_open && self.is_past_numbers() {
                break;
            }
            let record = self.record(most)?;
            if record.is_empty() {
                break;
            }
            self.handle(&record, |reader| keywords::take_record(reader, &record, handle));
        }
        Ok(())
    }

    /// The records of one PVTO or PVTG table, with the empty one that ends it.
    fn branches(&mut self) -> Result<Vec<Record>> {
        let mut records = vec![self.record(limits::ITEMS_IN_RECORD)?];
        let mut items = 0;
        while let Some(last) = records.last().filter(|last| !last.is_empty()) {
            items += last.items.len();
            limits::check(items, limits::ITEMS_IN_RECORD, "values in a table")?;
            if self.is_past_numbers() && self.scanner.skip_blanks() {
                break;
            }
            records.push(self.record(limits::ITEMS_IN_RECORD)?);
        }
        Ok(records)
    }

    /// One table for each region. An empty table repeats the one before.
    fn regions(
        &mut self,
        count: Count,
        read: impl Fn(&mut Self) -> Result<Vec<Record>>,
        handle: impl Fn(&mut Self, usize, &[Record]) -> Result<()>,
    ) -> Result<()> {
        let (keyword, (count, declared_by)) = (self.keyword, self.notes.count(count));
        let mut table = Vec::new();
        for region in 0..count {
            if self.is_past_numbers() {
                if !self.scanner.skip_blanks() {
                    return Err(cut_off(keyword));
                }
                let message = format!(
                    "{keyword} has data for {region} regions, but {declared_by} asks for {count}"
                );
                return Err(message.into());
            }
            let next = read(self)?;
            if !next[0].is_empty() || region == 0 {
                table = next;
            }
            self.handle(&table[0], |reader| handle(reader, region, &table));
        }
        self.accept_closing_slash();
        if !self.is_past_numbers() && !self.scanner.is_at(|&byte| byte == b'/') {
            let message = format!(
                "{keyword} has more than the {count} tables that {declared_by} asks for; the rest are ignored"
            );
            self.warn(self.scanner.place(1).problem(message));
            self.skip_data()?;
        }
        Ok(())
    }

    pub(super) fn accept_closing_slash(&mut self) {
        if self.skip_file_ends() && self.scanner.is_at(|&byte| byte == b'/') {
            self.scanner.skip_line();
        }
    }

    /// Whether what comes next cannot begin a record of numbers.
    pub(super) fn is_past_numbers(&mut self) -> bool {
        if let Err(problem) = self.next_datum() {
            self.report(problem);
        }
        !self.scanner.is_at(|byte| byte.is_ascii_digit() || b"+-.*/'\"".contains(byte))
    }

    /// The keyword that begins the line here, if this section can have it.
    fn keyword_here(&self) -> Option<&'static keywords::Keyword> {
        if !self.scanner.is_at(u8::is_ascii_alphabetic) || !self.scanner.is_at_line_start() {
            return None;
        }
        let keyword = keywords::find(&self.scanner.line().word.to_ascii_uppercase());
        keyword.filter(|keyword| keyword.belongs_in(self.section))
    }

    /// Operators name arrays in their records, so there an array's name is no keyword.
    pub(super) fn is_at_lone_keyword(&self) -> bool {
        let is_operand =
            |data| matches!(data, Data::Array(_)) && keywords::is_operator(self.keyword);
        self.keyword_here()
            .is_some_and(|keyword| keyword.is_supported() && !is_operand(keyword.data))
            && self.scanner.line().is_lone_word()
    }

    pub(super) fn is_at_section(&self) -> bool {
        self.keyword_here().is_some_and(|keyword| Section::named(keyword.name).is_some())
            && self.scanner.line().is_lone_word()
    }

    /// Whether a keyword begins here, in a report keyword that lacks its slash. Many mnemonics are
    /// also keywords, but no bare number follows those. In the schedule only WELSPECS is both.
    fn is_past_mnemonics(&self) -> bool {
        let lone = self.keyword_here().filter(|_| self.scanner.line().is_lone_word());
        let Some(keyword) = lone.filter(|_| !self.scanner.line().rest.starts_with('=')) else {
            return false;
        };
        if self.section == Section::Schedule && keyword.is_supported() && keyword.name != "WELSPECS"
        {
            return true;
        }
        let mut ahead = self.scanner.clone();
        ahead.skip_line();
        ahead.skip_blanks();
        let line = ahead.line();
        let record = line.rest.split('/').next().unwrap_or_default();
        let is_number = |item: &str| {
            item.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
        };
        !record.contains('=') && record.split_whitespace().any(is_number)
    }

    /// Passes a record without reading it. It is an error if `is_at_keyword` before its slash.
    pub(super) fn skip_record(&mut self, is_at_keyword: fn(&Self) -> bool) -> Result<()> {
        self.pass_record(is_at_keyword, |_, _| {})
    }

    /// As [`Self::skip_record`], with the text of each item. That of a default is empty.
    pub(super) fn words(&mut self, is_at_keyword: fn(&Self) -> bool) -> Result<Vec<String>> {
        let mut words = Vec::new();
        self.pass_record(is_at_keyword, |word, count| {
            words.extend(std::iter::repeat_n(word.to_owned(), count.min(MOST_REPEATS)));
        })?;
        Ok(words)
    }

    fn pass_record(
        &mut self,
        is_at_keyword: fn(&Self) -> bool,
        mut take: impl FnMut(&str, usize),
    ) -> Result<()> {
        loop {
            if self.next_datum()? && is_at_keyword(self) {
                return Err(self.missing_slash());
            }
            match self.scanner.token(false) {
                Ok(Token::Slash) => return Ok(()),
                Ok(Token::End) => return Err(cut_off(self.keyword)),
                Ok(Token::Item(item, count)) => take(&self.scanner.source.text[item.value], count),
                Err(_) => {}
            }
        }
    }

    /// Passes records of unknown number, up to a line that looks like a keyword.
    pub(super) fn skip_data(&mut self) -> Result<()> {
        while self.is_at_record()? {
            self.skip_record(Self::is_at_lone_keyword)?;
        }
        Ok(())
    }

    /// Whether data follow, and not a keyword.
    pub(super) fn is_at_record(&mut self) -> Result<bool> {
        if !self.next_datum()? {
            return Ok(false);
        }
        let line = self.scanner.line();
        // Before data, GI is more likely a gas injector than the keyword.
        let is_known = |keyword: &keywords::Keyword| {
            let may_be_well = self.section == Section::Schedule && keyword.name.len() < 3;
            keyword.data.follows() && !may_be_well || !line.has_data()
        };
        let is_vector = self.section == Section::Summary
            && !line.word.is_empty()
            && (!line.has_data() || keywords::is_recorded(&line.word.to_ascii_uppercase()));
        let is_decoration =
            !line.rest.contains(|one: char| one.is_alphanumeric() || "/*'\"".contains(one));
        let is_past = is_decoration && line.word.is_empty()
            || self.scanner.is_at_line_start() && (line.is_lone_word() || is_vector)
            || self.keyword_here().is_some_and(is_known);
        Ok(!is_past)
    }

    /// Moves on to the next keyword after an error.
    pub(super) fn recover(&mut self) {
        while self.scanner.skip_blanks() {
            let is_next = match self.keyword_here() {
                Some(keyword) if keyword.is_supported() => {
                    !self.scanner.line().has_data() || keyword.name == "INCLUDE"
                }
                Some(_) => self.scanner.line().is_lone_word(),
                None => false,
            };
            if is_next {
                return;
            }
            self.scanner.skip_line();
        }
    }
}
