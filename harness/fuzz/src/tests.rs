//! Properties of generated programs, and of the interpreters that run them.

use std::collections::BTreeSet;

use facit_engine::settings::Settings;
use facit_language::{ErrorKind, Language, MemoryHost, Options, Source};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::grammar::{Dialect, Production};
use super::{Oracle, Programs};

static BUILT_IN: &[&dyn Language] =
    &[facit_openj::OPENJ, facit_swesharp::SWESHARP, facit_dunder::DUNDER, facit_cmm::CMM, facit_gameparser::GAMEPARSER];

/// Every keyword and symbol of each reference.
#[rustfmt::skip]
const TOKENS: [(&str, &str); 5] = [
    ("openj", "def return break print input true false if elseif else while for not and xor or If Elseif elseIf ElseIf \
        Else While For Not And Xor Or ++ -- == != <> <= >= < > = + - * / % ( ) [ ] { } , : ; @ // /* \" '"),
    ("swesharp", "Tal Flyt Text Sanning Inget inget sant falskt skriv om annarsom annars slutom medans slutmedans gor \
        funktion tillbaka slutfunktion sumla <= >= == != < > = + - * / ( ) , # \" ” “"),
    ("dunder", "def else false if print return true while end + - * / = == != < <= > >= ( ) { } | || , ; # // /* \" '"),
    ("cmm", "int float bool char string void array if elif else while for break return print input True False size pop \
        append conga codeGoBrr codeGobrrr + - * / % ** == != < <= > >= && || = += -= *= /= **= ++ -- ( ) [ ] { } , ; . # //"),
    ("gameparser", "and append break case cls def else event false for if in init insert len load new not or prop read \
        remove run str switch true wait while write ... .. << <= >= == != < > = + - * / . , ( ) [ ] { } $ # \" '"),
];

fn oracle(language: &'static dyn Language) -> Oracle {
    Oracle::new(language, Vec::new(), Settings::default())
}

fn programs(language: &dyn Language, seed: u64, size: usize) -> Programs {
    Programs::new(language.id(), seed, size).unwrap()
}

fn tokens_of(id: &str) -> impl Iterator<Item = &'static str> + Clone {
    TOKENS.iter().find(|(own, _)| *own == id).unwrap().1.split_whitespace()
}

/// Words, and the longest symbols that match.
fn split<'a>(mut text: &'a str, id: &str) -> Vec<&'a str> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len());
        let symbol = || tokens_of(id).filter(|it| text.starts_with(it)).map(str::len).max();
        let length = if word > 0 {
            word
        } else if first.is_whitespace() {
            1
        } else {
            symbol().unwrap_or(first.len_utf8())
        };
        pieces.push(&text[..length]);
        text = &text[length..];
    }
    pieces
}

#[test]
fn programs_are_valid_end_by_themselves_and_mostly_succeed() {
    for &language in BUILT_IN {
        let programs = programs(language, 1, 8);
        let oracle = oracle(language);
        let mut kinds = Vec::new();
        for text in (0..200).map(|number| programs.nth(number).render()) {
            let answer = oracle.run_reference(&text);
            assert!(oracle.reference(&text).is_some(), "{}\n{}", text.source, answer.error.unwrap());
            assert!(!answer.stdout.is_empty() || answer.error.is_some(), "{}", text.source);
            kinds.extend(answer.kind().map(ErrorKind::name));
        }
        assert!((5..=30).contains(&kinds.len()), "{}: {kinds:?}", language.id());
    }
}

#[test]
fn programs_use_every_keyword_and_symbol() {
    for &language in BUILT_IN {
        let programs = programs(language, 2, 60);
        let id = language.id();
        let mut missing: BTreeSet<_> = tokens_of(id).collect();
        for number in 0..500 {
            let source = programs.nth(number).render().source;
            let used: BTreeSet<_> = split(&source, id).into_iter().collect();
            missing.retain(|token| !used.contains(token));
            if missing.is_empty() {
                break;
            }
        }
        assert!(missing.is_empty(), "{id}: {missing:?}");
    }
}

#[test]
fn no_table_has_a_mistake() {
    for table in super::dialects::TABLES {
        assert_eq!(Dialect::new(table).err(), None, "{}", table.id);
    }
}

#[test]
fn every_hole_of_a_rule_has_a_slot() {
    for dialect in super::dialects::ALL.iter() {
        let tables = [&dialect.rules, &dialect.endings, &dialect.prelude, &dialect.faults];
        for Production { lines, slots, .. } in tables.into_iter().flatten() {
            for template in lines {
                assert!(template.holes().all(|hole| hole < slots.len()), "{template}");
            }
        }
    }
}

#[test]
fn a_program_follows_from_its_seed_and_number() {
    let text = |seed, number| programs(BUILT_IN[0], seed, 8).nth(number).render();
    assert_eq!(text(1, 2), text(1, 2));
    assert!([text(1, 3), text(2, 2), text(2, 1)].iter().all(|other| *other != text(1, 2)));
}

/// Runs `text` as a file and types it into a session. A panic fails the test.
fn survives(language: &dyn Language, text: &str) {
    let mut options = Options::default();
    options.limits.time = Some(std::time::Duration::from_millis(20));
    options.limits.memory = 1 << 24;
    let host = || MemoryHost::new("1\n", options.limits, 0);
    let source = Source::new("text", text);
    assert_no_crash(language.run(&source, &options, &mut host()));
    let mut session = language.session(&options).unwrap();
    for line in source.text().lines() {
        assert_no_crash(session.feed(line, &mut host()));
    }
    assert_no_crash(session.finish(&mut host()));
}

fn assert_no_crash<Value>(result: Result<Value, facit_language::Diagnostic>) {
    if let Err(error) = result {
        assert!(error.kind() != ErrorKind::Crash, "{error}");
    }
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_engines_agree_on_generated_programs(seed: u64, size in 1..40_usize) {
        for &language in BUILT_IN {
            let oracle = oracle(language);
            let text = programs(language, seed, size).nth(0).render();
            let difference = oracle.compare(&text, oracle.run_reference(&text)).unwrap();
            prop_assert!(difference.is_none(), "{}", text.source);
        }
    }

    #[test]
    fn no_text_makes_a_parser_panic(text in "(\\PC|[ -~]|[\"'\\\\\n\r\t\0]){0,60}") {
        for &language in BUILT_IN {
            survives(language, &text);
        }
    }

    #[test]
    fn no_tokens_make_a_parser_panic(picks in prop::collection::vec(any::<Index>(), 0..30), gap in "[ \n]?") {
        for &language in BUILT_IN {
            let tokens: Vec<_> = tokens_of(language.id()).chain(["a", "1", "2.5", "å", "\n"]).collect();
            survives(language, &picks.iter().map(|pick| *pick.get(&tokens)).collect::<Vec<_>>().join(&gap));
        }
    }

    #[test]
    fn no_damage_to_a_program_makes_a_parser_panic(seed: u64, edits in prop::collection::vec(any::<(Index, Index, u8)>(), 1..4)) {
        for &language in BUILT_IN {
            let source = programs(language, seed, 3).nth(0).render().source;
            let mut pieces = split(&source, language.id());
            for (here, there, how) in &edits {
                let here = here.index(pieces.len());
                let there = there.index(pieces.len());
                match how % 4 {
                    0 => pieces[here] = "",
                    1 => pieces.swap(here, there),
                    2 => pieces.insert(here, pieces[there]),
                    _ => pieces.truncate(here + 1),
                }
            }
            survives(language, &pieces.concat());
        }
    }
}
