//! Turns results into text.

pub mod json;
mod latex;
pub mod number;
pub mod optimum;
pub mod plot;
pub mod prose;
pub mod sheet;
pub mod staircase;
pub mod verdict;
