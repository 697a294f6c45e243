//! Random programs that are well typed and end, by construction.
//!
//! A loop counts with a variable that nothing else assigns. A function calls earlier ones, and
//! itself only with a smaller first argument. Where code can run often, one factor of a product
//! is a literal, so that values stay small.
//!
//! Each premise of a rule should matter to the output. So the effects and the uses within one
//! statement are mostly about one variable, what a statement changes is printed after it, and each
//! function is called.

use super::syntax::{Edition, Type};
use crate::language::Profile;
use crate::runtime::rng::Rng;
use crate::source::code_text::{PrintedExp, indented};

const NAMES: &[&str] = &["a", "b", "c", "d", "x", "y"];
const BOUNDARY_VALUES: &[&str] = &[
    "2147483647",
    "(2147483647 + 1)",
    "(65536 * 65536 * 65536 * 32768)",
    "(65536 * 65536 * 65536 * 32768 - 1)",
    "46341",
];
/// A call is made only while it would run fewer statements than this.
const MAX_WORK: usize = 400;

#[derive(Clone)]
struct GeneratedVariable {
    name: String,
    t: Type,
    is_counter: bool,
}

#[derive(Clone)]
struct GeneratedFunction {
    name: String,
    parameters: Vec<Type>,
    t: Type,
    /// Whether its first parameter counts its recursion down.
    is_recursive: bool,
    /// An estimate of how many statements one call runs.
    work: usize,
}

struct CmmGenerator<'d, 'g> {
    rng: &'d mut Rng<'g>,
    edition: Edition,
    profile: Profile,
    functions: Vec<GeneratedFunction>,
    /// The function being generated.
    current: GeneratedFunction,
    /// Whether that function may still call itself.
    may_recurse: bool,
    blocks: Vec<Vec<GeneratedVariable>>,
    /// How often the code being generated runs in one call.
    rounds: usize,
    /// How many expressions in a hundred have an effect.
    effects: usize,
    /// It decides which variable of each type the current statement prefers.
    focus: usize,
    /// The variables that have been changed since they were last printed.
    changed: Vec<String>,
}

pub fn program(rng: &mut Rng, edition: Edition, profile: Profile) -> String {
    let main = GeneratedFunction {
        name: "main".into(),
        parameters: Vec::new(),
        t: Type::Int,
        is_recursive: false,
        work: 0,
    };
    let (size, effects) = (rng.size(), rng.one_of(&[20, 40, 60]).unwrap_or(0));
    let mut g = CmmGenerator {
        rng,
        edition,
        profile,
        functions: Vec::new(),
        current: main.clone(),
        may_recurse: false,
        blocks: Vec::new(),
        rounds: 1,
        effects,
        focus: 0,
        changed: Vec::new(),
    };
    let mut definitions = Vec::new();
    for name in ["f", "g", "h"].into_iter().take(g.rng.below(size / 3 + 2)) {
        let (is_recursive, count) = (g.rng.percent(35), g.rng.below(4));
        let parameters = is_recursive
            .then_some(Type::Int)
            .into_iter()
            .chain((0..count).map(|_| g.random_type()))
            .collect();
        let t = if g.rng.percent(25) { Type::Void } else { g.random_type() };
        definitions.push(g.function(
            GeneratedFunction { name: name.into(), parameters, t, is_recursive, work: 0 },
            1 + size / 4,
        ));
    }
    definitions.push(g.function(main, size));
    g.rng.shuffle(&mut definitions);
    definitions.concat()
}

impl CmmGenerator<'_, '_> {
    fn random_type(&mut self) -> Type {
        match self.rng.below(10) {
            0..3 => Type::Double,
            3..5 => Type::Bool,
            5 if self.edition == Edition::Book => Type::String,
            _ => Type::Int,
        }
    }

