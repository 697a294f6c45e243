//! The ways in which people write a notation that its rule file does not declare: contexts without
//! braces, `γ[x = 1]`, `x ∉ Γ`, a judgment without its `valid`, and phrases as a program has them.
//!
//! They are derived from the declared forms, so every language has them. A derivation is read with
//! them only where it cannot be read without, and each stands for a term of the declared notation.

use super::declaration::Declaration;
use super::form::{Form, FormKind};
use super::glyph;
use super::notation::{Informal, Meaning, Notation};
use super::operation::Operation;
use super::sort::Sort;
use super::symbol::{Symbol, intern};
use super::template::{Count, Literal, Piece, Slot};
use super::tree::Term;
use crate::runtime::{FastMap, FastSet, Value};
use crate::source::stack::ensure_sufficient_stack;

/// Other signs for some tokens. A language that has a use of its own for one keeps that.
const LOOKALIKES: [(Symbol, &[Symbol]); 9] = [
    ("⊢", &["├", "⊦"]),
    ("⟨", &["\u{3008}", "\u{2329}", "‹"]),
    ("⟩", &["\u{3009}", "\u{232a}", "›"]),
    ("⇓", &["↓", "⟹"]),
    ("→", &["⟶"]),
    (":=", &["≔"]),
    ("*", &["·", "⋅"]),
    ("&&", &["∧"]),
    ("||", &["∨"]),
];

/// Other tokens in a form such as `⟨v, γ⟩`.
const IN_ANGLES: [(Symbol, Symbol); 3] = [("⟨", "("), ("⟩", ")"), (",", ";")];
const ARROWS: [Symbol; 5] = [":=", "↦", "=", ":", "→"];

struct Builder<'a> {
    declared: &'a [Declaration],
    added: Vec<Declaration>,
    meanings: FastMap<Form, Meaning>,
}

impl Notation {
    pub fn informal(&self) -> &Informal {
        self.informal.get_or_init(|| {
            let declared = &with_lookalikes(&self.signature.declarations);
            let mut builder = Builder { declared, added: Vec::new(), meanings: FastMap::default() };
            declared.iter().for_each(|declaration| builder.add_variants(declaration, self));
            let concrete = self.concrete_forms.get().into_iter().flatten();
            concrete.enumerate().for_each(|(position, it)| builder.add_concrete(position, &it.0));
            let all = [declared, &builder.added[..]].concat();
            Informal {
                signature: self.signature.with_declarations(all),
                meanings: builder.meanings,
            }
        })
    }

    /// `term` with what each informal form stands for. Several side conditions become a list.
    pub fn formal(&self, term: &Term) -> Term {
        if !term.is_open() || term.parts().is_empty() && term.form().is_none() {
            return term.clone();
        }
        let parts = term.parts().iter().map(|part| self.formal(part));
        let parts: Vec<_> = ensure_sufficient_stack(|| parts.collect());
        match term.form().and_then(|form| self.informal().meanings.get(&form)) {
            Some(meaning) => meaning(&parts, self),
            None => term.with_parts(parts),
        }
    }

    /// The environment for a place of `sort` in which nothing is declared.
    pub fn empty_environment(&self, sort: Sort) -> Option<Term> {
        let constant = self.constants().find(|form| self.includes(sort, form.sort));
        let constant = constant.and_then(|form| Some(self.constant(form.word()?)?.1));
        let is_map =
            |form: &Form| matches!(form.kind, FormKind::Map(_)) && self.includes(sort, form.sort);
        constant.or_else(|| Some(self.all_forms().find(is_map)?.map_of([])))
    }
}

fn tokens(declaration: &Declaration) -> impl Iterator<Item = &Vec<Symbol>> {
    declaration.pieces.iter().flat_map(|piece| match piece {
        Piece::Literal(literal) => &literal.tokens[..],
        Piece::Slot(_) => &[],
    })
}

