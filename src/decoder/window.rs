//! The sliding window in fixed point: finds each kernel its rows.

use super::kernels::check::{self, FirstChecks};
use super::kernels::cyclic::MAX_DEGREE;
use super::kernels::decide::{Admit, Correct, CountWeak, Decide};
use super::kernels::estimate::{self, Estimate};
use super::kernels::fold::{Cancel, Fold, Polish};
use super::kernels::plane::Plane;
use super::kernels::siso::CodeRows;
use super::kernels::wires::{Port, Wires};
use super::layout::{Layout, Part, Regions, Ring};
use super::schedule::Layers;
use super::settings::Settings;
use super::status::Verdict;
use super::trace::{Inspect, Node, Quantity};
use super::tuning::Tuning;
use crate::code::Code;
use crate::llr::Format;
use crate::outer::Corrected;
use crate::simd::{Dispatch, Engine, Row};
use crate::workspace::typed;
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
    wires: Wires<'a, T>,
    codes: &'a mut [[u8; 16]],
    ring_cells: Row<'a, T>,
    live: Row<'a, T>,
    words: &'a mut [u64],
    pub bits: &'a mut [u8],
    pub soft: &'a mut [T],
    /// The information bits, where an outer code makes them differ from the payload in `bits`.
    info: &'a mut [u8],
    corrections: u32,
}

/// Has `store` put the interleavers in a workspace. Tables are made to index padded rows of totals.
pub(super) fn store_wiring(
    layout: &Layout,
    llr_bytes: usize,
    bytes: &mut [u8],
    store: impl FnOnce(&mut [u32]),
) {
    let words = typed(layout.regions(llr_bytes).split(bytes).wiring);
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
        let Regions { wiring, codes, ring_cells, live, scratch, words, bits, soft, info } =
            setup.layout.regions(size_of::<T>()).split(bytes);
        let cells = |region: &'a mut [u8]| Cell::from_mut(typed::<T>(region)).as_slice_of_cells();
        Self {
            setup,
            ring,
            wires: Wires {
                wiring: setup.layout.shape.wiring(typed(wiring)),
                scratch: Plane { cells: cells(scratch), pitch: setup.layout.total_pitch },
            },
            codes: typed(codes),
            ring_cells: cells(ring_cells),
            live: cells(live),
            words: typed(words),
            bits,
            soft: typed(soft),
            info,
            corrections: 0,
        }
    }

    /// Fills a layer with one sub-block of LLRs, or with erasures.
    pub fn load(&mut self, layer: usize, code: Code, llrs: Option<&[T]>) {
        self.codes[self.ring_slot(layer)] = code.to_bytes();
        self.ring.held += 1;
        let channel = self.channel(layer);
        let limit = self.setup.format.channel_limit();
        let Some(llrs) = llrs else { return channel.clear() };
        let Self { setup, wires, .. } = *self;
        setup.engine.run(Admit { llrs, channel, blocks: wires.wiring.blocks, limit });
        // Layers that were decided before this one came.
        for (age, edge) in (1..=self.ring.retired).zip(layer + 1..=setup.layout.shape.memory) {
            let totals = self.totals(setup.layout.ring_layers - age);
            setup.engine.run(Cancel { wires, edge, channel, totals });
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

    /// `ROOM` is at least the number of edges.
    fn check<const ROOM: usize>(&mut self, layer: usize, edges: Range<usize>) {
        let is_first =
            layer == self.ring.started && edges.start == 0 && self.setup.engine.specialises();
        if is_first {
            self.messages(Node::Code, layer, 0).clear();
            self.ring.started += 1;
        }
        self.start(layer);
        let channel = self.working(layer);
        let mut ports = [Port { edge: 0, totals: channel, messages: channel }; ROOM];
        for (port, edge) in ports.iter_mut().zip(edges.clone()) {
            *port = Port {
                edge,
                totals: self.totals(layer - edge),
                messages: self.messages(Node::Check, layer, edge),
            };
        }
        let Setup { engine, tuning, format, .. } = self.setup;
        let ports = &ports[..edges.len()];
        if is_first {
            let is_short = tuning.is_short(ports.len());
            engine.run(FirstChecks { wires: self.wires, channel, ports, format, is_short });
        } else {
            check::update(engine, tuning, self.wires, channel, ports, format);
        }
    }

    /// Adds what check `check` says of layer 0 to its totals. `ROOM` is at least `check`.
    fn polish_from<const ROOM: usize>(
        &self,
        check: usize,
        live: &Range<usize>,
        zeros: Plane<'a, T>,
    ) {
        let mut others = [Port { edge: 0, totals: zeros, messages: zeros }; ROOM];
        let others = &mut others[..check.min(live.end - 1)];
        for (port, other) in others.iter_mut().zip(1..) {
            let edge = check - other;
            let messages =
                if live.contains(&other) { self.messages(Node::Check, check, edge) } else { zeros };
            *port = Port { edge, totals: self.totals(other), messages };
        }
        let Setup { engine, format, .. } = self.setup;
        engine.run(Polish {
            wires: self.wires,
            edge: check,
            channel: self.channel(check),
            others,
            totals: self.totals(0),
            format,
        });
    }

    /// A live edge's messages, unless its check has had no update.
    fn messages_so_far(&self, check: usize, edge: usize) -> Option<Plane<'a, T>> {
        (check < self.ring.started).then(|| self.messages(Node::Check, check, edge))
    }
}