    fn function(&mut self, function: GeneratedFunction, length: usize) -> String {
        let names = function.is_recursive.then_some("n").into_iter().chain(NAMES.iter().copied());
        let parameters = names.zip(&function.parameters).map(|(name, &t)| GeneratedVariable {
            name: name.into(),
            t,
            is_counter: name == "n",
        });
        self.blocks = vec![parameters.collect()];
        let heading: Vec<_> =
            self.blocks[0].iter().map(|x| format!("{} {}", x.t, x.name)).collect();
        self.current = function.clone();
        self.may_recurse = false;
        let mut body = String::new();
        if function.is_recursive {
            body +=
                &format!("if (n <= 0) {}else {{}}\n", self.return_statement().replace('\n', " "));
            self.may_recurse = true;
        }
        body += &self.print_variables(|generator, _| generator.rng.percent(60));
        body += &self.statements(length, 2);
        if function.name == "main" {
            body += &self.call_each_function();
        }
        if function.t != Type::Void {
            body += &self.return_statement();
        }
        let work = self.current.work * if function.is_recursive { 4 } else { 1 };
        self.functions.push(GeneratedFunction { work, ..function.clone() });
        format!(
            "{} {}({}) {{\n{}}}\n",
            function.t,
            function.name,
            heading.join(", "),
            indented(&body)
        )
    }

    fn call_each_function(&mut self) -> String {
        let mut text = String::new();
        for callee in self.functions.clone() {
            let call = self.call_of(&callee, false, 1).0;
            text += &match callee.t {
                Type::Void => format!("{call};\n"),
                t => self.observed(t, PrintedExp::atom(call)),
            };
            text += &self.print_changes();
        }
        text
    }

    /// A statement that shows the value of `e`. A double is often halved, which an int in its place
    /// would not survive.
    fn observed(&mut self, t: Type, e: PrintedExp) -> String {
        match t == Type::Double && self.edition == Edition::Course && self.rng.percent(60) {
            true => print_statement(t, &e.infix("/", 12, true, PrintedExp::atom(2)).0),
            false => print_statement(t, &e.0),
        }
    }

    fn print_variables(&mut self, is_wanted: impl Fn(&mut Self, &String) -> bool) -> String {
        let mut text = String::new();
        for x in self.visible() {
            if is_wanted(self, &x.name) {
                text += &self.observed(x.t, PrintedExp::atom(&x.name));
            }
        }
        text
    }

    fn print_changes(&mut self) -> String {
        let changed = std::mem::take(&mut self.changed);
        self.print_variables(|generator, name| changed.contains(name) && generator.rng.percent(85))
    }

    fn return_statement(&mut self) -> String {
        match self.current.t {
            _ if self.current.name == "main" => "return 0;\n".into(),
            Type::Void if self.edition == Edition::Book && self.rng.percent(70) => {
                "return;\n".into()
            }
            Type::Void => format!("return printInt({});\n", self.operand(Type::Int, 1).0),
            t => format!("return {};\n", self.coerced(t, 2).0),
        }
    }

    /// A list of statements that ends by printing some of the variables.
    fn statements(&mut self, length: usize, depth: usize) -> String {
        let mut text = String::new();
        for _ in 0..length {
            self.focus = self.rng.below(60);
            let outer = std::mem::take(&mut self.changed);
            let is_declaration = self.rng.percent(20) || self.visible().len() < 2;
            text += &if is_declaration { self.declaration() } else { self.statement(depth) };
            let changed = [outer, self.changed.clone()].concat();
            text += &self.print_changes();
            // What a block has changed must still be so after it.
            self.changed = if self.blocks.len() > 1 { changed } else { Vec::new() };
        }
        let share = if self.blocks.len() == 1 { 60 } else { 15 };
        text + &self.print_variables(|generator, _| generator.rng.percent(share))
    }

    fn declaration(&mut self) -> String {
        let top = self.blocks.last().cloned().unwrap_or_default();
        let mut free: Vec<_> =
            NAMES.iter().copied().filter(|name| top.iter().all(|x| x.name != *name)).collect();
        self.rng.shuffle(&mut free);
        let (t, initialises) = (self.random_type(), self.rng.percent(65));
        free.truncate(if initialises { 1 } else { 1 + self.rng.below(2) });
        if free.is_empty() {
            return self.statement(0);
        }
        // The new names hide the old ones at once, but have no value yet.
        free.iter().for_each(|name| self.declare(name, Type::Void, false));
        let values: Vec<_> =
            free.iter().map(|name| format!("{name} = {};\n", self.coerced(t, 2).0)).collect();
        free.iter().for_each(|name| self.declare(name, t, false));
        self.changed.extend(free.iter().map(|&name| name.to_owned()));
        match initialises {
            true => format!("{t} {}", values.concat()),
            false if self.profile > Profile::Sequenced && self.rng.percent(3) => {
                format!("{t} {};\n", free.join(", "))
            }
            false => format!("{t} {};\n{}", free.join(", "), values.concat()),
        }
    }

