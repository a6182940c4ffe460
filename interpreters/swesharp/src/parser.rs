//! One function for each rule of the grammar.

use std::collections::HashSet;
use std::rc::Rc;

use facit_runtime::front::{self, COMPARISONS, Input, Level, PRODUCTS, Parsed, SUMS, SyntaxError, TokenKind, tokenize};
use facit_runtime::ir::{Literal, Op};

use crate::lexer::token;
use crate::syntax::{Action, Body, Declaration, Definition, Expression, Form, Statement, Type};

type Parser<'a> = front::Parser<'a, State>;

/// What is known of the innermost function so far, or of the program.
#[derive(Default)]
struct State {
    body: Body,
    is_function: bool,
    has_return: bool,
}

const OPERATORS: &[Level<Op>] = &[Level { chains: false, ..COMPARISONS }, SUMS, PRODUCTS];
const BLOCK_ENDS: &[&str] = &["annarsom", "annars", "slutom", "slutmedans", "slutfunktion"];

pub(crate) fn program(input: Input<'_>) -> Parsed<Body> {
    Parser::whole(input, &tokenize(input, token), |p| {
        let statements = p.until(&[], statement)?;
        Ok(Body { statements, ..std::mem::take(&mut p.state.body) })
    })
}

fn block(p: &mut Parser<'_>) -> Parsed<Vec<Statement>> {
    p.nested(|p| p.until(BLOCK_ENDS, statement))
}

fn statement(p: &mut Parser<'_>) -> Parsed<Statement> {
    let start = p.span();
    let action = if let Some(declared) = type_word(p) {
        if p.eat("funktion") { function(p, declared)? } else { declaration(p, declared)? }
    } else if p.eat("skriv") {
        Action::Print(expression(p)?)
    } else if p.eat("om") {
        choice(p)?
    } else if p.eat("medans") {
        let opening = p.previous();
        let (condition, body) = guarded_block(p)?;
        p.close(opening, "slutmedans")?;
        Action::While(condition, body)
    } else if p.word() == "tillbaka" {
        result(p)?
    } else if let (TokenKind::Name(name), TokenKind::Fixed("=")) = (p.kind(), &p.peek(1).kind) {
        p.take(());
        p.take(());
        Action::Assign(name.clone(), expression(p)?)
    } else if ["", "(", "-", "sant", "falskt", "inget"].contains(&p.word()) {
        Action::Evaluate(expression(p)?)
    } else {
        return Err(p.expected("a statement"));
    };
    Ok(p.node(action, start))
}

fn type_word(p: &mut Parser<'_>) -> Option<Type> {
    Type::ALL.into_iter().find(|declared| p.eat(declared.word()))
}

fn declaration(p: &mut Parser<'_>, declared: Type) -> Parsed<Action> {
    let name = p.name("a variable's name, or `funktion`")?;
    let value = if p.eat("=") { Some(expression(p)?) } else { None };
    p.state.body.declarations.push(Declaration { name: name.clone(), declared, is_blank: value.is_none() });
    Ok(Action::Declare(declared, name, value))
}

fn function(p: &mut Parser<'_>, result: Type) -> Parsed<Action> {
    let opening = p.previous();
    let span = p.span();
    let name = p.name("the function's name")?;
    let parameters = if p.word() == "(" { parameters(p)? } else { Vec::new() };
    let outer = std::mem::replace(&mut p.state, State { is_function: true, ..State::default() });
    let statements = block(p)?;
    let end = p.span();
    p.close(opening, "slutfunktion")?;
    let State { body, has_return, .. } = std::mem::replace(&mut p.state, outer);
    if !has_return {
        let error = SyntaxError::new(format!("the function `{name}` has no `tillbaka`"), span);
        return Err(error.with_hint("every function needs one; an `Inget` function ends with `tillbaka inget`"));
    }
    p.state.body.functions.push(Rc::new(Definition {
        name,
        result,
        parameters,
        body: Body { statements, ..body },
        end,
    }));
    Ok(Action::Nothing)
}

fn parameters(p: &mut Parser<'_>) -> Parsed<Vec<Declaration>> {
    let mut taken = HashSet::new();
    p.list("(", ")", |p| {
        let declared = type_word(p).ok_or_else(|| p.expected("a parameter's type"))?;
        let name = p.name("a parameter's name")?;
        if !taken.insert(name.clone()) {
            return Err(SyntaxError::new(format!("two parameters are named `{name}`"), p.previous().span));
        }
        Ok(Declaration { name, declared, is_blank: false })
    })
}

fn choice(p: &mut Parser<'_>) -> Parsed<Action> {
    let opening = p.previous();
    let mut arms = vec![guarded_block(p)?];
    while p.eat("annarsom") {
        let condition = expression(p)?;
        p.eat("gor");
        arms.push((condition, block(p)?));
    }
    let is_split = (p.word(), p.peek(1).word()) == ("annars", "om") && !p.peek(1).starts_line;
    let otherwise = if p.eat("annars") { block(p)? } else { Vec::new() };
    match p.close(opening, "slutom") {
        Err(error) if is_split => Err(error.with_hint("`annars om` needs a `slutom` of its own; `annarsom` does not")),
        Err(error) => Err(error),
        Ok(()) => Ok(Action::If(arms, otherwise)),
    }
}

fn guarded_block(p: &mut Parser<'_>) -> Parsed<(Expression, Vec<Statement>)> {
    let condition = expression(p)?;
    p.expect("gor")?;
    Ok((condition, block(p)?))
}

fn result(p: &mut Parser<'_>) -> Parsed<Action> {
    if !p.state.is_function {
        return Err(SyntaxError::new("`tillbaka` can stand only in a function", p.span()));
    }
    p.state.has_return = p.take(true);
    expression(p).map(Action::Return)
}

fn expression(p: &mut Parser<'_>) -> Parsed<Expression> {
    p.binary(OPERATORS, unary, Form::Binary)
}

fn unary(p: &mut Parser<'_>) -> Parsed<Expression> {
    if p.word() == "-" { p.prefix(unary, Form::Negate) } else { primary(p) }
}

fn primary(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = match p.kind() {
        TokenKind::Fixed("(") => return p.between("(", ")", expression),
        TokenKind::Fixed("inget" | "Inget") => p.take(Form::Literal(Literal::Nil)),
        TokenKind::Name(name) => match p.take(name.clone()) {
            name if p.word() == "(" => Form::Call(name, p.list("(", ")", expression)?),
            name => Form::Read(name),
        },
        _ => Form::Literal(p.literal("sant", "falskt").ok_or_else(|| p.expected("a value"))?),
    };
    Ok(p.node(form, start))
}
