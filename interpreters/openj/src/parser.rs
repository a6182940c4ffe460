//! One function for each rule of the grammar.

use std::rc::Rc;

use facit_runtime::front::{self, Input, Level, Parsed, SUMS, SyntaxError, TokenKind, either, tokenize};
use facit_runtime::ir::Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
use facit_runtime::ir::{Arithmetic, Name, Op};

use crate::lexer::token;
use crate::syntax::{Action, Definition, Entry, Expression, For, Form, Logic, Statement, Variable};

type Parser<'a> = front::Parser<'a, State>;

#[derive(Default)]
struct State {
    /// In the order of their closing braces.
    definitions: Vec<Rc<Definition>>,
    /// The names assigned so far in the innermost scope.
    assigned: Vec<Name>,
    /// The names assigned so far in the innermost function.
    variables: Vec<Name>,
    most_results: usize,
}

const LOGIC: &[Level<Logic>] = &[
    Level { operators: &[("or", Logic::Or)], chains: true },
    Level { operators: &[("xor", Logic::Xor)], chains: true },
    Level { operators: &[("and", Logic::And)], chains: true },
];
const OPERATORS: &[Level<Op>] = &[
    Level {
        operators: &[
            ("==", Op::Compare(Equal)),
            ("!=", Op::Compare(Unequal)),
            ("<>", Op::Compare(Unequal)),
            ("<", Op::Compare(Less)),
            ("<=", Op::Compare(AtMost)),
            (">", Op::Compare(Greater)),
            (">=", Op::Compare(AtLeast)),
        ],
        chains: true,
    },
    SUMS,
    Level {
        operators: &[
            ("*", Op::Arithmetic(Arithmetic::Multiply)),
            ("/", Op::Arithmetic(Arithmetic::DivideOrFraction)),
            ("%", Op::Arithmetic(Arithmetic::Remainder)),
        ],
        chains: true,
    },
];

pub(crate) fn program(input: Input<'_>) -> Parsed<Vec<Rc<Definition>>> {
    Parser::whole(input, &tokenize(input, token), |p| {
        p.until(&[], |p| match p.word() {
            "def" => function(p),
            "}" => Err(SyntaxError::new("this `}` closes nothing", p.span())),
            _ => Err(p.expected_since("`def`", "a file holds only functions, and running it calls `main`")),
        })?;
        Ok(std::mem::take(&mut p.state.definitions))
    })
}

pub(crate) fn entry(input: Input<'_>) -> Parsed<Entry> {
    let tokens = tokenize(input, token);
    let finish = |p: &mut Parser<'_>, statements, shown| {
        let State { definitions, assigned, .. } = std::mem::take(&mut p.state);
        Entry { definitions, assigned, statements, shown }
    };
    let as_expression = Parser::whole(input, &tokens, |p| {
        let value = expression(p)?;
        let span = value.span;
        Ok(match value.kind() {
            Form::Assign(..) | Form::Step(..) => finish(p, vec![Statement::new(Action::Evaluate(value), span)], None),
            _ => finish(p, Vec::new(), Some(value)),
        })
    });
    either(as_expression, || {
        Parser::whole(input, &tokens, |p| p.until(&[], statement).map(|body| finish(p, body, None)))
    })
}

/// Reads `rule` as a scope of its own, and gives the names that it assigns too.
fn scope<T>(p: &mut Parser<'_>, rule: impl FnOnce(&mut Parser<'_>) -> Parsed<T>) -> Parsed<(T, Vec<Name>)> {
    let outer = std::mem::take(&mut p.state.assigned);
    let parsed = rule(p)?;
    Ok((parsed, std::mem::replace(&mut p.state.assigned, outer)))
}

fn function(p: &mut Parser<'_>) -> Parsed<Action> {
    p.expect("def")?;
    let span = p.span();
    let name = p.name("the function's name")?;
    let parameters = p.list("(", ")", |p| p.name("a parameter's name"))?;
    let outer_results = std::mem::take(&mut p.state.most_results);
    let outer_variables = std::mem::replace(&mut p.state.variables, parameters.clone());
    let (body, assigned) = scope(p, block)?;
    let variables = std::mem::replace(&mut p.state.variables, outer_variables);
    let most_results = std::mem::replace(&mut p.state.most_results, outer_results);
    let definition = Definition { name, span, parameters, body, assigned, variables, most_results };
    p.state.definitions.push(Rc::new(definition));
    Ok(Action::Nothing)
}

