//! The sorts, metavariables and forms that a rule file declares.

use super::errors::{Result, ensure_at_most, malformed, mistake};
use super::extension::Layout;
use super::forms::{Mark, WrittenForm};
use super::layout::{Heading, Scope, Section};
use super::tokens::{Token, tokenise};
use crate::book::{Kind, Metavariables};
use crate::source::wording::{did_you_mean, join_list, quote};
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::{Index, Sort, Symbol, glyph, meta};

const MOST_SORTS: usize = 100;
const MOST_METAVARIABLES: usize = 200;
const MOST_FORMS: usize = 500;
const MOST_ARROWS: usize = 8;

/// Something that a file declares, and the part that it belongs to.
type InPart<T> = (Option<Kind>, T);

/// `Id ↦ Type`
#[derive(Clone, Copy, PartialEq)]
pub struct MapSort {
    pub sort: Sort,
    pub key: Sort,
    /// What stands between a key and its value.
    pub arrow: Symbol,
    pub value: Sort,
}

/// `set of Id`
#[derive(Clone, Copy, PartialEq)]
pub struct SetSort {
    pub sort: Sort,
    pub member: Sort,
}

struct Metavariable {
    base: String,
    sort: Sort,
    /// The text of the language that declares it.
    language: Span,
}

/// A form of one sort.
pub struct Alternative {
    pub part: Option<Kind>,
    pub sort: Sort,
    pub form: WrittenForm,
    /// Whether it comes after `… |`.
    pub is_added: bool,
}

#[derive(Default)]
pub struct Syntax {
    sorts: Vec<InPart<Sort>>,
    maps: Vec<InPart<MapSort>>,
    sets: Vec<InPart<SetSort>>,
    /// Each sort, with one that it lists.
    inclusions: Vec<InPart<(Sort, Sort)>>,
    pub alternatives: Vec<Alternative>,
    /// The metavariables that stand alone as a form, and so are a language's variables.
    pub variables: Vec<String>,
    /// The identifiers that rules write without quotes.
    pub literal_names: Vec<Symbol>,
    metavariables: Vec<InPart<Metavariable>>,
}

/// `Sort ::= form | form`, or `Sort = Id ↦ Type`.
struct SortDefinition {
    part: Option<Kind>,
    /// The text of the language that has it.
    language: Span,
    name: Span,
    is_alias: bool,
    lines: Vec<Span>,
}

fn seen<T>(items: &[InPart<T>], scope: Scope) -> impl Iterator<Item = &T> + Clone {
    items.iter().filter(move |(part, _)| scope.sees(*part)).map(|(_, item)| item)
}

impl Syntax {
    pub fn read(source: &Source, layout: &Layout) -> Result<Self> {
        let mut syntax = Self::default();
        let mut definitions = Vec::<SortDefinition>::new();
        for section in layout.sections(Heading::Syntax, Scope::WholeFile) {
            for definition in sort_definitions(source, section)? {
                match definitions.iter_mut().find(|it| definition.replaces(it, source)) {
                    Some(inherited) => *inherited = definition,
                    None => definitions.push(definition),
                }
            }
        }
        // Some slides spell out the sort that is predefined.
        definitions.retain(|it| !it.is_of_bool(source));
        let is_of_names =
            |it: &mut SortDefinition| source.slice(it.name) == "Id" && it.adds(source);
        for names in Vec::from_iter(definitions.extract_if(.., is_of_names)) {
            for line in names.lines {
                let tokens = tokenise(source, line, &|_| None)?.into_iter();
                syntax.literal_names.extend(tokens.map(|it| it.text).filter(|it| word(it) == *it));
            }
        }
        for definition in &definitions {
            syntax.declare_sort(source, definition)?;
        }
        for section in layout.sections(Heading::Metavariables, Scope::WholeFile) {
            for &line in &section.lines {
                syntax.declare_metavariables(source, line, section)?;
            }
        }
        definitions.iter().try_for_each(|definition| syntax.define_sort(source, definition))?;
        let stacks = syntax.alternatives.iter().filter(|it| it.form.has_mark(Mark::Stack));
        if let Some(wrong) = stacks.into_iter().find(|it| syntax.block_of(it).is_none()) {
            let message = "a stack is a map, or a stack with a map on top";
            let fix = "write it as in `Env ::= B | γ.B  [stack]`, where `γ : Env` and `B` is a map";
            return Err(mistake("rules::sort", wrong.form.span, message, fix));
        }
        Ok(syntax)
    }

