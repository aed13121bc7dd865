//! The macros that a file defines, and their expansion within limits.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::{Kind, Stream, Token, Tokens, characters, span_of};
use super::{Checked, Refusal, Style, text_of};
use crate::table::fault::{Fault, Parsed, excerpt};

/// Macros may call each other this deep.
const MAX_DEPTH: usize = 32;
/// The macros of one table, with its captions, may add this many tokens.
const MAX_TOKENS: usize = 1_000_000;
/// A command with one of these in its name changes a macro.
const PATCHING: [&str; 6] = ["Copy", "patchcmd", "appto", "preto", "Renew", "LetLtx"];

#[derive(Clone, Copy)]
pub enum MacroBody<'a> {
    /// It stands for `tokens`. With a `default`, the first of its arguments is optional.
    Tokens { tokens: Tokens<'a>, arguments: usize, default: Option<Tokens<'a>> },
    /// It cannot be expanded, for this reason.
    Unusable(&'static str),
}

impl<'a> MacroBody<'a> {
    /// `arguments` is unknown if they are not of the plain kind.
    fn new(arguments: Option<usize>, default: Option<Tokens<'a>>, tokens: Tokens<'a>) -> Self {
        match arguments {
            Some(arguments @ ..=9) => Self::Tokens { tokens, arguments, default },
            _ => Self::Unusable("takes arguments of a kind that is not read"),
        }
    }
}

pub const CONDITIONAL: MacroBody = MacroBody::Unusable("is defined under a condition");
const COPIED: MacroBody = MacroBody::Unusable("is a copy of a macro as it once stood");

pub struct Definition<'a> {
    pub name: &'a str,
    pub body: MacroBody<'a>,
    /// `\newcommand` and `\providecommand` leave an earlier definition standing.
    pub replaces: bool,
    pub is_global: bool,
    /// `\let` and `\edef` keep the meaning that their macros have at the time.
    pub is_copy: bool,
}

impl<'a> Definition<'a> {
    /// Steps over the definition that `command` starts, if it starts one.
    pub fn read(command: &str, stream: &mut Stream<'a, 'a>) -> Option<Self> {
        let (name, body) = match command {
            "newcommand"
            | "renewcommand"
            | "providecommand"
            | "DeclareRobustCommand"
            | "newrobustcmd"
            | "renewrobustcmd"
            | "DeclareMathOperator" => {
                let name = stream.skip("*").argument();
                let count = stream.optional().map_or(Some(0), |n| characters(n).parse().ok());
                (name, MacroBody::new(count, stream.optional(), stream.argument()))
            }
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                let (name, arguments) = (stream.argument(), stream.word().replace(' ', ""));
                let count = arguments.bytes().all(|kind| kind == b'm').then_some(arguments.len());
                (name, MacroBody::new(count, None, stream.argument()))
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let name = stream.argument();
                stream.skip_spaces();
                let parameters = stream.until(|kind| kind == Kind::Open);
                let (text, length) = (characters(parameters), parameters.len());
                let are_plain = text.len() == length && "#1#2#3#4#5#6#7#8#9".starts_with(&text);
                (name, MacroBody::new(are_plain.then_some(length / 2), None, stream.argument()))
            }
            "let" => {
                let name = stream.argument();
                stream.eat(Kind::Char('='));
                (name, MacroBody::new(Some(0), None, stream.argument()))
            }
            _ if PATCHING.iter().any(|part| command.contains(part)) => {
                (stream.argument(), MacroBody::Unusable("is changed by a command that is not read"))
            }
            _ => return None,
        };
        let mut name = name.iter().filter(|token| token.kind != Kind::Space);
        Some(Self {
            name: name.next()?.command().filter(|_| name.next().is_none())?,
            body,
            replaces: !matches!(command, "newcommand" | "providecommand" | "NewDocumentCommand"),
            is_global: matches!(command, "gdef" | "xdef"),
            is_copy: matches!(command, "let" | "edef" | "xdef"),
        })
    }
}

/// The macros in force at one place in a file.
#[derive(Default)]
pub struct Macros<'a> {
    bodies: FxHashMap<&'a str, MacroBody<'a>>,
    /// The tokens that they have added so far.
    added: Cell<usize>,
}

