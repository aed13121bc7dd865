//! The linear program's proof, for a paper's appendix: each inequality, its weight, and why it holds.

use itertools::Itertools;
use num_traits::{One, Signed};
use pircheck_internal::fraction;
use pircheck_optimize::ProgramProof;
use pircheck_optimize::entropy::{Entropies, Inequality, Statement};
use pircheck_scheme::{Error, Rational};
use pircheck_verify::CapacityQuestion;

/// The proof's sentences, with `$` around mathematics, which reads as text too.
struct Appendix {
    claim: String,
    setting: Vec<String>,
    groups: Vec<Justified>,
    conclusion: String,
}

/// The inequalities that hold for one reason.
struct Justified {
    title: &'static str,
    reason: &'static str,
    /// The name, weight and statement of each.
    lines: Vec<[String; 3]>,
}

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

fn value([a, b, c]: [u32; 3]) -> String {
    format!("f({a},{b},{c})")
}

fn left_side(statement: &Statement) -> String {
    let positive_first =
        statement.terms.iter().rev().sorted_by_key(|(_, factor)| factor.is_negative());
    let terms = positive_first.map(|(&counts, factor)| {
        let sign = if factor.is_negative() { '-' } else { '+' };
        match factor.abs() {
            size if size.is_one() => format!("{sign} {}", value(counts)),
            size if size.is_integer() => format!("{sign} {size} {}", value(counts)),
            size => format!("{sign} ({size}) {}", value(counts)),
        }
    });
    terms.collect_vec().join(" ").trim_start_matches("+ ").into()
}

fn setting(question: &CapacityQuestion, entropies: &Entropies) -> Vec<String> {
    let download = left_side(&entropies.download());
    let mut sentences = vec![
        format!("Draw a coalition of $T = {}$ of the $N = {}$ servers uniformly.", question.colluding(), question.servers()),
        "For its queries and a set $U$ of messages, let $h(U)$ be the entropy of its answers given all \
         messages outside $U$, counted in messages."
            .into(),
        "Let $f(a,b,c)$ be the mean of $h(U)$, over the queries and over a uniform $U$ with $a$ messages \
         of the demand $W$, $b$ of the side set $S$ and $c$ others."
            .into(),
        format!("Then $f(0,0,0) = 0$, and the download is at least ${download}$."),
    ];
    if entropies.depend_on_size_alone() {
        sentences.push(
            "By privacy $h$ is independent of $(W, S)$, so $f(a,b,c)$ depends on $a+b+c$ alone, and one \
             choice of arguments stands below for all of its size."
                .into(),
        );
    }
    sentences
}

impl Appendix {
    fn new(question: &CapacityQuestion, program: &ProgramProof) -> Result<Self, Error> {
        let entropies = Entropies::new(question)?;
        let line = |(inequality, weight): &(Inequality, Rational)| {
            let statement = entropies.state(*inequality)?;
            let relation = if inequality.is_equation() { "=" } else { ">=" };
            let stated = format!("{} {relation} {}", left_side(&statement), statement.constant);
            Some([inequality.to_string(), weight.to_string(), stated])
        };
        let by_reason =
            program.weighted.iter().chunk_by(|(inequality, _)| title_and_reason(*inequality));
        let groups = by_reason.into_iter().map(|((title, reason), lines)| Justified {
            title,
            reason,
            lines: lines.filter_map(line).collect(),
        });

        let (demands, rate) = (question.demands(), &program.rate);
        let download = fraction(demands, 1u32) / rate;
        Ok(Self {
            claim: format!(
                "Let a user want $D = {demands}$ of $K = {}$ messages and hold $M = {}$ others. With $N = {}$ \
                 servers, no scheme that hides {} has a rate above ${rate}$.",
                question.messages(),
                question.side_information(),
                question.servers(),
                question.hiding().replace("(W, S)", "$(W, S)$").replace("W from", "$W$ from"),
            ),
            setting: setting(question, &entropies),
            groups: groups.collect(),
            conclusion: format!(
                "Multiply each line by its weight, and add. All else cancels, which leaves ${} >= {download}$. \
                 The rate is $D$ over the download, and so at most ${rate}$.",
                left_side(&entropies.download())
            ),
        })
    }
}

pub fn text(question: &CapacityQuestion, program: &ProgramProof) -> Result<String, Error> {
    let Appendix { claim, setting, groups, conclusion } = Appendix::new(question, program)?;
    let paragraph = |text: &str| super::prose::wrapped(&text.replace('$', ""), "");
    let mut paragraphs = vec![
        paragraph(&format!("Claim. {claim}")),
        paragraph(&format!("Appendix. {}", setting.join(" "))),
    ];
    for Justified { title, reason, lines } in groups {
        let lines = lines
            .iter()
            .map(|[name, weight, stated]| format!("  {name}, weight {weight}:  {stated}\n"));
        paragraphs.push(paragraph(&format!("{title}. {reason}")) + &lines.collect::<String>());
    }
    paragraphs.push(paragraph(&conclusion));
    Ok(paragraphs.join("\n"))
}

/// It needs no package, and its lists break across lines and pages.
pub fn latex(question: &CapacityQuestion, program: &ProgramProof) -> Result<String, Error> {
    let Appendix { claim, setting, groups, conclusion } = Appendix::new(question, program)?;
    let mut paragraphs = vec![
        format!("\\noindent\\textbf{{Claim.}} {claim}\n"),
        format!("\\medskip\\noindent\\textit{{Appendix.}} {}\n", setting.join("\n")),
    ];
    for Justified { title, reason, lines } in groups {
        let items = lines.iter().map(|[name, weight, stated]| {
            format!(
                "  \\item Weight ${}$: \\quad ${stated}$. % {name}\n",
                weight.replace('/', r"/\allowbreak ")
            )
        });
        paragraphs.push(format!(
            "\\medskip\\noindent\\textbf{{{title}.}} {reason}\n\\begin{{itemize}}\\raggedright\n{}\\end{{itemize}}\n",
            items.collect::<String>()
        ));
    }
    paragraphs.push(format!("\\noindent {conclusion}\n"));
    Ok(paragraphs.join("\n").replace(">=", r"\geq"))
}
