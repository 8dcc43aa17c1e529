//! Runs one node kernel on loose values, with no window around it.

use super::kernels::check;
use super::kernels::plane::Plane;
use super::kernels::siso::CodeRows;
use super::kernels::wires::{Port, Wires};
use super::settings::Settings;
use super::tuning::Tuning;
use crate::code::{Code, Component, Wiring};
use crate::llr::Format;
use crate::simd::{Dispatch, Engine, MAX_LANES};
use core::cell::Cell;

/// A node to test. A vector of stimulus is its channel LLR, if any, its totals and its messages.
#[derive(Clone, Copy)]
pub(crate) struct Unit {
    /// The basic code, or `None` for a check.
    pub code: Option<(Code, Component)>,
    pub ports: usize,
    pub settings: Settings,
    pub tuning: Tuning,
    pub format: Format,
}

impl Unit {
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
        let format = &self.format;
        let pitch = blocks.next_multiple_of(MAX_LANES);
        let cells = vec![Cell::new(T::zeroed()); width * pitch];
        for (index, &value) in stimulus.iter().enumerate() {
            cells[index % width * pitch + index / width].set(T::wrap(value.into()));
        }
        let plane = Plane { cells: &cells, pitch };
        let totals = plane.rows(first, ports);
        let messages = plane.rows(first + ports, ports);
        if let Some((whole, code)) = self.code {
            let rows = CodeRows {
                totals,
                messages,
                blocks,
                format,
                code,
                offset: self.tuning.offset_counts(format),
            };
            rows.update(engine, self.settings.siso.for_code(whole), self.settings.sweeps);
        } else {
            // One row, which every port meets unshifted.
            let wires = Wires {
                wiring: Wiring { words: &[], rows: 1, blocks, cyclic: true },
                scratch: plane,
            };
            let port = |port| Port {
                edge: 0,
                totals: totals.rows(port, 1),
                messages: messages.rows(port, 1),
            };
            check::update(
                engine,
                &self.tuning,
                wires,
                plane,
                &(0..ports).map(port).collect::<Vec<_>>(),
                format,
            );
        }
        let places =
            (0..blocks).flat_map(|block| (first..width).map(move |row| row * pitch + block));
        places.map(|at| cells[at].get().into()).collect()
    }
}