    /// The sorts that `scope` declares or makes by a list, which are not maps.
    pub fn sorts(&self, scope: Scope) -> Vec<Sort> {
        distinct(seen(&self.sorts, scope))
    }

    pub fn maps(&self, scope: Scope) -> Vec<MapSort> {
        distinct(seen(&self.maps, scope))
    }

    pub fn sets(&self, scope: Scope) -> Vec<SetSort> {
        distinct(seen(&self.sets, scope))
    }

    /// Each sort of stacks, with the maps that it stacks.
    pub fn stacks(&self, scope: Scope) -> Vec<(Sort, MapSort)> {
        let seen = self.alternatives.iter().filter(|it| scope.sees(it.part));
        let stacks = seen.filter(|it| it.form.has_mark(Mark::Stack));
        stacks.filter_map(|stack| Some((stack.sort, self.block_of(stack)?))).collect()
    }

    fn block_of(&self, Alternative { part, sort, form, .. }: &Alternative) -> Option<MapSort> {
        let [below, top] = Vec::from_iter(form.slots().map(|slot| slot.sort))[..] else {
            return None;
        };
        let lists = |outer, inner| self.inclusions(Scope::of(*part)).any(|it| it == (outer, inner));
        let mut maps = self.maps(Scope::of(*part)).into_iter();
        let block = maps.find(|map| map.sort == top || lists(top, map.sort));
        block.filter(|_| below == *sort && lists(below, top))
    }

    pub fn inclusions(&self, scope: Scope) -> impl Iterator<Item = (Sort, Sort)> {
        let numbers = [(Sort::INT, Sort::NUMERAL), (Sort::DOUBLE, Sort::DECIMAL)];
        seen(&self.inclusions, scope).copied().chain(numbers)
    }

    /// Those that the text at `place` sees: its own, and those of the languages that it extends.
    pub fn metavariables(&self, scope: Scope, place: Span) -> Metavariables {
        let mut all = Metavariables::default();
        for (number, (part, own)) in self.metavariables.iter().enumerate() {
            if scope.sees(*part) && place.start() < own.language.end() {
                all.declare(&own.base, own.sort, number);
            }
        }
        all
    }

    /// The sort called `name`. What stands before both parts may name a sort of either.
    pub fn sort_named(&self, name: &str, part: Option<Kind>) -> Option<Sort> {
        self.nameable(part).find(|sort| sort.name == name)
    }

    fn nameable(&self, part: Option<Kind>) -> impl Iterator<Item = Sort> {
        seen(&self.sorts, part.map_or(Scope::WholeFile, Scope::Part))
            .copied()
            .chain(Sort::PREDEFINED)
    }

    /// The sort at `span`: a name, a map such as `Id ↦ Type`, or `set of Id`.
    pub fn read_sort(&mut self, source: &Source, span: Span, part: Option<Kind>) -> Result<Sort> {
        let tokens = tokenise(source, span, &|_| None)?;
        let arrow = |token: &Token| match token.text {
            "↦" | "|->" | "→" | "->" | "⇀" => Some("↦"),
            ":" | ":=" => Some(token.text),
            _ => None,
        };
        let mut sorts = Vec::new();
        for name in tokens.split(|token| arrow(token).is_some()) {
            sorts.push(match name {
                [name] => self.declared_sort(name, part)?,
                [set, of, name] if set.is("set") && of.is("of") => {
                    let member = self.declared_sort(name, part)?;
                    let sort = Sort::new(&format!("set of {}", member.name));
                    self.sets.push((part, SetSort { sort, member }));
                    sort
                }
                _ => {
                    let fix = "write one name, such as `Exp`, or a map, such as `Id ↦ Type`";
                    return Err(malformed(span, "expected a sort", fix));
                }
            });
        }
        ensure_at_most(sorts.len(), MOST_ARROWS, "maps within one another", span)?;
        ensure_at_most(self.maps.len() + self.sets.len(), MOST_SORTS, "sorts of maps", span)?;
        let mut value = sorts.pop().unwrap_or(Sort::ANY);
        for (key, arrow) in sorts.into_iter().rev().zip(tokens.iter().rev().filter_map(arrow)) {
            let sort = Sort::new(&format!("{} {arrow} {}", key.name, value.name));
            self.maps.push((part, MapSort { sort, key, arrow, value }));
            value = sort;
        }
        Ok(value)
    }

    fn declared_sort(&self, name: &Token, part: Option<Kind>) -> Result<Sort> {
        self.sort_named(name.text, part).ok_or_else(|| {
            let similar = did_you_mean(name.text, self.nameable(part).map(|sort| sort.name));
            let other = format!("give it forms under `syntax`, as in `{} ::= …`", name.text);
            let message = format!("there is no sort {} here", quote(name.text));
            mistake("rules::undeclared", name.span, message, similar.unwrap_or(other))
        })
    }

