//! Every field of a setting, a question and a set of shuffles, for the code that must decide on each.
//!
//! A **gate** says whether an engine, a theorem or a shortcut applies. It destructures these without
//! `..` and matches them without `_`. So a new field or variant does not compile until every gate
//! has decided on it. The released types cannot serve: their fields are private, and their enums open.
//!
//! This is for pircheck's own crates, and changes in any release.

#![allow(missing_docs, reason = "each field is that of the same name in its source")]

use std::collections::BTreeMap;

use crate::{CodeSymbol, Letters, Parameters, Rational};

#[derive(Clone, Copy)]
pub struct SettingParts<'a> {
    pub parameters: &'a Parameters,
    pub storage: StorageParts<'a>,
    pub letters: &'a Letters,
    pub lists_its_cases: bool,
    pub keeps_order: bool,
    pub lengths: Option<&'a [u32]>,
    pub prior: Option<&'a [Rational]>,
    pub blocks: Option<&'a [Vec<u32>]>,
    pub classes: Option<&'a [Vec<u32>]>,
}

#[derive(Clone, Copy)]
pub struct StorageParts<'a> {
    pub placement: Option<&'a [Vec<u32>]>,
    pub subpackets: &'a BTreeMap<(u32, u32), Vec<u32>>,
    pub code: &'a [Vec<Option<CodeSymbol>>],
    pub stripe: u32,
}

/// With the defaults filled in, but for that of `download`, which depends on the setting.
#[derive(Clone, Copy)]
pub struct QuestionParts<'a> {
    pub privacy: SecrecyPart,
    pub colluding: u32,
    pub coalitions: &'a [Vec<u32>],
    pub silent: u32,
    pub lying: u32,
    pub download: Option<DownloadPart>,
    pub database_privacy: bool,
    pub secure: Option<u32>,
    pub hides: Option<&'a [Option<Vec<u32>>]>,
    pub budget: BudgetParts<'a>,
    pub costs: bool,
    pub observer: Option<&'a [u32]>,
}

#[derive(Clone, Copy)]
pub struct BudgetParts<'a> {
    pub max_ratio: Option<&'a Rational>,
    pub max_guessing: Option<&'a Rational>,
    pub trust: Option<&'a [Rational]>,
    pub max_database_leak: Option<&'a Rational>,
}

impl BudgetParts<'_> {
    /// Whether it takes the place of privacy.
    pub fn replaces_privacy(&self) -> bool {
        self.max_ratio.is_some() || self.max_guessing.is_some()
    }

    /// Whether any leakage is allowed.
    pub fn is_set(&self) -> bool {
        self.replaces_privacy() || self.max_database_leak.is_some()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SecrecyPart {
    Demand,
    DemandAndSide,
    Individual,
    Local,
    Sets,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DownloadPart {
    Rank,
    Sums,
}

#[derive(Clone, Copy)]
pub struct ShuffleParts {
    pub servers: bool,
    pub messages: bool,
    pub stripes: StripePart,
    pub signs: bool,
    pub shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StripePart {
    None,
    Positions,
    Subpackets,
    Bases,
}
