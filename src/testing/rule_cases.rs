//! Cases for a language that has only its book.

use quickcheck::Gen;

use super::case::{Case, gen_for, random_input};
use super::coverage::Coverage;
use super::program_text::ProgramText;
use super::shrinking::{places, replaced};
use crate::api::{Language, Options, Program};
use crate::book::Kind;
use crate::derivation::Derivation;
use crate::language::Profile;
use crate::runtime::input::WordReader;
use crate::runtime::rng::Rng;
use crate::runtime::{FastMap, FastSet, Ints};
use crate::search::Generator;
use crate::term::{Direction, Sort, Symbol, Term};

/// How often a program is drawn, before a case is given up.
const DRAWS: usize = 10;
/// A phrase that is wider than this is never replaced, so that most of a program stays.
const WIDEST_REPLACED: u32 = 80;

pub struct RuleCases {
    language: Language,
    ints: Ints,
    /// A built-in language whose programs this one takes. They run longer than those from the rules,
    /// since they give their variables values and their loops end.
    base: Option<Language>,
    /// The typing rules that the base lacks.
    own_rules: Vec<Symbol>,
    /// Earlier programs that have used a rare rule. Those that grow from them reach the rules which
    /// need that one first, as the use of a field needs a record.
    rare_programs: Vec<String>,
    /// The typing rules that lead to programs which do not end, and so show little.
    endless_rules: Vec<Symbol>,
}

impl RuleCases {
    pub fn new(language: Language, ints: Ints) -> Self {
        let takes_programs_of = |base: &Language| {
            let is_accepted = |number| {
                let case =
                    Case::generate(*base, Profile::Course, &mut Rng(&mut gen_for(0, number)));
                let program = Program::parse(language, case.source(), case.options(ints, 0));
                program.is_ok_and(|program| program.first_error().is_none())
            };
            (100..108).filter(|&number| is_accepted(number)).count() > 4
        };
        // The edition with strings is tried first, since its programs tell the two apart.
        let base = Language::ALL.iter().copied().rev().find(takes_programs_of);
        let rules = |language: Language| language.rule_file(Kind::Typing).implemented;
        let is_own = |rule: &&Symbol| base.is_some_and(|base| !rules(base).contains(rule));
        Self {
            language,
            ints,
            base,
            own_rules: rules(language).iter().filter(is_own).copied().collect(),
            rare_programs: Vec::new(),
            endless_rules: Vec::new(),
        }
    }

    pub fn learn(&mut self, coverage: &Coverage) {
        self.rare_programs = coverage.rare_programs();
        let new =
            coverage.endless_rules().into_iter().filter(|it| !self.endless_rules.contains(it));
        self.endless_rules.extend(Vec::from_iter(new));
    }

    /// A program that is well typed, or if `is_near_miss`, one in which a phrase has then been changed.
    pub fn draw(&self, is_near_miss: bool, rng: &mut Rng) -> Option<Case> {
        let syntax = ProgramText::of(self.language);
        let text = (0..DRAWS).find_map(|_| {
            let rare = rng.one_of(&self.rare_programs).filter(|_| rng.percent(35));
            let of_base = self.base.filter(|_| rng.percent(50));
            let earlier = rare.or_else(|| Some(small_program(of_base?, rng)));
            let mut term = match earlier {
                Some(text) => self.changed_program(text, &syntax, rng)?,
                None => self.new_program(&syntax, rng)?,
            };
            if is_near_miss {
                term = self.mutated(&term, &syntax, rng)?;
            }
            Some(syntax.unparser()?.tokens(&term)?.join(" "))
        })?;
        let book = self.language.rule_file(Kind::Evaluation).book();
        let mut premises = book.rules.iter().flat_map(|rule| &rule.premises);
        let reads = premises.any(|premise| premise.effect() == Some(Direction::Input));
        let input = if reads { random_input(Profile::Course, rng) } else { String::new() };
        Some(Case { language: self.language, text, input, is_unmutated: !is_near_miss })
    }

    fn generate(
        &self,
        syntax: &ProgramText,
        rng: &mut Rng,
        make: impl FnOnce(&mut Generator) -> Option<Term>,
    ) -> Option<Term> {
        let (mut input, mut output) = (WordReader::new(std::io::empty()), std::io::sink());
        let machine =
            Options { ints: self.ints, ..Options::default() }.machine(&mut input, &mut output);
        let book =
            (syntax.loaded.compiled(Kind::Typing, self.ints), syntax.loaded.random_syntax()?);
        let unparser = syntax.unparser()?;
        let has_text = |phrase: &Term| unparser.has_text(phrase);
        let mut generator = Generator::new(book, &has_text, machine, rng);
        (generator.favoured, generator.avoided) = (&self.own_rules, &self.endless_rules);
        make(&mut generator)
    }

