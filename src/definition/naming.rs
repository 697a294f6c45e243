//! The `names` section: the letters by which derivations name long terms, and the words by which
//! messages ask for them.

use super::errors::{Result, malformed};
use super::extension::Layout;
use super::layout::{Heading, Scope};
use super::lines::split_once;
use super::syntax::Syntax;
use crate::book::Kind;
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::{Index, Signature, Sort, SortNames, Symbol, intern, meta};

/// `Stm : S₁  "a statement"`
struct Line {
    part: Option<Kind>,
    sort: Sort,
    /// The letter, and its first subscript.
    name: Option<(Symbol, usize)>,
    description: Option<Symbol>,
}

pub struct WrittenNames(Vec<Line>);

impl WrittenNames {
    pub fn read(source: &Source, layout: &Layout, syntax: &mut Syntax) -> Result<Self> {
        let mut all = Vec::new();
        for section in layout.sections(Heading::Names, Scope::WholeFile) {
            for &line in &section.lines {
                let fix = "write a line such as `Stm : S₁  \"a statement\"`";
                let wrong = || malformed(line, "expected sorts, and a name or words for them", fix);
                let (sorts, rest) = split_once(source, line, ":").ok_or_else(wrong)?;
                let (name, description) =
                    name_and_description(source.slice(rest)).ok_or_else(wrong)?;
                let mut sorts = Some(sorts);
                while let Some(rest) = sorts {
                    let split = split_once(source, rest, ",");
                    sorts = split.map(|(_, others)| others);
                    let sort =
                        syntax.read_sort(source, split.map_or(rest, |it| it.0), section.part)?;
                    all.push(Line { part: section.part, sort, name, description });
                }
            }
        }
        Ok(Self(all))
    }

    /// Without the section, each sort is named by its first metavariable.
    pub fn of_part(&self, kind: Kind, syntax: &Syntax, signature: &Signature) -> SortNames {
        let scope = Scope::Part(kind);
        let lines = Vec::from_iter(self.0.iter().filter(|line| scope.sees(line.part)));
        let mut names = match lines.is_empty() {
            true => by_metavariables(scope, syntax, signature),
            false => SortNames::default(),
        };
        let maps = syntax.maps(scope);
        // A later line counts, so that a language can rename what its base has named.
        for &&Line { sort, name, description, .. } in lines.iter().rev() {
            names.descriptions.extend(description.map(|words| (sort, words)));
            match name {
                Some((letter, first))
                    if maps.iter().any(|it| signature.includes(sort, it.sort)) =>
                {
                    names.environments.push((sort, letter, first))
                }
                Some((letter, _)) => names.phrases.push((sort, letter)),
                None => {}
            }
        }
        names.descriptions.extend([
            (Sort::INT_OPERAND, "a number"),
            (Sort::DOUBLE_OPERAND, "a number"),
            (Sort::JUDGMENT, "a judgment"),
            (Sort::CONDITION, "a side condition"),
            (Sort::ANY, "a term"),
        ]);
        names
    }
}

type NameAndDescription = (Option<(Symbol, usize)>, Option<Symbol>);

fn name_and_description(text: &str) -> Option<NameAndDescription> {
    let (written, rest) = text.split_at(word(text).len());
    let description = match rest.trim_start_matches([' ', ',']) {
        "" if !written.is_empty() => None,
        quoted => Some(intern(quoted.strip_prefix('"')?.strip_suffix('"')?)),
    };
    let name =
        written.char_indices().skip(1).find_map(|(at, _)| match meta::decoration(&written[at..]) {
            (Index::At(first), 0, "") => Some((intern(&written[..at]), first)),
            _ => None,
        });
    (name.is_some() || written.is_empty()).then_some((name, description))
}

fn by_metavariables(scope: Scope, syntax: &Syntax, signature: &Signature) -> SortNames {
    let (metavariables, mut names) =
        (syntax.metavariables(scope, Span::default()), SortNames::default());
    let letter = |sort: Sort, otherwise| {
        let is_same = |own| signature.includes(sort, own) && signature.includes(own, sort);
        let exact = metavariables.iter().find(|(_, own)| *own == sort);
        let found = exact.or_else(|| metavariables.iter().find(|it| is_same(it.1)));
        intern(found.map_or(otherwise, |it| it.0))
    };
    let stacks = syntax.stacks(scope);
    for (stack, _) in &stacks {
        names.environments.push((*stack, letter(*stack, "M"), 0));
    }
    for map in syntax.maps(scope).into_iter().filter(|map| stacks.iter().all(|it| it.1 != *map)) {
        names.environments.push((map.sort, letter(map.sort, "M"), 0));
        names.descriptions.push((map.sort, intern(&format!("a map {}", map.sort.name))));
    }
    for sort in syntax.sorts(scope) {
        names.phrases.push((sort, letter(sort, "X")));
        names.descriptions.push((sort, intern(&format!("a term of sort {}", sort.name))));
    }
    names
}
