//! Trees for pdflatex, with the ebproof package.

use std::io::{self, Write};

use super::layout::{Bar, Metrics, Tree};
use super::pages::Backend;
use super::paper::{self, TextPart};
use crate::source::wording::is_control;
use crate::term::glyph;
use crate::term::text::Text;

const PACKAGES: &str = r"\usepackage{amsmath,amssymb,color,graphicx,ebproof}";
const MACROS: &str = include_str!("assets/macros.tex");

pub struct Latex<'a> {
    pub is_fragment: bool,
    pub out: &'a mut dyn Write,
}

pub(super) fn columns(c: char) -> usize {
    if c.is_ascii_control()
        || !c.is_ascii()
            && math(c.encode_utf8(&mut [0; 4])).is_none()
            && !is_latin_letter(c)
            && c != '\u{a0}'
    {
        code_point(c).len()
    } else {
        paper::columns(c)
    }
}

fn is_latin_letter(c: char) -> bool {
    matches!(c, 'À'..='ÿ') && c.is_alphabetic()
}

/// The default fonts of pdflatex lack the Icelandic letters.
fn latin_letter(c: char) -> String {
    if "ðÐþÞ".contains(c) {
        format!("{{\\fontencoding{{T1}}\\selectfont {c}}}")
    } else {
        c.into()
    }
}

fn code_point(c: char) -> String {
    format!("<U+{:04X}>", u32::from(c))
}

/// The mathematics for the symbol that begins `text`, and that symbol's length.
fn math(text: &str) -> Option<(String, usize)> {
    let c = text.chars().next().filter(|c| !c.is_ascii())?;
    let tex = match (glyph::starting(text), c) {
        (Some(glyph), _) => return Some((glyph.tex.into(), glyph.unicode.len())),
        (_, '′') => "{}'".into(),
        (_, '″') => "{}''".into(),
        (_, 'ᵢ') => "{}_i".into(),
        (_, 'ₙ') => "{}_n".into(),
        (_, 'ᵉ') => "{}^e".into(),
        (_, '₋') => "{}_-".into(),
        _ => format!("{{}}_{}", glyph::digit(c)?),
    };
    Some((tex, c.len_utf8()))
}

/// `text` as text. `is_code` says that the font is a typewriter's, which has all of ASCII.
pub(super) fn escaped(mut text: &str, is_code: bool, space: &str) -> String {
    let (mut tex, mut unbroken) = (String::new(), 0);
    while let Some(c) = text.chars().next() {
        unbroken = if c == ' ' { 0 } else { unbroken + 1 };
        if unbroken > paper::LONGEST_WORD {
            tex += "\\allowbreak{}";
            unbroken = 1;
        }
        let (piece, length) = math(text)
            .map(|(math, length)| (format!("${{{math}}}$"), length))
            .unwrap_or_else(|| {
                let piece = match c {
                    ' ' => space.into(),
                    '#' | '$' | '%' | '&' => format!("\\{c}"),
                    '\\' | '{' | '}' | '^' | '_' | '~' | '<' | '>' | '|' | '"' | '`' if is_code => {
                        format!("\\symbol{{{}}}", c as u32)
                    }
                    '\\' | '{' | '}' | '^' | '_' | '~' | '<' | '>' | '|' | '"' | '`' => {
                        format!("\\texttt{{\\symbol{{{}}}}}", c as u32)
                    }
                    // Two of these would join into a ligature.
                    '-' | ',' | '\'' | '!' | '?' if text[1..].starts_with([c, '`']) => {
                        format!("{c}{{}}")
                    }
                    _ if c.is_ascii_graphic() || is_latin_letter(c) => latin_letter(c),
                    '\u{a0}' => "~".into(),
                    _ if !is_control(c) => format!("\\entailchar{{{}}}{{{c}}}", code_point(c)),
                    _ => format!("\\texttt{{{}}}", code_point(c)),
                };
                (piece, c.len_utf8())
            });
        tex += &piece;
        text = &text[length..];
    }
    tex
}

fn line(text: &Text) -> String {
    let part = |part| match part {
        TextPart::Indent(columns) => format!("\\hspace*{{{:.1}em}}", columns as f32 / 2.0),
        TextPart::Code(code) => format!("\\entailcode{{{}}}", escaped(code, true, "\\ ")),
        TextPart::Quoted(string) => format!("\\texttt{{{}}}", escaped(string, true, "\\ ")),
        TextPart::Prose(prose) => escaped(prose, false, " "),
        TextPart::Name { letter, subscript, primes } => {
            let letter = math(letter).map_or_else(
                || format!("\\textit{{{}}}", escaped(letter, false, " ")),
                |(math, _)| math,
            );
            format!("${{{letter}}}{}_{{{subscript}}}$", "'".repeat(primes))
        }
    };
    paper::parts(text).into_iter().map(part).collect()
}

