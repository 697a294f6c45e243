//! The numbers by which rule functions and recorded steps name rules and premises.

/// Declares the rules that a language implements, by their names in the rule book.
macro_rules! rules {
    ($($name:ident),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule { $($name),* }

        impl Rule {
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];

            /// Premise number `index`, counted from 1 as the rule book lists them.
            pub fn premise(self, index: u8) -> $crate::source::diagnostic::PremiseRef {
                $crate::source::diagnostic::PremiseRef { rule: Self::NAMES[self as usize], index }
            }
        }

        impl From<Rule> for u8 {
            #[inline(always)]
            fn from(rule: Rule) -> u8 {
                rule as u8
            }
        }
    };
}
pub(crate) use rules;
