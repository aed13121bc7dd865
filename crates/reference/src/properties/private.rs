//! For every server or coalition, and every view v, P(v | secret) is the same for all secrets.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pircheck_scheme::Rational;
use pircheck_scheme::parts::SecrecyPart;

use crate::{Outcome, Reference, SentQuery, Span};

/// The queries of the servers that look together.
pub type View = Vec<SentQuery>;

/// What must stay hidden.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Secret {
    /// W.
    Demand(Span<u32>),
    /// (W, S).
    DemandAndSide(Span<u32>, BTreeSet<u32>),
    /// Whether this message is demanded.
    Message(u32, bool),
}

/// The joint distribution of a view and a secret.
#[derive(Default)]
pub struct Joint {
    /// P(secret).
    pub priors: BTreeMap<Secret, Rational>,
    /// P(view and secret), where that is not 0.
    pub views: BTreeMap<View, BTreeMap<Secret, Rational>>,
}

impl Joint {
    /// P(view | secret).
    pub fn likelihood(&self, view: &View, secret: &Secret) -> Rational {
        let both = self.views.get(view).and_then(|by_secret| by_secret.get(secret));
        both.cloned().unwrap_or_default() / &self.priors[secret]
    }

    /// The same, under each secret.
    pub fn likelihoods(&self, view: &View) -> impl Iterator<Item = Rational> {
        self.priors.keys().map(move |secret| self.likelihood(view, secret))
    }
}

impl Reference<'_> {
    /// Whether no server and no coalition learns anything of the secret.
    pub fn is_private(&self) -> bool {
        let mut joints = self.observers().flat_map(|observer| self.joints(&observer));
        joints.all(|joint| joint.views.keys().all(|view| joint.likelihoods(view).all_equal()))
    }

    /// Every set of T servers, and every coalition that is named.
    pub fn observers(&self) -> impl Iterator<Item = Vec<u32>> {
        let sets = self.servers().combinations(self.question.colluding as usize);
        sets.chain(self.question.coalitions.iter().cloned())
    }

    /// One distribution; or under individual privacy, where each message has a secret, one for each.
    pub fn joints(&self, observer: &[u32]) -> Vec<Joint> {
        let about_message = |message| {
            let is_demanded = |outcome: &Outcome| {
                outcome.demand.basis().any(|function| function.contains_key(&message))
            };
            self.joint(observer, |outcome| Secret::Message(message, is_demanded(outcome)))
        };
        match self.question.privacy {
            SecrecyPart::Demand => {
                vec![self.joint(observer, |outcome| Secret::Demand(outcome.demand.clone()))]
            }
            SecrecyPart::DemandAndSide => {
                vec![self.joint(observer, |outcome| {
                    Secret::DemandAndSide(outcome.demand.clone(), outcome.side.clone())
                })]
            }
            SecrecyPart::Individual => (1..=self.size.messages).map(about_message).collect(),
        }
    }

    fn joint(&self, observer: &[u32], secret_of: impl Fn(&Outcome) -> Secret) -> Joint {
        let mut joint = Joint::default();
        for (outcome, probability) in &self.outcomes {
            let view = observer
                .iter()
                .map(|&server| outcome.queries[server as usize - 1].clone())
                .collect();
            *joint.priors.entry(secret_of(outcome)).or_default() += probability;
            *joint.views.entry(view).or_default().entry(secret_of(outcome)).or_default() +=
                probability;
        }
        joint
    }
}
