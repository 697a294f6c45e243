//! Derivations as students type them: numbered lines, trees, LaTeX and Markdown.

use insta::assert_snapshot;

use crate::harness::{Scratch, entail, files, read};

const STYLES: &str = "programs/proofs/styles";

#[test]
fn each_style_verifies() {
    for proof in files(STYLES) {
        entail(&format!("verify {proof}"), "").exits(0);
    }
}

/// Each derivation in the file has one place with `«true¦false»`, and its flags after its `@@`.
#[test]
fn no_leniency_lets_a_false_twin_pass() {
    let all = read("tests/proofs/twins.txt");
    let twins = Vec::from_iter(all.split("\n@@").skip(1));
    assert!(twins.len() > 200);
    for twin in twins {
        let (flags, text) = twin.split_once('\n').expect("a line of flags");
        for (kept, code) in [(0, 0), (1, 1)] {
            let mut parts = text.split('«');
            let choose = |part: &str| {
                let (choices, after) = part.split_once('»').expect("a closed choice");
                format!("{}{after}", choices.split('¦').nth(kept).expect("two choices"))
            };
            let proof = String::from(parts.next().unwrap_or_default())
                + &String::from_iter(parts.map(choose));
            let ran = entail(&format!("verify {flags} -"), &proof);
            assert_eq!(ran.code, code, "{proof}\n{}", ran.err);
        }
    }
}

#[test]
fn one_false_step_is_found_at_its_line() {
    let slips = [
        ("numbered.txt", "(1) Γ(rate) = double", "(1) Γ(rate) = int", 5),
        ("numbered.txt", "2.5 : double", "2.5 : int   ", 7),
        ("numbered.txt", "done : bool ∈", "done : int ∈", 9),
        ("numbered.txt", "(3), (2)", "(3), (3)", 8),
        ("numbered.txt", "from 4", "from 6", 9),
        ("tree.txt", "γ(k) = 6", "γ(k) = 5", 5),
        ("tree.txt", "⟨5; γ'⟩", "⟨6; γ'⟩", 6),
        ("tree.txt", "⟨30;", "⟨36;", 8),
        ("pieces.txt", "[Exp]", "[Return]", 10),
        ("pieces.txt", "|- 9 : int", "|- 9 : bool", 17),
        ("left-out.txt", "ok : bool ⊢", "⊢", 3),
        ("left-out.txt", "2 : int  by", "2 : bool  by", 9),
        ("left-out.txt", "⇒ Γ, a : int, b : int", "⇒ Γ, a : int", 11),
        ("ebproof.tex", "&= 7", "&= 2", 14),
        ("ebproof.tex", "{3,\\;", "{2,\\;", 17),
        ("bussproofs.tex", "(4.4)", "(4.3)", 6),
        ("bussproofs.tex", r"\RL{Dereference} ", r"\RL{Widen subrange} ", 12),
        ("proof-sty.tex", r"4 : \mathsf{int}}{}", r"4 : \mathsf{int} \to \mathsf{int}}{}", 6),
        ("mathpartir.tex", r"{p : \mathsf{bool} \in", r"{q : \mathsf{bool} \in", 4),
        ("homework.md", "n > 3 ⇓ true", "n > 3 ⇓ false", 15),
        ("homework.md", r"\{0 \mapsto 0\}", r"\{0 \mapsto 4\}", 23),
    ];
    for (file, old, new, line) in slips {
        let text = read(format!("{STYLES}/{file}"));
        assert!(text.contains(old), "{old}");
        let ran = entail("verify --message-format json -", &text.replacen(old, new, 1));
        let first: serde_json::Value =
            serde_json::from_str(ran.err.lines().next().unwrap_or_default()).expect(new);
        assert_eq!(
            (ran.code, first["span"]["line"].as_u64()),
            (1, Some(line)),
            "{new}\n{}",
            ran.err
        );
    }
}

#[test]
fn with_a_language_the_judgments_tell_their_kind() {
    let both = "\
1. x:int |- x : int\n2. x:int |- x; by exp 1\n\n\
1. g |- x ==> <2, g>\n2. g |- x; ==> g by exp 1\nwhere g = {x := 2}\n";
    assert_eq!(entail("verify --lang cmm -", both).exits(0), "verified: 4 steps\n");
    entail("verify --lang cmm --typing -", both).exits(3);
    entail("verify --lang cmm -", &both.replace("<2,", "<3,")).complains(1, "expected 2, found 3");
    entail("verify -", both).complains(3, "does not say what it is about");
    entail("verify --lang imp -", "1. <skip, {}> ==> {}").exits(0);
}

#[test]
fn what_entail_prints_is_read_back() {
    for (program, flags) in [
        ("programs/cmm/good/mean.cc", "--width 60 --ascii"),
        ("programs/pl0/good/double.pl0", "--concrete"),
        ("programs/pl0/good/double.pl0", "--format latex --fragment"),
        ("programs/languages/lambda/good/scope.lam", ""),
    ] {
        let printed = entail(&format!("derive {flags} {program}"), "3").exits(0);
        entail(&format!("verify - --against {program}"), &printed).exits(0);
        entail("verify -", &printed).exits(0);
    }
    for format in ["tree", "latex"] {
        let compact =
            entail(&format!("derive --compact --format {format} programs/cmm/good/mean.cc"), "");
        entail("verify -", &compact.exits(0)).complains(3, "without `--compact`");
        let folded =
            entail(&format!("derive --depth 2 --format {format} programs/cmm/good/mean.cc"), "");
        entail("verify -", &folded.exits(0)).complains(1, "open goal");
    }
}

#[test]
fn what_cannot_be_read_is_explained() {
    let texts = [
        "            {} ⊢ 1 : int\n------------------  ------------------\n{} ⊢ 1 : double     {} ⊢ 1; valid",
        "{} ⊢ 1 : int\n------------ Coerce\n",
        "1. {} ⊢ 1 : int  by Integer or Double",
        "1. {} ⊢ 1 : double  by Coerce 2\n2. {} ⊢ 1 : int  by Coerce 1",
        "Γ ⊢ x : int  by Variable",
        "\\begin{prooftree}\n\\hypo{\\vdash 1 : int}\n\\infer2{\\vdash 1 + 1 : int}\n\\end{prooftree}",
        "\\[ \\infer{\\vdash 1 : int}{ \\]",
        "\\newcommand{\\again}{\\again\\again}\n\\[ \\again \\]",
        "Here are my answers.",
    ];
    let seen = texts.map(|text| format!("{text}\n{}", entail("verify --lang cmm -", text).seen()));
    assert_snapshot!(seen.join(&format!("{}\n", "=".repeat(60))));
}

#[test]
fn large_and_deep_texts_meet_a_limit() {
    let deep = format!(
        "\\[{}\\vdash 1 : int{}\\]",
        "\\infer{\\vdash 1 : int}{".repeat(5000),
        "}".repeat(5000)
    );
    let wide = format!("{}\n⊢ 1 : int", "--- ".repeat(50_000));
    for (text, message) in [(deep, "nested past the limit"), (wide, "wider than the limit")] {
        entail("verify --lang cmm -", &text).complains(6, message);
    }
    let tall = format!("------\n⊢ 1 : int\n{}", "------ Exp\n⊢ 1;\n".repeat(5000));
    let chain = format!("\\[\\infer0{{\\vdash 1 : int}}{}\\]", "\\infer1{\\vdash 1;}".repeat(5000));
    for text in [tall, chain] {
        let folder = Scratch::new().with("long", text);
        assert!(folder.entail("verify --lang cmm long").exits(1).contains("5,001 steps"));
    }
}
