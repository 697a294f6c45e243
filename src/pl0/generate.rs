//! Random programs that are well typed and end, by construction.
//!
//! A loop counts with a variable that nothing else assigns, and each call within a procedure
//! spends from one budget. Where code can run often, one factor of a product is a literal, so
//! that values stay small.

use super::syntax::{Base, Scalar};
use crate::language::Profile;
use crate::runtime::rng::Rng;
use crate::source::code_text::{PrintedExp, indented};

const NAMES: &[&str] = &["a", "b", "c", "k", "m", "p", "q", "S", "T", "x", "y", "z"];
const BOUNDARY_VALUES: &[&str] =
    &["2147483647", "(2147483647 + 1)", "(65536 * 65536 * 65536 * 32768)", "46341"];

#[derive(Clone, Copy, PartialEq)]
enum NameKind {
    /// Declared in the current block, but not yet chosen.
    Pending,
    Const(Base, i32),
    Type(Scalar),
    Var(Scalar),
    Proc,
}

struct Pl0Generator<'d, 'g> {
    rng: &'d mut Rng<'g>,
    profile: Profile,
    /// The declarations in scope. A later one hides an earlier one of the same name.
    scope: Vec<(&'static str, NameKind)>,
    level: usize,
    loops: usize,
    /// The deepest nesting of loops in the current block.
    counters: usize,
}

pub fn program(rng: &mut Rng, profile: Profile) -> String {
    let truths =
        [("false", NameKind::Const(Base::Boolean, 0)), ("true", NameKind::Const(Base::Boolean, 1))];
    let types =
        [("int", NameKind::Type(Scalar::INT)), ("boolean", NameKind::Type(Scalar::BOOLEAN))];
    let size = rng.size();
    Pl0Generator { rng, profile, scope: [truths, types].concat(), level: 0, loops: 0, counters: 0 }
        .block(size)
        + "\n"
}

impl Pl0Generator<'_, '_> {
    fn visible<T>(&self, keep: impl Fn(NameKind) -> Option<T>) -> Vec<(&'static str, T)> {
        let innermost =
            self.scope.iter().enumerate().filter(|&(at, (name, _))| {
                self.scope[at + 1..].iter().all(|(later, _)| later != name)
            });
        innermost.filter_map(|(_, &(name, kind))| Some((name, keep(kind)?))).collect()
    }

    fn pick_visible<T: Clone>(
        &mut self,
        keep: impl Fn(NameKind) -> Option<T>,
    ) -> Option<(&'static str, T)> {
        let candidates = self.visible(keep);
        self.rng.one_of(&candidates)
    }

    fn block(&mut self, size: usize) -> String {
        let outer = self.scope.len();
        let mut names = NAMES.to_vec();
        names.extend(self.rng.percent(10).then_some("true"));
        self.rng.shuffle(&mut names);
        names.truncate(1 + self.rng.below(2 + size * 2 / 3));
        self.scope.extend(names.iter().map(|&name| (name, NameKind::Pending)));
        // Each declaration uses only earlier ones. The shuffle below makes forward references.
        let mut declarations: Vec<_> =
            names.iter().filter_map(|name| self.declaration(name)).collect();
        let own: Vec<_> = self.scope[outer..].to_vec();
        for (name, _) in own.iter().filter(|(_, kind)| *kind == NameKind::Proc) {
            self.level += 1;
            declarations.push(format!(
                "procedure {name}() =\n{};\n",
                indented(&self.block(size / 2)).trim_end()
            ));
            self.level -= 1;
        }

        let mut ss =
            Vec::from_iter((self.level == 0).then(|| format!("budget := {}", self.rng.below(7))));
        declarations.extend((self.level == 0).then(|| "var budget : int;\n".into()));
        for (name, kind) in own {
            if let NameKind::Var(t) = kind
                && !self.rng.percent(1)
            {
                ss.push(format!("{name} := {}", self.literal_of(t).0));
            }
        }
        self.counters = 0;
        ss.extend((0..size.max(1)).map(|_| self.statement(2)));
        for (name, t) in self.visible(variable) {
            ss.extend(
                self.rng
                    .percent(if self.level == 0 { 90 } else { 30 })
                    .then(|| print_statement(t.base, name)),
            );
        }
        declarations.extend((0..self.counters).map(|counter| format!("var i{counter} : int;\n")));
        self.rng.shuffle(&mut declarations);
        self.scope.truncate(outer);
        declarations.concat() + &compound(&ss)
    }