fn with_lookalikes(declared: &[Declaration]) -> Vec<Declaration> {
    let taken: FastSet<Symbol> = declared
        .iter()
        .filter(|it| it.form.operation.is_none())
        .flat_map(tokens)
        .map(|it| it[0])
        .collect();
    let mut all = declared.to_vec();
    for declaration in &mut all {
        let has_angles = tokens(declaration).any(|spellings| spellings[0] == "⟨");
        let is_lambda = tokens(declaration).next().is_some_and(|first| first.contains(&"λ"));
        for piece in &mut declaration.pieces {
            let Piece::Literal(literal) = piece else { continue };
            for spellings in &mut literal.tokens {
                if is_lambda && (spellings.contains(&"→") || spellings.contains(&".")) {
                    spellings.extend([".", "→", "->"]);
                }
                let known = LOOKALIKES.iter().filter(|(token, _)| spellings.contains(token));
                let free = known.flat_map(|it| it.1).filter(|other| !taken.contains(*other));
                let angled = IN_ANGLES.iter().filter(|it| has_angles && it.0 == spellings[0]);
                spellings.extend(Vec::from_iter(free.copied().chain(angled.map(|it| it.1))));
            }
        }
    }
    all
}

/// The pieces of `template`. Spaces part its tokens, and each `$` is the next of `slots`.
fn pieces(template: &str, slots: &[Slot]) -> Vec<Piece> {
    let mut slots = (0..).zip(slots).map(|(argument, &slot)| Slot { argument, ..slot });
    let piece = |token: &str| match token {
        "$" => slots.next().map(Piece::Slot),
        _ => {
            let (unicode, ascii) = (intern(token), glyph::spell(token, true).into_owned());
            Some(Piece::Literal(Literal {
                unicode,
                ascii,
                tokens: vec![glyph::spellings(unicode)],
            }))
        }
    };
    template.split(' ').filter_map(piece).collect()
}

fn nonempty_list(sort: Sort) -> Slot {
    Slot { count: Count::List { separator: ", ", may_be_empty: false }, ..Slot::of(sort) }
}

