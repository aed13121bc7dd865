//! Turns results into text.

mod as_read;
pub mod capacity;
pub mod catalogue;
pub mod comparison;
pub mod figures;
pub mod json;
pub mod latex;
pub mod measures;
pub mod notes;
pub mod number;
pub mod optimum;
pub mod plot;
pub mod problems;
pub mod proof;
pub mod prose;
pub mod rows;
pub mod setting_bounds;
pub mod setting_proof;
pub mod sheet;
pub mod staircase;
pub mod verdict;
mod witness;