    fn declare_sort(&mut self, source: &Source, definition: &SortDefinition) -> Result<()> {
        let &SortDefinition { part, name: span, .. } = definition;
        let (sort, name) = (Sort::new(source.slice(span)), quote(source.slice(span)));
        let is_known = seen(&self.sorts, Scope::of(part)).any(|known| *known == sort);
        let built_in = [Sort::JUDGMENT, Sort::CONDITION, Sort::NULL, Sort::VOID];
        let (problem, fix) = match (is_known, definition.adds(source)) {
            _ if Sort::PREDEFINED.iter().chain(&built_in).any(|it| *it == sort) => {
                ("is predefined", "choose another name".into())
            }
            (true, false) => {
                ("is defined twice", format!("to add to it, write `{} ::= … | form`", sort.name))
            }
            (false, true) => {
                let known = seen(&self.sorts, Scope::of(part)).map(|known| quote(known.name));
                let fix = match Vec::from_iter(known.take(12)) {
                    known if known.is_empty() => "leave out the dots".into(),
                    known => format!("leave out the dots, or add to {}", join_list(&known, "or")),
                };
                ("has no forms yet to add to", fix)
            }
            _ => {
                self.sorts.push((part, sort));
                return ensure_at_most(self.sorts.len(), MOST_SORTS, "sorts", span);
            }
        };
        Err(mistake("rules::duplicate", span, format!("the sort {name} {problem}"), fix))
    }

    /// `a, b : Sort`
    fn declare_metavariables(
        &mut self,
        source: &Source,
        line: Span,
        &Section { part, language, .. }: &Section,
    ) -> Result<()> {
        let fix = "write a line such as `a, b : Exp`, with no subscripts or primes";
        let (bases, sort) = source
            .slice(line)
            .split_once(':')
            .ok_or_else(|| malformed(line, "expected metavariables and their sort", fix))?;
        let sort = self.read_sort(source, Span::new(line.end() - sort.len(), line.end()), part)?;
        let bases =
            tokenise(source, Span::new(line.start(), line.start() + bases.len()), &|_| None)?;
        for base in bases.split(|token| token.is(",")) {
            let is_decorated = |text: &str| {
                let mut ends =
                    text.char_indices().skip(1).map(|(at, _)| meta::decoration(&text[at..]));
                ends.any(|(index, primes, rest)| {
                    rest.is_empty() && (index, primes) != (Index::None, 0)
                })
            };
            let (text, span) = match base {
                [one] if word(one.text) == one.text && !is_decorated(one.text) => {
                    (one.text, one.span)
                }
                [one] if one.text.chars().count() == 1 && !one.text.is_ascii() => {
                    (one.text, one.span)
                }
                _ => return Err(malformed(line, "a metavariable is a letter or a word", fix)),
            };
            // A language may hide a metavariable of its base, whose text still means the old one.
            let is_same = |known: &Metavariable| known.base == text && known.language == language;
            if seen(&self.metavariables, Scope::of(part)).any(is_same) {
                let message = format!("the metavariable {} is declared twice", quote(text));
                return Err(mistake("rules::duplicate", span, message, "choose another letter"));
            }
            self.metavariables.push((part, Metavariable { base: text.to_owned(), sort, language }));
            ensure_at_most(self.metavariables.len(), MOST_METAVARIABLES, "metavariables", span)?;
        }
        Ok(())
    }

    fn define_sort(&mut self, source: &Source, definition: &SortDefinition) -> Result<()> {
        let &SortDefinition { part, name, is_alias, ref lines, .. } = definition;
        let sort = Sort::new(source.slice(name));
        if is_alias {
            let whole = lines.iter().copied().reduce(Span::to).unwrap_or(name);
            let inner =
                self.read_sort(source, whole, part).map_err(|error| match error.code() {
                    "rules::syntax" => error.with_help(
                        "`=` names a map, as in `Env = Id ↦ Value`; forms come after `::=`",
                    ),
                    _ => error,
                })?;
            self.inclusions.push((part, (sort, inner)));
            return Ok(());
        }
        let (metavariables, mut tokens) = (self.metavariables(Scope::of(part), name), Vec::new());
        for &line in lines {
            tokens.extend(tokenise(source, line, &|text| metavariables.read(text))?);
        }
        let is_added = definition.adds(source);
        let tokens = &tokens[usize::from(is_added)..];
        let tokens = &tokens[usize::from(tokens.first().is_some_and(|first| first.is("|")))..];
        let mut forms = Vec::new();
        for alternative in tokens.split(|token| token.is("|")) {
            let place = forms.last().map_or(name, |last: &WrittenForm| last.span.end_point());
            forms.push(WrittenForm::read(alternative, place)?);
            ensure_at_most(self.alternatives.len() + forms.len(), MOST_FORMS, "forms", place)?;
        }
        // With these two a sort has the truth values, which side conditions compute with.
        let is_truth = |form: &WrittenForm| ["true ", "false "].contains(&&*form.shape);
        if forms.iter().filter(|form| is_truth(form)).count() == 2 {
            forms.retain(|form| !is_truth(form));
            self.inclusions.push((part, (sort, Sort::BOOL)));
        }
        forms.into_iter().try_for_each(|form| self.add(Alternative { part, sort, form, is_added }))
    }

