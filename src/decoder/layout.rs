//! Where everything lives in a decoder's workspace.

use super::settings::{MAX_DELAY, Settings};
use crate::params::Shape;
use crate::simd::MAX_LANES;

/// Sizes that hold for a whole frame, counted in LLRs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub shape: Shape,
    /// Layers in the ring, each with a plane for every [`Part`].
    pub ring_layers: usize,
    /// Layers that can hold other messages.
    pub live_layers: usize,
    pub pitch: usize,
    /// A row of totals has a vector of slack for reads that wrap around.
    pub total_pitch: usize,
    soft_output: bool,
}

impl Layout {
    pub const fn new(shape: Shape, settings: &Settings) -> Self {
        let pitch = shape.blocks.next_multiple_of(MAX_LANES);
        Self {
            shape,
            ring_layers: settings.latency(shape.memory) + 1,
            live_layers: settings.delay(shape.memory) + 1,
            pitch,
            total_pitch: pitch + MAX_LANES,
            soft_output: settings.soft_output,
        }
    }

    pub const fn plane(&self) -> usize {
        self.shape.rows * self.pitch
    }

    pub const fn total_plane(&self) -> usize {
        self.shape.rows * self.total_pitch
    }

    pub const fn ring_slot(&self) -> usize {
        2 * self.plane() + self.total_plane()
    }

    /// The messages of one live layer: its `C` node's, and its `+` node's on edges below `m`.
    pub const fn live_slot(&self) -> usize {
        self.plane().saturating_mul(self.shape.memory + 1)
    }

    pub const fn regions(&self, llr_bytes: usize) -> Regions {
        let shape = &self.shape;
        Regions {
            wiring: shape.wiring_bytes(),
            codes: 16 * self.ring_layers,
            ring_cells: self.ring_slot().saturating_mul(self.ring_layers * llr_bytes),
            live: self.live_slot().saturating_mul(self.live_layers * llr_bytes),
            scratch: (shape.memory + 2) * self.total_pitch * llr_bytes,
            words: self.plane() / 8,
            bits: shape.code_bits().div_ceil(8),
            soft: if self.soft_output { shape.code_bits() * llr_bytes } else { 0 },
            info: shape.outer_bytes(),
        }
    }
}

crate::workspace::regions!(pub(super) Regions {
    wiring, codes, ring_cells, live, scratch, words, bits, soft, info,
});

/// The planes of a layer in the ring, in their order.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Channel,
    /// The messages on edge `m` while that edge is live, and the working channel from then on.
    Working,
    Totals,
}

/// Which memory each layer of the window has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    /// The ring slot of layer 0.
    pub oldest: usize,
    /// Layers that have had an update. The others get their memory, zeroed, on their first.
    pub started: usize,
    pub frozen: usize,
    pub held: usize,
    /// The layers of this frame before layer 0, up to `m`. Their totals are still in the ring.
    pub retired: usize,
    /// Whether any layer of this frame has been frozen.
    pub folding: bool,
    /// The live slot of each layer from the first unfrozen one, and then the free slots. A
    /// freed slot is reused first, while it is still in cache.
    slots: [u8; MAX_DELAY + 1],
}

impl Ring {
    pub fn new() -> Self {
        Self {
            oldest: 0,
            started: 0,
            frozen: 0,
            held: 0,
            retired: 0,
            folding: false,
            slots: core::array::from_fn(|slot| slot as u8),
        }
    }

    /// A frozen layer borrows the first free slot.
    pub fn live_slot(&self, layer: usize) -> usize {
        self.slots[if layer < self.frozen { self.started } else { layer } - self.frozen].into()
    }

    pub fn freeze_next(&mut self) {
        self.frozen += 1;
        for place in 0..self.started - self.frozen {
            self.slots.swap(place, place + 1);
        }
    }

    pub fn drop_oldest(&mut self, layout: &Layout) {
        self.oldest = (self.oldest + 1) % layout.ring_layers;
        self.held -= 1;
        self.retired = layout.shape.memory.min(self.retired + 1);
        self.started -= 1;
        self.frozen -= 1;
    }
}
