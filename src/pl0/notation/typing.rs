//! The judgments of `pl0-typing.rules`, and the functions in its side conditions.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Bfs, Walker};

use super::{BINDING, BOOLEAN, INT, NEGATE, base_of, entry, operator_of, phrase_notation};
use crate::pl0::syntax::{MAXINT, PREDEFINED};
use crate::runtime::{FastMap, Ints};
use crate::term::primitive::{are_ordered, is_member, map_lookup, map_override, negative};
use crate::term::{Form, Notation, Predicate, Primitive, Shape, Term, forms};

forms! {
    pub HAS_VALUE: Form = Form::judgment("$Syms ⊢ $Exp →ᵉ $Int", 2);
    pub HAS_TYPE: Form = Form::judgment("$Syms ⊢ $Exp : $Type", 2);
    pub TYPEOF: Form = Form::judgment("$Syms ⊢ typeof($TypeExp) = $Type", 2);
    pub ENTRY: Form = Form::judgment("entry($Syms, $Declaration) = $Entry", 2);
    pub ENTRY_DECL: Form =
        Form::statement_judgment("entryDecl($Syms, $Declarations, $Declaration) = $Entry", 3);
    pub WF_DECLARATION: Form =
        Form::statement_judgment("$Syms ⊢ WFDeclaration($Declaration)", 2);
    pub WF_STATEMENT: Form = Form::statement_judgment("$Syms ⊢ WFStatement($Stm)", 2);
    pub WF_BLOCK: Form = Form::statement_judgment("$Syms ⊢ WFBlock($Block)", 2);
    pub WF_PROGRAM: Form = Form::statement_judgment("WFProgram($Block)", 1);

    pub BLOCK: Form = Form::new("Block", "blk($Declarations, $Stm)");
    pub DECLARATIONS: Form = Form::new("Declarations", "{$Declared*}");
    pub DECLARED: Form = Form::new("Declared", "$Id ↦ $Declaration");
    pub CONST: Form = Form::new("Declaration", "const($Exp)");
    pub TYPE: Form = Form::new("Declaration", "type($TypeExp)");
    pub VAR: Form = Form::new("Declaration", "var($TypeExp)");
    pub PROC: Form = Form::new("Declaration", "proc($Block)");
    pub RANGE: Form = Form::new("TypeExp", "[$Exp..$Exp]");

    pub TABLE: Form = Form::map("Table", "{$Binding*}", *BINDING);
    pub OVERRIDE: Primitive = Primitive::new("Syms", "$Syms ⊕ $Table", map_override);
    PREDEFINED_TABLE: Primitive = Primitive::new("Syms", "predefined", |_, _| Some(predefined()));

    NAMES: Form = Form::new("Names", "{$Id*}");
    PAIR: Form = Form::new("Pair", "$Id ↦ $Id");
    RELATION: Form = Form::new("Relation", "{$Pair*}");
    SHOWN_USES: Form = Form::new("Working", "ds_uses = $Relation");
    SHOWN_CLOSURE: Form = Form::new("Working", "ds_uses⁺ = $Relation");

    OPERATOR_TYPE: Form = Predicate::form("$Operator : $Type × $Type → $Type");
}

pub fn notation() -> Notation {
    phrase_notation("predefined (+) {x |-> VarEntry(ref(int))} |- WFStatement(write(op(_+_, (x, 1))))  by Write")
        .with_forms([*HAS_VALUE, *HAS_TYPE, *TYPEOF, *ENTRY, *ENTRY_DECL])
        .with_forms([*WF_DECLARATION, *WF_STATEMENT, *WF_BLOCK, *WF_PROGRAM])
        .with_forms([*BLOCK, *DECLARATIONS, *DECLARED, *CONST, *TYPE, *VAR, *PROC, *RANGE, *TABLE])
        .with_primitives([*OVERRIDE])
        .with_constant(*PREDEFINED_TABLE)
        .with_forms([*NAMES])
        .with_primitives(functions())
        .with_predicates(predicates())
        .with_equations(&["Entry", "Type", "Syms", "Declarations", "Names", "Int"])
        .with_subsorts("TypeExp", &["Id"])
        .with_subsorts("Syms", &["Table"])
        .with_environment("Syms", "syms", 1)
        .with_phrases(&[("Declarations", "ds")])
}

/// The functions that only the rules name.
fn functions() -> Vec<Primitive> {
    vec![
        Primitive::new("Entry", "$Syms($Id)", map_lookup),
        Primitive::new("Declaration", "$Declarations($Id)", declaration_of),
        Primitive::new("Int", "maxint", |_, _| Some(Term::int(MAXINT))),
        Primitive::new("Int", "−$Int", |a, _| negative(a, Ints::Exact)),
        Primitive::new("Type", "base($Type)", |a, _| base_of(&a[0]).cloned()),
        Primitive::new("Names", "dom($Declarations) ∩ uses($Declaration)", |a, _| {
            Some(NAMES.apply([Term::list(siblings_used(&a[0], &a[1])?)]))
        }),
        Primitive::new("Condition", "$Syms ⊢ $Operator : $Type × $Type → $Type", |a, _| {
            Some(Term::apply(*OPERATOR_TYPE, &a[1..]))
        }),
    ]
}

fn predicates() -> Vec<Predicate> {
    vec![
        Predicate::new("$Operator : $Type × $Type → $Type", is_operator_type),
        Predicate::new("$Int ≤ $Int ≤ $Int", are_ordered),
        Predicate::new("$Int ≤ $Int", are_ordered),
        Predicate::new("$Id ∈ dom($Syms)", |a, _| Some(a[1].as_map()?.get(&a[0]).is_some())),
        Predicate::new("$Type ∈ {$Type*}", is_member),
        Predicate::new("distinct(dom($Declarations))", are_distinct),
        Predicate::new("¬∃ id ∈ dom($Declarations) • (id ↦ id) ∈ ds_uses⁺", is_acyclic)
            .with_explanation(uses_and_closure),
    ]
}

