//! One pass over a paper, to find its tables, their captions and labels, and its macros.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::conditions::is_condition;
use crate::table::fault::Fault;
use crate::table::tex::macros::{CONDITIONAL, Definition, MacroBody, Macros};
use crate::table::tex::tokens::{Kind, Stream, Token, Tokens, characters, span_of};
use crate::table::tex::{Checked, MAX_NESTING, Refusal, rows};

const MAX_TABLES: usize = 1000;
const MAX_CAPTIONS: usize = 100;

/// An outermost table.
#[derive(Default)]
pub struct Environment<'a> {
    pub name: String,
    /// Its arguments and its body.
    pub content: Tokens<'a>,
    /// The rows that a `supertabular` is given beforehand, to print above and below its own.
    pub head: Tokens<'a>,
    pub tail: Tokens<'a>,
    /// The keys that `\SetTblrInner` has set for a `tblr`.
    pub preset_keys: Tokens<'a>,
    /// Its bytes, from its `\begin` to its `\end`.
    pub body: Range<usize>,
    /// The same, with those of any float that holds no other table.
    pub extent: Range<usize>,
    /// The same, with those of every float around it.
    pub float: Range<usize>,
    pub captions: Vec<Tokens<'a>>,
    pub shares_its_captions: bool,
    /// What its options print under it.
    pub notes: Vec<Tokens<'a>>,
    pub labels: Vec<String>,
}

impl<'a> Environment<'a> {
    pub fn new(name: &str, content: Tokens<'a>, body: Range<usize>) -> Self {
        Self {
            name: name.into(),
            content,
            extent: body.clone(),
            float: body.clone(),
            body,
            // A `longtable` holds its own captions and label.
            captions: arguments_of("caption", content).take(MAX_CAPTIONS).collect(),
            labels: labels_in(content),
            ..Self::default()
        }
    }
}

