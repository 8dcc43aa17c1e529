//! The constants of the decoding algorithm that are chosen per code.

use super::kernels::check::Chain;
use crate::code::Code;
use crate::error::{Error, Result, in_range};
use crate::llr::Format;

/// The thresholds that a decoder uses. `docs/arithmetic.md` defines each one.
///
/// Golden vectors and results store [`Tuning::entries`].
///
/// ```
/// let tuning = bmst::Tuning::new(bmst::Code::new(8, 4)?, 5).with("patience", 4)?;
/// assert!(tuning.entries().any(|entry| entry == ("patience", 4)));
/// assert!(tuning.with("patience", 0).is_err());
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    pub(crate) short_box_plus: usize,
    pub(crate) max_log_offset: usize,
    pub(crate) freeze_level: usize,
    pub(crate) freeze_share: usize,
    pub(crate) front_share: usize,
    pub(crate) patience: usize,
    pub(crate) trust_limit: usize,
}

/// Shares are in parts per this.
pub(crate) const WHOLE: usize = 10_000;

/// A layer is the wave's front if this share of what its code can fill in is unknown.
const FRONT_SHARE_OF_REDUNDANCY: usize = 6500;

/// At rates of 1/8 and below the front is long, and `lean` gains by going further into it.
const LOW_RATE_FRONT_SHARE: usize = 8900;

impl Tuning {
    /// The defaults for `code` with memory `memory`. [`Settings::tuning`](crate::Settings::tuning)
    /// also allows for the schedule.
    pub fn new(code: Code, memory: usize) -> Self {
        Self::released(code, memory)
    }

    pub(crate) fn for_lean(code: Code, memory: usize) -> Self {
        let mut tuning = Self::new(code, memory);
        if 8 * code.info_rows() <= code.rows() {
            tuning.front_share =
                LOW_RATE_FRONT_SHARE * (code.rows() - code.info_rows()) / code.rows();
        }
        tuning
    }

    /// The thresholds of release 0.1.0. They stand in for any that a stored file lacks, so they
    /// never change, and a later threshold gets the value here that switches it off.
    pub(crate) fn released(code: Code, memory: usize) -> Self {
        let rows = code.rows();
        let info_rows = code.info_rows();
        let strong = Self {
            short_box_plus: usize::from(2 * info_rows >= rows),
            max_log_offset: 4,
            freeze_level: 6,
            freeze_share: 100,
            front_share: FRONT_SHARE_OF_REDUNDANCY * (rows - info_rows) / rows,
            patience: 8,
            trust_limit: 0,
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

    /// Each value with its name and range.
    fn fields(&mut self) -> [(&'static str, &mut usize, [usize; 2]); 7] {
        [
            ("short_box_plus", &mut self.short_box_plus, [0, 1]),
            ("max_log_offset", &mut self.max_log_offset, [0, 64]),
            ("freeze_level", &mut self.freeze_level, [1, 64]),
            ("freeze_share", &mut self.freeze_share, [0, WHOLE]),
            ("front_share", &mut self.front_share, [0, WHOLE]),
            ("patience", &mut self.patience, [1, 1000]),
            ("trust_limit", &mut self.trust_limit, [0, 255]),
        ]
    }

    /// Each value with its name.
    pub fn entries(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
        let mut copy = *self;
        copy.fields().map(|(name, value, _)| (name, *value)).into_iter()
    }

    /// Changes the value called `name`.
    pub fn with(mut self, name: &str, value: usize) -> Result<Self> {
        let rule = "short_box_plus, max_log_offset, freeze_level, freeze_share, front_share, \
                    patience or trust_limit";
        let found = self.fields().into_iter().find(|field| field.0 == name);
        let (name, field, [min, max]) =
            found.ok_or(Error::Invalid { name: "a tuning name", rule })?;
        in_range(name, value, min, max)?;
        *field = value;
        Ok(self)
    }
}
