//! The certificate that no scheme for a setting beats a rate, format 1. Everything in it counts from 1.

use pircheck_scheme::table::read_number;
use pircheck_scheme::{Error, Rational, require};
use serde::{Deserialize, Serialize};

use super::format::{FORMAT, read_table, signed};
use crate::CapacitySetting;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SettingCertificate {
    format: u32,
    kind: SettingKind,
    /// The lines of a table with one row of empty queries for each case.
    setting: Vec<String>,
    upper_bound: String,
    pub symmetries: Vec<StoredSymmetry>,
    pub joint_cases: Vec<JointCases>,
    inequalities: Vec<WeightedRule>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SettingKind {
    Setting,
}

/// The image of each server and of each message.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct StoredSymmetry {
    /// Of the servers.
    pub servers: Vec<usize>,
    /// Of the messages.
    pub messages: Vec<usize>,
}

/// Cases that an observer cannot tell apart, drawn together with one query to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct JointCases {
    /// The observer.
    pub servers: Vec<usize>,
    /// The other servers' answers have no prime in the first, one in the second, and so on.
    pub cases: Vec<usize>,
}

/// A constraint on the entropies. A set of variables is their names with spaces between, such as `X1 A2`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Rule {
    /// I(first; second | given) ≥ 0. The blocks are the cases, and then the joint cases.
    Shannon {
        /// Whose entropies these are.
        block: usize,
        /// A set.
        first: String,
        /// Another, or the same for a conditional entropy.
        second: String,
        /// A third.
        given: String,
    },
    /// The mean of H(of) over one group of cases, less that over another, is 0.
    Privacy {
        /// The observer.
        servers: Vec<usize>,
        /// Two groups that it cannot tell apart.
        groups: [Vec<usize>; 2],
        /// Some sources, and some of its own answers.
        of: String,
    },
    /// I(answers; messages | demand, side information) = 0.
    Database {
        /// In this case.
        case: usize,
    },
    /// I(Z; the other sources) = 0.
    Randomness {
        /// In this case.
        case: usize,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct WeightedRule {
    rule: Rule,
    multiplier: String,
}

/// What a certificate has besides its setting.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SettingProof {
    /// The bound.
    pub rate: Rational,
    /// The rules add up to: `rate` times the download is at least the size of the demand.
    pub weighted: Vec<(Rule, Rational)>,
    /// Entropies that these exchange are taken to be equal.
    pub symmetries: Vec<StoredSymmetry>,
    /// The pairs.
    pub joint_cases: Vec<JointCases>,
    /// Each case, in words.
    pub cases: Vec<String>,
    /// Each variable that is a function of the messages, with that function.
    pub functions: Vec<(String, String)>,
}

impl SettingCertificate {
    pub fn new(setting: &CapacitySetting, proof: &SettingProof) -> Self {
        let stored = |(rule, weight): &(Rule, Rational)| WeightedRule {
            rule: rule.clone(),
            multiplier: weight.to_string(),
        };
        Self {
            format: FORMAT,
            kind: SettingKind::Setting,
            setting: setting.to_csv().lines().map(String::from).collect(),
            upper_bound: proof.rate.to_string(),
            symmetries: proof.symmetries.clone(),
            joint_cases: proof.joint_cases.clone(),
            inequalities: proof.weighted.iter().map(stored).collect(),
        }
    }

    pub fn setting(&self) -> Result<CapacitySetting, Error> {
        read_setting(&self.setting)
    }

    pub fn upper_bound(&self) -> Result<Rational, Error> {
        read_number(&self.upper_bound)
    }

    pub fn weighted(&self) -> impl Iterator<Item = Result<(&Rule, Rational), Error>> {
        self.inequalities.iter().map(|used| Ok((&used.rule, signed(&used.multiplier)?)))
    }
}

/// Only the table that pircheck writes is taken, so that nothing in it goes unsaid in the statement.
pub fn read_setting(lines: &[String]) -> Result<CapacitySetting, Error> {
    let table = read_table("the setting", lines)?;
    let cases = table.rows().iter().map(|row| row.pair.clone());
    let setting =
        CapacitySetting::new(table.setting(), table.shuffle_set(), cases, table.question())?;
    let is_as_written = !table.shuffle_set().messages() && setting.to_csv().lines().eq(lines);
    require(is_as_written, || {
        "the setting must be a table as `bound` writes it, with one row of empty queries for each case".into()
    })?;
    Ok(setting)
}
