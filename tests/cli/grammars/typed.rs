//! BNF, EBNF, and productions as they are typed from a slide.

use insta::assert_snapshot;

use super::file;

/// Asserts how each text is read. In both columns, ` ¶ ` ends a line.
fn assert_readings(name: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let report = file(name, &text.replace(" ¶ ", "\n")).report();
        let lines = report["read_as"].as_str().unwrap_or_default().lines();
        let joined = lines.fold(String::new(), |all, line| match line.starts_with(' ') {
            true => format!("{all} {}", line.trim_start()),
            false => format!("{all} ¶ {line}"),
        });
        assert_eq!(joined.trim_start_matches(" ¶ "), expected.replace('`', "\""), "{text}");
    }
}

#[test]
fn symbols_that_run_together_are_split() {
    assert_readings(
        "g.txt",
        &[
            ("P → 0P0 | 1P1 | 01", "P -> `0` P `0` | `1` P `1` | `0` `1`"),
            (
                "A → BA′ ¶ A′ → -BA’ | ϵ ¶ B → [A] | id",
                "A -> B A' ¶ A' -> `-` B A' | ε ¶ B -> `[` A `]` | `id`",
            ),
            ("R -> RR+ | R* | (R)* | x", "R -> R R `+` | R `*` | `(` R `)` `*` | `x`"),
            ("S -> XY, X -> xX | x, Y -> yz | Λ", "S -> X Y ¶ X -> `x` X | `x` ¶ Y -> `y` `z` | ε"),
            ("D -> D-N | N ¶ N -> nought", "D -> D `-` N | N ¶ N -> `nought`"),
            ("S -> ID S | NUM", "S -> `ID` S | `NUM`"),
            ("L -> L1 , x | L₂ y | x", "L -> L `,` `x` | L `y` | `x`"),
            ("N -> N0 | N1 | 1", "N -> N `0` | N `1` | `1`"),
        ],
    );
}

#[test]
fn marks_without_quotes_are_terminals() {
    assert_readings(
        "g.txt",
        &[
            (
                "Or -> Or || Cmp | Cmp ¶ Cmp -> !x | x<=x | x # x",
                "Or -> Or `||` Cmp | Cmp ¶ Cmp -> `!` `x` | `x` `<=` `x` | `x` `#` `x`",
            ),
            (
                "Ty -> Ty -> Ty | Ty* | { Ty } | v [ n ]",
                "Ty -> Ty `->` Ty | Ty `*` | `{` Ty `}` | `v` `[` `n` `]`",
            ),
            ("Tm -> λ v . Tm | v | λ", "Tm -> `λ` `v` `.` Tm | `v` | ε"),
            (
                "St -> v := Ex ; ¶ Ex -> 1 .. 9 | Ex++",
                "St -> `v` `:=` Ex `;` ¶ Ex -> `1` `..` `9` | Ex `++`",
            ),
            ("Ex -> Ex + n | Ex '|' n | \"n\"", "Ex -> Ex `+` `n` | Ex `|` `n` | `n`"),
            ("Br -> ( | ) | [ | ]", "Br -> `(` | `)` | `[` | `]`"),
        ],
    );
}

#[test]
fn rules_are_found_among_numbers_headings_and_comments() {
    assert_readings(
        "g.txt",
        &[
            (
                "1. S ::= A b ¶ 2.   | c ¶ (3) A --> eps ¶   --> a",
                "S -> A `b` | `c` ¶ A -> ε | `a`",
            ),
            (
                "Lists of atoms: ¶  ¶ L : ( L ) ¶   | atom ¶  ¶ where atom is a word",
                "L -> `(` L `)` | `atom`",
            ),
            (
                "# sums ¶ S -> S + n   // to the left ¶ -- or ¶    | n  # a number",
                "S -> S `+` `n` | `n`",
            ),
            ("S => a T ; ¶ T => b | ;", "S -> `a` T ¶ T -> `b` | ε"),
            ("S ::= ¶   | a | ¶   | b | '' | %empty | \\epsilon", "S -> `a` | `b` | ε | ε | ε"),
            (
                "noun phrase -> the noun ¶ noun -> owl | noun phrase s",
                "noun_phrase -> `the` noun ¶ noun -> `owl` | noun_phrase `s`",
            ),
        ],
    );
}

#[test]
fn bnf_has_angle_brackets_and_perhaps_repetitions() {
    assert_readings(
        "g.bnf",
        &[
            (
                "<a b> ::= a <c> ¶ <c> ::= c | <empty> | < | \" <c> \"",
                "a_b -> `a` c ¶ c -> `c` | ε | `<` | `\\`` c `\\``",
            ),
            ("< d > ::= 0 | 1 | ... | 3 | < d >", "d -> `0` | `1` | `2` | `3` | d"),
            (
                "⟨l⟩ ::= x { , x } [ ; ]",
                "l -> `x` l_rep l_opt ¶ l_rep -> `,` `x` l_rep | ε ¶ l_opt -> `;` | ε",
            ),
            (
                "<s> ::= ( + | - ) ( <t>+ ) ¶ <t> ::= t",
                "s -> s_group `(` t s_rep `)` ¶ s_rep -> t s_rep | ε ¶ s_group -> `+` | `-` ¶ t -> `t`",
            ),
        ],
    );
}

#[test]
fn ebnf_comes_in_dialects() {
    assert_readings(
        "g.ebnf",
        &[
            (
                "odd one = '1', 2 * '\\' - 'x' ; (* a (* b *) *) b = [ odd one | ? any ? ] .",
                "odd_one -> `1` `\\\\` `\\\\` ¶ b -> odd_one | any | ε",
            ),
            (
                "[1] s ::= (#x20 | [a-b])+ /* white */",
                "s -> s_group s_rep ¶ s_group -> ` ` | `a` | `b` ¶ s_rep -> s_group s_rep | ε",
            ),
            (
                "s ¶   : t? '\\'' t? // quoted ¶   ; ¶ t : 'x'..'y' | \"\"\" ;",
                "s -> s_opt `'` s_opt ¶ s_opt -> t | ε ¶ t -> `x` | `y` | `\\``",
            ),
            ("s = A { B | C } .", "s -> A s_rep ¶ s_rep -> B s_rep | C s_rep | ε"),
        ],
    );
    let string = file("g.ebnf", "string ::= '\"' [^\"\\]* '\"'");
    string.eval("\"a/é\"");
    string.on("eval", "\"\\\"").complains(3, "no token of the grammar begins with");
}

#[test]
fn the_report_shows_the_reading_and_what_has_no_rule() {
    assert_snapshot!(
        file("g.ebnf", "Sums.\nsum = term { \"+\" trem } .\nterm = ID .").run("check").seen()
    );
}
