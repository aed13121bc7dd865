//! The macros that a file defines, and their expansion within limits.

use rustc_hash::FxHashMap;

use super::Refusal;
use super::tokens::{Kind, Stream, Token, characters};
use crate::reading::fault::{Fault, excerpt};

/// Macros may call each other this deep.
const MAX_DEPTH: usize = 32;
/// The macros of one table may add this many tokens.
const MAX_TOKENS: usize = 1_000_000;

#[derive(Clone, Copy)]
pub enum MacroBody<'t, 'a> {
    /// It takes no arguments, and stands for these.
    Tokens(&'t [Token<'a>]),
    /// It cannot be expanded, for this reason.
    Unusable(&'static str),
}

pub const HAS_ARGUMENTS: MacroBody = MacroBody::Unusable("takes arguments");
pub const CONDITIONAL: MacroBody = MacroBody::Unusable("is defined under a condition");
const COPIED: MacroBody = MacroBody::Unusable("is a copy of a macro as it once stood");

pub struct Definition<'t, 'a> {
    pub name: &'a str,
    pub body: MacroBody<'t, 'a>,
    /// `\newcommand` and `\providecommand` leave an earlier definition standing.
    pub replaces: bool,
    pub is_global: bool,
    /// `\let` and `\edef` keep the meaning that their macros have at the time.
    pub is_copy: bool,
}

impl<'t, 'a> Definition<'t, 'a> {
    /// Steps over the definition that `command` starts, if it starts one.
    pub fn read(command: &str, stream: &mut Stream<'t, 'a>) -> Option<Self> {
        let (name, body) = match command {
            "newcommand"
            | "renewcommand"
            | "providecommand"
            | "DeclareRobustCommand"
            | "DeclareMathOperator" => {
                stream.skip_arguments("*");
                let name = stream.argument();
                let count = stream.optional().map(characters);
                stream.optional();
                let body = MacroBody::Tokens(stream.argument());
                (name, if count.is_none_or(|count| count == "0") { body } else { HAS_ARGUMENTS })
            }
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                let (name, arguments) = (stream.argument(), stream.word());
                let body = MacroBody::Tokens(stream.argument());
                (name, if arguments.is_empty() { body } else { HAS_ARGUMENTS })
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let name = stream.argument();
                let has_parameters = stream.peek() != Some(Kind::Open);
                stream.0 =
                    &stream.0[stream.0.iter().take_while(|t| t.kind != Kind::Open).count()..];
                let body = MacroBody::Tokens(stream.argument());
                (name, if has_parameters { HAS_ARGUMENTS } else { body })
            }
            "let" => {
                let name = stream.argument();
                stream.eat(Kind::Char('='));
                (name, MacroBody::Tokens(stream.argument()))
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
pub struct Macros<'t, 'a>(FxHashMap<&'a str, MacroBody<'t, 'a>>);

impl<'t, 'a> Macros<'t, 'a> {
    /// `definitions` are in the order of the file.
    pub fn new<'d>(definitions: impl Iterator<Item = &'d Definition<'t, 'a>>) -> Self
    where
        't: 'd,
        'a: 'd,
    {
        let mut latest = FxHashMap::<&str, (usize, &Definition)>::default();
        for (order, definition) in definitions.enumerate() {
            if definition.replaces || !latest.contains_key(definition.name) {
                latest.insert(definition.name, (order, definition));
            }
        }
        let body = |&(order, definition): &(usize, &Definition<'t, 'a>)| {
            // A copy is right only if what it copied can never have changed.
            let may_differ = |token: &Token<'_>| {
                let copied = token.command().and_then(|name| latest.get(name));
                copied.is_some_and(|&(later, copied)| {
                    later >= order || calls_any(copied.body, &latest)
                })
            };
            match definition.body {
                MacroBody::Tokens(body) if definition.is_copy && body.iter().any(may_differ) => {
                    COPIED
                }
                body => body,
            }
        };
        Self(latest.iter().map(|(&name, entry)| (name, body(entry))).collect())
    }

    /// `tokens` with every macro written out. What a macro gives stands at the place of its use.
    pub fn expand(&self, tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Refusal> {
        Expansion { macros: self, tokens: Vec::new(), added: 0, is_prose: false }.run(tokens)
    }

    /// As [`Self::expand`], but a macro that cannot be expanded stays as an unknown command.
    pub fn expand_prose(&self, tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Refusal> {
        Expansion { macros: self, tokens: Vec::new(), added: 0, is_prose: true }.run(tokens)
    }
}

fn calls_any<T>(body: MacroBody<'_, '_>, macros: &FxHashMap<&str, T>) -> bool {
    let MacroBody::Tokens(tokens) = body else { return true };
    tokens.len() > 100 || tokens.iter().filter_map(Token::command).any(|c| macros.contains_key(c))
}

struct Expansion<'m, 't, 'a> {
    macros: &'m Macros<'t, 'a>,
    tokens: Vec<Token<'a>>,
    added: usize,
    is_prose: bool,
}

impl<'a> Expansion<'_, '_, 'a> {
    fn run(mut self, tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Refusal> {
        for token in tokens {
            self.push(token, token, 0).map_err(|fault| Refusal::at(token, fault))?;
        }
        Ok(self.tokens)
    }

    fn push(&mut self, token: &Token<'a>, place: &Token<'a>, depth: usize) -> Result<(), Fault> {
        let defined = token.command().and_then(|name| self.macros.0.get_key_value(name));
        let body = match defined
            .filter(|(_, body)| !self.is_prose || matches!(body, MacroBody::Tokens(_)))
        {
            None => {
                self.tokens.push(token.moved_to(place));
                return Ok(());
            }
            Some((name, MacroBody::Unusable(reason))) => {
                let name = excerpt(name);
                return Err(
                    format!("the macro `\\{name}` {reason}; write out what it prints").into()
                );
            }
            Some((_, MacroBody::Tokens(body))) => body,
        };
        let name = || excerpt(place.command().unwrap_or_default());
        if depth == MAX_DEPTH {
            return Err(Fault::limit(format!(
                "the macro `\\{}` loops, or expands past the limit of {MAX_DEPTH} levels",
                name()
            )));
        }
        self.added += body.len();
        if self.added > MAX_TOKENS {
            return Err(Fault::limit(format!(
                "with `\\{}`, the macros expand past the limit of {MAX_TOKENS} tokens",
                name()
            )));
        }
        body.iter().try_for_each(|token| self.push(token, place, depth + 1))
    }
}
