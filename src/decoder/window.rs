//! The sliding window in fixed point: finds each kernel its rows.

use super::kernels::check;
use super::kernels::cyclic::{Edge, MAX_DEGREE, Shifted};
use super::kernels::decide::{Admit, Correct, CountWeak, Decide};
use super::kernels::estimate::{self, Estimate};
use super::kernels::fold::{Cancel, Fold, Polish};
use super::kernels::plane::Plane;
use super::kernels::siso::CodeRows;
use super::layout::{Layout, Part, Ring};
use super::schedule::Layers;
use super::settings::Settings;
use super::status::Verdict;
use super::trace::{Inspect, Node, Quantity};
use super::tuning::Tuning;
use crate::code::{Code, Wiring};
use crate::llr::Format;
use crate::params::Shape;
use crate::simd::{Dispatch, Engine, Row};
use crate::workspace::{self, typed};
use core::cell::Cell;
use core::ops::Range;

/// What a window needs that does not change within a frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setup {
    pub layout: Layout,
    pub settings: Settings,
    pub tuning: Tuning,
    pub format: Format,
    pub engine: Engine,
}

pub(super) struct Window<'a, T> {
    setup: &'a Setup,
    ring: &'a mut Ring,
    wiring: Wiring<'a>,
    codes: &'a mut [[u8; 16]],
    ring_cells: Row<'a, T>,
    live: Row<'a, T>,
    /// Row `i` holds totals on their way over edge `i`. Polishing uses row 0, and a last of zeros.
    scratch: Plane<'a, T>,
    words: &'a mut [u64],
    pub bits: &'a mut [u8],
    pub soft: &'a mut [T],
    /// The information bits, where an outer code makes them differ from the payload in `bits`.
    info: &'a mut [u8],
}

/// Has `store` put the interleavers in a workspace. Tables are made to index padded rows of totals.
pub(super) fn store_wiring(
    layout: &Layout,
    llr_bytes: usize,
    bytes: &mut [u8],
    store: impl FnOnce(&mut [u32]),
) {
    let [wiring, ..] = workspace::split(bytes, layout.regions(llr_bytes));
    let words = typed(wiring);
    let shape = layout.shape;
    store(words);
    if !shape.cyclic {
        let blocks = shape.blocks as u32;
        let pitch = layout.total_pitch as u32;
        words.iter_mut().for_each(|index| *index = *index / blocks * pitch + *index % blocks);
    }
}

impl<'a, T: Dispatch> Window<'a, T> {
    pub fn open(setup: &'a Setup, ring: &'a mut Ring, bytes: &'a mut [u8]) -> Self {
        let [wiring, codes, ring_cells, live, scratch, words, bits, soft, info] =
            workspace::split(bytes, setup.layout.regions(size_of::<T>()));
        let cells = |region: &'a mut [u8]| Cell::from_mut(typed::<T>(region)).as_slice_of_cells();
        Self {
            setup,
            ring,
            wiring: setup.layout.shape.wiring(typed(wiring)),
            codes: typed(codes),
            ring_cells: cells(ring_cells),
            live: cells(live),
            scratch: Plane { cells: cells(scratch), pitch: setup.layout.total_pitch },
            words: typed(words),
            bits,
            soft: typed(soft),
            info,
        }
    }

    /// Fills a layer with one sub-block of LLRs, or with erasures.
    pub fn load(&mut self, layer: usize, code: Code, llrs: Option<&[T]>) {
        self.codes[self.ring_slot(layer)] = code.to_bytes();
        let channel = self.channel(layer);
        let limit = self.setup.format.channel_limit();
        let Some(llrs) = llrs else { return channel.clear() };
        for (row, llrs) in llrs.chunks_exact(self.wiring.blocks).enumerate() {
            self.setup.engine.run(Admit { llrs, channel: channel.row(row), limit });
        }
    }

    pub fn code(&self, layer: usize) -> Code {
        Code::from_bytes(self.codes[self.ring_slot(layer)])
    }

    fn ring_slot(&self, layer: usize) -> usize {
        let slot = self.ring.oldest + layer;
        slot.min(slot.wrapping_sub(self.setup.layout.ring_layers))
    }

