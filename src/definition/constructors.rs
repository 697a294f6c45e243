//! Which forms are one constructor, and how each binds its operands and its variables.

use super::errors::{Result, ensure_at_most, mistake};
use super::forms::{Associativity, Level, Mark, WrittenForm};
use super::layout::Scope;
use super::rank::{MOST_LEVELS, POSTFIX, Rank};
use super::subsorts;
use super::syntax::{Alternative, Syntax};
use crate::term::template::{Piece, Role};
use crate::term::{Declaration, Fixity, Form, FormKind, Operation, Sort, Subsorts, Symbol};

/// The alternatives that are one constructor.
struct Group<'s> {
    members: Vec<&'s Alternative>,
    level: Option<Level>,
    rank: Rank,
    fixity: Fixity,
}

pub struct Constructors {
    /// The constructor of each of the syntax's alternatives.
    numbers: Vec<usize>,
    forms: Vec<(Form, Fixity)>,
}

impl Constructors {
    /// They are found for the whole file, so that a program is the same term in both parts.
    pub fn find(syntax: &Syntax, has_productions: impl Fn(Sort) -> bool) -> Result<Self> {
        let (mut groups, numbers) = groups(syntax)?;
        let subsorts = subsorts::inferred(syntax, &numbers, Scope::WholeFile);
        let mut levels = Vec::from_iter(groups.iter().filter_map(|it| Some(it.level?.number)));
        levels.sort_unstable();
        levels.dedup();
        for (number, group) in groups.iter_mut().enumerate() {
            if let Some(Level { associativity, number }) = group.level {
                let rank = 1 + levels.partition_point(|&lower| lower < number);
                ensure_at_most(rank, MOST_LEVELS, "levels", group.form().span)?;
                group.rank = Rank(rank as u8, associativity);
            }
            if group.is_stack() {
                group.rank = POSTFIX;
            }
            let has_operand = |end: fn(&[Piece]) -> Option<&Piece>| {
                let sorts = group.members.iter().filter_map(|it| end(&it.form.pieces)?.slot());
                let mut sorts = sorts.filter(|slot| !slot.is_list());
                sorts.any(|slot| {
                    at_the_ends(syntax, &subsorts, slot.sort).any(|it| numbers[it] == number)
                })
            };
            let operands = (has_operand(<[_]>::first), has_operand(<[_]>::last));
            // A chain of statements means the same however it is grouped.
            let is_sequence = infix_operator(&group.form().pieces) == Some(&[";"]);
            if group.level.is_none() && operands == (true, true) && !is_sequence {
                group.rank = Rank(0, Associativity::Neither);
            }
            group.fixity = group.rank.fixity(operands);
            if has_productions(group.members[0].sort) {
                let is_open = group.level.is_some() && operands.1;
                let power = if is_open { group.rank.left_power() } else { u8::MAX };
                group.fixity.in_productions = Some(power);
            }
        }
        let guards = mark_dangling(&mut groups);
        keep_signs_out_of_applications(&mut groups);
        let variables = variable_bases(syntax);
        let form = |(number, group): (usize, &Group)| {
            // Its identity stays the same when a file gains or loses forms of other shapes.
            let alike = groups[..number].iter().filter(|it| it.form().shape == group.form().shape);
            (group.constructor(alike.count(), &subsorts, &variables, guards[number]), group.fixity)
        };
        Ok(Self { forms: groups.iter().enumerate().map(form).collect(), numbers })
    }

    pub fn subsorts(&self, syntax: &Syntax, scope: Scope) -> Subsorts {
        subsorts::inferred(syntax, &self.numbers, scope)
    }

    /// Each alternative that `scope` sees, with its declaration.
    pub fn declarations<'s>(
        &self,
        syntax: &'s Syntax,
        scope: Scope,
    ) -> impl Iterator<Item = (&'s Alternative, Declaration)> {
        let seen =
            syntax.alternatives.iter().zip(&self.numbers).filter(move |it| scope.sees(it.0.part));
        seen.map(|(alternative, &number)| {
            let (form, fixity) = self.forms[number];
            let pieces = alternative.form.pieces.clone();
            (
                alternative,
                Declaration { fixity, ..Declaration::new(alternative.sort, form, pieces) },
            )
        })
    }
}

