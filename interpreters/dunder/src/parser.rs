//! One function for each rule of the grammar.

use std::collections::HashSet;

use facit_runtime::front::{self, COMPARISONS, Input, Level, PRODUCTS, Parsed, SUMS, SyntaxError, Token, TokenKind};
use facit_runtime::ir::{Name, Op};

use crate::lexer::tokens;
use crate::syntax::{Body, Expression, Form, Function, While};

type Parser<'a> = front::Parser<'a, State>;

/// What is known of the innermost function so far, or of the program.
#[derive(Default)]
struct State {
    /// Its `assigned` is that of the innermost scope.
    body: Body,
    read: HashSet<Name>,
}

const OPERATORS: &[Level<Op>] = &[COMPARISONS, SUMS, PRODUCTS];

pub(crate) fn program(input: Input<'_>) -> Parsed<Body> {
    Parser::whole(input, &tokens(input), |p| {
        let statements = statements(p, |p| p.at_end())?;
        Ok(Body { statements, ..std::mem::take(&mut p.state.body) })
    })
}

fn statements(p: &mut Parser<'_>, is_end: fn(&Parser<'_>) -> bool) -> Parsed<Vec<Expression>> {
    let mut statements = Vec::new();
    loop {
        while p.eat("\n") || p.eat(";") {}
        if is_end(p) || p.at_end() {
            return Ok(statements);
        }
        if at_closing_brace(p) {
            return Err(SyntaxError::new("this `}` closes nothing", p.span()));
        }
        statements.push(statement(p)?);
        if p.word() == "=" {
            return Err(SyntaxError::new("only a name can be assigned to", p.span()));
        }
        if !at_statement_end(p) {
            return Err(p.expected("`;` or the end of the line"));
        }
    }
}

fn at_statement_end(p: &Parser<'_>) -> bool {
    matches!(p.word(), "\n" | ";" | "}") || p.at_end()
}

fn at_closing_brace(p: &Parser<'_>) -> bool {
    p.word() == "}"
}

fn at_end_word(p: &Parser<'_>) -> bool {
    matches!(p.kind(), TokenKind::Name(name) if &**name == "end")
}

fn statement(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = if p.eat("print") {
        Form::Print(expression(p)?)
    } else if p.eat("return") {
        Form::Return((!at_statement_end(p)).then(|| expression(p)).transpose()?)
    } else if p.eat("if") {
        choice(p)?
    } else if p.eat("while") {
        while_loop(p)?
    } else if p.eat("def") {
        definition(p)?
    } else {
        let value = expression(p)?;
        let Form::Read(name) = value.kind() else { return Ok(value) };
        Form::Bare(name.clone())
    };
    Ok(p.node(form, start))
}

fn choice(p: &mut Parser<'_>) -> Parsed<Form> {
    let mut arms = Vec::new();
    loop {
        arms.push((p.between("(", ")", expression)?, block(p)?));
        if !p.eat("else") {
            return Ok(Form::If(arms, Vec::new()));
        }
        if !p.eat("if") {
            return Ok(Form::If(arms, block(p)?));
        }
    }
}

fn while_loop(p: &mut Parser<'_>) -> Parsed<Form> {
    let outer_assigned = std::mem::take(&mut p.state.body.assigned);
    let outer_shared = std::mem::take(&mut p.state.body.shared);
    let condition = p.between("(", ")", expression)?;
    let body = block(p)?;
    let assigned = std::mem::replace(&mut p.state.body.assigned, outer_assigned);
    let shared = std::mem::replace(&mut p.state.body.shared, outer_shared);
    p.state.body.shared.extend(shared.iter().cloned());
    Ok(Form::While(While { condition, body, assigned, shared }))
}

fn block(p: &mut Parser<'_>) -> Parsed<Vec<Expression>> {
    while p.eat("\n") {}
    p.between("{", "}", |p| statements(p, at_closing_brace))
}

