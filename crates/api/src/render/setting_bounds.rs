//! Bounds on the capacity of a setting: for a person, as a table and as JSON.

use pircheck_internal::{and_list, difference, equal};
use pircheck_optimize::{Origin, Reached, SettingBounds};
use pircheck_scheme::Rational;
use pircheck_verify::{Proviso, Report};
use serde_json::{Value, json};

use super::capacity::{percent_of, proven, range_sentence};
use super::notes;
use super::number::with_decimal;
use super::prose::{fields, lines};
use super::sheet::{self, Format, Shown};
use crate::setting_bound::OwnScheme;
use crate::{Plain, SettingBoundResponse, Voice};

const COLUMNS: [&str; 7] =
    ["setting", "upper_bound", "proof", "lower_bound", "scheme", "capacity", "gap"];

fn scheme_name(response: &SettingBoundResponse, reached: &Reached) -> String {
    match (reached.origin, &response.own) {
        (Origin::BuiltIn(name), _) => name.into(),
        (Origin::Given, Some(own)) => own.name.clone(),
        _ => "search".into(),
    }
}

fn gap(bounds: &SettingBounds) -> Option<Rational> {
    Some(difference(&bounds.upper.rate, &bounds.lower.as_ref()?.rate))
}

fn passing_rate(own: &OwnScheme) -> Option<&Rational> {
    own.report.as_ref()?.as_ref().ok().filter(|report| report.holds())?.achieved_rate()
}

/// How far the caller's own scheme is from the best possible.
fn standing(own: &OwnScheme, bounds: &SettingBounds, voice: &dyn Voice) -> Option<String> {
    let (name, upper) = (&own.name, &bounds.upper.rate);
    let failing = |report: &Report| {
        let lacks = report.violations().map(|(property, _)| format!("NOT {}", property.adjective));
        voice.paint(crate::Status::Violated, &format!("{name} is {}", and_list(lacks)))
    };
    Some(match (own.report.as_ref()?, passing_rate(own)) {
        (Err(limit), _) => format!("There is no verdict on {name}: {}.", limit.worded(voice)),
        (Ok(report), None) => format!("{}, so its rate does not count.", failing(report)),
        (_, Some(rate)) if equal(rate, upper) => format!("{name} is optimal."),
        (_, Some(rate)) => {
            let best = bounds.lower.as_ref().map_or(rate, |lower| &lower.rate);
            let gain = |better| percent_of(&difference(better, rate), rate);
            let room = match (equal(best, rate), equal(best, upper)) {
                (true, _) => format!("no scheme is more than {}% better", gain(upper)),
                (_, true) => format!("the best scheme is {}% better", gain(upper)),
                _ => format!(
                    "the best scheme is between {}% and {}% better",
                    gain(best),
                    gain(upper)
                ),
            };
            format!("{name} has the rate {}, and {room}.", with_decimal(rate))
        }
    })
}

/// What was left out or not tried.
fn shortfalls(
    response: &SettingBoundResponse,
    bounds: &SettingBounds,
    voice: &dyn Voice,
) -> Vec<(&'static str, String)> {
    let (setting, effort, mut figures) = (&response.setting, &response.effort, Vec::new());
    let left_out =
        setting.left_out().into_iter().map(|name| voice.option(name, None)).collect::<Vec<_>>();
    if !left_out.is_empty() {
        figures.push((
            "left out",
            format!("{}, so the upper bound may be higher than it need be", and_list(left_out)),
        ));
    }
    figures.extend(bounds.program_limit.iter().map(|limit| ("not solved", limit.worded(voice))));
    figures.extend(bounds.search_limit.iter().map(|limit| ("not searched", limit.worded(voice))));
    if bounds.capacity().is_some() || bounds.upper.rate == Rational::default() {
        return figures;
    }
    let mut untried = Vec::new();
    untried.extend(
        (effort.cases_at_once < 2)
            .then(|| format!("{} may lower the upper bound", voice.option("pairs", None))),
    );
    match (effort.search, setting.bars_search()) {
        (_, Some(bar)) => figures.push(("not searched", format!("the search is not for {bar}"))),
        (None, None) => untried.push(format!("{} may find a scheme", voice.option("search", None))),
        (Some(_), None) => {}
    }
    figures.extend((!untried.is_empty()).then(|| ("to try", untried.join("; "))));
    figures
}

