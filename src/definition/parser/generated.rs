//! Productions for the forms that are their own text.
//!
//! A sort has one nonterminal for each way in which its neighbours restrict it. So levels leave
//! no ambiguity behind, and the parser takes linear time.

use std::collections::HashSet;
use std::rc::Rc;

use super::actions::child;
use super::products::Products;
use super::written::TokenClass;
use crate::definition::errors::Result;
use crate::runtime::{FastMap, Value};
use crate::term::template::{Count, Piece, Slot};
use crate::term::{Declaration, Fixity, Signature, Sort, Symbol, Term, glyph, intern};

#[derive(Clone, PartialEq, Eq)]
pub enum GrammarSymbol {
    Literal(Symbol),
    Named(Rc<str>),
}

#[derive(Clone, PartialEq, Eq)]
pub struct RightSide {
    pub symbols: Vec<GrammarSymbol>,
    pub action: Term,
}

/// The binding powers that the forms at the two ends of a term must exceed.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Bounds {
    left: u8,
    right: u8,
    forbids_dangling: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Nonterminal {
    Phrase(Sort, Bounds),
    /// One member or more, with their separator.
    Members(Sort, Symbol),
    /// Any number of members but one, if the flag is set, or else any number.
    List(Sort, Symbol, bool),
    Spellings(Symbol),
}

pub struct Generator<'a> {
    pub signature: &'a Signature,
    pub inclusions: &'a [(Sort, Sort)],
    pub products: &'a Products<'a>,
    pub tokens: &'a [TokenClass],
    pub program: Sort,
    /// The literals that are numbers, as the `1` of `p.1` is. The scanner hides them from numerals.
    pub numerals: Vec<Symbol>,
    pub taken: HashSet<Rc<str>>,
    pub state: Generated,
}

#[derive(Default)]
pub struct Generated {
    names: FastMap<Nonterminal, Rc<str>>,
    waiting: Vec<(Nonterminal, Rc<str>)>,
    /// Each nonterminal with its right sides.
    pub productions: Vec<(Rc<str>, Vec<RightSide>)>,
}

fn passing_on(symbols: Vec<GrammarSymbol>, position: usize) -> RightSide {
    RightSide { symbols, action: child(position) }
}