impl Builder<'_> {
    /// Another way to write the form of `declaration`.
    fn respell(&mut self, declaration: &Declaration, pieces: Vec<Piece>) {
        let penalty = declaration.penalty + 2;
        self.added.push(Declaration { pieces, penalty, is_expected: false, ..declaration.clone() });
    }

    /// A form of its own, which is like `model` in its penalty.
    fn add(
        &mut self,
        (model, sort): (&Declaration, Sort),
        pieces: Vec<Piece>,
        meaning: impl Fn(&[Term], &Notation) -> Term + 'static,
    ) -> &mut Declaration {
        let identity = format!("informal {} {}", model.form.key, self.added.len());
        let form = Form::new(&identity, sort, FormKind::Function, pieces.clone());
        self.meanings.insert(form, Box::new(meaning));
        let penalty = model.penalty + 1;
        self.added.push_mut(Declaration { penalty, ..Declaration::new(sort, form, pieces) })
    }

    /// The form of `operation` whose first argument has `sort`.
    fn operation(&self, operation: Operation, sort: Sort) -> Option<Form> {
        let is_it =
            |it: &&Declaration| it.form.operation == Some(operation) && it.slots()[0].sort == sort;
        self.declared.iter().find(is_it).map(|declaration| declaration.form)
    }

    fn add_variants(&mut self, declaration: &Declaration, notation: &Notation) {
        let is_braced = tokens(declaration).next().is_some_and(|first| first[0] == "{");
        match (declaration.form.kind, declaration.form.operation) {
            (FormKind::Judgment { .. }, _) => self.add_judgment(declaration, notation),
            (FormKind::Map(pair), _) if is_braced => self.add_map(declaration, pair),
            (_, Some(Operation::Update)) => self.add_updates(declaration),
            (_, Some(Operation::Push)) => self.add_new_block(declaration, notation),
            (_, Some(Operation::Lookup)) => self.add_lookups(declaration),
            (_, Some(Operation::NotInDomain)) if tokens(declaration).any(|it| it[0] == "∉") => {
                self.add_membership(declaration);
            }
            _ => {}
        }
    }

    /// `Γ ⊢ s` without `valid`, and `⊢ e : t` or `e : t` without `Γ`.
    fn add_judgment(&mut self, judgment: &Declaration, notation: &Notation) {
        let is_turnstile =
            |it: &Piece| matches!(it, Piece::Literal(own) if own.unicode.trim() == "⊢");
        let Some(turnstile) = judgment.pieces.iter().position(is_turnstile) else { return };
        let is_word = |it: &Piece| matches!(it, Piece::Literal(own) if own.unicode.trim().chars().all(char::is_alphabetic));
        let end = judgment.pieces.len();
        let without_word = judgment.pieces.last().is_some_and(is_word).then_some(end - 1);
        let mut context = judgment.pieces[..turnstile].iter().filter_map(Piece::slot).peekable();
        let has_context =
            context.peek().is_some() && context.all(|it| notation.takes_environment(it.sort));
        let mut ranges = Vec::from_iter(without_word.map(|end| 0..end));
        if has_context {
            ranges
                .extend([Some(end), without_word].into_iter().flatten().map(|end| turnstile..end));
            let has_sign = judgment.pieces[turnstile + 1..].iter().any(|it| it.slot().is_none());
            ranges.extend(has_sign.then_some(turnstile + 1..end));
        }
        ranges
            .into_iter()
            .for_each(|range| self.respell(judgment, judgment.pieces[range].to_vec()));
    }

    /// `x : int` without braces, `[x : int]`, and any arrow in a pair.
    fn add_map(&mut self, map: &Declaration, pair: Form) {
        let (form, pairs) = (map.form, map.slots()[0].sort);
        self.respell(map, pieces("[ $ ]", &[Slot::list_of(pairs)]));
        self.add((map, map.sort), pieces("·", &[]), move |_, _| form.map_of([]));
        let alone = move |parts: &[Term], _: &Notation| form.apply([Term::list(parts.to_vec())]);
        self.add((map, map.sort), pieces("$", &[Slot::of(pairs)]), alone);
        let Some(pair) = self.declared.iter().find(|it| it.form == pair) else { return };
        for arrow in ARROWS {
            self.respell(pair, pieces(&format!("$ {arrow} $"), &pair.slots()));
        }
    }

    /// `Γ, x : int` declares. `γ(x ↦ 1)` and `γ[x = 1]` assign, unless the value is `null`.
    fn add_updates(&mut self, update: &Declaration) {
        let (form, [whole, pairs]) = (update.form, [0, 1].map(|at| update.slots()[at].sort));
        let extend = move |parts: &[Term], _: &Notation| {
            form.apply([parts[0].clone(), Term::list(parts[1..].to_vec())])
        };
        self.add((update, whole), pieces("$ , $", &[whole, pairs].map(Slot::of)), extend);
        let pair = self.declared.iter().find(|it| it.sort == pairs && it.is_constructor());
        let Some(pair) = pair.filter(|it| tokens(it).all(|arrow| arrow[0] != ":")) else { return };
        let replace = self.operation(Operation::Replace, whole);
        let assign = move |map: Term, pair: &Term| match (replace, pair.parts()) {
            (Some(replace), [key, value]) if value.as_value() != Some(&Value::Null) => {
                replace.apply([map, key.clone(), value.clone()])
            }
            _ => form.apply([map, Term::list([pair.clone()])]),
        };
        let each = move |parts: &[Term], _: &Notation| {
            parts[1].parts().iter().fold(parts[0].clone(), assign)
        };
        let slots = [Slot::of(whole), nonempty_list(pairs)];
        self.add((update, whole), pieces("$ ( $ )", &slots), each).fixity = update.fixity;
        let (pair_form, slots) = (pair.form, [&[Slot::of(whole)], &pair.slots()[..]].concat());
        let one = move |parts: &[Term], _: &Notation| {
            assign(parts[0].clone(), &Term::apply(pair_form, &parts[1..]))
        };
        self.add((update, whole), pieces("$ [ $ = $ ]", &slots), one).fixity = update.fixity;
    }

    /// `Γ.` for `Γ.{}`.
    fn add_new_block(&mut self, push: &Declaration, notation: &Notation) {
        let (form, slots) = (push.form, push.slots());
        let Some(block) = slots.get(1).and_then(|it| notation.signature.collection(it.sort)) else {
            return;
        };
        let open =
            move |parts: &[Term], _: &Notation| form.apply([parts[0].clone(), block.map_of([])]);
        self.add((push, push.sort), pieces("$ .", &[Slot::of(slots[0].sort)]), open);
    }

    /// `lookup(x, Γ)`, and `x : int ∈ Γ` for `Γ(x) = int`.
    fn add_lookups(&mut self, lookup: &Declaration) {
        let (form, slots) = (lookup.form, lookup.slots());
        self.respell(lookup, pieces("lookup ( $ , $ )", &slots));
        let swapped =
            move |parts: &[Term], _: &Notation| form.apply([parts[1].clone(), parts[0].clone()]);
        self.add((lookup, lookup.sort), pieces("lookup ( $ , $ )", &[slots[1], slots[0]]), swapped);
        let has_value = move |parts: &[Term], notation: &Notation| {
            notation.equation(Term::apply(form, &parts[..2]), parts[2].clone())
        };
        self.add(
            (lookup, Sort::CONDITION),
            pieces("$ ( $ ) : $", &[slots[0], slots[1], Slot::of(lookup.sort)]),
            has_value,
        );
        let updates =
            self.declared.iter().filter(|it| it.form.operation == Some(Operation::Update));
        let Some(own) = updates.map(Declaration::slots).find(|it| it[0].sort == slots[0].sort)
        else {
            return;
        };
        let holds = move |parts: &[Term], notation: &Notation| match parts[0].parts() {
            [key, value] => {
                notation.equation(form.apply([parts[1].clone(), key.clone()]), value.clone())
            }
            _ => Term::hole(),
        };
        for template in ["$ ∈ $", "$ is in $"] {
            self.add(
                (lookup, Sort::CONDITION),
                pieces(template, &[Slot::of(own[1].sort), slots[0]]),
                holds,
            );
        }
    }

    /// `x ∈ Γ` and `x, y ∉ Γ`. The second says that the names are new, so it is about the top block.
    fn add_membership(&mut self, absent: &Declaration) {
        let (form, slots) = (absent.form, absent.slots());
        let top = self.operation(Operation::Top, slots[1].sort);
        let each = move |parts: &[Term], _: &Notation| {
            let block = top.map_or(parts[1].clone(), |top| top.apply([parts[1].clone()]));
            Term::list(parts[0].parts().iter().map(|key| form.apply([key.clone(), block.clone()])))
        };
        for sign in [
            "∉",
            "not in",
            "is not in",
            "is new in",
            "fresh in",
            "is fresh in",
            "not declared in",
            "is not declared in",
        ] {
            let own = pieces(&format!("$ {sign} $"), &[nonempty_list(slots[0].sort), slots[1]]);
            self.add((absent, Sort::CONDITION), own, each);
        }
        let in_own_context = move |parts: &[Term], notation: &Notation| {
            each(&[parts[0].clone(), Term::omitted()], notation)
        };
        for words in ["fresh", "is fresh", "new", "is new"] {
            let own = pieces(&format!("$ {words}"), &[nonempty_list(slots[0].sort)]);
            self.add((absent, Sort::CONDITION), own, in_own_context);
        }
        let is_present = |it: &&Declaration| {
            it.form.operation == Some(Operation::InDomain) && it.slots() == slots
        };
        if let Some(present) = self.declared.iter().find(is_present) {
            for template in ["$ ∈ $", "$ is in $", "$ is declared in $"] {
                self.respell(present, pieces(template, &slots));
            }
        }
    }

    /// The form at `position` among those of the `concrete` section.
    fn add_concrete(&mut self, position: usize, concrete: &Declaration) {
        let form = concrete.form;
        let rewritten = move |parts: &[Term], notation: &Notation| {
            let rewrite = notation.concrete_forms.get().map(|all| &all[position].1);
            rewrite
                .and_then(|it| it(&Term::apply(form, parts), notation))
                .unwrap_or_else(|| Term::apply(form, parts))
        };
        self.add((concrete, concrete.sort), concrete.pieces.clone(), rewritten).fixity =
            concrete.fixity;
    }
}
