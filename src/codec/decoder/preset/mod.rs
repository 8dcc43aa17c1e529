//! Named sets of choices, which spare a user the single ones.

mod fast;
mod fast_fixed;
mod limit;
mod need;
mod small;

use super::program::searched::{Table, packed};
use super::schedule::Schedule;
use super::settings::Settings;
#[cfg(feature = "stream")]
use super::tuning::Tuning;
use crate::codec::choice::choice;
use crate::codec::code::Code;
use crate::codec::params::{DEFAULT_LENGTH, Params, least};
use crate::codec::siso::Siso;

choice! {
    @one
    /// The sizes and the decoder for one purpose. Each has the outer code.
    ///
    /// A preset's decoder may improve in any release, so store its [`Settings`] if you need its very
    /// counts. What a preset sends never changes.
    ///
    /// ```
    /// use bmst::options::Preset;
    /// let params = Preset::Fast.params(bmst::Code::new(16, 12)?);
    /// let decoder = bmst::Decoder::<i8, _>::owned(&params, &Preset::Fast.settings(&params))?;
    /// # Ok::<(), bmst::Error>(())
    /// ```
    #[derive(Eq)]
    Preset {
        /// The fastest known decoder for the code. It changes no sent bit.
        Fast = "fast",
        /// The long sub-blocks and the patient decoder that need the least Eb/N0.
        Limit = "limit",
        /// For modems: short sub-blocks and frames, little RAM, and a decoder whose work is bounded.
        Small = "small",
    }
}

static FAST_LADDERS: Table = packed!(fast::ROWS);
static FAST_PROGRAMS: Table = packed!(fast_fixed::ROWS);
static LIMIT_LADDERS: Table = packed!(limit::ROWS);
static SMALL_PROGRAMS: Table = packed!(small::ROWS);

/// The passes on a sub-block after which MAP takes over from max-log.
const MAP_AFTER: usize = 4;

/// The code bits in a sub-block of `Small`, and its memory. They are the same for every code, so
/// that the rate can change at any sub-block.
const SMALL_CODE_BITS: usize = 8192;
const SMALL_MEMORY: usize = 3;
/// The sub-blocks in its frames, with their tail.
const SMALL_FRAME: u64 = 128;

/// The code bits in a sub-block of `Limit`. With more, a receiver could not keep a whole frame in 256 MiB.
const LIMIT_CODE_BITS: usize = 147_456;
/// Its memory for each `K` from 1, where `N` is 8 and where it is 16.
const LIMIT_MEMORY: ([u8; 7], [u8; 15]) =
    ([11, 11, 7, 5, 6, 4, 3], [11, 11, 8, 6, 5, 6, 6, 5, 4, 4, 4, 4, 4, 3, 3]);
/// Its most passes on a sub-block, and the passes without progress after which it gives up.
const LIMIT_ITERATIONS: usize = 300;
const LIMIT_PATIENCE: usize = 30;
/// Its window reaches so many layers beyond the memory. A deeper one gains nothing.
const LIMIT_LOOKAHEAD: usize = 5;
/// The finest scale of i8. Near the limit it saves a fifth of the work at rate 1/2.
const LIMIT_SCALE: u8 = 6;

