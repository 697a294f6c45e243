//! Tasks that differ from one program only in its literals.
//!
//! Most changes of several literals at once make a loop much longer, or make it never end. So the
//! search changes one at a time, and keeps each change that leaves the task about as large.

use std::io;
use std::ops::Range;
use std::rc::Rc;

use quickcheck::Gen;

use crate::api::{Options, PhraseScope};
use crate::book::Kind;
use crate::cli::derive::{DerivationFlags, ProgramDerivations};
use crate::cli::subject::SubjectText;
use crate::derivation::Derivation;
use crate::runtime::FastSet;
use crate::runtime::input::WordReader;
use crate::runtime::rng::Rng;
use crate::source::Source;
use crate::term::literal::continues_word;
use crate::term::{Fingerprint, Term};

/// A variant's steps differ from the original's by at most one in so many.
const TOLERANCE: usize = 5;
/// The search gives up after so many changes in a row that give no new task.
const PATIENCE: usize = 600;
/// Between two tasks, each literal gets about this many chances to change, up to a limit.
const CHANGES_EACH: usize = 2;
const MOST_CHANGES: usize = 24;

struct Literal {
    /// Whether it stands in `--env`, and not in the program.
    is_in_environment: bool,
    range: Range<usize>,
    text: String,
}

pub struct Variants<'a> {
    flags: &'a DerivationFlags,
    original: &'a ProgramDerivations,
    environment: Option<Source>,
    literals: Vec<Literal>,
    /// For each variant, the text of each literal.
    found: Vec<Vec<String>>,
}

/// The numbers and the truth values in `source`. Of a number with a point, only the whole part counts.
fn literals(source: &Source, is_in_environment: bool) -> impl Iterator<Item = Literal> {
    let text = source.text();
    text.split(|c| !continues_word(c)).filter_map(move |word| {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        let whole_part = text[..start].strip_suffix('.');
        let is_fraction = whole_part.is_some_and(|it| it.ends_with(|c: char| c.is_ascii_digit()));
        let is_literal =
            word.parse::<u32>().is_ok() && !is_fraction || ["true", "false"].contains(&word);
        // What `main` returns is no part of the work.
        let is_exit_code = word == "0" && text[..start].trim_end().ends_with("return");
        (is_literal && !is_exit_code).then(|| Literal {
            is_in_environment,
            range: start..start + word.len(),
            text: word.to_owned(),
        })
    })
}

impl<'a> Variants<'a> {
    /// Looks for `wanted` variants, and calls `on_found` for each.
    pub fn find(
        flags: &'a DerivationFlags,
        original: &'a ProgramDerivations,
        (wanted, seed): (usize, u64),
        on_found: &dyn Fn(),
    ) -> Self {
        let environment = flags.subject_flags.environment();
        let in_environment = environment.iter().flat_map(|it| literals(it, true));
        let literals = literals(original.program.source(), false).chain(in_environment).collect();
        let mut variants = Self { flags, original, environment, literals, found: Vec::new() };
        let mut g = Gen::from_size_and_seed(1, seed);
        let mut rng = Rng(&mut g);
        let mut values = Vec::from_iter(variants.literals.iter().map(|it| it.text.clone()));
        let mut current = questions(&original.derivations, None);
        let mut known = FastSet::from_iter([questions(&original.derivations, flags.at)]);
        let (mut tries, between) = (0, (CHANGES_EACH * values.len()).min(MOST_CHANGES));
        while variants.found.len() < wanted && tries < PATIENCE && !values.is_empty() {
            tries += 1;
            let position = rng.below(values.len());
            let value = variants.other_value(position, &values[position], tries, &mut rng);
            let old = std::mem::replace(&mut values[position], value);
            // A change that no judgment shows was made in a comment.
            let derivations = variants
                .derive(&values)
                .filter(|it| variants.is_alike(it) && questions(it, None) != current);
            let Some(derivations) = derivations else {
                values[position] = old;
                continue;
            };
            current = questions(&derivations, None);
            if tries >= between && known.insert(questions(&derivations, flags.at)) {
                variants.found.push(values.clone());
                tries = 0;
                on_found();
            }
        }
        variants
    }

