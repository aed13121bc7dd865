//! The secrets of a scheme: all of them, or whether some value is one.

use itertools::Itertools;
use pircheck_internal::{Count, count};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::symmetry::{Renaming, bytes_to_store_case, fewest_images, orbit};
use pircheck_scheme::{Budget, Demand, Error, Pair, Phrase, Row, Secrecy, Setting, ShuffleSet};

use crate::SecretValue;
use crate::secrets::roles::{Roles, renamed_secrets};

const BYTES_PER_SECRET: u32 = 1000;

/// The secrets that the cases of some rows have.
pub struct SecretList<'a> {
    setting: &'a Setting,
    is_renamed: bool,
    rows: &'a [Row],
    privacy: Secrecy,
}

impl<'a> SecretList<'a> {
    /// There must be at least one row.
    pub fn new(
        setting: &'a Setting,
        shuffles: ShuffleSet,
        rows: &'a [Row],
        privacy: Secrecy,
    ) -> Self {
        Self { setting, is_renamed: shuffles.messages(), rows, privacy }
    }

    fn of(&self, pair: &Pair) -> Vec<SecretValue> {
        SecretValue::all_of(pair, self.privacy, self.setting.parameters().field)
    }

    /// The first row's secret, if the others are all choices of the same roles.
    fn by_roles(&self) -> Option<SecretValue> {
        let pair = &self.rows.first()?.pair;
        (self.is_renamed && matches!(pair.wanted(), Demand::Messages(_)))
            .then(|| self.of(pair).remove(0))
    }

    fn cases(&self, budget: &Budget) -> Result<Vec<Pair>, Error> {
        let mut listed = self.rows.iter().map(|row| &row.pair).dedup().unique().cloned();
        let Some(first) = self.is_renamed.then(|| listed.next()).flatten() else {
            return Ok(listed.collect());
        };
        let messages = self.setting.parameters().messages;
        let each = count(3) * bytes_to_store_case(&first);
        afford(fewest_images(&first, &[], messages), each, budget)?;
        let generators = Renaming::generators(messages, &(1..=messages).collect_vec());
        let images = orbit(first, |pair| {
            generators.iter().map(|by| pair.renamed(|message| by.image(message))).collect()
        });
        images
            .zip(1u64..)
            .map(|(pair, found)| afford(count(found), each, budget).map(|()| pair))
            .collect()
    }

    /// Every secret, in order. Under individual privacy, a message that may or may not be demanded has two.
    ///
    /// # Errors
    ///
    /// Whatever stops `budget`.
    pub fn all(&self, budget: &Budget) -> Result<Vec<SecretValue>, Error> {
        let messages = self.setting.parameters().messages;
        let (secrets, always) = match self.by_roles() {
            Some(secret) => {
                afford(
                    count(Roles::of(&secret).secret_count(messages)),
                    count(3 * secret.bytes()),
                    budget,
                )?;
                let wanted = self.of(&self.rows[0].pair);
                (
                    renamed_secrets(&secret, messages),
                    if wanted.len() == messages as usize { wanted } else { Vec::new() },
                )
            }
            None => {
                let cases = self.cases(budget)?;
                let counts = cases.iter().flat_map(|pair| self.of(pair)).counts();
                let always = counts
                    .iter()
                    .filter(|&(_, &times)| times == cases.len())
                    .map(|(secret, _)| secret.clone())
                    .collect();
                (counts.into_keys().sorted_unstable().collect(), always)
            }
        };
        if self.privacy != Secrecy::Individual {
            return Ok(secrets);
        }
        let uncertain = secrets.into_iter().filter(|secret| !always.contains(secret));
        Ok(uncertain
            .flat_map(|secret| {
                [true, false]
                    .map(|is_demanded| SecretValue::Message(secret.demanded()[0], is_demanded))
            })
            .collect())
    }

    /// Checks that each of `secrets` is one of these.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] names the first that is not; and whatever stops `budget`.
    pub fn validate(&self, secrets: &[SecretValue], budget: &Budget) -> Result<(), Error> {
        let messages = self.setting.parameters().messages;
        let own = self.by_roles().filter(|_| self.privacy != Secrecy::Individual);
        let all = if own.is_some() {
            Vec::new()
        } else {
            self.all(budget)?.into_iter().sorted_unstable().collect()
        };
        let is_known = |secret: &&SecretValue| match &own {
            None => all.binary_search(secret).is_ok(),
            Some(own) => {
                let lists = [secret.demanded(), secret.side().unwrap_or_default().to_vec()];
                let are_messages = lists.iter().all(|list| {
                    list.is_sorted_by(|a, b| a < b)
                        && list.iter().all(|message| (1..=messages).contains(message))
                });
                let is_alike = std::mem::discriminant(own) == std::mem::discriminant(secret)
                    && matches!(
                        secret,
                        SecretValue::Demand(Demand::Messages(_))
                            | SecretValue::Case(Demand::Messages(_), _)
                    );
                are_messages
                    && is_alike
                    && Roles::of(own).sizes(messages) == Roles::of(secret).sizes(messages)
            }
        };
        let Some(unknown) = secrets.iter().find(|secret| !is_known(secret)) else { return Ok(()) };
        let rule = format!("{unknown} is no secret of this scheme at K = {messages} under ");
        Err(Error::BadOption(Phrase::new(rule).option_set_to("privacy", self.privacy)))
    }
}

/// `each` is what a secret takes that grows with its size.
fn afford(secrets: Count, each: Count, budget: &Budget) -> Result<(), Error> {
    let size = secrets * (count(BYTES_PER_SECRET) + each);
    budget.proceed()?;
    Cost { work: size, memory: size }.within(budget, "a probability under every secret")
}
