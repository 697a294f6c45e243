//! What a grammar keeps of the format that it was read from.

use std::rc::Rc;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum GrammarFormat {
    /// The `.grammar` notation.
    #[default]
    Native,
    Aladin,
    Yacc,
    Cup,
    Lbnf,
    /// BNF, EBNF, or productions as slides have them.
    Bnf,
}

impl GrammarFormat {
    pub fn name(self) -> &'static str {
        ["grammar", "aladin", "yacc", "cup", "lbnf", "bnf"][self as usize]
    }

    /// The format that the ending of a file's name, in lower case, is kept for.
    pub fn of_ending(ending: &str) -> Option<Self> {
        Some(match ending {
            "grammar" => Self::Native,
            "aladin" => Self::Aladin,
            "y" | "yy" | "ypp" | "yxx" | "yacc" | "bison" => Self::Yacc,
            "cup" => Self::Cup,
            "cf" | "lbnf" | "bnfc" => Self::Lbnf,
            _ => return None,
        })
    }

    /// Whether it has semantic rules, in which `E1` may be an occurrence of `E`.
    pub fn has_attributes(self) -> bool {
        matches!(self, Self::Native | Self::Aladin)
    }

    /// Whether it says what the text of a named token is. If not, an input has the token's name.
    pub fn spells_tokens(self) -> bool {
        matches!(self, Self::Native | Self::Aladin | Self::Lbnf)
    }

    pub fn is_for_lr_parser(self) -> bool {
        matches!(self, Self::Yacc | Self::Cup | Self::Lbnf)
    }
}

#[derive(Clone, Default)]
pub struct Origin {
    pub format: GrammarFormat,
    /// The nonterminals that stand for the options, repetitions and groups of EBNF.
    pub helpers: Vec<Rc<str>>,
    pub abstract_syntax: Option<Rc<AbstractSyntax>>,
}

/// How the labels of an LBNF grammar make an abstract syntax tree of a parse tree.
#[derive(Default)]
pub struct AbstractSyntax {
    /// For each production, its tree. The arguments are the symbols that are no literals.
    pub templates: Vec<Template>,
    /// The body of each `define`. None is recursive.
    pub functions: Vec<Template>,
    /// The tokens whose trees hold their line and column.
    pub position_tokens: Vec<Rc<str>>,
    /// The tokens among `Integer`, `Double`, `Char` and `String` that the grammar does not define itself.
    pub value_tokens: Vec<Rc<str>>,
}

/// A tree with arguments.
pub enum Template {
    Argument(usize),
    /// A literal: the name of its token, and its text.
    Value(&'static str, Rc<str>),
    Constructor(Rc<str>, Vec<Template>),
    /// The index of a function, and its arguments.
    Call(usize, Vec<Template>),
    /// Some members, and the list that follows them.
    List(Vec<Template>, Option<Box<Template>>),
}
