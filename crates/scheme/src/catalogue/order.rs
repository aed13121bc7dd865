//! Which member of a family of schemes is wanted.

use derive_setters::Setters;

use super::Probabilities;
use crate::{Parameters, Question, Request};

/// The sizes of a built-in scheme, and any changes to it.
#[derive(Clone, Debug, Default, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct Order {
    pub(super) request: Request,
    /// D, for a scheme with several demands.
    #[setters(generate)]
    pub(super) demands: Option<u32>,
    /// The dimension of the code, for a scheme with coded storage.
    #[setters(generate)]
    pub(super) stripe: Option<u32>,
    pub(super) question: Question,
    /// Replaces P_0..P_(g-1) of `wang`. The result claims no rate.
    #[setters(generate)]
    pub(super) probabilities: Option<Probabilities>,
}

impl Order {
    /// The published scheme at these sizes.
    pub fn new(request: Request) -> Self {
        Self { request, ..Self::default() }
    }

    /// What will be asked. A scheme that is designed for some T or X takes them from here.
    #[must_use]
    pub fn asking(self, question: &Question) -> Self {
        Self { question: question.clone(), ..self }
    }
}

/// All the sizes from which a scheme is built.
#[derive(Clone, Copy, Debug, derive_more::Deref)]
pub struct Design {
    #[deref]
    pub parameters: Parameters,
    pub demands: u32,
    pub stripe: u32,
    pub colluding: u32,
    pub secure: u32,
}

impl Design {
    /// The entry of a Vandermonde matrix: `point` to the power `degree`.
    pub fn power(&self, point: impl Into<u64>, degree: u32) -> u64 {
        self.field.power(point.into() % self.field.element_count(), degree.into())
    }
}
