//! The mistakes and the slips in a rule file, and what is said about each.

use insta::assert_snapshot;

use crate::harness::{Ran, Scratch, read};

/// `entail rules` on the shipped `language`, with the first `old` replaced by `new`.
fn changed(language: &str, old: &str, new: &str) -> Ran {
    let text = read(format!("programs/languages/{language}.rules"));
    assert!(text.contains(old), "{old}");
    Scratch::new().with("l.rules", text.replacen(old, new, 1)).entail("rules l.rules")
}

fn reports(code: i32, changes: &[(&str, &str, &str)]) -> String {
    let report = |&(language, old, new): &(&str, &str, &str)| {
        let ran = changed(language, old, new);
        assert_eq!(ran.code, code, "{new}\n{}", ran.err);
        assert!(ran.err.contains("help:"), "{new}\n{}", ran.err);
        format!("> {}\n{}", new.trim().replace('\n', " / "), ran.err)
    };
    changes.iter().map(report).collect()
}

#[test]
fn each_mistake_has_a_place_and_a_fix() {
    assert_snapshot!(reports(
        3,
        &[
            ("tiny", "language tiny", "langauge tiny"),
            ("tiny", "judgments", "judgmnts"),
            ("tiny", "e : Exp", "e : Expr"),
            ("tiny", "b : Bool", "b, e : Bool"),
            ("tiny", "Γ ⊢ e₂ : t\n", "Γ ⊢ a₂ : t\n"),
            ("tiny", "Γ ⊢ n : int", "Γ ⊢ n : n"),
            ("tiny", "Γ ⊢ n : int", "Γ ⊢ n : 1 + 2"),
            ("tiny", "Γ ⊢ n : int", "Γ ⊢ n : itn"),
            ("tiny", "ρ ⊢ e₁ ⇓ m\nρ ⊢ e₂ ⇓ n\n", "ρ ⊢ e₁ ⇓ m\nm₁ = m + n\nρ ⊢ e₂ ⇓ n\n"),
            ("tiny", "⇓ ρ(x)", "⇓ ρ′(x)"),
            ("tiny", "─ Truth", "─ Number"),
            ("tiny", "[binds x in e₂]", "[binds x in e]"),
            ("tiny", "typing      {}", "typing      Γ"),
            ("tiny", "Γ ⊢ e₁ : bool\nΓ", "Γ ⊢ e₁ : bool    Γ"),
            ("tiny", "Value ::= n | b", "Value ::= n | b | [v₁, …, v₂]"),
            ("tiny", "Value ::= n | b", "Value ::= n | b | v₁ + v₂  [right 9]"),
            ("tiny", "Value ::= n | b", "Exp ::= n | b"),
            ("tiny", "[gives v]", "[gives v]\nfunctions\n  twice(Int) : Int\n  twice(n) = true"),
            ("refs", "l = fresh(μ)", "l ∉ dom(μ)"),
            ("refs", "Γ[x ↦ t₁] ⊢ e :", "Γ, x : t₁ ⊢ e :"),
            ("refs", "e[x := v], μ", "e[v/x], μ"),
            ("refs", "l = fresh(μ)", "x = fresh(μ)"),
            ("tiny", "ρ ⊢ v ⇓ v\n", "ρ ⊢ v ⇓ v\nif v ≠ 0\n"),
            ("refs", " until v", ""),
            ("imp", "skip /", "C -> \"go\" Command1 Command2\n  skip /"),
            ("imp", "skip /", "Command -> \"go\" Test ⇒ print Test\n  skip /"),
        ]
    ));
}

#[test]
fn slips_are_warned_of() {
    assert_snapshot!(reports(
        0,
        &[
            ("tiny", "| e₁ * e₂ ", "| e₁ - e₂ [left 2] | e₁ * e₂ "),
            ("imp", "⟨c₁; c₂, σ⟩ ⇓ σ″", "⟨c₁; c₂, σ⟩ ⇓ σ′"),
            ("refs", "⟨ifz 0 then", "⟨ifz n then"),
            ("refs", " [binds f in e]", ""),
            ("refs", "| rec f => e ", "| rec f : t => e [right 0] | rec f => e "),
        ]
    ));
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let forms: String = (0..600).map(|number| format!("| word{number} ")).collect();
    changed("tiny", "| e₁ * e₂ ", &format!("{forms}| e₁ * e₂ ")).complains(6, "limit of 500 forms");
    let nested = format!("Γ ⊢ {}n{} : int", "(".repeat(2000), ")".repeat(2000));
    changed("tiny", "Γ ⊢ n : int", &nested).complains(3, "too long");
}

#[test]
fn a_program_with_two_readings_shows_both() {
    let rules = "language two\n\nmetavariables\n  x : Id\n  e : Exp\n\nsyntax\n  Exp ::= x | e₁ e₂ [left 1] | x(e)\n\nprogram e\n";
    let folder = Scratch::new().with("two.rules", rules).with("p", "f(y)");
    assert_snapshot!(folder.entail("parse --lang two.rules p").seen());
}

#[test]
fn operators_without_levels_need_parentheses() {
    let rules =
        read("programs/languages/tiny.rules").replace("[left 2]", "").replace("[left 3]", "");
    let folder = Scratch::new()
        .with("l.rules", &rules)
        .with("a.tiny", "(2 * 3) + 4")
        .with("b.tiny", "2 * 3 + 4");
    assert_eq!(folder.entail("run a.tiny").exits(0), "10\n");
    folder.entail("run b.tiny").complains(3, "2 * (3 + 4)");
    folder.write("l.rules", rules.replace("Γ ⊢ e₁ * e₂ : int", "Γ ⊢ e₁ * e₂ + e₃ : int"));
    folder.entail("rules l.rules").complains(3, "(e₁ * e₂) + e₃");
}

#[test]
fn a_forgotten_premise_does_not_make_a_run_guess_programs() {
    let rules = read("programs/languages/tiny.rules").replace("ρ ⊢ e₃ ⇓ v", "ρ ⊢ e ⇓ v");
    let folder = Scratch::new().with("l.rules", rules).with("a.tiny", "if false then 1 else 2");
    folder.entail("run a.tiny").complains(7, "no rule applies to `{} ⊢ α ⇓ ?`");
}
