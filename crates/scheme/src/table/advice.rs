//! Settings to suggest for a table that lacks some. They are tried before they are given: of those
//! that the cells allow, the first is taken under which every row decodes. None is ever applied.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::allowance::Allowance;
use super::header::Header;
use super::ledger::Ledger;
use super::rows::{self, Draft};
use super::sheet::Sheet;
use super::{Problems, Settings, missing, totals};
use crate::budget::Meter;
use crate::linear::missing_subpacket;
use crate::table::fault::Cause;
use crate::table::problem::advice::Advice;
use crate::table::settings::{Choice, Lines, Vectors};
use crate::{Field, Limits, Pair, Parameters, Rational, Request, ShuffleSet};

/// The trials may read this many bytes in all, and try this many (W, S) each.
const MAX_TRIAL_BYTES: usize = 16 << 20;
const MAX_TRIALS: usize = 32;
const MAX_PAIRS: usize = 500;
const DECODING_LIMITS: Limits = Limits { work: 200_000_000, memory: 1 << 28 };

/// How far some settings get.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Refused,
    Reads,
    Decodes,
}

pub fn find(
    sheet: &Sheet<'_>,
    settings: &Settings,
    given: &Settings,
    table: Option<Choice>,
    allowance: &Allowance,
    problems: &Problems,
) -> Option<Advice> {
    let is_incomplete = problems.has(&Cause::Missing);
    if !is_incomplete && !problems.has(&Cause::ZeroIndex) && !problems.has(&Cause::Vector) {
        return None;
    }
    let mut base = Advice { open_shuffles: settings.shuffle_set().is_none(), ..Advice::default() };
    base.added.table = table;
    if problems.has(&Cause::ZeroIndex) && settings.counts_from_zero.is_none() {
        base.added.counts_from_zero = Some(true);
    }
    let header =
        Header::read(sheet, base.applied_to(settings).first_index(), &mut Problems::new(""))?;
    let adviser = Adviser { sheet, header, settings, given, allowance };
    if base.added.counts_from_zero.is_some() && !adviser.has_zero_index()? {
        // The error says what to do about a server 0 or a side set 0.
        return None;
    }
    let draft = adviser.survey(&mut base)?;
    let trials = (MAX_TRIAL_BYTES / allowance.text_bytes().max(1)).clamp(2, MAX_TRIALS);
    let mut best: Option<(Fit, Advice)> = None;
    for mut advice in adviser.candidates(&base, &draft).into_iter().take(trials) {
        let fit = adviser.try_out(&mut advice);
        if advice.added.lines == Some(Lines::Sums) && adviser.may_have_outcomes(&advice) {
            continue;
        }
        if best.as_ref().is_none_or(|(best_fit, _)| fit > *best_fit) {
            best = Some((fit, advice));
        }
        if fit == Fit::Decodes {
            break;
        }
    }
    let (fit, mut advice) = best?;
    advice.decodes = fit == Fit::Decodes;
    ((is_incomplete || fit > Fit::Refused) && !advice.flags().is_empty()).then_some(advice)
}

struct Adviser<'a> {
    sheet: &'a Sheet<'a>,
    header: Header,
    settings: &'a Settings,
    given: &'a Settings,
    allowance: &'a Allowance<'a>,
}