#[derive(Default)]
pub struct Document<'a> {
    pub tables: Vec<Environment<'a>>,
    /// The byte of `\begin{document}`, or 0.
    pub preamble_end: usize,
    /// The byte of `\end{document}`, or the file's length.
    pub end: usize,
    /// The letters that `\newcolumntype` has made print something in each cell.
    pub printing_columns: Vec<char>,
    /// The bytes and the name of each command that is dealt with here.
    commands: Vec<(Range<usize>, &'a str)>,
    /// Each with the bytes over which it holds.
    definitions: Vec<(Definition<'a>, Range<usize>)>,
    /// Those that no closed condition has yet been found around.
    unconditional: Vec<usize>,
    scopes: Vec<Scope<'a>>,
    /// For each `\if` not yet closed, the number of definitions before it.
    conditions: Vec<usize>,
    /// The macros that each macro or environment defines when it is run.
    redefined_by: FxHashMap<String, Vec<&'a str>>,
    /// The argument of each command that prepares the next `supertabular` or `tblr`.
    prepared: FxHashMap<&'a str, Tokens<'a>>,
}

/// A group or an environment that is open.
struct Scope<'a> {
    /// Empty for a group.
    environment: String,
    start: usize,
    first_table: usize,
    local_definitions: Vec<usize>,
    /// Each caption, and the labels that follow it. Labels before any caption have an empty one.
    captions: Vec<(Tokens<'a>, Vec<String>)>,
    is_float: bool,
}

impl<'a> Document<'a> {
    pub fn scan(tokens: Tokens<'a>, length: usize) -> Checked<Self> {
        let mut document = Self { end: length, ..Self::default() };
        let mut stream = Stream(tokens);
        while let Some(token) = stream.take().filter(|token| token.span().start < document.end) {
            let (start, Range { start: first, end }) = (stream, token.span());
            match token.kind {
                Kind::Open | Kind::Command("begingroup" | "bgroup") => {
                    _ = document.open("", token)?
                }
                Kind::Close | Kind::Command("endgroup" | "egroup") => document.close("", end),
                Kind::Command(name) => {
                    document.command(name, token, &mut stream)?;
                    if let Some(arguments) = span_of(stream.since(start)) {
                        document.commands.push((first..arguments.end, name));
                    }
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

    /// The caption, definition or the like that has this byte, which so prints nothing of its own.
    pub fn command_at(&self, offset: usize) -> Option<&'a str> {
        let next = self.commands.partition_point(|(bytes, _)| bytes.end <= offset);
        self.commands.get(next).filter(|(bytes, _)| bytes.contains(&offset)).map(|&(_, name)| name)
    }

    pub fn macros_at(&self, offset: usize) -> Macros<'_> {
        let in_force = self.definitions.iter().filter(|(_, holds)| holds.contains(&offset));
        Macros::new(in_force.map(|(definition, _)| definition))
    }

    fn command(
        &mut self,
        name: &'a str,
        token: &Token<'a>,
        stream: &mut Stream<'a, 'a>,
    ) -> Checked<()> {
        let start = *stream;
        match name {
            "begin" => return self.begin(token, stream),
            "end" => match stream.word().as_str() {
                "document" => self.end = token.span().start,
                environment => self.close(environment, end_of(token, stream.since(start))),
            },
            "caption" | "subcaption" | "tbl" => self.caption(stream, "*["),
            "captionof" => self.caption(stream, "*{["),
            "label" => self.label(stream.word()),
            "subfloat" | "subfigure" | "subtable" | "subcaptionbox" => {
                let is_box = name == "subcaptionbox";
                let first = if is_box { Some(stream.argument()) } else { stream.optional() };
                let second = if is_box { None } else { stream.optional() };
                let caption = second.or(first).unwrap_or_default();
                if stream.skip(if is_box { "[[" } else { "" }).eat(Kind::Open) {
                    let scope = self.open("", token)?;
                    scope.is_float = true;
                    scope.captions.push((caption, labels_in(caption)));
                }
            }
            "tablefirsthead" | "tablehead" | "tabletail" | "tablelasttail" | "tablecaption"
            | "topcaption" | "bottomcaption" => {
                self.prepared.insert(name, stream.skip("[").argument());
            }
            "SetTblrInner" => {
                let keys = stream.skip("[").argument();
                self.prepared.extend(rows::check_keys(keys).is_err().then_some((name, keys)));
            }
            "newenvironment" | "renewenvironment" => {
                let (environment, start) = (stream.skip("*").word(), *stream);
                let defined = macros_defined_in(stream.skip("[[{{").since(start));
                self.redefined_by.insert(environment, defined);
            }
            "newcolumntype" => {
                let letter = stream.word().chars().next();
                let prints = rows::may_print(stream.skip("[").argument(), &self.printing_columns);
                self.printing_columns.retain(|&each| Some(each) != letter);
                self.printing_columns.extend(letter.filter(|letter| prints && letter.is_ascii()));
            }
            "newif" => _ = stream.argument(),
            // Conditions are not evaluated, so what they define may or may not hold.
            "fi" => {
                let Some(first) = self.conditions.pop() else { return Ok(()) };
                while let Some(index) = self.unconditional.pop_if(|index| *index >= first) {
                    self.definitions[index].0.body = CONDITIONAL;
                }
            }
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

    fn begin(&mut self, token: &Token<'a>, stream: &mut Stream<'a, 'a>) -> Checked<()> {
        let start = *stream;
        let name = stream.word();
        if name == "document" {
            self.preamble_end = token.span().start;
            return Ok(());
        }
        if !rows::is_table(&name) {
            stream.skip(layout_arguments(&name));
            self.open(&name, token)?;
            self.run(&name, token);
            return Ok(());
        }
        if self.tables.len() == MAX_TABLES {
            let cause = format!("the file is past the limit of {MAX_TABLES} tables; split it");
            return Err(Refusal::at(token, Fault::limit(cause)));
        }
        let mut after = *stream;
        let Some(content) = after.environment() else {
            return Err(Refusal::at(
                token,
                format!("this table is never ended; add \\end{{{name}}}"),
            ));
        };
        let body = token.span().start..end_of(token, after.since(start));
        let mut table = Environment::new(&name, content, body);
        self.add_outer_parts(&mut table);
        self.tables.push(table);
        // The standard tables are numbered among themselves, even those inside one of another kind.
        if rows::is_standard_table(&name) {
            *stream = after;
        } else {
            self.open(&name, token)?;
        }
        Ok(())
    }

    /// What stands before a `supertabular`, or in the options of a `longtblr` or a `NiceTabular`.
    fn add_outer_parts(&mut self, table: &mut Environment<'a>) {
        if table.name.contains("supertabular") || table.name.contains("xtabular") {
            let given = |name| self.prepared.get(name).copied();
            table.head = given("tablefirsthead").or(given("tablehead")).unwrap_or_default();
            table.tail = given("tablelasttail").or(given("tabletail")).unwrap_or_default();
            let names = ["tablecaption", "topcaption", "bottomcaption"];
            let captions = names.map(|name| self.prepared.remove(name));
            table.captions.extend(captions.into_iter().flatten());
            table.labels.extend(captions.into_iter().flatten().flat_map(labels_in));
        } else if !rows::is_standard_table(&table.name) {
            let preset = self.prepared.get("SetTblrInner").filter(|_| table.name.ends_with("tblr"));
            table.preset_keys = preset.copied().unwrap_or_default();
            let mut arguments = Stream(table.content);
            let before = arguments.optional();
            let after = arguments.skip("{").optional().filter(|_| table.name.starts_with("Nice"));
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

    fn open(&mut self, environment: &str, token: &Token<'_>) -> Checked<&mut Scope<'a>> {
        let depth = self.scopes.len();
        if depth == MAX_NESTING {
            return Err(Refusal::too_deep(token));
        }
        self.scopes.push(Scope {
            environment: environment.into(),
            start: token.span().start,
            first_table: self.tables.len(),
            local_definitions: Vec::new(),
            captions: Vec::new(),
            is_float: !environment.is_empty() && is_float(environment),
        });
        Ok(&mut self.scopes[depth])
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

    fn finish(&mut self, scope: Scope<'a>, end: usize) {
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

    fn float(&mut self) -> Option<&mut Scope<'a>> {
        let innermost = self.scopes.iter_mut().rfind(|scope| scope.is_float);
        innermost.filter(|float| float.captions.len() < MAX_CAPTIONS)
    }

    fn caption(&mut self, stream: &mut Stream<'a, 'a>, arguments: &str) {
        let mut after = *stream;
        let caption = after.skip(arguments).argument();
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

    fn define(&mut self, definition: Option<Definition<'a>>, token: &Token<'_>) {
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
            let unknown =
                Definition { name, body, replaces: true, is_global: false, is_copy: false };
            self.define(Some(unknown), token);
        }
    }
}

/// Where a command and these tokens after it end.
fn end_of(command: &Token<'_>, after: &[Token<'_>]) -> usize {
    after.last().unwrap_or(command).span().end
}

/// Only the first few, since each use of the macro repeats them.
fn macros_defined_in<'a>(tokens: Tokens<'a>) -> Vec<&'a str> {
    let mut stream = Stream(tokens);
    let definitions = std::iter::from_fn(|| {
        let command = stream.take()?.command();
        Some(command.and_then(|command| Definition::read(command, &mut stream)))
    });
    definitions.flatten().map(|definition| definition.name).take(10).collect()
}

/// Whether its caption and label are those of the tables in it.
fn is_float(environment: &str) -> bool {
    let floats = "table figure subtable subfigure minipage wraptable sidewaystable threeparttable \
                  center equation align gather";
    floats.split(' ').any(|float| float == environment.trim_end_matches('*'))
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

fn arguments_of<'a>(command: &str, tokens: Tokens<'a>) -> impl Iterator<Item = Tokens<'a>> {
    let mut stream = Stream(tokens);
    std::iter::from_fn(move || {
        while stream.take()?.command() != Some(command) {}
        Some(stream.skip("*[").argument())
    })
}

fn labels_in(tokens: &[Token<'_>]) -> Vec<String> {
    arguments_of("label", tokens).map(characters).collect()
}