    fn declare(&mut self, name: &str, t: Type, is_counter: bool) {
        self.blocks
            .last_mut()
            .into_iter()
            .for_each(|top| top.push(GeneratedVariable { name: name.into(), t, is_counter }));
    }

    fn visible(&self) -> Vec<GeneratedVariable> {
        let all: Vec<_> = self.blocks.iter().flatten().collect();
        let is_innermost = |&(at, x): &(usize, &&GeneratedVariable)| {
            x.t != Type::Void && all[at + 1..].iter().all(|later| later.name != x.name)
        };
        all.iter().enumerate().filter(is_innermost).map(|(_, x)| (*x).clone()).collect()
    }

    fn variable(&mut self, t: Type, is_changed: bool) -> Option<String> {
        let fitting: Vec<_> = self
            .visible()
            .into_iter()
            .filter(|x| x.t == t && !(is_changed && x.is_counter))
            .collect();
        let at = if self.rng.percent(75) { self.focus } else { self.rng.below(60) };
        let name = fitting.get(at % fitting.len().max(1))?.name.clone();
        self.changed.extend(is_changed.then(|| name.clone()));
        Some(name)
    }

    fn statement(&mut self, depth: usize) -> String {
        self.current.work += self.rounds;
        let t = self.random_type();
        match self.rng.below(if depth == 0 { 12 } else { 20 }) {
            0..3 if let Some(e) = self.side_effect(t, 2) => format!("{};\n", e.0),
            3..5 if let Some(e) = self.call(Type::Void, 2).or_else(|| self.call(t, 2)) => {
                format!("{};\n", e.0)
            }
            5 if self.current.name != "main" && (self.blocks.len() > 1 || self.rng.percent(20)) => {
                self.return_statement()
            }
            12..16 => format!(
                "if ({}) {}else {}",
                self.expression(Type::Bool, 2).0,
                self.body(depth - 1),
                self.body(depth - 1)
            ),
            16..18 => self.while_loop(depth - 1),
            18.. => self.block(depth - 1, None),
            6..8 => print_statement(Type::Bool, &self.operation(Type::Bool, 1).0),
            _ => {
                let depth = 1 + self.rng.below(3);
                match t == Type::Double && self.rng.percent(30) {
                    true => print_statement(t, &self.coerced(t, depth).0),
                    false => {
                        let e = self.expression(t, depth);
                        self.observed(t, e)
                    }
                }
            }
        }
    }

    fn body(&mut self, depth: usize) -> String {
        self.blocks.push(Vec::new());
        let body = match self.rng.below(10) {
            0..5 => self.block(depth, None),
            5 => format!("int {} = {};\n", self.rng.word(NAMES), self.rng.below(9)),
            _ => self.statement(0),
        };
        self.blocks.pop();
        body
    }

    fn block(&mut self, depth: usize, first: Option<String>) -> String {
        self.blocks.push(Vec::new());
        let length = self.rng.below(4);
        let inner = first.unwrap_or_default() + &self.statements(length, depth);
        self.blocks.pop();
        format!("{{\n{}}}\n", indented(&inner))
    }