impl Adviser<'_> {
    /// Nothing if reading had to stop, since advice from a part of the table could mislead.
    fn read(&self, settings: &Settings, problems: &mut Problems) -> Option<Draft> {
        let allowance = self.allowance.again();
        let Sheet { text, syntax, claims, .. } = self.sheet;
        allowance.can_hold(2 * text.len()).then_some(())?;
        let ledger = &mut Ledger::new(text, syntax.separators, claims);
        let draft = rows::read(
            self.sheet,
            &self.header,
            settings,
            self.given,
            problems,
            ledger,
            &allowance,
        );
        allowance.proceed().is_ok().then_some(draft)
    }

    fn has_zero_index(&self) -> Option<bool> {
        let mut problems = Problems::new("");
        // A 0 that stands only in the side column more likely means none.
        let mut header = self.header.clone();
        header.side = None;
        Adviser { header, ..*self }.read(self.settings, &mut problems)?;
        Some(problems.has(&Cause::ZeroIndex))
    }

    /// Reads the table at any size. Names in indices get the first numbers, in alphabetical order.
    fn survey(&self, advice: &mut Advice) -> Option<Draft> {
        let read = |advice: &Advice| {
            let mut settings = advice.applied_to(self.settings);
            settings.parameters = Request {
                side_information: settings.parameters.side_information,
                ..Request::default()
            };
            // Modulo a large prime, no term vanishes.
            settings.parameters.field = Field::new((1 << 61) - 1).ok();
            self.read(&settings, &mut Problems::new(""))
        };
        let draft = read(advice)?;
        if draft.survey.index_names.is_empty() {
            return Some(draft);
        }
        for (name, number) in
            draft.survey.index_names.iter().zip(advice.applied_to(self.settings).first_index()..)
        {
            advice.added.names.0.insert(name.clone(), Rational::from_integer(number.into()));
        }
        read(advice)
    }

    fn candidates(&self, base: &Advice, survey: &Draft) -> Vec<Advice> {
        let (stated, lacks_lines) =
            (self.settings.parameters, missing::lacks_lines(survey, &self.header, self.settings));
        let lines = match (self.settings.lines, lacks_lines) {
            (Some(_), _) => vec![None],
            (None, true) if survey.survey.has_rounds => vec![Some(Lines::Sums), None],
            (None, true) => vec![Some(Lines::Outcomes), Some(Lines::Sums)],
            (None, false) => vec![None, Some(Lines::Sums)],
        };
        let candidate = |(lines, size): (Option<Lines>, SuggestedSize)| {
            let mut advice = base.clone();
            let added = &mut advice.added;
            added.parameters.messages = Some(size.messages).filter(|_| stated.messages.is_none());
            added.parameters.subpackets =
                Some(size.subpackets).filter(|_| stated.subpackets.is_none());
            added.parameters.field =
                field_holding(size.largest_coefficient).filter(|_| stated.field.is_none());
            added.vectors = size.vectors;
            added.lines = lines;
            advice
        };
        // Enough lines taken together decode almost anything, so sums are tried last.
        iproduct!(lines, self.sizes(survey)).map(candidate).collect()
    }

    /// The sizes that the cells allow: first with vectors of sub-packets, then of coefficients.
    fn sizes(&self, draft: &Draft) -> Vec<SuggestedSize> {
        let rows = || draft.entries.iter().map(|entry| &entry.row);
        let symbols = || rows().flat_map(stored_symbols);
        let in_pairs = rows()
            .flat_map(|row| row.pair.side().iter().copied().chain(row.pair.wanted().messages()));
        let least_messages = in_pairs.clone().max().unwrap_or(1);
        let messages = symbols()
            .map(|(message, _)| message)
            .chain(draft.survey.vector_length)
            .fold(least_messages, u32::max);
        // With one message, anything is private.
        let messages =
            if draft.survey.vector_length.is_none() { messages.max(2) } else { messages };
        let last_stripe =
            symbols().map(|(_, number)| draft.storage.locate(number).0).max().unwrap_or(0);
        let subpackets = (last_stripe + 1).saturating_mul(draft.storage.stripe());
        let largest_coefficient = draft.survey.largest_coefficient;

        let mut sizes = Vec::new();
        // `u+e_1` is no sum of the messages 21 and 5.
        let in_use = symbols().map(|(message, _)| message).chain(in_pairs).unique().count();
        let is_sparse = draft.survey.vector_length.is_none() && 2 * in_use < messages as usize;
        if is_sparse && self.settings.parameters.messages.is_none() {
            return sizes;
        }
        if self.settings.vectors != Some(Vectors::Coefficients)
            || draft.survey.vector_length.is_none()
        {
            let size = SuggestedSize { messages, subpackets, vectors: None, largest_coefficient };
            sizes.push(size);
            // A minus may need a field in which it is no plus.
            sizes.extend(draft.survey.has_minus.then_some(SuggestedSize {
                largest_coefficient: largest_coefficient.max(2),
                ..size
            }));
        }
        let Some(length) = draft
            .survey
            .vector_length
            .filter(|_| self.settings.vectors != Some(Vectors::Subpackets))
        else {
            return sizes;
        };
        let stated = self.settings.parameters;
        let fits = |&messages: &u32| {
            length % messages == 0
                && stated.messages.is_none_or(|stated| stated == messages)
                && stated.subpackets.is_none_or(|stated| stated == length / messages)
        };
        sizes.extend((least_messages..=length).rev().filter(fits).map(|messages| SuggestedSize {
            messages,
            subpackets: length / messages,
            vectors: self.settings.vectors.is_none().then_some(Vectors::Coefficients),
            // The survey took each entry for the number of a sub-packet.
            largest_coefficient: largest_coefficient.max(subpackets.into()),
        }));
        sizes
    }

    /// Whether some line decodes alone, for its own demand or, if it has none, for any. Then
    /// joining the lines could hide a leak.
    fn may_have_outcomes(&self, advice: &Advice) -> bool {
        let mut settings = advice.applied_to(self.settings);
        settings.lines = Some(Lines::Outcomes);
        let Some(draft) = self.read(&settings, &mut Problems::new("")) else { return true };
        let Some(parameters) = self.header.parameters(&settings, draft.survey.side_size) else {
            return true;
        };
        let meter = Meter::new(&crate::Budget::new(DECODING_LIMITS), "advising");
        let may_decode = |pair: &Pair, row: &crate::Row| {
            !matches!(missing_subpacket(&parameters, pair, &row.queries, &meter), Ok(Some(_)))
        };
        !draft.is_plain()
            || draft.entries.iter().any(|entry| {
                let (row, side) = (&entry.row, entry.row.pair.side());
                let named = stored_symbols(row)
                    .map(|(message, _)| message)
                    .filter(|_| self.header.demand.is_none());
                let mut others = named.unique().filter(|message| !side.contains(message));
                may_decode(&row.pair, row)
                    || others
                        .any(|demand| may_decode(&Pair::new(demand, side.iter().copied()), row))
            })
    }

    /// Completes `advice` with what only a trial shows: the demand, the side set and the shuffle.
    fn try_out(&self, advice: &mut Advice) -> Fit {
        let (settings, mut problems) = (advice.applied_to(self.settings), Problems::new(""));
        let Some(mut draft) = self.read(&settings, &mut problems) else { return Fit::Refused };
        let open_names: BTreeSet<_> =
            draft.survey.number_names.union(&draft.survey.index_names).cloned().collect();
        advice.open_names = open_names.into_iter().collect();
        advice.open_demand = draft.survey.lacks_demand;
        if advice.open_shuffles && missing::lacks_other_pairs(&draft, &settings) {
            advice.added.set_shuffles(Some(ShuffleSet::MESSAGES));
        }
        let parameters = self.header.parameters(&settings, draft.survey.side_size);
        let Some(parameters) =
            parameters.filter(|parameters| !draft.is_plain() || parameters.validate().is_ok())
        else {
            return Fit::Refused;
        };
        if advice.open_names.is_empty() {
            let cases = crate::group_by_pair(draft.entries.iter().map(|entry| &entry.row));
            totals::settle(&mut draft, &cases, &self.header, &parameters, &mut problems);
        }
        if !problems.is_empty() {
            return Fit::Refused;
        }
        // Only the verifier can tell whether other rows decode, and merging them unseen could hide a leak.
        if draft.is_plain() {
            Self::try_decoding(&draft, &parameters, &settings, advice)
        } else if advice.added.lines == Some(Lines::Sums) {
            Fit::Refused
        } else {
            Fit::Decodes
        }
    }

    /// Where W or S is not stated, `advice` gains one under which the rows decode.
    fn try_decoding(
        draft: &Draft,
        parameters: &Parameters,
        settings: &Settings,
        advice: &mut Advice,
    ) -> Fit {
        let meter = Meter::new(&crate::Budget::new(DECODING_LIMITS), "advising");
        let all_decode = |pair: Option<&Pair>| {
            draft.entries.iter().map(|entry| &entry.row).all(|row| {
                let missing =
                    missing_subpacket(parameters, pair.unwrap_or(&row.pair), &row.queries, &meter);
                matches!(missing, Ok(None))
            })
        };
        let survey = &draft.survey;
        if !survey.lacks_demand && !survey.lacks_side && all_decode(None) {
            return Fit::Decodes;
        }
        let is_one_pair = draft.entries.iter().map(|entry| &entry.row.pair).all_equal();
        let may_add = survey.lacks_demand || (survey.side_is_assumed && is_one_pair);
        let Some(first) = draft.entries.first().filter(|_| may_add) else { return Fit::Reads };
        let stated = StatedPair {
            demand: Some(first.row.pair.demand()).filter(|_| !draft.survey.lacks_demand),
            side: Some(first.row.pair.side()).filter(|side| !side.is_empty()),
        };
        let Some(pair) =
            stated.completions(parameters, settings).find(|pair| all_decode(Some(pair)))
        else {
            return Fit::Reads;
        };
        let as_written = |message: u32| message - 1 + settings.first_index();
        advice.open_demand = false;
        advice.added.demand = stated.demand.is_none().then(|| as_written(pair.demand()));
        advice.added.side = (stated.side.is_none() && !pair.side().is_empty())
            .then(|| pair.side().iter().copied().map(as_written).collect());
        Fit::Decodes
    }
}

