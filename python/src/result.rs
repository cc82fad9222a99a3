//! Results as NumPy arrays, and the result files that they may come from.

use crate::error::input;
use crate::worker::without_panic;
use numpy::{Element, IntoPyArray, PyArrayMethods};
use permea_output::{Array, ResultFile, Values};
use permea_physics::summary::Key;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

/// All of a result that is no array. Python gets a dict.
#[derive(Clone, Default, IntoPyObject)]
pub(crate) struct Header {
    pub title: String,
    pub start: String,
    pub unit_system: &'static str,
    pub status: &'static str,
    pub message: String,
    pub settings: String,
    pub threads: usize,
    pub seconds: f64,
    pub time_error: Option<f64>,
    pub warnings: Vec<String>,
}

/// A path, its summary key if it has one, its units and its values.
type Named<'py> = (String, Option<String>, String, Bound<'py, PyAny>);
pub(crate) type Parts<'py> = (Header, Vec<Named<'py>>);

pub(crate) fn to_python(py: Python, array: Array) -> PyResult<Named> {
    fn shaped<T: Element>(
        py: Python,
        all: Vec<T>,
        columns: Option<usize>,
    ) -> PyResult<Bound<PyAny>> {
        let (count, flat) = (all.len(), all.into_pyarray(py));
        match columns {
            Some(columns) => Ok(flat.reshape([count / columns.max(1), columns])?.into_any()),
            None => Ok(flat.into_any()),
        }
    }
    let Array { path, units, values, columns } = array;
    let values = match values {
        Values::Real(values) => shaped(py, values, columns),
        Values::Single(values) => shaped(py, values, columns),
        Values::Whole(values) => shaped(py, values, columns),
        Values::Text(texts) => texts.into_bound_py_any(py),
    };
    let key = Array::key_at(&path);
    Ok((path, key, units, values?))
}

/// A summary key as results list it: in upper case, and by its usual mnemonic.
#[pyfunction]
pub(crate) fn usual_key(key: &str) -> String {
    Key::parse(key).to_string()
}

/// A result file as it was when opened.
#[pyclass(frozen, module = "permea._core")]
pub(crate) struct File(Mutex<ResultFile>);

#[pymethods]
impl File {
    #[new]
    fn new(py: Python, path: PathBuf) -> PyResult<Self> {
        let file = py.detach(|| without_panic(|| ResultFile::open(&path).map_err(input)))?;
        Ok(Self(Mutex::new(file)))
    }

    fn header(&self, py: Python) -> PyResult<Header> {
        self.with(py, |file| {
            // A steady solve has no time steps.
            let solver = if file.has("time") { file.solver()? } else { Default::default() };
            Ok(Header {
                title: file.title.clone(),
                start: format!("{:?}", file.start),
                unit_system: file.units.name(),
                status: file.status.name(),
                message: file.message.clone(),
                settings: solver.settings,
                threads: solver.threads,
                seconds: solver.seconds,
                time_error: file.time_error(),
                warnings: Vec::new(),
            })
        })
    }

    /// Each with its summary key, if it has one.
    fn paths(&self, py: Python) -> PyResult<Vec<(Option<String>, String)>> {
        let paths = self.with(py, |file| Ok(file.array_paths()))?;
        Ok(paths.into_iter().map(|path| (Array::key_at(&path), path)).collect())
    }

    fn read<'py>(&self, py: Python<'py>, path: &str) -> PyResult<Named<'py>> {
        to_python(py, self.with(py, |file| file.array_at(path))?)
    }

    fn units(&self, py: Python, path: &str) -> PyResult<String> {
        self.with(py, |file| file.array_units(path))
    }

    fn state<'py>(&self, py: Python<'py>, name: &str, state: usize) -> PyResult<Bound<'py, PyAny>> {
        Ok(self.with(py, |file| file.state(name, state))?.into_pyarray(py).into_any())
    }
}

impl File {
    fn with<T: Send>(
        &self,
        py: Python,
        read: impl FnOnce(&ResultFile) -> permea_output::Result<T> + Send,
    ) -> PyResult<T> {
        let file = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        py.detach(|| without_panic(|| read(&file()).map_err(input)))
    }
}
