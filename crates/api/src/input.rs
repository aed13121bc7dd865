//! The scheme that a request is about.

use std::sync::Arc;

use derive_setters::Setters;
use getset::Getters;
use itertools::Itertools;
use pircheck_internal::count;
use pircheck_scheme::budget::Cost;
use pircheck_scheme::catalogue::{Family, Order, Probabilities};
use pircheck_scheme::table::{Reading, Settings, Table};
use pircheck_scheme::{Budget, Error, Question, Request, Scheme};

use crate::status::bad_option;
use crate::{Explanation, Invocation, advice};

/// A built-in scheme or the bytes of a table, with the caller's settings.
#[derive(Clone, Debug, Setters, Getters)]
#[setters(prefix = "with_", generate = false)]
pub struct SchemeInput {
    source: SchemeSource,
    name: String,
    /// What a suggested request should call it, if that is not its name.
    #[setters(generate, into)]
    argument: String,
    /// The caller's settings.
    #[setters(generate)]
    #[getset(get = "pub")]
    settings: Settings,
    /// Replaces P_0..P_(g-1) of `wang`.
    #[setters(generate)]
    probabilities: Option<Probabilities>,
}

#[derive(Clone, Debug)]
enum SchemeSource {
    BuiltIn(&'static Family),
    Text(Arc<Vec<u8>>),
    /// A file of this many bytes, which was left unread.
    PastMemory(u64),
}

impl SchemeInput {
    /// A scheme of the catalogue. The settings give its size.
    pub fn built_in(family: &'static Family) -> Self {
        Self::new(family.name.into(), SchemeSource::BuiltIn(family))
    }

    /// A table in any format. `name` is what responses call it.
    pub fn table_text(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self::new(name.into(), SchemeSource::Text(bytes.into()))
    }

    /// A table that was not read, since its `size` in bytes is past the limit of memory. Loading it says so.
    #[doc(hidden)]
    pub fn table_past_memory(name: impl Into<String>, size: u64) -> Self {
        Self::new(name.into(), SchemeSource::PastMemory(size))
    }

    fn new(name: String, source: SchemeSource) -> Self {
        let (argument, settings) = (name.clone(), Settings::default());
        Self { source, name, argument, settings, probabilities: None }
    }

    /// What is asked of it. This overrides what a table asks, and sets T and X for a built-in scheme.
    #[must_use]
    pub fn asking(mut self, question: &Question) -> Self {
        self.settings.question = question.or(&self.settings.question);
        self
    }

    /// What responses call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its family, if it is built in.
    pub fn family(&self) -> Option<&'static Family> {
        match self.source {
            SchemeSource::BuiltIn(family) => Some(family),
            SchemeSource::Text(_) | SchemeSource::PastMemory(_) => None,
        }
    }

    /// Builds or reads the scheme.
    ///
    /// # Errors
    ///
    /// [`Error::Table`] for a table's mistakes, and [`Error::BadOption`] for a setting that is of no use.
    pub fn load(&self, budget: &Budget) -> Result<Scheme, Error> {
        let Some(family) = self.family() else { return self.table(budget)?.into_scheme() };
        if self.settings.shuffle_set().is_some() {
            let rule = format!(
                " is for tables; to change those of `{}`, export its table as CSV and edit the first line",
                family.name
            );
            return Err(bad_option("shuffle", &rule));
        }
        refuse_reading_options(&self.settings)?;
        let order = order(&self.settings, self.probabilities.clone())?;
        let scheme = family.instance(&order)?.build_within(budget)?;
        let claimed = self.settings.claimed_rate.as_ref().or(scheme.claimed_rate()).cloned();
        Ok(scheme.claiming(claimed))
    }

    /// Frees a table's text, once only its name and settings are needed.
    pub(crate) fn forget_text(&mut self) {
        if let SchemeSource::Text(bytes) = &mut self.source {
            *bytes = Arc::default();
        }
    }

    /// Reads the table, whose probabilities may be open.
    ///
    /// # Errors
    ///
    /// As for [`Self::load`]; and [`Error::Invalid`] for a built-in scheme.
    pub fn table(&self, budget: &Budget) -> Result<Table, Error> {
        if let SchemeSource::PastMemory(size) = self.source {
            Cost { work: count(0), memory: count(size) }
                .within(budget, "holding the table's text")?;
            return Err(Error::invalid(format!("{} was not read", self.name)));
        }
        let SchemeSource::Text(bytes) = &self.source else {
            return Err(Error::invalid(format!(
                "this takes a table; export that of `{}` as CSV, and write `?` for the probabilities",
                self.name
            )));
        };
        if self.probabilities.is_some() {
            return Err(bad_option(
                "probabilities",
                " is for `wang`; for a table, edit its column",
            ));
        }
        Table::read_within(&self.name, bytes, &self.settings, budget).map_err(|mut error| {
            if let Error::Table(problems) = &mut error
                && let Some(advice) = problems.advice()
            {
                problems.advise(advice::with_shuffles(advice.clone(), bytes, &self.settings));
            }
            error
        })
    }

    /// What the reader makes of each part of the table's source, even if it then refuses it.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] for a built-in scheme, and whatever stops `budget`.
    pub fn explain(&self, budget: &Budget) -> Result<Explanation, Error> {
        match &self.source {
            SchemeSource::Text(bytes) => {
                Reading::of(bytes, &self.settings, budget).map(Explanation)
            }
            SchemeSource::PastMemory(_) => {
                self.table(budget).map(|_| Explanation(Reading::default()))
            }
            SchemeSource::BuiltIn(_) => Err(only_for_tables("explain")),
        }
    }

    /// The request of this `command` about the same scheme.
    pub fn invocation(&self, command: &'static str) -> Invocation {
        let mut options = self.settings.options();
        // These say which member of a family it is.
        let designed_for = self
            .settings
            .question
            .options()
            .into_iter()
            .filter(|(name, _)| ["colluding", "secure"].contains(name));
        options.extend(designed_for.filter(|_| self.family().is_some()));
        options.extend(self.probabilities.iter().map(|given| match given {
            Probabilities::Given(values) => ("probabilities", values.iter().join(",")),
            _ => ("probabilities", "uniform".into()),
        }));
        Invocation::new(command, Some(self.argument.clone()), options)
    }
}

/// The member of a family that `settings` describe.
pub fn order(settings: &Settings, probabilities: Option<Probabilities>) -> Result<Order, Error> {
    Ok(Order::new(Request { field: settings.field()?, ..settings.parameters })
        .with_demands(settings.demands)
        .with_stripe(settings.stripe)
        .asking(&settings.question)
        .with_probabilities(probabilities))
}

/// Fails if a setting was given that only a table has any use for.
pub fn refuse_reading_options(settings: &Settings) -> Result<(), Error> {
    let mut reading = settings.clone();
    reading.parameters = Default::default();
    reading.set_shuffles(None);
    (reading.demands, reading.stripe, reading.modulus) = (None, None, None);
    if settings.pair_gives_way {
        (reading.demand, reading.side) = (None, None);
    }
    match reading.options().first() {
        Some((name, _)) => Err(only_for_tables(name)),
        None => Ok(()),
    }
}

fn only_for_tables(option: &'static str) -> Error {
    bad_option(option, " is for table files, and none is named")
}
