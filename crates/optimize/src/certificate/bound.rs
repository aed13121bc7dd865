//! The certificate that no scheme beats a rate, format 1.

use pircheck_scheme::table::read_number;
use pircheck_scheme::{Error, Rational, Secrecy};
use pircheck_verify::CapacityQuestion;
use serde::{Deserialize, Serialize};

use super::format::{FORMAT, signed};
use crate::entropy::Inequality;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BoundCertificate {
    format: u32,
    kind: BoundKind,
    question: StoredQuestion,
    upper_bound: String,
    inequalities: Vec<StoredInequality>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum BoundKind {
    Bound,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredQuestion {
    #[serde(rename = "N")]
    servers: u32,
    #[serde(rename = "K")]
    messages: u32,
    #[serde(rename = "M")]
    side_information: u32,
    #[serde(rename = "D")]
    demands: u32,
    colluding: u32,
    privacy: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredInequality {
    name: String,
    multiplier: String,
}

impl BoundCertificate {
    pub fn new(
        question: &CapacityQuestion,
        upper_bound: &Rational,
        weighted: &[(Inequality, Rational)],
    ) -> Self {
        let stored = |(inequality, weight): &(Inequality, Rational)| StoredInequality {
            name: inequality.to_string(),
            multiplier: weight.to_string(),
        };
        Self {
            format: FORMAT,
            kind: BoundKind::Bound,
            question: StoredQuestion {
                servers: question.servers(),
                messages: question.messages(),
                side_information: question.side_information(),
                demands: question.demands(),
                colluding: question.colluding(),
                privacy: question.privacy().to_string(),
            },
            upper_bound: upper_bound.to_string(),
            inequalities: weighted.iter().map(stored).collect(),
        }
    }

    pub fn question(&self) -> Result<CapacityQuestion, Error> {
        let StoredQuestion { servers, messages, side_information, demands, colluding, ref privacy } =
            self.question;
        let question = CapacityQuestion::new(servers, messages, side_information)
            .with_demands(demands)
            .with_colluding(colluding)
            .with_privacy(privacy.parse::<Secrecy>()?);
        question.validate().map(|()| question)
    }

    pub fn upper_bound(&self) -> Result<Rational, Error> {
        read_number(&self.upper_bound)
    }

    pub fn weighted(&self) -> impl Iterator<Item = Result<(Inequality, Rational), Error>> {
        self.inequalities.iter().map(|used| Ok((used.name.parse()?, signed(&used.multiplier)?)))
    }
}
