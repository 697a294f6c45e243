//! Trees for Typst, with functions of their own in place of a package.

use std::io::{self, Write};

use super::layout::{Bar, Metrics, Tree};
use super::pages::Backend;
use super::paper::{self, TextPart};
use crate::term::text::Text;

pub(super) const PAGE: &str = r#"#set page(paper: "a4", margin: (x: 15mm, y: 20mm), numbering: "1")
#set text(font: "New Computer Modern", size: 10pt)
"#;
const FUNCTIONS: &str = include_str!("assets/functions.typ");

pub struct Typst<'a> {
    pub is_fragment: bool,
    pub out: &'a mut dyn Write,
}

/// A string literal. All text goes into one, so none of it is read as markup.
pub(super) fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => "\u{fffd}".into(),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

/// An expression for the content of `text`.
fn line(text: &Text) -> String {
    let part = |part| match part {
        TextPart::Indent(columns) => format!("h({:.1}em)", columns as f32 / 2.0),
        TextPart::Code(code) => format!("entail-code({})", string(code)),
        TextPart::Quoted(quoted) => format!("entail-quoted({})", string(quoted)),
        TextPart::Prose(prose) => format!("text({})", string(prose)),
        TextPart::Name { letter, subscript, primes } => {
            format!("entail-name({}, {}, {primes})", string(letter), string(&subscript))
        }
    };
    let parts: Vec<_> = paper::parts(text).into_iter().map(part).collect();
    if parts.is_empty() { "[]".into() } else { format!("{{{}}}", parts.join("; ")) }
}

impl Typst<'_> {
    fn step(&mut self, tree: &Tree) -> io::Result<()> {
        let each = |(text, fails): &(Text, bool)| {
            if *fails {
                format!("text(fill: entail-red, {}), ", line(text))
            } else {
                line(text) + ", "
            }
        };
        write!(self.out, "entail-step(({})", tree.lines.iter().map(each).collect::<String>())?;
        let bar = match tree.bar {
            Bar::None => return write!(self.out, ")"),
            Bar::Cited => {
                let name = line(&tree.label);
                return write!(self.out, ", bar: \"cited\", rows: ((entail-step(({name},)),),))");
            }
            Bar::Solid => "solid",
            Bar::Dashed => "dashed",
            Bar::Failed => "failed",
            Bar::Gap => "gap",
        };
        write!(self.out, ", bar: \"{bar}\", label: {}, rows: (", line(&tree.label))?;
        for row in tree.rows() {
            write!(self.out, "(")?;
            for premise in row {
                writeln!(self.out)?;
                self.step(premise)?;
                write!(self.out, ",")?;
            }
            write!(self.out, "),")?;
        }
        write!(self.out, "))")
    }
}

impl Backend for Typst<'_> {
    fn metrics(&self) -> Metrics {
        paper::a4(paper::columns)
    }

    fn begin(&mut self) -> io::Result<()> {
        write!(self.out, "{}{FUNCTIONS}", if self.is_fragment { "" } else { PAGE })
    }

    fn new_page(&mut self) -> io::Result<()> {
        if self.is_fragment { Ok(()) } else { writeln!(self.out, "#pagebreak()") }
    }

    fn heading(&mut self, lines: &[Text]) -> io::Result<()> {
        let words: Vec<_> = lines.iter().map(Text::as_str).collect();
        writeln!(self.out, "\n#heading(level: 2, outlined: false, {})", string(&words.join(" ")))
    }

    fn tree(&mut self, caption: Option<&Text>, tree: &Tree, legend: &[Text]) -> io::Result<()> {
        write!(self.out, "\n#entail-piece({}, ", caption.map_or("none".into(), line))?;
        self.step(tree)?;
        legend.iter().try_for_each(|text| write!(self.out, ",\n{}", line(text)))?;
        writeln!(self.out, ")")
    }

    fn lines(&mut self, lines: &[Text]) -> io::Result<()> {
        lines.iter().try_for_each(|text| writeln!(self.out, "#entail-line({})", line(text)))?;
        writeln!(self.out, "#v(0.6em)")
    }
}
