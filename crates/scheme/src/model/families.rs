//! Which cases an observer must not tell apart.
//!
//! An observer has **families** of cases. The secret sorts a family's cases into groups, and the
//! observer's view must have the same law under each group. A case in no family is free.

use itertools::Itertools;

use crate::parts::SecrecyPart;
use crate::{Pair, Question, Setting};

/// Some cases. The default is all.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CaseFamily {
    server: u32,
    /// In order, unless it has every demand.
    demands: Option<Vec<u32>>,
    known: Option<Vec<u32>>,
}

impl CaseFamily {
    /// Whether `case` is one of them.
    pub fn has(&self, case: &Pair) -> bool {
        self.demands.as_ref().is_none_or(|demands| demands.binary_search(&case.demand()).is_ok())
            && self.known.as_ref().is_none_or(|known| known == case.known_to(self.server))
    }

    /// The messages that the server knows to be held in them, if it knows of some in any case at all.
    pub fn known(&self) -> Option<&[u32]> {
        self.known.as_deref()
    }

    /// Whether some observer has other families than one of all `cases`. Only a single server can.
    pub fn are_several<'a>(question: &Question, mut cases: impl Iterator<Item = &'a Pair>) -> bool {
        match question.parts().privacy {
            SecrecyPart::Local | SecrecyPart::Sets => true,
            SecrecyPart::Demand | SecrecyPart::DemandAndSide | SecrecyPart::Individual => {
                cases.any(|case| !case.knows().is_empty())
            }
        }
    }

    /// The families of `observer`. Each has some of `cases`, which must be all, with every renaming written out.
    pub fn all_of<'a>(
        observer: &[u32],
        setting: &Setting,
        question: &Question,
        cases: impl Iterator<Item = &'a Pair> + Clone,
    ) -> Vec<Self> {
        let &[server] = observer else { return vec![Self::default()] };
        let hidden = Self {
            server,
            demands: hidden_demands(server, setting, question).map(<[u32]>::to_vec),
            known: None,
        };
        let knows = cases.clone().any(|case| !case.known_to(server).is_empty());
        let values = cases.filter(|case| hidden.has(case)).map(|case| case.known_to(server));
        let family =
            |known: &[u32]| Self { known: knows.then(|| known.to_vec()), ..hidden.clone() };
        values.sorted_unstable().dedup().map(family).collect()
    }
}

/// The demands that `server` must not tell apart, unless those are all.
pub fn hidden_demands<'a>(
    server: u32,
    setting: &'a Setting,
    question: &'a Question,
) -> Option<&'a [u32]> {
    let at = server as usize - 1;
    match question.parts().privacy {
        SecrecyPart::Demand | SecrecyPart::DemandAndSide | SecrecyPart::Individual => None,
        SecrecyPart::Local => Some(setting.storage().placement()?.get(at)?),
        SecrecyPart::Sets => question.hides()?.get(at)?.as_deref(),
    }
}
