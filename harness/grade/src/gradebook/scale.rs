//! What full marks are in a gradebook, and how a mark is written there.

use facit_reports::class::Grade;

pub(super) enum Scale {
    /// The points go in as they are.
    Unknown,
    OutOf(f64),
    /// Moodle's own kind: numbers from the worst to the best, each with its spelling. A grade must be one of them.
    Items(Vec<(f64, String)>),
}

impl Scale {
    /// `None` if `cell` says something that points cannot be turned into.
    pub(super) fn read(cell: &str) -> Option<Self> {
        let items: Vec<_> = cell.split(['\n', '\r']).map(str::trim).filter(|item| !item.is_empty()).collect();
        let numbers: Vec<_> = items.iter().map(|item| parse_number(item)).collect::<Option<_>>()?;
        match numbers[..] {
            [] | [0.0] => Some(Self::Unknown),
            [maximum] => (maximum > 0.0).then_some(Self::OutOf(maximum)),
            _ if !numbers.is_sorted_by(|a, b| a < b) || numbers[0] < 0.0 => None,
            _ => Some(Self::Items(numbers.into_iter().zip(items.into_iter().map(String::from)).collect())),
        }
    }

    /// `spell` writes a number. Only full marks get the top of the scale.
    pub(super) fn cell_for(&self, grade: &Grade, spell: impl Fn(f64) -> String) -> String {
        match self {
            Self::Unknown => spell(grade.out_of(grade.max_points, 2)),
            Self::OutOf(maximum) => spell(grade.out_of(*maximum, 2)),
            Self::Items(items) => {
                let exact = grade.share() * items[items.len() - 1].0;
                let within_reach = &items[..items.len() - usize::from(grade.points < grade.max_points)];
                let nearest =
                    within_reach.iter().rev().min_by(|a, b| (a.0 - exact).abs().total_cmp(&(b.0 - exact).abs()));
                nearest.map(|(_, spelling)| spelling.clone()).unwrap_or_default()
            }
        }
    }
}

/// Reads `1,000.50` and `1 000,5`. `1,000` could be either of two numbers, so it is none, and nor is `0 1 2`.
fn parse_number(cell: &str) -> Option<f64> {
    let (whole, fraction) = cell.rsplit_once(['.', ',']).unwrap_or((cell, ""));
    let groups: Vec<_> = whole.split(|sign: char| sign.is_whitespace() || ".,".contains(sign)).collect();
    let is_ambiguous = fraction.len() == 3 && groups.len() == 1 && fraction.bytes().all(|digit| digit.is_ascii_digit());
    if is_ambiguous || groups[1..].iter().any(|group| group.len() != 3) {
        return None;
    }
    let number: f64 = format!("{}.{fraction}", groups.concat()).parse().ok()?;
    number.is_finite().then_some(number)
}
