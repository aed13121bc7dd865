//! The best linear scheme of a class in a setting, with a proof.

use itertools::Itertools;
use pircheck_optimize::{CapacitySetting, Certificate, SearchClass, SearchOptimum};
use pircheck_scheme::table::{Settings, to_csv};
use pircheck_scheme::{Budget, Error, Note};
use pircheck_verify::Proviso;
use serde_json::{Value, json};

use crate::render::number::with_decimal;
use crate::render::prose::lines;
use crate::render::{json, notes};
use crate::setting_source::SettingSource;
use crate::{Response, SchemeInput, StatedSetting, Status, Voice};

/// A request for the best of the linear schemes of one L, over one prime field, in a setting.
///
/// ```
/// # use {pircheck_api::*, pircheck_scheme::*};
/// let path = StatedSetting::default().with_graph(Some("path:3".into()));
/// let request = SearchRequest::of_options(path, Default::default(), None);
/// assert_eq!(request.run(&Budget::default())?.json()["rate"], "2/3");
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SearchRequest {
    source: SettingSource,
    sums: Option<u32>,
}

impl SearchRequest {
    /// The sizes, the field and the question are in `settings`. An answer has at most `sums` sums, if that is given.
    pub fn of_options(stated: StatedSetting, settings: Settings, sums: Option<u32>) -> Self {
        Self { source: SettingSource::Options(stated, settings), sums }
    }

    /// The setting, the question, L and q are those of a scheme, whose rows take no part.
    pub fn of_scheme(input: SchemeInput, sums: Option<u32>) -> Self {
        Self { source: SettingSource::Scheme(input), sums }
    }

    /// Finds the optimum.
    ///
    /// # Errors
    ///
    /// Any bad input, and whatever stops `budget`.
    pub fn run(&self, budget: &Budget) -> Result<SearchResponse, Error> {
        let read = self.source.read(budget)?;
        let mut class = read.class;
        class.sums = self.sums;
        let optimum = read.setting.best_of(&class, budget)?;
        Ok(SearchResponse { setting: read.setting, class, notes: read.notes, optimum })
    }
}

/// A proven optimum, or a proof that the class has no scheme.
#[derive(Clone, Debug)]
pub struct SearchResponse {
    setting: CapacitySetting,
    class: SearchClass,
    notes: Vec<Note>,
    optimum: SearchOptimum,
}

impl SearchResponse {
    /// The proof.
    pub fn certificate(&self) -> &Certificate {
        &self.optimum.certificate
    }

    /// The best scheme as a table file.
    pub fn best_table(&self) -> Option<String> {
        Some(to_csv(&self.optimum.best.as_ref()?.scheme))
    }
}

impl Response for SearchResponse {
    fn status(&self) -> Status {
        Status::of(self.optimum.best.is_some())
    }

    fn json(&self) -> Value {
        let (best, question, mut size) =
            (self.optimum.best.as_ref(), self.setting.question(), *self.setting.parameters());
        (size.subpackets, size.field) =
            (self.class.subpackets.unwrap_or(size.subpackets), self.class.field);
        let fields = json!({
            "setting": self.setting.to_string(),
            "privacy": question.privacy().to_string(),
            "colluding": question.colluding(),
            "sums": self.class.sums,
            "feasible": best.is_some(),
            "rate": best.map(|best| best.rate.to_string()),
            "upper_bound": null,
            "optimal": null,
            "probabilities": null,
            "rows": best.map(|best| best.scheme.rows().iter().map(json::row).collect_vec()),
            "notes": notes::json(&self.notes),
        });
        json::document("best", Some(&size), fields)
    }

    fn text(&self, voice: &dyn Voice) -> String {
        let SearchOptimum { best, statement, .. } = &self.optimum;
        let headline = match best {
            Some(best) => format!("The best rate is {}", with_decimal(&best.rate)),
            None => "There is no private scheme among the candidates".into(),
        };
        let headline =
            voice.paint(self.status(), &format!("{headline}{}.", notes::pointer(&self.notes)));
        let mut sentences = vec![headline, format!("Proved: {statement}.")];
        if let Some(best) = best {
            sentences.extend(
                Proviso::all(&best.scheme, best.scheme.question()).iter().map(ToString::to_string),
            );
            sentences.push(format!(
                "Its table has {} rows, which {} writes.",
                best.scheme.rows().len(),
                voice.option("out", None)
            ));
        }
        sentences.extend(self.class.sums.map(|_| {
            format!("{} lifts the limit on an answer.", voice.option("sums", Some("all")))
        }));
        [lines(&sentences)].into_iter().chain(notes::paragraph(&self.notes)).join("\n")
    }
}
