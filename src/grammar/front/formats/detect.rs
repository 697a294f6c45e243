//! Tells the format of a grammar from the ending of its file and from its text.

use regex_automata::meta::Regex;

use crate::grammar::origin::GrammarFormat;
use crate::source::Source;

/// A declaration, a semantic rule or an action of the `.grammar` notation.
const NATIVE: &str = concat!(
    r"(?m)^[ \t]*(token +[^ ]+ *= */|skip */|(syn|inh) +(copy +)?[^ ]+\.[A-Za-z]|start +[A-Za-z_][^ ]*\r?$",
    r"|caseless\r?$|%(left|right|nonassoc|precedence) )|\{[ \t\r\n]*([A-Za-z][^ \n]*\.[A-Za-z0-9_]+ *:?=|print *\()",
);
const YACC: &str = r"(?m)^[ \t]*%%([ \t\r/]|$)";
const CUP: &str = r"(?m)^[ \t]*non *terminal[ \t\r\n]+[^ \t\r\n:=]";
/// A rule with a label, or a macro.
const LBNF: &str = concat!(
    r"(?m)^[ \t]*(([A-Za-z][A-Za-z0-9_']*|_)[ \t]*\.[ \t]*[A-Z\[][^ \t\n]*[ \t]*::=",
    r"|(entrypoints|coercions|separator|terminator|rules)[ \t]+(nonempty|[A-Z\[]))",
);
const ALADIN: &str = r"\A[ \t\r\n]*(%|(TYPE|CONST|NONTERM|RULE)([ \t\r\n]|$))";

/// The ending of the file's name, in lower case.
pub fn ending(source: &Source) -> String {
    source.name().rsplit_once('.').map(|(_, ending)| ending.to_lowercase()).unwrap_or_default()
}

/// `None` for a text that may be in the `.grammar` notation or in BNF.
pub fn format(source: &Source) -> Option<GrammarFormat> {
    let has = |pattern| Regex::new(pattern).is_ok_and(|regex| regex.is_match(source.text()));
    let ending = ending(source);
    if let Some(format) = GrammarFormat::of_ending(&ending) {
        return Some(format);
    }
    let is_bnf = matches!(&*ending, "bnf" | "ebnf");
    Some(match () {
        _ if has(YACC) && !has("::=|->|→") => GrammarFormat::Yacc,
        _ if has(YACC) && has(r"(?m)^%(\{|token|union|start|type)") => GrammarFormat::Yacc,
        _ if has(ALADIN) && has(r"(?-u:\b)RULE[ \t\r\n]") => GrammarFormat::Aladin,
        // The comments of a text in BNF may hold anything.
        _ if has(NATIVE) => return (!is_bnf).then_some(GrammarFormat::Native),
        _ if has(CUP) => GrammarFormat::Cup,
        _ if has(LBNF) && has(";") => GrammarFormat::Lbnf,
        _ if is_bnf => GrammarFormat::Bnf,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::{Source, format};

    #[test]
    fn a_text_tells_its_format() {
        for (text, expected) in [
            ("%token A\n%%\ns : A { p->q; } ;", "yacc"),
            ("%%\ns : 'a' ;", "yacc"),
            ("%left '+'\nE -> E '+' E | 'n'", "grammar"),
            ("E -> 'n' { E.v = 1 }", "grammar"),
            ("% sums\nNONTERM s: v: INT;\nRULE s ::= 'A' END", "aladin"),
            ("terminal A;\nnon terminal s;\ns ::= A;", "cup"),
            ("Num. Exp ::= Integer ;", "lbnf"),
            ("rules Type ::= \"int\" | \"bool\" ;", "lbnf"),
            ("1. S ::= a ; b\n2. S ::= c", ""),
            ("% sums\nS -> a", ""),
        ] {
            assert_eq!(
                format(&Source::new("-", text)).map_or("", |it| it.name()),
                expected,
                "{text}"
            );
        }
    }
}
