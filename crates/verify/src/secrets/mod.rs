//! What must stay private, how likely each value of it is, and from whom it is hidden.
//! Every engine takes these from here.

pub mod list;
pub mod narrow;
pub mod observers;
pub mod prior;
pub mod roles;
pub mod suitability;
pub mod value;
