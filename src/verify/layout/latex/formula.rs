//! A formula in LaTeX, as the plain text that it sets.

use std::sync::LazyLock;

use super::tokens::{Cursor, Kind, Token};
use crate::runtime::FastMap;
use crate::source::Span;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::glyph;
use crate::term::meta::subscript;
use crate::verify::layout::excerpt::Excerpt;
use crate::verify::layout::stack::StackedLine;

/// The commands that set some text, beyond those for the glyphs of the notation.
const TEXTS: [(&str, &str); 24] = [
    ("lbrace textbraceleft", "{"),
    ("rbrace textbraceright", "}"),
    ("lbrack", "["),
    ("rbrack", "]"),
    ("lt textless", "<"),
    ("gt textgreater", ">"),
    ("textbackslash backslash", "\\"),
    ("textunderscore", "_"),
    ("textasciitilde", "~"),
    ("textasciicircum", "^"),
    ("textbar vert", "|"),
    ("| Vert", "||"),
    ("textquotedbl", "\""),
    ("colon", ":"),
    ("coloneqq coloneq Coloneqq defeq", ":="),
    ("prime", "'"),
    ("ast", "*"),
    ("div", "/"),
    ("varnothing", "∅"),
    ("varrho", "ρ"),
    ("fCenter", "⊢"),
    ("leqslant", "≤"),
    ("geqslant", "≥"),
    ("lnot", "¬"),
];

const SPACES: &str = ", ; : > \n \t thinspace enspace enskip space hfill hfil nobreakspace";

/// The commands that set nothing. What follows them in braces is read as it stands.
const IGNORED: &str = "! / - @ ( ) [ ] left right middle big Big bigg Bigg bigl bigr Bigl Bigr \
    displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits relax allowbreak selectfont \
    tiny scriptsize footnotesize small normalsize large Large LARGE huge tt sf rm bf it sc em \
    ttfamily sffamily rmfamily bfseries itshape scshape upshape raggedright centering noindent \
    smallskip medskip bigskip hline toprule midrule bottomrule nonumber notag strut mathstrut \
    protect maketitle newpage clearpage qed qedhere EnableBpAbbreviations entailcode entailfails";

/// Those whose argument is set as it stands, in some font or box.
const WRAPPERS: &str = "text textrm textsf texttt textit textbf textsc textup textsl textnormal emph \
    mathrm mathsf mathtt mathit mathbf mathcal mathscr mathfrak mathnormal boldsymbol bm mbox hbox \
    fbox boxed operatorname ensuremath mathrel mathbin mathord mathop mathpunct mathopen mathclose \
    overline underline smash mathclap rlap llap";

/// Those whose first arguments set nothing, with the number of these.
const SKIPPING: [(&str, usize); 2] = [
    (
        "vspace color textcolor label phantom vphantom hphantom fontencoding entailchar scalebox \
         raisebox usepackage documentclass pagestyle title author date footnote caption ebproofset \
         set entaillines",
        1,
    ),
    ("resizebox setlength setcounter multicolumn", 2),
];

/// Which of the lists above a command is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Text(&'static str),
    Space,
    Ignored,
    Wrapper,
    Skipping(usize),
}

static ROLES: LazyLock<FastMap<&str, Role>> = LazyLock::new(|| {
    let lists = (TEXTS.map(|(names, text)| (names, Role::Text(text))).into_iter())
        .chain(SKIPPING.map(|(names, count)| (names, Role::Skipping(count))))
        .chain([(IGNORED, Role::Ignored), (WRAPPERS, Role::Wrapper), (SPACES, Role::Space)]);
    lists.flat_map(|(names, role)| names.split(' ').map(move |name| (name, role))).collect()
});

pub fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|known| known == name) && !name.is_empty()
}

/// Plain text that is being put together. `\\` becomes a line break.
#[derive(Default)]
pub struct PlainText<'a>(pub Excerpt<'a>);

pub fn text<'a>(tokens: Cursor) -> Excerpt<'a> {
    crate::verify::layout::stack::joined(&lines(tokens))
}

/// The lines that `tokens` set, each with its indentation.
pub fn lines<'a>(tokens: Cursor) -> Vec<StackedLine<'a>> {
    let mut plain = PlainText::default();
    plain.add_all(tokens);
    let lines = plain.0.as_str().split('\n').filter(|line| !line.trim().is_empty());
    lines.map(|line| (line.len() - line.trim_start().len(), plain.0.part(line.trim()))).collect()
}

