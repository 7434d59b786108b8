//! What several views show.

pub(super) mod argument;
pub(super) mod blocks;
pub(super) mod causes;
pub(super) mod cell;
pub(super) mod proof;
pub(super) mod reason;
pub(super) mod shared;
pub(super) mod suggestions;
pub(super) mod table;
pub(super) mod verdict;