impl Preset {
    /// What is sent.
    pub const fn params(self, code: Code) -> Params<'static> {
        let usual = Params::outer(code);
        let (blocks, memory) = match (self, code.component_count(), code.rows()) {
            (Self::Fast, ..) => return usual,
            (Self::Small, _, rows) => (SMALL_CODE_BITS / rows / 64 * 64, SMALL_MEMORY),
            (Self::Limit, count, rows) => {
                let memory = match (count, rows) {
                    (1, 8) => LIMIT_MEMORY.0[code.info_rows() - 1] as usize,
                    (1, 16) => LIMIT_MEMORY.1[code.info_rows() - 1] as usize,
                    _ => usual.memory(),
                };
                ((LIMIT_CODE_BITS / rows).next_multiple_of(64), memory)
            }
        };
        usual
            .with_blocks(blocks)
            .with_memory(memory)
            .with_outer_strength(Params::MAX_OUTER_STRENGTH)
    }

    /// `L`, the sub-blocks of data in each of its frames.
    pub const fn length(self) -> u64 {
        if matches!(self, Self::Small) { SMALL_FRAME - SMALL_MEMORY as u64 } else { DEFAULT_LENGTH }
    }

    /// The preset that a link's receiver takes in place of this one. The sizes of `Small` get its
    /// decoder. Any other sender that chose the strongest outer code, as `Limit` does at any size,
    /// gets the patience of `Limit`. But `Small` itself never gives way, so its work stays bounded.
    pub const fn for_signal(self, params: &Params) -> Self {
        let small = Self::Small.params(params.code());
        if matches!(self, Self::Small) || params.outer_strength() < Params::MAX_OUTER_STRENGTH {
            self
        } else if params.blocks() == small.blocks() && params.memory() == SMALL_MEMORY {
            Self::Small
        } else {
            Self::Limit
        }
    }

    /// The same for a signal with frames of `length` sub-blocks. `Limit` can shorten its sub-blocks
    /// to those of `Small` for a short message, and then only its long frames tell it apart.
    #[cfg(feature = "stream")]
    pub(crate) const fn for_frames(self, params: &Params, length: u64) -> Self {
        match (self, self.for_signal(params)) {
            (Self::Fast | Self::Limit, Self::Small) if length > SMALL_FRAME => Self::Limit,
            (_, preset) => preset,
        }
    }

    /// The best code with the rate of `code`. For most rates that is `code` itself.
    pub const fn best_like(self, code: Code) -> Code {
        let like =
            match (code.component_count(), 16 * code.info_rows() / code.rows(), 16 % code.rows()) {
                // Here the code of 8 bits does as well, for less work.
                (1, k @ (2 | 8), 0) => Code::new(8, k / 2),
                (_, k, 0) => Code::new(16, k),
                _ => Ok(code),
            };
        if let Ok(like) = like { like } else { code }
    }

    /// The decoder for `params`. That of `Small` runs [`Schedule::Fixed`] with at most 32 steps, and
    /// the others [`Schedule::Swift`]. A memory or a code that was not searched for has the built-in
    /// program or ladder.
    pub const fn settings(self, params: &Params) -> Settings {
        self.under(
            if matches!(self, Self::Small) { Schedule::Fixed } else { Schedule::Swift },
            params,
        )
    }

    /// The preset's word lengths, SISO and thresholds, with `schedule` in place of its own.
    ///
    /// A cap on updates or a delay that is set afterwards picks those of its programs that fit.
    pub const fn under(self, schedule: Schedule, params: &Params) -> Settings {
        let (code, memory) = (params.code(), params.memory());
        let mut settings = Settings::new().with_schedule(schedule);
        let mut tuning = settings.tuning(code, memory);
        let table = match self {
            Self::Fast | Self::Small => {
                // A code of one information bit is a mere sum, which MAP does at no cost.
                tuning.map_after =
                    if code.info_rows() == code.component_count() { 0 } else { MAP_AFTER };
                &FAST_LADDERS
            }
            Self::Limit => {
                settings = settings
                    .with_iterations(LIMIT_ITERATIONS)
                    .with_delay(memory.saturating_add(least(memory, LIMIT_LOOKAHEAD)))
                    .with_scale_in_i8(LIMIT_SCALE);
                (tuning.short_box_plus, tuning.patience) = (0, LIMIT_PATIENCE);
                &LIMIT_LADDERS
            }
        };
        // `Small` has the arithmetic that was found for the code under `Fast`, and none of its ladders.
        let is_small = matches!(self, Self::Small);
        let slack = if is_small { usize::MAX } else { 0 };
        if let Some(row) = table.find(code, memory, slack) {
            tuning.short_box_plus = row.short_box_plus;
            tuning.max_log_offset = row.max_log_offset;
            tuning.map_after = row.map_after;
            if schedule.climbs_ladder() && !is_small {
                tuning.min_sum_rungs = row.min_sum_rungs;
                settings = settings.with_ladder(row.ladder());
            }
        }
        let mut siso = if tuning.map_after == 0 { Siso::Map } else { Siso::MaxLog };
        // The fixed programs stay with the trellis, which is what the hardware core runs.
        let is_swift = matches!(self, Self::Fast) && schedule.climbs_ladder();
        if is_swift && code.component_count() == 1 && code.component(0).suits_hadamard() {
            (siso, tuning.map_after) = (Siso::Hadamard, MAP_AFTER);
        }
        // Where the memory is too short for the usual programs, those of `Small` may still suit it.
        let is_short = is_small || FAST_PROGRAMS.find(code, memory, 1).is_none();
        let programs = if is_short { &SMALL_PROGRAMS } else { &FAST_PROGRAMS };
        settings.with_siso(siso).with_tuning(tuning).with_searched(programs, params)
    }
}

/// The decoder of a frame whose rate changes, while that is the rate of `code`. It has the window
/// and the patience of `Limit`, and the ladder that `Fast` has for the code.
#[cfg(feature = "stream")]
pub(crate) fn adaptive(schedule: Schedule, code: Code, memory: usize) -> Settings {
    let usual = Params::outer(code);
    let patient = Preset::Limit.under(schedule, &usual.with_memory(memory));
    if schedule.runs_one_pass() {
        // Its program sets the size of the window, which must serve every rate.
        return patient;
    }
    let fast = Preset::Fast.under(schedule, &usual);
    if fast.ladder().is_some_and(|ladder| ladder.first_rung().depth() > patient.delay(memory)) {
        return patient;
    }
    let Tuning { short_box_plus, max_log_offset, map_after, min_sum_rungs, .. } =
        fast.tuning(code, memory);
    let tuning = patient.tuning(code, memory);
    let tuning = Tuning { short_box_plus, max_log_offset, map_after, min_sum_rungs, ..tuning };
    patient.with_steps_of(&fast).with_tuning(tuning)
}
