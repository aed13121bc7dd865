//! The secrets of a scheme: all of them, or whether some value is one.

use std::mem::discriminant;

use itertools::Itertools;
use pircheck_internal::{Count, count, servers};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::symmetry::{bytes_to_store_case, fewest_images, orbit};
use pircheck_scheme::{
    Budget, CaseFamily, Demand, Error, Pair, Phrase, Question, Row, Scheme, Setting, ShuffleSet,
};

use super::prior::{Prior, representative};
use super::roles::{Roles, generators};
use super::value::{SecretValue, is_individual};

const BYTES_PER_SECRET: u32 = 1000;

/// The secrets that the cases of some rows have.
#[doc(hidden)]
pub struct SecretList<'a> {
    setting: &'a Setting,
    shuffles: ShuffleSet,
    rows: &'a [Row],
    question: &'a Question,
}

impl<'a> SecretList<'a> {
    /// There must be at least one row.
    pub fn new(
        setting: &'a Setting,
        shuffles: ShuffleSet,
        rows: &'a [Row],
        question: &'a Question,
    ) -> Self {
        Self { setting, shuffles, rows, question }
    }

    pub(crate) fn of(scheme: &'a Scheme, question: &'a Question) -> Self {
        Self::new(scheme.setting(), scheme.shuffle_set(), scheme.rows(), question)
    }

    fn representative(&self) -> Option<SecretValue> {
        representative(
            &self.rows.first()?.pair,
            self.setting,
            self.shuffles,
            self.question.privacy(),
        )
    }

    fn cases(&self, budget: &Budget) -> Result<Vec<Pair>, Error> {
        let Some(Row { pair, .. }) = self.rows.first().filter(|_| self.shuffles.messages()) else {
            return Ok(self.rows.iter().map(|row| &row.pair).dedup().unique().cloned().collect());
        };
        let messages = self.setting.parameters().messages;
        let each = count(3) * bytes_to_store_case(pair);
        afford(fewest_images(pair, &[], messages), each, budget)?;
        let generators = generators(messages);
        let images = orbit(pair.clone(), |pair| {
            generators.iter().map(|by| pair.renamed(|message| by.image(message))).collect()
        });
        let afforded =
            |(pair, found): (Pair, u64)| afford(count(found), each, budget).map(|()| pair);
        images.zip(1..).map(afforded).collect()
    }

    /// Every secret that is hidden from `observer`, family by family and in order. Under individual
    /// privacy, a message that may or may not be demanded has two.
    ///
    /// # Errors
    ///
    /// Whatever stops `budget`.
    pub fn all(&self, observer: &[u32], budget: &Budget) -> Result<Vec<SecretValue>, Error> {
        let Some(secret) = self.representative() else {
            let cases = self.cases(budget)?;
            let of_family = |family: CaseFamily| {
                // The weights do not change which secrets there are.
                let cases = cases.iter().filter(|case| family.has(case)).map(|case| (case, 1));
                let values = Prior::listed(cases, self.setting, self.question.privacy()).values();
                values.into_iter().map(move |value| value.knowing(family.known()))
            };
            let families = CaseFamily::all_of(observer, self.setting, self.question, cases.iter());
            return Ok(families.into_iter().flat_map(of_family).collect());
        };
        let secrets = Roles::of(&secret).secret_count(self.setting.parameters().messages);
        afford(count(secrets), count(3 * secret.bytes()), budget)?;
        Ok(Prior::uniform(&self.rows[0].pair, self.setting, self.question.privacy()).values())
    }

    /// Checks that each of `secrets` is one of these.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] names the first that is not; and whatever stops `budget`.
    pub fn validate(
        &self,
        observer: &[u32],
        secrets: &[SecretValue],
        budget: &Budget,
    ) -> Result<(), Error> {
        let messages = self.setting.parameters().messages;
        let unknown =
            match self.representative().filter(|_| !is_individual(self.question.privacy())) {
                Some(own) => secrets.iter().find(|secret| !is_renaming_of(secret, &own, messages)),
                None => {
                    let all =
                        self.all(observer, budget)?.into_iter().sorted_unstable().collect_vec();
                    secrets.iter().find(|secret| all.binary_search(secret).is_err())
                }
            };
        let Some(unknown) = unknown else { return Ok(()) };
        let has_families =
            CaseFamily::are_several(self.question, self.rows.iter().map(|row| &row.pair));
        let whose =
            if has_families { format!(" for {}", servers(observer)) } else { String::new() };
        let rule = format!("{unknown} is no secret of this scheme{whose} at K = {messages} under ");
        Err(Error::BadOption(Phrase::new(rule).option_set_to("privacy", self.question.privacy())))
    }
}

fn is_renaming_of(secret: &SecretValue, own: &SecretValue, messages: u32) -> bool {
    let (SecretValue::Demand(Demand::Messages(demanded))
    | SecretValue::Case(Demand::Messages(demanded), _)) = secret
    else {
        return false;
    };
    let is_a_set = |list: &[u32]| {
        list.is_sorted_by(|a, b| a < b) && list.iter().all(|at| (1..=messages).contains(at))
    };
    discriminant(own) == discriminant(secret)
        && is_a_set(demanded)
        && is_a_set(secret.side().unwrap_or_default())
        && Roles::of(own).sizes(messages) == Roles::of(secret).sizes(messages)
}

/// `each` is what a secret takes that grows with its size.
fn afford(secrets: Count, each: Count, budget: &Budget) -> Result<(), Error> {
    let size = secrets * (count(BYTES_PER_SECRET) + each);
    budget.proceed()?;
    Cost { work: size, memory: size }.within(budget, "a probability under every secret")
}
