//! The proof for a setting, for a paper's appendix: its variables, what is taken as equal, and each inequality.

use itertools::Itertools;
use pircheck_internal::servers;
use pircheck_optimize::{CapacitySetting, JointCases, Rule, SettingProof};

use super::prose::wrapped;
use super::sheet::Format;

const VARIABLES: &str = "$X_k$ is message $k$, and $A_n$ is the answer of server $n$. Every entropy is given the \
                         queries, and is counted in sub-packets. The download $D$ is at least the expected sum of \
                         the $H(A_n)$, times $(N-U)/N$ if $U$ servers may be silent.";
const EQUALITIES: &str = "A set of variables that are linear in the data has its rank for entropy. An answer is a \
                          function of what its server holds, and the demand is a function of the side information \
                          and the answers, so neither adds to their entropy. A set of sources and of one observer's \
                          answers has the same entropy in two cases that it cannot tell apart, each alone in its group.";
const SYMMETRIES: &str = "Each of these renamings keeps the setting. Average the entropies over the group that they \
                          generate: every constraint and the download stay, and a set then has the entropy of its images.";
const JOINT: &str = "Draw that query once, and the others for each case from their law given it. A prime marks the \
                     answers of each further case. The variables of one case keep that case's entropies.";

/// A heading, a text with `$` around mathematics, and a list.
struct Paragraph(String, String, Vec<String>);

/// `X1 A2'` as `X_{1}, A_{2}'`.
fn variables(names: &str) -> String {
    let variable = |name: &str| match name.trim_end_matches('\'').split_at(1) {
        (_, "") => name.to_owned(),
        (letter, number) => format!("{letter}_{{{number}}}{}", &name[1 + number.len()..]),
    };
    names.split_whitespace().map(variable).join(", ")
}

/// The heading that it goes under, and what it states.
fn stated(rule: &Rule, proof: &SettingProof) -> (Paragraph, String) {
    let heading = |title: String, text: String| Paragraph(title, text, Vec::new());
    match rule {
        Rule::Shannon { block, first, second, given } => {
            let given =
                if given.is_empty() { String::new() } else { format!(" | {}", variables(given)) };
            let quantity = match first == second {
                true => format!("H({}{given})", variables(first)),
                false => format!("I({}; {}{given})", variables(first), variables(second)),
            };
            let heading =
                match block.checked_sub(proof.cases.len() + 1).map(|at| &proof.joint_cases[at]) {
                    None => heading(format!("Case {block}"), "By Shannon's inequalities:".into()),
                    Some(JointCases { servers: observer, cases, .. }) => {
                        let observer =
                            servers(&observer.iter().map(|&server| server as u32).collect_vec());
                        let title = format!("Cases {} together", cases.iter().join(" and "));
                        heading(
                            title,
                            format!("The query to {observer} has one law in all of them. {JOINT}"),
                        )
                    }
                };
            (heading, format!("{quantity} >= 0"))
        }
        Rule::Privacy { groups, of, .. } => {
            let [first, second] = groups
                .each_ref()
                .map(|group| format!("E_{{{}}} H({})", group.iter().join(","), variables(of)));
            let text = "$E$ is the mean over the cases named, which have one secret. The observer's query has the same \
                        law in both groups. These are equations, so a weight may be negative.";
            (heading("Privacy".into(), text.into()), format!("{first} - {second} = 0"))
        }
        Rule::Database { case } | Rule::Randomness { case } => {
            let text = "$X$ is all messages, $A$ all answers, $W$ the demand and $S$ the side information. The subscript \
                        is the case. These are equations, so a weight may be negative.";
            let quantity =
                if matches!(rule, Rule::Database { .. }) { "(A; X | W, S)" } else { "(Z; X, Y)" };
            (heading("Database privacy".into(), text.into()), format!("I_{{{case}}}{quantity} = 0"))
        }
        _ => (heading("Other".into(), String::new()), format!("{rule:?}")),
    }
}

