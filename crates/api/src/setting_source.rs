//! What states a setting: options, or a scheme.

use num_traits::Zero;
use pircheck_optimize::{CapacitySetting, SearchClass};
use pircheck_scheme::table::Settings;
use pircheck_scheme::{Budget, Error, Note, Parameters, Scheme};

use crate::status::bad_option;
use crate::{SchemeInput, StatedSetting};

#[derive(Clone, Debug)]
pub enum SettingSource {
    Options(StatedSetting, Settings),
    Scheme(SchemeInput),
}

pub struct ReadSetting {
    pub setting: CapacitySetting,
    /// The L and q that were stated.
    pub class: SearchClass,
    pub notes: Vec<Note>,
    /// It asks the setting's question. A table with open probabilities has none.
    pub scheme: Option<Scheme>,
}

impl SettingSource {
    pub fn read(&self, budget: &Budget) -> Result<ReadSetting, Error> {
        let settings = match self {
            Self::Options(_, settings) => settings,
            Self::Scheme(input) => input.settings(),
        };
        if settings.question.costs() {
            return Err(bad_option(
                "costs",
                " is not measured here; `check` the scheme that is found",
            ));
        }
        let input = match self {
            Self::Scheme(input) => input,
            Self::Options(stated, settings) => {
                let mut class = SearchClass::default();
                class.subpackets = settings.parameters.subpackets;
                class.field = settings.field()?.unwrap_or(class.field);
                return Ok(ReadSetting {
                    setting: stated.build(settings)?,
                    class,
                    notes: Vec::new(),
                    scheme: None,
                });
            }
        };
        let scheme = match input.family().is_none().then(|| input.table(budget)).transpose()? {
            None => input.load(budget)?,
            Some(table) if table.rows().iter().all(|row| !row.probability.is_zero()) => {
                table.into_scheme()?
            }
            Some(open) => {
                let cases = open.rows().iter().map(|row| row.pair.clone());
                let setting = CapacitySetting::new(
                    open.setting(),
                    open.shuffle_set(),
                    cases,
                    open.question(),
                )?;
                let (class, notes) = (class_of(open.parameters()), open.verdict_notes().to_vec());
                return Ok(ReadSetting { setting, class, notes, scheme: None });
            }
        };
        let question = input.settings().question.or(scheme.question());
        let cases = scheme.rows_by_pair().keys().cloned();
        Ok(ReadSetting {
            setting: CapacitySetting::new(
                scheme.setting(),
                scheme.shuffle_set(),
                cases,
                &question,
            )?,
            class: class_of(scheme.parameters()),
            notes: scheme.notes().to_vec(),
            scheme: Some(scheme.asking(question)),
        })
    }
}

fn class_of(size: &Parameters) -> SearchClass {
    let mut class = SearchClass::default();
    (class.subpackets, class.field) = (Some(size.subpackets), size.field);
    class
}
