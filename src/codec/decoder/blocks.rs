//! Runs the SISO kernels on loose blocks of the basic code, with no window around them.

use super::kernels::copies::update_code;
use super::kernels::joint::{Joint, JointButterfly, Messages};
use super::kernels::siso::{CodeRows, message_place};
use crate::codec::code::Code;
use crate::codec::llr::Format;
use crate::codec::simd::{Dispatch, Engine, MAX_LANES, Room, Tracks};
use crate::codec::siso::Siso;
use core::cell::Cell;

/// The blocks that the decoder's kernels get at a time. Their rows are on the stack.
const BATCH: usize = if cfg!(has_wide) { 4 * MAX_LANES } else { MAX_LANES };
/// A row has a vector of slack.
const PITCH: usize = BATCH + MAX_LANES;

/// A SISO with every choice made and checked.
#[derive(Clone, Copy, Debug)]
pub struct BlockSiso {
    pub(crate) code: Code,
    pub(crate) siso: Siso,
    pub(crate) sweeps: usize,
    pub(crate) format: Format,
    /// What max-log takes off its messages, in counts.
    pub(crate) offset: i32,
    pub(crate) engine: Engine,
}

impl BlockSiso {
    /// Each pair is for the code bits and then the data bits. All but the first input may be empty.
    pub(crate) fn run<T: Dispatch>(&self, inputs: [&[T]; 2], outputs: [&mut [T]; 2]) {
        let ([mut llrs, mut prior], [mut code_out, mut data_out]) = (inputs, outputs);
        let (blocks, format) = (llrs.len() / self.code.rows(), &self.format);
        for (_, code) in self.code.parts().filter(|_| blocks > 0) {
            let mut rows = Messages {
                code,
                format,
                blocks,
                llrs: llrs.split_off(..code.n * blocks).unwrap_or_default(),
                prior: prior.split_off(..code.k * blocks).unwrap_or_default(),
                code_out: code_out.split_off_mut(..code.n * blocks).unwrap_or_default(),
                data_out: data_out.split_off_mut(..code.k * blocks).unwrap_or_default(),
            };
            if self.siso == Siso::Butterfly {
                self.engine.run(JointButterfly(rows, self.sweeps));
                continue;
            }
            if !rows.code_out.is_empty() {
                self.without_prior(&mut rows);
            }
            if !rows.data_out.is_empty() || rows.prior.iter().any(|&prior| prior != T::zeroed()) {
                let exact = self.siso == Siso::Map;
                self.engine.run(Joint { rows, exact, offset: if exact { 0 } else { self.offset } });
            }
        }
    }

    /// The messages to the code bits, as the window's `C` node first sends them.
    #[inline(never)]
    fn without_prior<T: Dispatch>(&self, rows: &mut Messages<T>) {
        let Messages { code, format, blocks, llrs, .. } = *rows;
        let mut totals = [[T::zeroed(); PITCH]; 16];
        let mut messages = [T::zeroed(); 16 * BATCH];
        let messages = &mut messages[..code.n * BATCH];
        for first in (0..blocks).step_by(BATCH) {
            let count = BATCH.min(blocks - first);
            let mut room = [Room::EMPTY; 16];
            let mut tracks = Tracks::new(&mut room, count);
            for (totals, llrs) in totals.iter_mut().zip(llrs.chunks(blocks)) {
                totals[..count].copy_from_slice(&llrs[first..][..count]);
                let row = Cell::from_mut(&mut totals[..]).as_slice_of_cells();
                tracks.push(row, 0, row);
            }
            messages.fill(T::zeroed());
            let cells = Cell::from_mut(&mut *messages).as_slice_of_cells();
            let offset = self.offset;
            let batch =
                CodeRows { totals: &tracks, messages: cells, zeros: None, format, code, offset };
            update_code(&self.engine, batch, self.siso, self.sweeps);
            for (row, out) in rows.code_out.chunks_mut(blocks).enumerate() {
                for (run, out) in out[first..][..count].chunks_mut(MAX_LANES).enumerate() {
                    let made = &messages[message_place(code.n, row, run * MAX_LANES)..];
                    match <&mut [T; MAX_LANES]>::try_from(&mut *out) {
                        Ok(whole) => whole.copy_from_slice(&made[..MAX_LANES]),
                        Err(_) => out.copy_from_slice(&made[..out.len()]),
                    }
                }
            }
        }
    }
}
