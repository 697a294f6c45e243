//! The `program` section: what a file is read as, and which judgments check and run it.

use super::errors::{Result, malformed, mistake};
use super::extension::Layout;
use super::layout::{Heading, Scope, Section};
use super::lines::after_keyword;
use super::modes::{Known, place_of};
use super::syntax::Syntax;
use crate::book::{Kind, Root, RuleParser, Steps};
use crate::source::wording::{did_you_mean, quote};
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::{Form, Meta, Sort, Term};

const KEYWORDS: [&str; 4] = ["typing", "evaluation", "steps", "prints"];

pub struct WrittenProgram {
    pub subject: Meta,
    pub span: Span,
    /// What follows each keyword.
    lines: Vec<(&'static str, Span)>,
}

impl WrittenProgram {
    pub fn read(source: &Source, layout: &Layout, syntax: &Syntax) -> Result<Option<Self>> {
        let (mut program, mut language) = (None::<Self>, None);
        for section in layout.sections(Heading::Program, Scope::WholeFile) {
            if language.replace(section.language) == Some(section.language) {
                let (message, fix) = ("a file has one `program` section", "join the two");
                return Err(mistake("rules::duplicate", section.first, message, fix));
            }
            let mut own = Self::of_section(source, section, syntax)?;
            let mut inherited = program.map(|base| base.lines).unwrap_or_default();
            inherited.retain(|&(keyword, _)| !own.says(keyword));
            own.lines.extend(inherited);
            program = Some(own);
        }
        let Some(mut program) = program else { return Ok(None) };
        program.lines.retain(|&(keyword, line)| {
            !layout
                .is_removed(if keyword == "typing" { Kind::Typing } else { Kind::Evaluation }, line)
        });
        match program.line("prints").filter(|_| !program.has(Kind::Evaluation)) {
            Some(line) => Err(malformed(
                line,
                "nothing runs the program",
                "add an `evaluation` or a `steps` line",
            )),
            None => Ok(Some(program)),
        }
    }

    fn of_section(source: &Source, section: &Section, syntax: &Syntax) -> Result<Self> {
        let span = after_keyword(source, section.first);
        let metavariables = syntax.metavariables(Scope::Programs, span);
        let Some((subject, _)) =
            metavariables.read(source.slice(span)).filter(|it| it.1 == span.len())
        else {
            let message = "expected the metavariable that a program is read as";
            let fix = "write it as in `program e`, and declare it before `typing` and `evaluation`";
            return Err(mistake("rules::undeclared", section.first, message, fix));
        };
        let mut program = Self { subject, span, lines: Vec::new() };
        for &line in &section.lines {
            let first = word(source.slice(line));
            let keyword =
                KEYWORDS.into_iter().find(|keyword| *keyword == first).ok_or_else(|| {
                    let fix = did_you_mean(first, KEYWORDS)
                        .unwrap_or("write it as in `typing {} ⊢ e : t`".into());
                    malformed(line, "expected `typing`, `evaluation`, `steps` or `prints`", fix)
                })?;
            if program.says(keyword) {
                return Err(mistake(
                    "rules::duplicate",
                    line,
                    "this is said twice",
                    "remove one line",
                ));
            }
            program.lines.push((keyword, after_keyword(source, line)));
        }
        Ok(program)
    }

    /// Whether it has a line with `keyword`, or one that does the same job.
    fn says(&self, keyword: &str) -> bool {
        let runs = |keyword| matches!(keyword, "evaluation" | "steps");
        self.lines.iter().any(|&(own, _)| own == keyword || runs(own) && runs(keyword))
    }

    fn line(&self, keyword: &str) -> Option<Span> {
        self.lines.iter().find(|(own, _)| *own == keyword).map(|&(_, span)| span)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.line(kind.name()).is_some() || kind == Kind::Evaluation && self.line("steps").is_some()
    }

