//! The `table` section: a map that is fixed for a whole derivation, as the functions of a program are.

use super::errors::{Result, malformed, mistake};
use super::layout::Section;
use super::lines::{after_keyword, split_once};
use super::modes::Known;
use super::standard;
use crate::book::RuleParser;
use crate::book::equations::rewriting;
use crate::source::Span;
use crate::term::literal::word;
use crate::term::{FormKind, Meta, Sort, TableDefinition, Term, intern};

/// The metavariable that stands for the table, and the rest of what `section` says.
pub fn read(parser: &RuleParser, section: &Section) -> Result<(Meta, TableDefinition)> {
    let heading = after_keyword(parser.source, section.first);
    let equation = parser.formula(heading, &[Sort::CONDITION])?;
    let wrong = || {
        let message = "expected a map, and how it follows from a program";
        malformed(heading, message, "write it as in `table Σ = signatures(P)`")
    };
    let [table, value] = equation.arguments_of(&standard::equation()).ok_or_else(wrong)?;
    let table = table.as_meta().ok_or_else(wrong)?.clone();
    let program =
        value.subterms(Term::is_open).find(|it| it.as_meta().is_some()).ok_or_else(wrong)?;
    let is_own = |form: &crate::term::Form| {
        matches!(form.kind, FormKind::Map(_)) && parser.notation.includes(table.sort, form.sort)
    };
    let form = parser.notation.all_forms().find(is_own).ok_or_else(wrong)?;

    let (mut lines, mut roots, mut reserved) = (Vec::new(), Vec::new(), Vec::new());
    for &line in &section.lines {
        let rest = after_keyword(parser.source, line);
        match word(parser.source.slice(line)) {
            "line" => lines.push(entry(parser, rest, Sort::ANY, table.sort)?),
            "root" => roots.push(entry(parser, rest, Sort::JUDGMENT, table.sort)?),
            "reserved" => {
                let names = parser.source.slice(rest).split(',');
                reserved.extend(names.map(|name| Term::name(name.trim())));
            }
            _ => {
                let fix = "write it as in `line d  adds  {name(d) ↦ d}`";
                return Err(malformed(line, "expected `line`, `root` or `reserved`", fix));
            }
        }
    }
    if let (FormKind::Map(pair), true) = (form.kind, lines.is_empty()) {
        let sides = pair.slots().enumerate().map(|(family, slot)| {
            Term::meta(Meta {
                base: format!("#{family}").into(),
                family,
                sort: slot.sort,
                ..table.clone()
            })
        });
        let line = Term::apply(pair, Vec::from_iter(sides));
        lines.push((line.clone(), form.apply([Term::list([line])])));
    }
    let definition = TableDefinition {
        name: intern(&table.base),
        line: lines.first().and_then(|(line, _)| line.sort()).unwrap_or(Sort::ANY),
        form,
        of_program: rewriting(vec![(program.clone(), value.clone())]),
        to_line: rewriting(
            lines.iter().map(|(line, entry)| (entry.clone(), line.clone())).collect(),
        ),
        of_line: rewriting(lines),
        of_root: rewriting(roots),
        reserved,
    };
    Ok((table, definition))
}

/// `PATTERN adds {KEY ↦ VALUE}`
fn entry(parser: &RuleParser, text: Span, sort: Sort, table: Sort) -> Result<(Term, Term)> {
    let (pattern, entry) = split_once(parser.source, text, " adds ").ok_or_else(|| {
        malformed(text, "this does not say what it adds", "end it as in `adds  {f ↦ d}`")
    })?;
    let (pattern, map) = (parser.formula(pattern, &[sort])?, parser.formula(entry, &[table])?);
    // A line is also made from its pair, so no function may stand in the way.
    if sort == Sort::ANY && map.lone_member().is_none() {
        return Err(mistake("rules::sort", entry, "expected a map with one pair", "write it out"));
    }
    let mut known = Known::new(parser, text);
    known.matches(std::slice::from_ref(&pattern))?;
    known.builds(&map, Some(&map))?;
    Ok((pattern, map))
}
