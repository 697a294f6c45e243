//! The files of yacc, CUP and BNFC, and `grammar convert`.

use insta::assert_snapshot;
use serde_json::{Value, json};

use super::{Subject, file, grammar};
use crate::harness::{entail, files, read};

/// The productions, the LALR(1) states, and the conflicts of each kind.
fn figures(subject: &Subject) -> Value {
    let report = subject.report();
    let counts = &report["conflict_counts"]["lalr"];
    json!([
        report["productions"],
        report["lalr_states"],
        counts["shift_reduce"],
        counts["reduce_reduce"]
    ])
}

fn converted(name: &str, text: &str) -> String {
    file(name, text).run("convert").exits(0)
}

#[test]
fn each_example_keeps_its_table_when_it_is_converted() {
    for path in files("programs/grammar-formats") {
        let original = file(path.rsplit('/').next().unwrap_or_default(), &read(&path));
        let converted = grammar(&original.run("convert").exits(0));
        assert_eq!(figures(&converted), figures(&original), "{path}");
        assert_eq!(converted.run("check").err, "");
        for sentence in original.run("sample --count 3").exits(0).lines() {
            original.eval(sentence);
            converted.eval(sentence);
        }
    }
}

#[test]
fn code_is_skipped_whatever_it_holds() {
    let text = r#"%{ const char *end = "%}"; /* %} */ %}
%code requires { namespace n { struct s; } }
%define api.value.type {std::variant<int, std::vector<int>>}
%name-prefix = "g_"
%token <std::pair<int, int>> PAIR 258 _("a pair"), END 0 "end of file"
%%
top[result] : PAIR[p] <int>{ $$ = 1'000 + '}'; }[n] dotted.name { puts(R"x(}")x"); } %dprec 1
  | %empty { /* } */ // }
    } ;
  | '\x7b' '\175' "a pair" %?{ ok() } error
%type <int> dotted.name;
dotted.name: '\\' = { f('\\', "\\"); }
%%
} unbalanced ' epilogue
"#;
    assert_snapshot!(file("g.y", text).run("convert").seen());
}

#[test]
fn precedence_counts_as_in_bison() {
    let sums = |declarations: &str, marker: &str| {
        figures(&file("g.y", &format!("{declarations}\n%%\ne : e '+' e {marker} | 'n' ;")))
    };
    assert_eq!(sums("", ""), json!([2, 5, 1, 0]));
    assert_eq!(sums("%left '+'", ""), json!([2, 5, 0, 0]));
    assert_eq!(sums("%nonassoc '+'", ""), json!([2, 5, 0, 0]));
    assert_eq!(sums("%precedence '+'", ""), json!([2, 5, 1, 0]));
    assert_eq!(sums("%left '+'", "%prec 'n'"), json!([2, 5, 1, 0]));
    // The last terminal decides, even if it has no precedence.
    assert_eq!(
        figures(&file("g.y", "%left '+'\n%%\ne : e '+' 'x' e | 'n' ;")),
        json!([2, 6, 1, 0])
    );
    // No shift leads to the states of the second production any more.
    let pruned = "%left 'b'\n%left 'a'\n%%\ns : t 'b' ;\nt : 'a' | 'a' 'b' 'c' ;";
    assert_eq!(figures(&file("g.y", pruned)), json!([3, 5, 0, 0]));
}

#[test]
fn cup_settles_a_conflict_if_either_side_has_a_precedence() {
    let text = "package a.b; import static java.lang.Math.*;
init with {: begin(); :}; scan with {: return next(); :}
terminal java.util.Map<String, int[]> N, left; terminal PLUS;
non terminal start, never; nonterminal Integer e;
precedence left PLUS;
start with start;
e ::= e:l PLUS {: a(); :} {: b(); :} e:r {: c(); :} %prec PLUS | left e | N | never;
start ::= e;";
    let subject = file("g.cup", text);
    assert_eq!(figures(&subject), json!([6, 9, 0, 0]));
    assert_eq!(subject.report()["unproductive"], json!(["never"]));
    assert_snapshot!(
        subject.on("eval --tree", "left N PLUS N").exits(0) + &converted("g.cup", text)
    );
}

#[test]
fn an_input_is_parsed_as_the_tool_would() {
    let power = file("power.y", &read("programs/grammar-formats/power.y"));
    let tree = power.on("eval --tree", "- NUM ^ NUM ^ NUM - NUM").exits(0);
    assert_snapshot!(tree + &power.on("eval", "if NUM then IF NUM THEN NUM else NUM").seen());
    let chained = file("g.y", "%nonassoc '<'\n%%\ne : e '<' e | 'n' ;");
    chained.on("eval", "n < n < n").complains(3, "expected the end of the input, found `<`");
    // The choice that yacc makes here leads nowhere, as in a grammar for a GLR parser.
    file("g.y", "%%\ns : a 'x' 'y' | b 'x' 'z' ; a : ; b : ;").eval("x z");
}

#[test]
fn labels_give_the_tree_that_bnfc_prints() {
    let subject = file(
        "g.cf",
        r#"{- The start is the first category. -}
All. Top ::= [[Item]] "" ;
terminator nonempty [Item] "." ;
[]. [Item] ::= ; (:[]). [Item] ::= Item ; (:). [Item] ::= Item "and then" [Item] ;
rules Item ::= "nil" | "?" | Integer | Double Char | String | Tag | Word ;;
pair. Item ::= "<" Item Item ">" ;
define pair a b = Many (a : [b, Text "\n" 1.50]) ;
internal Many. Item ::= [Item] ;
position token Tag '@' (char - ["@ .\n"])+ ;
token Word upper {"-/"}? (lower | digit | eps)* ;
comment "(*" "*)" ;"#,
    );
    let input = "nil and then ? . (* a *) . 007 and then 0.05 '\\'' .\n\"å\\t\" and then <@a/b É-/t1> . (* b *)";
    assert_snapshot!(subject.eval(input));
    let long = file("g.cf", "terminator Integer \"\" ;").eval(&"1 ".repeat(50_000));
    assert_eq!(long, format!("[{}]\n", vec!["1"; 50_000].join(",")));
}

