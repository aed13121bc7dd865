//! The syntax of the options' values.

use itertools::Itertools;

use crate::model::blocks::runs;
use crate::model::parameters::{MAX_MESSAGES, MAX_SUBPACKETS};
use crate::table::cells::number;
use crate::table::fault::Parsed;
use crate::table::names::Names;
use crate::table::tex::greek_letter;
use crate::{Download, Field, Rational};

pub fn whole_number(name: &str, text: &str) -> Parsed<u32> {
    text.trim().parse().map_err(|_| format!("{name} must be a whole number").into())
}

pub fn number_between(text: &str, least: u32, most: u32) -> Parsed<u32> {
    let number = text.parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| {
        format!("it must be a whole number from {least} to the limit of {most}").into()
    })
}

pub fn fraction(text: &str) -> Parsed<Rational> {
    number::parse(text, &Names::default())
        .map_err(|fault| if fault.lacks_names() { number::not_a_number() } else { fault })
}

/// Items between commas. A settings line has spaces in their place.
pub fn list<T>(text: &str, item: impl Fn(&str) -> Parsed<T>) -> Parsed<Vec<T>> {
    let text = text.trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
    text.split([',', ' ']).filter(|word| !word.is_empty()).map(item).collect()
}

/// Whether `text` is the first of two words.
pub fn is_first_of(text: &str, [first, second]: [&str; 2]) -> Parsed<bool> {
    if text != first && text != second {
        return Err(format!("write `{first}` or `{second}`").into());
    }
    Ok(text == first)
}

pub fn first_or_second(is_first: Option<bool>, [first, second]: [&str; 2]) -> Option<String> {
    Some(if is_first? { first } else { second }.into())
}

pub fn field(text: &str) -> Parsed<Field> {
    let order =
        text.parse().map_err(|_| "q must be a prime power below 2^64, written out in digits")?;
    Ok(Field::new(order)?)
}

/// One letter, or the name of a Greek one.
pub fn generator(text: &str) -> Parsed<char> {
    let letter =
        greek_letter(text.trim_start_matches('\\')).unwrap_or(text).chars().exactly_one().ok();
    let letter = letter.filter(|letter| letter.is_alphabetic() && *letter != 'X');
    letter.ok_or("write one letter other than X, such as g or alpha".into())
}

pub fn side_set(text: &str) -> Parsed<Vec<u32>> {
    let words = text.split([' ', '+', '{', '}']).filter(|word| !matches!(*word, "" | "none"));
    let side: Vec<u32> = words.map(|word| number_between(word, 0, MAX_MESSAGES)).try_collect()?;
    Ok(side.into_iter().sorted_unstable().collect())
}

/// `1+2/3+4`, or `none`.
pub fn coalitions(text: &str) -> Parsed<Vec<Vec<u32>>> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Vec::new());
    }
    let set = |set: &str| {
        set.split(['+', ',']).flat_map(|list| list.trim().split(' ')).map(str::parse).try_collect()
    };
    text.split('/').map(set).try_collect().map_err(|_: std::num::ParseIntError| {
        "write coalitions with `+` within each and `/` between them, as in 1+2/3+4".into()
    })
}

pub fn coalitions_text(sets: &[Vec<u32>]) -> String {
    match sets {
        [] => "none".into(),
        _ => sets.iter().map(|set| set.iter().join("+")).join("/"),
    }
}

/// Sets of messages or sub-packets, such as `1..4+7/5+6`.
pub fn sets(text: &str, example: &str) -> Parsed<Vec<Vec<u32>>> {
    let usage = || {
        format!("write `+` within each set, `/` between them and `..` for a run, as in {example}")
    };
    let (mut sets, mut members) = (Vec::new(), 0);
    for written in text.split('/') {
        let mut set = Vec::new();
        for run in written.split(['+', ',', ' ']).filter(|run| !run.is_empty()) {
            let (first, last) = run.split_once("..").unwrap_or((run, run));
            let [first, last] = [first, last].map(|end| end.trim().parse::<u32>().ok());
            let (first, last) =
                first.zip(last).filter(|(first, last)| first <= last).ok_or_else(usage)?;
            members += u64::from(last - first) + 1;
            if members > MAX_SUBPACKETS.max(MAX_MESSAGES).into() {
                return Err(format!(
                    "the sets have more than the limit of {MAX_SUBPACKETS} members"
                )
                .into());
            }
            set.extend(first..=last);
        }
        set.sort_unstable();
        sets.push(set);
    }
    Ok(sets)
}

pub fn sets_text(sets: &[Vec<u32>]) -> String {
    sets.iter().map(|set| runs(set).join("+")).join("/")
}

pub fn download(text: &str) -> Parsed<Download> {
    match text.to_lowercase().as_str() {
        "rank" => Ok(Download::Rank),
        "sums" => Ok(Download::Sums),
        _ => Err("download must be `rank` or `sums`".into()),
    }
}

pub fn is_private(text: &str) -> Parsed<bool> {
    match text.to_lowercase().as_str() {
        "private" => Ok(true),
        "public" => Ok(false),
        _ => Err("database must be `private` or `public`".into()),
    }
}