    fn new_program(&self, syntax: &ProgramText, rng: &mut Rng) -> Option<Term> {
        // With subsumption, the check of a large program may take very long.
        let has_subsumption = syntax.loaded.compiled(Kind::Typing, self.ints).has_subsumption();
        let divisor = if has_subsumption {
            8
        } else if rng.percent(30) {
            1
        } else {
            3
        };
        let (size, sort) = (2 + rng.size() * rng.size() / divisor, syntax.parser()?.sort);
        self.generate(syntax, rng, |generator| generator.program(sort, size))
    }

    /// The program `text`, with a few of its phrases made anew by this language's rules.
    fn changed_program(&self, text: String, syntax: &ProgramText, rng: &mut Rng) -> Option<Term> {
        let case = Case { language: self.language, text, input: String::new(), is_unmutated: true };
        let options = case.options(self.ints, 0);
        let program = Program::parse(self.language, case.source(), options).ok()?;
        let (term, typing) = (program.abstract_syntax(), program.typing());
        if !typing.is_complete() {
            return self
                .mutated(&term, syntax, rng)
                .filter(|_| !self.language.derives(Kind::Typing));
        }
        let steps = replaceable_steps(&typing);
        let changes = Vec::from_iter((0..1 + rng.below(4)).filter_map(|_| {
            let step = rng.one_of(&steps)?;
            self.regenerated(&typing, step, syntax, rng)
        }));
        Some(term.replaced_in_place(&Vec::from_iter(changes.iter().map(|(old, new)| (old, new)))))
    }

    /// The phrase that `step` is about, and another of which the same judgment holds.
    fn regenerated(
        &self,
        typing: &Derivation,
        step: usize,
        syntax: &ProgramText,
        rng: &mut Rng,
    ) -> Option<(Term, Term)> {
        let (judgment, (path, old, sort)) = (typing.conclusion(step), replaceable(typing, step)?);
        let (size, table) = (3 + rng.below(14), typing.function_table.clone());
        let new = self.generate(syntax, rng, |generator| {
            generator.phrase((sort, size), table, |phrase| replaced(&judgment, &path, &phrase))
        });
        Some((old, new?))
    }

    /// `program` with a random term, or another of its own phrases, in the place of one phrase.
    fn mutated(&self, program: &Term, syntax: &ProgramText, rng: &mut Rng) -> Option<Term> {
        let notation = &syntax.loaded.definition.part(Kind::Typing).notation;
        let mut all = places(program, syntax.parser()?.sort, &notation.signature);
        all.retain(|place| place.term.sort().is_some() && place.term.width() <= WIDEST_REPLACED);
        let place = all.get(rng.below(all.len()))?;
        let others = all.iter().map(|it| it.term.clone());
        let others = Vec::from_iter(
            others.filter(|it| *it != place.term && notation.admits(place.sort, it)),
        );
        let (other, size) = (rng.one_of(&others).filter(|_| rng.percent(40)), rng.below(4));
        let new =
            other.or_else(|| self.generate(syntax, rng, |it| it.any_term(place.sort, size)))?;
        Some(replaced(program, &place.path, &new))
    }
}

fn small_program(language: Language, rng: &mut Rng) -> String {
    let mut g = Gen::from_size_and_seed(rng.size().min(5), rng.below(1 << 24) as u64);
    Case::generate(language, Profile::Sequenced, &mut Rng(&mut g)).text
}

/// The steps whose phrase may be replaced. A declaration may not, if another judgment makes its entry.
fn replaceable_steps(typing: &Derivation) -> Vec<usize> {
    let phrase = |step| Some((step, replaceable(typing, step)?.1.fingerprint_with_place()));
    let steps = Vec::from_iter((0..typing.nodes.len()).filter_map(phrase));
    let mut judgments = FastMap::<_, FastSet<_>>::default();
    for &(step, phrase) in &steps {
        judgments.entry(phrase).or_default().insert(typing.conclusion(step).form());
    }
    steps.into_iter().filter(|(_, phrase)| judgments[phrase].len() == 1).map(|it| it.0).collect()
}

/// The phrase of the program that `step` is about, with its path in the judgment and its sort. A
/// subject that a rule has built, such as a sequence of one statement, has it as its first part.
fn replaceable(typing: &Derivation, step: usize) -> Option<(Vec<usize>, Term, Sort)> {
    let judgment = typing.conclusion(step);
    let at = judgment.form()?.inputs().checked_sub(1)?;
    let subject = &judgment.parts()[at];
    let (path, phrase, parent) = match subject.span() {
        Some(_) => (vec![at], subject, &judgment),
        None => (vec![at, 0], subject.parts().first()?, subject),
    };
    let sort = parent.form()?.slots().nth(path[path.len() - 1])?.sort;
    let is_small =
        phrase.span().is_some() && phrase.sort().is_some() && phrase.width() <= WIDEST_REPLACED;
    is_small.then(|| (path, phrase.clone(), sort))
}