    fn ring_plane(&self, layer: usize, which: Part) -> Plane<'a, T> {
        let layout = &self.setup.layout;
        let start = self.ring_slot(layer) * layout.ring_slot() + which as usize * layout.plane();
        Plane { cells: &self.ring_cells[start..][..layout.plane()], pitch: layout.pitch }
    }

    /// Channel LLRs, with decided layers cancelled.
    fn channel(&self, layer: usize) -> Plane<'a, T> {
        self.ring_plane(layer, Part::Channel)
    }

    /// Channel LLRs, with frozen layers folded in.
    fn working(&self, layer: usize) -> Plane<'a, T> {
        let folded = self.ring.folding && layer < self.ring.frozen + self.setup.layout.shape.memory;
        self.ring_plane(layer, if folded { Part::Working } else { Part::Channel })
    }

    fn totals(&self, layer: usize) -> Plane<'a, T> {
        let layout = &self.setup.layout;
        let start =
            self.ring_slot(layer) * layout.ring_slot() + Part::Totals as usize * layout.plane();
        Plane {
            cells: &self.ring_cells[start..][..layout.total_plane()],
            pitch: layout.total_pitch,
        }
    }

    fn messages(&self, node: Node, layer: usize, edge: usize) -> Plane<'a, T> {
        let layout = &self.setup.layout;
        if node == Node::Check && edge == layout.shape.memory {
            return self.ring_plane(layer, Part::Working);
        }
        let plane = if node == Node::Code { 0 } else { 1 + edge };
        let start = self.ring.live_slot(layer) * layout.live_slot() + plane * layout.plane();
        Plane { cells: &self.live[start..][..layout.plane()], pitch: layout.pitch }
    }

    /// Zeroes the layers up to `layer` that have had no update yet.
    fn start(&mut self, layer: usize) {
        let memory = self.setup.layout.shape.memory;
        for fresh in self.ring.started..=layer {
            self.totals(fresh).clear();
            self.messages(Node::Code, fresh, 0).clear();
            (0..=(fresh - self.ring.frozen).min(memory))
                .for_each(|edge| self.messages(Node::Check, fresh, edge).clear());
            self.ring.started = fresh + 1;
        }
    }

    /// The totals that `row` meets over `edge`. A table's are gathered into a scratch row.
    #[inline(always)]
    fn far_row(&self, totals: Plane<'a, T>, edge: usize, row: usize) -> Shifted<'a, T> {
        if let Some(table) = self.wiring.table(edge, row) {
            let gathered = self.scratch.row(edge);
            gather(gathered, totals.cells, table);
            return Shifted { row: gathered, shift: 0 };
        }
        let (source, shift) = self.wiring.link(edge, row);
        Shifted { row: totals.row(source), shift }
    }

    /// Puts back what `far_row` gathered.
    #[inline]
    fn return_row(&self, totals: Plane<'a, T>, edge: usize, row: usize) {
        if let Some(table) = self.wiring.table(edge, row) {
            scatter(self.scratch.row(edge), totals.cells, table);
        }
    }

    fn check_rows<const ROOM: usize>(&self, layer: usize, edges: Range<usize>) {
        let channel = self.working(layer);
        let blocks = self.wiring.blocks;
        let format = &self.setup.format;
        let unset = Edge::over(channel.cells);
        let mut views = [unset; ROOM];
        let mut planes = [[channel; 2]; ROOM];
        for (planes, edge) in planes.iter_mut().zip(edges.clone()) {
            *planes = [self.totals(layer - edge), self.messages(Node::Check, layer, edge)];
        }
        let views = &mut views[..edges.len()];
        for row in 0..self.wiring.rows {
            for ((view, edge), [totals, messages]) in
                views.iter_mut().zip(edges.clone()).zip(&planes)
            {
                let totals = self.far_row(*totals, edge, row);
                let updated = if totals.shift == 0 { totals.row } else { self.scratch.row(edge) };
                *view = Edge { totals, messages: messages.row(row), updated };
            }
            check::update(
                &self.setup.engine,
                &self.setup.tuning,
                channel.row(row),
                views,
                blocks,
                format,
            );
            if !self.wiring.cyclic {
                edges
                    .clone()
                    .zip(&planes)
                    .for_each(|(edge, [totals, _])| self.return_row(*totals, edge, row));
            }
        }
    }

    /// A live edge's messages, unless its check has had no update.
    fn messages_so_far(&self, check: usize, edge: usize) -> Option<Plane<'a, T>> {
        (check < self.ring.started).then(|| self.messages(Node::Check, check, edge))
    }
}

#[inline(never)]
fn gather<T: Copy>(row: Row<T>, totals: Row<T>, table: &[u32]) {
    row.iter().zip(table).for_each(|(cell, &index)| cell.set(totals[index as usize].get()));
}

#[inline(never)]
fn scatter<T: Copy>(row: Row<T>, totals: Row<T>, table: &[u32]) {
    row.iter().zip(table).for_each(|(cell, &index)| totals[index as usize].set(cell.get()));
}