    fn add(&mut self, alternative: Alternative) -> Result<()> {
        let Alternative { part, sort, ref form, .. } = alternative;
        if !form.results.is_empty() {
            let fix = "move this form under `judgments`";
            return Err(malformed(form.span, "only a judgment gives results", fix));
        }
        if let Some(meta) = form.lone_metavariable() {
            self.variables.push(meta.base.to_string());
            self.inclusions.push((part, (sort, meta.sort)));
            return Ok(());
        }
        // Some slides list the parentheses that every sort has.
        if form.shape == "( \0 ) " && form.slots().all(|slot| slot.sort == sort) {
            return Ok(());
        }
        self.add_members(part, form);
        self.alternatives.push(alternative);
        Ok(())
    }

    /// Makes a sort for each list in `form` whose members have a form of their own.
    pub fn add_members(&mut self, part: Option<Kind>, form: &WrittenForm) {
        for (sort, form) in form.members.iter().cloned() {
            self.sorts.push((part, sort));
            self.alternatives.push(Alternative { part, sort, form, is_added: false });
        }
    }
}

impl SortDefinition {
    /// Whether it gives another meaning to a base's name for a map or a set.
    fn replaces(&self, other: &Self, source: &Source) -> bool {
        self.is_alias
            && other.is_alias
            && self.part == other.part
            && self.language != other.language
            && source.slice(self.name) == source.slice(other.name)
    }

    /// Whether it begins with `… |`.
    fn adds(&self, source: &Source) -> bool {
        let first =
            self.lines.iter().map(|&line| source.slice(line).trim()).find(|it| !it.is_empty());
        first.is_some_and(|first| glyph::spellings("…").iter().any(|dots| first.starts_with(dots)))
    }

    fn is_of_bool(&self, source: &Source) -> bool {
        let text: String =
            self.lines.iter().flat_map(|&it| source.slice(it).split_whitespace()).collect();
        source.slice(self.name) == Sort::BOOL.name && matches!(&*text, "true|false" | "false|true")
    }
}

fn sort_definitions(source: &Source, section: &Section) -> Result<Vec<SortDefinition>> {
    let mut definitions = Vec::<SortDefinition>::new();
    for &line in &section.lines {
        let (text, name) = (source.slice(line), word(source.slice(line)));
        let after = text[name.len()..].trim_start();
        // A line such as `x = e` after a `|` is a form.
        let is_unfinished = |last: &SortDefinition| {
            last.lines.last().is_some_and(|&it| source.slice(it).ends_with('|'))
        };
        let alias =
            after.strip_prefix('=').filter(|_| !definitions.last().is_some_and(is_unfinished));
        let body = after.strip_prefix("::=").or(after.strip_prefix('⩴')).or(alias);
        match (body.filter(|_| !name.is_empty()), definitions.last_mut()) {
            (Some(body), _) => definitions.push(SortDefinition {
                part: section.part,
                language: section.language,
                name: Span::new(line.start(), line.start() + name.len()),
                is_alias: alias.is_some(),
                lines: vec![Span::new(line.end() - body.len(), line.end())],
            }),
            (None, Some(last)) if !text.contains("::=") => last.lines.push(line),
            (None, _) => {
                let fix = "write the sort's name alone before `::=`, as in `Exp ::= n | e₁ + e₂`";
                return Err(malformed(line, "expected a sort and its forms", fix));
            }
        }
    }
    Ok(definitions)
}

fn distinct<'a, T: Copy + PartialEq + 'a>(items: impl Iterator<Item = &'a T>) -> Vec<T> {
    let mut all = Vec::new();
    items.for_each(|item| all.extend(Some(*item).filter(|item| !all.contains(item))));
    all
}
