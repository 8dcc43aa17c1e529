//! Brings a signal that lies elsewhere in a capture's band to the middle of it.

use super::conditioner::Conditioner;
use super::oscillator::{turn, wrapped};

#[derive(Clone, Default)]
pub(crate) struct Mixer {
    /// A constant offset must go first, or the mixer would make a tone of it.
    conditioner: Conditioner,
    phase: f64,
    room: Vec<[f32; 2]>,
}

impl Mixer {
    /// Takes `frequency`, in turns a sample, off `piece`.
    pub fn mix(&mut self, piece: &[[f32; 2]], frequency: f64) -> Vec<[f32; 2]> {
        self.room.resize(piece.len(), [0.0; 2]);
        let mut mixed = self.conditioner.clean(piece, &mut self.room).0.to_vec();
        turn(&mut mixed, -self.phase, -frequency);
        self.phase = wrapped(self.phase + frequency * piece.len() as f64);
        mixed
    }
}