pub fn predefined() -> Term {
    TABLE.map_of(PREDEFINED.map(|(id, known)| (Term::name(id), entry(known, Term::hole))))
}

/// `table`, to be shown as `predefined ⊕ {…}` where the tables that led to it are not shown.
pub fn over_predefined(table: &Term) -> Term {
    let predefined = predefined();
    let Some((all, known)) = table.as_map().zip(predefined.as_map()) else { return table.clone() };
    let declared = all.pairs().into_iter().filter(|(id, entry)| known.get(id) != Some(entry));
    let declared: Vec<_> = declared.map(|(id, entry)| (id.clone(), entry.clone())).collect();
    if declared.is_empty() {
        return predefined;
    }
    table.clone().with_formula(OVERRIDE.apply([PREDEFINED_TABLE.apply([]), TABLE.map_of(declared)]))
}

fn pairs(ds: &Term) -> Option<&Term> {
    ds.arguments_of(&DECLARATIONS).map(|[pairs]| pairs)
}

fn declaration_of(arguments: &[Term], _: Ints) -> Option<Term> {
    let pairs = pairs(&arguments[0])?;
    pairs.parts()[pairs.position(&arguments[1])?].parts().get(1).cloned()
}

/// `uses(d)`: the identifiers in a constant or a type. A procedure uses none.
fn uses(d: &Term) -> Vec<&Term> {
    let (mut used, mut waiting) = (Vec::new(), vec![d]);
    while let Some(term) = waiting.pop() {
        match term.shape() {
            Shape::Name(_) if !used.contains(&term) => used.push(term),
            Shape::Apply(form, parts) if [*CONST, *TYPE, *VAR, *RANGE, *NEGATE].contains(form) => {
                waiting.extend(parts.iter().rev())
            }
            _ => {}
        }
    }
    used
}

/// `dom(ds) ∩ uses(d)`, in the order of `ds`.
fn siblings_used(ds: &Term, d: &Term) -> Option<Vec<Term>> {
    let pairs = pairs(ds)?;
    let mut used: Vec<_> =
        uses(d).into_iter().filter_map(|id| Some((pairs.position(id)?, id.clone()))).collect();
    used.sort_by_key(|(position, _)| *position);
    Some(used.into_iter().map(|(_, id)| id).collect())
}

/// `ds_uses`, which relates each name of `ds` to those that its declaration uses.
fn ds_uses(ds: &Term) -> Option<DiGraph<Term, ()>> {
    let (mut graph, mut nodes) = (DiGraph::new(), FastMap::<_, NodeIndex>::default());
    let mut node = |graph: &mut DiGraph<Term, ()>, id: &Term| {
        *nodes.entry(id.fingerprint()).or_insert_with(|| graph.add_node(id.clone()))
    };
    let declared: Vec<_> = pairs(ds)?
        .parts()
        .iter()
        .map(|pair| pair.arguments_of(&DECLARED))
        .collect::<Option<_>>()?;
    let users: Vec<_> = declared.iter().map(|[id, _]| node(&mut graph, id)).collect();
    for (user, [_, d]) in users.into_iter().zip(declared) {
        for id in uses(d) {
            let used = node(&mut graph, id);
            graph.add_edge(user, used, ());
        }
    }
    Some(graph)
}

fn is_acyclic(arguments: &[Term], _: Ints) -> Option<bool> {
    Some(petgraph::algo::toposort(&ds_uses(&arguments[0])?, None).is_ok())
}

fn uses_and_closure(arguments: &[Term]) -> Vec<Term> {
    /// The closure of a chain is quadratic, and nobody reads a long one.
    const MOST_CLOSED: usize = 16;
    let Some(graph) = ds_uses(&arguments[0]) else { return Vec::new() };
    let relation = |edges: Vec<(NodeIndex, NodeIndex)>| {
        RELATION.apply([Term::list(
            edges
                .into_iter()
                .map(|(from, to)| PAIR.apply([graph[from].clone(), graph[to].clone()])),
        )])
    };
    let edges: Vec<_> =
        graph.raw_edges().iter().map(|edge| (edge.source(), edge.target())).collect();
    let mut shown = vec![SHOWN_USES.apply([relation(edges.clone())])];
    if (1..=MOST_CLOSED).contains(&edges.len()) {
        let graph = &graph;
        let onward = |&(from, to): &(NodeIndex, NodeIndex)| {
            Bfs::new(graph, to).iter(graph).map(move |reached| (from, reached))
        };
        let mut closure: Vec<_> = edges.iter().flat_map(onward).collect();
        closure.sort();
        closure.dedup();
        shown.push(SHOWN_CLOSURE.apply([relation(closure)]));
    }
    shown
}

fn are_distinct(arguments: &[Term], _: Ints) -> Option<bool> {
    let pairs = pairs(&arguments[0])?;
    Some(
        pairs
            .parts()
            .iter()
            .enumerate()
            .all(|(at, pair)| pair.parts().first().and_then(|id| pairs.position(id)) == Some(at)),
    )
}

fn is_operator_type(arguments: &[Term], _: Ints) -> Option<bool> {
    let [operator, t1, t2, t3] = arguments else { return None };
    let (operator, int, boolean) = (operator_of(operator)?, INT.apply([]), BOOLEAN.apply([]));
    let takes = t1 == t2 && (*t1 == int || *t1 == boolean && operator.is_equality());
    Some(takes && *t3 == if operator.is_arithmetic() { int } else { boolean })
}
