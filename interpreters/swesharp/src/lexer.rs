use facit_runtime::front::{Parsed, Scanner, TokenKind};

const KEYWORDS: &[&str] = &[
    "Tal",
    "Flyt",
    "Text",
    "Sanning",
    "Inget",
    "inget",
    "sant",
    "falskt",
    "skriv",
    "om",
    "annarsom",
    "annars",
    "slutom",
    "medans",
    "slutmedans",
    "gor",
    "funktion",
    "tillbaka",
    "slutfunktion",
];
const SYMBOLS: &[&str] = &["<=", ">=", "==", "!=", "<", ">", "=", "+", "-", "*", "/", "(", ")", ","];

pub(crate) fn token(scanner: &mut Scanner<'_>, first: char) -> Parsed<Option<TokenKind>> {
    match first {
        _ if is_blank(first) => return scanner.skip(is_blank),
        '#' => return scanner.skip_line(),
        '0'..='9' => scanner.number(is_letter),
        '"' => scanner.string('"', |_| None),
        '“' | '”' => scanner.string('”', |_| None),
        _ if is_letter(first) => {
            Ok(Scanner::keyword_or_name(scanner.take_while(|next| is_letter(next) || next.is_ascii_digit()), KEYWORDS))
        }
        _ => scanner.symbol(SYMBOLS),
    }
    .map(Some)
}

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\x0b' | '\x0c')
}

fn is_letter(character: char) -> bool {
    matches!(character, 'A'..='Z' | 'a'..='z' | '_' | 'À'..='ÿ') && !matches!(character, '×' | '÷')
}