fn lines(tree: &Tree, baseline: char) -> String {
    let each = tree.lines.iter().map(|(text, fails)| {
        if *fails { format!("\\entailfails{{{}}}", line(text)) } else { line(text) }
    });
    match each.collect::<Vec<_>>().as_slice() {
        [only] => only.clone(),
        all => format!("\\entaillines{{{baseline}}}{{{}}}", all.join("\\\\{}%\n")),
    }
}

impl Latex<'_> {
    fn prooftree(&mut self, tree: &Tree) -> io::Result<()> {
        writeln!(self.out, "\\begin{{prooftree}}")?;
        self.inference(tree)?;
        write!(self.out, "\\end{{prooftree}}")
    }

    fn inference(&mut self, tree: &Tree) -> io::Result<()> {
        let (style, label) = match tree.bar {
            Bar::None => return writeln!(self.out, "\\hypo{{{}}}", lines(tree, 'b')),
            Bar::Cited => {
                let (name, conclusion) = (line(&tree.label), lines(tree, 'b'));
                return writeln!(self.out, "\\hypo{{\\entailcited{{{name}}}{{{conclusion}}}}}");
            }
            Bar::Solid => ("", line(&tree.label)),
            Bar::Dashed => ("[rule style=dashed]", line(&tree.label)),
            Bar::Failed => {
                ("[rule thickness=1.2pt]", format!("\\entailfails{{{}}}", line(&tree.label)))
            }
            Bar::Gap => ("[rule style=no rule]", String::new()),
        };
        let mut count = tree.premises.len();
        if tree.geometry.rows.len() > 1 {
            writeln!(self.out, "\\hypo{{\\entailrows{{%")?;
            for (number, row) in tree.rows().enumerate() {
                for (at, premise) in row.iter().enumerate() {
                    write!(
                        self.out,
                        "{}",
                        if at > 0 {
                            "\\hspace{1.2em}"
                        } else if number > 0 {
                            "\\\\[1.5ex]{}"
                        } else {
                            ""
                        }
                    )?;
                    self.prooftree(premise)?;
                }
            }
            writeln!(self.out, "}}}}")?;
            count = 1;
        } else {
            tree.premises.iter().try_for_each(|premise| self.inference(premise))?;
        }
        writeln!(self.out, "\\infer{style}{{{count}}}[{{{label}}}]{{{}}}", lines(tree, 't'))
    }
}

impl Backend for Latex<'_> {
    fn metrics(&self) -> Metrics {
        paper::a4(columns)
    }

    fn begin(&mut self) -> io::Result<()> {
        if self.is_fragment {
            return write!(self.out, "% This needs {PACKAGES}\n{MACROS}");
        }
        writeln!(
            self.out,
            "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=15mm,includefoot]{{geometry}}\n{PACKAGES}"
        )?;
        writeln!(self.out, "{MACROS}\\raggedbottom\n\\begin{{document}}")
    }

    fn new_page(&mut self) -> io::Result<()> {
        if self.is_fragment { Ok(()) } else { writeln!(self.out, "\\newpage") }
    }

    fn header(&mut self, line: &str) -> io::Result<()> {
        write!(self.out, "\n% {line}")
    }

    fn heading(&mut self, lines: &[Text]) -> io::Result<()> {
        let words: Vec<_> = lines.iter().map(line).collect();
        writeln!(self.out, "\n\\entailheading{{\\raggedright {}}}", words.join(" "))
    }

    fn tree(&mut self, caption: Option<&Text>, tree: &Tree, legend: &[Text]) -> io::Result<()> {
        writeln!(self.out, "\n\\entailtree{{{}}}{{%", caption.map(line).unwrap_or_default())?;
        self.prooftree(tree)?;
        writeln!(self.out, "}}{{%")?;
        legend.iter().try_for_each(|text| writeln!(self.out, "\\entailline{{{}}}", line(text)))?;
        writeln!(self.out, "}}")
    }

    fn lines(&mut self, lines: &[Text]) -> io::Result<()> {
        lines.iter().try_for_each(|text| writeln!(self.out, "\\entailline{{{}}}", line(text)))?;
        writeln!(self.out, "\\medskip")
    }

    fn end(&mut self) -> io::Result<()> {
        if self.is_fragment { Ok(()) } else { writeln!(self.out, "\n\\end{{document}}") }
    }
}
