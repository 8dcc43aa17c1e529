//! The programs that `bmst search` found. They are data: a stored result names its own program, but
//! `swift` takes its ladder from here, so a released ladder never changes.

/// `N`, `K`, `m`, and programs between semicolons, from the cheapest up.
pub(super) type Entry = (u8, u8, u8, &'static str);

#[rustfmt::skip]
pub(super) const FIXED: &[Entry] = &[
    (8, 4, 5, "C0C3C2C4K2C1C2K1N3K3C3K2C4K4C4N5K1K5C3C5K3K4C3K2C2K1K0"),
    (8, 4, 4, "C0C1K1C2K2C3K3C4K4C4K3C3K2C2K3C4K4C4K3C3K2C2K1C1K0"),
];

#[rustfmt::skip]
pub(super) const LADDERS: &[Entry] = &[
    (8, 4, 5, "C0K0;N1K1O1K0;C0M1N2K2O2K0;C0N1K1N2O1K2N3K3M3K0;K0K1O1N2K2N3K3N4K4M4K3M3K0;C0C1K1C2K2C3K3N4K4C4K3C3K2C2K1O1K0"),
];
