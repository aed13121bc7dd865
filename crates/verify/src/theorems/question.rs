//! The size of a retrieval problem whose capacity is asked for.

use std::fmt;

use derive_setters::Setters;
use getset::CopyGetters;
use pircheck_internal::fraction;
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::{Error, Field, Parameters, Question, Rational, Secrecy, require};

use crate::secrets::value::secrecy_part;

/// N, K, M and D, and what must be hidden from how many servers. L and the field are left open.
///
/// ```
/// use pircheck_verify::{CapacityQuestion};
/// use pircheck_scheme::Secrecy;
///
/// let question = CapacityQuestion::new(3, 5, 1).with_colluding(2).with_privacy(Secrecy::DemandAndSide);
/// assert_eq!(question.to_string(), "N=3 K=5 M=1, hiding (W, S) from any 2 servers");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, CopyGetters, Setters)]
#[getset(get_copy = "pub")]
#[setters(prefix = "with_", generate = false)]
pub struct CapacityQuestion {
    /// N.
    servers: u32,
    /// K.
    messages: u32,
    /// M.
    side_information: u32,
    /// D, the number of messages that the user wants at once.
    #[setters(generate)]
    demands: u32,
    /// T: any so many servers may compare their queries.
    #[setters(generate)]
    colluding: u32,
    /// What the servers must not learn.
    #[setters(generate, into)]
    privacy: Secrecy,
}

impl CapacityQuestion {
    /// One demand, to be hidden from each server alone.
    pub fn new(servers: u32, messages: u32, side_information: u32) -> Self {
        let (demands, colluding, privacy) = (1, 1, Secrecy::Demand);
        Self { servers, messages, side_information, demands, colluding, privacy }
    }

    /// Whether this is the question that R* claimed to answer.
    pub fn is_about_r_star(&self) -> bool {
        (self.demands, self.colluding, self.privacy) == (1, 1, Secrecy::Demand)
    }

    /// What is hidden from whom, such as `W from any 2 servers`.
    pub fn hiding(&self) -> String {
        let secret = if self.privacy == Secrecy::Demand { "W" } else { "(W, S)" };
        match self.colluding {
            1 => format!("{secret} from each server"),
            colluding => format!("{secret} from any {colluding} servers"),
        }
    }

    /// Checks that there is such a problem.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] or [`Error::BadOption`] names the first rule that the sizes break.
    pub fn validate(&self) -> Result<(), Error> {
        let Self { servers, messages, side_information, demands, colluding, .. } = *self;
        let size =
            Parameters { servers, messages, side_information, subpackets: 1, field: Field::BINARY };
        size.validate()?;
        let is_covered = match secrecy_part(self.privacy) {
            SecrecyPart::Demand | SecrecyPart::DemandAndSide => true,
            SecrecyPart::Individual | SecrecyPart::Local | SecrecyPart::Sets => false,
        };
        require(is_covered, || format!("no bound is known here for {} privacy", self.privacy))?;
        require(demands >= 1, || "D must be at least 1".into())?;
        require(demands <= messages - side_information, || {
            let lacking = messages - side_information;
            format!(
                "D must be at most K-M = {lacking}, the messages that the user lacks, but D = {demands}"
            )
        })?;
        Question::default().with_colluding(colluding).validate(&size)
    }

    /// ρ = N/T, the number of coalitions' worth of answers in the whole download.
    pub fn servers_per_coalition(&self) -> Rational {
        fraction(self.servers, self.colluding.max(1))
    }
}

impl fmt::Display for CapacityQuestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "N={} K={} M={}", self.servers, self.messages, self.side_information)?;
        if self.demands != 1 {
            write!(f, " D={}", self.demands)?;
        }
        write!(f, ", hiding {}", self.hiding())
    }
}
