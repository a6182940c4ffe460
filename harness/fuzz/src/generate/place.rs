//! Where in the program a node will stand, which limits what it may be.

use crate::program::Type;

/// The rounds that a loop is reckoned to have.
pub(super) const LOOP_ROUNDS: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Place {
    /// How many blocks are around it, not counting the main one.
    pub(super) blocks: u8,
    /// How many loops are around it.
    pub(super) loops: usize,
    pub(super) can_break: bool,
    /// About how often it runs.
    pub(super) rounds: u32,
    /// The result type of the function around it.
    pub(super) result: Option<Type>,
    /// Whether it must not lead to other code, which could lead back to it.
    pub(super) is_leaf: bool,
    /// How many more levels of operators an expression may have.
    pub(super) depth: u8,
    /// Whether only first operands have operators, which gives chains such as `7 - 2 - 1`.
    pub(super) is_chain: bool,
    pub(super) is_constant: bool,
    /// Whether its value is dropped after use.
    pub(super) is_temporary: bool,
}

impl Place {
    pub(super) const MAIN: Self = Self {
        blocks: 0,
        loops: 0,
        can_break: false,
        rounds: 1,
        result: None,
        is_leaf: false,
        depth: 2,
        is_chain: false,
        is_constant: false,
        is_temporary: false,
    };
}
