//! Rule files that each differ from a built-in book as a faulty interpreter would.

const CMM: &str = include_str!("../../rules/cmm-evaluation.rules");
const PL0: &str = include_str!("../../rules/pl0-evaluation.rules");
/// The C-like subset as many interpreters run it, by the tags of its values.
const TAGGED: &str = include_str!("tagged.rules");

/// A loop that forgets a `return` in any round but its first.
const LOST_RETURN: &str = "γ ⊢ e ⇓ ⟨true, γ′⟩
γ′ ⊢ body ⇓ γ″
γ″ ⊢ while (e) body ⇓ o
--- WhileTrue
γ ⊢ while (e) body ⇓ ended(o)

functions
  ended(Outcome) : Env
  ended(⟨return v, γ⟩) = γ
  ended(γ) = γ";

/// Doubles that are compared as objects, so that their signs count.
const SIGNED_ZERO: &str = "functions
  y₁ == y₂ = (y₁ = y₂)";

pub struct Mutant {
    pub name: String,
    pub rules: String,
}

/// Each language with a kind of change, and the mutants of that kind.
pub fn all() -> Vec<(&'static str, &'static str, Vec<Mutant>)> {
    let of_cmm = |(name, rules): (&str, &str)| mutant("cmm", name, rules);
    let reported = [("a lost return", LOST_RETURN), ("a signed zero", SIGNED_ZERO)];
    vec![
        ("cmm", "an earlier γ for a later one", threadings("cmm", CMM, 'γ')),
        ("cmm", "two premises swapped", swaps()),
        ("cmm", "a cast dropped", casts()),
        ("cmm", "other faults of a student's interpreter", reported.map(of_cmm).into()),
        ("pl0", "an earlier σ for a later one", threadings("pl0", PL0, 'σ')),
    ]
}

/// The book from which the casts are dropped, with all of them. No case may tell it from `cmm`.
pub fn control() -> String {
    mutant("cmm", "", &tagged()).rules
}

fn mutant(base: &str, name: &str, rules: &str) -> Mutant {
    Mutant {
        name: name.into(),
        rules: format!("language mutant extends {base}\n\nevaluation\n\n{rules}\n"),
    }
}

/// The name of each rule of the course's edition, and its lines up to the conclusion.
fn rules(book: &str) -> impl Iterator<Item = (&str, String)> {
    book.split("\n\n").filter_map(|paragraph| {
        let lines = Vec::from_iter(paragraph.lines());
        let bar =
            lines.iter().position(|line| line.starts_with('─') && !line.contains("cmm-book"))?;
        Some((lines[bar].split(' ').nth(1)?, lines[..bar + 2].join("\n")))
    })
}

/// Whether the result on `line` is one that nothing can observe. A caller drops the last environment
/// of a function, and so that of a return.
fn is_dropped(rule: &str, line: &str) -> bool {
    matches!(rule, "Function" | "Program") || line.contains("⇓ ⟨return")
}

/// Each use of an environment that a premise has given, replaced by the one before it.
fn threadings(base: &str, book: &str, letter: char) -> Vec<Mutant> {
    let steps = [("″", "′"), ("′", ""), ("ₙ", "₀"), ("ᵢ₋₁", "₀")];
    let mut all = Vec::new();
    for (name, rule) in rules(book) {
        for (later, earlier) in steps.map(|(a, b)| (format!("{letter}{a}"), format!("{letter}{b}")))
        {
            // A plain one is first written where a premise gives it.
            let given = usize::from(!later.contains(['ₙ', 'ᵢ']));
            for (at, _) in rule.match_indices(&later).skip(given) {
                let start = rule[..at].rfind('\n').map_or(0, |end| end + 1);
                let line = rule[start..].lines().next().unwrap_or_default();
                let is_result = rule[start..at].contains('⇓');
                let is_hidden = line.contains("[quiet]") || is_result && is_dropped(name, line);
                if !is_hidden {
                    let changed = [&rule[..at], &earlier, &rule[at + later.len()..]].concat();
                    all.push(mutant(base, &format!("{name} with {earlier} in  {line}"), &changed));
                }
            }
        }
    }
    all
}

/// Each binary operator with its right operand first, and a call with its last argument first.
fn swaps() -> Vec<Mutant> {
    let (usual, swapped) =
        ("γ ⊢ a ⇓ ⟨u, γ′⟩\nγ′ ⊢ b ⇓ ⟨v, γ″⟩", "γ ⊢ b ⇓ ⟨v, γ′⟩\nγ′ ⊢ a ⇓ ⟨u, γ″⟩");
    let binary = rules(CMM).filter(|(_, rule)| rule.starts_with(usual));
    let binary = binary.map(|(name, rule)| mutant("cmm", name, &rule.replace(usual, swapped)));
    binary.chain([mutant("cmm", "Call", include_str!("last-argument-first.rules"))]).collect()
}

/// Each place where `TAGGED` converts an int to a double, without that.
fn casts() -> Vec<Mutant> {
    let sites = rules(CMM).filter(|(name, _)| ["Init", "Assign", "Return", "Call"].contains(name));
    let without_cast = |(name, rule): (&str, String)| {
        let rule = rule.replacen("⊢ e ⇓", "⊢ bare(e) ⇓", 1).replacen("⊢ eᵢ ⇓", "⊢ bare(eᵢ) ⇓", 1);
        mutant("cmm", name, &format!("{}\n\n{rule}", tagged()))
    };
    // The variable gets a double, but the assignment has the value of its right side.
    let assign = "γ ⊢ e ⇓ ⟨v, γ′⟩\n--- Assign\nγ ⊢ x = e ⇓ ⟨uncast(e, v), γ′(x := v)⟩";
    let value = mutant("cmm", "the value of Assign", &format!("{}\n\n{assign}", tagged()));
    sites.map(without_cast).chain([value]).collect()
}

/// `TAGGED`, with each operator changed to convert its operands by their tags.
fn tagged() -> String {
    let usual = "γ ⊢ a ⇓ ⟨u, γ′⟩\nγ′ ⊢ b ⇓ ⟨v, γ″⟩";
    let by_tags =
        "γ ⊢ bare(a) ⇓ ⟨u₀, γ′⟩\nγ′ ⊢ bare(b) ⇓ ⟨v₀, γ″⟩\nu = like(u₀, v₀)\nv = like(v₀, u₀)";
    let operators = rules(CMM).filter(|(_, rule)| rule.starts_with(usual));
    operators.fold(TAGGED.to_owned(), |all, (_, rule)| all + "\n\n" + &rule.replace(usual, by_tags))
}
