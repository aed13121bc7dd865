//! Every option: its names, its help, and how it is read into its field and shown from it.

use itertools::Itertools;

use super::OptionSpec;
use super::ValueKind::{
    Assignments, Letters, List, Number, Servers, Size, Switch, Text, Word, YesOrNo,
};
use super::values::{self, first_or_second, is_first_of, number_between, whole_number};
use crate::LetterKind;
use crate::model::parameters::{MAX_MESSAGES, MAX_SERVERS, MAX_SUBPACKETS};
use crate::table::cells::number;
use crate::table::fault::Parsed;
use crate::table::names::Names;

const CASES: [&str; 2] = ["listed", "all"];
const ORDERS: [&str; 2] = ["written", "sorted"];

/// The sizes, the field and the shuffles.
pub const PARAMETERS: &[OptionSpec] = &[
    OptionSpec {
        name: "N",
        flag: "servers",
        value_name: "N",
        help: "The number of servers",
        kind: Size(1, MAX_SERVERS),
        read: |to, text| set(&mut to.parameters.servers, whole_number("N", text)?),
        show: |from| text_of(&from.parameters.servers),
    },
    OptionSpec {
        name: "K",
        flag: "messages",
        value_name: "K",
        help: "The number of messages",
        kind: Size(1, MAX_MESSAGES),
        read: |to, text| set(&mut to.parameters.messages, whole_number("K", text)?),
        show: |from| text_of(&from.parameters.messages),
    },
    OptionSpec {
        name: "M",
        flag: "side-information",
        value_name: "M",
        help: "The number of messages that the user already holds",
        kind: Size(0, MAX_MESSAGES),
        read: |to, text| set(&mut to.parameters.side_information, whole_number("M", text)?),
        show: |from| text_of(&from.parameters.side_information),
    },
    OptionSpec {
        name: "L",
        flag: "subpackets",
        value_name: "L",
        help: "The number of sub-packets in a message",
        kind: Size(1, MAX_SUBPACKETS),
        read: |to, text| set(&mut to.parameters.subpackets, whole_number("L", text)?),
        show: |from| text_of(&from.parameters.subpackets),
    },
    OptionSpec {
        name: "D",
        flag: "demands",
        value_name: "D",
        help: "The number of messages that the user wants",
        kind: Size(1, MAX_MESSAGES),
        read: |to, text| set(&mut to.demands, whole_number("D", text)?),
        show: |from| text_of(&from.demands),
    },
    OptionSpec {
        name: "q",
        flag: "field",
        value_name: "q",
        help: "The size of the field, a prime power [default: 2]",
        kind: Text,
        read: |to, text| set(&mut to.parameters.field, values::field(text)?),
        show: |from| Some(from.parameters.field?.order().to_string()),
    },
    OptionSpec {
        name: "shuffle",
        flag: "shuffle",
        value_name: "LIST",
        help: "The shuffles of a table that does not state them, such as servers+messages+subpackets",
        kind: List("+"),
        read: |to, text| {
            to.set_shuffles(Some(text.parse()?));
            Ok(())
        },
        show: |from| text_of(&from.shuffle_set()),
    },
];

