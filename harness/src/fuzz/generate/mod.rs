//! Growing a program from the rules of a dialect.

mod functions;
mod literals;
mod slots;
mod variables;

use fastrand::Rng;

use self::functions::Function;
use self::variables::Known;
use super::dialects;
use super::grammar::{Dialect, Rule, Slot};
use super::program::{Kind, Layout, Node, Type};
use super::render::holes;

/// One program in so many ends with an error.
const FAULTY: u32 = 10;
/// How many rules are drawn before a plain value or a print will do.
const DRAWS: usize = 6;

/// The programs that follow from a seed. Each depends on the seed and its own number alone.
pub(crate) struct Programs {
    pub(super) dialect: &'static Dialect,
    pub(super) seed: u64,
    /// About how many statements the main block has.
    size: usize,
    /// Rules, each as many times as its weight says, with their positions in the dialect.
    statements: Vec<(usize, &'static Rule)>,
    /// The same for each type.
    values: Vec<Vec<(usize, &'static Rule)>>,
}

impl Programs {
    /// `None` if nothing says how the language `id` is written.
    pub(crate) fn new(id: &str, seed: u64, size: usize) -> Option<Self> {
        let dialect = dialects::ALL.into_iter().find(|dialect| dialect.id == id)?;
        let (mut statements, mut values) = (Vec::new(), vec![Vec::new(); Type::Any as usize + 1]);
        for (position, rule) in dialect.rules.iter().copied().flatten().enumerate() {
            let copies = std::iter::repeat_n((position, rule), rule.weight);
            match rule.result {
                None => statements.extend(copies),
                Some(Type::T) => dialect.sorts.iter().for_each(|sort| values[sort.ty as usize].extend(copies.clone())),
                Some(ty) => values[ty as usize].extend(copies),
            }
        }
        Some(Self { dialect, seed, size, statements, values })
    }

    pub(crate) fn nth(&self, number: u64) -> Node {
        let scramble = |value| Rng::with_seed(value).u64(..);
        let mut rng = Rng::with_seed(scramble(self.seed) ^ scramble(number).rotate_left(29));
        let muted = rng.u64(..) & rng.u64(..) & rng.u64(..);
        let (known, functions, helpers) = Default::default();
        Generator { programs: self, dialect: self.dialect, rng, muted, known, functions, helpers, cost: 0 }.program()
    }
}

struct Generator<'a> {
    programs: &'a Programs,
    dialect: &'static Dialect,
    rng: Rng,
    /// A bit for each rule that this program does without. The others then meet more often.
    muted: u64,
    known: Vec<Known>,
    functions: Vec<Function>,
    helpers: Vec<&'static str>,
    /// About how many statements will run, of those generated so far.
    cost: u32,
}

/// Where in the program a node will stand.
#[derive(Clone, Copy)]
struct Place {
    /// How many blocks are around it, not counting the main one.
    blocks: u8,
    /// How many loops are around it.
    loops: usize,
    can_break: bool,
    /// About how often it runs.
    rounds: u32,
    /// The result type of the function around it.
    result: Option<Type>,
    /// Whether it must not lead to other code, which could lead back to it.
    is_leaf: bool,
    /// How many more levels of operators an expression may have.
    depth: u8,
    /// Whether only first operands have operators, which gives chains such as `7 - 2 - 1`.
    is_chain: bool,
    is_constant: bool,
    /// Whether its value is dropped after use.
    is_dropped: bool,
}

impl Place {
    const MAIN: Self = Self {
        blocks: 0,
        loops: 0,
        can_break: false,
        rounds: 1,
        result: None,
        is_leaf: false,
        depth: 2,
        is_chain: false,
        is_constant: false,
        is_dropped: false,
    };
}

impl Generator<'_> {
    fn program(mut self) -> Node {
        let mut main = Vec::new();
        for &(ty, name) in self.dialect.globals {
            let value = self.literal(ty);
            main.push(self.declare(ty, name, value));
        }
        let mut definitions = self.definitions();
        self.main(&mut main);
        definitions.extend(self.helpers.iter().map(|helper| Node::statement(helper, Vec::new())));
        let blocks = [(self.dialect.main, main), (Layout::Flush, definitions)];
        let parts = blocks.map(|(layout, parts)| Node::sequence(Kind::Block(layout), parts));
        Node::statement(self.choose(self.dialect.frames), parts.into())
    }

    fn main(&mut self, main: &mut Vec<Node>) {
        self.crowd(main);
        for ty in [Type::Int, Type::Text, self.any_type(Place::MAIN)] {
            let (name, value) = (self.name(ty), self.literal(ty));
            main.push(self.declare(ty, name, value));
        }
        let size = self.programs.size;
        (0..self.rng.usize(size / 2..=size + size / 2)).for_each(|_| self.statement(Place::MAIN, main));
        main.extend(self.known.iter().map(|known| self.print(known.read())));
        if self.one_in(FAULTY) {
            self.one_of(self.dialect.faults, None, Place::MAIN, main);
            main.push(self.print(Node::leaf(Kind::Literal(Type::Text), "\"went on\"")));
        }
    }

