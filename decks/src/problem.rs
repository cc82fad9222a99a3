//! One thing that is wrong with a deck, on its way to the diagnostics.

use crate::text::Place;

pub(crate) type Result<T> = std::result::Result<T, Problem>;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub message: String,
    pub place: Option<Place>,
    /// Whether it says that something is missing, which an earlier error may explain.
    pub is_absence: bool,
}

impl Problem {
    pub fn absence(message: impl Into<String>) -> Self {
        Self { is_absence: true, ..Self::from(message.into()) }
    }

    /// Gives it a place, unless it has a more exact one.
    pub fn at(mut self, place: &Place) -> Self {
        self.place.get_or_insert_with(|| place.clone());
        self
    }
}

impl Place {
    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::from(message.into()).at(self)
    }
}

impl From<String> for Problem {
    fn from(message: String) -> Self {
        Self { message, place: None, is_absence: false }
    }
}

impl From<&str> for Problem {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

/// "; did you mean `X`?" for the nearest name, or nothing if none is near.
pub(crate) fn suggestion<'a>(given: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let given = shortened(given).to_lowercase();
    let near = |name: &'a str| {
        let lower = shortened(name).to_lowercase();
        let distance = strsim::osa_distance(&given, &lower);
        let overlaps =
            given.len().min(lower.len()) >= 3 && (lower.contains(&given) || given.contains(&lower));
        (distance <= given.len().div_ceil(3) || overlaps).then_some((distance, name))
    };
    match names.into_iter().filter_map(near).min() {
        Some((_, name)) => format!("; did you mean `{name}`?"),
        None => String::new(),
    }
}

/// As much of a text from the deck as a message should quote.
pub(crate) fn shortened(text: &str) -> &str {
    text.char_indices().nth(60).map_or(text, |(end, _)| &text[..end])
}

/// "A, B or C".
pub(crate) fn alternatives<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let names: Vec<&str> = names.into_iter().collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
