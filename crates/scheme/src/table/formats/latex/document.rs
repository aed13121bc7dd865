//! One pass over a paper, to find its tables, their captions and labels, and its macros.

use std::ops::Range;

use crate::reading::fault::Fault;
use crate::table::tex::macros::{CONDITIONAL, Definition, Macros};
use crate::table::tex::tokens::{Kind, Stream, Token, span_of};
use crate::table::tex::{MAX_NESTING, Refusal, rows};

/// Environments whose caption and label are those of the tables in them.
const FLOATS: [&str; 12] = [
    "table",
    "figure",
    "subtable",
    "subfigure",
    "minipage",
    "wraptable",
    "sidewaystable",
    "threeparttable",
    "center",
    "equation",
    "align",
    "gather",
];
const MAX_TABLES: usize = 1000;

/// An outermost table.
pub struct Environment<'t, 'a> {
    pub environment: String,
    /// Its arguments and its body.
    pub content: &'t [Token<'a>],
    /// The byte at which it begins.
    pub start: usize,
    /// Its bytes, with those of any float that holds no other table.
    pub extent: Range<usize>,
    pub captions: Vec<&'t [Token<'a>]>,
    pub labels: Vec<String>,
}

#[derive(Default)]
pub struct Document<'t, 'a> {
    pub tables: Vec<Environment<'t, 'a>>,
    /// The byte of `\begin{document}`, or 0.
    pub preamble_end: usize,
    /// The byte of `\end{document}`.
    end: Option<usize>,
    /// Each with the bytes over which it holds.
    definitions: Vec<(Definition<'t, 'a>, Range<usize>)>,
    scopes: Vec<Scope<'t, 'a>>,
    /// For each `\if` not yet closed, the number of definitions before it.
    conditions: Vec<usize>,
}

/// A group or an environment that is open.
struct Scope<'t, 'a> {
    /// Empty for a group.
    environment: String,
    start: usize,
    first_table: usize,
    local_definitions: Vec<usize>,
    /// Each caption, and the labels that follow it. Labels before any caption have an empty one.
    captions: Vec<(&'t [Token<'a>], Vec<String>)>,
    is_float: bool,
}

