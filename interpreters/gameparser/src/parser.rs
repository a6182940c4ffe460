//! One function for each rule of the grammar.

use facit_runtime::front::{
    self, COMPARISONS, Input, Level, PRODUCTS, Parsed, SUMS, SyntaxError, Token, TokenKind, tokenize,
};
use facit_runtime::ir::{Literal, Name, Op};

use crate::lexer::token;
use crate::syntax::{Block, Definition, Expression, Form, Program, Range, Sort};

type Parser<'a> = front::Parser<'a, State>;
type Join = fn(Expression, Expression) -> Form;

#[derive(Default)]
struct State {
    is_in_loop: bool,
}

const LOOSE_OPERATORS: &[Level<Join>] = &[
    Level { operators: &[("<<", |list, value| Form::Binary(Op::Push, list, value))], chains: true },
    Level { operators: &[("and", Form::And), ("or", Form::Or)], chains: true },
];
const OPERATORS: &[Level<Op>] = &[Level { chains: false, ..COMPARISONS }, SUMS, PRODUCTS];
const DEFINITIONS: [(&str, Sort); 3] = [("def", Sort::Function), ("prop", Sort::Prop), ("event", Sort::Event)];

pub(crate) fn program(input: Input<'_>) -> Parsed<Program> {
    let tokens = tokenize(input, token);
    let mut definitions = Vec::new();
    let item = |p: &mut Parser<'_>| {
        let start = p.span();
        let Some((_, sort)) = DEFINITIONS.into_iter().find(|(word, _)| p.eat(word)) else { return statement(p) };
        definitions.push(definition(p, sort)?);
        Ok(p.node(Form::Literal(Literal::Nil), start))
    };
    match Parser::whole(input, &tokens, |p| p.until(&[], item)) {
        Ok(statements) => Ok(Program { definitions, statements }),
        Err(error) => Err(SyntaxError { is_unfinished: leaves_bracket_open(&tokens), ..error }),
    }
}

/// Whether a session's entry goes on in the next line.
fn leaves_bracket_open(tokens: &[Token]) -> bool {
    let count = |brackets: [&str; 3]| tokens.iter().filter(|token| brackets.contains(&token.word())).count();
    tokens.last().is_some_and(|last| last.kind == TokenKind::End) && count(["(", "[", "{"]) > count([")", "]", "}"])
}

fn definition(p: &mut Parser<'_>, sort: Sort) -> Parsed<Definition> {
    let span = p.span();
    let name = p.name("a name")?;
    let parameters = |p: &mut Parser<'_>| p.list("(", ")", |p| p.name("a parameter's name"));
    let part = |p: &mut Parser<'_>, word| {
        p.expect(word)?;
        block(p)
    };
    let (parameters, first_time, body) = match sort {
        Sort::Function => (parameters(p)?, Vec::new(), block(p)?),
        Sort::Prop => p.between("{", "}", |p| {
            p.expect("init")?;
            Ok((parameters(p)?, Vec::new(), block(p)?))
        })?,
        Sort::Event => p.between("{", "}", |p| Ok((Vec::new(), part(p, "init")?, part(p, "run")?)))?,
    };
    Ok(Definition { sort, name, span, parameters, first_time, body })
}

fn block(p: &mut Parser<'_>) -> Parsed<Block> {
    p.between("{", "}", |p| p.until(&["}"], statement))
}

fn loop_body(p: &mut Parser<'_>) -> Parsed<Block> {
    let was_in_loop = std::mem::replace(&mut p.state.is_in_loop, true);
    let body = block(p)?;
    p.state.is_in_loop = was_in_loop;
    Ok(body)
}

fn statement(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = match p.word() {
        "if" => choice(p)?,
        "switch" => switch(p)?,
        "while" => {
            p.expect("while")?;
            Form::While(expression(p)?, loop_body(p)?)
        }
        "for" => for_loop(p)?,
        "break" if p.state.is_in_loop => p.take(Form::Break),
        "break" => return Err(SyntaxError::new("`break` can stand only in a loop", start)),
        word @ ("def" | "prop" | "event") => return Err(p.misplaced_definition(&format!("`{word}`"))),
        "}" => return Err(SyntaxError::new("this `}` closes nothing", start)),
        "else" | "case" => return Err(p.expected("a statement")),
        _ => match expression(p)? {
            target if is_target(p, &target) && p.eat("=") => Form::Assign(target, expression(p)?),
            value => return Ok(value),
        },
    };
    Ok(p.node(form, start))
}

/// Whether the expression just read can be assigned to. One in parentheses cannot.
fn is_target(p: &Parser<'_>, value: &Expression) -> bool {
    p.previous().word() != ")"
        && matches!(value.kind(), Form::Variable(_) | Form::Global(_) | Form::Index(..) | Form::Member(..))
}

fn choice(p: &mut Parser<'_>) -> Parsed<Form> {
    p.expect("if")?;
    let condition = expression(p)?;
    let then = block(p)?;
    match (p.eat("else"), p.word()) {
        (true, "if") => Err(p.expected_since("`{`", "write `else { if ... }`")),
        (true, _) => Ok(Form::If(condition, then, block(p)?)),
        (false, _) => Ok(Form::If(condition, then, Vec::new())),
    }
}

