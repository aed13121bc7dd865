//! What the readers of numbers and of queries share: undoing LaTeX, and stepping through text.

use super::problem::excerpt;

const MAX_NESTING: usize = 32;

/// The cause of a refusal, and its fix.
pub type Parsed<T> = Result<T, String>;

/// `text` in lower case, with each LaTeX command or typographic sign that we know in plain form.
pub fn plain(text: &str) -> String {
    let text = text.trim().trim_start_matches(['=', '\'']).trim_matches('"');
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match character {
            '\\' => {
                let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
                let length = letters.max(rest.chars().next().map_or(0, char::len_utf8));
                let (command, after) = rest.split_at(length);
                let command = command.to_ascii_lowercase();
                rest = after;
                match command.as_str() {
                    "mathrm" | "mathbf" | "mathsf" | "mathit" | "text" | "textrm" | "bm" => {
                        // Only the font changes, so a braced word loses its braces.
                        let braced = rest.strip_prefix('{').unwrap_or_default();
                        let word = braced.bytes().take_while(u8::is_ascii_alphabetic).count();
                        if let Some(after) = braced[word..].strip_prefix('}') {
                            plain.push_str(&braced[..word].to_ascii_lowercase());
                            rest = after;
                        }
                    }
                    "left" | "right" | "(" | ")" => {}
                    "," | ";" | ":" | "!" | " " | "quad" => plain.push(' '),
                    "{" | "}" | "%" | "_" => plain.push_str(&command),
                    "oplus" => plain.push('+'),
                    "cdot" | "times" => plain.push('*'),
                    "mid" => plain.push('|'),
                    "emptyset" | "varnothing" => plain.push('∅'),
                    "dfrac" | "tfrac" | "nicefrac" => plain.push_str("\\frac"),
                    _ => plain.extend(["\\", &command]),
                }
            }
            '$' => {}
            '⊕' => plain.push('+'),
            '·' | '⋅' | '×' => plain.push('*'),
            'Ø' | 'ø' | '⌀' => plain.push('∅'),
            '₀'..='₉' => plain.extend(char::from_digit(character as u32 - '₀' as u32, 10)),
            '\t' => plain.push(' '),
            other => plain.push(other.to_ascii_lowercase()),
        }
    }
    plain
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a str,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, depth: 0 }
    }

    /// The next character that is not a space.
    pub fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches(' ');
        self.rest.chars().next()
    }

    /// Steps over `token` if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        self.peek();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    /// The digits that come next, with no space before them.
    pub fn adjacent_digits(&mut self) -> &'a str {
        let (digits, rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        digits
    }

    pub fn digits(&mut self) -> Option<&'a str> {
        self.peek();
        Some(self.adjacent_digits()).filter(|digits| !digits.is_empty())
    }

    /// Steps into a bracket, if one of `openers` comes next, and gives the one that will close it.
    pub fn open(&mut self, openers: &str) -> Parsed<Option<&'static str>> {
        let brackets = [("(", ")"), ("{", "}"), ("[", "]")];
        let found = brackets.into_iter().find(|(open, _)| openers.contains(open) && self.eat(open));
        self.depth += usize::from(found.is_some());
        if self.depth > MAX_NESTING {
            return Err(format!("brackets nest past the limit of {MAX_NESTING}; remove some"));
        }
        Ok(found.map(|(_, close)| close))
    }

    pub fn close(&mut self, bracket: &str) -> Parsed<()> {
        self.depth -= 1;
        if self.eat(bracket) { Ok(()) } else { Err(self.expected(&format!("`{bracket}`"))) }
    }

    pub fn expected(&mut self, what: &str) -> String {
        match self.peek() {
            Some(_) => format!("expected {what} before `{}`", excerpt(self.rest)),
            None => format!("expected {what} at the end"),
        }
    }
}