impl<'t, 'a> Document<'t, 'a> {
    pub fn scan(tokens: &'t [Token<'a>]) -> Result<Self, Refusal> {
        let mut document = Self::default();
        let mut stream = Stream(tokens);
        while let Some(token) = stream.take().filter(|_| document.end.is_none()) {
            match token.kind {
                Kind::Open | Kind::Command("begingroup" | "bgroup") => document.open("", token)?,
                Kind::Close | Kind::Command("endgroup" | "egroup") => {
                    document.close("", token.span().end)
                }
                Kind::Command(name) => document.command(name, token, &mut stream)?,
                _ => {}
            }
        }
        // A fragment may stop inside its float.
        let end = span_of(tokens).map_or(0, |span| span.end);
        while let Some(scope) = document.scopes.pop() {
            document.finish(scope, end);
        }
        Ok(document)
    }

    /// Whether the byte at `offset` comes before `\end{document}`.
    pub fn prints(&self, offset: usize) -> bool {
        self.end.is_none_or(|end| offset < end)
    }

    pub fn macros_at(&self, table: usize) -> Macros<'t, 'a> {
        let start = self.tables[table].start;
        let in_force = self.definitions.iter().filter(|(_, holds)| holds.contains(&start));
        Macros::new(in_force.map(|(definition, _)| definition))
    }

    fn command(
        &mut self,
        name: &str,
        token: &Token<'a>,
        stream: &mut Stream<'t, 'a>,
    ) -> Result<(), Refusal> {
        match name {
            "begin" => return self.begin(token, stream),
            "end" => match stream.word() {
                environment if environment == "document" => self.end = Some(token.span().start),
                environment => self.close(&environment, end_of(token, stream)),
            },
            "caption" | "subcaption" | "tbl" => self.caption(stream, "*["),
            "captionof" => self.caption(stream, "*{["),
            "label" => self.label(stream.word()),
            "subfloat" | "subfigure" | "subtable" => {
                let first = stream.optional();
                let caption = stream.optional().or(first).unwrap_or_default();
                return self.open_subfloat(caption, token, stream);
            }
            "subcaptionbox" => {
                let caption = stream.argument();
                stream.skip_arguments("[[");
                return self.open_subfloat(caption, token, stream);
            }
            "newenvironment" | "renewenvironment" => stream.skip_arguments("*{[[{{"),
            "newcolumntype" => stream.skip_arguments("{[{"),
            "newif" => stream.skip_arguments("{"),
            "fi" => self.close_condition(),
            "global" => {
                let definition = stream.argument().first().and_then(Token::command);
                let definition = definition.and_then(|command| Definition::read(command, stream));
                self.define(definition.map(|local| Definition { is_global: true, ..local }), token);
            }
            _ if is_condition(name) => self.conditions.push(self.definitions.len()),
            _ => self.define(Definition::read(name, stream), token),
        }
        Ok(())
    }

    fn begin(&mut self, token: &Token<'a>, stream: &mut Stream<'t, 'a>) -> Result<(), Refusal> {
        let environment = stream.word();
        if environment == "document" {
            self.preamble_end = token.span().start;
            return Ok(());
        }
        if !rows::is_table(&environment) {
            return self.open(&environment, token);
        }
        if self.tables.len() == MAX_TABLES {
            let cause = format!("the file is past the limit of {MAX_TABLES} tables; split it");
            return Err(Refusal::at(token, Fault::limit(cause)));
        }
        let unended =
            || Refusal::at(token, format!("this table is never ended; add \\end{{{environment}}}"));
        let content = stream.environment().ok_or_else(unended)?;
        let start = token.span().start;
        let extent = start..end_of(token, stream).max(span_of(content).map_or(0, |span| span.end));
        // A `longtable` holds its own caption and label.
        let captions = arguments_of("caption", content).take(1).collect();
        let labels = labels_in(content);
        self.tables.push(Environment { environment, content, start, extent, captions, labels });
        Ok(())
    }

    fn open(&mut self, environment: &str, token: &Token<'_>) -> Result<(), Refusal> {
        if self.scopes.len() == MAX_NESTING {
            return Err(Refusal::too_deep(token));
        }
        self.scopes.push(Scope {
            environment: environment.into(),
            start: token.span().start,
            first_table: self.tables.len(),
            local_definitions: Vec::new(),
            captions: Vec::new(),
            is_float: FLOATS.contains(&environment.trim_end_matches('*')),
        });
        Ok(())
    }

    fn open_subfloat(
        &mut self,
        caption: &'t [Token<'a>],
        token: &Token<'_>,
        stream: &mut Stream<'t, 'a>,
    ) -> Result<(), Refusal> {
        if stream.eat(Kind::Open) {
            self.open("", token)?;
            if let Some(scope) = self.scopes.last_mut() {
                scope.is_float = true;
                scope.captions.push((caption, labels_in(caption)));
            }
        }
        Ok(())
    }

    /// A stray `}` closes nothing, and an `\end` closes all that was left open inside it.
    fn close(&mut self, environment: &str, end: usize) {
        let innermost = self.scopes.iter().rposition(|scope| scope.environment == environment);
        let is_matched = |&at: &usize| !environment.is_empty() || at + 1 == self.scopes.len();
        let Some(at) = innermost.filter(is_matched) else { return };
        for scope in self.scopes.split_off(at).into_iter().rev() {
            self.finish(scope, end);
        }
    }

    fn finish(&mut self, scope: Scope<'t, 'a>, end: usize) {
        for index in scope.local_definitions {
            self.definitions[index].1.end = end;
        }
        let tables = &mut self.tables[scope.first_table..];
        let is_paired = scope.captions.len() == tables.len();
        for (position, table) in tables.iter_mut().enumerate().filter(|_| scope.is_float) {
            let own =
                if is_paired { &scope.captions[position..=position] } else { &scope.captions[..] };
            table.captions.extend(own.iter().map(|&(caption, _)| caption));
            table.labels.extend(own.iter().flat_map(|(_, labels)| labels).take(10).cloned());
        }
        // The settings lines of a float with several tables go by their places, as in running text.
        if let [table] = tables
            && scope.is_float
        {
            table.extent = scope.start..end;
        }
    }

    fn float(&mut self) -> Option<&mut Scope<'t, 'a>> {
        self.scopes
            .iter_mut()
            .rfind(|scope| scope.is_float)
            .filter(|float| float.captions.len() < 100)
    }

    fn caption(&mut self, stream: &mut Stream<'t, 'a>, arguments: &str) {
        stream.skip_arguments(arguments);
        let caption = stream.argument();
        if let Some(float) = self.float() {
            float.captions.push((caption, labels_in(caption)));
        }
    }

    fn label(&mut self, label: String) {
        let Some(float) = self.float() else { return };
        match float.captions.last_mut() {
            Some((_, labels)) => labels.push(label),
            None => float.captions.push((&[], vec![label])),
        }
    }

    fn define(&mut self, definition: Option<Definition<'t, 'a>>, token: &Token<'_>) {
        let Some(definition) = definition else { return };
        if let Some(scope) = self.scopes.last_mut().filter(|_| !definition.is_global) {
            scope.local_definitions.push(self.definitions.len());
        }
        self.definitions.push((definition, token.span().start..usize::MAX));
    }

    /// Conditions are not evaluated, so what they define may or may not hold.
    fn close_condition(&mut self) {
        let Some(first) = self.conditions.pop() else { return };
        let unmarked = self.definitions[first..].iter_mut().rev();
        for (definition, _) in unmarked {
            definition.body = CONDITIONAL;
        }
    }
}

