//! One function for each rule of the grammar.

use facit_runtime::front::{self, Input, Level, Parsed, SyntaxError, TokenKind, either, tokenize};
use facit_runtime::ir::Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
use facit_runtime::ir::Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
use facit_runtime::ir::Literal;

use crate::lexer::{MAIN, token};
use crate::syntax::Operator::{self, And, Arithmetic, Compare, Or, Power};
use crate::syntax::{Action, Definition, Expression, Form, Program, Scalar, Statement, Type};

type Parser<'a> = front::Parser<'a, State>;

#[derive(Default)]
struct State {
    is_in_loop: bool,
}

const OPERATORS: &[Level<Operator>] = &[
    Level { operators: &[("||", Or)], chains: true },
    Level { operators: &[("&&", And)], chains: true },
    Level { operators: &[("==", Compare(Equal)), ("!=", Compare(Unequal))], chains: true },
    Level {
        operators: &[("<", Compare(Less)), ("<=", Compare(AtMost)), (">", Compare(Greater)), (">=", Compare(AtLeast))],
        chains: true,
    },
    Level { operators: &[("+", Arithmetic(Add)), ("-", Arithmetic(Subtract))], chains: true },
    Level {
        operators: &[("*", Arithmetic(Multiply)), ("/", Arithmetic(Divide)), ("%", Arithmetic(Remainder))],
        chains: true,
    },
];
const ASSIGNMENTS: &[(&str, Option<Operator>)] = &[
    ("=", None),
    ("+=", Some(Arithmetic(Add))),
    ("-=", Some(Arithmetic(Subtract))),
    ("*=", Some(Arithmetic(Multiply))),
    ("/=", Some(Arithmetic(Divide))),
    ("**=", Some(Power)),
    ("++", Some(Arithmetic(Add))),
    ("--", Some(Arithmetic(Subtract))),
];

pub(crate) fn program(input: Input<'_>) -> Parsed<Program> {
    Parser::whole(input, &tokenize(input, token), |p| {
        let mut definitions = Vec::new();
        while (p.word(), p.peek(1).word()) != ("void", MAIN) {
            definitions.push(function(p)?);
        }
        for word in ["void", MAIN, "(", ")"] {
            p.expect(word)?;
        }
        let statements = block(p)?;
        if !p.at_end() {
            return Err(p.expected_since("nothing more", "the main function comes last"));
        }
        Ok(Program { definitions, statements, shown: None })
    })
}

pub(crate) fn entry(input: Input<'_>) -> Parsed<Program> {
    let tokens = tokenize(input, token);
    let as_expression =
        Parser::whole(input, &tokens, |p| Ok(Program { shown: Some(expression(p)?), ..Program::default() }));
    either(as_expression, || {
        Parser::whole(input, &tokens, |p| {
            let mut entry = Program::default();
            while !p.at_end() {
                if p.word() == "void" || at_function(p) {
                    entry.definitions.push(function(p)?);
                } else {
                    entry.statements.push(statement(p)?);
                }
            }
            Ok(entry)
        })
    })
}

fn at_function(p: &Parser<'_>) -> bool {
    let type_length = if p.word() == "array" { 4 } else { 1 };
    (p.word() == "void" || at_type(p)) && p.peek(type_length + 1).word() == "("
}

fn function(p: &mut Parser<'_>) -> Parsed<Definition> {
    if p.at_end() {
        let error = SyntaxError::new("the program has no main function", p.span());
        return Err(error.with_hint("it comes last, and is written `void codeGoBrrrr() { ... }`"));
    }
    if !at_type(p) && p.word() != "void" {
        return Err(p.expected_since("a function", "a program is its functions, and last `void codeGoBrrrr() { ... }`"));
    }
    let result = if p.eat("void") { Type::Void } else { type_name(p)? };
    let name = p.name("the function's name")?;
    if matches!(p.word(), "=" | ";") {
        return Err(SyntaxError::new("a variable can be declared only inside a function", p.previous().span));
    }
    let parameters = p.list("(", ")", |p| Ok((type_name(p)?, p.name("a parameter's name")?)))?;
    Ok(Definition { name, result, parameters, body: block(p)?, end: p.previous().span })
}

fn at_type(p: &Parser<'_>) -> bool {
    p.word() == "array" || Scalar::ALL.iter().any(|scalar| scalar.word() == p.word())
}

fn type_name(p: &mut Parser<'_>) -> Parsed<Type> {
    if p.eat("array") { p.between("<", ">", scalar).map(Type::Array) } else { scalar(p).map(Type::Scalar) }
}

fn scalar(p: &mut Parser<'_>) -> Parsed<Scalar> {
    let found = Scalar::ALL.into_iter().find(|scalar| p.eat(scalar.word()));
    found.ok_or_else(|| p.expected("`int`, `float`, `bool`, `char` or `string`"))
}

fn block(p: &mut Parser<'_>) -> Parsed<Vec<Statement>> {
    p.between("{", "}", |p| p.until(&["}"], statement))
}

fn loop_body(p: &mut Parser<'_>) -> Parsed<Vec<Statement>> {
    let outer = std::mem::replace(&mut p.state.is_in_loop, true);
    let body = block(p)?;
    p.state.is_in_loop = outer;
    Ok(body)
}

fn statement(p: &mut Parser<'_>) -> Parsed<Statement> {
    let start = p.span();
    let action = if p.eat("if") {
        choice(p)?
    } else if p.eat("while") {
        Action::While(p.between("(", ")", expression)?, loop_body(p)?)
    } else if p.eat("for") {
        for_loop(p)?
    } else {
        return ended(p, simple);
    };
    Ok(p.node(action, start))
}

