//! Cell arrays and tables in a TOML deck: written out, or in files of their own.

use super::Reader;
use super::columns::{Column, read_numbers};
use super::value::{Table, Value};
use crate::builder::{
    self, Action, Operation, Origin, Part, Property, Selection, expanded, spread_along, stored,
    whole_grid,
};
use crate::problem::Result;
use crate::text::Source;
use permea_physics::case::CellArray;
use std::rc::Rc;

const ARRAY_KEYS: &str = "value file column scale boxes";
const BOX_KEYS: &str = "i j k value scale";

/// What a list gives if it has fewer values than the grid has cells.
#[derive(Clone, Copy)]
pub(crate) enum Short {
    /// A value for each index along this axis.
    Along(usize),
    /// A value for each cell of the top layer; the rest of the array stays unset.
    TopLayer,
}

pub(crate) const LAYERS: Short = Short::Along(2);

impl Reader<'_> {
    /// Reads each of these keys that the table has into its array.
    pub fn read_arrays(&mut self, part: Part, table: &Table, keys: &[(&str, Property)]) {
        for &(key, property) in keys {
            let Some(value) = table.get(key) else { continue };
            self.attempt(part, |reader| {
                let values = reader.array(&value, LAYERS)?;
                reader.change(property, Action::Assign(values), &value)
            });
        }
    }

    /// Changes a whole array, on behalf of a value.
    pub fn change(&mut self, target: Property, action: Action, value: &Value) -> Result<()> {
        let cells = Selection::Box(whole_grid(self.builder.dimensions()));
        let origin = Origin::new(format!("`{}`", value.name), value.place());
        self.builder.apply(Operation { target, cells, action, origin })
    }

    /// In the deck's units, and unchecked.
    pub fn array(&mut self, value: &Value, short: Short) -> Result<CellArray<f64>> {
        if !value.is_table() {
            return self.written_array(value, short);
        }
        let table = value.table(ARRAY_KEYS)?;
        let mut values = match table.get("file") {
            Some(file) => {
                table.forbid("value", "beside `file`")?;
                self.array_in_file(&table, &file, short)?
            }
            None => {
                table.forbid("column", "without `file`")?;
                self.written_array(&table.require("value")?, short)?
            }
        };
        if let Some(scale) = table.read("scale", Value::number)? {
            stored(&mut values).iter_mut().for_each(|value| *value *= scale);
        }
        for one in table.get("boxes").iter().flat_map(Value::one_or_more) {
            self.change_box(&one.table(BOX_KEYS)?, &mut values)?;
        }
        Ok(values)
    }

    fn change_box(&self, table: &Table, values: &mut CellArray<f64>) -> Result<()> {
        let dimensions = self.builder.dimensions();
        let cells = table.cell_box(whole_grid(dimensions), dimensions)?;
        let (new, scale) =
            (table.read("value", Value::number)?, table.read("scale", Value::number)?);
        if new.is_none() && scale.is_none() {
            return Err(table.value.problem("needs `value` or `scale`"));
        }
        let values = expanded(values, self.builder.arrays.count())?;
        for cell in cells.cells(dimensions) {
            if let Some(value) = values.get_mut(cell) {
                *value = new.unwrap_or(*value) * scale.unwrap_or(1.0);
            }
        }
        Ok(())
    }

    fn written_array(&self, value: &Value, short: Short) -> Result<CellArray<f64>> {
        if !value.is_list() && !value.is_number() {
            return Err(value.problem(
                "must be a number, a list, or a table such as { file = \"values.txt\" }",
            ));
        }
        let mut values = Vec::new();
        flatten(value, &mut values)?;
        match (short, &values[..]) {
            (Short::TopLayer, &[top]) if !value.is_list() => {
                let [nx, ny, _] = self.builder.dimensions();
                crate::limits::filled(top, nx * ny).map(CellArray::Values)
            }
            (_, &[one]) if !value.is_list() => Ok(CellArray::Uniform(one)),
            _ => self.fit(values, short).map_err(|cause| value.problem(&cause.message)),
        }
    }

    fn array_in_file(
        &mut self,
        table: &Table,
        file: &Value,
        short: Short,
    ) -> Result<CellArray<f64>> {
        if file.text()?.to_ascii_lowercase().ends_with(".npy") {
            table.forbid("column", "with a NumPy file")?;
            let path = self.files.find(&file.path()?);
            let bytes = path.and_then(|path| self.files.read_bytes(&path));
            let bytes = bytes.map_err(|problem| problem.at(&file.place()))?;
            let values = super::npy::read(&bytes, self.builder.dimensions());
            let (values, name) = (values.and_then(|values| self.fit(values, short)), file.text()?);
            return values.map_err(|why| file.place().problem(format!("{name} {}", why.message)));
        }
        let source = self.read_file(file)?;
        let column = table.read("column", |column| match column.text() {
            Ok(name) => Ok(Column::Named(name)),
            Err(_) => column.integer().map(Column::Numbered),
        })?;
        let (mut values, cells) = (Vec::new(), self.builder.arrays.count());
        let outcome = read_numbers(&source, column, cells, |value, _| values.push(value));
        let width = outcome.map_err(|problem| problem.at(&file.place()))?;
        let hint = match width > 1 && values.len() == width * cells {
            true => format!("; pick one of its {width} columns with `column`"),
            false => String::new(),
        };
        let fitted = self.fit(values, short);
        fitted.map_err(|cause| {
            file.place().problem(format!("{} {}{hint}", source.name, cause.message))
        })
    }

    fn fit(&self, values: Vec<f64>, short: Short) -> Result<CellArray<f64>> {
        let (dimensions, cells) = (self.builder.dimensions(), self.builder.arrays.count());
        let (fewer, each) = match short {
            Short::Along(axis) => (dimensions[axis], ["index i", "index j", "layer"][axis]),
            Short::TopLayer => (dimensions[0] * dimensions[1], "cell of the top layer"),
        };
        match (values.len(), short) {
            (count, _) if count == cells => Ok(CellArray::Values(values)),
            (count, Short::Along(axis)) if count == fewer => {
                spread_along(&values, axis, dimensions)
            }
            (count, Short::TopLayer) if count == fewer => Ok(CellArray::Values(values)),
            (count, _) => Err(format!(
                "has {count} values, but needs one for each cell ({cells}) or each {each} ({fewer})"
            )
            .into()),
        }
    }

    pub fn read_file(&mut self, name: &Value) -> Result<Rc<Source>> {
        let source = self.files.find(&name.path()?).and_then(|path| self.files.read(&path));
        source.map_err(|problem| problem.at(&name.place()))
    }

    /// A list of rows, or `{ file = ... }` with a row on each line.
    pub fn rows(&mut self, value: &Value) -> Result<Vec<builder::table::Table>> {
        let name = format!("`{}`", value.name);
        let row = |place, entries| builder::table::Table {
            name: name.clone(),
            place,
            units: value.units,
            entries,
        };
        if !value.is_table() {
            let entries = |row: &Value| -> Result<Vec<_>> {
                row.list()?.iter().map(|entry| Ok((entry.number()?, entry.place()))).collect()
            };
            return value.list()?.iter().map(|one| Ok(row(one.place(), entries(one)?))).collect();
        }
        let file = value.table("file")?.require("file")?;
        let source = self.read_file(&file)?;
        let (mut rows, mut end) = (Vec::new(), 0);
        let outcome =
            read_numbers(&source, None, crate::limits::ITEMS_IN_RECORD, |number, span| {
                if rows.is_empty() || source.text[end.min(span.start)..span.start].contains('\n') {
                    rows.push(row(source.place(span.clone()), Vec::new()));
                }
                end = span.end;
                if let Some(last) = rows.last_mut() {
                    last.entries.push((number, source.place(span)));
                }
            });
        outcome.map_err(|problem| problem.at(&file.place()))?;
        Ok(rows)
    }

    /// Rows of `width` numbers. The last `optional` of each may be left out, and are then 0.
    pub fn table(
        &mut self,
        value: &Value,
        width: usize,
        optional: usize,
    ) -> Result<builder::table::Table> {
        let (name, mut entries) = (format!("`{}`", value.name), Vec::new());
        let rows = self.rows(value)?;
        let given =
            rows.first().map_or(width, |row| row.entries.len()).clamp(width - optional, width);
        for (index, mut row) in rows.into_iter().enumerate() {
            if row.entries.len() != given {
                let count = row.entries.len();
                return Err(row.place.problem(format!(
                    "{name}, row {}: {count} values, where {given} are needed",
                    index + 1
                )));
            }
            row.entries.resize(width, (0.0, row.place));
            entries.append(&mut row.entries);
        }
        Ok(builder::table::Table { name, place: value.place(), units: value.units, entries })
    }
}

/// A list may be nested, to show its rows and layers.
pub(super) fn flatten(value: &Value, values: &mut Vec<f64>) -> Result<()> {
    if value.is_list() {
        return value.list()?.iter().try_for_each(|entry| flatten(entry, values));
    }
    values.push(value.number()?);
    Ok(())
}
