//! How the operations that every language has are written: arithmetic, maps, tests and effects.

mod collections;

use super::constructors::{infix_operator, prefix_operator};
use super::rank::{AND, COMPARISON, NOT, OR, POSTFIX, PRODUCT, Rank, SIGN, SUM};
use super::syntax::{MapSort, SetSort};
use super::tokens::literal_of;
use crate::runtime::Operator;
use crate::term::template::{Piece, Slot};
use crate::term::{Declaration, Direction, Form, FormKind, Operation, Sort, Subsorts};

const ORDERS: [(&str, Operator); 4] = [
    ("<", Operator::Less),
    ("≤", Operator::LessEq),
    (">", Operator::Greater),
    ("≥", Operator::GreaterEq),
];

/// The pieces of `template`, in which each `$` is the next of `slots`.
fn pieces(template: &str, slots: &[Slot]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (argument, text) in template.split('$').enumerate() {
        pieces.extend((!text.is_empty()).then(|| Piece::Literal(literal_of(text))));
        let slot = slots.get(argument).map(|&slot| Slot { argument: argument as u8, ..slot });
        pieces.extend(slot.map(Piece::Slot));
    }
    if let Some(Piece::Literal(first)) = pieces.first_mut() {
        first.ascii = first.ascii.trim_start().to_owned();
    }
    pieces
}

fn one(sort: Sort) -> Slot {
    Slot::of(sort)
}

fn list(sort: Sort) -> Slot {
    Slot::list_of(sort)
}

/// A form with one of the ways to write it.
#[derive(Clone)]
struct Standard {
    form: Form,
    template: String,
    rank: Option<Rank>,
}

impl Standard {
    /// `slots` tell the printer where an environment can stand.
    fn new(kind: FormKind, sort: Sort, template: &str, slots: &[Slot], rank: Option<Rank>) -> Self {
        let sorts = Vec::from_iter(slots.iter().map(|slot| slot.sort.name));
        let identity = format!("standard {template} {sorts:?} {}", sort.name);
        let make = |pieces| Form::new(&identity, sort, kind, pieces);
        let form = match rank {
            Some(rank) => rank.form(rank.fixity(ends(template)), pieces(template, slots), make),
            None => make(pieces(template, slots)),
        };
        Self { form, template: template.to_owned(), rank }
    }

    fn function(
        operation: Operation,
        sort: Sort,
        template: &str,
        slots: &[Slot],
        rank: Option<Rank>,
    ) -> Self {
        Self::new(FormKind::Function, sort, template, slots, rank).meaning(operation)
    }

    /// A function whose operands may have any sort.
    fn operator(operation: Operation, sort: Sort, template: &str, rank: Option<Rank>) -> Self {
        let slots = vec![one(Sort::ANY); template.matches('$').count()];
        Self::function(operation, sort, template, &slots, rank)
    }

    fn test(operation: Operation, template: &str, slots: &[Slot]) -> Self {
        Self::new(FormKind::Test, Sort::CONDITION, template, slots, None).meaning(operation)
    }

    fn meaning(self, operation: Operation) -> Self {
        Self { form: self.form.with_operation(operation), ..self }
    }

    fn respelt(&self, template: &str, rank: Option<Rank>) -> Self {
        Self { form: self.form, template: template.to_owned(), rank }
    }
}

fn ends(template: &str) -> (bool, bool) {
    (template.starts_with('$'), template.ends_with('$'))
}

/// The side condition `a = b`.
pub fn equation() -> Form {
    Standard::new(FormKind::Equation, Sort::CONDITION, "$ = $", &[one(Sort::ANY); 2], None).form
}

/// Adds the standard operations to the declarations of one part.
pub struct StandardOperations<'a> {
    pub declarations: &'a mut Vec<Declaration>,
    pub subsorts: &'a mut Subsorts,
    /// The sorts that the part declares.
    pub sorts: &'a [Sort],
}

/// The sort of what can stand in arithmetic on `numbers`.
fn operands(numbers: Sort) -> Sort {
    if numbers == Sort::INT { Sort::INT_OPERAND } else { Sort::DOUBLE_OPERAND }
}