impl<T: Dispatch> Layers for Window<'_, T> {
    fn update_check(&mut self, layer: usize, edges: Range<usize>) {
        self.start(layer);
        // Room for the largest degree would take longer to set up than a small check to run.
        if edges.len() <= 8 {
            self.check_rows::<8>(layer, edges)
        } else {
            self.check_rows::<MAX_DEGREE>(layer, edges)
        }
    }

    fn freeze(&mut self, layer: usize) {
        self.start(layer);
        let Shape { rows, blocks, memory, .. } = self.setup.layout.shape;
        let totals = self.totals(layer);
        let limit = self.setup.tuning.trust_counts(&self.setup.format);
        for edge in 1..=memory {
            let check = layer + edge;
            let from = self.working(check);
            let to = self.ring_plane(check, Part::Working);
            let own = self.messages_so_far(check, edge);
            for row in 0..rows {
                let totals = self.far_row(totals, edge, row);
                let messages = own.map(|own| own.row(row));
                self.setup.engine.run(Fold {
                    from: from.row(row),
                    to: to.row(row),
                    totals,
                    messages,
                    limit,
                    blocks,
                });
            }
        }
        self.ring.freeze_next();
    }

    fn polish(&mut self, live: Range<usize>, checks: usize) {
        let Setup { layout, format, engine, .. } = self.setup;
        let Shape { rows, blocks, .. } = layout.shape;
        let target = self.totals(0);
        self.start(checks - 1);
        target.clear();
        self.messages(Node::Code, 0, 0).clear();
        let zeros = self.scratch.rows(layout.shape.memory + 1, 1);
        zeros.clear();
        let mut views = [Edge::over(zeros.cells); MAX_DEGREE];
        for check in 0..checks {
            let channel = self.channel(check);
            let others = &mut views[..check.min(live.end - 1)];
            for row in 0..rows {
                for (view, other) in others.iter_mut().zip(1..) {
                    let edge = check - other;
                    view.totals = self.far_row(self.totals(other), edge, row);
                    if live.contains(&other) {
                        view.messages = self.messages(Node::Check, check, edge).row(row);
                    }
                }
                let totals = self.far_row(target, check, row);
                engine.run(Polish {
                    channel: channel.row(row),
                    others,
                    totals,
                    scratch: self.scratch.row(0),
                    blocks,
                    format,
                });
                self.return_row(target, check, row);
            }
        }
    }

    fn update_code(&mut self, layer: usize) {
        self.start(layer);
        let Setup { settings, tuning, format, engine, .. } = self.setup;
        let offset = tuning.offset_counts(format);
        let siso = settings.siso.for_code(self.code(layer));
        for (first, code) in self.code(layer).parts() {
            let totals = self.totals(layer).rows(first, code.n);
            let messages = self.messages(Node::Code, layer, 0).rows(first, code.n);
            let rows =
                CodeRows { totals, messages, blocks: self.wiring.blocks, format, code, offset };
            rows.update(engine, siso, settings.sweeps);
        }
    }

    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize {
        self.start(layer);
        let totals = self.totals(layer);
        let bound = estimate::bound(&self.setup.format, level);
        self.setup.engine.run(CountWeak { totals, rows, blocks: self.wiring.blocks, bound })
    }

    fn decide(&mut self, index: u64) -> Verdict {
        self.start(0);
        let Setup { layout, engine, .. } = self.setup;
        let totals = self.totals(0);
        let code = self.code(0);
        let blocks = layout.shape.blocks;
        let Some(outer) = layout.shape.outer(code) else {
            engine.run(Decide { totals, code, blocks, words: self.words, bits: self.bits });
            return Verdict::Unchecked;
        };
        engine.run(Decide { totals, code, blocks, words: self.words, bits: self.info });
        let correct = Correct { outer: &outer, index, info: self.info, payload: self.bits };
        let Some(corrections) = engine.run(correct) else { return Verdict::Failed };
        Decide { totals, code, blocks, words: self.words, bits: self.info }.align();
        Verdict::Verified(corrections)
    }

    fn retire(&mut self) -> u32 {
        let Setup { layout, format, engine, .. } = self.setup;
        let totals = self.totals(0);
        let blocks = layout.shape.blocks;
        if !self.soft.is_empty() {
            let code = self.code(0);
            let payload_blocks = layout.shape.payload_bits(code) / code.info_rows();
            estimate::soft_output(totals, code, payload_blocks, self.soft);
        }
        let errors = engine.run(Estimate { totals, shape: &layout.shape, format });
        for edge in 1..=layout.shape.memory {
            let channel = self.channel(edge);
            for row in 0..layout.shape.rows {
                let totals = self.far_row(totals, edge, row);
                engine.run(Cancel { channel: channel.row(row), totals, blocks });
            }
        }
        self.ring.drop_oldest(layout);
        errors
    }

    fn looks_zero(&mut self, layer: usize) -> bool {
        let llrs =
            self.channel(layer).cells.iter().map(|cell| i64::from(Into::<i32>::into(cell.get())));
        llrs.map(|llr| 8 * llr - llr.abs()).sum::<i64>() >= 0
    }

    fn clear(&mut self) {
        *self.ring = Ring::new();
    }
}

impl<T: Dispatch> Inspect for Window<'_, T> {
    fn inspect(&self, node: Node, layer: usize, quantity: Quantity, values: &mut [i16]) {
        let plane = match quantity {
            Quantity::Channel => self.working(layer),
            Quantity::Messages(edge) => self.messages(node, layer, edge),
            Quantity::Totals(edge) => self.totals(layer - edge),
        };
        for (row, values) in values.chunks_exact_mut(self.wiring.blocks).enumerate() {
            values
                .iter_mut()
                .zip(plane.row(row))
                .for_each(|(value, cell)| *value = cell.get().into());
        }
    }
}
