//! What the fuzzer needs to know about PL0.

use super::notation::evaluation::{EVALUATES, EXECUTES, NULL, typed_locations};
use super::notation::typing::HAS_TYPE;
use super::notation::{BOOLEAN, SUBRANGE, without_ref};
use super::syntax::{
    Block, Declaration, Entry, Exp, Expression, Identifier, OPERATORS, Statement, Stm, TypeExp,
};
use super::{generate, parser, typing};
use crate::derivation::builder::DerivationBuilder;
use crate::language::{FuzzedProgram, Fuzzing, Profile};
use crate::runtime::rng::Rng;
use crate::runtime::{Operator, Value};
use crate::source::Source;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::Term;

pub struct Pl0Fuzzing;

impl Fuzzing for Pl0Fuzzing {
    fn generate(&self, rng: &mut Rng, profile: Profile) -> String {
        generate::program(rng, profile)
    }

    fn syntax_tree(&self, source: &Source) -> Option<Box<dyn FuzzedProgram>> {
        Some(Box::new(parser::parse(source).ok()?))
    }

    fn smoke_test_program(&self) -> &'static str {
        "begin write 42 end"
    }

    fn default_protocol(&self) -> &'static str {
        "comp4403"
    }

    fn mutation_templates(&self) -> &'static [&'static str] {
        &[
            "read _;",
            "call _();",
            "_ := 0;",
            "write -_;",
            "var slip : _;",
            "const slip = _;",
            "const slip = -slipped; slipped = _;",
        ]
    }

    fn interchangeable_words(&self) -> &'static [&'static [&'static str]] {
        &[
            &["+", "-", "*", "/", "<", "=", "!="],
            &["0", "99", "2147483648", "true", "int", "boolean", "unknown", "budget"],
        ]
    }

    fn preserves_types(&self, evaluation: &Term, typing: Option<&Term>) -> bool {
        let has_type = |v: &Term, t: &Term| v.is(&NULL) || lies_in(v, t);
        let fits = |rho: &Term, sigma: &Term| {
            let mut variables =
                rho.stacks().flat_map(|stack| typed_locations(stack.split_stack().1));
            variables.all(|[l, t]| sigma.lookup(l).is_some_and(|v| has_type(v, t)))
        };
        match (
            evaluation.arguments_of(&EVALUATES),
            evaluation.arguments_of(&EXECUTES),
            typing.and_then(|typing| typing.arguments_of(&HAS_TYPE)),
        ) {
            (Some([_, _, _, v]), _, Some([_, _, t])) => v.is_hole() || has_type(v, without_ref(t)),
            (Some(_), _, None) => false,
            (_, Some([rho, _, _, after]), _) => after.is_hole() || fits(rho, after),
            _ => true,
        }
    }
}

fn lies_in(v: &Term, t: &Term) -> bool {
    let subrange = t.arguments_of(&SUBRANGE);
    let number = match (v.as_value(), subrange.map_or(t, |[base, _, _]| base).is(&BOOLEAN)) {
        (Some(Value::Bool(b)), true) => Value::Int(b.holds().into()),
        (Some(v), false) if v.is_integer() => v.clone(),
        _ => return false,
    };
    subrange.is_none_or(|[_, lower, upper]| match (lower.as_value(), number, upper.as_value()) {
        (Some(Value::Int(lower)), Value::Int(n), Some(Value::Int(upper))) => {
            (*lower..=*upper).contains(&n)
        }
        _ => false,
    })
}

impl FuzzedProgram for Block {
    fn unparse(&self, rng: Option<&mut Rng>) -> String {
        unparse(self, rng)
    }

    fn is_defined_by_course(&self) -> bool {
        let mut program = self.clone();
        typing::check(&mut program, &mut DerivationBuilder::new(false));
        is_defined_by_course(&program)
    }
}

