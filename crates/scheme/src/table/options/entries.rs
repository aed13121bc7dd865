//! Every option: its names, its help, and how it is read into its field and shown from it.

use itertools::Itertools;

use super::ValueKind::{
    Assignments, Letters, List, Number, Servers, Sets, Size, Switch, Text, Word, YesOrNo,
};
use super::values::{self, first_or_second, is_first_of, number_between, whole_number};
use super::{OptionSpec, option};
use crate::LetterKind;
use crate::model::parameters::{MAX_MESSAGES, MAX_SERVERS, MAX_SUBPACKETS};
use crate::table::fault::Parsed;

const CASES: [&str; 2] = ["listed", "all"];
const ELEMENTS: [&str; 2] = ["integers", "residues"];
const YES_OR_NO: [&str; 2] = ["yes", "no"];
const ORDERS: [&str; 2] = ["written", "sorted"];

/// The sizes, the field and the shuffles.
pub const PARAMETERS: &[OptionSpec] = &[
    option("N", "N", Size(1, MAX_SERVERS))
        .flag("servers")
        .help("The number of servers")
        .read(|to, text| set(&mut to.parameters.servers, whole_number("N", text)?))
        .show(|from| text_of(&from.parameters.servers)),
    option("K", "K", Size(1, MAX_MESSAGES))
        .flag("messages")
        .help("The number of messages")
        .read(|to, text| set(&mut to.parameters.messages, whole_number("K", text)?))
        .show(|from| text_of(&from.parameters.messages)),
    option("M", "M", Size(0, MAX_MESSAGES))
        .flag("side-information")
        .help("The number of messages that the user already holds")
        .read(|to, text| set(&mut to.parameters.side_information, whole_number("M", text)?))
        .show(|from| text_of(&from.parameters.side_information)),
    option("L", "L", Size(1, MAX_SUBPACKETS))
        .flag("subpackets")
        .help("The number of sub-packets in a message")
        .read(|to, text| set(&mut to.parameters.subpackets, whole_number("L", text)?))
        .show(|from| text_of(&from.parameters.subpackets)),
    option("D", "D", Size(1, MAX_MESSAGES))
        .flag("demands")
        .help("The number of messages that the user wants")
        .read(|to, text| set(&mut to.demands, whole_number("D", text)?))
        .show(|from| text_of(&from.demands)),
    option("q", "q", Text)
        .flag("field")
        .help("The size of the field, a prime power [default: 2]")
        .read(|to, text| set(&mut to.parameters.field, values::field(text)?))
        .show(|from| Some(from.parameters.field?.order().to_string())),
    option("shuffle", "LIST", List("+"))
        .help(
            "The shuffles of a table that does not state them, such as servers+messages+subpackets",
        )
        .read(|to, text| {
            to.set_shuffles(Some(text.parse()?));
            Ok(())
        })
        .show(|from| text_of(&from.shuffle_set())),
];

