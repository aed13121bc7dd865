//! What must stay private, how likely each value of it is, and from whom it is hidden.

pub mod list;
pub mod observers;
pub mod roles;
pub mod value;
