//! A checked deck with its solver settings.

use super::Error;
use permea_decks::deck::{self, Deck, Format, ReadOptions};
use permea_decks::diagnostics::Diagnostics;
use permea_solvers::SolverSettings;
use std::path::Path;

/// A model with its schedule and its solver settings, ready to simulate.
#[derive(Clone, Debug)]
pub struct Case {
    pub(super) deck: Deck,
    pub(super) settings: SolverSettings,
}

impl Case {
    /// Reads a TOML deck if the name ends in `.toml`, and otherwise an ECLIPSE deck.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let result_as_restart = Some(permea_output::result_as_restart as _);
        let options = ReadOptions { result_as_restart, ..ReadOptions::default() };
        Self::new(deck::read(path.as_ref(), &options))
    }

    /// Builds a case from the text of a TOML deck. Files are found from the current folder.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::new(deck::read_text(
            text,
            Format::Toml,
            "deck",
            Some(Path::new(".")),
            &ReadOptions::default(),
        ))
    }

    /// Changes one solver setting, given as in `linear.pressure=lsor`.
    pub fn set(&mut self, key_and_value: &str) -> Result<(), Error> {
        self.settings.set(key_and_value).map_err(Error::input)
    }

    /// The name and the transmissibility multiplier of each fault.
    pub fn faults(&self) -> Vec<(&str, f64)> {
        self.deck.case.grid.faults.iter().map(|fault| (&fault.name[..], fault.multiplier)).collect()
    }

    /// Sets it for each part of the fault with this name.
    pub fn set_fault_multiplier(&mut self, fault: &str, multiplier: f64) -> Result<(), Error> {
        if !(multiplier.is_finite() && multiplier >= 0.0) {
            return Err(Error::input(format!(
                "fault {fault}: a multiplier cannot be {multiplier}"
            )));
        } else if self.faults().iter().all(|known| known.0 != fault) {
            return Err(Error::input(format!("there is no fault {fault}")));
        }
        let parts = self.deck.case.grid.faults.iter_mut().filter(|it| it.name == fault);
        parts.for_each(|part| part.multiplier = multiplier);
        Ok(())
    }

    fn new(deck: Result<Deck, Diagnostics>) -> Result<Self, Error> {
        let deck = deck.map_err(Error::input)?;
        let settings = SolverSettings::from_layers(std::slice::from_ref(&deck.solver))
            .map_err(Error::input)?;
        Ok(Self { deck, settings })
    }
}