/// How a table is read.
pub const READING: &[OptionSpec] = &[
    option("table", "N|LABEL", Text)
        .help("Which table of a file: its number from 1, or its \\label; 1,2 joins two")
        .read(|to, text| set(&mut to.table, text.parse()?))
        .show(|from| text_of(&from.table)),
    option("demand", "W", Number(0, MAX_MESSAGES))
        .help("The demand, for a table without that column; in `table`, also the one to show")
        .read(|to, text| set(&mut to.demand, whole_number("demand", text)?))
        .show(|from| text_of(&from.demand)),
    option("side", "S", List(","))
        .help("The side set that goes with it, such as 2,3")
        .read(|to, text| set(&mut to.side, values::side_set(text)?))
        .show(|from| Some(from.side.as_ref()?.iter().join(","))),
    option("let", "NAME=VALUE", Assignments)
        .help("Values for the names in the table, such as P_0=1/2,i=1")
        .read(|to, text| Ok(to.names.read(text)?))
        .show(|from| (!from.names.is_empty()).then(|| from.names.to_string())),
    option("lines", "LINES", Word(&["sums", "outcomes"]))
        .help("Whether the lines of a (W, S) are the sums of one outcome, or equally likely outcomes")
        .read(|to, text| set(&mut to.lines, text.parse()?))
        .show(|from| text_of(&from.lines)),
    option("count-from", "FIRST", Word(&["0", "1"]))
        .help("The number of the file's first message, sub-packet and server [default: 1]")
        .read(|to, text| set(&mut to.counts_from_zero, number_between(text, 0, 1)? == 0))
        .show(|from| first_or_second(from.counts_from_zero, ["0", "1"])),
    option("vectors", "VECTORS", Word(&["subpackets", "coefficients"]))
        .help("What the entries of a vector such as [2 0 1] are [default: subpackets]")
        .read(|to, text| set(&mut to.vectors, text.parse()?))
        .show(|from| text_of(&from.vectors)),
    option("letters", "LETTERS", List(","))
        .help("The letters of the messages, such as x,y [default: a,b,c,...]")
        .read(|to, text| Ok(to.name_messages(text)?))
        .show(|from| Some(from.message_letters.as_ref()?.iter().join(","))),
    option("superscript", "SUPERSCRIPT", Word(&["message", "subpacket"]))
        .help("What the superscript of W^1_2 is")
        .read(|to, text| set(&mut to.superscript, text.parse()?))
        .show(|from| text_of(&from.superscript)),
    option("random", "LETTERS", Letters)
        .help("Letters whose indexed names are uniform coefficients, such as r or r+t")
        .read(|to, text| Ok(to.declare(LetterKind::Random, text)?))
        .show(|from| from.letters.of_kind(LetterKind::Random)),
    option("nonzero", "LETTERS", Letters)
        .help("Letters whose indexed names are uniform coefficients that are never 0")
        .read(|to, text| Ok(to.declare(LetterKind::Nonzero, text)?))
        .show(|from| from.letters.of_kind(LetterKind::Nonzero)),
    option("shared", "LETTERS", Letters)
        .help("Letters whose indexed names are symbols that the servers share")
        .read(|to, text| Ok(to.declare(LetterKind::Shared, text)?))
        .show(|from| from.letters.of_kind(LetterKind::Shared)),
    option("cases", "CASES", Word(&CASES))
        .help("Whether the listed cases are all that there are, or every (W, S) must be listed")
        .read(|to, text| set(&mut to.lists_its_cases, is_first_of(text, CASES)?))
        .show(|from| first_or_second(from.lists_its_cases, CASES)),
    option("order", "ORDER", Word(&ORDERS))
        .help("Whether a query's sums are sent in the order written, or sorted first [default: sorted]")
        .read(|to, text| set(&mut to.keeps_order, is_first_of(text, ORDERS)?))
        .show(|from| first_or_second(from.keeps_order, ORDERS)),
    option("stripe", "k", Number(1, MAX_SUBPACKETS))
        .help("The sub-packets in a stripe of the code; for `star-product`, its dimension")
        .read(|to, text| set(&mut to.stripe, whole_number("stripe", text)?))
        .show(|from| text_of(&from.stripe)),
    option("lengths", "LENGTHS", List(","))
        .help("The sub-packets of each message, such as 8,4; L is the largest")
        .read(|to, text| set(&mut to.lengths, values::list(text, |word| number_between(word, 1, MAX_SUBPACKETS))?))
        .show(|from| Some(from.lengths.as_ref()?.iter().join(","))),
    option("prior", "PRIOR", List(","))
        .help("The probability of each demand, in sorted order, such as 3/4,1/4 [default: equal]")
        .read(|to, text| set(&mut to.prior, values::list(text, values::fraction)?))
        .show(|from| Some(from.prior.as_ref()?.iter().join(","))),
    option("blocks", "BLOCKS", Sets)
        .help("The sets of sub-packets within which the shuffles act, such as 1..4/5..8")
        .read(|to, text| set(&mut to.blocks, values::sets(text, "1..4/5..8")?))
        .show(|from| from.blocks.as_deref().map(values::sets_text)),
    option("classes", "CLASSES", Sets)
        .help("Sets of messages of which any one will do for a demand such as `class 1`, as in 1+2/3+4")
        .read(|to, text| set(&mut to.classes, values::sets(text, "1+2/3..5")?))
        .show(|from| from.classes.as_deref().map(values::sets_text)),
    option("generator", "LETTER", Text)
        .help("The letter for the root of the modulus of GF(p^m), as in (g^2+1)*X1")
        .read(|to, text| set(&mut to.generator, values::generator(text)?))
        .show(|from| text_of(&from.generator)),
    option("elements", "ELEMENTS", Word(&ELEMENTS))
        .help("Whether an integer is the element with its digits in base p, or is read modulo p [default: residues]")
        .read(|to, text| set(&mut to.has_integer_elements, is_first_of(text, ELEMENTS)?))
        .show(|from| first_or_second(from.has_integer_elements, ELEMENTS)),
    option("modulus", "POLYNOMIAL", List("+"))
        .help("The modulus of GF(p^m), such as x^8+x^4+x^3+x+1 [default: Conway's polynomial]")
        .read(|to, text| set(&mut to.modulus, text.replace(' ', "")))
        .show(|from| from.modulus.clone()),
    option("strict", "STRICT", Switch)
        .help("Make any note on the reading an error")
        .read(|to, _| {
            to.strict = true;
            Ok(())
        }),
];