impl Group<'_> {
    fn form(&self) -> &WrittenForm {
        &self.members[0].form
    }

    fn is_stack(&self) -> bool {
        self.members.iter().any(|member| member.form.has_mark(Mark::Stack))
    }

    /// `guard` is the level below which its guarded slot needs parentheses.
    fn constructor(
        &self,
        number: usize,
        subsorts: &Subsorts,
        variables: &[&str],
        guard: u8,
    ) -> Form {
        let widest = |sorts: Vec<Sort>| {
            sorts.iter().copied().find(|&wide| sorts.iter().all(|&it| subsorts.includes(wide, it)))
        };
        let forms = || self.members.iter().map(|member| &member.form);
        let mut pieces = self.form().pieces.clone();
        for (position, piece) in pieces.iter_mut().enumerate() {
            let Piece::Slot(slot) = piece else { continue };
            let at = usize::from(slot.argument);
            let sorts = forms().filter_map(|form| Some(form.slots().nth(at)?.sort));
            slot.sort = widest(sorts.collect()).unwrap_or(Sort::ANY);
            slot.level = if self.fixity.guarded == Some(position) { guard } else { 0 };
            let binders = forms().flat_map(|form| &form.binders).filter(|binder| binder.0 == at);
            let mut names = forms().flat_map(|form| &form.names[at]);
            slot.role = match binders.fold(0, |scope, binder| scope | 1 << binder.1) {
                0 if slot.sort != Sort::ID => Role::Use,
                0 if names.any(|name| variables.contains(&&*name.base)) => Role::Use,
                0 => Role::Label,
                scope => Role::Binder { scope },
            };
        }
        let sort =
            widest(self.members.iter().map(|it| it.sort).collect()).unwrap_or(self.members[0].sort);
        let identity = format!("constructor {number} {}", self.form().shape);
        let make = |pieces| Form::new(&identity, sort, FormKind::Constructor, pieces);
        let form = self.rank.form(self.fixity, pieces, make);
        if self.is_stack() { form.with_operation(Operation::Push) } else { form }
    }
}

/// The constructors, and the number of each alternative's. Two forms of one shape that share no
/// term, such as `e₁ * e₂` and `t₁ * t₂`, stay apart if their levels differ.
fn groups(syntax: &Syntax) -> Result<(Vec<Group<'_>>, Vec<usize>)> {
    let subsorts = subsorts::listed(syntax, Scope::WholeFile);
    let (mut groups, mut numbers) = (Vec::<Group>::new(), Vec::new());
    for alternative @ Alternative { form, .. } in &syntax.alternatives {
        let overlaps = |other: &&Alternative| {
            other.form.slots().zip(form.slots()).all(|(a, b)| subsorts.overlap(a.sort, b.sort))
        };
        let agrees = |group: &Group| group.level.zip(form.level).is_none_or(|(a, b)| a == b);
        // Each stack has operations of its own, which are found by the sort of its constructor.
        let is_alike = |group: &Group| {
            let has_stack = group.is_stack() || form.has_mark(Mark::Stack);
            group.form().shape == form.shape
                && (!has_stack || group.members[0].sort == alternative.sort)
        };
        let alike = || groups.iter().enumerate().filter(|(_, group)| is_alike(group));
        let overlapping = alike().find(|(_, group)| group.members.iter().any(overlaps));
        if let Some((_, other)) = overlapping.filter(|(_, group)| !agrees(group)) {
            let (message, fix) =
                ("this form has two levels", "give it the same level in both places");
            return Err(mistake("rules::duplicate", form.span, message, fix)
                .at(other.form().span, "the same form"));
        }
        let found = overlapping.or_else(|| alike().find(|(_, group)| agrees(group)));
        let number = found.map_or(groups.len(), |(number, _)| number);
        if number == groups.len() {
            let (rank, fixity) = (Rank(0, Associativity::Right), Fixity::default());
            groups.push(Group { members: Vec::new(), level: None, rank, fixity });
        }
        groups[number].members.push(alternative);
        groups[number].level = groups[number].level.or(form.level);
        numbers.push(number);
    }
    Ok((groups, numbers))
}