/// The text of `block`. With `rng`, its declarations are shuffled.
fn unparse(block: &Block, mut rng: Option<&mut Rng>) -> String {
    let type_exp = |t: &TypeExp| match t {
        TypeExp::Identifier(id) => id.text.to_string(),
        TypeExp::Subrange(bounds, _) => {
            format!("[{}..{}]", constant(&bounds[0]), constant(&bounds[1]))
        }
    };
    let each = block.kind.ds.iter().map(|declared| match (&declared.id.text, &declared.d) {
        (id, Declaration::Const(c)) => format!("const {id} = {};\n", constant(c)),
        (id, Declaration::Type(t)) => format!("type {id} = {};\n", type_exp(t)),
        (id, Declaration::Var(t)) => format!("var {id} : {};\n", type_exp(t)),
        (id, Declaration::Proc(body)) => {
            format!(
                "procedure {id}() =\n{};\n",
                ensure_sufficient_stack(|| unparse(body, rng.as_deref_mut()))
            )
        }
    });
    let mut declarations: Vec<_> = each.collect();
    rng.into_iter().for_each(|rng| rng.shuffle(&mut declarations));
    declarations.concat() + &statement(&block.kind.s)
}

fn statement(s: &Stm) -> String {
    ensure_sufficient_stack(|| match &s.kind {
        Statement::Assign(sides) => {
            format!("{} := {}", expression(&sides[0]), expression(&sides[1]))
        }
        Statement::Call(id) => format!("call {}()", id.name.text),
        Statement::Read(lv) => format!("read {}", expression(lv)),
        Statement::Write(e) => format!("write {}", expression(e)),
        Statement::If(e, branches) => format!(
            "if {} then {} else {}",
            expression(e),
            statement(&branches[0]),
            statement(&branches[1])
        ),
        Statement::While(e, body) => format!("while {} do {}", expression(e), statement(body)),
        Statement::List(ss) => {
            format!("begin\n{}\nend", ss.iter().map(statement).collect::<Vec<_>>().join(";\n"))
        }
    })
}

fn constant(c: &Exp) -> String {
    expression(c).replace(['(', ')'], "")
}

fn expression(e: &Exp) -> String {
    ensure_sufficient_stack(|| match &e.kind {
        Expression::Number(n) => n.to_string(),
        Expression::Identifier(id) => id.name.text.to_string(),
        Expression::Negate(operand) => format!("(-{})", expression(operand)),
        Expression::Binary(operator, operands) => {
            format!(
                "({} {} {})",
                expression(&operands[0]),
                OPERATORS[*operator as usize].0,
                expression(&operands[1])
            )
        }
    })
}

/// The course's compiler rejects a subrange as the type of a variable, and `read` into one. Its
/// `write` cannot parse a comparison, which here is a static error.
fn is_defined_by_course(program: &Block) -> bool {
    let inner = program.kind.all_procedures().into_iter().map(|(_, block)| block);
    let is_anonymous = |d: &Declaration| matches!(d, Declaration::Var(TypeExp::Subrange(..)));
    inner.chain([program]).all(|block| {
        !block.kind.ds.iter().any(|declared| is_anonymous(&declared.d))
            && !departs_from_course(&block.kind.s)
    })
}

fn departs_from_course(s: &Stm) -> bool {
    ensure_sufficient_stack(|| match &s.kind {
        Statement::Read(lv) => {
            matches!(lv.kind, Expression::Identifier(Identifier { entry: Entry::Var(t, _), .. }) if t.bounds.is_some())
        }
        Statement::Write(e) => is_comparison(e),
        Statement::If(_, branches) => branches.iter().any(departs_from_course),
        Statement::While(_, body) => departs_from_course(body),
        Statement::List(ss) => ss.iter().any(departs_from_course),
        _ => false,
    })
}

/// The tree has no parentheses, so this also holds of `(a = b)`, which the course can parse.
fn is_comparison(e: &Exp) -> bool {
    use Operator::{Divide, Minus, Plus, Times};
    matches!(e.kind, Expression::Binary(operator, _) if !matches!(operator, Plus | Minus | Times | Divide))
}
