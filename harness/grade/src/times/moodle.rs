//! A time as a Moodle worksheet writes it, in the language of the site and without a zone.

use jiff::civil::DateTime;
use unicode_normalization::UnicodeNormalization;

/// How each month's name starts, without accents, in Catalan, Danish, Dutch, English, Finnish, French, German, Italian,
/// Norwegian, Polish, Portuguese, Russian, Spanish and Swedish.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "gen", "tammi", "sty", "янв"],
    &["feb", "fev", "helmi", "lut", "фев"],
    &["mar", "maa", "mrt", "мар"],
    &["apr", "avr", "abr", "huhti", "kwi", "апр"],
    &["may", "mai", "maj", "mag", "mei", "touko", "мая", "маи"],
    &["jun", "juin", "giu", "kesa", "cze", "июн"],
    &["jul", "juil", "lug", "heina", "lip", "июл"],
    &["aug", "aou", "ago", "elo", "sie", "авг"],
    &["sep", "set", "syys", "wrz", "сен"],
    &["oct", "okt", "ott", "out", "loka", "paz", "окт"],
    &["nov", "marras", "lis", "ноя"],
    &["dec", "dez", "des", "dic", "joulu", "gru", "дек"],
];

/// Reads `Monday, 3 March 2025, 10:15 AM`, and any form that has the year first. In `03/04/2025`, which a spreadsheet
/// may have made of it, nothing tells the day from the month.
pub(crate) fn parse(cell: &str) -> Option<DateTime> {
    let text: String = cell.nfd().filter(|sign| !unicode_normalization::char::is_combining_mark(*sign)).collect();
    let text = text.to_lowercase();
    let numbers = text.split(|sign: char| !sign.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let numbers: Vec<i16> = numbers.map(|digits| digits.parse().ok()).collect::<Option<_>>()?;
    // The day of the week comes first, and may start like a month.
    let after_day = text.trim_start_matches(|sign: char| !sign.is_ascii_digit());
    let words: Vec<_> = after_day.split(|sign: char| !sign.is_alphabetic()).collect();
    let (year, month, day, clock) = match (&numbers[..], words.iter().find_map(|word| month_of(word))) {
        ([year @ 1000..=9999, month, day, clock @ ..], _) => (*year, *month, *day, clock),
        ([day, year @ 1000..=9999, clock @ ..], Some(month)) => (*year, month, *day, clock),
        ([day, month, year @ 1000..=9999, clock @ ..], None) if !text.contains('/') => (*year, *month, *day, clock),
        _ => return None,
    };
    let [hour, minute, ..] = *clock else { return None };
    let after_clock = text.rsplit(|sign: char| sign.is_ascii_digit()).next().unwrap_or_default();
    let half_of_day: String = after_clock.chars().filter(|sign| sign.is_alphabetic()).collect();
    let hour = match hour {
        1..12 if half_of_day == "pm" => hour + 12,
        12 if half_of_day == "am" => 0,
        _ => hour,
    };
    let [month, day, hour, minute] = [month, day, hour, minute].map(|number| i8::try_from(number).unwrap_or(-1));
    DateTime::new(year, month, day, hour, minute, 0, 0).ok()
}

/// The longest start that fits decides: Finnish `marraskuuta` is November.
fn month_of(word: &str) -> Option<i16> {
    let starts = (1..).zip(MONTHS).flat_map(|(month, starts)| starts.iter().map(move |start| (month, start)));
    starts.filter(|(_, start)| word.starts_with(**start)).max_by_key(|(_, start)| start.len()).map(|(month, _)| month)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_the_forms_of_the_language_packs() {
        for (cell, time) in [
            ("Monday, 3 March 2025, 10:15 AM", "2025-03-03T10:15"),
            ("Monday, 3 March 2025, 12:05 AM", "2025-03-03T00:05"),
            ("Monday, 3 March 2025, 12:05 PM", "2025-03-03T12:05"),
            ("Monday, 3 March 2025, 11:59\u{202f}PM", "2025-03-03T23:59"),
            ("Montag, 3. März 2025, 22:15", "2025-03-03T22:15"),
            ("martes, 2 de diciembre de 2025, 9:05 p. m.", "2025-12-02T21:05"),
            ("mardi 1 juillet 2025, 12:30", "2025-07-01T12:30"),
            ("terça, 7 de outubro de 2025 às 12:10", "2025-10-07T12:10"),
            ("maanantai, 3. marraskuuta 2025, 10.15", "2025-11-03T10:15"),
            ("2025年 03月 4日(火曜日) 10:15", "2025-03-04T10:15"),
            ("2025-03-04 10:15:00", "2025-03-04T10:15"),
            ("04.03.2025 10:15", "2025-03-04T10:15"),
        ] {
            assert_eq!(parse(cell), Some(time.parse().unwrap()), "{cell}");
        }
        for cell in ["03/04/2025 10:15", "31 February 2025, 10:15", "3 March 2025", "3 Smarch 2025, 10:15", "99999999"]
        {
            assert_eq!(parse(cell), None, "{cell}");
        }
    }
}
