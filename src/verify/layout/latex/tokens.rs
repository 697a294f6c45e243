//! The tokens of LaTeX, and a cursor that takes the arguments of commands.

use crate::source::{Diagnostic, Source, Span};
use crate::verify::layout::errors::{error, past_limit};
use crate::verify::layout::excerpt::offset_in;
use crate::verify::layout::header;

const DEEPEST: usize = 1000;
const VERBATIM: [&str; 5] = ["verbatim", "Verbatim", "lstlisting", "minted", "comment"];

/// The kind of text around the mathematics.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Latex,
    Markdown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind<'a> {
    Command(&'a str),
    Char(char),
    /// `{`, with the number of tokens up to its `}`, once that is known.
    Open(usize),
    Close,
    /// Code within a line.
    Code(&'a str),
    /// Text that LaTeX does not see, as Markdown has it between formulas.
    Text(&'a str),
    /// Whole lines of code, at the token's place.
    Listing,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    /// Whether a macro has put it here. Its place is then that of the call.
    pub is_expanded: bool,
}

impl Token<'_> {
    pub fn is_space(&self) -> bool {
        matches!(self.kind, Kind::Char(c) if c.is_whitespace())
    }
}

struct Tokeniser<'a> {
    source: &'a Source,
    rest: &'a str,
    tokens: Vec<Token<'a>>,
}

pub fn tokenise(source: &Source, span: Span, host: Host) -> Vec<Token<'_>> {
    let mut tokeniser = Tokeniser { source, rest: source.slice(span), tokens: Vec::new() };
    while !tokeniser.rest.is_empty() {
        match host {
            Host::Latex => tokeniser.latex(),
            Host::Markdown => tokeniser.markdown(),
        }
    }
    tokeniser.tokens
}

impl<'a> Tokeniser<'a> {
    /// Adds a token for `text`, which is a slice of the source.
    fn add(&mut self, kind: Kind<'a>, text: &str) {
        let start = offset_in(self.source.text(), text);
        let span = Span::new(start, start + text.len());
        self.tokens.push(Token { kind, span, is_expanded: false });
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Takes all up to `end`, and `end` too.
    fn take_until(&mut self, end: &str) -> &'a str {
        let taken = self.take(self.rest.find(end).unwrap_or(self.rest.len()));
        self.take(end.len().min(self.rest.len()));
        taken
    }

    /// A comment counts only if it is the `language` line.
    fn comment(&mut self, text: &'a str) {
        let text = text.trim_start_matches('%').trim();
        let is_header = header::read(text, Span::default());
        if is_header.is_some_and(|header| header.is_ok() || text.contains("compact")) {
            self.add(Kind::Listing, text);
        }
    }

    fn latex(&mut self) {
        let Some(c) = self.rest.chars().next() else { return };
        let kind = match c {
            '\\' => return self.command(),
            '%' => {
                let comment = self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
                return self.comment(comment);
            }
            '{' => Kind::Open(0),
            '}' => Kind::Close,
            _ => Kind::Char(c),
        };
        let text = self.take(c.len_utf8());
        self.add(kind, text);
    }

    fn command(&mut self) {
        let letters = self.rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
        let other = self.rest[1..].chars().next().map_or(0, char::len_utf8);
        let text = self.take(1 + if letters > 0 { letters } else { other });
        let environment = self.rest.strip_prefix('{').and_then(|rest| {
            VERBATIM
                .into_iter()
                .find(|name| rest.strip_prefix(name).is_some_and(|it| it.starts_with('}')))
        });
        match (&text[1..], environment, self.rest.chars().next()) {
            ("begin", Some(name), _) => {
                self.take_until("\n");
                let lines = self.take_until(&format!("\\end{{{name}}}"));
                if name != "comment" {
                    self.add(Kind::Listing, lines);
                }
            }
            ("verb" | "lstinline", _, Some(mark)) => {
                let opening = self.take(mark.len_utf8());
                let code = self.take_until(if mark == '{' { "}" } else { opening });
                self.add(Kind::Code(code), code);
            }
            (name, ..) => self.add(Kind::Command(name), text),
        }
    }

    /// One run of text, one span of code, or one formula.
    fn markdown(&mut self) {
        let rest = self.rest;
        let line = &rest[..rest.floor_char_boundary(4096)];
        let line = line.split('\n').next().unwrap_or_default();
        let ticks = &rest[..rest.len() - rest.trim_start_matches('`').len()];
        if !ticks.is_empty() && line.get(ticks.len()..).is_some_and(|it| it.contains(ticks)) {
            self.take(ticks.len());
            let code = self.take_until(ticks);
            self.add(Kind::Code(code), code);
        } else if rest.starts_with("<!--") {
            self.take("<!--".len());
            let comment = self.take_until("-->");
            self.comment(comment);
        } else if let Some(length) = formula_length(rest, line) {
            let (formula, after) = rest.split_at(length);
            self.rest = formula;
            while !self.rest.is_empty() {
                self.latex();
            }
            self.rest = after;
        } else if rest.starts_with("**") || rest.starts_with("\\\n") {
            self.take(if rest.starts_with('*') { 2 } else { 1 });
        } else if rest.starts_with('\n') {
            self.latex();
        } else {
            let first = rest.ceil_char_boundary(1);
            let length = rest[first..].find(['`', '$', '\\', '\n', '*', '<']);
            let text = self.take(length.map_or(rest.len(), |length| first + length));
            self.add(Kind::Text(text), text);
        }
    }
}

