//! What is known before the run and written once: the grid, the rock, and where the wells are.

use super::{DATE_FORMAT, FORMAT_VERSION, escape};
use crate::hdf5::{Dataset, Element, Group, Hdf5Writer, Storage, Value};
use permea_physics::case::{Case, CellArray, Geometry, Schedule, Well, WellConnection};
use permea_physics::grid::Grid;
use permea_physics::schedule::with_factors;
use permea_physics::summary::CONTROLS;
use permea_physics::units::Quantity::{self, *};
use permea_physics::units::UnitSystem;
use std::io;
use std::sync::Arc;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];
pub(crate) const CONNECTION_COLUMNS: [&str; 7] =
    ["well", "report_step", "i", "j", "k", "axis", "open"];

#[derive(Default)]
pub(crate) struct Model {
    units: UnitSystem,
    datasets: Vec<(String, Dataset<'static>)>,
    /// The path of each group, with its attributes.
    pub(crate) attributes: Vec<(String, Vec<(&'static str, Value)>)>,
}

impl Model {
    pub(crate) fn write(file: &mut Hdf5Writer, case: &Case, grid: &Grid) -> io::Result<Self> {
        let mut model = Self { units: case.units, ..Default::default() };
        model.describe(case);
        model.geometry(file, case)?;
        model.rock(file, case, grid)?;
        model.further_arrays(file, case, grid)?;
        model.transmissibilities(file, grid)?;
        model.connections(file, &with_factors(case, grid))?;
        Ok(model)
    }

    pub(crate) fn list<'a>(&'a self, root: &mut Group<'a>) {
        self.datasets.iter().for_each(|(path, dataset)| root.add(path, dataset.clone()));
        for (path, attributes) in &self.attributes {
            let group = root.group(path);
            attributes.iter().for_each(|(name, value)| group.set(name, value.clone()));
        }
    }

    fn describe(&mut self, case: &Case) {
        let units = case.units.name();
        let root = vec![
            ("format_version", FORMAT_VERSION.into()),
            ("simulator", concat!("permea ", env!("CARGO_PKG_VERSION")).into()),
            ("title", case.title.as_str().into()),
            ("start_date", Value::Text(case.start.format(DATE_FORMAT).to_string())),
            ("unit_system", units.into()),
            ("message", "".into()),
            ("report_steps", case.schedule.steps.len().into()),
        ];
        self.attributes.push((String::new(), root));
        self.attributes.push(("wells".into(), vec![("controls", Value::Text(CONTROLS.join(",")))]));
        let schedule = &case.schedule;
        let wells = schedule.states().last().unwrap_or_default().wells;
        for (index, (name, well)) in schedule.well_names.iter().zip(wells.iter()).enumerate() {
            let injector = well.control.injects.map(|phase| format!("{} injector", phase.name()));
            let group = schedule.group_names.get(well.group).map_or("", String::as_str);
            let attributes = vec![
                ("number", (index + 1).into()),
                ("kind", injector.as_deref().unwrap_or("producer").into()),
                ("group", group.into()),
                ("head_i", (well.head[0] + 1).into()),
                ("head_j", (well.head[1] + 1).into()),
            ];
            self.attributes.push((format!("wells/{}", escape(name)), attributes));
        }
    }

    fn geometry(&mut self, file: &mut Hdf5Writer, case: &Case) -> io::Result<()> {
        self.whole(file, "grid/dimensions", case.grid.dimensions.into_iter())?;
        if let Some(axes) = case.grid.map_axes {
            self.precise(file, "grid/map_axes", Length, axes.as_flattened())?;
        }
        match &case.grid.geometry {
            Geometry::BlockCentred { sizes: [dx, dy, dz], tops } => {
                for (name, array) in [("dx", dx), ("dy", dy), ("dz", dz), ("tops", tops)] {
                    let values = match array {
                        CellArray::Uniform(value) => std::slice::from_ref(value),
                        CellArray::Values(values) => values,
                    };
                    self.precise(file, &format!("grid/{name}"), Length, values)?;
                }
                Ok(())
            }
            Geometry::CornerPoint { pillars, depths } => {
                self.precise(file, "grid/coord", Length, pillars)?;
                self.real(file, "grid/zcorn", Length, depths.iter().copied())
            }
        }
    }

    fn rock(&mut self, file: &mut Hdf5Writer, case: &Case, grid: &Grid) -> io::Result<()> {
        let cells = || grid.global_index.iter().map(|&cell| cell as usize);
        self.whole(file, "grid/active_cells", cells())?;
        self.real(file, "grid/depth", Length, grid.depth.iter().copied())?;
        self.real(file, "grid/pore_volume", ReservoirVolume, grid.pore_volume.iter().copied())?;
        let [x, y, z] = &case.grid.permeability;
        let arrays = [
            ("grid/porosity", Dimensionless, Some(&case.grid.porosity)),
            ("grid/net_to_gross", Dimensionless, case.grid.net_to_gross.as_ref()),
            ("grid/permeability_x", Permeability, Some(x)),
            ("grid/permeability_y", Permeability, Some(y)),
            ("grid/permeability_z", Permeability, Some(z)),
        ];
        for (path, quantity, array) in arrays {
            if let Some(array) = array {
                self.real(file, path, quantity, cells().map(|cell| array.at(cell)))?;
            }
        }
        let regions = [
            ("grid/region", &case.regions.in_place),
            ("grid/saturation_region", &case.regions.saturation),
            ("grid/pvt_region", &case.regions.pvt),
            ("grid/equilibration_region", &case.regions.equilibration),
        ];
        for (path, array) in regions {
            if *array != CellArray::Uniform(0) {
                self.whole(file, path, cells().map(|cell| array.at(cell) as usize + 1))?;
            }
        }
        Ok(())
    }

    fn transmissibilities(&mut self, file: &mut Hdf5Writer, grid: &Grid) -> io::Result<()> {
        let mut along = [(); 3].map(|()| vec![0.0; grid.cell_count()]);
        let mut others = Vec::new();
        for connection in &grid.connections {
            match grid.axis(connection) {
                Some(axis) => {
                    along[axis][connection.cells[0] as usize] = connection.transmissibility
                }
                None => others.push(connection),
            }
        }
        for (axis, values) in AXES.into_iter().zip(along) {
            let path = format!("grid/transmissibility_{axis}");
            self.real(file, &path, Transmissibility, values.into_iter())?;
        }
        for (side, name) in ["first", "second"].into_iter().enumerate() {
            let cells = others.iter().map(|connection| connection.cells[side] as usize);
            self.whole(file, &format!("grid/non_neighbours/{name}"), cells)?;
        }
        let values = others.iter().map(|connection| connection.transmissibility);
        self.real(file, "grid/non_neighbours/transmissibility", Transmissibility, values)
    }

    /// Lists a well's connections anew at each report step that changes them.
    fn connections(&mut self, file: &mut Hdf5Writer, schedule: &Schedule) -> io::Result<()> {
        fn shape(well: &Well) -> impl Iterator<Item = ([usize; 3], usize, bool, f64)> {
            let factor = |it: &WellConnection| it.factor.unwrap_or(0.0) * it.overall_multiplier();
            well.connections.iter().map(move |each| (each.cell, each.axis, each.open, factor(each)))
        }
        let same = |a: &Well, b: &Well| {
            Arc::ptr_eq(&a.connections, &b.connections) || shape(a).eq(shape(b))
        };
        let (mut rows, mut factors) = (Vec::new(), Vec::new());
        let mut before = Arc::<Vec<Arc<Well>>>::default();
        for (number, state) in (1..).zip(schedule.states()) {
            for (index, well) in state.wells.iter().enumerate() {
                if !before.get(index).is_some_and(|old| same(old, well)) {
                    factors.extend(shape(well).map(|(.., factor)| factor));
                    rows.extend(shape(well).map(|([i, j, k], axis, open, _)| {
                        [index + 1, number, i + 1, j + 1, k + 1, axis + 1, open.into()]
                    }));
                }
            }
            before = state.wells;
        }
        self.real(file, "connections/factor", Transmissibility, factors.into_iter())?;
        CONNECTION_COLUMNS.into_iter().enumerate().try_for_each(|(column, name)| {
            self.whole(file, &format!("connections/{name}"), rows.iter().map(|row| row[column]))
        })
    }

    /// For values that need all the digits of an `f64`, as coordinates on a map do.
    pub(crate) fn precise(
        &mut self,
        file: &mut Hdf5Writer,
        path: &str,
        quantity: Quantity,
        values: &[f64],
    ) -> io::Result<()> {
        let (size, units) = self.units.unit(quantity);
        self.declare(path, Element::F64, units, file.end(), values.len());
        file.append_each(values.iter().map(|value| (value / size).to_le_bytes()))
    }

    pub(super) fn real(
        &mut self,
        file: &mut Hdf5Writer,
        path: &str,
        quantity: Quantity,
        values: impl ExactSizeIterator<Item = f64>,
    ) -> io::Result<()> {
        let (size, units) = self.units.unit(quantity);
        self.declare(path, Element::F32, units, file.end(), values.len());
        file.append_each(values.map(|value| ((value / size) as f32).to_le_bytes()))
    }

    pub(crate) fn whole(
        &mut self,
        file: &mut Hdf5Writer,
        path: &str,
        values: impl ExactSizeIterator<Item = usize>,
    ) -> io::Result<()> {
        self.declare(path, Element::I32, "1", file.end(), values.len());
        file.append_each(values.map(|value| (value as i32).to_le_bytes()))
    }

    pub(super) fn declare(
        &mut self,
        path: &str,
        element: Element,
        units: &'static str,
        address: u64,
        length: usize,
    ) {
        let storage = Storage::Contiguous { address, length };
        self.datasets.push((path.into(), Dataset { element, units, storage }));
    }
}
