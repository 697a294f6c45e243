//! How maps, sets and stacks of maps are written, and the operations on them.

use super::{Standard, StandardOperations, list, one};
use crate::definition::rank::{POSTFIX, PRODUCT, Rank, SUM};
use crate::definition::syntax::{MapSort, SetSort};
use crate::term::template::Slot;
use crate::term::{FormKind, Operation, Sort};

/// No term has this sort.
fn nothing() -> Sort {
    Sort::new("no sort")
}

impl MapSort {
    fn pairs(self) -> Sort {
        Sort::new(&format!("pair of {}", self.sort.name))
    }
}

impl StandardOperations<'_> {
    /// `sets` are the sorts of sets that the part has, since a map's keys may be one.
    pub(super) fn add_map(&mut self, map: MapSort, sets: &[SetSort], is_in_a_stack: bool) {
        let MapSort { sort, key, arrow, value } = map;
        let (sides, template) = ([one(key), one(value)], format!("$ {arrow} $"));
        let pair = Standard::new(FormKind::Constructor, map.pairs(), &template, &sides, None);
        self.add(&pair, map.pairs(), &sides).is_expected = true;
        for template in ["$ ↦ $", "$ := $"].into_iter().filter(|it| *it != template && arrow != ":")
        {
            self.add(&pair.respelt(template, None), map.pairs(), &sides);
        }
        self.add_collection(FormKind::Map(pair.form), sort, map.pairs());
        // A map is a stack of one, so the operations of its stack serve wherever they can.
        self.add_lookups(sort, map, u32::from(is_in_a_stack));
        // What is added to an environment is no environment, and is never shown by a name.
        let shown = [one(sort), one(nothing())];
        let overriding = Standard::function(Operation::Override, sort, "$ ⊕ $", &shown, Some(SUM));
        self.add(&overriding, sort, &[one(sort); 2]);
        self.add_function(Operation::Fresh, Sort::NUMERAL, "fresh($)", &[one(sort)], None);
        if let Some(keys) = sets.iter().find(|set| set.member == key) {
            self.add_function(Operation::Domain, keys.sort, "dom($)", &[one(sort)], None);
            let slots = [one(sort), one(keys.sort)];
            self.add_function(Operation::Without, sort, "$ ∖ $", &slots, Some(SUM));
        }
    }

    pub(super) fn add_set(&mut self, SetSort { sort, member }: SetSort) {
        self.add_collection(FormKind::Set, sort, member);
        let (alone, two) = ([one(sort)], [one(sort); 2]);
        self.add_function(Operation::Override, sort, "$ ∪ $", &two, Some(SUM));
        self.add_function(Operation::Without, sort, "$ ∖ $", &two, Some(SUM));
        self.add_function(Operation::Intersection, sort, "$ ∩ $", &two, Some(PRODUCT));
        self.add_function(Operation::Closure, sort, "$⁺", &alone, Some(POSTFIX));
        self.add_test(Operation::Subset, &["$ ⊆ $"], &two, 0);
        self.add_test(Operation::Acyclic, &["acyclic($)"], &alone, 0);
        // `x ∈ {a, b}` and `x ∈ dom(Γ)` are tests of their own, which need no set.
        self.add_test(Operation::InDomain, &["$ ∈ $"], &[one(member), one(sort)], 1);
        self.add_test(Operation::NotInDomain, &["$ ∉ $"], &[one(member), one(sort)], 1);
    }

    pub(super) fn add_stack(&mut self, stack: Sort, block: MapSort) {
        let (whole, key) = (one(stack), one(block.key));
        self.add_lookups(stack, block, 0);
        let slots = [whole, key, one(block.value)];
        let replace = format!("$($ {} $)", block.arrow);
        self.add_function(Operation::Replace, stack, &replace, &slots, Some(POSTFIX));
        self.add_function(Operation::UpTo, stack, "$ ↾ $", &[whole, key], Some(POSTFIX));
        self.add_function(Operation::Pop, stack, "pop($)", &[whole], None);
        self.add_function(Operation::Top, block.sort, "top($)", &[whole], None);
    }

    /// The form that writes out a map or a set, and what works on both.
    fn add_collection(&mut self, kind: FormKind, sort: Sort, member: Sort) {
        let literal = Standard::new(kind, sort, "{$}", &[list(member)], None);
        self.add(&literal, sort, &[list(member)]);
        self.add(&literal.respelt("∅$", None), sort, &[list(nothing())]);
        self.add_function(Operation::OverrideAll, sort, "⋃($)", &[list(sort)], None);
        self.add_function(Operation::Size, Sort::NUMERAL, "size($)", &[one(sort)], None);
    }

    /// What works on a map and on a stack of maps alike.
    fn add_lookups(&mut self, sort: Sort, map: MapSort, penalty: u32) {
        let (whole, key) = (one(sort), one(map.key));
        let functions = [
            (Operation::Lookup, map.value, "$($)", [whole, key]),
            (Operation::Update, sort, "$[$]", [whole, list(map.pairs())]),
        ];
        for (operation, result, template, slots) in functions {
            let function = Standard::function(operation, result, template, &slots, Some(POSTFIX));
            self.add(&function, result, &slots).penalty += penalty;
        }
        self.add_test(Operation::InDomain, &["$ ∈ dom($)"], &[key, whole], penalty);
        let templates = ["$ ∉ dom($)", "$ not in dom($)"];
        self.add_test(Operation::NotInDomain, &templates, &[key, whole], penalty);
    }

    fn add_function(
        &mut self,
        operation: Operation,
        result: Sort,
        template: &str,
        slots: &[Slot],
        rank: Option<Rank>,
    ) {
        self.add(&Standard::function(operation, result, template, slots, rank), result, slots);
    }

    fn add_test(&mut self, operation: Operation, templates: &[&str], slots: &[Slot], penalty: u32) {
        let test = Standard::test(operation, templates[0], slots);
        for template in templates {
            self.add(&test.respelt(template, None), Sort::CONDITION, slots).penalty += penalty;
        }
    }
}