fn switch(p: &mut Parser<'_>) -> Parsed<Form> {
    let head = |p: &mut Parser<'_>, word| {
        p.expect(word)?;
        p.between("(", ")", expression)
    };
    let subject = head(p, "switch")?;
    let mut cases = Vec::new();
    if p.word() == "{" {
        return Err(p.expected_since("`case`", "the cases follow the `switch` without braces around them"));
    }
    while cases.is_empty() || p.word() == "case" {
        cases.push((head(p, "case")?, block(p)?));
    }
    Ok(Form::Switch(subject, cases))
}

fn for_loop(p: &mut Parser<'_>) -> Parsed<Form> {
    p.expect("for")?;
    let variable = p.name("the loop's variable")?;
    p.expect("in")?;
    Ok(Form::For(variable, expression(p)?, loop_body(p)?))
}

fn expression(p: &mut Parser<'_>) -> Parsed<Expression> {
    p.binary(LOOSE_OPERATORS, negation, |join, left, right| join(left, right))
}

fn negation(p: &mut Parser<'_>) -> Parsed<Expression> {
    match p.word() {
        "not" => p.prefix(negation, |operand| Form::Unary(Op::Not, operand)),
        _ => p.binary(OPERATORS, unary, Form::Binary),
    }
}

fn unary(p: &mut Parser<'_>) -> Parsed<Expression> {
    match p.word() {
        "-" => p.prefix(unary, |operand| Form::Unary(Op::Negate, operand)),
        "+" => p.prefix(unary, Form::Plus),
        _ => postfix(p),
    }
}

/// Whether `bracket` comes next on the same line. On a new line it starts something new.
fn continues_with(p: &Parser<'_>, bracket: &str) -> bool {
    p.word() == bracket && !p.peek(0).starts_line
}

fn postfix(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let mut value = primary(p)?;
    while continues_with(p, "[") || p.word() == "." {
        let form = if p.eat(".") { member(p, value)? } else { Form::Index(value, p.between("[", "]", expression)?) };
        value = p.node(form, start);
    }
    Ok(value)
}

fn member(p: &mut Parser<'_>, receiver: Expression) -> Parsed<Form> {
    Ok(match p.word() {
        "len" if p.peek(1).word() == "(" && p.peek(2).word() == ")" => {
            return Err(SyntaxError::new("`len` is written without parentheses", p.peek(1).span.to(p.peek(2).span)));
        }
        "" if matches!(p.kind(), TokenKind::Literal(Literal::Int(_))) => {
            return Err(p.expected_since("a member's name", "all numbers are integers"));
        }
        "len" => p.take(Form::Unary(Op::Length, receiver)),
        method @ ("append" | "insert" | "remove") => Form::Method(p.take(method), receiver, arguments(p)?),
        _ => Form::Member(receiver, p.name("a member's name")?),
    })
}

fn arguments(p: &mut Parser<'_>) -> Parsed<Vec<Expression>> {
    p.list("(", ")", expression)
}

fn primary(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = match p.kind() {
        TokenKind::Fixed("(") => return group_or_range(p),
        TokenKind::Fixed("[") => Form::List(p.list("[", "]", expression)?),
        TokenKind::Fixed(word @ ("write" | "read" | "str" | "wait" | "cls")) => {
            Form::Builtin(p.take(word), arguments(p)?)
        }
        TokenKind::Fixed("load") => load(p)?,
        TokenKind::Global(name) => p.take(Form::Global(name.clone())),
        TokenKind::Name(name) => named(p, name.clone())?,
        _ => Form::Literal(p.literal("true", "false").ok_or_else(|| p.expected("a value"))?),
    };
    Ok(p.node(form, start))
}

fn named(p: &mut Parser<'_>, name: Name) -> Parsed<Form> {
    p.take(());
    if continues_with(p, "(") {
        Ok(Form::Call(Sort::Function, name, arguments(p)?))
    } else if p.peek(1).word() == "new" && p.eat(".") {
        Ok(Form::Call(p.take(Sort::Prop), name, arguments(p)?))
    } else {
        Ok(Form::Variable(name))
    }
}

fn load(p: &mut Parser<'_>) -> Parsed<Form> {
    p.expect("load")?;
    p.between("(", ")", |p| {
        let event = p.name("an event's name")?;
        let picture = p.eat(",").then(|| expression(p)).transpose()?;
        Ok(Form::Call(Sort::Event, event, picture.into_iter().collect()))
    })
}

fn group_or_range(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let (from, rest) = p.between("(", ")", |p| {
        let from = expression(p)?;
        let is_inclusive = p.eat("..");
        Ok((from, if is_inclusive || p.eat("...") { Some((expression(p)?, is_inclusive)) } else { None }))
    })?;
    Ok(match rest {
        Some((to, is_inclusive)) => p.node(Form::Range(Range { from, to, is_inclusive }), start),
        None => from,
    })
}
