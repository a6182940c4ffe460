use facit_language::Span;
use facit_runtime::Class;
use facit_runtime::builtins::{PRINT_FLAT, require};
use facit_runtime::front::deeper;
use facit_runtime::ir::{Expr, Kind, Name, Op, Shape};

use super::Lowering;
use crate::builtins::{CLS, PICTURE, READ, STR, WAIT};
use crate::lists::{INSERT, REMOVE};
use crate::syntax::{Expression, Form, Sort};

impl Lowering {
    pub(super) fn expressions(&mut self, expressions: &[Expression]) -> Vec<Expr> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Expr {
        let span = expression.span;
        deeper(|| match expression.kind() {
            Form::Literal(literal) => Expr::constant(literal.clone(), span),
            Form::Variable(name) => self.read(name, span),
            Form::Global(name) => self.read_global(name, span),
            Form::List(elements) => Expr::apply(Op::Make(Shape::List), self.expressions(elements), span),
            Form::Range(range) => self.range(range, span),
            Form::Index(list, index) => Expr::apply(Op::Index, [self.expression(list), self.expression(index)], span),
            Form::Member(object, name) => {
                Expr::apply(Op::Member(self.builder.member(name)), [self.expression(object)], span)
            }
            Form::Call(sort, name, arguments) => self.call(*sort, name, arguments, span),
            Form::Builtin(word, arguments) => builtin(word, None, self.expressions(arguments), span),
            Form::Method(word, list, arguments) => {
                builtin(word, Some(self.expression(list)), self.expressions(arguments), span)
            }
            Form::Plus(operand) => self.of_class(operand, Class::INTEGER, "`+` needs an integer"),
            Form::Unary(op, operand) => Expr::apply(*op, [self.expression(operand)], span),
            Form::Binary(op, left, right) => Expr::apply(*op, [self.expression(left), self.expression(right)], span),
            Form::And(left, right) => self.expression(left).and(self.expression(right)),
            Form::Or(left, right) => self.expression(left).or(self.expression(right)),
            Form::Assign(target, value) => self.assignment(target, value, span),
            Form::If(condition, then, otherwise) => {
                Expr::choose(self.condition(condition), self.block(then, span), self.block(otherwise, span))
            }
            Form::Switch(subject, cases) => self.switch(subject, cases, span),
            Form::While(condition, body) => self.while_loop(condition, body, span),
            Form::For(variable, list, body) => self.for_loop(variable, list, body, span),
            Form::Break => Expr::new(Kind::Break(*self.frame.loops.last().expect("it is in a loop")), span),
        })
    }

    /// An expression whose value must be of `class`.
    pub(super) fn of_class(&mut self, expression: &Expression, class: Class, wanted: &str) -> Expr {
        let value = self.expression(expression);
        require(&mut self.builder, value, class, wanted)
    }

    fn assignment(&mut self, target: &Expression, value: &Expression, span: Span) -> Expr {
        let value = self.expression(value);
        match target.kind() {
            Form::Variable(name) => self.assign(name, value),
            Form::Global(name) => self.assign_global(name, value),
            Form::Index(list, index) => {
                Expr::apply(Op::Store, [self.expression(list), self.expression(index), value], span)
            }
            Form::Member(object, name) => {
                Expr::apply(Op::SetMember(self.builder.member(name)), [self.expression(object), value], span)
            }
            _ => unreachable!("nothing else is a target"),
        }
    }

    fn call(&mut self, sort: Sort, name: &Name, arguments: &[Expression], span: Span) -> Expr {
        let mut arguments = self.expressions(arguments);
        let picture = arguments.pop_if(|_| sort == Sort::Event).map(|file| Expr::builtin(&PICTURE, vec![file], span));
        let definitions = &self.definitions[sort as usize];
        let code = &self.code[sort as usize];
        let call = match definitions.get(name).map(|(definition, _)| definition.parameters.len()).zip(code.get(name)) {
            Some((arity, id)) if arity == arguments.len() => Expr::new(Kind::Call(id, arguments), span),
            Some((arity, _)) => Expr::wrong_arity(name, arity, arguments, span),
            None => Expr::after(arguments, self.undefined(sort, name, span)),
        };
        Expr::after(picture.into_iter().collect(), call)
    }

    fn undefined(&self, sort: Sort, name: &Name, span: Span) -> Expr {
        let uses = [
            "that is a function, and is called as `name(...)`",
            "that is a prop, and makes an object with `.new(...)`",
            "that is an event, and is run with `load(...)`",
        ];
        let advice = self.code.iter().zip(uses).find(|(code, _)| code.get(name).is_some()).map(|(_, advice)| advice);
        let names = &self.definitions[sort as usize].names;
        match sort {
            Sort::Function => names.unknown_function(advice, name, span),
            Sort::Prop => names.unknown_since("there is no prop", advice, name, span),
            Sort::Event => names.unknown_since("there is no event", advice, name, span),
        }
    }
}

/// A call of the built-in function or method `word`.
fn builtin(word: &str, receiver: Option<Expr>, mut arguments: Vec<Expr>, span: Span) -> Expr {
    let (op, least, most, default) = match word {
        "write" => (Op::Builtin(&PRINT_FLAT), 0, 1, Some(Expr::nil(span))),
        "read" => (Op::Builtin(&READ), 0, 1, None),
        "str" => (Op::Builtin(&STR), 1, 1, None),
        "wait" => (Op::Builtin(&WAIT), 1, 1, None),
        "cls" => (Op::Builtin(&CLS), 0, 0, None),
        "append" => (Op::Push, 1, 1, None),
        "insert" => (Op::Builtin(&INSERT), 2, 2, None),
        _ => (Op::Builtin(&REMOVE), 0, 1, Some(Expr::int(-1, span))),
    };
    let given = arguments.len();
    if given == 0 {
        arguments.extend(default);
    }
    let operands: Vec<_> = receiver.into_iter().chain(arguments).collect();
    if (least..=most).contains(&given) {
        Expr::apply(op, operands, span)
    } else {
        Expr::after(operands, Expr::arity_error(word, (least, most), given, span))
    }
}
