//! Certificate files. `docs/certificates.md` is the reference.

mod bound;
mod format;
mod optimum;
mod search;
mod setting;

use pircheck_scheme::{Error, Note, require};
use pircheck_verify::Proviso;
use serde::{Deserialize, Serialize};

pub(crate) use bound::BoundCertificate;
use format::FORMAT;
pub(crate) use format::signed;
pub(crate) use optimum::OptimumCertificate;
pub(crate) use search::{SearchCertificate, ViewPrice};
pub(crate) use setting::SettingCertificate;
pub use setting::{JointCases, Rule, SettingProof, StoredSymmetry};

/// A claim with its proof: that a rate is the best of some candidates, or that no scheme beats it.
/// It is only a claim until [`Self::judge`] confirms it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Certificate(pub(crate) Claim);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Claim {
    Optimum(OptimumCertificate),
    Bound(BoundCertificate),
    Setting(SettingCertificate),
    Search(SearchCertificate),
}

impl Certificate {
    /// Reads the file's structure. Nothing that it claims is checked yet.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if it is not a certificate of a kind and format that this release reads.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        let malformed = |error| Error::invalid(format!("not a certificate: {error}"));
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let value: serde_json::Value = serde_json::from_slice(text).map_err(malformed)?;
        let format = &value["format"];
        require(format.as_u64().is_none_or(|format| format == u64::from(FORMAT)), || {
            format!("the certificate has format {format}, but this pircheck reads format {FORMAT}")
        })?;
        // Reading the text again refuses a field that is given twice.
        let claim = match value.get("kind") {
            Some(kind) if kind == "setting" => serde_json::from_slice(text).map(Claim::Setting),
            Some(kind) if kind == "search" => serde_json::from_slice(text).map(Claim::Search),
            Some(_) => serde_json::from_slice(text).map(Claim::Bound),
            None => serde_json::from_slice(text).map(Claim::Optimum),
        };
        claim.map(Self).map_err(malformed)
    }

    /// The file's text.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// Where the tables that it speaks of are not quite those that were typed.
    pub fn notes(&self) -> Vec<Note> {
        match &self.0 {
            Claim::Optimum(certificate) => certificate.notes(),
            Claim::Bound(_) | Claim::Setting(_) | Claim::Search(_) => Vec::new(),
        }
    }

    /// What its claim about a scheme takes for granted, if it has a scheme.
    ///
    /// # Errors
    ///
    /// If its problem or its scheme is ill-formed.
    pub fn provisos(&self) -> Result<Vec<Proviso>, Error> {
        if let Claim::Search(certificate) = &self.0 {
            let (scheme, (setting, _)) = (certificate.scheme()?, certificate.problem()?);
            return Ok(scheme
                .iter()
                .flat_map(|scheme| Proviso::all(scheme, setting.question()))
                .collect());
        }
        let Claim::Optimum(certificate) = &self.0 else { return Ok(Vec::new()) };
        let Some(scheme) = certificate.scheme()? else { return Ok(Vec::new()) };
        Ok(Proviso::all(&scheme, certificate.problem()?.question()))
    }
}
