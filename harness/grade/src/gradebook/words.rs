//! Words of a Moodle worksheet, which follow the language of the site.

use super::sheet::plain;

/// In any other language, `--column` names the grade's.
pub(super) const GRADE: [&str; 25] = [
    "Grade",
    "Betyg",
    "Bewertung",
    "Note",
    "Calificación",
    "Cijfer",
    "Arvosana",
    "Karakter",
    "Valutazione",
    "Nota",
    "Ocena",
    "Avaliação",
    "Qualificació",
    "Cualificación",
    "Kalifikazioa",
    "Įvertinimas",
    "Notă",
    "Not",
    "Βαθμός",
    "Оценка",
    "Оцінка",
    "الدرجة",
    "評点",
    "성적",
    "成绩",
];
pub(super) const GROUP: [&str; 19] = [
    "Group",
    "Grupp",
    "Gruppe",
    "Groupe",
    "Grupo",
    "Groep",
    "Gruppo",
    "Grup",
    "Grupa",
    "Grupė",
    "Ryhmä",
    "Taldea",
    "Ομάδα",
    "Группы",
    "Група",
    "المجموعة",
    "グループ",
    "그룹",
    "小组",
];
pub(super) const YES: [&str; 19] = [
    "Yes", "Ja", "Oui", "Sí", "Sì", "Si", "Sim", "Kyllä", "Tak", "Taip", "Da", "Bai", "Evet", "Ναι", "Да", "Так",
    "نعم", "예", "是",
];
pub(super) const NO: [&str; 19] = [
    "No",
    "Nej",
    "Nein",
    "Non",
    "Nee",
    "Nei",
    "Não",
    "Ei",
    "Nie",
    "Ne",
    "Nu",
    "Ez",
    "Hayır",
    "Όχι",
    "Нет",
    "Ні",
    "لا",
    "아니오",
    "否",
];

pub(super) fn is_among(cell: &str, words: &[&str]) -> bool {
    let cell = plain(cell);
    words.iter().any(|word| plain(word) == cell)
}
