use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::outline::Outline;
use super::reduce::Reducer;

fn reduced(text: &str, test: impl Fn(&str) -> bool + Sync) -> String {
    Reducer::new(text, &test, None).reduce(&|_| ())
}

fn is_balanced(text: &str) -> bool {
    let tokens = Outline::of(text).tokens;
    tokens.iter().all(|token| token.partner.is_some() == "()[]{}".contains(token.text))
}

#[test]
fn a_statement_reaches_as_far_as_its_brackets_or_its_indentation() {
    for (text, blocks) in [
        ("if (a) {\nb\n} else {\nc\n}\nd\n", vec![(0, 4), (5, 5)]),
        ("def f()\n{\n  a\n}\nb\n", vec![(0, 3), (4, 4)]),
        ("while a do\n  b\nend\nc\n", vec![(0, 2), (3, 3)]),
        ("if a:\n  b\n\nelse:\n  c\nd = 1\n", vec![(0, 4), (5, 5)]),
        ("f(\"(\") # don't :)\ng()\n", vec![(0, 0), (1, 1)]),
    ] {
        let outline = Outline::of(text);
        assert_eq!(outline.blocks(0..outline.lines.len()), blocks, "{text}");
    }
}

#[test]
fn what_is_needed_is_lifted_out_of_its_blocks() {
    let filler = |n| format!("fun f{n}(x) {{\n  while (x) {{\n    x = g(x, [{n}]); // a note\n  }}\n}}\n");
    let text = (0..40).map(filler).collect::<String>().replace("[17]", "[5 % 17]");
    assert_eq!(reduced(&text, |it| is_balanced(it) && it.contains("% 17")), "% 17\n");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_reduced_to_one_that_passes(text in "([ \\n\\ta1å(){}'\"\\\\=;#.]|\\r\\n| \u{a0}|end){0,40}") {
        let count = |it: &str| it.matches(['å', '=']).count();
        let smallest = reduced(&text, |it| count(it) == count(&text));
        prop_assert_eq!(count(&smallest), count(&text));
        prop_assert!(Outline::of(&smallest).tokens.len() <= 2 * count(&text), "{:?}", smallest);
    }
}
