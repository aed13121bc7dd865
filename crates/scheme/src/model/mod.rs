//! What a scheme is: a setting, weighted rows and shuffles. And what is asked of it.

pub(crate) mod blocks;
pub mod bounds;
pub(crate) mod case;
pub(crate) mod cases;
pub(crate) mod families;
pub mod linear;
pub(crate) mod note;
pub(crate) mod parameters;
#[doc(hidden)]
pub mod parts;
pub(crate) mod query;
pub(crate) mod question;
pub(crate) mod renaming;
pub(crate) mod row;
pub(crate) mod rules;
pub(crate) mod scheme;
pub(crate) mod setting;
pub(crate) mod shuffles;
pub(crate) mod spelling;
pub(crate) mod storage;