/// The length of the formula that begins `text`, whose first line is `line`. One that is not closed
/// goes on to the end.
fn formula_length(text: &str, line: &str) -> Option<usize> {
    let until = |end: &str| text[2..].find(end).map_or(text.len(), |at| 2 + at + end.len());
    let environment = line.strip_prefix("\\begin{").and_then(|rest| rest.split_once('}'));
    match environment {
        Some((name, _)) => Some(until(&format!("\\end{{{name}}}"))),
        None if text.starts_with("$$") => Some(until("$$")),
        None if text.starts_with("\\[") => Some(until("\\]")),
        None if text.starts_with("\\(") => line.find("\\)").map(|at| at + 2),
        None => line.strip_prefix('$')?.find('$').map(|at| at + 2),
    }
}

/// Gives each `{` the length of its group.
pub fn with_groups(mut tokens: Vec<Token<'_>>) -> Result<Vec<Token<'_>>, Diagnostic> {
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        match tokens[at].kind {
            Kind::Open(_) if open.len() == DEEPEST => {
                let message = format!("braces are nested past the limit of {DEEPEST}");
                return Err(past_limit(tokens[at].span, message));
            }
            Kind::Open(_) => open.push(at),
            Kind::Close => {
                let first = open
                    .pop()
                    .ok_or_else(|| error(tokens[at].span, "this brace closes nothing"))?;
                tokens[first].kind = Kind::Open(at - first - 1);
            }
            _ => {}
        }
    }
    match open.pop() {
        Some(first) => Err(error(tokens[first].span, "this brace is never closed")),
        None => Ok(tokens),
    }
}

/// The tokens that are yet to be read. Their groups are whole.
#[derive(Clone, Copy)]
pub struct Cursor<'t, 'a>(pub &'t [Token<'a>]);

impl<'t, 'a> Cursor<'t, 'a> {
    pub fn peek(&self) -> Option<Kind<'a>> {
        self.0.first().map(|token| token.kind)
    }

    /// Takes a token, and with a `{` all of its group. Gives the token and the inside of the group.
    pub fn next(&mut self) -> Option<(Token<'a>, Self)> {
        let (&first, rest) = self.0.split_first()?;
        let (length, closing) =
            if let Kind::Open(length) = first.kind { (length, 1) } else { (0, 0) };
        self.0 = &rest[length + closing..];
        Some((first, Self(&rest[..length])))
    }

    pub fn skip_spaces(&mut self) {
        self.0 = &self.0[self.0.iter().take_while(|token| token.is_space()).count()..];
    }

    /// Takes `kind` and the spaces before it, if it comes next.
    pub fn eat(&mut self, kind: Kind) -> bool {
        let mut ahead = *self;
        ahead.skip_spaces();
        let is_next = ahead.next().is_some_and(|(token, _)| token.kind == kind);
        *self = if is_next { ahead } else { *self };
        is_next
    }

    /// A group without its braces, or one token.
    pub fn argument(&mut self) -> Self {
        self.skip_spaces();
        let before = self.0;
        match self.next() {
            Some((Token { kind: Kind::Open(_), .. }, inside)) => inside,
            _ => Self(&before[..before.len().min(1)]),
        }
    }

    /// What stands in square brackets, if they come next.
    pub fn optional(&mut self) -> Option<Self> {
        self.eat(Kind::Char('[')).then(|| {
            let inside = self.take_until(|kind| kind == Kind::Char(']'));
            self.next();
            inside
        })
    }

    /// All before the first token outside a group for which `ends` holds.
    pub fn take_until(&mut self, ends: impl Fn(Kind) -> bool) -> Self {
        let before = self.0;
        while self.peek().is_some_and(|kind| !ends(kind)) {
            self.next();
        }
        Self(&before[..before.len() - self.0.len()])
    }

    /// Its characters, as in the name of an environment.
    pub fn word(self) -> String {
        let char = |token: &Token| if let Kind::Char(c) = token.kind { Some(c) } else { None };
        self.0.iter().filter_map(char).collect()
    }

    pub fn has(self, is_wanted: impl Fn(Kind) -> bool) -> bool {
        self.0.iter().any(|token| is_wanted(token.kind))
    }
}
