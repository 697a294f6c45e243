//! How rule functions and recorded steps name the rules and the premises of a book.

use std::fmt;
use std::num::NonZeroU16;

/// A rule, by its position among those that have functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(NonZeroU16);

impl RuleId {
    /// It counts from 1, so that `Option<RuleId>` takes no more room.
    #[inline(always)]
    pub fn at(position: usize) -> Self {
        Self(NonZeroU16::MIN.saturating_add(position as u16))
    }

    pub fn position(self) -> usize {
        usize::from(self.0.get()) - 1
    }
}

/// A premise, by its position in its rule. It is displayed as its number, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PremiseId(u8);

impl PremiseId {
    pub fn at(position: usize) -> Self {
        Self(position as u8)
    }

    pub fn position(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for PremiseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.position() + 1).fmt(f)
    }
}

/// Declares the enum `Rule`, of the rules that a language implements, by their names in the book.
macro_rules! rules {
    ($($name:ident),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule { $($name),* }

        impl Rule {
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];
        }

        impl From<Rule> for $crate::book::RuleId {
            #[inline(always)]
            fn from(rule: Rule) -> Self {
                Self::at(rule as usize)
            }
        }

        #[test]
        fn the_rules_are_those_of_the_book() {
            for book in RULE_FILES.iter().map(|rule_file| rule_file.book()) {
                let is_own = |name: &&&str| book.foreign_rules.iter().all(|it| it.name != **name);
                assert!(Rule::NAMES.iter().filter(is_own).eq(book.rules.iter().map(|it| &it.name)));
            }
        }
    };
}
pub(crate) use rules;

/// Declares the enum `Premise`, of the premises that rule functions can find to be false. Each has
/// its text in the book, and the rules that have it.
macro_rules! premises {
    ($($name:ident = $formula:literal in $($rule:ident),+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Premise { $($name),* }

        impl Premise {
            #[inline(always)]
            pub fn of(self, rule: Rule) -> $crate::source::diagnostic::PremiseRef {
                let (formula, rules): (_, &[Rule]) = match self {
                    $(Self::$name => ($formula, &[$(Rule::$rule),+]),)*
                };
                debug_assert!(rules.contains(&rule), "{rule:?} has no premise {self:?}");
                $crate::source::diagnostic::PremiseRef { rule: Rule::NAMES[rule as usize], formula }
            }
        }

        #[test]
        fn the_premises_are_in_the_book() {
            for premise in [$($(Premise::$name.of(Rule::$rule)),+),*] {
                assert!(RULE_FILES.iter().any(|it| it.locate(premise).is_some()), "{premise:?}");
            }
        }
    };
}
pub(crate) use premises;
