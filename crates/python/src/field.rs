//! GF(q), for the coefficients of an explored function.

use pircheck_scheme::table::{Settings, options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// An element is the integer with its digits in base p.
#[pyclass(frozen, module = "pircheck._native")]
pub struct Field(pircheck_scheme::Field);

#[pymethods]
impl Field {
    /// `modulus` is as a settings line has it.
    #[new]
    fn new(order: u64, modulus: Option<&str>) -> PyResult<Self> {
        let (mut settings, order) = (Settings::default(), order.to_string());
        for option in options::all() {
            match (option.name, modulus) {
                ("q", _) => option.read_into(&mut settings, &order).map_err(refusal)?,
                ("modulus", Some(text)) => {
                    option.read_into(&mut settings, text).map_err(refusal)?
                }
                _ => {}
            }
        }
        let field = settings.field().map_err(refusal)?;
        Ok(Self(field.unwrap_or(pircheck_scheme::Field::BINARY).whole()))
    }

    /// Its coefficients, from the constant up, unless q is prime.
    #[getter]
    fn modulus(&self) -> Option<Vec<u64>> {
        self.0.modulus()
    }

    fn add(&self, a: u64, b: u64) -> u64 {
        self.0.add(a % self.0.order(), b % self.0.order())
    }

    fn multiply(&self, a: u64, b: u64) -> u64 {
        self.0.multiply(a % self.0.order(), b % self.0.order())
    }
}

fn refusal(error: pircheck_scheme::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}
