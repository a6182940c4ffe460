//! Long and deep source text.

use super::dialect::{DIALECTS, Dialect, fill};
use super::{ROOMY, prints, stops};

const MANY: usize = 100_000;

/// Names without digits, which C-- forbids.
fn names() -> Vec<String> {
    let letters = |number: usize| number.to_string().bytes().map(|digit| char::from(digit + 49)).collect::<String>();
    (0..MANY).map(|number| format!("v{}", letters(number))).collect()
}

fn with_x(dialect: &Dialect, value: usize, statements: &str) -> String {
    dialect.main(&(fill(dialect.declare, &["x", &value.to_string()]) + statements))
}

/// Statements that print 1 if `condition` holds.
fn check(dialect: &Dialect, condition: &str) -> String {
    fill(dialect.when, &[condition]) + &dialect.print("1") + dialect.end
}

#[test]
fn a_flat_sum_is_not_nesting() {
    for dialect in &DIALECTS {
        prints(dialect.id, &with_x(dialect, 3, &dialect.print(&["x"; MANY].join("+"))), 3 * MANY);
    }
}

#[test]
fn one_function_has_as_many_statements_names_and_constants_as_it_likes() {
    let (names, base) = (names(), 1_usize << 40);
    for dialect in &DIALECTS {
        let declare = |(name, value): (&String, usize)| fill(dialect.declare, &[name, &value.to_string()]);
        let statements: String = names.iter().zip(base..).map(declare).collect();
        let print = dialect.print(&format!("{} - {} + {}", names[MANY - 1], names[1], names[70_000]));
        prints(dialect.id, &dialect.main(&(statements + &print)), base + MANY - 2 + 70_000);
    }
}

#[test]
fn a_chain_of_else_ifs_is_not_nesting() {
    for (dialect, else_when) in DIALECTS.iter().filter_map(|dialect| Some((dialect, dialect.else_when?))) {
        let arms: String = (1..=MANY).map(|number| fill(else_when, &[&format!("x=={number}")])).collect();
        let chain = fill(dialect.when, &["x==0"]) + &arms + &dialect.print("x") + dialect.end;
        prints(dialect.id, &with_x(dialect, MANY, &chain), MANY);
    }
    let cases: String = (1..=MANY).map(|number| format!("case({number}){{{number}}}")).collect();
    prints("gameparser", &format!("def f(x) {{ switch(x) {cases} }} write(f('{MANY}'))"), MANY);
}

#[test]
#[ignore = "slow without optimisation"]
fn a_chain_of_ands_or_of_ors_is_not_nesting() {
    for (dialect, [and, or]) in DIALECTS.iter().filter_map(|dialect| Some((dialect, dialect.and_or?))) {
        let condition = ["x>0", or].concat().repeat(MANY / 2) + &["x<1"; MANY / 2].join(and);
        prints(dialect.id, &with_x(dialect, 0, &check(dialect, &condition)), 1);
    }
}

#[test]
#[ignore = "slow without optimisation"]
fn a_chain_of_postfix_operators_is_not_nesting() {
    prints("openj", &format!("def main() {{ a = [0, 7] a[0] = a print a{}[1] }}", "[0]".repeat(MANY)), 7);
    prints("dunder", &format!("def f() {{ return f }}\nprint f{}", "()".repeat(MANY)), "<function>");
    prints("gameparser", &format!("write([]{}.len)", ".append(1)".repeat(MANY)), MANY);
    prints("gameparser", &format!("write(([]{}).len)", "<<1".repeat(MANY)), MANY);
    prints("cmm", &format!("void codeGoBrr() {{ if (False) {{ 1{}; }} print(1); }}", ".pop()".repeat(MANY)), 1);
}

#[test]
#[ignore = "slow without optimisation"]
fn a_call_has_as_many_arguments_as_it_likes() {
    let names = names();
    let call = format!("f({})", (0..MANY).map(|number| number.to_string()).collect::<Vec<_>>().join(","));
    for dialect in &DIALECTS {
        let parameters: Vec<_> = names.iter().map(|name| fill(dialect.parameter, &[name])).collect();
        let result = format!("{} - {}", names[MANY - 1], names[300]);
        let function = fill(dialect.function, &["f", &parameters.join(","), &result]);
        prints(dialect.id, &fill(dialect.program, &[&function, &dialect.print(&call)]), MANY - 301);
    }
}

#[test]
#[ignore = "slow without optimisation"]
fn a_program_has_as_many_functions_as_it_likes() {
    let names = names();
    for dialect in &DIALECTS {
        let define = |(number, name): (usize, &String)| fill(dialect.function, &[name, "", &number.to_string()]);
        let functions: String = names.iter().enumerate().map(define).collect();
        let print = dialect.print(&format!("{}() - {}()", names[MANY - 1], names[300]));
        prints(dialect.id, &fill(dialect.program, &[&functions, &print]), MANY - 301);
    }
}

#[test]
fn a_long_chain_of_callers_still_lends_its_variables() {
    let link = |number| format!("def f{number}() {{ x{number} = {number} return f{}() }}\n", number + 1);
    let chain: String = (0..2000).map(link).collect();
    prints("openj", &format!("{chain} def f2000() {{ return x1 + x1999 }} def main() {{ print f0() }}"), 2000);
}

#[test]
fn a_literal_may_take_ten_megabytes() {
    let text = "å".repeat(5_000_000);
    for dialect in &DIALECTS {
        prints(dialect.id, &dialect.main(&dialect.print(&format!("\"{text}\""))), &text);
    }
}

#[test]
fn nesting_ends_at_500_levels() {
    for dialect in &DIALECTS {
        let nested = |levels: usize| {
            let count = levels - dialect.levels;
            dialect.main(&dialect.print(&format!("{}7{}", "(".repeat(count), ")".repeat(count))))
        };
        prints(dialect.id, &nested(500), 7);
        stops(dialect.id, &nested(501), ROOMY, "--max-nesting");
    }
}

#[test]
fn deep_brackets_blocks_and_signs_are_refused() {
    for dialect in &DIALECTS {
        let blocks = fill(dialect.when, &["1<2"]).repeat(MANY) + &dialect.end.repeat(MANY);
        let brackets = dialect.print(&format!("{}1{}", "(".repeat(MANY), ")".repeat(MANY)));
        for statements in [blocks, brackets, dialect.print(&format!("{}1", "- ".repeat(MANY)))] {
            stops(dialect.id, &dialect.main(&statements), ROOMY, "--max-nesting");
        }
    }
    for (language, opening) in [
        ("openj", "def f() {"),
        ("openj", "["),
        ("openj", "not "),
        ("openj", "x="),
        ("openj", "{1:"),
        ("swesharp", "Tal funktion f "),
        ("dunder", "{||"),
        ("dunder", "def f()\n"),
        ("cmm", "1**"),
        ("gameparser", "not "),
        ("gameparser", "["),
    ] {
        let dialect = DIALECTS.iter().find(|dialect| dialect.id == language).unwrap();
        let lead = if language == "openj" && !opening.starts_with("def") { "print " } else { "" };
        stops(language, &dialect.main(&format!("{lead}{}", opening.repeat(1000))), ROOMY, "--max-nesting");
    }
}
