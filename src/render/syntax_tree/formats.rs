//! The figures of a syntax tree as LaTeX pictures, or as boxes of Typst.

use std::io::{self, Write};

use super::layout::{Figure, Label, PlacedNode, SyntaxTree};
use crate::render::style::{Format, Style};
use crate::render::{latex, paper, typst};

/// In points: the width of a typewriter character of 9 points, and the height of a level.
const COLUMN: f32 = 4.725;
const LEVEL: f32 = 24.0;
/// The part of a level that its label takes. The lines to its children take the rest.
const LABEL: f32 = 12.0;

const LATEX_PAGE: &str = r"\documentclass[a4paper]{article}
\usepackage[margin=15mm,includefoot]{geometry}
\usepackage{amssymb,graphicx}
\raggedbottom
\begin{document}
";
const LATEX_MACROS: &str = r"% This needs \usepackage{amssymb,graphicx}
\providecommand{\entailnode}[3]{\put(#1,#2){\makebox[0pt]{#3}}}
\providecommand{\entailchar}[2]{\ifdefined\Umathcode#2\else\texttt{#1}\fi}
% A figure with its caption. It is scaled only in a column that is narrower than A4.
\providecommand{\entailfigure}[2]{\par\addvspace{3ex}\noindent{\fontsize{9}{11}\selectfont
  \setlength{\unitlength}{1pt}\setbox0=\hbox{#2}\vbox{\hbox{#1}\hbox to\linewidth{\hss
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\box0}\else\box0\fi\hss}}\par}}
";
const TYPST_FUNCTIONS: &str = r#"#let entail-token(it) = text(font: "DejaVu Sans Mono", size: 7.8pt, ligatures: false, it)
#let entail-number(it) = box(stroke: 0.4pt, inset: (x: 2pt), outset: (y: 2pt), it)
#let entail-node(x, y, it) = place(dx: (x - 200) * 1pt, dy: (y - 12) * 1pt,
  box(width: 400pt, height: 12pt, align(center + bottom, it)))
#let entail-edge(x, y, dx, dy) = place(
  line(start: (x * 1pt, y * 1pt), end: ((x + dx) * 1pt, (y + dy) * 1pt), stroke: 0.4pt))
// A figure with its caption. It is scaled only in a column that is narrower than A4.
#let entail-figure(caption, width, height, body) = block(breakable: false, width: 100%, above: 2em, {
  set text(size: 9pt)
  caption
  layout(room => align(center, scale(calc.min(1, room.width / (width * 1pt)) * 100%, reflow: true,
    box(width: width * 1pt, height: height * 1pt, align(left, body)))))
})
"#;

/// Draws `trees`, one below the other. In a format that is not for paper, it writes nothing.
pub fn write(trees: Vec<SyntaxTree>, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    let mut numbered = 0;
    let figures =
        |measure| trees.into_iter().flat_map(move |tree| tree.into_figures(measure, &mut numbered));
    let whole = |text| if style.fragment { "" } else { text };
    match style.format {
        Format::Latex => {
            write!(out, "{}{LATEX_MACROS}", whole(LATEX_PAGE))?;
            figures(latex::columns).try_for_each(|figure| write_latex(&figure, out))?;
            write!(out, "{}", whole("\\end{document}\n"))
        }
        Format::Typst => {
            write!(out, "{}{TYPST_FUNCTIONS}", whole(typst::PAGE))?;
            figures(paper::columns).try_for_each(|figure| write_typst(&figure, out))
        }
        _ => Ok(()),
    }
}

/// A line in points, from the top left corner. It runs right or down, because LaTeX has only a few
/// other slopes.
struct Edge {
    x: f32,
    y: f32,
    right: f32,
    down: f32,
}