    fn statement(&mut self, place: Place, out: &mut Vec<Node>) {
        self.cost += place.rounds;
        let (depth, is_chain) = (self.choose(&[1, 1, 2, 2, 2, 3]), self.one_in(2));
        let place = Place { depth, is_chain, is_constant: false, is_dropped: false, ..place };
        match self.draw(None, place) {
            Some((rule, ty)) => self.apply(rule, ty, place, out),
            None => out.push(Node::statement(self.dialect.print, vec![self.leaf(Type::Int, place)])),
        }
    }

    /// Applies one of the statement rules `rules`, with `T` standing for `ty` or for any type.
    fn one_of(&mut self, rules: &'static [Rule], ty: Option<Type>, place: Place, out: &mut Vec<Node>) {
        let ty = ty.unwrap_or_else(|| self.any_type(place));
        let usable: Vec<_> = rules.iter().filter(|rule| self.allows(rule, ty, place)).collect();
        let rule = self.choose(&usable);
        self.apply(rule, ty, place, out);
    }

    fn apply(&mut self, rule: &'static Rule, ty: Type, place: Place, out: &mut Vec<Node>) {
        let mut parts = self.fill(rule, ty, place);
        for (slot, part) in rule.slots.iter().zip(&parts) {
            if let Slot::Fresh(fresh) = *slot {
                self.learn(fresh.or(ty), part.text.clone(), true);
            }
        }
        if rule.template.contains('\n') {
            lines(rule.template, &mut parts, out);
        } else {
            out.push(Node::statement(rule.template, parts));
        }
    }

    fn value(&mut self, ty: Type, place: Place) -> Node {
        let ty = match ty {
            Type::Number if self.dialect.sort(Type::Float).is_some() && self.one_in(3) => Type::Float,
            Type::Number => Type::Int,
            Type::Any if place.depth == 0 || !self.one_in(5) => self.any_type(place),
            _ => ty,
        };
        let drawn = if place.depth > 0 && !self.one_in(8) { self.draw(Some(ty), place) } else { None };
        let Some((rule, generic)) = drawn else { return self.leaf(ty, place) };
        let mut parts = self.fill(rule, generic, Place { depth: place.depth - 1, ..place });
        if rule.template == "~0" { parts.swap_remove(0) } else { Node::operation(ty, rule.level, rule.template, parts) }
    }

    fn leaf(&mut self, ty: Type, place: Place) -> Node {
        let variable = if self.one_in(3) { None } else { self.variable(ty, place, false) };
        variable.unwrap_or_else(|| self.literal(ty))
    }

    /// A rule that gives `result` and can be used here, and what its `T` stands for.
    fn draw(&mut self, result: Option<Type>, place: Place) -> Option<(&'static Rule, Type)> {
        let programs = self.programs;
        let rules = result.map_or(&programs.statements, |ty| &programs.values[ty as usize]);
        (0..DRAWS).find_map(|_| {
            let &(position, rule) = self.rng.choice(rules)?;
            let ty = result.filter(|_| rule.result == Some(Type::T)).unwrap_or_else(|| self.any_type(place));
            (self.muted >> (position % 64) & 1 == 0 && self.allows(rule, ty, place)).then_some((rule, ty))
        })
    }

    /// Integers most often.
    fn any_type(&mut self, place: Place) -> Type {
        let sorts = self.dialect.sorts;
        match sorts.get(self.rng.usize(..sorts.len() * 3 / 2)).map(|sort| sort.ty) {
            Some(Type::Object | Type::Function) if place.is_leaf => Type::Text,
            ty => ty.unwrap_or(Type::Int),
        }
    }

    fn print(&self, value: Node) -> Node {
        Node::statement(self.dialect.print, vec![value])
    }

    fn choose<Item: Copy>(&mut self, items: &[Item]) -> Item {
        items[self.rng.usize(..items.len())]
    }

    fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }
}

/// Makes a statement of each line, so that shrinking can take them one by one. A block goes to the line that names it.
fn lines(template: &'static str, parts: &mut [Node], out: &mut Vec<Node>) {
    for line in template.split_terminator('\n') {
        let mut own = vec![Node::default(); holes(line).max().map_or(0, |last| last + 1)];
        for hole in holes(line) {
            own[hole] = if parts[hole].is_block() { std::mem::take(&mut parts[hole]) } else { parts[hole].clone() };
        }
        out.push(Node::statement(line, own));
    }
}

impl Type {
    /// Itself, or `generic` if it is `T`.
    fn or(self, generic: Self) -> Self {
        if self == Self::T { generic } else { self }
    }
}
