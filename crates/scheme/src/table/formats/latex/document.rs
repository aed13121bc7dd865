//! One pass over a paper, to find its tables, their captions and labels, and its macros.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::conditions::is_condition;
use crate::table::fault::Fault;
use crate::table::tex::macros::{CONDITIONAL, Definition, MacroBody, Macros};
use crate::table::tex::tokens::{Kind, Stream, Token, characters, span_of};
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
const MAX_CAPTIONS: usize = 100;

/// An outermost table.
pub struct Environment<'t, 'a> {
    pub name: String,
    /// Its arguments and its body.
    pub content: &'t [Token<'a>],
    /// The rows that a `supertabular` is given beforehand, to print above and below its own.
    pub head: &'t [Token<'a>],
    pub tail: &'t [Token<'a>],
    /// The keys that `\SetTblrInner` has set for a `tblr`.
    pub preset_keys: &'t [Token<'a>],
    /// Its bytes, from its `\begin` to its `\end`.
    pub body: Range<usize>,
    /// The same, with those of any float that holds no other table.
    pub extent: Range<usize>,
    /// The same, with those of every float around it.
    pub float: Range<usize>,
    pub captions: Vec<&'t [Token<'a>]>,
    pub shares_its_captions: bool,
    /// What its options print under it.
    pub notes: Vec<&'t [Token<'a>]>,
    pub labels: Vec<String>,
}

impl<'t, 'a> Environment<'t, 'a> {
    pub fn new(name: &str, content: &'t [Token<'a>], body: Range<usize>) -> Self {
        Self {
            name: name.into(),
            content,
            head: &[],
            tail: &[],
            preset_keys: &[],
            extent: body.clone(),
            float: body.clone(),
            body,
            // A `longtable` holds its own captions and label.
            captions: arguments_of("caption", content).take(MAX_CAPTIONS).collect(),
            shares_its_captions: false,
            notes: Vec::new(),
            labels: labels_in(content),
        }
    }
}

