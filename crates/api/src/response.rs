//! What every request gives back.

use serde_json::Value;

use crate::{Status, Voice};

/// The result of a request. Each is also `Serialize`, as its [`Self::json`].
pub trait Response {
    /// How the request ended.
    fn status(&self) -> Status;

    /// For a program. Exact numbers are strings, in lowest terms and with every digit.
    fn json(&self) -> Value;

    /// For a person, or in the format that was asked for.
    fn text(&self, voice: &dyn Voice) -> String;

    /// What a person should be told besides, such as on standard error.
    fn remarks(&self, _voice: &dyn Voice) -> Vec<String> {
        Vec::new()
    }
}