impl<T: Dispatch> Layers for Window<'_, T> {
    fn update_check(&mut self, layer: usize, edges: Range<usize>) {
        // Room for the largest degree would take longer to set up than a small check to run.
        if edges.len() <= 8 {
            self.check::<8>(layer, edges)
        } else {
            self.check::<MAX_DEGREE>(layer, edges)
        }
    }

    fn freeze(&mut self, layer: usize) {
        self.start(layer);
        let Setup { layout, tuning, format, engine, .. } = self.setup;
        for edge in 1..=layout.shape.memory {
            let check = layer + edge;
            engine.run(Fold {
                wires: self.wires,
                edge,
                from: self.working(check),
                to: self.ring_plane(check, Part::Working),
                totals: self.totals(layer),
                messages: self.messages_so_far(check, edge),
                limit: tuning.trust_counts(format),
            });
        }
        self.ring.freeze_next();
        self.ring.folding = true;
    }

    fn release(&mut self) {
        self.ring.freeze_next();
    }

    fn polish(&mut self, live: Range<usize>, checks: usize) {
        self.start(checks - 1);
        self.totals(0).clear();
        self.messages(Node::Code, 0, 0).clear();
        let zeros = self.wires.scratch.rows(self.setup.layout.shape.memory + 1, 1);
        zeros.clear();
        for check in 0..checks {
            if check <= 8 {
                self.polish_from::<8>(check, &live, zeros.repeated());
            } else {
                self.polish_from::<MAX_DEGREE>(check, &live, zeros.repeated());
            }
        }
    }

    fn distance(&self) -> usize {
        self.code(0).distance()
    }

    fn update_code(&mut self, layer: usize) {
        self.start(layer);
        let Setup { settings, tuning, format, engine, .. } = self.setup;
        let offset = tuning.offset_counts(format);
        let siso = settings.siso.for_code(self.code(layer));
        for (first, code) in self.code(layer).parts() {
            let totals = self.totals(layer).rows(first, code.n);
            let messages = self.messages(Node::Code, layer, 0).rows(first, code.n);
            let blocks = self.wires.wiring.blocks;
            let rows = CodeRows { totals, messages, blocks, format, code, offset };
            rows.update(engine, siso, settings.sweeps);
        }
    }

    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize {
        self.start(layer);
        let totals = self.totals(layer);
        let bound = estimate::bound(&self.setup.format, level);
        self.setup.engine.run(CountWeak { totals, rows, blocks: self.wires.wiring.blocks, bound })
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
        let Corrected { symbols: corrections, is_whole } = engine.run(correct);
        self.corrections = corrections;
        if !is_whole {
            return Verdict::Failed;
        }
        Decide { totals, code, blocks, words: self.words, bits: self.info }
            .align(corrections > 0 || outer.has_spare_bits());
        Verdict::Verified(corrections)
    }

    fn corrections(&self) -> u32 {
        self.corrections
    }

    fn retire(&mut self) {
        let Setup { layout, engine, .. } = self.setup;
        let totals = self.totals(0);
        if !self.soft.is_empty() {
            let code = self.code(0);
            let payload_blocks = layout.shape.payload_bits(code) / code.info_rows();
            estimate::soft_output(totals, code, payload_blocks, self.bits, self.soft);
        }
        for edge in 1..self.ring.held.min(layout.shape.memory + 1) {
            engine.run(Cancel { wires: self.wires, edge, channel: self.channel(edge), totals });
        }
        self.ring.drop_oldest(layout);
    }

    fn errors_per_billion(&mut self) -> u32 {
        let Setup { layout, format, engine, .. } = self.setup;
        engine.run(Estimate { totals: self.totals(0), shape: &layout.shape, format })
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
            Quantity::Working(edge) => self.working(layer + edge),
            Quantity::Messages(edge) => self.messages(node, layer, edge),
            Quantity::Totals(edge) => self.totals(layer - edge),
        };
        for (row, values) in values.chunks_exact_mut(self.wires.wiring.blocks).enumerate() {
            values
                .iter_mut()
                .zip(plane.row(row))
                .for_each(|(value, cell)| *value = cell.get().into());
        }
    }
}
