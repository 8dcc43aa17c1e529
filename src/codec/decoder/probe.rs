//! Runs one node kernel on loose values, with no window around it.

use super::kernels::check::Checks;
use super::kernels::copies::{update_checks, update_code};
use super::kernels::plane::Plane;
use super::kernels::rows::{FreeList, Rows};
use super::kernels::siso::{CodeRows, message_place};
use super::kernels::wires::{Port, Wires};
use super::settings::Settings;
use super::tuning::Tuning;
use crate::codec::code::{Code, Component, Wiring};
use crate::codec::llr::Format;
use crate::codec::simd::{Dispatch, Engine, MAX_LANES, Room, Tracks};
use core::cell::Cell;

/// A node to test. A vector of stimulus is its channel LLR, if any, its totals and its messages.
#[derive(Clone, Copy)]
pub(crate) struct LoneNode {
    /// The basic code, or `None` for a check.
    pub code: Option<(Code, Component)>,
    pub ports: usize,
    pub settings: Settings,
    pub tuning: Tuning,
    pub format: Format,
}

impl LoneNode {
    pub fn channel_width(&self) -> usize {
        usize::from(self.code.is_none())
    }

    pub fn stimulus_width(&self) -> usize {
        self.channel_width() + 2 * self.ports
    }

    /// Runs all vectors side by side, one to a lane.
    pub fn run<T: Dispatch>(&self, engine: &Engine, stimulus: &[i16]) -> Vec<i16> {
        let width = self.stimulus_width();
        let first = self.channel_width();
        let ports = self.ports;
        let blocks = stimulus.len() / width;
        if blocks == 0 {
            return Vec::new();
        }
        let format = &self.format;
        let pitch = blocks.next_multiple_of(MAX_LANES) + MAX_LANES;
        // A row of zeros, and then one for each word of a vector. A code's messages have their own order.
        let place = |block: usize, word: usize| match word.checked_sub(ports) {
            Some(row) if self.code.is_some() => {
                (1 + ports) * pitch + message_place(ports, row, block)
            }
            _ => (1 + word) * pitch + block,
        };
        let cells = vec![Cell::new(T::zeroed()); (1 + width) * pitch];
        for (index, &value) in stimulus.iter().enumerate() {
            cells[place(index / width, index % width)].set(T::wrap(value.into()));
        }
        let rows = Rows { cells: &cells, pitch, blocks, free: FreeList(&[]) };
        let locations: Vec<_> =
            (0..ports).map(|port| Cell::new([(1 + first + port) as u32, 0])).collect();
        let plane = |word: usize| Plane { cells: &cells[(1 + word) * pitch..], pitch };
        let offset = self.tuning.offset_counts(format);
        if let Some((whole, code)) = self.code {
            let mut room = [Room::EMPTY; 16];
            let mut totals = Tracks::new(&mut room, blocks);
            locations.iter().for_each(|row| totals.push(rows.stored(row), 0, rows.stored(row)));
            let messages = plane(ports).cells;
            let rows = CodeRows { totals: &totals, messages, zeros: None, format, code, offset };
            update_code(engine, rows, self.settings.siso.for_code(whole), self.settings.sweeps);
        } else {
            // One row, which every port meets unshifted.
            let wires =
                Wires { wiring: Wiring { words: &[], rows: 1, blocks, cyclic: true }, rows };
            let port = |port: usize| {
                let messages = plane(first + ports + port);
                Port { edge: 0, totals: &locations[port..], old: messages, new: messages }
            };
            let all: Vec<_> = (0..ports).map(port).collect();
            let chain = self.tuning.chain(ports);
            let checks = Checks { wires, channel: plane(0), ports: &all, format, chain, offset };
            update_checks(engine, &checks, ports > 1);
        }
        let places =
            (0..blocks).flat_map(|block| (first..width).map(move |word| place(block, word)));
        places.map(|at| cells[at].get().into()).collect()
    }
}
