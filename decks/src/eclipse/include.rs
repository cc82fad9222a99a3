//! Included files. An INCLUDE may stand between keywords, or anywhere among a keyword's data.

use super::Reader;
use super::record::Record;
use super::scanner::Scanner;
use crate::limits;
use crate::problem::{Result, shortened, suggestion};
use std::mem::replace;

impl Reader<'_> {
    /// Goes on reading in the file that this record of INCLUDE names.
    pub(super) fn include(&mut self, record: &Record) -> Result<()> {
        let path = self.files.find(&self.without_alias(record.name(1)?)?)?;
        let wanted = self.files.identity(&path);
        self.open_files.truncate(self.including.len() + 1);
        if let Some(first) = self.open_files.iter().position(|one| *one == wanted) {
            let open = self.including.iter().chain([&self.scanner]).skip(first);
            let cycle = Vec::from_iter(open.map(|one| &*one.source.name)).join(" includes ");
            return Err(format!("an include cycle: {cycle} includes {}", path.display()).into());
        }
        limits::check(self.open_files.len(), limits::INCLUDE_DEPTH, "includes within includes")?;
        // Every further INCLUDE would fail in the same way.
        self.has_ended |= self.files.is_full();
        let inner = Scanner::new(self.files.read(&path)?);
        self.open_files.push(wanted);
        self.including.push(replace(&mut self.scanner, inner));
        Ok(())
    }

    pub(super) fn without_alias(&self, name: &str) -> Result<String> {
        let Some(aliased) = name.strip_prefix('$') else { return Ok(name.to_owned()) };
        let (alias, rest) = aliased.split_at(aliased.find(['/', '\\']).unwrap_or(aliased.len()));
        let aliases = &self.notes.aliases;
        let folder = aliases.get(&alias.to_ascii_uppercase()).ok_or_else(|| {
            let hint = suggestion(alias, aliases.keys().map(String::as_str));
            format!("PATHS has no alias `{}`{hint}", shortened(alias))
        })?;
        Ok(format!("{folder}{rest}"))
    }

    /// Moves to the next token, out of the files that end here. The keyword's own file is never
    /// left: data that it leaves open are cut off.
    pub(super) fn skip_file_ends(&mut self) -> bool {
        while !self.scanner.skip_blanks() {
            if self.including.len() <= self.keyword_depth {
                return false;
            }
            self.scanner = self.including.pop().unwrap_or_else(|| self.scanner.clone());
        }
        true
    }

    /// Moves to the next token of a keyword's data, past skipped blocks and through includes.
    /// Returns whether there is one.
    pub(super) fn next_datum(&mut self) -> Result<bool> {
        while self.skip_file_ends() {
            if self.keyword != "INCLUDE" && self.scanner.is_at_word("INCLUDE") {
                self.include_among_data()?;
            } else if !self.scanner.skip_block() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn include_among_data(&mut self) -> Result<()> {
        self.pass_word(true);
        let keyword = replace(&mut self.keyword, "INCLUDE");
        let record = self.unchecked_record(1);
        self.keyword = keyword;
        let record = record?;
        self.include(&record).map_err(|problem| problem.at(&record.place))
    }
}
