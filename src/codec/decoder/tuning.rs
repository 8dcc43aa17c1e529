//! The table of the algorithm's numeric settings, and their defaults for each code.
//!
//! `--tune` and its help, stored files, C's `tuning` and Python's `tune` all follow from the table.

use super::kernels::check::Chain;
use crate::codec::code::Code;
use crate::codec::error::{Error, Result, in_range};
use crate::codec::llr::Format;

/// Declares [`Tuning`]. Each row is a setting's summary, name and range.
macro_rules! settings {
    ($(#[doc = $summary:literal] $name:ident: $least:literal..=$most:expr,)*) => {
        /// The thresholds that a decoder uses. `docs/arithmetic.md` defines each one.
        ///
        /// Golden vectors and results store [`Tuning::entries`].
        ///
        /// ```
        /// let tuning = bmst::options::Tuning::new(bmst::Code::new(8, 4)?, 5).with("patience", 4)?;
        /// assert!(tuning.entries().any(|entry| entry == ("patience", 4)));
        /// assert!(tuning.with("patience", 0).is_err());
        /// # Ok::<(), bmst::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Tuning {
            $(pub(crate) $name: usize,)*
        }

        impl Tuning {
            /// The name of each setting, and a sentence on what it does.
            pub const SUMMARIES: &'static [(&'static str, &'static str)] =
                &[$((stringify!($name), $summary.trim_ascii())),*];
            const ZEROS: Self = Self { $($name: 0,)* };

            pub(super) const fn packed(&self) -> PackedTuning {
                [$(self.$name as u16),*]
            }

            pub(super) const fn unpacked([$($name),*]: PackedTuning) -> Self {
                Self { $($name: $name as usize,)* }
            }

            /// Each value with its name. A setting that release 0.1.0 lacked is left out while it is off.
            pub fn entries(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
                let all = [$((stringify!($name), self.$name)),*].into_iter().enumerate();
                all.filter_map(|(row, entry)| (row < FIRST_SETTINGS || entry.1 > 0).then_some(entry))
            }

            /// Changes the value called `name`.
            ///
            /// # Errors
            /// If no setting has that name, or the value is outside its range.
            pub fn with(mut self, name: &str, value: usize) -> Result<Self> {
                let rule = concat!("one of:", $(" ", stringify!($name)),*);
                const RANGES: &[(&str, usize, usize)] = &[$((stringify!($name), $least, $most)),*];
                let (&(name, least, most), setting) = RANGES
                    .iter()
                    .zip([$(&mut self.$name),*])
                    .find(|(range, _)| range.0 == name)
                    .ok_or(Error::Invalid { name: "a tuning name", rule })?;
                in_range(name, value, least, most)?;
                *setting = value;
                Ok(self)
            }
        }
    };
}

// A new setting goes last, and 0 must switch it off: that is what a file without it means.
settings! {
    /// With 1, checks of three edges or more leave out the smaller term of each correction.
    short_box_plus: 0..=1,
    /// What max-log and min-sum take off a message, in sixteenths of an LLR.
    max_log_offset: 0..=64,
    /// The LLR below which a total is too weak for its layer to freeze.
    freeze_level: 1..=64,
    /// The share of such totals that a layer may have and still freeze.
    freeze_share: 0..=WHOLE,
    /// The share of unknown totals that makes a layer the front of the wave.
    front_share: 0..=WHOLE,
    /// The iterations without progress after which wave and lean give up.
    patience: 1..=1000,
    /// The most that frozen layers are trusted, in quarters of an LLR. With 0 there is no limit.
    trust_limit: 0..=255,
    /// The iterations on a sub-block after which max-log gives way to MAP. With 0 it never does.
    map_after: 0..=1000,
    /// The lowest rungs of the ladder of swift, in which every check step uses offset min-sum.
    min_sum_rungs: 0..=128,
}

/// A [`Tuning`] in a quarter of the room, as settings keep it. Every range fits 16 bits.
pub(super) type PackedTuning = [u16; Tuning::SUMMARIES.len()];