    /// Gives `name` a meaning. A procedure's text comes later, when all its siblings have theirs.
    fn declaration(&mut self, name: &'static str) -> Option<String> {
        let (kind, text) = match self.rng.below(10) {
            0..2 => {
                let base = self.base();
                let (c, v) = self.constant(base);
                (NameKind::Const(base, v), Some(format!("const {name} = {c};\n")))
            }
            2..4 => {
                let (text, t) = self.type_exp(true);
                (NameKind::Type(t), Some(format!("type {name} = {text};\n")))
            }
            4..6 if self.level < 2 => (NameKind::Proc, None),
            _ => {
                let (text, t) = self.type_exp(self.profile == Profile::Full);
                (NameKind::Var(t), Some(format!("var {name} : {text};\n")))
            }
        };
        self.scope.push((name, kind));
        text
    }

    fn base(&mut self) -> Base {
        if self.rng.percent(22) { Base::Boolean } else { Base::Int }
    }

    fn constant(&mut self, base: Base) -> (String, i32) {
        let named = self.pick_visible(|kind| {
            if let NameKind::Const(own, v) = kind { (own == base).then_some(v) } else { None }
        });
        match (named, self.rng.below(10)) {
            (Some((name, v)), choice) if base == Base::Boolean || choice < 4 => (name.into(), v),
            (_, 4..7) => {
                let (c, v) = self.constant(base);
                (format!("-{c}"), -v)
            }
            (_, 7) if self.profile == Profile::Full && self.rng.percent(40) => {
                (i32::MAX.to_string(), i32::MAX)
            }
            _ => {
                let v = self.rng.between(0, 12) as i32;
                (v.to_string(), v)
            }
        }
    }

    fn type_exp(&mut self, may_be_subrange: bool) -> (String, Scalar) {
        let named =
            self.pick_visible(|kind| if let NameKind::Type(t) = kind { Some(t) } else { None });
        match named {
            _ if self.rng.percent(30) => ("int".into(), Scalar::INT),
            _ if self.rng.percent(12) => ("boolean".into(), Scalar::BOOLEAN),
            Some((name, t)) if !may_be_subrange || self.rng.percent(40) => (name.into(), t),
            _ => {
                let base = self.base();
                let mut bounds = [self.constant(base), self.constant(base)];
                bounds.sort_by_key(|(_, v)| *v);
                let [(c0, v0), (c1, v1)] = bounds;
                (format!("[{c0}..{c1}]"), Scalar { base, bounds: Some((v0, v1)) })
            }
        }
    }

    /// A literal value of `t`, at an edge if it has one.
    fn literal_of(&mut self, t: Scalar) -> PrintedExp {
        let (lower, upper) = t.bounds.unwrap_or(if t.base == Base::Int { (-3, 9) } else { (0, 1) });
        match (t.base, self.rng.one_of(&[lower, upper, lower.midpoint(upper)]).unwrap_or(lower)) {
            (Base::Boolean, v) => PrintedExp(format!("1 = {v}"), 1),
            (Base::Int, v @ ..0) => PrintedExp(v.to_string(), 2),
            (Base::Int, v) => PrintedExp::atom(v),
        }
    }

    fn statement(&mut self, depth: usize) -> String {
        let (target, base) = (self.pick_visible(variable), self.base());
        match (self.rng.below(if depth == 0 { 13 } else { 20 }), target) {
            (0..5, Some((x, t))) => self.assignment(x, t),
            (5 | 10, Some((x, t)))
                if t == Scalar::INT
                    || t.base == Base::Int
                        && self.profile == Profile::Full
                        && self.rng.percent(30) =>
            {
                format!("read {x}")
            }
            (6..10, _)
                if let Some((p, ())) =
                    self.pick_visible(|kind| (kind == NameKind::Proc).then_some(())) =>
            {
                match self.level {
                    0 => format!("call {p}()"),
                    _ => format!(
                        "if budget > 0 then begin budget := budget - 1; call {p}() end else write 0"
                    ),
                }
            }
            (13..16, _) => format!(
                "if {} then {}\nelse {}",
                self.expression(Base::Boolean, 2).0,
                self.statement(depth - 1),
                self.statement(depth - 1)
            ),
            (16..18, _) => self.while_loop(depth - 1),
            (18.., _) => compound(
                &(0..1 + self.rng.below(3)).map(|_| self.statement(depth - 1)).collect::<Vec<_>>(),
            ),
            _ => print_statement(base, &self.expression(base, 3).0),
        }
    }

