//! The schemes among which a setting's best is sought.

use itertools::Itertools;
use pircheck_internal::counted;
use pircheck_scheme::parts::QuestionParts;
use pircheck_scheme::{Budget, Error, Field, Parameters, Phrase, Setting};

use crate::capacity_setting::has_coefficients;
use crate::certificate::{Claim, SearchCertificate};
use crate::solver::setting::{SettingSolver, check_setting_size};
use crate::{CapacitySetting, Certificate, Reached};

/// A field of more elements has too many subspaces to list in any setting.
const MAX_PRIME: u64 = 251;

/// Linear schemes of one L over one prime field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchClass {
    /// L. By default it is the least that the setting allows.
    pub subpackets: Option<u32>,
    /// GF(2) by default.
    pub field: Field,
    /// The most sums in an answer, if there is any limit.
    pub sums: Option<u32>,
}

impl Default for SearchClass {
    fn default() -> Self {
        Self { subpackets: None, field: Field::BINARY, sums: None }
    }
}

impl SearchClass {
    pub(crate) fn in_words(&self, setting: &CapacitySetting) -> String {
        let subpackets = self.subpackets.unwrap_or(setting.parameters().subpackets);
        let limit = self
            .sums
            .map(|sums| format!(" and at most {} in an answer", counted(sums as usize, "sum")));
        format!(
            "the linear schemes with L={subpackets} q={}{}",
            self.field.order(),
            limit.unwrap_or_default()
        )
    }
}

/// The best of a class, proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOptimum {
    /// A best scheme, unless the class has none.
    pub best: Option<Reached>,
    /// What has been proved, in words.
    pub statement: String,
    /// The proof.
    pub certificate: Certificate,
}

impl CapacitySetting {
    /// The best scheme of `class`, with a proof that [`Certificate::judge`] has confirmed.
    ///
    /// # Errors
    ///
    /// If the search is not for this setting, and whatever stops `budget`.
    pub fn best_of(&self, class: &SearchClass, budget: &Budget) -> Result<SearchOptimum, Error> {
        self.for_search(class)?;
        check_setting_size(self, budget)?;
        let listed = self.listed(budget)?;
        let (scheme, prices) =
            SettingSolver::new(&listed, budget)?.search_with_proof(class, budget)?;
        let best = scheme.map(|scheme| Reached::found(scheme, &listed, budget)).transpose()?;

        let reached = best.as_ref().map(|best| (&best.scheme, &best.rate));
        let certificate =
            Certificate(Claim::Search(SearchCertificate::new(&listed, class, reached, prices)));
        let statement =
            certificate.judge(budget)?.map_err(|flaw| Error::Inconsistent(flaw.to_string()))?;
        Ok(SearchOptimum { best, statement, certificate })
    }

    /// What keeps the search from this setting, if anything does.
    pub fn bars_search(&self) -> Option<&'static str> {
        // A gate. `CapacitySetting::new` has refused the budgets and the observer.

        let QuestionParts {
            privacy: _,
            colluding: _,
            coalitions: _,
            hides: _,
            download: _,
            costs: _,
            budget: _,
            observer: _,
            silent,
            lying,
            database_privacy,
            secure,
        } = self.asked.parts();
        let bars = [
            (self.is_coded(), "coded or partial storage"),
            (has_coefficients(self.blank.setting(), self.cases()), "sums that are wanted or held"),
            (silent > 0 || lying > 0, "silent or lying servers"),
            (database_privacy, "a private database"),
            (secure.is_some(), "secure storage"),
        ];
        bars.into_iter().find_map(|(applies, what)| applies.then_some(what))
    }

    /// The setting of the schemes in `class`.
    pub(crate) fn for_search(&self, class: &SearchClass) -> Result<Setting, Error> {
        let refuse = |option, rule: String| Err(Error::BadOption(Phrase::about(option).then(rule)));
        if let Some(what) = self.bars_search() {
            let options = Phrase::new("leave out ")
                .option("search")
                .then(", ")
                .option("sums")
                .then(", ")
                .option("L")
                .then(" and ")
                .option("q");
            return Err(Error::BadOption(
                Phrase::new(format!("the search is not for {what}; for a bound without it, "))
                    .and(options),
            ));
        }
        let (own, size) = (self.blank.setting(), self.parameters());
        let subpackets = class.subpackets.unwrap_or(size.subpackets);
        if subpackets == 0 {
            return refuse("L", " must be at least 1".into());
        }
        if !subpackets.is_multiple_of(size.subpackets) {
            return refuse(
                "L",
                format!(" must be a multiple of {} for these lengths", size.subpackets),
            );
        }
        if !class.field.is_prime() || class.field.order() > MAX_PRIME {
            return refuse("q", format!(" must be a prime up to {MAX_PRIME} for the search"));
        }
        if class.sums == Some(0) {
            return refuse("sums", " must be at least 1".into());
        }
        let scale = subpackets / size.subpackets;
        let lengths =
            own.parts().lengths.map(|all| all.iter().map(|length| length * scale).collect_vec());
        let parameters = Parameters { subpackets, field: class.field, ..*size };
        parameters.validate()?;
        Ok(Setting::new(parameters)
            .with_storage(own.storage().clone())
            .with_lengths(lengths.as_deref())
            .with_prior(own.uneven_prior())
            .with_listed_cases(self.demand_count().is_none()))
    }
}
