//! Further summary vectors, as if the deck's SUMMARY section listed them.

use permea_physics::case::{Case, Request};
use permea_physics::summary::{Entity, Key, Kind, Summary};

pub(crate) fn request(case: &mut Case, keys: &[String]) -> Result<(), String> {
    if keys.is_empty() {
        return Ok(());
    }
    let (first, summary) = (case.reporting.requests.len(), Summary::new(case));
    // A tracer's or a UDQ's is among those that the case has already.
    let new = Vec::from_iter(keys.iter().filter(|key| summary.vector(key).is_none()));
    for text in &new {
        let key = Key::parse(text);
        let Some(kind) = Kind::with_mnemonic(&key.mnemonic) else {
            return Err(format!("`{text}` is not a summary vector that permea records"));
        };
        let request = key.request();
        if kind.entity == Entity::Block {
            let cell = cell(&request, case.grid.dimensions);
            case.watched_cells.push(cell.ok_or(format!("`{text}` needs the I,J,K of a cell"))?);
        }
        case.reporting.requests.push(request);
    }
    match Summary::new(case).unmatched().iter().find_map(|place| place.checked_sub(first)) {
        Some(at) => Err(format!("`{}` names nothing that the case has", new[at])),
        None => Ok(()),
    }
}

fn cell(request: &Request, dimensions: [usize; 3]) -> Option<[usize; 3]> {
    let numbers: [usize; 3] = request.numbers[..].try_into().ok()?;
    let is_inside = (0..3).all(|axis| (1..=dimensions[axis]).contains(&numbers[axis]));
    is_inside.then(|| numbers.map(|number| number - 1))
}