    fn while_loop(&mut self, depth: usize) -> String {
        let i = format!("i{}", self.blocks.iter().flatten().count());
        // Some interpreters use their stack for each round.
        if self.profile == Profile::Course
            && self.rounds == 1
            && self.current.name == "main"
            && self.rng.percent(8)
        {
            self.declare(&i, Type::Int, true);
            return format!("int {i} = 0;\nwhile ({i} < 20000) {i} = {i} + 1;\n");
        }
        let (count, outer) = (self.rng.one_of(&[0, 1, 2, 2, 3, 3]).unwrap_or(0), self.rounds);
        self.declare(&i, Type::Int, true);
        self.rounds *= count.max(2);
        let (start, condition, step) = match self.rng.below(4) {
            0 => (0, format!("{i}++ < {count}"), None),
            1 => (count, format!("--{i} >= 0"), None),
            2 => (
                0,
                format!("{i} < {count} && {}", self.expression(Type::Bool, 1).at(5)),
                Some(format!("{i} = {i} + 1;\n")),
            ),
            _ => (count, format!("{i} != 0"), Some(format!("{i}--;\n"))),
        };
        // A return in a later round has to leave a loop that has come round already.
        let returns = self.current.name != "main" && self.rng.percent(50);
        let exit = returns.then(|| {
            let (round, exit) = (self.rng.below(count + 1), self.return_statement());
            format!("if ({i} == {round}) {}else {{}}\n", exit.replace('\n', " "))
        });
        let first = Some([step, exit].into_iter().flatten().collect::<String>());
        let body = match first.filter(|first| !first.is_empty()) {
            Some(first) => self.block(depth, Some(first)),
            None => self.body(depth),
        };
        self.rounds = outer;
        self.changed.push(i.clone());
        format!("int {i} = {start};\nwhile ({condition}) {body}")
    }

    /// An expression for a place that takes `t`, where the course's edition takes an int for a double.
    fn coerced(&mut self, t: Type, depth: usize) -> PrintedExp {
        let t = self.or_coercible(t);
        self.expression(t, depth)
    }

    fn or_coercible(&mut self, t: Type) -> Type {
        if t == Type::Double && self.edition == Edition::Course && self.rng.percent(35) {
            Type::Int
        } else {
            t
        }
    }

    fn expression(&mut self, t: Type, depth: usize) -> PrintedExp {
        let special = match (self.rng.percent(self.effects), self.rng.percent(20)) {
            (true, _) => self.side_effect(t, depth.saturating_sub(1)),
            (_, true) if depth > 0 => self.call(t, depth - 1),
            _ => None,
        };
        special.unwrap_or_else(|| self.operation(t, depth))
    }

    /// An expression beside others, where C++ leaves the order of effects open.
    fn operand(&mut self, t: Type, depth: usize) -> PrintedExp {
        if self.profile == Profile::Sequenced {
            self.operation(t, depth)
        } else {
            self.expression(t, depth)
        }
    }

    fn side_effect(&mut self, t: Type, depth: usize) -> Option<PrintedExp> {
        if t != Type::Bool && self.rng.percent(8) {
            return Some(PrintedExp::atom(format!("read{}()", io_suffix(t))));
        }
        let (x, sign) = (self.variable(t, true)?, self.rng.word(&["++", "--"]));
        Some(match self.rng.below(7) {
            0 | 1 if t.is_numeric() => PrintedExp(format!("{sign}{x}"), 13),
            2 | 3 if t.is_numeric() => PrintedExp(format!("{x}{sign}"), 14),
            _ => {
                let t = self.or_coercible(t);
                let e = if depth == 0 { self.operation(t, 0) } else { self.operand(t, depth) };
                PrintedExp(format!("{x} = {}", e.0), 2)
            }
        })
    }

    fn call(&mut self, t: Type, depth: usize) -> Option<PrintedExp> {
        let is_recursive = self.may_recurse && self.current.t == t && self.rounds == 1;
        let affordable: Vec<_> = self
            .functions
            .iter()
            .filter(|f| f.t == t && self.current.work + self.rounds * f.work < MAX_WORK)
            .cloned()
            .collect();
        let callee =
            if is_recursive { self.current.clone() } else { self.rng.one_of(&affordable)? };
        Some(self.call_of(&callee, is_recursive, depth))
    }

    fn call_of(
        &mut self,
        callee: &GeneratedFunction,
        is_recursive: bool,
        depth: usize,
    ) -> PrintedExp {
        self.may_recurse &= !is_recursive;
        self.current.work += if is_recursive { 0 } else { self.rounds * callee.work };
        let argument = |(at, &t): (usize, &Type)| match (at, callee.is_recursive) {
            (0, true) if is_recursive => "n - 1".into(),
            (0, true) => self.rng.below(4).to_string(),
            _ => {
                let t = self.or_coercible(t);
                self.operand(t, depth).0
            }
        };
        let arguments: Vec<_> = callee.parameters.iter().enumerate().map(argument).collect();
        PrintedExp::atom(format!("{}({})", callee.name, arguments.join(", ")))
    }