/// The rows of the table that release 0.1.0 had.
const FIRST_SETTINGS: usize = 7;

/// Shares are in parts per this.
pub(crate) const WHOLE: usize = 10_000;

/// A layer is the wave's front if this share of what its code can fill in is unknown.
const FRONT_SHARE_OF_REDUNDANCY: usize = 6500;

/// At rates of 1/8 and below the front is long, and `lean` gains by going further into it.
const LOW_RATE_FRONT_SHARE: usize = 8900;

impl Tuning {
    /// The defaults for `code` with memory `memory`. [`Settings::tuning`](crate::Settings::tuning)
    /// also allows for the schedule.
    pub const fn new(code: Code, memory: usize) -> Self {
        Self::released(code, memory)
    }

    pub(crate) const fn for_lean(code: Code, memory: usize) -> Self {
        let mut tuning = Self::new(code, memory);
        if 8 * code.info_rows() <= code.rows() {
            tuning.front_share =
                LOW_RATE_FRONT_SHARE * (code.rows() - code.info_rows()) / code.rows();
        }
        tuning
    }

    /// The thresholds of release 0.1.0. They stand in for any that a stored file lacks, so they
    /// never change.
    pub(crate) const fn released(code: Code, memory: usize) -> Self {
        let rows = code.rows();
        let info_rows = code.info_rows();
        let strong = Self {
            short_box_plus: (2 * info_rows >= rows) as usize,
            max_log_offset: 4,
            freeze_level: 6,
            freeze_share: 100,
            front_share: FRONT_SHARE_OF_REDUNDANCY * (rows - info_rows) / rows,
            patience: 8,
            ..Self::ZEROS
        };
        // The fewer checks stand behind a decision, the surer a layer must be to freeze.
        let careful = Self { freeze_share: 30, ..strong };
        match code.distance().saturating_mul(memory.saturating_add(1)) {
            20.. => strong,
            12.. => careful,
            10.. => Self { freeze_level: 8, ..careful },
            8.. => Self { freeze_level: 10, ..careful },
            // So few checks cannot outvote a wrong frozen bit. Under row shifts its errors
            // then breed, unless the past is trusted less than the channel typically is.
            _ if 8 * info_rows <= 7 * rows => Self { freeze_level: 9, trust_limit: 19, ..careful },
            _ => Self { freeze_level: 10, trust_limit: 28, ..careful },
        }
    }

    /// Whether release 0.1.0 had the setting called `name`.
    #[cfg(feature = "formats")]
    pub(crate) fn is_released(name: &str) -> bool {
        Self::SUMMARIES[..FIRST_SETTINGS].iter().any(|(own, _)| *own == name)
    }

    /// Whether MAP has taken over from max-log in this iteration, counted from 1.
    pub(crate) fn is_exact_in(&self, iteration: usize) -> bool {
        self.map_after > 0 && iteration > self.map_after
    }

    /// Whether every check uses offset min-sum in this pass, counted from 1, on this rung of a ladder.
    pub(crate) fn is_min_sum_in(&self, pass: usize, rung: usize) -> bool {
        pass == 1 && rung < self.min_sum_rungs
    }

    /// How A-min\* chains the inputs of a check with this many edges.
    pub(super) fn chain(&self, degree: usize) -> Chain {
        if self.short_box_plus == 1 && degree > 2 { Chain::Short } else { Chain::BoxPlus }
    }

    /// The max-log offset in counts, from sixteenths of an LLR.
    pub(crate) fn offset_counts(&self, format: &Format) -> i32 {
        ((self.max_log_offset * format.scale_quarters() + 32) / 64) as i32
    }

    /// The most that a working channel keeps of its size, in counts, from quarters of an LLR.
    pub(crate) fn trust_counts(&self, format: &Format) -> i32 {
        match self.trust_limit {
            0 => format.channel_limit(),
            limit => {
                format.channel_limit().min(((limit * format.scale_quarters() + 8) / 16) as i32)
            }
        }
    }
}
