//! What the reference checker will take. It cannot be stopped, so this errs on the high side.

use pircheck_internal::{Count, HUGE, choose, count, placements};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::parts::{QuestionParts, SecrecyPart, ShuffleParts, StripePart};
use pircheck_scheme::{Parameters, Question, Row, Scheme, StripeBlocks, Sum, shared_symbols};

/// To make, copy or compare one form.
const STEPS_PER_FORM: u32 = 150;
const STEPS_PER_TERM: u32 = 60;
/// To update one coefficient in an elimination.
const STEPS_PER_UPDATE: u32 = 10;
/// To add or divide two fractions of one machine word.
const STEPS_PER_FRACTION: u32 = 500;
/// Past this many, each message counts as the longest.
const FEW_MESSAGES: u32 = 100;
const BYTES_PER_FORM: u32 = 500;
const BYTES_PER_TERM: u32 = 80;

/// A bound from below that needs no look at the rows.
pub fn least_work(scheme: &Scheme) -> Count {
    count(scheme.rows().len()) * count(STEPS_PER_FRACTION)
        + count(scheme.term_count()) * count(STEPS_PER_TERM)
}

pub fn cost(scheme: &Scheme, question: &Question) -> Cost {
    let Parameters { servers, messages, subpackets, field, .. } = *scheme.parameters();
    let QuestionParts {
        privacy,
        colluding,
        coalitions,
        database_privacy,
        secure,
        budget,
        costs,
        observer,
        ..
    } = question.parts();
    let ShuffleParts { servers: is_dealt, messages: is_renamed, stripes: shuffle, signs, shared } =
        scheme.shuffle_set().parts();
    let (stripes, order) = (scheme.setting().stripes(), count(field.order()));
    let factorial = |size: u32, is_shuffled: bool| match size {
        _ if !is_shuffled => count(1),
        ..40 => placements(size, (0..size).map(|_| 1)),
        _ => HUGE,
    };
    let blocks = StripeBlocks::of(scheme.setting());
    let on_blocks = |message, maps: &dyn Fn(u32) -> Count| -> Count {
        (0..blocks.count()).map(|block| maps(blocks.size(block, message))).product()
    };
    let on_messages = |maps: &dyn Fn(u32) -> Count| match scheme.setting().parts().lengths {
        Some(_) if messages <= FEW_MESSAGES => {
            (1..=messages).map(|message| on_blocks(Some(message), maps)).product()
        }
        _ => on_blocks(None, maps).pow(messages),
    };
    let (stripe_maps, terms_per_stripe) = match shuffle {
        StripePart::None => (count(1), count(1)),
        StripePart::Positions => (on_blocks(None, &|size| factorial(size, true)), count(1)),
        StripePart::Subpackets => (on_messages(&|size| factorial(size, true)), count(1)),
        StripePart::Bases => (on_messages(&|size| order.pow(size).pow(size)), count(stripes)),
    };
    let shared_symbols = if shared { shared_symbols(scheme.rows()).len() as u32 } else { 0 };
    let stripe_maps =
        stripe_maps * factorial(shared_symbols, shared) * count(1 + u32::from(signs)).pow(stripes);
    let renamings = factorial(messages, is_renamed);
    let shuffled = renamings * stripe_maps * factorial(servers, is_dealt);
    let size = Size::of(scheme);
    let outcomes = size.draws * shuffled;
    let stored = scheme.setting().storage().code().iter().flatten().flatten();
    let terms_per_symbol = count(
        stored.map(|symbol| symbol.data.len() + symbol.noise.len()).max().unwrap_or(1).max(1),
    );
    let terms = size.terms * terms_per_stripe * terms_per_symbol;
    let copy =
        (size.forms + count(servers)) * count(STEPS_PER_FORM) + terms * count(STEPS_PER_TERM);
    let symbols =
        count(messages) * count(scheme.setting().storage().symbols_per_message(subpackets));
    let elimination = |forms: Count, terms: Count| {
        // A form has no more variables than all have together.
        let variables = terms.min((symbols + size.forms) * terms_per_symbol);
        forms * forms.min(variables) * variables * count(STEPS_PER_UPDATE) / count(4)
    };
    let span = copy + elimination(size.forms, terms);

    let digits = count(scheme.denominator().bits() / 64 + 1);
    let fraction = digits * digits * count(STEPS_PER_FRACTION);
    let observers = choose(servers, colluding) + count(coalitions.len());
    let cases = count(scheme.rows_by_pair().len()) * renamings;
    let (joints, secrets) = match privacy {
        SecrecyPart::Demand
            if scheme.rows_by_pair().keys().all(|pair| pair.wanted().single().is_some()) =>
        {
            (observers, count(messages))
        }
        SecrecyPart::Demand
        | SecrecyPart::DemandAndSide
        | SecrecyPart::Local
        | SecrecyPart::Sets => (observers, cases),
        SecrecyPart::Individual => (observers * count(messages), count(2)),
    };
    let largest = coalitions
        .iter()
        .map(Vec::len)
        .chain(observer.map(<[_]>::len))
        .fold(colluding as usize, usize::max);
    let view = copy * count(largest) / count(servers);
    let passes =
        count(if budget.replaces_privacy() { 3 } else { 1 } + u32::from(budget.trust.is_some()));
    let privacy = passes * joints * (view + fraction * (count(4) + secrets));
    let spans = choose(servers, question.erasures())
        + count(1)
        + count(6 * u32::from(database_privacy) + 3 * u32::from(costs));
    // Outside GF(p) it multiplies digit by digit.
    let degree = field.modulus().map_or(count(1), |modulus| count(modulus.len()).pow(2));
    let each = (copy + spans * span) * degree + count(3) * fraction + privacy;

    let secure = secure.map_or(count(0), |size| {
        let forms = count(size) * symbols;
        choose(servers, size)
            * forms
            * terms_per_symbol
            * (count(STEPS_PER_FORM) + forms * count(STEPS_PER_UPDATE))
    });
    let tables = (stripe_maps * count(4) * count(stripes) + renamings * stripe_maps)
        * count(messages)
        + count(secure > count(0) || costs) * symbols * count(servers);
    let bytes = (size.forms + count(servers)) * count(BYTES_PER_FORM)
        + terms * count(BYTES_PER_TERM)
        + digits * count(64);
    Cost {
        work: outcomes * each + secure + tables * count(STEPS_PER_FORM),
        memory: count(2) * outcomes * bytes
            + tables * count(BYTES_PER_FORM)
            + size.forms * terms * count(BYTES_PER_TERM),
    }
}