    fn operation(&mut self, t: Type, depth: usize) -> PrintedExp {
        if depth == 0 || self.rng.percent(12) {
            return self
                .variable(t, false)
                .filter(|_| self.rng.percent(70))
                .map_or_else(|| self.literal(t), PrintedExp::atom);
        }
        match (t, self.rng.below(10)) {
            (Type::Bool, 0..3) => {
                let (operator, level) = if self.rng.percent(50) { ("&&", 4) } else { ("||", 3) };
                self.operand(t, depth - 1).infix(operator, level, true, self.operand(t, depth - 1))
            }
            (Type::Bool, _) => {
                let t = self.random_type();
                let operator = self.rng.word(if t.is_numeric() {
                    &["<", ">", "<=", ">=", "==", "!="]
                } else {
                    &["==", "!="]
                });
                // Equal operands tell `<` from `<=`.
                let same = self.operation(t, 0).0;
                let (a, b) = match self.rng.below(100) {
                    0..12 => (PrintedExp::atom(&same), PrintedExp::atom(&same)),
                    12..30 if t == Type::Double => self.zeros(),
                    _ => self.operand_pair(t, depth - 1),
                };
                a.infix(operator, 9, false, b)
            }
            (Type::String, _) => self.operand(t, depth - 1).infix("+", 11, true, self.literal(t)),
            (_, 0) if self.edition == Edition::Book => {
                PrintedExp(format!("-{}", self.operand(t, depth - 1).at(14)), 13)
            }
            (_, 0..6) => {
                let (a, b) = self.operand_pair(t, depth - 1);
                a.infix(self.rng.word(&["+", "-"]), 11, true, b)
            }
            (_, 6..8) if self.rounds > 1 || self.current.name != "main" => {
                self.operand(t, depth - 1).infix("*", 12, true, self.literal(t))
            }
            (_, 8..) if self.rng.percent(90) => {
                let is_int = self.or_coercible(t) == Type::Int;
                let divisor =
                    self.rng.word(if is_int { &["2", "3", "7"] } else { &["2.0", "0.3"] });
                self.operand(t, depth - 1).infix("/", 12, true, PrintedExp::atom(divisor))
            }
            (_, choice) => {
                let (a, b) = self.operand_pair(t, depth - 1);
                a.infix(if choice < 8 { "*" } else { "/" }, 12, true, b)
            }
        }
    }

    /// `-0.0` and `0.0`, in either order. They are equal, though their bits are not.
    fn zeros(&mut self) -> (PrintedExp, PrintedExp) {
        let mut both = [PrintedExp("(0.0 - 1.0) * 0.0".into(), 12), PrintedExp::atom("0.0")];
        self.rng.shuffle(&mut both);
        both.into()
    }

    /// Two operands, at least one of which has type `t`.
    fn operand_pair(&mut self, t: Type, depth: usize) -> (PrintedExp, PrintedExp) {
        let other = self.or_coercible(t);
        let (first, second) = if self.rng.percent(50) { (t, other) } else { (other, t) };
        (self.operand(first, depth), self.operand(second, depth))
    }

    fn literal(&mut self, t: Type) -> PrintedExp {
        PrintedExp::atom(match t {
            Type::Bool => self.rng.word(&["true", "false"]),
            Type::Double if self.profile == Profile::Full && self.rng.percent(3) => {
                self.rng.word(&["1.0e308", "5.0e-324"])
            }
            Type::Double => self.rng.word(&["0.5", "1.0", "2.5", "0.1", "10.25", "3.0e2", "0.0"]),
            Type::String => self.rng.word(&["\"a\"", "\"\"", "\"b c\"", "\"\\\"\\\\\""]),
            _ if self.profile == Profile::Full && self.rng.percent(6) => {
                self.rng.word(BOUNDARY_VALUES)
            }
            _ => self.rng.word(&["0", "1", "1", "2", "3", "3", "5", "7", "9", "100"]),
        })
    }
}

fn io_suffix(t: Type) -> &'static str {
    match t {
        Type::Double => "Double",
        Type::String => "String",
        _ => "Int",
    }
}

fn print_statement(t: Type, e: &str) -> String {
    if t == Type::Bool {
        format!("if ({e}) printInt(1); else printInt(0);\n")
    } else {
        format!("print{}({e});\n", io_suffix(t))
    }
}
