//! The values of the names in a table.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::Rational;

/// Names and their values. It reads and prints as `P_0=1/2,i=1`.
///
/// `P0`, `P_0` and `P_{0}` are one name, and so are `alpha`, `\alpha` and `α`. Case matters.
#[derive(Clone, Debug, Default, PartialEq, Eq, derive_more::Display)]
#[display("{}", _0.iter().map(|(name, value)| format!("{name}={value}")).format(","))]
pub struct Names(pub(crate) BTreeMap<String, Rational>);

impl Names {
    /// Whether no name has a value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
