//! No X servers store a combination without noise, other than 0.

use itertools::Itertools;

use crate::Reference;
use crate::answers::without_noise;

impl Reference<'_> {
    /// Whether the storage is secure against any X servers, if that is asked.
    pub fn is_secure(&self) -> Option<bool> {
        let mut sets = self.servers().combinations(self.question.secure? as usize);
        Some(sets.all(|servers| {
            let stored = self.span(servers.into_iter().flat_map(|server| self.stored(server)));
            without_noise(&stored).next().is_none()
        }))
    }
}