/// How a table is read.
pub const READING: &[OptionSpec] = &[
    OptionSpec {
        name: "table",
        flag: "table",
        value_name: "N|LABEL",
        help: "Which table of a file: its number from 1, or its \\label; 1,2 joins two",
        kind: Text,
        read: |to, text| set(&mut to.table, text.parse()?),
        show: |from| text_of(&from.table),
    },
    OptionSpec {
        name: "demand",
        flag: "demand",
        value_name: "W",
        help: "The demand, for a table without that column; in `table`, also the one to show",
        kind: Number(0, MAX_MESSAGES),
        read: |to, text| set(&mut to.demand, whole_number("demand", text)?),
        show: |from| text_of(&from.demand),
    },
    OptionSpec {
        name: "side",
        flag: "side",
        value_name: "S",
        help: "The side set that goes with it, such as 2,3",
        kind: List(","),
        read: |to, text| set(&mut to.side, values::side_set(text)?),
        show: |from| Some(from.side.as_ref()?.iter().join(",")),
    },
    OptionSpec {
        name: "let",
        flag: "let",
        value_name: "NAME=VALUE",
        help: "Values for the names in the table, such as P_0=1/2,i=1",
        kind: Assignments,
        read: |to, text| Ok(to.names.read(text)?),
        show: |from| (!from.names.is_empty()).then(|| from.names.to_string()),
    },
    OptionSpec {
        name: "lines",
        flag: "lines",
        value_name: "LINES",
        help: "Whether the lines of a (W, S) are the sums of one outcome, or equally likely outcomes",
        kind: Word(&["sums", "outcomes"]),
        read: |to, text| set(&mut to.lines, text.parse()?),
        show: |from| text_of(&from.lines),
    },
    OptionSpec {
        name: "count-from",
        flag: "count-from",
        value_name: "FIRST",
        help: "The number of the file's first message, sub-packet and server [default: 1]",
        kind: Word(&["0", "1"]),
        read: |to, text| set(&mut to.counts_from_zero, number_between(text, 0, 1)? == 0),
        show: |from| first_or_second(from.counts_from_zero, ["0", "1"]),
    },
    OptionSpec {
        name: "vectors",
        flag: "vectors",
        value_name: "VECTORS",
        help: "What the entries of a vector such as [2 0 1] are [default: subpackets]",
        kind: Word(&["subpackets", "coefficients"]),
        read: |to, text| set(&mut to.vectors, text.parse()?),
        show: |from| text_of(&from.vectors),
    },
    OptionSpec {
        name: "letters",
        flag: "letters",
        value_name: "LETTERS",
        help: "The letters of the messages, such as x,y [default: a,b,c,...]",
        kind: List(","),
        read: |to, text| Ok(to.name_messages(text)?),
        show: |from| Some(from.message_letters.as_ref()?.iter().join(",")),
    },
    OptionSpec {
        name: "superscript",
        flag: "superscript",
        value_name: "SUPERSCRIPT",
        help: "What the superscript of W^1_2 is",
        kind: Word(&["message", "subpacket"]),
        read: |to, text| set(&mut to.superscript, text.parse()?),
        show: |from| text_of(&from.superscript),
    },
    OptionSpec {
        name: "random",
        flag: "random",
        value_name: "LETTERS",
        help: "Letters whose indexed names are uniform coefficients, such as r or r+t",
        kind: Letters,
        read: |to, text| Ok(to.declare(LetterKind::Random, text)?),
        show: |from| from.letters.of_kind(LetterKind::Random),
    },
    OptionSpec {
        name: "nonzero",
        flag: "nonzero",
        value_name: "LETTERS",
        help: "Letters whose indexed names are uniform coefficients that are never 0",
        kind: Letters,
        read: |to, text| Ok(to.declare(LetterKind::Nonzero, text)?),
        show: |from| from.letters.of_kind(LetterKind::Nonzero),
    },
    OptionSpec {
        name: "shared",
        flag: "shared",
        value_name: "LETTERS",
        help: "Letters whose indexed names are symbols that the servers share",
        kind: Letters,
        read: |to, text| Ok(to.declare(LetterKind::Shared, text)?),
        show: |from| from.letters.of_kind(LetterKind::Shared),
    },
    OptionSpec {
        name: "cases",
        flag: "cases",
        value_name: "CASES",
        help: "Whether the listed cases are all that there are, or every (W, S) must be listed",
        kind: Word(&CASES),
        read: |to, text| set(&mut to.lists_its_cases, is_first_of(text, CASES)?),
        show: |from| first_or_second(from.lists_its_cases, CASES),
    },
    OptionSpec {
        name: "order",
        flag: "order",
        value_name: "ORDER",
        help: "Whether a query's sums are sent in the order written, or sorted first [default: sorted]",
        kind: Word(&ORDERS),
        read: |to, text| set(&mut to.keeps_order, is_first_of(text, ORDERS)?),
        show: |from| first_or_second(from.keeps_order, ORDERS),
    },
    OptionSpec {
        name: "stripe",
        flag: "stripe",
        value_name: "k",
        help: "The sub-packets in a stripe of the code; for `star-product`, its dimension",
        kind: Number(1, MAX_SUBPACKETS),
        read: |to, text| set(&mut to.stripe, whole_number("stripe", text)?),
        show: |from| text_of(&from.stripe),
    },
    OptionSpec {
        name: "strict",
        flag: "strict",
        value_name: "STRICT",
        help: "Make any note on the reading an error",
        kind: Switch,
        read: |to, _| {
            to.strict = true;
            Ok(())
        },
        show: |_| None,
    },
];