pub fn text(response: &SettingBoundResponse, bounds: &SettingBounds, voice: &dyn Voice) -> String {
    let name = |reached: &Reached| match reached.origin {
        Origin::Search => "a scheme from the search".into(),
        _ => scheme_name(response, reached),
    };
    let reached = bounds.lower.as_ref().map(|lower| (&lower.rate, name(lower)));
    let mut sentences = vec![match bounds.upper.rate == Rational::default() {
        true => "The capacity is 0: no scheme exists for this setting.".into(),
        false => range_sentence(&bounds.upper, reached, "no scheme", voice),
    }];
    let own_notes = response.own.as_ref().map_or(&[][..], |own| &own.notes);
    sentences.extend(response.own.iter().flat_map(|own| standing(own, bounds, voice)));
    let provisos =
        bounds.lower.iter().flat_map(|lower| Proviso::all(&lower.scheme, lower.scheme.question()));
    sentences.extend(provisos.map(|proviso| proviso.to_string()));

    let lengths = if response.setting.names_subpackets() {
        "however its sub-packets are split further"
    } else {
        "of any L"
    };
    let mut figures = vec![
        ("setting", response.setting.to_string()),
        ("upper bound", proven(&bounds.upper)),
        (
            "holds for",
            format!("every scheme with this storage and question, linear or not, {lengths}"),
        ),
    ];
    figures.extend(bounds.lower.iter().map(|lower| {
        let (rate, size) = (with_decimal(&lower.rate), lower.scheme.parameters());
        (
            "lower bound",
            format!(
                "{rate}, by {}, verified at L={} q={}",
                name(lower),
                size.subpackets,
                size.field.order()
            ),
        )
    }));
    figures.extend(
        gap(bounds).filter(|_| bounds.capacity().is_none()).map(|gap| ("gap", with_decimal(&gap))),
    );
    figures.extend(shortfalls(response, bounds, voice));
    let paragraphs =
        [lines(&sentences), fields(&figures)].into_iter().chain(notes::paragraph(own_notes));
    paragraphs.collect::<Vec<_>>().join("\n")
}

/// What a table of one row has no place for.
pub fn remarks(
    response: &SettingBoundResponse,
    bounds: &SettingBounds,
    voice: &dyn Voice,
) -> Vec<String> {
    let shortfalls =
        shortfalls(response, bounds, voice).into_iter().filter(|(label, _)| *label != "to try");
    let of_own = response.own.iter().flat_map(|own| {
        standing(own, bounds, voice).into_iter().chain(notes::remarks(&own.name, &own.notes))
    });
    shortfalls.map(|(label, remark)| format!("{label}: {remark}")).chain(of_own).collect()
}

pub fn json(response: &SettingBoundResponse) -> Value {
    let (setting, bounds) = (&response.setting, response.bounds().ok());
    let (size, question) = (setting.parameters(), setting.question());
    let (upper, lower) =
        (bounds.map(|bounds| &bounds.upper), bounds.and_then(|bounds| bounds.lower.as_ref()));
    let own = response.own.as_ref().map(|own| {
        let report = own.report.as_ref().and_then(|report| report.as_ref().ok());
        let gap = passing_rate(own).zip(upper).map(|(rate, upper)| difference(&upper.rate, rate).to_string());
        json!({"holds": report.map(Report::holds), "rate": report.map(|report| report.rate.to_string()), "gap": gap})
    });
    json!({
        "format": 1,
        "parameters": {"N": size.servers, "K": size.messages, "M": size.side_information, "D": setting.demand_count()},
        "privacy": question.privacy().to_string(),
        "colluding": question.colluding(),
        "setting": setting.to_string(),
        "left_out": setting.left_out(),
        "reason": response.bounds().err().map(|error| error.worded(&Plain)),
        "upper_bound": upper.map(|upper| upper.rate.to_string()),
        "upper_bound_rounded": upper.map(|upper| upper.is_rounded),
        "proof": upper.map(|upper| upper.proof.to_string()),
        "program_past_limits": bounds.is_none_or(|bounds| bounds.program_limit.is_some()),
        "search_past_limits": bounds.is_some_and(|bounds| bounds.search_limit.is_some()),
        "lower_bound": lower.map(|lower| lower.rate.to_string()),
        "scheme": lower.map(|lower| scheme_name(response, lower)),
        "capacity": bounds.and_then(SettingBounds::capacity).map(ToString::to_string),
        "gap": bounds.and_then(gap).map(|gap| gap.to_string()),
        "r_star": null,
        "published": null,
        "given": own,
        "notes": notes::json(response.own.as_ref().map_or(&[], |own| &own.notes)),
    })
}

pub fn table(response: &SettingBoundResponse, format: Format) -> String {
    let fields = json(response);
    let cells = COLUMNS.map(|name| fields[name].as_str().unwrap_or_default().to_owned());
    match format {
        Format::Csv => sheet::csv([COLUMNS.map(String::from).to_vec(), cells.to_vec()]),
        _ => sheet::render(
            [
                COLUMNS.map(|name| Shown::text(name.replace('_', " "))).to_vec(),
                cells.map(Shown::text).to_vec(),
            ],
            format,
        ),
    }
}
