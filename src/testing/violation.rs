//! The error of a property test.

use crate::book::Kind;
use crate::derivation::Derivation;
use crate::source::code_text::indented;
use crate::source::wording::join_list;

/// A property that does not hold of a program.
#[derive(Debug)]
pub struct Violation {
    pub property: &'static str,
    pub details: String,
}

/// A violation that names the rules of its `derivations`, and draws the `suspects` among them.
pub fn with_rules<const N: usize>(
    property: &'static str,
    mut details: String,
    suspects: &[(Kind, &str)],
    derivations: [&Derivation; N],
) -> Violation {
    let mut drawings = Vec::new();
    for &(kind, name) in suspects {
        let own = derivations.iter().find(|it| it.kind() == kind).map(|it| &it.rule_set);
        let drawing = own.and_then(|own| Some(own.drawing(own.book().rule(name)?)));
        drawings.extend(drawing.filter(|drawing| !drawings.contains(drawing)));
    }
    if !drawings.is_empty() {
        details += &format!(
            "\nThe rules involved, the likeliest first:\n\n{}",
            indented(&drawings.join("\n"))
        );
    }
    details += "\n";
    for derivation in derivations {
        let names = Vec::from_iter(derivation.rule_counts().into_iter().map(|(name, _)| name));
        if !names.is_empty() {
            details +=
                &format!("Its {} uses {}.\n", derivation.kind().name(), join_list(&names, "and"));
        }
    }
    Violation { property, details }
}