/// A statement by `rule`, and the `;` after it.
fn ended(p: &mut Parser<'_>, rule: fn(&mut Parser<'_>) -> Parsed<Action>) -> Parsed<Statement> {
    let start = p.span();
    let action = rule(p)?;
    let statement = p.node(action, start);
    p.expect(";")?;
    Ok(statement)
}

fn choice(p: &mut Parser<'_>) -> Parsed<Action> {
    let mut arms = vec![(p.between("(", ")", expression)?, block(p)?)];
    while p.eat("elif") {
        arms.push((p.between("(", ")", expression)?, block(p)?));
    }
    match (p.eat("else"), p.word()) {
        (true, "if") => Err(p.expected_since("`{`", "write `elif`")),
        (true, _) => Ok(Action::If(arms, block(p)?)),
        (false, _) => Ok(Action::If(arms, Vec::new())),
    }
}

fn for_loop(p: &mut Parser<'_>) -> Parsed<Action> {
    p.expect("(")?;
    let first = ended(p, |p| if at_type(p) { declaration(p) } else { assignment(p) })?;
    let condition = expression(p)?;
    p.expect(";")?;
    let start = p.span();
    let step = assignment(p)?;
    let step = p.node(step, start);
    p.expect(")")?;
    Ok(Action::For { first, condition, step, body: loop_body(p)? })
}

fn simple(p: &mut Parser<'_>) -> Parsed<Action> {
    let optional = |p: &mut Parser<'_>, end: &str| (p.word() != end).then(|| expression(p)).transpose();
    match p.word() {
        _ if at_function(p) => Err(p.misplaced_definition("a function")),
        _ if at_type(p) => declaration(p),
        _ if p.eat("print") => p.between("(", ")", |p| optional(p, ")")).map(Action::Print),
        _ if p.eat("return") => optional(p, ";").map(Action::Return),
        "break" if p.state.is_in_loop => Ok(p.take(Action::Break)),
        "break" => Err(SyntaxError::new("`break` can stand only in a loop", p.span())),
        ";" | "void" | "elif" | "else" => Err(p.expected("a statement")),
        _ => expression_or_assignment(p),
    }
}

fn declaration(p: &mut Parser<'_>) -> Parsed<Action> {
    let declared = type_name(p)?;
    let name = p.name("a variable's name")?;
    if !p.eat("=") {
        return Err(p.expected_since("`=`", "a declaration needs a value"));
    }
    Ok(Action::Declare(declared, name, expression(p)?))
}

fn assignment(p: &mut Parser<'_>) -> Parsed<Action> {
    match expression_or_assignment(p)? {
        Action::Evaluate(value) => Err(SyntaxError::new("expected an assignment, but found an expression", value.span)),
        assignment => Ok(assignment),
    }
}

fn expression_or_assignment(p: &mut Parser<'_>) -> Parsed<Action> {
    let starts_with_name = matches!(p.kind(), TokenKind::Name(_));
    let target = expression(p)?;
    let variable = if let Form::Index(array, _) = target.kind() { array } else { &target };
    let is_target = starts_with_name && matches!(variable.kind(), Form::Read(_));
    let Some((symbol, operator)) = ASSIGNMENTS.iter().find(|(symbol, _)| is_target && p.eat(symbol)) else {
        return Ok(Action::Evaluate(target));
    };
    let is_step = matches!(*symbol, "++" | "--");
    let value = if is_step { p.node(Form::Literal(Literal::Int(1)), p.previous().span) } else { expression(p)? };
    Ok(Action::Assign(target, *operator, value))
}

fn expression(p: &mut Parser<'_>) -> Parsed<Expression> {
    p.binary(OPERATORS, unary, Form::Binary)
}

fn unary(p: &mut Parser<'_>) -> Parsed<Expression> {
    if p.word() == "-" {
        return p.prefix(unary, Form::Negate);
    }
    let start = p.span();
    let base = postfix(p)?;
    if !p.eat("**") {
        return Ok(base);
    }
    let exponent = p.nested(unary)?;
    Ok(p.node(Form::Binary(Power, base, exponent), start))
}

fn postfix(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let mut value = primary(p)?;
    loop {
        let form = if p.word() == "[" {
            Form::Index(value, p.between("[", "]", expression)?)
        } else if p.eat(".") {
            Form::Member(value, p.name("a member's name")?, p.list("(", ")", expression)?)
        } else {
            return Ok(value);
        };
        value = p.node(form, start);
    }
}

fn primary(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.span();
    let form = match p.kind() {
        TokenKind::Fixed("(") => return p.between("(", ")", expression),
        TokenKind::Fixed("[") => Form::Array(p.list("[", "]", expression)?),
        TokenKind::Fixed("input") => {
            for word in ["input", "(", ")"] {
                p.expect(word)?;
            }
            Form::Input
        }
        TokenKind::Character(character) => p.take(Form::Character(*character)),
        TokenKind::Name(name) if p.peek(1).word() == "(" => {
            Form::Call(p.take(name.clone()), p.list("(", ")", expression)?)
        }
        TokenKind::Name(name) => p.take(Form::Read(name.clone())),
        _ => Form::Literal(p.literal("True", "False").ok_or_else(|| p.expected("a value"))?),
    };
    Ok(p.node(form, start))
}
