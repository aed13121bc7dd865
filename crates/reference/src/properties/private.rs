//! For every server or coalition, each of its families of cases, and every view v, P(v | secret) is the
//! same for all secrets of the family.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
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

/// The joint distribution of a view and a secret, given a family.
#[derive(Default)]
pub struct Joint {
    /// What the server knows of S in the family, if it ever knows anything.
    pub known: Option<BTreeSet<u32>>,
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

    /// Every set of T servers, and every coalition that is named; or else the one observer that is.
    pub fn observers(&self) -> impl Iterator<Item = Vec<u32>> {
        let sets = self.servers().combinations(self.question.colluding as usize);
        let all = sets.chain(self.question.coalitions.iter().cloned());
        let only = self.question.observer.map(<[u32]>::to_vec);
        all.take(if only.is_some() { 0 } else { usize::MAX }).chain(only)
    }

    /// One distribution for each family; or under individual privacy, where each message has a secret,
    /// one for each message too.
    pub fn joints(&self, observer: &[u32]) -> Vec<Joint> {
        let secret_count =
            if self.question.privacy == SecrecyPart::Individual { self.size.messages } else { 1 };
        let mut joints = Vec::new();
        for ((known, family), message) in iproduct!(&self.families(observer), 1..=secret_count) {
            let (mut joint, chance) = (
                Joint { known: known.clone(), ..Joint::default() },
                family.iter().map(|outcome| &self.outcomes[*outcome]).sum::<Rational>(),
            );
            for &outcome in family {
                let view = observer
                    .iter()
                    .map(|&server| outcome.queries[server as usize - 1].clone())
                    .collect();
                let (secret, probability) =
                    (self.secret(outcome, message), &self.outcomes[outcome] / &chance);
                *joint.priors.entry(secret.clone()).or_default() += &probability;
                *joint.views.entry(view).or_default().entry(secret).or_default() += probability;
            }
            joints.push(joint);
        }
        joints
    }

    /// The outcomes whose demand is hidden from `observer`, by what it knows of S. Only a single server
    /// can have a set of its own, or know anything.
    fn families(&self, observer: &[u32]) -> BTreeMap<Option<BTreeSet<u32>>, Vec<&Outcome>> {
        let server = observer[0];
        let hidden = match self.question.privacy {
            SecrecyPart::Demand | SecrecyPart::DemandAndSide | SecrecyPart::Individual => None,
            SecrecyPart::Local => self.storage.placement.map(|lists| &lists[server as usize - 1]),
            SecrecyPart::Sets => {
                self.question.hides.and_then(|sets| sets[server as usize - 1].as_ref())
            }
        };
        let ever_knows = self.outcomes.keys().any(|outcome| outcome.knows.contains_key(&server));
        let mut families = BTreeMap::<_, Vec<_>>::new();
        for outcome in self.outcomes.keys() {
            if hidden
                .is_none_or(|demands| demands.iter().any(|&demand| is_demanded(demand, outcome)))
            {
                let known = outcome.knows.get(&server).cloned().unwrap_or_default();
                families.entry(ever_knows.then_some(known)).or_default().push(outcome);
            }
        }
        families
    }

    /// Only individual privacy asks about one `message`.
    fn secret(&self, outcome: &Outcome, message: u32) -> Secret {
        match self.question.privacy {
            SecrecyPart::Demand | SecrecyPart::Local | SecrecyPart::Sets => {
                Secret::Demand(outcome.demand.clone())
            }
            SecrecyPart::DemandAndSide => {
                Secret::DemandAndSide(outcome.demand.clone(), outcome.side.clone())
            }
            SecrecyPart::Individual => Secret::Message(message, is_demanded(message, outcome)),
        }
    }
}

fn is_demanded(message: u32, outcome: &Outcome) -> bool {
    outcome.demand.basis().any(|function| function.contains_key(&message))
}