/// What the author claims.
pub const CLAIM: &[OptionSpec] = &[OptionSpec {
    name: "rate",
    flag: "claimed-rate",
    value_name: "RATE",
    help: "A rate that the measured one must equal",
    kind: Text,
    read: |to, text| set(&mut to.claimed_rate, number::parse(text, &Names::default())?),
    show: |from| text_of(&from.claimed_rate),
}];

/// What is asked. Unlike the others, a caller's value overrides that of a settings line.
pub const QUESTION: &[OptionSpec] = &[
    OptionSpec {
        name: "privacy",
        flag: "privacy",
        value_name: "SECRET",
        help: "What the servers must not learn [default: demand]",
        kind: Word(&["demand", "demand-and-side", "individual"]),
        read: |to, text| set(&mut to.question.privacy, text.parse()?),
        show: |from| text_of(&from.question.privacy),
    },
    OptionSpec {
        name: "colluding",
        flag: "colluding",
        value_name: "T",
        help: "How many servers may compare their queries [default: 1]",
        kind: Servers(1),
        read: |to, text| set(&mut to.question.colluding, whole_number("colluding", text)?),
        show: |from| text_of(&from.question.colluding),
    },
    OptionSpec {
        name: "coalitions",
        flag: "coalitions",
        value_name: "SETS",
        help: "Sets of servers that may compare their queries, such as 1+2/3+4, or none",
        kind: Text,
        read: |to, text| set(&mut to.question.coalitions, values::coalitions(text)?),
        show: |from| from.question.coalitions.as_deref().map(values::coalitions_text),
    },
    OptionSpec {
        name: "silent",
        flag: "silent",
        value_name: "U",
        help: "How many servers may send nothing [default: 0]",
        kind: Servers(0),
        read: |to, text| set(&mut to.question.silent, whole_number("silent", text)?),
        show: |from| text_of(&from.question.silent),
    },
    OptionSpec {
        name: "lying",
        flag: "lying",
        value_name: "B",
        help: "How many servers may send false answers [default: 0]",
        kind: Servers(0),
        read: |to, text| set(&mut to.question.lying, whole_number("lying", text)?),
        show: |from| text_of(&from.question.lying),
    },
    OptionSpec {
        name: "download",
        flag: "download",
        value_name: "DOWNLOAD",
        help: "What a query costs [default: sums with random coefficients, and otherwise rank]",
        kind: Word(&["rank", "sums"]),
        read: |to, text| set(&mut to.question.download, values::download(text)?),
        show: |from| text_of(&from.question.download),
    },
    OptionSpec {
        name: "database",
        flag: "database-privacy",
        value_name: "BOOL",
        help: "The user must learn nothing but the demand; =false overrides a table that asks this",
        kind: YesOrNo("private", "public"),
        read: |to, text| set(&mut to.question.database_privacy, values::is_private(text)?),
        show: |from| first_or_second(from.question.database_privacy, ["private", "public"]),
    },
    OptionSpec {
        name: "secure",
        flag: "secure",
        value_name: "X",
        help: "No X servers may learn anything from what they store",
        kind: Servers(0),
        read: |to, text| set(&mut to.question.secure, whole_number("secure", text)?),
        show: |from| text_of(&from.question.secure),
    },
];

fn set<T>(field: &mut Option<T>, value: T) -> Parsed<()> {
    *field = Some(value);
    Ok(())
}

fn text_of(field: &Option<impl ToString>) -> Option<String> {
    field.as_ref().map(ToString::to_string)
}