fn paragraphs(setting: &CapacitySetting, proof: &SettingProof) -> Vec<Paragraph> {
    let plain = |title: &str, text: String, list: Vec<String>| Paragraph(title.into(), text, list);
    let (rate, length) = (&proof.rate, setting.parameters().subpackets);
    let mut text =
        format!("{VARIABLES} Here $L = {length}$, and for a larger $L$ every entropy scales.");
    if setting.is_coded() {
        text += " $Y_n$ is what server $n$ stores.";
    }
    if setting.question().database_privacy() {
        text += " $Z$ is the servers' shared randomness, of any size.";
    }
    let functions =
        proof.functions.iter().map(|(name, sums)| format!("${}$ is {sums}", variables(name)));
    let renamings = proof.symmetries.iter().map(|by| {
        format!(
            "the servers become {}, and the messages {}",
            by.servers.iter().join(" "),
            by.messages.iter().join(" ")
        )
    });
    let mut all = vec![
        plain("Claim", format!("No scheme at {setting}, has a rate above ${rate}$."), Vec::new()),
        plain("Variables", text, functions.collect()),
        plain(
            "Cases",
            "Each has entropies of its own.".into(),
            (1..)
                .zip(&proof.cases)
                .map(|(number, case)| format!("Case {number}: {case}"))
                .collect(),
        ),
        plain("Equalities", EQUALITIES.into(), Vec::new()),
    ];
    all.extend(
        (!proof.symmetries.is_empty())
            .then(|| plain("Symmetries", SYMMETRIES.into(), renamings.collect())),
    );
    for (rule, weight) in &proof.weighted {
        let (heading, statement) = stated(rule, proof);
        let known = all.iter().position(|known| (&known.0, &known.1) == (&heading.0, &heading.1));
        let at = known.unwrap_or(all.len());
        all.extend(known.is_none().then_some(heading));
        all[at].2.push(format!("Weight ${weight}$:  ${statement}$"));
    }
    let conclusion = match proof.weighted.is_empty() {
        true => "These equalities alone give the bound.".into(),
        false => format!(
            "Multiply each line by its weight, and add. By the equalities all else cancels, which leaves that \
             ${rate}$ times $D$ is at least the expected size of the demand."
        ),
    };
    all.push(plain("Conclusion", conclusion, Vec::new()));
    all
}

/// As text, or as LaTeX that needs no package.
pub fn write(setting: &CapacitySetting, proof: &SettingProof, format: Format) -> String {
    let as_text = |text: &str| {
        let mut parts = text.split('$').enumerate();
        parts
            .by_ref()
            .map(
                |(at, part)| {
                    if at % 2 == 1 { part.replace(['_', '{', '}'], "") } else { part.into() }
                },
            )
            .join("")
    };
    let as_latex = |text: &str| {
        let part = |(at, part): (usize, &str)| match at % 2 {
            1 => part
                .replace(">=", r"\geq")
                .replace(" | ", r" \mid ")
                .replace(", ", r",\allowbreak "),
            _ => part.replace('{', r"\{").replace('}', r"\}").replace('|', r"\textbar{}"),
        };
        text.split('$').enumerate().map(part).join("$")
    };
    let written = |Paragraph(title, text, list): Paragraph| match format {
        Format::Latex => {
            let items: String =
                list.iter().map(|item| format!("  \\item {}\n", as_latex(item))).collect();
            let list = if list.is_empty() {
                items
            } else {
                format!("\\begin{{itemize}}\\raggedright\n{items}\\end{{itemize}}\n")
            };
            format!("\\medskip\\noindent\\textbf{{{title}.}} {}\n{list}", as_latex(&text))
        }
        _ => {
            let items: String = list.iter().map(|item| format!("  {}\n", as_text(item))).collect();
            wrapped(&format!("{title}. {}", as_text(&text)), "") + &items
        }
    };
    paragraphs(setting, proof).into_iter().map(written).join("\n")
}