impl Generator<'_> {
    /// The symbol that gives the text of `sort`.
    pub fn symbol_for(&mut self, sort: Sort) -> Result<Rc<str>> {
        self.phrase(sort, Bounds::default())
    }

    /// Makes the productions of all the symbols that have been asked for.
    pub fn finish(mut self) -> Result<Vec<(Rc<str>, Vec<RightSide>)>> {
        while let Some((nonterminal, name)) = self.state.waiting.pop() {
            let right_sides = self.right_sides(&nonterminal, &name)?;
            self.state.productions.push((name, right_sides));
        }
        let all = self.state.productions;
        Ok(all.iter().map(|(name, own)| (name.clone(), with_unit_production(own, &all))).collect())
    }

    fn name(&mut self, nonterminal: Nonterminal, stem: &str) -> Rc<str> {
        if let Some(name) = self.state.names.get(&nonterminal) {
            return name.clone();
        }
        let stem: String = stem.chars().filter(|c| c.is_alphanumeric()).collect();
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let mut names = [stem.clone()].into_iter().chain(numbered).map(Rc::from);
        let name: Rc<str> = names.find(|name| !self.taken.contains(name)).unwrap_or_default();
        self.taken.insert(name.clone());
        self.state.names.insert(nonterminal.clone(), name.clone());
        self.state.waiting.push((nonterminal, name.clone()));
        name
    }

    fn written_nonterminal(&self, sort: Sort) -> Result<Option<Rc<str>>> {
        let Some(name) = self.products.nonterminal_for(sort, sort == self.program) else {
            return Ok(None);
        };
        self.products.ensure_builds_only(name, sort).map(|()| Some(name.into()))
    }

    fn phrase(&mut self, sort: Sort, bounds: Bounds) -> Result<Rc<str>> {
        let around = || self.products.nonterminal_around(sort).map(Rc::from);
        if let Some(name) = self.written_nonterminal(sort)?.or_else(around) {
            return Ok(name);
        }
        if let [only] = &self.atoms(sort)[..]
            && let [GrammarSymbol::Named(token)] = &only.symbols[..]
        {
            return Ok(token.clone());
        }
        Ok(self.name(Nonterminal::Phrase(sort, self.weakest(bounds)), sort.name))
    }

    /// The lowest bounds that allow the same terms, so that equal nonterminals are made once.
    fn weakest(&self, Bounds { left, right, forbids_dangling }: Bounds) -> Bounds {
        let constructors = || self.signature.declarations.iter().filter(|it| it.is_constructor());
        let all = || constructors().map(|declaration| declaration.fixity);
        let passes = |power: Option<u8>, bound: u8| power.is_none_or(|power| power > bound);
        let barred = all().filter(|it| passes(it.right, right)).filter_map(|it| it.left);
        let left = barred.filter(|&power| power <= left).max().unwrap_or(0);
        let barred = all().filter(|it| passes(it.left, left)).filter_map(|it| it.right);
        let right = barred.filter(|&power| power <= right).max().unwrap_or(0);
        Bounds { left, right, forbids_dangling }
    }

    fn right_sides(&mut self, nonterminal: &Nonterminal, name: &Rc<str>) -> Result<Vec<RightSide>> {
        let list = |symbols: Vec<GrammarSymbol>| {
            let ends = [0, symbols.len() - 1].into_iter().take(symbols.len());
            RightSide { action: Term::list(ends.map(child)), symbols }
        };
        let longer = |generator: &mut Self, members: Rc<str>, sort, separator: Symbol| {
            let separator = (!separator.is_empty()).then(|| generator.literal(separator));
            let last = GrammarSymbol::Named(generator.symbol_for(sort)?);
            Ok(list(
                [GrammarSymbol::Named(members)]
                    .into_iter()
                    .chain(separator)
                    .chain([last])
                    .collect(),
            ))
        };
        Ok(match *nonterminal {
            Nonterminal::Phrase(sort, bounds) => self.phrases(sort, bounds)?,
            Nonterminal::Members(sort, separator) => {
                let first = list(vec![GrammarSymbol::Named(self.symbol_for(sort)?)]);
                vec![first, longer(self, name.clone(), sort, separator)?]
            }
            Nonterminal::List(sort, separator, is_tuple) => {
                let members =
                    self.name(Nonterminal::Members(sort, separator), &format!("{}s", sort.name));
                let some = match is_tuple {
                    true => longer(self, members, sort, separator)?,
                    false => list(vec![GrammarSymbol::Named(members)]),
                };
                vec![RightSide { symbols: Vec::new(), action: Term::list([]) }, some]
            }
            Nonterminal::Spellings(token) => {
                let spelling = |text| RightSide {
                    symbols: vec![GrammarSymbol::Literal(text)],
                    action: Term::hole(),
                };
                spellings(token).into_iter().map(spelling).collect()
            }
        })
    }

    fn phrases(&mut self, sort: Sort, bounds: Bounds) -> Result<Vec<RightSide>> {
        let (mut sides, mut sorts, mut next) = (Vec::new(), vec![sort], 0);
        while let Some(&outer) = sorts.get(next) {
            next += 1;
            sides.extend(
                self.atoms(outer).into_iter().filter(|it| !sides.contains(it)).collect::<Vec<_>>(),
            );
            for &(_, inner) in self.inclusions.iter().filter(|it| it.0 == outer) {
                match self.written_nonterminal(inner)? {
                    Some(name) => sides.push(passing_on(vec![GrammarSymbol::Named(name)], 0)),
                    None => sorts.extend(Some(inner).filter(|inner| !sorts.contains(inner))),
                }
            }
        }
        let own = self
            .signature
            .declarations
            .iter()
            .filter(|it| it.is_constructor() && sorts.contains(&it.sort));
        let own = Vec::from_iter(own);
        for (at, declaration) in own.iter().enumerate() {
            // A form that a narrower sort repeats would give each of its terms a second parse.
            let is_repeated = own.iter().enumerate().any(|(other, wide)| {
                self.covers(wide, declaration) && (other < at || !self.covers(declaration, wide))
            });
            let Fixity { left, right, dangles, .. } = declaration.fixity;
            if !is_repeated
                && left.is_none_or(|power| power > bounds.left)
                && right.is_none_or(|power| power > bounds.right)
                && !(dangles && bounds.forbids_dangling)
            {
                sides.push(self.form_within(declaration, bounds)?);
                // `ε` may be left out, unless an operator could then follow nothing.
                if declaration.form.word() == Some("ε")
                    && own.iter().all(|it| it.fixity.left.is_none())
                {
                    sides.push(RightSide {
                        symbols: Vec::new(),
                        action: declaration.form.apply([]),
                    });
                }
            }
        }
        if !Sort::PREDEFINED.contains(&sort) {
            let inner = GrammarSymbol::Named(self.symbol_for(sort)?);
            sides.push(passing_on(
                vec![GrammarSymbol::Literal("("), inner, GrammarSymbol::Literal(")")],
                1,
            ));
        }
        Ok(sides)
    }

    fn covers(&self, wide: &Declaration, narrow: &Declaration) -> bool {
        let mut slots = wide.slots().into_iter().zip(narrow.slots());
        wide.form == narrow.form && slots.all(|(a, b)| self.signature.includes(a.sort, b.sort))
    }

    /// The tokens of `sort`, if it is predefined.
    fn atoms(&self, sort: Sort) -> Vec<RightSide> {
        let is_own = |own| Sort::PREDEFINED.contains(&sort) && self.signature.includes(sort, own);
        let classes = self.tokens.iter().filter(|class| is_own(class.sort));
        let classes =
            classes.map(|class| passing_on(vec![GrammarSymbol::Named(class.name.text.clone())], 0));
        let numerals = self.numerals.iter().filter_map(|&text| Some((text, Value::integer(text)?)));
        let constants = numerals.chain([("true", Value::TRUE), ("false", Value::bool(false))]);
        let constants =
            constants.filter(|(_, value)| is_own(Sort::of(value))).map(|(text, value)| RightSide {
                symbols: vec![GrammarSymbol::Literal(text)],
                action: Term::value(value),
            });
        classes.chain(constants).collect()
    }

    /// The text of `declaration`, wherever it stands.
    pub fn form(&mut self, declaration: &Declaration) -> Result<RightSide> {
        self.form_within(declaration, Bounds::default())
    }

    fn form_within(&mut self, declaration: &Declaration, bounds: Bounds) -> Result<RightSide> {
        let (mut symbols, mut arguments, fixity) = (Vec::new(), Vec::new(), declaration.fixity);
        for (position, piece) in declaration.pieces.iter().enumerate() {
            let slot = match piece {
                Piece::Slot(slot) => *slot,
                Piece::Literal(literal) => {
                    symbols.extend(Vec::from_iter(
                        literal.tokens.iter().map(|it| self.literal(it[0])),
                    ));
                    continue;
                }
            };
            let is_last = position + 1 == declaration.pieces.len();
            let own =
                match (fixity.left.filter(|_| position == 0), fixity.right.filter(|_| is_last)) {
                    (Some(power), _) => Bounds {
                        left: bounds.left,
                        right: Fixity::bound(power),
                        forbids_dangling: false,
                    },
                    (_, Some(power)) => Bounds { left: Fixity::bound(power), ..bounds },
                    _ => Bounds {
                        forbids_dangling: fixity.guarded == Some(position),
                        ..Bounds::default()
                    },
                };
            arguments.push(if slot.is_list() {
                Term::list([child(symbols.len())])
            } else {
                child(symbols.len())
            });
            symbols.push(GrammarSymbol::Named(self.slot(slot, own, declaration.is_tuple())?));
        }
        Ok(RightSide { symbols, action: Term::apply(declaration.form, arguments) })
    }

    fn slot(&mut self, slot: Slot, bounds: Bounds, is_tuple: bool) -> Result<Rc<str>> {
        if !slot.is_list() {
            return self.phrase(slot.sort, bounds);
        }
        let separator = intern(slot.separator().trim());
        let list = match slot.count {
            Count::List { may_be_empty: false, .. } => Nonterminal::Members(slot.sort, separator),
            _ => Nonterminal::List(slot.sort, separator, is_tuple),
        };
        Ok(self.name(list, &format!("{}List", slot.sort.name)))
    }

    fn literal(&mut self, token: Symbol) -> GrammarSymbol {
        match spellings(token)[..] {
            [only] => GrammarSymbol::Literal(only),
            _ => GrammarSymbol::Named(self.name(Nonterminal::Spellings(token), "Symbol")),
        }
    }
}

/// A program may spell a symbol in ASCII, unless that would take a word from its identifiers.
fn spellings(token: Symbol) -> Vec<Symbol> {
    let ascii = glyph::spell(token, true);
    let is_usable =
        ascii != token && !ascii.contains(|c: char| c.is_alphanumeric() || " (){}[]".contains(c));
    [token].into_iter().chain(is_usable.then(|| intern(&ascii))).collect()
}

/// `own`, with one unit production in place of the right sides that another nonterminal has too.
/// That gives the usual chain of levels, in which the parser predicts each form once.
fn with_unit_production(own: &[RightSide], all: &[(Rc<str>, Vec<RightSide>)]) -> Vec<RightSide> {
    let is_part = |other: &[RightSide]| {
        (2..own.len()).contains(&other.len()) && other.iter().all(|side| own.contains(side))
    };
    let Some((name, shared)) = all.iter().filter(|it| is_part(&it.1)).max_by_key(|it| it.1.len())
    else {
        return own.to_vec();
    };
    let rest = own.iter().filter(|side| !shared.contains(side)).cloned();
    rest.chain([passing_on(vec![GrammarSymbol::Named(name.clone())], 0)]).collect()
}
