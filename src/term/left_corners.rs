//! What a term of one sort can begin with. The reader tries nothing else.

use super::declaration::Declaration;
use super::sort::Sort;
use super::template::Piece;
use crate::runtime::FastMap;

/// Each list holds positions among a signature's declarations, in their order there.
pub struct LeftCorners {
    /// The sort itself, and those of the slots that begin any of the declarations.
    pub sorts: Vec<Sort>,
    /// The declarations that begin with a token, or with a list that may be empty.
    pub prefix: ByFirstByte,
    /// Those that begin with a term, by the token after that.
    pub infix: ByFirstByte,
}

#[derive(Default)]
pub struct ByFirstByte {
    with_token: FastMap<u8, Vec<usize>>,
    without_token: Vec<usize>,
}

impl ByFirstByte {
    /// `next` is the piece that the text must go on with.
    fn add(&mut self, position: usize, next: Option<&Piece>) {
        let spellings = match next {
            Some(Piece::Literal(literal)) => literal.tokens.first(),
            _ => None,
        };
        let Some(spellings) = spellings else { return self.without_token.push(position) };
        for byte in spellings.iter().filter_map(|spelling| spelling.bytes().next()) {
            let own = self.with_token.entry(byte).or_default();
            own.extend(Some(position).filter(|position| own.last() != Some(position)));
        }
    }

    /// The declarations that can go on with `text`.
    pub fn before(&self, text: &str) -> impl Iterator<Item = usize> {
        let with_token = text.bytes().next().and_then(|byte| self.with_token.get(&byte));
        with_token.into_iter().flatten().chain(&self.without_token).copied()
    }
}

impl LeftCorners {
    /// `gives` says whether a declaration makes terms of a sort.
    pub fn find(
        sort: Sort,
        declarations: &[Declaration],
        gives: impl Fn(&Declaration, Sort) -> bool,
    ) -> Self {
        let (mut sorts, mut is_corner, mut next) = (vec![sort], vec![false; declarations.len()], 0);
        while let Some(&sort) = sorts.get(next) {
            next += 1;
            for (declaration, is_corner) in declarations.iter().zip(&mut is_corner) {
                if !*is_corner && gives(declaration, sort) {
                    *is_corner = true;
                    let first = declaration.pieces[0].slot().map(|slot| slot.sort);
                    sorts.extend(first.filter(|first| !sorts.contains(first)));
                }
            }
        }
        let (mut prefix, mut infix) = <(ByFirstByte, ByFirstByte)>::default();
        for (at, Declaration { pieces, is_expected, .. }) in declarations.iter().enumerate() {
            // What is expected is always tried, so that a message can name the token that it lacks.
            let piece = |position| pieces.get(position).filter(|_| !is_expected);
            match pieces[0].slot() {
                _ if !is_corner[at] => {}
                None => prefix.add(at, piece(0)),
                Some(slot) if slot.is_list() => {
                    prefix.add(at, None);
                    infix.add(at, None);
                }
                Some(_) => infix.add(at, piece(1)),
            }
        }
        Self { sorts, prefix, infix }
    }
}