#[test]
fn rules_without_a_word_for_their_label_are_numbered() {
    let text = r#"separator Op ", " ;
rules Op ::= "a_1" | "+" | Integer | "x'" | "(" [Op] ")" ; rules Op ::= "b c" | "d" ;"#;
    let tree = file("g.cf", text).eval("a_1, +, 7, x',(), b  c, d");
    assert_eq!(tree, "[Op_a_1,Op1,OpInteger 7,Op2,Op3 [],Op4,Op_d]\n");
}

#[test]
fn lists_and_coercions_are_expanded_as_in_bnfc() {
    let text = r#"S. S ::= [A] [B] [C] [D] E1 ;
separator A "," ; separator nonempty B "," ; terminator nonempty C ";" ; separator D "" ;
rules A ::= "a" ; rules B ::= "b" ; rules C ::= "c" ; rules D ::= "d" ; N. E2 ::= Integer ;
coercions E 2 ; layout "where" ; entrypoints S, E ;"#;
    assert_snapshot!(file("g.cf", text).run("convert").seen());
}

#[test]
fn a_mistake_is_named_in_the_terms_of_its_format() {
    let mistakes = [
        ("g.y", "%%\ns : s1 ;"),
        ("g.y", "%%\ns : 'a' { if (x) { ;\nt : 'b' ;"),
        ("g.y", "%token A\n%%\ns A ;"),
        ("g.y", "%token A\n%%\nA : 'a' ;"),
        ("g.cup", "non terminal s;\ns ::= A;"),
        ("g.cup", "terminal A; non terminal s, t;\ns ::= A\nt ::= A;"),
        ("g.cf", "Add. Exp ::= Exp \"+\" Exp1 ;"),
        ("g.cf", "All. Top ::= [Top] ;"),
        ("g.cf", "Exp ::= Integer ;"),
        ("g.cf", "A. Exp ::= Integer\nB. Exp ::= Ident ;"),
        ("g.cf", "_. Exp ::= Integer Integer ;"),
        ("g.cf", "f. Exp ::= Integer ;\ndefine f x = C (f x) ;"),
        ("g.cf", "A. Exp ::= T ;\ntoken T letter+ - {\"if\"} ;"),
        ("g.cf", "A. Exp ::= Integer ; {- open"),
        ("g.ebnf", "a = \"x\" ( \"y\" ;\nb = \"z\" ;"),
        ("g.ebnf", "a = \"x\" ;\nb \"z\" ;"),
        ("g.grammar", "E -> E + T | T\nT -> id"),
    ];
    assert_snapshot!(String::from_iter(
        mistakes.map(|(name, text)| file(name, text).run("check").seen())
    ));
}

#[test]
fn each_reader_has_limits() {
    let nested = |open: &str, inner: &str, close: &str| {
        [&open.repeat(20_000), inner, &close.repeat(20_000)].concat()
    };
    let doubling =
        String::from_iter((0..60).map(|n| format!("define f{n} x = f{} (P x x) ;\n", n + 1)));
    for (name, text, limit) in [
        ("g.ebnf", format!("a = {} ;", nested("(", "\"x\"", ")")), "limit::nesting"),
        ("g.ebnf", format!("a = {} ;", "[!-~a-z] ".repeat(20_000)), "limit::size"),
        ("g.cf", format!("A. A ::= {} ;", nested("[", "A", "]")), "limit::nesting"),
        ("g.cf", format!("token T {} ;", nested("(", "'a'", ")")), "limit::nesting"),
        ("g.cf", "coercions Exp 99999999999999999999 ;".repeat(1000), "limit::size"),
        ("g.cf", format!("f0. A ::= Integer ;\n{doubling}"), "limit::fuel"),
        ("g.cup", format!("terminal List{} A;", nested("<", "T", ">")), "limit::nesting"),
        ("g.y", format!("%%\ns : {} ;", "'a' ".repeat(600_000)), "limit::size"),
    ] {
        file(name, &text).on("eval --fuel 1000000", "1").complains(6, limit);
    }
    file("g.y", &format!("%%\ns : 'a' {} ;", nested("{", "", "}"))).eval("a");
}

#[test]
fn the_text_tells_the_format_where_the_name_does_not() {
    for path in files("programs/grammar-formats") {
        let named = entail(&format!("grammar convert {path}"), "").exits(0);
        assert_eq!(entail("grammar convert -", &read(&path)).exits(0), named, "{path}");
    }
    // A file in the `.grammar` notation opens under any name.
    for name in ["g.y", "g.cup", "g.cf", "g.bnf", "g.txt"] {
        assert_eq!(file(name, "syn S.n\nS -> 'a' { S.n = 1 }").eval("a"), "S.n = 1\n");
    }
    grammar("S -> 'a'").run("convert -o out.y").complains(2, "the .grammar notation");
}

#[test]
fn names_that_the_notation_lacks_are_changed_apart() {
    let text = "%token a-b a_b epsilon\n%left x.y\n%%\na.b : a-b a_b epsilon { } 'c' %prec x.y ;";
    assert_snapshot!(converted("g.y", text));
    grammar(&converted("g.y", text)).eval("a-b a_b epsilon c");
}
