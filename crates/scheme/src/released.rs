//! The first ways into this crate, which take only [`Limits`]. Each is a thin call of its successor.

use crate::catalogue::{Family, Instance, Order, Probabilities};
use crate::{Budget, Error, Limits, Pair, Request, Row, Scheme};

impl Family {
    /// [`Self::instance`], for an order that has only sizes.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the rule that they break.
    pub fn at(&'static self, request: &Request) -> Result<Instance, Error> {
        self.instance(&Order::new(*request)).map_err(Error::flattened)
    }
}

impl Instance {
    /// As [`Order::with_probabilities`].
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if this is not `wang`, or they are not g probabilities that add up to 1.
    pub fn with_probabilities(self, probabilities: &Probabilities) -> Result<Self, Error> {
        self.replacing(probabilities).map_err(Error::flattened)
    }

    /// [`Self::build_within`] these limits.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] past them.
    pub fn build(&self, limits: &Limits) -> Result<Scheme, Error> {
        self.build_within(&Budget::new(*limits)).map_err(Error::flattened)
    }
}

impl Scheme {
    /// [`Self::outcomes_within`] these limits.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the scheme has no such pair, and [`Error::TooLarge`] past the limits.
    pub fn outcomes(&self, pair: &Pair, limits: &Limits) -> Result<Vec<Row>, Error> {
        self.outcomes_within(pair, &Budget::new(*limits)).map_err(Error::flattened)
    }

    /// [`Self::expanded_within`] these limits.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] past them.
    pub fn expanded(&self, limits: &Limits) -> Result<Self, Error> {
        self.expanded_within(&Budget::new(*limits)).map_err(Error::flattened)
    }
}
