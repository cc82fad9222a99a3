//! `/gradient`: an objective's value, and its derivatives.

use super::escape;
use super::model::Model;
use crate::hdf5::{Element, Hdf5Writer};
use std::io;

/// All in the deck's units.
#[derive(Default)]
pub struct StoredGradient {
    pub objective: String,
    pub value: f64,
    pub units: String,
    pub warnings: Vec<String>,
    /// Each with the names on its way down from the group, and the unit of its parameter.
    pub derivatives: Vec<(Vec<String>, &'static str, Vec<f64>)>,
}

impl Model {
    pub(crate) fn gradient(
        &mut self,
        file: &mut Hdf5Writer,
        gradient: &StoredGradient,
    ) -> io::Result<()> {
        let StoredGradient { objective, value, units, warnings, derivatives } = gradient;
        let attributes = vec![
            ("objective", objective.as_str().into()),
            ("value", (*value).into()),
            ("units", units.as_str().into()),
            ("warnings", warnings.join("\n").as_str().into()),
        ];
        self.attributes.push(("gradient".into(), attributes));
        for (names, per, values) in derivatives {
            let path = names
                .iter()
                .fold("gradient".into(), |path, name| format!("{path}/{}", escape(name)));
            let units = if *per == "1" { units.clone() } else { format!("{units} per {per}") };
            // A process writes one gradient, so the text may last as long as it does.
            self.declare(&path, Element::F64, units.leak(), file.end(), values.len());
            file.append_each(values.iter().map(|value| value.to_le_bytes()))?;
        }
        Ok(())
    }
}