impl PlainText<'_> {
    pub fn add_all(&mut self, mut tokens: Cursor) {
        while !tokens.0.is_empty() {
            self.add_next(&mut tokens);
        }
    }

    fn push(&mut self, text: &str, span: Span) {
        self.0.push(text, span, false);
    }

    /// Takes one token, with the arguments that belong to it.
    pub fn add_next(&mut self, tokens: &mut Cursor) {
        let Some((token @ Token { span, .. }, inside)) = tokens.next() else { return };
        match token.kind {
            Kind::Open(_) => ensure_sufficient_stack(|| self.add_all(inside)),
            Kind::Command(name) => ensure_sufficient_stack(|| self.add_command(name, span, tokens)),
            Kind::Code(text) | Kind::Text(text) => self.0.push(text, span, !token.is_expanded),
            Kind::Char('_') => self.add_subscript(tokens.argument(), span),
            Kind::Char('^') => self.add_superscript(tokens.argument(), span),
            Kind::Char('$') | Kind::Close | Kind::Listing => {}
            Kind::Char(c) if c.is_whitespace() || c == '&' || c == '~' => {
                self.add_space(tokens, span)
            }
            Kind::Char(c) => self.0.push(c.encode_utf8(&mut [0; 4]), span, !token.is_expanded),
        }
    }

    /// Several spaces are one, and none stands before a prime or a subscript.
    fn add_space(&mut self, tokens: &mut Cursor, span: Span) {
        tokens.skip_spaces();
        let is_needed = !matches!(tokens.peek(), Some(Kind::Char('_' | '^' | '\'')));
        if is_needed && self.0.as_str().ends_with(|c: char| !c.is_whitespace()) {
            self.push(" ", span);
        }
    }

    fn add_subscript(&mut self, argument: Cursor, span: Span) {
        let (script, before) = (text(argument), self.0.as_str());
        let mut letters = before.chars().rev();
        // `x_1` is the variable `x1`, while `\textit{u}_1` and `\gamma_1` are names.
        let is_variable = letters.next().is_some_and(|c| c.is_ascii_lowercase())
            && letters.next().is_none_or(|c| !c.is_alphabetic())
            && self.0.span_of(before.len() - 1..before.len()).end() == span.start();
        let lowered = match script.as_str().parse() {
            Ok(number) if !is_variable => subscript(number),
            Ok(_) => script.as_str().to_owned(),
            Err(_) if script.is_blank() => String::new(),
            Err(_) => format!("_{}", script.as_str()),
        };
        self.push(&lowered, argument.0.last().map_or(span, |last| span.to(last.span)));
    }

    fn add_superscript(&mut self, argument: Cursor, span: Span) {
        let script = text(argument);
        let raised = match script.as_str() {
            "e" => "ᵉ".to_owned(),
            "+" => "⁺".to_owned(),
            primes if primes.chars().all(|c| c == '\'' || c == ' ') => primes.replace(' ', ""),
            other => format!("^{other}"),
        };
        self.push(&raised, span);
    }

    fn add_command(&mut self, name: &str, span: Span, tokens: &mut Cursor) {
        let role = ROLES.get(name).copied();
        match name {
            "{" | "}" | "_" | "&" | "%" | "#" | "$" | " " => self.push(name, span),
            "\\" | "newline" | "par" => {
                tokens.optional();
                self.push("\n", span);
            }
            "quad" => self.push("  ", span),
            "qquad" => self.push("    ", span),
            "hspace" => self.add_width(tokens, span),
            "tag" => {
                tokens.eat(Kind::Char('*'));
                let name = text(tokens.argument());
                let is_name = name.as_str().contains(char::is_alphabetic);
                self.push(
                    &if is_name { format!("  ({})", name.as_str()) } else { String::new() },
                    span,
                );
            }
            "symbol" => {
                let c = tokens.argument().word().parse().ok().and_then(char::from_u32);
                self.push(&String::from_iter(c), span);
            }
            "begin" | "end" => skip_environment_head(name, tokens),
            "not" if tokens.eat(Kind::Command("in")) => self.push("∉", span),
            "not" if tokens.eat(Kind::Char('=')) => self.push("≠", span),
            "mathbb" => {
                let whole = format!("\\mathbb{{{}}}", tokens.argument().word());
                let glyph = glyph::GLYPHS.iter().find(|glyph| glyph.tex == whole);
                self.push(glyph.map_or(&whole, |glyph| glyph.unicode), span);
            }
            "stackrel" | "overset" | "xrightarrow" => {
                let above = tokens.argument();
                if name == "xrightarrow" {
                    self.push("→", span)
                } else {
                    self.add_all(tokens.argument())
                }
                self.add_superscript(above, span);
            }
            "frac" | "tfrac" | "dfrac" | "entailcited" => {
                self.add_all(tokens.argument());
                self.push(if name == "entailcited" { "\n" } else { " / " }, span);
            }
            _ if role == Some(Role::Space) => self.push(" ", span),
            _ if role == Some(Role::Wrapper) => _ = tokens.eat(Kind::Char('*')),
            _ if role == Some(Role::Ignored) => {
                if ["selectfont", "relax"].contains(&name) || name.ends_with("family") {
                    tokens.skip_spaces();
                }
            }
            _ if let Some(Role::Skipping(count)) = role => {
                tokens.eat(Kind::Char('*'));
                tokens.optional();
                (0..count).for_each(|_| _ = tokens.argument());
            }
            _ => self.push(symbol(name), span),
        }
    }

    /// Two columns for each `em`, which is how a wrapped line of entail's own is indented.
    fn add_width(&mut self, tokens: &mut Cursor, span: Span) {
        tokens.eat(Kind::Char('*'));
        let width = tokens.argument().word();
        let ems = width.strip_suffix("em").and_then(|ems| ems.trim().parse::<f32>().ok());
        let columns = ems.map_or(2, |ems| (2.0 * ems).clamp(0.0, 200.0) as usize);
        self.push(&" ".repeat(columns), span);
    }
}

/// A command that the file does not define, such as `\valid`, most likely sets its own name.
fn symbol(name: &str) -> &str {
    let known = if let Some(&Role::Text(text)) = ROLES.get(name) { Some(text) } else { None };
    known.or_else(|| Some(glyph::named_in_tex(&format!("\\{name}"))?.0)).unwrap_or(name)
}

/// Takes what follows `\begin` or `\end` and sets nothing.
pub fn skip_environment_head(command: &str, tokens: &mut Cursor) {
    let name = tokens.argument().word();
    if command == "begin" && is_among(&name, "array tabular minipage alignat alignat* longtable") {
        tokens.optional();
        tokens.argument();
    } else if command == "begin" && is_among(&name, "prooftree enumerate itemize figure mathpar") {
        tokens.optional();
    }
}
