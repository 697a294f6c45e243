//! The writer's own commands, as `\newcommand` and `\def` define them.

use std::collections::HashMap;
use std::rc::Rc;

use super::tokens::{Kind, Token};
use crate::source::Diagnostic;
use crate::verify::layout::errors::past_limit;

/// All the calls in a file may handle this many tokens, and so many more for each that it has.
const MOST_TOKENS: usize = 1_000_000;
const MOST_FOR_EACH: usize = 20;
const DEFINERS: [&str; 5] =
    ["newcommand", "renewcommand", "providecommand", "DeclareRobustCommand", "DeclareMathOperator"];

struct Macro<'a> {
    parameters: usize,
    /// What its first argument is if that is left out.
    default: Option<Vec<Token<'a>>>,
    body: Vec<Token<'a>>,
}

#[derive(Default)]
pub struct Macros<'a> {
    all: HashMap<&'a str, Rc<Macro<'a>>>,
    read: usize,
    handled: usize,
}

/// The tokens that are yet to be expanded. The next is last.
struct Pending<'a>(Vec<Token<'a>>);

impl<'a> Pending<'a> {
    fn eat(&mut self, kind: Kind) -> bool {
        let next = self.0.iter().rposition(|token| !token.is_space());
        let found = next.filter(|&at| self.0[at].kind == kind);
        found.inspect(|&at| self.0.truncate(at)).is_some()
    }

    /// Takes all up to `end` outside any group, and `end` too.
    fn until(&mut self, end: Kind) -> Vec<Token<'a>> {
        let (mut taken, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.0.pop().filter(|token| depth > 0 || token.kind != end) {
            depth +=
                isize::from(token.kind == Kind::Open(0)) - isize::from(token.kind == Kind::Close);
            taken.push(token);
        }
        taken
    }

    fn argument(&mut self) -> Vec<Token<'a>> {
        if self.eat(Kind::Open(0)) {
            return self.until(Kind::Close);
        }
        while self.0.pop_if(|token| token.is_space()).is_some() {}
        Vec::from_iter(self.0.pop_if(|token| token.kind != Kind::Close))
    }

    fn optional(&mut self) -> Option<Vec<Token<'a>>> {
        self.eat(Kind::Char('[')).then(|| self.until(Kind::Char(']')))
    }
}

impl<'a> Macros<'a> {
    pub fn expand(&mut self, mut tokens: Vec<Token<'a>>) -> Result<Vec<Token<'a>>, Diagnostic> {
        self.read += tokens.len();
        tokens.reverse();
        let (mut pending, mut expanded) = (Pending(tokens), Vec::new());
        while let Some(token) = pending.0.pop() {
            match token.kind {
                Kind::Command(name) if DEFINERS.contains(&name) => self.define(&mut pending, false),
                Kind::Command("def") => self.define(&mut pending, true),
                Kind::Command(name) if let Some(called) = self.all.get(name).cloned() => {
                    self.call(&called, token, &mut pending)?;
                }
                _ => expanded.push(token),
            }
        }
        Ok(expanded)
    }

    fn define(&mut self, pending: &mut Pending<'a>, is_def: bool) {
        pending.eat(Kind::Char('*'));
        let name = pending.argument();
        let (mut parameters, mut default) = (0, None);
        while is_def && pending.eat(Kind::Char('#')) {
            pending.argument();
            parameters += 1;
        }
        if let Some(count) = pending.optional() {
            parameters = count.iter().find_map(digit).unwrap_or(0);
            default = pending.optional();
        }
        let body = pending.argument();
        // The commands of entail's own output are known, and their bodies only set type.
        if let Some(Kind::Command(name)) = name.first().map(|token| token.kind)
            && !name.starts_with("entail")
        {
            self.all.insert(name, Rc::new(Macro { parameters, default, body }));
        }
    }

    fn call(
        &mut self,
        called: &Macro<'a>,
        call: Token,
        pending: &mut Pending<'a>,
    ) -> Result<(), Diagnostic> {
        let placed = |token: &Token<'a>| Token { span: call.span, is_expanded: true, ..*token };
        let argument = |position: usize| match called.default.as_ref().filter(|_| position == 0) {
            Some(default) => {
                pending.optional().unwrap_or_else(|| default.iter().map(placed).collect())
            }
            None => pending.argument(),
        };
        let arguments = Vec::from_iter((0..called.parameters).map(argument));
        let (mut result, mut body) = (Vec::new(), called.body.iter().peekable());
        self.handled += 1 + arguments.iter().map(Vec::len).sum::<usize>();
        while let Some(token) = body.next() {
            let number =
                body.peek().and_then(|next| digit(next)).filter(|_| token.kind == Kind::Char('#'));
            match number.and_then(|number| arguments.get(number.checked_sub(1)?)) {
                Some(argument) => {
                    result.extend(argument);
                    body.next();
                }
                None => result.push(placed(token)),
            }
            if self.handled + result.len() > MOST_TOKENS + MOST_FOR_EACH * self.read {
                return Err(past_limit(
                    call.span,
                    "this command expands past the limit; it may call itself",
                ));
            }
        }
        self.handled += result.len();
        pending.0.extend(result.into_iter().rev());
        Ok(())
    }
}

fn digit(token: &Token) -> Option<usize> {
    let Kind::Char(c) = token.kind else { return None };
    c.to_digit(10).map(|digit| digit as usize)
}