/// Where the `\end{...}` that was just stepped over ends.
fn end_of(token: &Token<'_>, rest: &Stream<'_, '_>) -> usize {
    rest.0.first().map_or(usize::MAX, |next| next.span().start).max(token.span().end)
}

fn arguments_of<'t, 'a>(
    command: &str,
    tokens: &'t [Token<'a>],
) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut stream = Stream(tokens);
    std::iter::from_fn(move || {
        while stream.take()?.command() != Some(command) {}
        stream.skip_arguments("*[");
        Some(stream.argument())
    })
}

fn labels_in(tokens: &[Token<'_>]) -> Vec<String> {
    arguments_of("label", tokens).map(crate::table::tex::tokens::characters).collect()
}

fn is_condition(command: &str) -> bool {
    command.starts_with("if") && !matches!(command, "iff" | "ifthenelse")
}

/// The tokens without what `\iffalse` hides.
pub fn without_false_branches(tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    let mut kept = Vec::<Token<'_>>::with_capacity(tokens.len());
    // Where the open `\iffalse` stands in `kept`, and how many conditions are open inside it.
    let mut hidden: Option<(usize, usize)> = None;
    for token in tokens {
        let is_assigned =
            || kept.iter().rev().take(3).any(|earlier| earlier.command() == Some("let"));
        match (token.command(), &mut hidden) {
            (Some("iffalse"), None) if !is_assigned() => hidden = Some((kept.len(), 0)),
            (Some("fi"), Some((start, 0))) => {
                kept.truncate(*start);
                hidden = None;
                continue;
            }
            // The `\iffalse` stays, so that its `\fi` still has a condition to close.
            (Some("else"), Some((start, 0))) => {
                kept.truncate(*start + 1);
                hidden = None;
                continue;
            }
            (Some("fi"), Some((_, depth))) => *depth -= 1,
            (Some(name), Some((_, depth))) if is_condition(name) => *depth += 1,
            _ => {}
        }
        kept.push(token);
    }
    kept
}
