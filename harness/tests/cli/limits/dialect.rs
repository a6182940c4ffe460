//! How each language writes what all five have, so that one test serves them all.

/// Each field is a pattern, in which every `§` stands for the next argument.
pub(super) struct Dialect {
    pub(super) id: &'static str,
    /// Functions, statements.
    pub(super) program: &'static str,
    pub(super) print: &'static str,
    /// Name, integer.
    pub(super) declare: &'static str,
    /// Name, parameters, integer result.
    pub(super) function: &'static str,
    pub(super) parameter: &'static str,
    /// The function `depth(n)`, which calls itself `n` times and gives `n`.
    pub(super) recursion: &'static str,
    /// Condition. It opens a block that `end` closes.
    pub(super) when: &'static str,
    pub(super) else_when: Option<&'static str>,
    pub(super) end: &'static str,
    pub(super) and_or: Option<[&'static str; 2]>,
    /// How many levels of nesting the program and `print` take.
    pub(super) levels: usize,
}

pub(super) fn fill(pattern: &str, arguments: &[&str]) -> String {
    pattern.split('§').zip(arguments.iter().chain([&""])).flat_map(|(piece, argument)| [piece, argument]).collect()
}

impl Dialect {
    pub(super) fn print(&self, value: &str) -> String {
        fill(self.print, &[value])
    }

    pub(super) fn main(&self, statements: &str) -> String {
        fill(self.program, &["", statements])
    }
}

pub(super) const DIALECTS: [Dialect; 5] = [
    Dialect {
        id: "openj",
        program: "§def main() {\n§}",
        print: "print §\n",
        declare: "§ = §\n",
        function: "def §(§) { return § }\n",
        parameter: "§",
        recursion: "def depth(n) { if (n == 0) { return 0 } return depth(n - 1) + 1 }\n",
        when: "if (§) {\n",
        else_when: Some("} elseif (§) {\n"),
        end: "}\n",
        and_or: Some([" and ", " or "]),
        levels: 1,
    },
    Dialect {
        id: "swesharp",
        program: "§§",
        print: "skriv §\n",
        declare: "Tal § = §\n",
        function: "Tal funktion §(§) tillbaka § slutfunktion\n",
        parameter: "Tal §",
        recursion: "Tal funktion depth(Tal n) om n == 0 gor tillbaka 0 slutom tillbaka depth(n - 1) + 1 slutfunktion\n",
        when: "om § gor\n",
        else_when: Some("annarsom § gor\n"),
        end: "slutom\n",
        and_or: None,
        levels: 0,
    },
    Dialect {
        id: "dunder",
        program: "§§",
        print: "print §\n",
        declare: "§ = §\n",
        function: "def §(§) { § }\n",
        parameter: "§",
        recursion: "def depth(n) { if (n == 0) { 0 } else { depth(n - 1) + 1 } }\n",
        when: "if (§) {\n",
        else_when: Some("} else if (§) {\n"),
        end: "}\n",
        and_or: None,
        levels: 0,
    },
    Dialect {
        id: "cmm",
        program: "§void codeGoBrrrr() {\n§}",
        print: "print(§);\n",
        declare: "int § = §;\n",
        function: "int §(§) { return §; }\n",
        parameter: "int §",
        recursion: "int depth(int n) { if (n == 0) { return 0; } return depth(n - 1) + 1; }\n",
        when: "if (§) {\n",
        else_when: Some("} elif (§) {\n"),
        end: "}\n",
        and_or: Some([" && ", " || "]),
        levels: 2,
    },
    Dialect {
        id: "gameparser",
        program: "§§",
        print: "write(§)\n",
        declare: "§ = §\n",
        function: "def §(§) { § }\n",
        parameter: "§",
        recursion: "def depth(n) { if n == 0 { 0 } else { depth(n - 1) + 1 } }\n",
        when: "if § {\n",
        else_when: None,
        end: "}\n",
        and_or: Some([" and ", " or "]),
        levels: 1,
    },
];