impl<'a> Macros<'a> {
    /// `definitions` are in the order of the file.
    pub fn new(definitions: impl Iterator<Item = &'a Definition<'a>>) -> Self {
        let mut latest = FxHashMap::<&str, (usize, &Definition)>::default();
        for (order, definition) in definitions.enumerate() {
            if definition.replaces || !latest.contains_key(definition.name) {
                latest.insert(definition.name, (order, definition));
            }
        }
        let mut macros = Self::default();
        for (&name, &(order, definition)) in &latest {
            // A copy is right only if what it copied can never have changed.
            let may_differ = |token: &Token<'_>| {
                let copied = token.command().and_then(|name| latest.get(name));
                copied.is_some_and(|&(at, copied)| at >= order || calls_any(copied.body, &latest))
            };
            let is_stale = definition.is_copy
                && matches!(definition.body, MacroBody::Tokens { tokens, .. } if tokens.iter().any(may_differ));
            macros.bodies.insert(name, if is_stale { COPIED } else { definition.body });
        }
        macros
    }

    pub fn is_empty(&self) -> bool {
        self.bodies.is_empty()
    }

    /// `tokens` with every macro written out. What a macro gives stands at the place of its use.
    pub fn expand(&self, tokens: Tokens<'a>, style: Style) -> Checked<Cow<'a, [Token<'a>]>> {
        if tokens.iter().all(|token| self.body_of(token).is_none()) {
            return Ok(tokens.into());
        }
        let mut output = Vec::with_capacity(tokens.len() + MAX_TOKENS.min(tokens.len()));
        let mut stream = Stream(tokens);
        while let Some(token) = stream.take() {
            let (start, name) = (stream, token.command().unwrap_or_default());
            let mut call = Call { macros: self, name, bytes: token.span(), style };
            let refusal = |fault| Refusal::at(token, fault);
            let Some(replacement) = call.replacement(token, &mut stream).map_err(refusal)? else {
                output.push(*token);
                continue;
            };
            call.bytes.end = span_of(stream.since(start)).unwrap_or(token.span()).end;
            call.write(&replacement, 1, &mut output).map_err(refusal)?;
        }
        Ok(output.into())
    }

    /// What `tokens` print as prose, where a macro that cannot be expanded is an unknown command.
    pub fn prose(&self, tokens: Tokens<'a>) -> Checked<String> {
        text_of(&self.expand(tokens, Style::Prose)?, Style::Prose)
    }

    fn body_of(&self, token: &Token<'_>) -> Option<MacroBody<'a>> {
        self.bodies.get(token.command()?).copied()
    }
}

fn calls_any<T>(body: MacroBody<'_>, macros: &FxHashMap<&str, T>) -> bool {
    let MacroBody::Tokens { tokens, .. } = body else { return true };
    tokens.len() > 100 || tokens.iter().filter_map(Token::command).any(|c| macros.contains_key(c))
}

/// A macro's use in the file itself.
struct Call<'m, 'a> {
    macros: &'m Macros<'a>,
    name: &'a str,
    bytes: Range<usize>,
    style: Style,
}

impl<'a> Call<'_, 'a> {
    fn write(&self, tokens: &[Token<'a>], depth: usize, output: &mut Vec<Token<'a>>) -> Parsed<()> {
        let mut stream = Stream(tokens);
        while let Some(token) = stream.take() {
            match self.replacement(token, &mut stream)? {
                None => output.push(token.moved_to(&self.bytes)),
                Some(_) if depth == MAX_DEPTH => {
                    return Err(Fault::limit(format!(
                        "the macro `\\{}` loops, or expands past the limit of {MAX_DEPTH} levels",
                        excerpt(self.name)
                    )));
                }
                Some(replacement) => self.write(&replacement, depth + 1, output)?,
            }
        }
        Ok(())
    }

    /// What `token` and its arguments stand for, if it is a macro.
    fn replacement(
        &self,
        token: &Token<'a>,
        stream: &mut Stream<'_, 'a>,
    ) -> Parsed<Option<Vec<Token<'a>>>> {
        let unusable = |reason: &str| {
            let name = excerpt(token.command().unwrap_or_default());
            let cause = format!("the macro `\\{name}` {reason}; write out what it prints");
            if self.style == Style::Prose { Ok(None) } else { Err(cause.into()) }
        };
        let (body, count, default) = match self.macros.body_of(token) {
            None => return Ok(None),
            Some(MacroBody::Unusable(reason)) => return unusable(reason),
            Some(MacroBody::Tokens { tokens, arguments, default }) => (tokens, arguments, default),
        };
        let mut after = *stream;
        let mut arguments =
            Vec::from_iter(default.map(|default| after.optional().unwrap_or(default)));
        while arguments.len() < count {
            let Some(argument) = closed_argument(&mut after) else {
                // Looking for its end again at each such macro would take too long.
                self.count(after.since(*stream).len())?;
                return unusable("lacks an argument here");
            };
            arguments.push(argument);
        }
        *stream = after;
        let (mut replacement, mut rest) = (Vec::new(), body);
        while let [first, after @ ..] = rest {
            let number = match (first.kind, after.first().map(|token| token.kind)) {
                (Kind::Char('#'), Some(Kind::Char(digit @ '1'..='9'))) => digit.to_digit(10),
                _ => None,
            };
            let piece;
            (piece, rest) = match number.and_then(|number| arguments.get(number as usize - 1)) {
                Some(&argument) => (argument, &after[1..]),
                None => rest.split_at(1),
            };
            self.count(piece.len().max(1))?;
            replacement.extend_from_slice(piece);
        }
        Ok(Some(replacement))
    }

    fn count(&self, tokens: usize) -> Parsed<()> {
        self.macros.added.set(self.macros.added.get().saturating_add(tokens));
        if self.macros.added.get() > MAX_TOKENS {
            return Err(Fault::limit(format!(
                "with `\\{}`, the macros expand past the limit of {MAX_TOKENS} tokens",
                excerpt(self.name)
            )));
        }
        Ok(())
    }
}

fn closed_argument<'t, 'a>(stream: &mut Stream<'t, 'a>) -> Option<&'t [Token<'a>]> {
    stream.skip_spaces();
    let (start, first) = (*stream, stream.peek()?);
    let argument = stream.argument();
    match first {
        Kind::Open => (stream.since(start).len() == argument.len() + 2).then_some(argument),
        Kind::Close => None,
        _ => Some(argument),
    }
}
