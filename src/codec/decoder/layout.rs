//! Where everything lives in a decoder's workspace.

use super::kernels::decide::signs_pitch;
use super::settings::Settings;
use crate::codec::params::{Shape, least};
use crate::codec::simd::MAX_LANES;

/// Sizes that hold for a whole frame. Pitches count LLRs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub shape: Shape,
    /// The most layers that are held.
    pub layers: usize,
    /// The deepest layer that is iterated on.
    pub delay: usize,
    /// The pools of planes, and of rows of totals with the row of zeros.
    pub planes: usize,
    pub rows: usize,
    pub pitch: usize,
    /// Whether a layer can retire before the `m` sub-blocks that it was added onto have all arrived.
    pub defers: bool,
    soft_output: bool,
}

crate::codec::workspace::regions!(pub(super) Regions {
    wiring,
    /// For each layer: its code, the locations of its rows, and the numbers of its planes.
    codes, locations, slots,
    planes, free_planes, rows, free_rows,
    flips,
    /// The transform of a layer's signs, and the signs themselves where they are deferred.
    words, signs,
    bits, soft,
    /// The information bits, where an outer code makes them differ from the payload in `bits`.
    info,
});

/// What a layer may have a plane for.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// The channel LLRs, with decided layers cancelled.
    Channel,
    /// The same with frozen layers folded in.
    Working,
    CodeMessages,
    CheckMessages(usize),
}

impl Part {
    pub const fn slot(self) -> usize {
        match self {
            Self::Channel => 0,
            Self::Working => 1,
            Self::CodeMessages => 2,
            Self::CheckMessages(edge) => 3 + edge,
        }
    }
}

impl Layout {
    pub const fn new(shape: Shape, settings: &Settings) -> Self {
        let memory = shape.memory;
        let layers = settings.latency(memory) + 1;
        let verifies = settings.schedule.verifies_early() && shape.strength > 0;
        // Only freezing makes working channels.
        let mut planes =
            layers + if verifies || settings.schedule.runs_programs() { 0 } else { memory };
        // The layer at a place has messages of its code, and of its checks on each live edge.
        let mut place = 0;
        while place <= settings.delay(memory) {
            planes += least(place, memory) + 2;
            place += 1;
        }
        // A node writes each row that it reads to a spare one. With a memory of 1, the code's rows
        // are rotated back one at a time instead, which saves RAM.
        let for_code = if shape.cyclic && memory > 1 { least(shape.rows, 16) } else { 0 };
        let spare = if for_code > memory { for_code } else { memory + 1 };
        Self {
            shape,
            layers,
            delay: settings.delay(memory),
            planes,
            rows: 1 + spare + layers * shape.rows,
            pitch: shape.blocks.next_multiple_of(MAX_LANES),
            defers: verifies,
            soft_output: settings.soft_output,
        }
    }

    /// A row of totals has a vector of slack for reads that wrap around.
    pub const fn total_pitch(&self) -> usize {
        self.pitch + MAX_LANES
    }

    pub const fn plane(&self) -> usize {
        self.shape.rows * self.pitch
    }

    /// The slots of one layer.
    pub const fn slots(&self) -> usize {
        Part::CheckMessages(self.shape.memory).slot() + 1
    }

    pub const fn regions(&self, llr_bytes: usize) -> Regions {
        let shape = &self.shape;
        Regions {
            wiring: shape.wiring_bytes(),
            codes: 16 * self.layers,
            locations: 8 * shape.rows * self.layers,
            slots: 2 * self.slots() * self.layers,
            planes: self.plane().saturating_mul(self.planes * llr_bytes),
            free_planes: 2 * (self.planes + 1),
            rows: self.total_pitch().saturating_mul(self.rows * llr_bytes),
            free_rows: 2 * self.rows,
            flips: if self.defers { self.plane() / 8 * shape.memory } else { 0 },
            words: self.plane() / 8,
            signs: if self.defers { 8 * shape.rows * signs_pitch(self.pitch / 64) } else { 0 },
            bits: shape.code_bits().div_ceil(8),
            soft: if self.soft_output { shape.code_bits() * llr_bytes } else { 0 },
            info: shape.outer_bytes(),
        }
    }
}

/// Where the window stands in its workspace.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ring {
    /// Whether the workspace has been made ready for this frame.
    pub is_open: bool,
    /// The number of the channel plane of a sub-block that the last call verified, or 0. That plane
    /// is free again, but keeps its LLRs until the next call.
    pub verified_plane: u16,
    /// The place of layer 0.
    pub oldest: usize,
    pub held: usize,
    /// The place of the next sub-block's flips.
    pub next_flips: usize,
}