/// What the author claims.
pub const CLAIM: &[OptionSpec] = &[option("rate", "RATE", Text)
    .flag("claimed-rate")
    .help("A rate that the measured one must equal")
    .read(|to, text| set(&mut to.claimed_rate, values::fraction(text)?))
    .show(|from| text_of(&from.claimed_rate))];

/// What is asked. Unlike the others, a caller's value overrides that of a settings line.
pub const QUESTION: &[OptionSpec] = &[
    option(
        "privacy",
        "SECRET",
        Word(&["demand", "demand-and-side", "individual", "local", "sets"]),
    )
    .help("What the servers must not learn [default: demand]")
    .read(|to, text| set(&mut to.question.privacy, text.parse()?))
    .show(|from| text_of(&from.question.privacy)),
    option("colluding", "T", Servers(1))
        .help("How many servers may compare their queries [default: 1]")
        .read(|to, text| set(&mut to.question.colluding, whole_number("colluding", text)?))
        .show(|from| text_of(&from.question.colluding)),
    option("coalitions", "SETS", Sets)
        .help("Sets of servers that may compare their queries, such as 1+2/3+4, or none")
        .read(|to, text| set(&mut to.question.coalitions, values::coalitions(text)?))
        .show(|from| from.question.coalitions.as_deref().map(values::coalitions_text)),
    option("silent", "U", Servers(0))
        .help("How many servers may send nothing [default: 0]")
        .read(|to, text| set(&mut to.question.silent, whole_number("silent", text)?))
        .show(|from| text_of(&from.question.silent)),
    option("lying", "B", Servers(0))
        .help("How many servers may send false answers [default: 0]")
        .read(|to, text| set(&mut to.question.lying, whole_number("lying", text)?))
        .show(|from| text_of(&from.question.lying)),
    option("download", "DOWNLOAD", Word(&["rank", "sums"]))
        .help("What a query costs [default: sums with random coefficients, and otherwise rank]")
        .read(|to, text| set(&mut to.question.download, values::download(text)?))
        .show(|from| text_of(&from.question.download)),
    option("database", "BOOL", YesOrNo("private", "public"))
        .flag("database-privacy")
        .help("The user must learn nothing but the demand; =false overrides a table that asks this")
        .read(|to, text| set(&mut to.question.database_privacy, values::is_private(text)?))
        .show(|from| first_or_second(from.question.database_privacy, ["private", "public"])),
    option("secure", "X", Servers(0))
        .help("No X servers may learn anything from what they store")
        .read(|to, text| set(&mut to.question.secure, whole_number("secure", text)?))
        .show(|from| text_of(&from.question.secure)),
    option("max-ratio", "r", Text)
        .help("Allow a leak, up to this likelihood ratio, which is e^epsilon")
        .read(|to, text| set(&mut to.question.max_ratio, values::fraction(text)?))
        .show(|from| text_of(&from.question.max_ratio)),
    option("max-guessing", "g", Text)
        .help("Allow a leak, up to this guessing factor; with a `trust` row, up to this weighted sum")
        .read(|to, text| set(&mut to.question.max_guessing, values::fraction(text)?))
        .show(|from| text_of(&from.question.max_guessing)),
    option("max-database-leak", "d", Text)
        .help("Allow the user to learn this much beyond the demand, in expectation and over L")
        .read(|to, text| set(&mut to.question.max_database_leak, values::fraction(text)?))
        .show(|from| text_of(&from.question.max_database_leak)),
    option("costs", "BOOL", YesOrNo(YES_OR_NO[0], YES_OR_NO[1]))
        .help("Measure the worst download, the access, the upload, the shared symbols and the storage too")
        .read(|to, text| set(&mut to.question.costs, is_first_of(text, YES_OR_NO)?))
        .show(|from| first_or_second(from.question.costs, YES_OR_NO)),
];

fn set<T>(field: &mut Option<T>, value: T) -> Parsed<()> {
    *field = Some(value);
    Ok(())
}

fn text_of(field: &Option<impl ToString>) -> Option<String> {
    field.as_ref().map(ToString::to_string)
}