    pub fn len(&self) -> usize {
        self.found.len()
    }

    pub fn derivations(&self, position: usize) -> Vec<Derivation> {
        self.derive(&self.found[position]).unwrap_or_default()
    }

    /// A value near that of the literal at `position`. The longer the search, the further it goes.
    fn other_value(&self, position: usize, current: &str, tries: usize, rng: &mut Rng) -> String {
        let original = &self.literals[position].text;
        let Ok(number) = original.parse::<i64>() else { return (current != "true").to_string() };
        let is_stalled = tries > 2 * MOST_CHANGES;
        let reach = (number / 2).max(7)
            + if is_stalled { rng.below(tries + self.found.len()) as i64 } else { 0 };
        // A factor of 0 or 1 would make the task easier than the others.
        let value = rng.between((number - reach).max(number.min(2)), number + reach).to_string();
        let keeps_columns = self.flags.at.is_some_and(|(_, column)| column.is_some());
        if keeps_columns && value.len() != original.len() { current.to_owned() } else { value }
    }

    fn with_values(&self, source: &Source, is_environment: bool, values: &[String]) -> Source {
        let mut text = source.text().to_owned();
        let own = self
            .literals
            .iter()
            .zip(values)
            .filter(|(it, _)| it.is_in_environment == is_environment);
        own.rev().for_each(|(literal, value)| text.replace_range(literal.range.clone(), value));
        Source::new(source.name(), text)
    }

    /// The derivations for `values`, unless there is an error, or a warning that the original lacks.
    fn derive(&self, values: &[String]) -> Option<Vec<Derivation>> {
        let (program, originals) = (&self.original.program, &self.original.derivations);
        let most = 10 * originals.iter().map(|it| it.nodes.len()).sum::<usize>() + 10_000;
        let options =
            Options { fuel: Some(100 * most as u64), max_nodes: most, ..self.flags.options() };
        let environment = self.environment.as_ref().map(|it| self.with_values(it, true, values));
        let scope = environment
            .map(|it| PhraseScope::parse(program.language, &it, options))
            .transpose()
            .ok()?;
        let source = Rc::new(self.with_values(program.source(), false, values));
        let subject =
            SubjectText { language: program.language, source, scope }.parse(options).ok()?;
        let unit = &subject.unit;
        if unit.first_error().is_some() || unit.check().len() > program.check().len() {
            return None;
        }
        let derive = |original: &Derivation| match original.kind() {
            Kind::Typing => Some(unit.typing()),
            Kind::Evaluation => {
                let input = original
                    .transcript
                    .as_ref()
                    .map(|it| it.words_read.join(" "))
                    .unwrap_or_default();
                let run =
                    unit.record(&mut WordReader::new(input.as_bytes()), &mut io::sink(), most);
                run.error.is_none().then_some(run.derivation)
            }
        };
        originals.iter().map(derive).collect()
    }

    fn is_alike(&self, derivations: &[Derivation]) -> bool {
        let size =
            |derivation: &Derivation| derivation.shown_root(self.flags.at).map(|(_, size)| size);
        self.original.derivations.iter().zip(derivations).all(|(original, own)| {
            match (size(original), size(own)) {
                (Some(original), Some(own)) => original.abs_diff(own) <= original / TOLERANCE,
                (original, own) => original == own,
            }
        })
    }
}

/// What tells the questions that `at` shows from others.
fn questions(derivations: &[Derivation], at: Option<(usize, Option<usize>)>) -> Fingerprint {
    let roots = derivations
        .iter()
        .filter_map(|derivation| Some((derivation, derivation.shown_root(at)?.0)));
    let parts = roots.flat_map(|(derivation, root)| {
        let table = derivation.function_table.clone().filter(|_| at.is_none());
        [root].into_iter().chain(table)
    });
    Term::list(parts).fingerprint()
}