#[derive(Default)]
pub struct Document<'t, 'a> {
    pub tables: Vec<Environment<'t, 'a>>,
    /// The byte of `\begin{document}`, or 0.
    pub preamble_end: usize,
    /// The byte of `\end{document}`, or the file's length.
    pub end: usize,
    /// The letters that `\newcolumntype` has made print something in each cell.
    pub printing_columns: Vec<char>,
    /// The bytes of each command that is dealt with here, and whether it is a `\begin` or an `\end`.
    commands: Vec<(Range<usize>, bool)>,
    /// Each with the bytes over which it holds.
    definitions: Vec<(Definition<'t, 'a>, Range<usize>)>,
    /// Those that no closed condition has yet been found around.
    unconditional: Vec<usize>,
    scopes: Vec<Scope<'t, 'a>>,
    /// For each `\if` not yet closed, the number of definitions before it.
    conditions: Vec<usize>,
    /// The macros that each macro or environment defines when it is run.
    redefined_by: FxHashMap<String, Vec<&'a str>>,
    /// The argument of each command that prepares the next `supertabular` or `tblr`.
    prepared: FxHashMap<&'a str, &'t [Token<'a>]>,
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
    pub fn scan(tokens: &'t [Token<'a>], length: usize) -> Result<Self, Refusal> {
        let mut document = Self { end: length, ..Self::default() };
        let mut stream = Stream(tokens);
        while let Some(token) = stream.take().filter(|token| token.span().start < document.end) {
            match token.kind {
                Kind::Open | Kind::Command("begingroup" | "bgroup") => document.open("", token)?,
                Kind::Close | Kind::Command("endgroup" | "egroup") => {
                    document.close("", token.span().end)
                }
                Kind::Command(name) => {
                    let start = stream;
                    document.command(name, token, &mut stream)?;
                    let is_environment = matches!(name, "begin" | "end");
                    let end = span_of(stream.since(start)).map(|arguments| arguments.end);
                    document
                        .commands
                        .extend(end.map(|end| (token.span().start..end, is_environment)));
                }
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

    fn command_at(&self, offset: usize) -> Option<bool> {
        let next = self.commands.partition_point(|(bytes, _)| bytes.end <= offset);
        self.commands
            .get(next)
            .filter(|(bytes, _)| bytes.contains(&offset))
            .map(|&(_, is_environment)| is_environment)
    }

    /// Whether this byte is in a caption, a definition or the like, and so prints nothing of its own.
    pub fn is_accounted_for(&self, offset: usize) -> bool {
        self.command_at(offset).is_some()
    }

    pub fn begins_or_ends(&self, offset: usize) -> bool {
        self.command_at(offset) == Some(true)
    }

    pub fn macros_at(&self, offset: usize) -> Macros<'t, 'a> {
        let in_force = self.definitions.iter().filter(|(_, holds)| holds.contains(&offset));
        Macros::new(in_force.map(|(definition, _)| definition))
    }

    fn command(
        &mut self,
        name: &'a str,
        token: &Token<'a>,
        stream: &mut Stream<'t, 'a>,
    ) -> Result<(), Refusal> {
        match name {
            "begin" => return self.begin(token, stream),
            "end" => {
                let start = *stream;
                match stream.word() {
                    environment if environment == "document" => self.end = token.span().start,
                    environment => self.close(&environment, end_of(token, stream.since(start))),
                }
            }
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
            "tablefirsthead" | "tablehead" | "tabletail" | "tablelasttail" | "tablecaption"
            | "topcaption" | "bottomcaption" => {
                stream.optional();
                self.prepared.insert(name, stream.argument());
            }
            "SetTblrInner" => {
                stream.optional();
                let keys = stream.argument();
                self.prepared.extend(rows::check_keys(keys).is_err().then_some((name, keys)));
            }
            "newenvironment" | "renewenvironment" => {
                stream.skip_arguments("*");
                let (environment, start) = (stream.word(), *stream);
                stream.skip_arguments("[[{{");
                self.redefined_by.insert(environment, macros_defined_in(stream.since(start)));
            }
            "newcolumntype" => {
                let letter = stream.word().chars().next();
                stream.optional();
                let prints = rows::may_print(stream.argument(), &self.printing_columns);
                self.printing_columns.retain(|&each| Some(each) != letter);
                self.printing_columns.extend(letter.filter(|letter| prints && letter.is_ascii()));
            }
            "newif" => stream.skip_arguments("{"),
            "fi" => self.close_condition(),
            "global" => {
                let definition = stream.argument().first().and_then(Token::command);
                let definition = definition.and_then(|command| Definition::read(command, stream));
                self.define(definition.map(|local| Definition { is_global: true, ..local }), token);
            }
            _ if is_condition(name) => self.conditions.push(self.definitions.len()),
            _ => {
                self.run(name, token);
                self.define(Definition::read(name, stream), token);
            }
        }
        Ok(())
    }

    fn begin(&mut self, token: &Token<'a>, stream: &mut Stream<'t, 'a>) -> Result<(), Refusal> {
        let start = *stream;
        let name = stream.word();
        if name == "document" {
            self.preamble_end = token.span().start;
            return Ok(());
        }
        if !rows::is_table(&name) {
            stream.skip_arguments(layout_arguments(&name));
            self.open(&name, token)?;
            self.run(&name, token);
            return Ok(());
        }
        if self.tables.len() == MAX_TABLES {
            let cause = format!("the file is past the limit of {MAX_TABLES} tables; split it");
            return Err(Refusal::at(token, Fault::limit(cause)));
        }
        let unended =
            || Refusal::at(token, format!("this table is never ended; add \\end{{{name}}}"));
        let mut after = *stream;
        let content = after.environment().ok_or_else(unended)?;
        let mut table =
            Environment::new(&name, content, token.span().start..end_of(token, after.since(start)));
        self.add_outer_parts(&mut table);
        self.tables.push(table);
        // The usual tables are numbered among themselves, even those inside one of another kind.
        if rows::is_usual_table(&name) {
            *stream = after;
            return Ok(());
        }
        self.open(&name, token)
    }

    /// What stands before a `supertabular`, or in the options of a `longtblr` or a `NiceTabular`.
    fn add_outer_parts(&mut self, table: &mut Environment<'t, 'a>) {
        if table.name.contains("supertabular") || table.name.contains("xtabular") {
            let either =
                |names: [&str; 2]| names.iter().find_map(|name| self.prepared.get(name).copied());
            table.head = either(["tablefirsthead", "tablehead"]).unwrap_or_default();
            table.tail = either(["tablelasttail", "tabletail"]).unwrap_or_default();
            let captions = ["tablecaption", "topcaption", "bottomcaption"]
                .map(|name| self.prepared.remove(name));
            table.captions.extend(captions.into_iter().flatten());
            table.labels.extend(captions.into_iter().flatten().flat_map(labels_in));
        } else if !rows::is_usual_table(&table.name) {
            let preset = self.prepared.get("SetTblrInner").filter(|_| table.name.ends_with("tblr"));
            table.preset_keys = preset.copied().unwrap_or_default();
            let mut arguments = Stream(table.content);
            let before = arguments.optional();
            arguments.argument();
            let after = arguments.optional().filter(|_| table.name.starts_with("Nice"));
            for (key, value) in before.into_iter().chain(after).flat_map(rows::keys) {
                match key.as_str() {
                    "label" => table.labels.push(characters(value)),
                    "caption" => table.captions.push(value),
                    _ if key.contains("note") || key.starts_with("remark") => {
                        table.notes.push(value)
                    }
                    _ => {}
                }
            }
        }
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
        let count = tables.len();
        let is_paired = scope.captions.len() == count;
        for (position, table) in tables.iter_mut().enumerate().filter(|_| scope.is_float) {
            let own =
                if is_paired { &scope.captions[position..=position] } else { &scope.captions[..] };
            table.captions.extend(own.iter().map(|&(caption, _)| caption));
            table.shares_its_captions |= !is_paired && count > 1 && !own.is_empty();
            table.float = scope.start..end;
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
            .filter(|float| float.captions.len() < MAX_CAPTIONS)
    }

    fn caption(&mut self, stream: &mut Stream<'t, 'a>, arguments: &str) {
        let mut after = *stream;
        after.skip_arguments(arguments);
        let caption = after.argument();
        // Outside a float, or past the limit, it is text like any other.
        if let Some(float) = self.float() {
            float.captions.push((caption, labels_in(caption)));
            *stream = after;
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
        if let MacroBody::Tokens { tokens, .. } = definition.body {
            self.redefined_by.insert(definition.name.into(), macros_defined_in(tokens));
        }
        if let Some(scope) = self.scopes.last_mut().filter(|_| !definition.is_global) {
            scope.local_definitions.push(self.definitions.len());
        }
        self.unconditional.push(self.definitions.len());
        self.definitions.push((definition, token.span().start..usize::MAX));
    }

    /// Macros and environments are not run, so any macro that this one defines is unknown from here on.
    fn run(&mut self, name: &str, token: &Token<'_>) {
        for name in self.redefined_by.get(name).cloned().unwrap_or_default() {
            let body = MacroBody::Unusable("is defined by another macro or an environment");
            self.define(
                Some(Definition { name, body, replaces: true, is_global: false, is_copy: false }),
                token,
            );
        }
    }

    /// Conditions are not evaluated, so what they define may or may not hold.
    fn close_condition(&mut self) {
        let Some(first) = self.conditions.pop() else { return };
        while let Some(index) = self.unconditional.pop_if(|index| *index >= first) {
            self.definitions[index].0.body = CONDITIONAL;
        }
    }
}

/// Where a command and these tokens after it end.
fn end_of(command: &Token<'_>, after: &[Token<'_>]) -> usize {
    after.last().unwrap_or(command).span().end
}

/// Only the first few, since each use of the macro repeats them.
fn macros_defined_in<'a>(tokens: &[Token<'a>]) -> Vec<&'a str> {
    let mut stream = Stream(tokens);
    let definitions = std::iter::from_fn(|| {
        let command = stream.take()?.command();
        Some(command.and_then(|command| Definition::read(command, &mut stream)))
    });
    definitions.flatten().map(|definition| definition.name).take(10).collect()
}

/// The arguments of an environment that only place and size it.
fn layout_arguments(environment: &str) -> &'static str {
    match environment.trim_end_matches('*') {
        "table" | "figure" | "sidewaystable" | "threeparttable" | "tablenotes" => "[",
        "minipage" | "subtable" | "subfigure" => "[[[w",
        "wraptable" => "[{[{",
        "adjustbox" | "spacing" => "w",
        _ => "",
    }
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
    arguments_of("label", tokens).map(characters).collect()
}
