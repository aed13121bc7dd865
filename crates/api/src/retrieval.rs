//! The check before a retrieval of real bytes, and the account of it afterwards.

use getset::Getters;
use pircheck_internal::{fraction, product, shortened};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::parts::{DownloadPart, QuestionParts, SecrecyPart};
use pircheck_scheme::{Budget, Error, Pair, Phrase, Query, Question, Rational, Scheme};
use pircheck_verify::{Engine, Extended, Report, check, measure_rate};
use serde_json::{Value, json};

use crate::render::number::with_decimal;
use crate::render::sheet::{self, Format, Shown};
use crate::render::verdict::failure_of;
use crate::render::{json, notes};
use crate::status::unless_past_a_limit;
use crate::{Invocation, Plain, Response, Status, Voice};

/// The check before a retrieval is worth a few seconds.
const MAX_CHECKING_WORK: u64 = 3_000_000_000;

/// What is known of a scheme before it is run on real bytes.
#[derive(Clone, Debug, Getters)]
pub struct RetrievalCheck {
    name: String,
    /// The scheme.
    #[getset(get = "pub")]
    scheme: Scheme,
    seed: Option<u64>,
    /// Nothing, if the scheme is too large for a quick check.
    report: Option<Report>,
    rate: Extended,
}

/// Refuses a scheme that the protocol would not run as it was checked.
fn admit(scheme: &Scheme) -> Result<(), Error> {
    if let Some(feature) = scheme.wider_feature() {
        return Err(Error::invalid(format!("a scheme with {feature} cannot be run on files")));
    }
    let QuestionParts {
        silent,
        lying,
        download,
        // These change the verdict that is reported, and nothing that is sent.
        privacy:
            SecrecyPart::Demand
            | SecrecyPart::DemandAndSide
            | SecrecyPart::Individual
            | SecrecyPart::Local
            | SecrecyPart::Sets,
        hides: _,
        budget: _,
        costs: _,
        observer: _,
        colluding: _,
        coalitions: _,
        database_privacy: _,
        secure: _,
    } = scheme.question().parts();
    let option = match download {
        _ if silent > 0 => format!("silent={silent}"),
        _ if lying > 0 => format!("lying={lying}"),
        Some(DownloadPart::Sums) => "download=sums".into(),
        Some(DownloadPart::Rank) | None => return Ok(()),
    };
    Err(Error::invalid(format!(
        "a scheme with {option} cannot be run on files: every server here answers truly, at its rank"
    )))
}

impl RetrievalCheck {
    /// Verifies `scheme` if that is cheap, and measures its rate. `seed` is that of the draw.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names a feature that cannot be run; and whatever stops `budget` while the rate is measured.
    pub fn new(
        name: impl Into<String>,
        scheme: Scheme,
        seed: Option<u64>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        admit(&scheme)?;
        let quick = budget.with_work_at_most(MAX_CHECKING_WORK);
        let checked = check(&scheme, &Question::default(), Engine::Auto, &quick);
        let report = unless_past_a_limit(checked)?.ok();
        let meter = Meter::new(budget, "measuring the rate");
        let rate = match &report {
            Some(report) => report.rate.clone(),
            None => measure_rate(&scheme, scheme.question(), &meter)?,
        };
        Ok(Self { name: name.into(), scheme, seed, report, rate })
    }

    /// The notes on its table, and why this retrieval may not be private or may fail.
    pub fn remarks(&self, voice: &dyn Voice) -> Vec<String> {
        [notes::remarks(&self.name, self.scheme.notes()), self.warnings(voice)].concat()
    }

    fn warnings(&self, voice: &dyn Voice) -> Vec<String> {
        let seeded = self.seed.map(|_| {
            Phrase::about("seed").then(" is for demonstrations: it gives no privacy").worded(voice)
        });
        let check = voice.invocation(&Invocation::new("check", None, Vec::new()));
        let unsound = match &self.report {
            Some(report) => failure_of(report)
                .map(|failure| format!("this scheme is {failure}; `{check}` shows why")),
            None => {
                Some(format!("this scheme is too large for a quick check; run `{check}` on it"))
            }
        };
        seeded.into_iter().chain(unsound).collect()
    }

    /// The account of a retrieval for `pair`, in which each server got its query and sent its bytes.
    /// `written` is what the output is called, and its size.
    pub fn account(
        self,
        pair: Pair,
        exchanges: Vec<(Query, u64)>,
        subpacket_bytes: u64,
        written: (String, u64),
    ) -> RetrievalResponse {
        let padded = u128::from(subpacket_bytes) * u128::from(self.scheme.parameters().subpackets);
        let expected = match &self.rate {
            Extended::Finite(rate) => product(&fraction(padded, 1u32), &rate.recip()),
            Extended::Infinite => Rational::default(),
        };
        let ((queries, downloads), (file_name, file_bytes)) =
            (exchanges.into_iter().unzip(), written);
        RetrievalResponse { check: self, pair, queries, downloads, expected, file_name, file_bytes }
    }
}

/// What each server saw and sent in one retrieval.
#[derive(Clone, Debug)]
pub struct RetrievalResponse {
    check: RetrievalCheck,
    pair: Pair,
    queries: Vec<Query>,
    downloads: Vec<u64>,
    expected: Rational,
    file_name: String,
    file_bytes: u64,
}

impl Response for RetrievalResponse {
    fn status(&self) -> Status {
        Status::Holds
    }

    fn json(&self) -> Value {
        let RetrievalCheck { name, scheme, seed, report, .. } = &self.check;
        let fields = json!({
            "demand": self.pair.demand(),
            "side": self.pair.side(),
            "private": report.as_ref().map(Report::private),
            "draw_private": seed.is_none(),
            "warnings": self.check.warnings(&Plain),
            "notes": notes::json(scheme.notes()),
            "seed": seed,
            "queries": json::queries(&self.queries),
            "answer_bytes": self.downloads,
            "downloaded_bytes": self.downloads.iter().sum::<u64>(),
            "expected_bytes": self.expected.to_string(),
            "file_bytes": self.file_bytes,
        });
        json::document(name, Some(scheme.parameters()), fields)
    }

    fn text(&self, _: &dyn Voice) -> String {
        let mut sheet = vec![["server", "saw", "bytes sent"].map(Shown::text).to_vec()];
        for ((query, bytes), server) in self.queries.iter().zip(&self.downloads).zip(1u32..) {
            sheet.push(
                [server.to_string(), shortened(query), bytes.to_string()].map(Shown::Text).into(),
            );
        }
        format!(
            "Wrote {} ({} bytes), fetched by {} at {} with {}.\n\n{}\n\
             Downloaded {} bytes; the expected download is {} bytes.\n",
            self.file_name,
            self.file_bytes,
            self.check.name,
            self.check.scheme.parameters(),
            shortened(&self.pair),
            sheet::render(sheet, Format::Text),
            self.downloads.iter().sum::<u64>(),
            with_decimal(&self.expected),
        )
    }
}