    fn assignment(&mut self, x: &str, t: Scalar) -> String {
        match (t.bounds, self.rng.below(20)) {
            (None, _) | (_, 0) => format!("{x} := {}", self.expression(t.base, 2).0),
            (_, 1) if t.base == Base::Int => {
                format!("{x} := {x} {} 1", self.rng.word(&["+", "-"]))
            }
            (Some((_, upper)), 2..8) if t.base == Base::Int => {
                format!("if {x} < ({upper}) then {x} := {x} + 1 else {x} := {x}")
            }
            _ => format!("{x} := {}", self.literal_of(t).0),
        }
    }

    fn while_loop(&mut self, depth: usize) -> String {
        let i = format!("i{}", self.loops);
        // Some interpreters use their stack for each round.
        let is_long =
            self.profile == Profile::Course && self.level + self.loops == 0 && self.rng.percent(8);
        self.loops += 1;
        self.counters = self.counters.max(self.loops);
        let mut body = vec![format!("{i} := {i} + 1")];
        body.extend((!is_long).then(|| self.statement(depth)));
        self.loops -= 1;
        let count = if is_long { 20_000 } else { self.rng.below(4) };
        compound(&[format!("{i} := 0"), format!("while {i} < {count} do {}", compound(&body))])
    }

    fn expression(&mut self, base: Base, depth: usize) -> PrintedExp {
        if depth == 0 || self.rng.percent(20) {
            return self.leaf(base);
        }
        if base == Base::Boolean {
            let base = self.base();
            let operator = self.rng.word(if base == Base::Int {
                &["<", ">", "<=", ">=", "=", "!="]
            } else {
                &["=", "!="]
            });
            // Equal operands tell `<` from `<=`.
            let PrintedExp(same, level) = self.leaf(base);
            return match self.rng.percent(30) {
                true => PrintedExp(same.clone(), level).infix(
                    operator,
                    1,
                    false,
                    PrintedExp(same, level),
                ),
                false => self.expression(base, depth - 1).infix(
                    operator,
                    1,
                    false,
                    self.expression(base, depth - 1),
                ),
            };
        }
        let left = self.expression(base, depth - 1);
        match self.rng.below(10) {
            0 => PrintedExp(format!("-{}", left.at(3)), 2),
            1..6 => {
                left.infix(self.rng.word(&["+", "-"]), 2, true, self.expression(base, depth - 1))
            }
            6..8 if self.level + self.loops > 0 => {
                left.infix("*", 3, true, PrintedExp::atom(self.rng.below(8)))
            }
            6..8 => left.infix("*", 3, true, self.expression(base, depth - 1)),
            _ if self.rng.percent(92) => {
                left.infix("/", 3, true, PrintedExp::atom(self.rng.word(&["2", "3", "(-2)", "7"])))
            }
            _ => left.infix("/", 3, true, self.expression(base, depth - 1)),
        }
    }

    fn leaf(&mut self, base: Base) -> PrintedExp {
        let has_base = |kind| {
            matches!(kind, NameKind::Const(own, _) | NameKind::Var(Scalar { base: own, .. }) if own == base).then_some(())
        };
        match self.pick_visible(has_base) {
            Some((name, ())) if self.rng.percent(70) => PrintedExp::atom(name),
            _ if base == Base::Int && self.profile == Profile::Full && self.rng.percent(8) => {
                PrintedExp::atom(self.rng.word(BOUNDARY_VALUES))
            }
            _ => self.literal_of(Scalar::whole(base)),
        }
    }
}

fn variable(kind: NameKind) -> Option<Scalar> {
    if let NameKind::Var(t) = kind { Some(t) } else { None }
}

fn compound(ss: &[String]) -> String {
    format!("begin\n{}end", indented(&ss.join(";\n")))
}

fn print_statement(base: Base, e: &str) -> String {
    if base == Base::Int {
        format!("write {e}")
    } else {
        format!("if {e} then write 1 else write 0")
    }
}