/// The fork from `node` to its children.
fn edges(node: &PlacedNode) -> Vec<Edge> {
    let (top, gap) = (node.level as f32 * LEVEL + LABEL, LEVEL - LABEL);
    let down = |x: f32, y, down| Edge { x: x * COLUMN, y, right: 0.0, down };
    match node.children[..] {
        [] => Vec::new(),
        [_] => vec![down(node.x, top, gap)],
        [first, .., last] => {
            let y = top + gap / 2.0;
            let bar = Edge { x: first * COLUMN, y, right: (last - first) * COLUMN, down: 0.0 };
            let prongs = node.children.iter().map(|&x| down(x, y, gap / 2.0));
            [down(node.x, top, gap / 2.0), bar].into_iter().chain(prongs).collect()
        }
    }
}

/// The middle of the baseline of `node`, in points.
fn baseline(node: &PlacedNode) -> (f32, f32) {
    (node.x * COLUMN, node.level as f32 * LEVEL + LABEL - 3.0)
}

fn size(figure: &Figure) -> (f32, f32) {
    (figure.width * COLUMN, (figure.levels - 1) as f32 * LEVEL + LABEL)
}

fn write_latex(figure: &Figure, out: &mut dyn Write) -> io::Result<()> {
    let boxed = |number: usize| format!("{{\\fboxsep=1.5pt\\fbox{{{number}}}}}");
    let remark = if figure.is_continuation { " continued" } else { "" };
    let caption = figure.number.map(|number| boxed(number) + remark).unwrap_or_default();
    let (width, height) = size(figure);
    writeln!(out, "\n\\entailfigure{{{caption}}}{{\\begin{{picture}}({width:.1},{height:.1})")?;
    for node in &figure.nodes {
        let label = match &node.label {
            Label::Symbol(name) => format!("\\textit{{{}}}", latex::escaped(name, false, " ")),
            Label::Token(text) => format!("\\texttt{{{}}}", latex::escaped(text, true, "\\ ")),
            Label::Empty => "$\\varepsilon$".into(),
            Label::Omitted => "\\raisebox{-1pt}{$\\vdots$}".into(),
            Label::Subtree(number) => boxed(*number),
            Label::Rest(number) => format!("\\dots\\ {}", boxed(*number)),
        };
        let (x, y) = baseline(node);
        writeln!(out, "\\entailnode{{{x:.1}}}{{{:.1}}}{{{label}}}", height - y)?;
        for Edge { x, y, right, down } in edges(node) {
            let direction = if down > 0.0 { "0,-1" } else { "1,0" };
            let (y, length) = (height - y, right + down);
            writeln!(out, "\\put({x:.1},{y:.1}){{\\line({direction}){{{length:.1}}}}}")?;
        }
    }
    writeln!(out, "\\end{{picture}}}}")
}

fn write_typst(figure: &Figure, out: &mut dyn Write) -> io::Result<()> {
    let remark = if figure.is_continuation { " continued" } else { "" };
    let caption = figure.number.map(|number| format!("#entail-number[{number}]{remark}"));
    let (width, height) = size(figure);
    writeln!(
        out,
        "\n#entail-figure([{}], {width:.1}, {height:.1}, {{",
        caption.unwrap_or_default()
    )?;
    for node in &figure.nodes {
        let label = match &node.label {
            Label::Symbol(name) => format!("emph({})", typst::string(name)),
            Label::Token(text) => format!("entail-token({})", typst::string(text)),
            Label::Empty => "$epsilon$".into(),
            Label::Omitted => "$dots.v$".into(),
            Label::Subtree(number) => format!("entail-number[{number}]"),
            Label::Rest(number) => format!("[… #entail-number[{number}]]"),
        };
        let (x, y) = baseline(node);
        writeln!(out, "  entail-node({x:.1}, {y:.1}, {label})")?;
        for Edge { x, y, right, down } in edges(node) {
            writeln!(out, "  entail-edge({x:.1}, {y:.1}, {right:.1}, {down:.1})")?;
        }
    }
    writeln!(out, "}})")
}
