//! The certificate that a scheme is the best of a class in a setting, format 1.

use pircheck_scheme::table::{read_number, to_csv};
use pircheck_scheme::{Error, Field, Rational, Scheme};
use serde::{Deserialize, Serialize};

use super::format::{FORMAT, read_table, undecided_at_a_limit};
use super::setting::read_setting;
use crate::{CapacitySetting, SearchClass};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SearchCertificate {
    format: u32,
    kind: SearchKind,
    setting: Vec<String>,
    class: StoredClass,
    /// 0 claims that there is no scheme.
    rate: String,
    scheme: Option<Vec<String>>,
    pub prices: Vec<ViewPrice>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SearchKind {
    Search,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredClass {
    #[serde(rename = "L")]
    subpackets: u32,
    q: u64,
    /// Null is no limit. It must still be there.
    #[serde(deserialize_with = "Option::deserialize")]
    sums: Option<u32>,
}

/// A price on P(view | one group of cases) - P(view | another), which privacy makes 0. All count from 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ViewPrice {
    pub servers: Vec<usize>,
    /// One for each of those, standing for its span.
    pub queries: Vec<String>,
    pub groups: [Vec<usize>; 2],
    pub price: String,
}

impl SearchCertificate {
    pub fn new(
        setting: &CapacitySetting,
        class: &SearchClass,
        best: Option<(&Scheme, &Rational)>,
        prices: Vec<ViewPrice>,
    ) -> Self {
        let lines = |text: String| text.lines().map(String::from).collect();
        let subpackets = class.subpackets.unwrap_or(setting.parameters().subpackets);
        Self {
            format: FORMAT,
            kind: SearchKind::Search,
            setting: lines(setting.to_csv()),
            class: StoredClass { subpackets, q: class.field.order(), sums: class.sums },
            rate: best.map_or("0".into(), |(_, rate)| rate.to_string()),
            scheme: best.map(|(scheme, _)| lines(to_csv(scheme))),
            prices,
        }
    }

    pub fn problem(&self) -> Result<(CapacitySetting, SearchClass), Error> {
        let StoredClass { subpackets, q, sums } = self.class;
        let (setting, class) = (
            read_setting(&self.setting)?,
            SearchClass { subpackets: Some(subpackets), field: Field::new(q)?, sums },
        );
        setting.for_search(&class)?;
        Ok((setting, class))
    }

    pub fn rate(&self) -> Result<Rational, Error> {
        read_number(&self.rate)
    }

    pub fn scheme(&self) -> Result<Option<Scheme>, Error> {
        let Some(lines) = &self.scheme else { return Ok(None) };
        read_table("the scheme", lines)?.into_scheme().map(Some).map_err(undecided_at_a_limit)
    }
}