fn block(p: &mut Parser<'_>) -> Parsed<Vec<Statement>> {
    p.between("{", "}", |p| p.until(&["}"], statement))
}

fn statement(p: &mut Parser<'_>) -> Parsed<Statement> {
    let start = p.span();
    let action = match p.word() {
        "def" => function(p)?,
        "if" => choice(p)?,
        "while" => guarded_block(p).map(|(condition, body)| Action::While(condition, body))?,
        "for" => scope(p, for_loop).map(|(parts, assigned)| Action::For(For { assigned, ..parts }))?,
        "break" => p.take(Action::Break),
        "print" => Action::Print(has_operand(p).then(|| expression(p)).transpose()?),
        "return" => results(p)?,
        ";" => return Err(p.expected_since("a statement", "statements have no `;` between them")),
        _ => return simple(p),
    };
    Ok(p.node(action, start))
}

fn choice(p: &mut Parser<'_>) -> Parsed<Action> {
    let mut arms = vec![guarded_block(p)?];
    while p.word() == "elseif" {
        arms.push(guarded_block(p)?);
    }
    if !p.eat("else") {
        return Ok(Action::If(arms, Vec::new()));
    }
    if p.word() == "if" {
        return Err(p.expected_since("`{`", "write `elseif` in one word"));
    }
    Ok(Action::If(arms, block(p)?))
}

/// A keyword, a condition and a block.
fn guarded_block(p: &mut Parser<'_>) -> Parsed<(Expression, Vec<Statement>)> {
    p.take(());
    Ok((p.between("(", ")", expression)?, block(p)?))
}

fn for_loop(p: &mut Parser<'_>) -> Parsed<For> {
    p.expect("for")?;
    p.expect("(")?;
    let first = part(p, simple, ";")?;
    let condition = part(p, expression, ";")?;
    let step = part(p, simple, ")")?;
    Ok(For { first, condition, step, body: block(p)?, assigned: Vec::new() })
}

/// A part of a `for` head, which may be left out, and what ends it.
fn part<T>(p: &mut Parser<'_>, rule: fn(&mut Parser<'_>) -> Parsed<T>, end: &str) -> Parsed<Option<T>> {
    let parsed = if p.word() == end { None } else { Some(rule(p)?) };
    p.expect(end)?;
    Ok(parsed)
}

/// Reads `print` or `return`, and tells whether an operand follows.
fn has_operand(p: &mut Parser<'_>) -> bool {
    p.take(());
    let begins_expression = match p.kind() {
        TokenKind::Fixed(word) => ["(", "[", "{", "-", "not", "true", "false", "input"].contains(word),
        _ => !p.at_end(),
    };
    begins_expression && !p.peek(0).starts_line
}

fn results(p: &mut Parser<'_>) -> Parsed<Action> {
    let results = if has_operand(p) { p.separated(expression)? } else { Vec::new() };
    p.state.most_results = p.state.most_results.max(results.len());
    Ok(Action::Return(results))
}

fn simple(p: &mut Parser<'_>) -> Parsed<Statement> {
    let start = p.span();
    let action = match (p.kind(), &p.peek(1).kind) {
        (TokenKind::Name(_), TokenKind::Fixed("(")) => Action::Evaluate(call(p)?),
        (TokenKind::Name(_) | TokenKind::Global(_), TokenKind::Fixed(",")) => unpack(p)?,
        (TokenKind::Name(_) | TokenKind::Global(_), _) => match operand(p)? {
            update if matches!(update.kind(), Form::Assign(..) | Form::Step(..)) => Action::Evaluate(update),
            value => return Err(standing_alone(p, &value)),
        },
        _ => return Err(p.expected("a statement")),
    };
    Ok(p.node(action, start))
}