/// The draws of all rows, and the forms and terms of the largest outcome, with its demand.
#[derive(Default)]
struct Size {
    draws: Count,
    forms: Count,
    terms: Count,
}

impl Size {
    fn of(scheme: &Scheme) -> Self {
        let Parameters { subpackets, field, .. } = *scheme.parameters();
        let mut size = Self::default();
        for row @ Row { pair, queries, .. } in scheme.rows() {
            let sent = queries.iter().flat_map(|query| query.sums());
            let held = pair.held_sums().unwrap_or_default();
            let wanted = if pair.is_plain() { Vec::new() } else { pair.wanted().functions() };
            let length = |sum: &Sum| sum.terms().len() + sum.products().len();
            let (sums, terms) =
                sent.fold((0, 0), |(sums, terms), sum| (sums + 1, terms + length(sum)));
            let whole_forms = count(held.len().max(pair.side().len()) + wanted.len().max(1));
            let whole_terms =
                count(held.iter().chain(&wanted).map(length).sum::<usize>()).max(whole_forms);
            let names =
                if scheme.setting().letters().has_coefficients() { row.names().len() } else { 0 };
            size.draws += count(field.order()).pow(names.try_into().unwrap_or(u32::MAX));
            size.forms = size.forms.max(count(sums) + whole_forms * count(subpackets));
            size.terms = size.terms.max(count(terms) + whole_terms * count(subpackets));
        }
        size
    }
}
