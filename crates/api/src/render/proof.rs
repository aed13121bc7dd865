//! The linear program's proof, for a paper's appendix: each inequality, its weight, and why it holds.

use itertools::Itertools;
use num_traits::{One, Signed};
use pircheck_internal::fraction;
use pircheck_optimize::ProgramProof;
use pircheck_optimize::entropy::{Entropies, Inequality, Statement};
use pircheck_scheme::Error;
use pircheck_verify::CapacityQuestion;

use super::prose::wrapped;
use super::sheet::Format;

fn title_and_reason(inequality: Inequality) -> (&'static str, &'static str) {
    match inequality {
        Inequality::Decoding { .. } => (
            "Decoding",
            "Give away every message outside $U$, which has no side information. By Han's inequality, \
             all $N$ answers then have entropy at most $N/T$ times the mean of $h(U)$. They determine \
             any $k$ demanded messages of $U$, so that entropy is $k$ plus their entropy given those \
             too, which is at least any one coalition's.",
        ),
        Inequality::Privacy { .. } => (
            "Privacy",
            "The function $h$ depends only on the coalition's queries, so it is independent of $W$. \
             Its mean over the sets of one size is therefore the same, however many demanded messages \
             they are to have. These are equations, so a weight may be negative.",
        ),
        Inequality::Monotone(..) => {
            ("Monotonicity", "Being given one message fewer cannot lower an entropy.")
        }
        _ => (
            "Submodularity",
            "What a message adds to $h(U)$ is its mutual information with the answers, given the \
             messages outside. As the messages are independent, that falls as $U$ grows.",
        ),
    }
}

fn left_side(statement: &Statement) -> String {
    let terms = statement.terms.iter().rev().sorted_by_key(|(_, factor)| factor.is_negative());
    let mut terms = terms.map(|([a, b, c], factor)| {
        let sign = if factor.is_negative() { '-' } else { '+' };
        match factor.abs() {
            size if size.is_one() => format!("{sign} f({a},{b},{c})"),
            size if size.is_integer() => format!("{sign} {size} f({a},{b},{c})"),
            size => format!("{sign} ({size}) f({a},{b},{c})"),
        }
    });
    terms.join(" ").trim_start_matches("+ ").into()
}

/// A sentence to a line.
fn definitions(question: &CapacityQuestion, entropies: &Entropies, download: &str) -> String {
    let (colluding, servers) = (question.colluding(), question.servers());
    let mut text = format!(
        "Draw a coalition of $T = {colluding}$ of the $N = {servers}$ servers uniformly.\n\
         For its queries and a set $U$ of messages, let $h(U)$ be the entropy of its answers given all \
         messages outside $U$, counted in messages.\n\
         Let $f(a,b,c)$ be the mean of $h(U)$, over the queries and over a uniform $U$ with $a$ messages \
         of the demand $W$, $b$ of the side set $S$ and $c$ others.\n\
         Then $f(0,0,0) = 0$, and the download is at least ${download}$."
    );
    if entropies.depend_on_size_alone() {
        text += "\nBy privacy $h$ is independent of $(W, S)$, so $f(a,b,c)$ depends on $a+b+c$ alone, and one \
                 choice of arguments stands below for all of its size.";
    }
    text
}

/// As text, or as LaTeX that needs no package and whose lists break across lines and pages.
/// The sentences have `$` around mathematics, which reads as text too.
pub fn write(
    question: &CapacityQuestion,
    program: &ProgramProof,
    format: Format,
) -> Result<String, Error> {
    let (entropies, is_latex) = (Entropies::new(question)?, format == Format::Latex);
    let plain = |text: &str| wrapped(&text.replace('$', "").replace('\n', " "), "");
    let titled = |markup: &str, title: &str, body: &str| match is_latex {
        true => format!("{markup}{{{title}.}} {body}\n"),
        false => plain(&format!("{title}. {body}")),
    };
    let (demands, rate) = (question.demands(), &program.rate);
    let claim = format!(
        "Let a user want $D = {demands}$ of $K = {}$ messages and hold $M = {}$ others. With $N = {}$ \
         servers, no scheme that hides {} has a rate above ${rate}$.",
        question.messages(),
        question.side_information(),
        question.servers(),
        question.hiding().replace("(W, S)", "$(W, S)$").replace("W from", "$W$ from"),
    );
    let download = left_side(&entropies.download());
    let definitions = definitions(question, &entropies, &download);
    let mut paragraphs = vec![titled(r"\noindent\textbf", "Claim", &claim)];
    paragraphs.push(titled(r"\medskip\noindent\textit", "Appendix", &definitions));

    let by_reason = program.weighted.iter().chunk_by(|(name, _)| title_and_reason(*name));
    for ((title, reason), inequalities) in &by_reason {
        let mut list = String::new();
        for (name, weight) in inequalities {
            let Some(statement) = entropies.state(*name) else { continue };
            let relation = if name.is_equation() { "=" } else { ">=" };
            let stated = format!("{} {relation} {}", left_side(&statement), statement.constant);
            let breakable = weight.to_string().replace('/', r"/\allowbreak ");
            list += &match is_latex {
                true => format!("  \\item Weight ${breakable}$: \\quad ${stated}$. % {name}\n"),
                false => format!("  {name}, weight {weight}:  {stated}\n"),
            };
        }
        if is_latex {
            list = format!("\\begin{{itemize}}\\raggedright\n{list}\\end{{itemize}}\n");
        }
        paragraphs.push(titled(r"\medskip\noindent\textbf", title, reason) + &list);
    }
    let (body, least) = (paragraphs.join("\n"), fraction(demands, 1u32) / rate);
    let conclusion = format!(
        "Multiply each line by its weight, and add. All else cancels, which leaves ${download} >= {least}$. \
         The rate is $D$ over the download, and so at most ${rate}$."
    );
    Ok(match is_latex {
        true => format!("{body}\n\\noindent {conclusion}\n").replace(">=", r"\geq"),
        false => format!("{body}\n{}", plain(&conclusion)),
    })
}
