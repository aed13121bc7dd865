//! Which member of a family of schemes is wanted.

use super::Probabilities;
use crate::Request;

/// The sizes of a built-in scheme, and any changes to it.
#[derive(Clone, Debug, Default)]
pub struct Order {
    pub(super) request: Request,
    pub(super) probabilities: Option<Probabilities>,
}

impl Order {
    /// The published scheme at these sizes.
    pub fn new(request: Request) -> Self {
        Self { request, ..Self::default() }
    }

    /// Replaces P_0..P_(g-1) of `wang`. The result claims no rate.
    #[must_use]
    pub fn with_probabilities(self, probabilities: Option<Probabilities>) -> Self {
        Self { probabilities, ..self }
    }
}