#[derive(Clone, Copy)]
struct SuggestedSize {
    messages: u32,
    subpackets: u32,
    vectors: Option<Vectors>,
    largest_coefficient: u64,
}

/// What is known of the one (W, S) that the rows are for.
struct StatedPair<'a> {
    demand: Option<u32>,
    side: Option<&'a [u32]>,
}

impl StatedPair<'_> {
    /// The pairs that agree with it, those with the smallest side set first.
    fn completions(
        &self,
        parameters: &Parameters,
        settings: &Settings,
    ) -> impl Iterator<Item = Pair> {
        let parameters = *parameters;
        let stated_size =
            self.side.map(|side| side.len() as u32).or(settings.parameters.side_information);
        let sizes = stated_size.map_or(0..parameters.messages, |size| size..size + 1);
        let pairs = sizes.flat_map(move |side_information| {
            Parameters { side_information, ..parameters }.pairs()
        });
        pairs.take(MAX_PAIRS).filter(|pair| {
            self.demand.is_none_or(|demand| demand == pair.demand())
                && self.side.is_none_or(|side| side == pair.side())
        })
    }
}

/// The smallest prime field in which no coefficient is reduced, unless that is the default.
fn field_holding(largest: u64) -> Option<Field> {
    if largest < 2 {
        return None;
    }
    (largest..u64::MAX)
        .map(|below| below + 1)
        .find(|&order| primal_check::miller_rabin(order))
        .and_then(|prime| Field::new(prime).ok())
}

/// The message and the number of each stored symbol in a row's queries.
fn stored_symbols(row: &crate::Row) -> impl Iterator<Item = (u32, u32)> {
    let parts = row.queries.iter().flat_map(crate::Query::sums).flat_map(crate::Sum::parts);
    parts.filter_map(|(_, _, symbol)| match symbol {
        crate::Symbol::Stored(message, number) => Some((message, number)),
        crate::Symbol::Shared(_) => None,
    })
}
