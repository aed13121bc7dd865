//! A setting in words, as a bound and its certificate state it.

use std::fmt;

use itertools::Itertools;
use pircheck_internal::{and_list, counted, servers};
use pircheck_scheme::{CodeSymbol, Pair, Parameters, Question, Secrecy, Storage};

use crate::CapacitySetting;
use crate::capacity_setting::has_coefficients;

/// Everything that a bound depends on, but that very many cases are only counted.
impl fmt::Display for CapacitySetting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (setting, question) = (self.blank.setting(), self.blank.question());
        let Parameters { servers: server_count, messages, side_information, .. } =
            *self.parameters();
        let mut parts = vec![match self.demand_count() {
            Some(1) => format!("N={server_count} K={messages} M={side_information}"),
            Some(demands) => {
                format!("N={server_count} K={messages} M={side_information} D={demands}")
            }
            None => format!("N={server_count} K={messages}, {}", self.cases_in_words()),
        }];
        parts.extend(setting.storage().listed().map(|cells| {
            let item = |(message, run): &(u32, Option<String>)| match run {
                Some(run) => format!("X{message}.{run}"),
                None => message.to_string(),
            };
            let mut cells = cells.iter().map(|cell| cell.iter().map(item).join("+"));
            format!("storing {}", cells.join("/"))
        }));
        if !setting.storage().code().is_empty() {
            parts.push(code_in_words(setting.storage()));
        }
        parts
            .extend(self.names_subpackets().then(|| format!("L={}", self.parameters().subpackets)));
        if has_coefficients(setting, self.cases()) {
            let field = self.parameters().field;
            let modulus = field.modulus_text().map(|text| format!(" modulo {text}"));
            parts.push(format!("q={}{}", field.order(), modulus.unwrap_or_default()));
        }
        parts
            .extend(setting.parts().lengths.map(|all| format!("lengths {}", all.iter().join(":"))));
        parts.extend(setting.uneven_prior().map(|prior| format!("a prior of {}", and_list(prior))));
        parts.push(hiding(question));
        if question.silent() > 0 {
            parts.push(format!("with {} silent", counted(question.silent() as usize, "server")));
        }
        parts.extend(question.database_privacy().then(|| "with a private database".into()));
        f.write_str(&parts.join(", "))
    }
}

impl CapacitySetting {
    fn cases_in_words(&self) -> String {
        const MOST_NAMED: usize = 100;
        let named = |case: &Pair| format!("({})", case.to_string().replace(", S={}", ""));
        match self.cases().collect_vec()[..] {
            [case] if self.blank.shuffle_set().messages() => {
                format!("every renaming of {}", named(case))
            }
            ref few if few.len() <= MOST_NAMED => {
                format!("the cases {}", few.iter().map(|case| named(case)).join(" "))
            }
            ref many => format!("the {} cases that its table lists", many.len()),
        }
    }
}

fn hiding(question: &Question) -> String {
    let secret = match (question.privacy(), question.hides()) {
        (Secrecy::DemandAndSide, _) => "(W, S)".into(),
        (Secrecy::Individual, _) => "whether each message is demanded".into(),
        (Secrecy::Local, _) => "W, among the messages that it stores,".into(),
        (_, Some(sets)) => {
            let set = |set: &Option<Vec<u32>>| {
                set.as_ref().map_or("all".into(), |set| set.iter().join("+"))
            };
            format!("W, among {} in turn,", sets.iter().map(set).join("/"))
        }
        _ => "W".to_owned(),
    };
    let any = match question.colluding() {
        1 => "each server".into(),
        colluding => format!("any {colluding} servers together"),
    };
    let named = question.coalitions().iter().map(|set| format!("{{{}}}", servers(set)));
    format!("hiding {secret} from {}", and_list([any].into_iter().chain(named)))
}

/// Each server's symbols of a stripe.
fn code_in_words(storage: &Storage) -> String {
    let written =
        |symbol: &CodeSymbol| symbol.written(|letter, index| format!("{letter}{index}"), "*");
    let at_server =
        |server: usize| storage.code().iter().flat_map(|row| &row[server]).map(written).join(" & ");
    format!(
        "coded in stripes of {} as {}",
        storage.stripe(),
        (0..storage.code()[0].len()).map(at_server).join("/")
    )
}
