//! A result file that is written in one go, as a steady solve's is.

use crate::hdf5::{Dataset, Element, Group, Hdf5Writer, Storage, Value};
use crate::layout::model::Model;
use crate::lock::Lock;
use crate::{Error, Result, Status};
use permea_physics::case::Case;
use permea_physics::grid::Grid;
use permea_physics::units::{Quantity, UnitSystem};
use std::io;
use std::path::Path;

/// Starts with the root's attributes and `/grid`. Values are given in SI units.
pub struct WholeFile {
    file: Hdf5Writer,
    model: Model,
    units: UnitSystem,
    cell_count: usize,
    cells: Vec<(&'static str, &'static str, [u64; 1])>,
}

impl WholeFile {
    /// Replaces any file at `path`, but only once `fill` has added all that the new one holds.
    pub fn write(
        path: &Path,
        case: &Case,
        grid: &Grid,
        status: Status,
        fill: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<()> {
        let lock = Lock::take(path)?;
        let write = || {
            let mut file = Hdf5Writer::new(lock.temporary_file()?);
            let model = Model::write(&mut file, case, grid)?;
            let (units, cell_count) = (case.units, grid.cell_count());
            let mut whole = Self { file, model, units, cell_count, cells: Vec::new() };
            whole.set("", "status", status.name());
            whole.vector("cells/time", Quantity::Time, &[0.0])?;
            fill(&mut whole)?;
            whole.commit()?;
            lock.publish()
        };
        write().map_err(Error::writing(path))
    }

    /// An attribute of a group: a `&str`, a `usize` or an `f64`. The root's path is "".
    pub fn set(&mut self, group: &str, name: &'static str, value: impl Into<Value>) {
        self.model.attributes.push((group.into(), vec![(name, value.into())]));
    }

    pub fn vector(&mut self, path: &str, quantity: Quantity, values: &[f64]) -> io::Result<()> {
        self.model.precise(&mut self.file, path, quantity, values)
    }

    pub fn whole(&mut self, path: &str, values: impl Iterator<Item = usize>) -> io::Result<()> {
        self.model.whole(&mut self.file, path, values.collect::<Vec<_>>().into_iter())
    }

    /// `/cells/NAME`, with one state in double precision.
    pub fn cells(
        &mut self,
        name: &'static str,
        quantity: Quantity,
        values: &[f64],
    ) -> io::Result<()> {
        assert_eq!(values.len(), self.cell_count, "{name}");
        let (size, units) = self.units.unit(quantity);
        self.cells.push((name, units, [self.file.end()]));
        self.file.append_each(values.iter().map(|value| (value / size).to_le_bytes()))
    }

    fn commit(&mut self) -> io::Result<()> {
        let mut root = Group::default();
        self.model.list(&mut root);
        for (name, units, addresses) in &self.cells {
            let storage = Storage::Rows { addresses, columns: self.cell_count };
            root.group("cells").add(name, Dataset { element: Element::F64, units, storage });
        }
        self.file.commit(&root, false)
    }
}
