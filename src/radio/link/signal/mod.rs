//! What both ends share: the sizes of a link, and its chips, markers, headers and spreading.

pub(crate) mod adaptive;
pub(crate) mod chips;
pub(crate) mod config;
pub(crate) mod header;
pub(crate) mod marker;
pub(crate) mod refusal;
pub(crate) mod stamp;