    /// `parser_at` gives the parser for a line.
    pub fn root<'p>(
        &self,
        parser_at: &dyn Fn(Span) -> &'p RuleParser<'p>,
        kind: Kind,
    ) -> Result<Option<Root>> {
        let (line, until) = match (self.line(kind.name()), self.line("steps")) {
            (Some(line), _) => (line, None),
            (None, Some(line)) if kind == Kind::Evaluation => {
                split_at_until(parser_at(line).source, line)?
            }
            _ => return Ok(None),
        };
        let parser = parser_at(line);
        let (subject, judgment) =
            (Term::meta(self.subject.clone()), parser.formula(line, &[Sort::JUDGMENT])?);
        let (givens, results) = judgment.givens_and_results();
        let parts = givens.iter().flat_map(|given| given.subterms(Term::is_open));
        let unbound = parts.filter(|part| **part != subject).find_map(Term::as_meta);
        if let Some(meta) = unbound {
            let message =
                format!("nothing gives {} when a program starts", quote(&meta.spelling(false)));
            let fix =
                "write its first value, such as `{}`; if it is a result, say so with `[gives …]`";
            return Err(mistake("rules::mode", place_of(parser, line, meta), message, fix));
        }
        let steps = until.map(|until| steps(parser, &judgment, line, until)).transpose()?;
        let prints = self.line("prints").filter(|_| kind == Kind::Evaluation).map(|line| {
            let parser = parser_at(line);
            let (printed, mut known) =
                (parser.formula(line, &[Sort::ANY])?, Known::new(parser, line));
            let until = steps.iter().flat_map(|steps| &steps.until);
            known
                .matches(&Vec::from_iter(results.iter().chain([&subject]).chain(until).cloned()))?;
            known.builds(&printed, Some(&Term::name("prints"))).map(|()| printed)
        });
        Ok(Some(Root { subject, prints: prints.transpose()?, judgment, steps }))
    }
}

fn split_at_until(source: &Source, line: Span) -> Result<(Span, Option<Span>)> {
    let (judgment, end) = source.slice(line).rsplit_once(" until ").ok_or_else(|| {
        malformed(
            line,
            "this does not say when a run is over",
            "write it as in `steps e → e′ until v`",
        )
    })?;
    let end = Span::new(line.end() - end.trim_start().len(), line.end());
    Ok((Span::new(line.start(), line.start() + judgment.trim_end().len()), Some(end)))
}

fn steps(parser: &RuleParser, judgment: &Term, line: Span, end: Span) -> Result<Steps> {
    let slots = Vec::from_iter(judgment.form().into_iter().flat_map(Form::slots));
    let (givens, results) = slots.split_at(judgment.form().map_or(0, Form::inputs));
    let mut feeds = Vec::new();
    for result in results {
        let is_free = |at: &usize| {
            !feeds.contains(at) && parser.notation.includes(givens[*at].sort, result.sort)
        };
        let exact = (0..givens.len()).filter(is_free).find(|&at| givens[at].sort == result.sort);
        feeds.extend(exact.or_else(|| (0..givens.len()).find(is_free)));
    }
    if feeds.is_empty() || feeds.len() < results.len() {
        let message = "the results of a step must have the sorts of what the next one is given";
        return Err(mistake("rules::sort", line, message, "declare it as in `e → e′  [gives e′]`"));
    }
    let alone = |&at: &usize| {
        let mut until = vec![Term::hole(); givens.len()];
        until[at] = parser.formula(end, &[givens[at].sort])?;
        Ok(until)
    };
    // The subject is the last of the given slots.
    let mut changing = feeds.clone();
    changing.sort_unstable_by(|a, b| b.cmp(a));
    let until = match changing.iter().find_map(|at| alone(at).ok()) {
        Some(until) => until,
        None => whole_state(parser, judgment, line, end).map_or_else(|| alone(&changing[0]), Ok)?,
    };
    Ok(Steps { feeds, until })
}

/// The given slots, if `end` is written as they are, such as `⟨skip, σ⟩` for `⟨c, σ⟩ → ⟨c′, σ′⟩`.
fn whole_state(parser: &RuleParser, judgment: &Term, line: Span, end: Span) -> Option<Vec<Term>> {
    let (text, form) = (parser.source.slice(line), judgment.form()?);
    text.char_indices().find_map(|(at, _)| {
        let source = Source::new("", format!("{} {}", parser.source.slice(end), &text[at..]));
        let metavariables = parser.metavariables.clone();
        let own = RuleParser { source: &source, notation: parser.notation, metavariables };
        let state =
            own.formula(source.whole(), &[Sort::JUDGMENT]).ok().filter(|it| it.is(&form))?;
        let (givens, results) = state.parts().split_at(form.inputs());
        (results == &judgment.parts()[form.inputs()..]).then(|| givens.to_vec())
    })
}
