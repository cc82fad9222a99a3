//! The report's maps: the cells' shapes, the rock, the wells, and as many states as there is room for.

use super::pack::{Packed, size, spread};
use super::sample::{Sample, Shapes};
use super::wells::{Well, wells};
use crate::{Result, ResultFile};
use serde::Serialize;

/// The most that a cell's shape, its rock and two states take on the page, were they pure noise.
const BYTES_PER_CELL: usize = 100;
const ROCK: [&str; 7] = [
    "porosity",
    "permeability_x",
    "permeability_y",
    "permeability_z",
    "net_to_gross",
    "depth",
    "region",
];

#[derive(Serialize)]
pub(super) struct Maps {
    sample: Sample,
    shapes: Shapes,
    length_units: String,
    wells: Vec<Well>,
    rock: Vec<Quantity>,
    times: Vec<f64>,
    states: Vec<Quantity>,
}

#[derive(Serialize)]
struct Quantity {
    name: String,
    units: String,
    /// One for each time, or one for rock. None for oil, which fills what the other phases leave.
    frames: Vec<Packed>,
}

pub(super) fn maps(result: &ResultFile, room: usize, notes: &mut Vec<String>) -> Result<Maps> {
    let lattice = result.lattice()?;
    let corners = result.corners(&lattice)?;
    let wells = wells(result, &lattice, &corners)?;
    let well_cells: Vec<_> = wells.iter().map(Well::cells).collect();
    let sample =
        Sample::new(&lattice, room.saturating_sub(size(&wells)) / BYTES_PER_CELL, &well_cells);
    notes.extend(sample.notes(&well_cells));
    let mut rock = Vec::new();
    for (name, _) in result.grid_arrays().into_iter().filter(|(name, _)| ROCK.contains(name)) {
        let frames = vec![frame(&sample, name, &result.grid_array(name, &lattice)?)];
        rock.push(Quantity {
            name: name.into(),
            units: result.units_of(&format!("grid/{name}"))?,
            frames,
        });
    }
    for (name, units, values) in result.sensitivities(&lattice)? {
        rock.push(Quantity { frames: vec![frame(&sample, &name, &values)], name, units });
    }
    let mut maps = Maps {
        shapes: sample.shapes(&lattice, &corners),
        sample,
        length_units: result.units_of("grid/depth")?,
        wells,
        rock,
        times: Vec::new(),
        states: Vec::new(),
    };
    maps.add_states(result, room.saturating_sub(size(&maps)), notes)?;
    Ok(maps)
}

impl Maps {
    fn add_states(
        &mut self,
        result: &ResultFile,
        room: usize,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let times = result.state_times()?;
        let quantities = |states: &[usize]| -> Result<Vec<Quantity>> {
            let quantity = |name: &String| {
                let states = if name == "oil_saturation" { &[] } else { states };
                let frames = states
                    .iter()
                    .map(|&state| Ok(frame(&self.sample, name, &result.state(name, state)?)));
                Ok(Quantity {
                    name: name.clone(),
                    units: result.units_of(&format!("cells/{name}"))?,
                    frames: frames.collect::<Result<_>>()?,
                })
            };
            result.cell_quantities().iter().map(quantity).collect()
        };
        // The last state is commonly the one that compresses worst.
        let one_state = size(&quantities(times.len().checked_sub(1).as_slice())?);
        let mut count = (room / one_state).max(2);
        let (kept, states) = loop {
            let kept = spread(times.len(), count);
            let states = quantities(&kept)?;
            match size(&states) {
                needed if needed > room && kept.len() > 2 => {
                    count = (kept.len() * room / needed).max(2)
                }
                _ => break (kept, states),
            }
        };
        if kept.len() < times.len() {
            notes.push(format!("Maps show {} of {} stored states.", kept.len(), times.len()));
        }
        (self.times, self.states) = (kept.iter().map(|&state| times[state]).collect(), states);
        Ok(())
    }
}

fn frame(sample: &Sample, name: &str, values: &[f32]) -> Packed {
    let values = sample
        .blocks
        .iter()
        .map(|&(_, cell)| values.get(cell).map_or(f64::NAN, |&value| value.into()));
    if name.starts_with("permeability") {
        Packed::logarithmic(values)
    } else {
        Packed::linear(values)
    }
}