fn standing_alone(p: &Parser<'_>, value: &Expression) -> SyntaxError {
    if matches!(p.kind(), TokenKind::Invalid(_)) || (!p.word().is_empty() && p.peek(1).word() == "=") {
        return p.expected("`=`, `++` or `--`");
    }
    SyntaxError::new("this is no statement", value.span).with_hint("only a call or an update can stand alone")
}

fn unpack(p: &mut Parser<'_>) -> Parsed<Action> {
    let variables = p.separated(variable)?;
    for variable in &variables {
        note_assigned(p, variable);
    }
    p.expect("=")?;
    Ok(Action::Unpack(variables, call(p)?))
}

fn note_assigned(p: &mut Parser<'_>, variable: &Variable) {
    if let Variable::Scoped(name) = variable {
        p.state.assigned.push(name.clone());
        p.state.variables.push(name.clone());
    }
}

fn variable(p: &mut Parser<'_>) -> Parsed<Variable> {
    match p.kind() {
        TokenKind::Global(name) => Ok(p.take(Variable::Global(name.clone()))),
        _ => p.name("a variable").map(Variable::Scoped),
    }
}

fn call(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = Form::Call(p.name("a call")?, p.list("(", ")", expression)?);
    Ok(p.node(form, start))
}

fn expression(p: &mut Parser<'_>) -> Parsed<Expression> {
    p.binary(LOGIC, negation, Form::Logic)
}

fn negation(p: &mut Parser<'_>) -> Parsed<Expression> {
    if p.word() == "not" {
        p.prefix(negation, |value| Form::Unary(Op::Not, value))
    } else {
        p.binary(OPERATORS, unary, Form::Binary)
    }
}

fn unary(p: &mut Parser<'_>) -> Parsed<Expression> {
    if p.word() == "-" { p.prefix(unary, |value| Form::Unary(Op::Negate, value)) } else { operand(p) }
}

fn operand(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let mut operand = primary(p)?;
    let is_target = matches!(operand.kind(), Form::Read(_));
    while p.word() == "[" {
        let index = p.between("[", "]", expression)?;
        operand = p.node(Form::Index(operand, index), start);
    }
    if is_target && matches!(p.word(), "=" | "++" | "--") { update(p, operand) } else { Ok(operand) }
}

fn update(p: &mut Parser<'_>, target: Expression) -> Parsed<Expression> {
    let start = target.span;
    if let Form::Read(variable) = target.kind() {
        note_assigned(p, variable);
    }
    let form = match p.take(p.word()) {
        "++" => Form::Step(target, Arithmetic::Add),
        "--" => Form::Step(target, Arithmetic::Subtract),
        _ => Form::Assign(target, p.nested(expression)?),
    };
    Ok(p.node(form, start))
}

fn primary(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = match (p.kind(), &p.peek(1).kind) {
        (TokenKind::Name(_), TokenKind::Fixed("(")) => return call(p),
        (TokenKind::Name(_) | TokenKind::Global(_), _) => Form::Read(variable(p)?),
        (TokenKind::Fixed("input"), _) => p.take(Form::Input),
        (TokenKind::Fixed("("), _) => Form::Group(p.between("(", ")", expression)?),
        (TokenKind::Fixed("["), _) => Form::Array(items(p, "[", "]", expression)?),
        (TokenKind::Fixed("{"), _) => Form::Hash(items(p, "{", "}", hash_entry)?),
        _ => Form::Literal(p.literal("true", "false").ok_or_else(|| p.expected("a value"))?),
    };
    Ok(p.node(form, start))
}

/// The items of a literal, which may have a comma after the last.
fn items<T>(p: &mut Parser<'_>, open: &str, close: &str, item: fn(&mut Parser<'_>) -> Parsed<T>) -> Parsed<Vec<T>> {
    p.between(open, close, |p| {
        let mut items = Vec::new();
        while p.word() != close && (items.is_empty() || (p.eat(",") && p.word() != close)) {
            items.push(item(p)?);
        }
        p.end_of_item(close)?;
        Ok(items)
    })
}

fn hash_entry(p: &mut Parser<'_>) -> Parsed<(Expression, Expression)> {
    let key = expression(p)?;
    p.expect(":")?;
    Ok((key, expression(p)?))
}