fn definition(p: &mut Parser<'_>) -> Parsed<Form> {
    let keyword = p.previous();
    let start = p.span();
    let name = p.name("the function's name")?;
    let parameters = p.list("(", ")", parameter)?;
    let form = function(p, name.clone(), parameters, |p| {
        let line_ends = (0..).take_while(|ahead| p.peek(*ahead).word() == "\n").count();
        if line_ends == 0 || p.peek(line_ends).word() == "{" { block(p) } else { body_up_to_end(p, keyword) }
    })?;
    let value = p.node(form, start);
    Ok(assign(p, name, value))
}

fn body_up_to_end(p: &mut Parser<'_>, keyword: &Token) -> Parsed<Vec<Expression>> {
    let body = p.nested(|p| statements(p, |p| at_end_word(p) || at_closing_brace(p)))?;
    if at_end_word(p) {
        return Ok(p.take(body));
    }
    let error = SyntaxError::new("this `def` has no braces, and is never closed with `end`", keyword.span);
    Err(SyntaxError { is_unfinished: p.at_end(), ..error })
}

fn lambda(p: &mut Parser<'_>) -> Parsed<Form> {
    p.between("{", "}", |p| {
        if p.word() != "|" {
            return Err(p.expected_since("`|`", "a block cannot stand alone, and a lambda is written `{ |a, b| ... }`"));
        }
        let parameters = p.list("|", "|", parameter)?;
        function(p, "".into(), parameters, |p| statements(p, at_closing_brace))
    })
}

fn parameter(p: &mut Parser<'_>) -> Parsed<Name> {
    p.name("a parameter's name")
}

fn function(
    p: &mut Parser<'_>,
    name: Name,
    parameters: Vec<Name>,
    body: impl FnOnce(&mut Parser<'_>) -> Parsed<Vec<Expression>>,
) -> Parsed<Form> {
    let outer = std::mem::take(&mut p.state);
    let statements = body(p)?;
    let State { body, mut read } = std::mem::replace(&mut p.state, outer);
    read.extend(body.shared.iter().cloned());
    for parameter in &parameters {
        read.remove(parameter);
    }
    p.state.body.shared.extend(read);
    Ok(Form::Function(Function { name, parameters, body: Body { statements, ..body } }))
}

fn assign(p: &mut Parser<'_>, name: Name, value: Expression) -> Form {
    p.state.body.assigned.push(name.clone());
    p.state.body.changed.insert(name.clone());
    Form::Assign(name, value)
}

fn expression(p: &mut Parser<'_>) -> Parsed<Expression> {
    let (TokenKind::Name(name), "=") = (p.kind(), p.peek(1).word()) else {
        return p.binary(OPERATORS, unary, Form::Binary);
    };
    let start = p.take(p.span());
    p.expect("=")?;
    let value = p.nested(expression)?;
    let form = assign(p, name.clone(), value);
    Ok(p.node(form, start))
}

fn unary(p: &mut Parser<'_>) -> Parsed<Expression> {
    match p.word() {
        "+" => p.prefix(unary, Form::Plus),
        "-" => p.prefix(unary, Form::Minus),
        _ => call(p),
    }
}

fn call(p: &mut Parser<'_>) -> Parsed<Expression> {
    let mut callee = primary(p)?;
    while p.word() == "(" {
        let start = callee.span;
        let arguments = p.list("(", ")", expression)?;
        callee = p.node(Form::Call(callee, arguments), start);
    }
    Ok(callee)
}

fn primary(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = match p.kind() {
        TokenKind::Fixed("(") => Form::Group(p.between("(", ")", expression)?),
        TokenKind::Fixed("{") => lambda(p)?,
        TokenKind::Name(name) => {
            p.state.read.insert(name.clone());
            p.take(Form::Read(name.clone()))
        }
        _ => Form::Literal(p.literal("true", "false").ok_or_else(|| p.expected("a value"))?),
    };
    Ok(p.node(form, start))
}