/// The alternatives that can stand at either end of a term of `sort`. A slot at the end of a form is
/// an operand only if the form itself is among them, so `x := e` never competes with `c₁ ; c₂`.
fn at_the_ends(syntax: &Syntax, subsorts: &Subsorts, sort: Sort) -> impl Iterator<Item = usize> {
    let (mut sorts, mut found, mut next) = (vec![sort], Vec::new(), 0);
    while let Some(&sort) = sorts.get(next) {
        next += 1;
        let alternatives = syntax.alternatives.iter().enumerate();
        for (at, own) in alternatives.filter(|(_, it)| subsorts.includes(sort, it.sort)) {
            found.push(at);
            for end in [own.form.pieces.first(), own.form.pieces.last()] {
                let sort = end.and_then(Piece::slot).map(|slot| slot.sort);
                sorts.extend(sort.filter(|sort| !sorts.contains(sort)));
            }
        }
    }
    found.into_iter()
}

/// Lets an `else` belong to the nearest `if`. Gives the level of each group's guarded slot.
fn mark_dangling(groups: &mut [Group]) -> Vec<u8> {
    let mut guards = vec![0; groups.len()];
    for (short, long) in
        (0..guards.len()).flat_map(|a| (0..groups.len()).map(move |b| (a, b))).collect::<Vec<_>>()
    {
        let (beginning, whole) = (groups[short].form(), groups[long].form());
        let last = beginning.pieces.len() - 1;
        let sort_at = |form: &WrittenForm| Some(form.pieces.get(last)?.slot()?.sort);
        if let Some(power) = groups[short].fixity.right
            && whole.shape.len() > beginning.shape.len()
            && whole.shape.starts_with(&beginning.shape)
            && sort_at(whole) == sort_at(beginning)
        {
            groups[short].fixity.dangles = true;
            groups[long].fixity.guarded = Some(last);
            guards[long] = power + 1;
        }
    }
    guards
}

/// The operator's spellings, if `pieces` are two slots with at most one token between them.
pub fn infix_operator(pieces: &[Piece]) -> Option<&[Symbol]> {
    let [Piece::Slot(_), Piece::Literal(literal), Piece::Slot(_)] = pieces else { return None };
    (literal.tokens.len() <= 1).then(|| literal.tokens.first().map_or(&[][..], |it| it))
}

/// The operator's spellings, if `pieces` are one token and a slot.
pub fn prefix_operator(pieces: &[Piece]) -> Option<&[Symbol]> {
    let [Piece::Literal(literal), Piece::Slot(_)] = pieces else { return None };
    if let [only] = &literal.tokens[..] { Some(only) } else { None }
}

/// Lets `f - 1` be a subtraction, and never `f` applied to `- 1`.
fn keep_signs_out_of_applications(groups: &mut [Group]) {
    let infix = groups
        .iter()
        .filter_map(|it| Some((infix_operator(&it.form().pieces)?.to_vec(), it.fixity.left?)));
    let infix = Vec::from_iter(infix);
    let Some(&(_, application)) = infix.iter().find(|(operator, _)| operator.is_empty()) else {
        return;
    };
    for group in groups {
        if prefix_operator(&group.form().pieces)
            .is_some_and(|sign| infix.iter().any(|it| it.0 == sign))
        {
            group.fixity.left = Some(application);
        }
    }
}

/// The metavariables that stand for variables. An identifier by any other name is a label.
fn variable_bases(syntax: &Syntax) -> Vec<&str> {
    let forms = syntax.alternatives.iter().map(|alternative| &alternative.form);
    let bound = forms.flat_map(|form| form.binders.iter().flat_map(|binder| &form.names[binder.0]));
    bound.map(|name| &*name.base).chain(syntax.variables.iter().map(String::as_str)).collect()
}