impl StandardOperations<'_> {
    pub fn add_all(&mut self, maps: &[MapSort], sets: &[SetSort], stacks: &[(Sort, MapSort)]) {
        for (numbers, results) in [(Sort::INT, Sort::NUMERAL), (Sort::DOUBLE, Sort::DECIMAL)] {
            self.add_arithmetic(numbers, results);
            self.add_comparisons(one(operands(numbers)));
        }
        let plus =
            Standard::operator(Operation::Binary(Operator::Plus), Sort::ANY, "$ + $", Some(SUM));
        self.add_operator(&plus, Sort::STRING, &[one(Sort::STRING); 2]);
        self.add_logic();
        let to_double = Standard::operator(Operation::ToDouble, Sort::DOUBLE, "double($)", None);
        self.add(&to_double, Sort::DOUBLE, &[one(operands(Sort::INT))]);
        let distinct = Standard::test(Operation::Distinct, "distinct($)", &[list(Sort::ANY)]);
        self.add(&distinct, Sort::CONDITION, &[list(Sort::ANY)]);
        let collections = maps.iter().map(|map| map.sort).chain(sets.iter().map(|set| set.sort));
        let collections = Vec::from_iter(collections);
        for sort in [self.sorts, &collections, &Sort::PREDEFINED].concat() {
            self.add_tests(sort);
        }
        for &map in maps {
            self.add_map(map, sets, stacks.iter().any(|stack| stack.1 == map));
        }
        sets.iter().for_each(|&set| self.add_set(set));
        stacks.iter().for_each(|&(stack, block)| self.add_stack(stack, block));
        let stacks = stacks.iter().map(|&(stack, _)| stack);
        self.add_substitution(&Vec::from_iter(collections.into_iter().chain(stacks)));
    }

    /// The sorts in which `-3` could be a negation, or `f -3` a subtraction.
    pub fn sorts_with_negation(&self) -> Vec<Sort> {
        let is_minus = |operator: &[&str]| operator.contains(&"-");
        let mut sorts = self.sorts_with(|pieces| prefix_operator(pieces).is_some_and(is_minus));
        let applying =
            self.sorts_with(|pieces| infix_operator(pieces).is_some_and(<[_]>::is_empty));
        let subtracting = self.sorts_with(|pieces| infix_operator(pieces).is_some_and(is_minus));
        sorts.extend(subtracting.into_iter().filter(|sort| applying.contains(sort)));
        sorts
    }

    /// The sorts that have a constructor whose pieces pass `test`.
    fn sorts_with(&self, test: impl Fn(&[Piece]) -> bool) -> Vec<Sort> {
        let own = self.declarations.iter().filter(|it| it.is_constructor() && test(&it.pieces));
        let own = Vec::from_iter(own.map(|declaration| declaration.sort));
        let has_one = |sort: &Sort| own.iter().any(|&own| self.subsorts.includes(*sort, own));
        self.sorts.iter().copied().filter(has_one).collect()
    }

    /// A file's own form is preferred to one of these with the same text.
    fn add(&mut self, standard: &Standard, sort: Sort, slots: &[Slot]) -> &mut Declaration {
        let Standard { form, ref template, rank } = *standard;
        let fixity = rank.map(|rank| rank.fixity(ends(template))).unwrap_or_default();
        let declaration = Declaration::new(sort, form, pieces(template, slots));
        self.declarations.push_mut(Declaration { fixity, penalty: 1, ..declaration })
    }

    /// Adds a function that is not meant where a constructor is written with the same operator.
    fn add_operator(
        &mut self,
        standard: &Standard,
        sort: Sort,
        slots: &[Slot],
    ) -> &mut Declaration {
        let own = pieces(standard.template.trim_matches(['(', ')']), slots);
        let shares_spelling = |a: Option<&[&str]>, b: Option<&[&str]>| {
            a.zip(b).is_some_and(|(a, b)| a.iter().any(|spelling| b.contains(spelling)))
        };
        let shadowed_in = self.sorts_with(|pieces| {
            shares_spelling(infix_operator(pieces), infix_operator(&own))
                || shares_spelling(prefix_operator(pieces), prefix_operator(&own))
        });
        let declaration = self.add(standard, sort, slots);
        declaration.shadowed_in = shadowed_in;
        declaration
    }

    /// A sort such as `Value` can be computed with too, unless it has operators of its own.
    fn add_arithmetic(&mut self, numbers: Sort, results: Sort) {
        let with_operators = self.sorts_with(|pieces| infix_operator(pieces).is_some());
        for &sort in self.sorts.iter().chain([&numbers]) {
            if self.subsorts.includes(sort, results) && !with_operators.contains(&sort) {
                self.subsorts.add(operands(numbers), sort);
            }
        }
        let operations = [
            (Operation::Binary(Operator::Plus), "$ + $", SUM),
            (Operation::Binary(Operator::Minus), "$ - $", SUM),
            (Operation::Binary(Operator::Times), "$ * $", PRODUCT),
            (Operation::Binary(Operator::Divide), "$ / $", PRODUCT),
            (Operation::Remainder, "$ % $", PRODUCT),
            (Operation::Negate, "-$", SIGN),
        ];
        for (operation, template, rank) in operations {
            let slots = vec![one(operands(numbers)); template.matches('$').count()];
            self.add_operator(
                &Standard::operator(operation, Sort::ANY, template, Some(rank)),
                results,
                &slots,
            );
        }
    }

    fn add_comparisons(&mut self, number: Slot) {
        let any = one(Sort::ANY);
        for (symbol, order) in ORDERS {
            let (plain, operation) = (format!("$ {symbol} $"), Operation::Binary(order));
            self.add(&Standard::test(operation, &plain, &[any; 2]), Sort::CONDITION, &[number; 2]);
            let truth = Standard::operator(operation, Sort::BOOL, &format!("({plain})"), None);
            self.add_operator(&truth.respelt(&plain, Some(COMPARISON)), Sort::BOOL, &[number; 2]);
        }
        for ((a, first), (b, second)) in
            ORDERS[..2].iter().flat_map(|&a| [(a, ORDERS[0]), (a, ORDERS[1])])
        {
            let between = Standard::test(
                Operation::Between(first, second),
                &format!("$ {a} $ {b} $"),
                &[any; 3],
            );
            self.add(&between, Sort::CONDITION, &[number; 3]);
            if (first, second) == (Operator::LessEq, Operator::LessEq) {
                self.add_interval(&between, number);
            }
        }
    }

    /// `i ∈ 1..n`, which is `1 ≤ i ≤ n`.
    fn add_interval(&mut self, between: &Standard, number: Slot) {
        let declaration =
            self.add(&between.respelt("$ ∈ $..$", None), Sort::CONDITION, &[number; 3]);
        for (piece, argument) in [(0, 1), (2, 0)] {
            declaration.pieces[piece] = Piece::Slot(Slot { argument, ..number });
        }
    }

    fn add_logic(&mut self) {
        let connectives = [
            (Operation::Or, ["$ ∨ $", "$ || $", "$ or $"], OR),
            (Operation::And, ["$ ∧ $", "$ && $", "$ and $"], AND),
            (Operation::Not, ["¬$", "!$", "not $"], NOT),
        ];
        for (operation, templates, rank) in connectives {
            let standard = Standard::operator(operation, Sort::BOOL, templates[0], Some(rank));
            let slots = vec![one(Sort::BOOL); templates[0].matches('$').count()];
            for template in templates {
                self.add_operator(&standard.respelt(template, Some(rank)), Sort::BOOL, &slots);
            }
        }
    }

    /// What can be said of terms of any sort.
    fn add_tests(&mut self, sort: Sort) {
        let (any, two) = (one(Sort::ANY), [one(sort); 2]);
        let equal = Standard { form: equation(), template: "$ = $".into(), rank: None };
        self.add(&equal, Sort::CONDITION, &two).penalty += u32::from(self.sorts.contains(&sort));
        self.add(&Standard::test(Operation::NotEqual, "$ ≠ $", &[any; 2]), Sort::CONDITION, &two);
        for (operation, templates) in
            [(Operation::Equal, &["($ = $)", "($ == $)"][..]), (Operation::NotEqual, &["($ ≠ $)"])]
        {
            let truth = Standard::operator(operation, Sort::BOOL, templates[0], None);
            for template in templates {
                self.add_operator(&truth.respelt(template, None), Sort::BOOL, &two);
            }
        }
        for (operation, template) in
            [(Operation::Member, "$ ∈ {$}"), (Operation::NotMember, "$ ∉ {$}")]
        {
            let test = Standard::test(operation, template, &[any, list(Sort::ANY)]);
            self.add(&test, Sort::CONDITION, &[one(sort), list(sort)]);
        }
        for (direction, template) in
            [(Direction::Input, "input($)"), (Direction::Output, "output($)")]
        {
            let effect =
                Standard::new(FormKind::Effect(direction), Sort::CONDITION, template, &[any], None);
            self.add(&effect, Sort::CONDITION, &[one(sort)]);
        }
    }

    /// `e[x := e′]`, where a variable is a term of the sort of `e′`.
    fn add_substitution(&mut self, collections: &[Sort]) {
        let (pairs, any) = (Sort::new("replacement"), one(Sort::ANY));
        let pair =
            Standard::new(FormKind::Constructor, pairs, "$ := $", &[one(Sort::ID), any], None);
        let slots = [any, list(pairs)];
        let substitute =
            Standard::function(Operation::Substitute, Sort::ANY, "$[$]", &slots, Some(POSTFIX));
        let has_variables = |sort: &&Sort| self.subsorts.includes(**sort, Sort::ID);
        let with_variables = Vec::from_iter(self.sorts.iter().filter(has_variables));
        for &sort in &with_variables {
            for template in ["$ := $", "$ ↦ $"] {
                self.add(&pair.respelt(template, None), pairs, &[one(Sort::ID), one(*sort)]);
            }
        }
        let is_map =
            |sort: &&Sort| collections.iter().any(|&own| self.subsorts.includes(own, **sort));
        let targets = self.sorts.iter().filter(|sort| !with_variables.is_empty() && !is_map(sort));
        for &sort in Vec::from_iter(targets) {
            self.add(&substitute, sort, &[one(sort), list(pairs)]);
        }
    }
}
