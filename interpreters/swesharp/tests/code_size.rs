//! How much code an assignment compiles to.

use facit_language::{Options, Source};
use facit_swesharp::SWESHARP;

fn instructions(program: &str) -> usize {
    let source = Source::new("test.swe", program);
    let listing = SWESHARP.disassemble(&source, &Options::default()).unwrap().unwrap();
    listing.lines().filter(|line| line.contains(" line ")).count()
}

#[test]
fn the_right_side_is_compiled_once_where_the_variable_may_be_undeclared() {
    let with_more_terms = |count: usize| {
        let sum = format!("n{}", " + n".repeat(count));
        instructions(&format!("Tal total = 0  Tal funktion f(Tal n) total = {sum} tillbaka 0 slutfunktion"))
    };
    assert_eq!(with_more_terms(11) - with_more_terms(1), 10);
}

#[test]
fn an_assignment_to_a_variable_that_is_surely_declared_costs_no_more_than_a_declaration() {
    let declarations = "Tal n = 1  Flyt x = 0.5  Tal blank";
    for (declared, assignment) in [("Tal", "n = n + 1"), ("Flyt", "x = n"), ("Tal", "n = blank"), ("Tal", "n = -1")] {
        let assigning = instructions(&format!("{declarations}  {assignment}"));
        let declaring = instructions(&format!("{declarations}  {declared} {assignment}"));
        assert_eq!(assigning, declaring, "{assignment}");
    }
}
