//! The sliding window in fixed point: gives each kernel the rows that it works on.

use super::kernels::cancel::{Admit, Cancel, Defer};
use super::kernels::check::{Chain, Checks};
use super::kernels::copies::{update_checks, update_code};
use super::kernels::decide::{Align, Correct, CountWeak, Decide};
use super::kernels::estimate::{self, Estimate};
use super::kernels::fold::Fold;
use super::kernels::plane::Plane;
use super::kernels::rows::{FreeList, Rows, UNWRITTEN};
use super::kernels::siso::{CodeRows, message_place};
use super::kernels::wires::{MAX_DEGREE, Port, Wires};
use super::layout::{Layout, Part, Regions, Ring};
use super::program::{Action, built_in::BuiltIn};
use super::schedule::Layers;
use super::settings::Settings;
use super::status::{ChannelErrors, Verdict};
use super::store::Store;
use super::trace::{Inspect, Node, Quantity};
use super::tuning::Tuning;
use crate::codec::code::{Code, basic_encode};
use crate::codec::llr::Format;
use crate::codec::outer::{Corrected, Outer};
use crate::codec::simd::{Dispatch, Engine, MAX_LANES, Room, Tracks};
use crate::codec::workspace::typed;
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
    pub ladder: BuiltIn,
    /// The outer code of the code that the frame starts with, which is slow to work out.
    pub outer: Option<Outer>,
}

impl Setup {
    pub fn outer(&self, code: Code) -> Option<Outer> {
        self.outer.filter(|outer| outer.code == code).or_else(|| self.layout.shape.outer(code))
    }
}

pub(super) struct Window<'a, T> {
    setup: &'a Setup,
    ring: &'a mut Ring,
    wires: Wires<'a, T>,
    store: Store<'a, T>,
    codes: &'a mut [[u8; 16]],
    flips: &'a mut [u64],
    words: &'a mut [u64],
    signs: &'a mut [u64],
    pub bits: &'a mut [u8],
    pub soft: &'a mut [T],
    info: &'a mut [u8],
    corrections: u32,
}

fn cells<T: bytemuck::Pod>(region: &mut [u8]) -> &[Cell<T>] {
    Cell::from_mut(typed::<T>(region)).as_slice_of_cells()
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
        let pitch = layout.total_pitch() as u32;
        words.iter_mut().for_each(|index| *index = *index / blocks * pitch + *index % blocks);
    }
}

impl<'a, T: Dispatch> Window<'a, T> {
    pub fn open(setup: &'a Setup, ring: &'a mut Ring, bytes: &'a mut [u8]) -> Self {
        let layout = &setup.layout;
        let parts: Regions<_> = layout.regions(size_of::<T>()).split(bytes);
        let rows = Rows {
            cells: cells(parts.rows),
            pitch: layout.total_pitch(),
            blocks: layout.shape.blocks,
            free: FreeList(cells(parts.free_rows)),
        };
        let store = Store {
            layout,
            oldest: ring.oldest,
            rows,
            locations: cells(parts.locations),
            planes: cells(parts.planes),
            free_planes: FreeList(cells(parts.free_planes)),
            slots: cells(parts.slots),
        };
        Self {
            setup,
            ring,
            wires: Wires { wiring: layout.shape.wiring(typed(parts.wiring)), rows },
            store,
            codes: typed(parts.codes),
            flips: typed(parts.flips),
            words: typed(parts.words),
            signs: typed(parts.signs),
            bits: parts.bits,
            soft: typed(parts.soft),
            info: parts.info,
            corrections: 0,
        }
    }

    /// Fills a layer with one sub-block of LLRs, or with erasures.
    pub fn load(&mut self, layer: usize, code: Code, llrs: Option<&[T]>) {
        let Setup { layout, format, engine, .. } = self.setup;
        if !core::mem::replace(&mut self.ring.is_open, true) {
            self.store.reset();
            self.flips.fill(0);
        }
        self.codes[self.store.place(layer)] = code.to_bytes();
        self.ring.held += 1;
        self.store.clear_totals(layer);
        let words = layout.plane() / 64;
        let flips =
            self.flips.chunks_exact_mut(words).nth(self.ring.next_flips).unwrap_or_default();
        let is_last = self.ring.next_flips + 1 >= layout.shape.memory;
        self.ring.next_flips = if is_last { 0 } else { self.ring.next_flips + 1 };
        let channel = self.store.write(layer, Part::Channel);
        let Some(llrs) = llrs else {
            flips.fill(0);
            return channel.clear();
        };
        engine.run(Admit {
            llrs,
            channel,
            blocks: layout.shape.blocks,
            limit: format.channel_limit(),
            flips,
        });
    }

    pub fn code(&self, layer: usize) -> Code {
        Code::from_bytes(self.codes[self.store.place(layer)])
    }

    /// Encodes the sub-block that has just retired again, and holds its channel LLRs to that. The
    /// layers before it are already cancelled from them.
    pub fn channel_errors(&mut self) -> Option<ChannelErrors> {
        let channel = self.store.numbered(self.ring.verified_plane)?;
        let Layout { shape, layers, .. } = self.setup.layout;
        basic_encode(self.code(layers - 1), shape.blocks, self.info, self.words);
        let mut errors = ChannelErrors::default();
        for (row, sent) in self.words.chunks_exact(shape.blocks.div_ceil(64)).enumerate() {
            for (llrs, &word) in channel.onward(row)[..shape.blocks].chunks(64).zip(sent) {
                for (llr, bit) in llrs.iter().zip(0..) {
                    let llr: i32 = llr.get().into();
                    errors.wrong +=
                        u32::from(if word << bit >> 63 == 0 { llr < 0 } else { llr > 0 });
                    errors.erased += u32::from(llr == 0);
                }
            }
        }
        Some(errors)
    }

    fn channel(&self, layer: usize) -> Plane<'a, T> {
        self.store.read(layer, Part::Channel)
    }

    fn working(&self, layer: usize) -> Plane<'a, T> {
        self.store.written(layer, Part::Working).unwrap_or_else(|| self.channel(layer))
    }

    /// An edge of a layer's checks that is only read.
    fn port(&self, layer: usize, edge: usize) -> Port<'a, T> {
        let old = self.store.read(layer, Part::CheckMessages(edge));
        Port { edge, totals: self.store.totals(layer - edge), old, new: old }
    }

    /// `ports` has room for the edges, and starts with the first that is updated. Unless it
    /// `updates_all`, that is the only one.
    fn check(
        &self,
        ports: &mut [Port<'a, T>],
        layer: usize,
        edges: Range<usize>,
        updates_all: bool,
        chain: Chain,
    ) {
        let first = ports[0].edge;
        for (port, edge) in ports[1..].iter_mut().zip(edges.filter(|&edge| edge != first)) {
            *port = self.port(layer, edge);
        }
        for port in ports.iter_mut().take(if updates_all { MAX_DEGREE } else { 1 }) {
            port.new = self.store.write(layer, Part::CheckMessages(port.edge));
        }
        let Setup { engine, tuning, format, .. } = self.setup;
        let offset = tuning.offset_counts(format);
        let checks = Checks {
            wires: self.wires,
            channel: self.working(layer),
            ports,
            format,
            chain,
            offset,
        };
        update_checks(engine, &checks, updates_all);
    }

    /// Adds what check `check` says of layer 0 to its totals, by min-sum with no offset and no
    /// message. The first of `ports` is the edge of layer 0, and the rest are room for the others.
    fn polish_from(&self, ports: &mut [Port<'a, T>], check: usize) {
        // A frozen layer's messages have been released, so its totals are taken whole.
        ports
            .iter_mut()
            .zip(0..)
            .skip(1)
            .for_each(|(port, other)| *port = self.port(check, check - other));
        let Setup { engine, format, .. } = self.setup;
        let bits = format.total_bits();
        let format = &format.with_word_lengths(bits, bits, bits);
        let chain = if ports.len() == 1 { Chain::BoxPlus } else { Chain::Min };
        let checks = Checks {
            wires: self.wires,
            channel: self.channel(check),
            ports,
            format,
            chain,
            offset: 0,
        };
        update_checks(engine, &checks, false);
    }
}

/// Gives `work` so many copies of `first`.
#[inline(always)]
fn with_ports<'a, T: Copy>(
    first: Port<'a, T>,
    count: usize,
    work: impl FnOnce(&mut [Port<'a, T>]),
) {
    /// Room for the largest degree would take longer to set up than a small check to run.
    const USUAL_DEGREE: usize = 8;
    if count <= USUAL_DEGREE {
        work(&mut [first; USUAL_DEGREE][..count])
    } else {
        work(&mut [first; MAX_DEGREE][..count])
    }
}

impl<T: Dispatch> Layers for Window<'_, T> {
    fn update_check(
        &mut self,
        action: Action,
        layer: usize,
        edges: Range<usize>,
        by_min_sum: bool,
    ) {
        // While a layer's totals are all zero, its own checks tell the others nothing.
        let is_unknown = edges.start == 0 && self.store.totals(layer)[0].get() == UNWRITTEN;
        let only_edge = match action {
            Action::Oldest => Some(edges.end - 1),
            _ => {
                (action == Action::Newest || is_unknown || edges.len() == 1).then_some(edges.start)
            }
        };
        let is_min_sum = (by_min_sum || action == Action::MinSum) && edges.len() > 1;
        let chain = if is_min_sum { Chain::Min } else { self.setup.tuning.chain(edges.len()) };
        let first = self.port(layer, only_edge.unwrap_or(edges.start));
        with_ports(first, edges.len(), |ports| {
            self.check(ports, layer, edges, only_edge.is_none(), chain)
        });
    }

    fn freeze(&mut self, layer: usize) {
        let Setup { layout, tuning, format, engine, .. } = self.setup;
        self.store.release_nodes(layer);
        for edge in 1..=layout.shape.memory {
            let check = layer + edge;
            let (port, from) = (self.port(check, edge), self.working(check));
            // A new working channel may take the place of the messages that it is made from.
            self.store.release(check, Part::CheckMessages(edge));
            let planes = [from, port.old, self.store.write(check, Part::Working)];
            let limit = tuning.trust_counts(format);
            self.wires.each_batch(&[port], 0, &mut |totals, first| {
                engine.run(Fold { totals, planes: planes.map(|plane| plane.after(first)), limit });
            });
        }
    }

    fn polish(&mut self, live: Range<usize>, checks: usize) {
        self.store.clear_totals(0);
        for check in 0..checks {
            let (totals, waste) = (self.store.totals(0), self.store.write(0, Part::CodeMessages));
            let own = Port { edge: check, totals, old: self.store.zeros(), new: waste };
            with_ports(own, live.end.min(check + 1), |ports| self.polish_from(ports, check));
        }
        self.store.release(0, Part::CodeMessages);
    }

    fn distance(&self) -> usize {
        self.code(0).distance()
    }

    fn update_code(&mut self, layer: usize, is_exact: bool) {
        let Setup { layout, settings, tuning, format, engine, .. } = self.setup;
        let Self { store, wires: Wires { rows, .. }, .. } = *self;
        let offset = tuning.offset_counts(format);
        let siso = settings.siso.in_use(self.code(layer), is_exact);
        let is_first = store.written(layer, Part::CodeMessages).is_none();
        let plane = store.write(layer, Part::CodeMessages);
        for (first, code) in self.code(layer).parts() {
            let locations = &store.totals(layer)[first..][..code.n];
            // With a memory of 1 the pool has too few spare rows to move all of these at once.
            locations
                .iter()
                .filter(|_| layout.shape.memory == 1)
                .for_each(|location| rows.straighten(location));
            let (mut room, mut left) = ([Room::EMPTY; 16], [0; 16]);
            let mut totals = Tracks::new(&mut room, rows.blocks);
            for (location, left) in locations.iter().zip(&mut left) {
                *left = rows.relocate(&mut totals, location, 0, 0);
            }
            let messages = plane.rows(first, code.n);
            let zeros = rows.row(0).get(..code.n * MAX_LANES).filter(|_| is_first);
            if is_first && zeros.is_none() {
                messages.clear();
            }
            let node =
                CodeRows { totals: &totals, messages: messages.cells, zeros, format, code, offset };
            update_code(engine, node, siso, settings.sweeps);
            left[..code.n].iter().for_each(|&row| rows.free.give(row));
        }
    }

    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize {
        let totals = &self.store.totals(layer)[..rows];
        let bound = estimate::bound(&self.setup.format, level);
        self.setup.engine.run(CountWeak { rows: self.wires.rows, totals, bound })
    }

    fn decide(&mut self, index: u64) -> Verdict {
        let engine = &self.setup.engine;
        let (rows, totals, code) = (self.wires.rows, self.store.totals(0), self.code(0));
        let Self { words, signs, .. } = self;
        let Some(outer) = self.setup.outer(code) else {
            engine.run(Decide { rows, totals, code, words, signs, bits: self.bits });
            return Verdict::Unchecked;
        };
        engine.run(Decide { rows, totals, code, words, signs, bits: self.info });
        let correct = Correct { outer: &outer, index, info: self.info, payload: self.bits };
        let Corrected { symbols, is_whole } = engine.run(correct);
        self.corrections = symbols;
        if !is_whole {
            return Verdict::Failed;
        }
        if !self.setup.settings.outer_after {
            let decided = Decide { rows, totals, code, words, signs, bits: self.info };
            engine.run(Align { decided, has_changed: symbols > 0 || outer.has_spare_bits() });
        }
        self.ring.verified_plane = self.store.number(0, Part::Channel);
        Verdict::Verified(symbols)
    }

    fn corrections(&self) -> u32 {
        self.corrections
    }

    fn retire(&mut self) {
        let Setup { layout, engine, .. } = self.setup;
        let Self { wires, store, .. } = *self;
        let totals = store.totals(0);
        if !self.soft.is_empty() {
            let code = self.code(0);
            let payload_bits = layout.shape.payload_bits_under(code, self.setup.outer(code));
            let payload_blocks = payload_bits / code.info_rows();
            estimate::soft_output(wires.rows, totals, code, payload_blocks, self.bits, self.soft);
        }
        let held = self.ring.held;
        for edge in 1..held.min(layout.shape.memory + 1) {
            let channel = self.channel(edge);
            wires.each_batch(&[self.port(edge, edge)], 0, &mut |totals, first| {
                engine.run(Cancel { totals, channel: channel.after(first) });
            });
            store.release(edge, Part::CheckMessages(edge));
        }
        if held <= layout.shape.memory {
            let next = self.ring.next_flips;
            engine.run(Defer {
                wires,
                totals,
                first_edge: held,
                flips: self.flips,
                next,
                signs: self.signs,
            });
        }
        store.release_nodes(0);
        store.release(0, Part::Channel);
        if layout.shape.cyclic {
            store.clear_totals(0);
        }
        self.ring.oldest = store.place(1);
        self.store.oldest = self.ring.oldest;
        self.ring.held -= 1;
    }

    fn errors_per_billion(&mut self) -> u32 {
        let Setup { format, engine, .. } = self.setup;
        engine.run(Estimate { rows: self.wires.rows, totals: self.store.totals(0), format })
    }

    fn looks_zero(&mut self, layer: usize) -> bool {
        let llrs =
            self.channel(layer).cells.iter().map(|cell| i64::from(Into::<i32>::into(cell.get())));
        llrs.map(|llr| 8 * llr - llr.abs()).sum::<i64>() >= 0
    }

    fn clear(&mut self) {
        *self.ring = Ring::default();
    }
}

impl<T: Dispatch> Inspect for Window<'_, T> {
    fn inspect(&self, node: Node, layer: usize, quantity: Quantity, values: &mut [i16]) {
        let Self { store, wires: Wires { rows, .. }, .. } = *self;
        let mut parts = self
            .code(layer)
            .parts()
            .flat_map(|(first, part)| (0..part.n).map(move |row| (first, part.n, row)));
        for (row, values) in values.chunks_exact_mut(rows.blocks).enumerate() {
            let (cells, start) = match quantity {
                Quantity::Channel => (self.working(layer).onward(row), 0),
                Quantity::Working(edge) => (self.working(layer + edge).onward(row), 0),
                Quantity::Totals(edge) => {
                    let source = rows.source(&store.totals(layer - edge)[row], 0);
                    (source.row, source.start)
                }
                Quantity::Messages(edge) if node == Node::Check => {
                    (self.port(layer, edge).old.onward(row), 0)
                }
                Quantity::Messages(_) => {
                    let (first, length, own) = parts.next().unwrap_or_default();
                    let cells = store.read(layer, Part::CodeMessages).onward(first);
                    for (block, value) in values.iter_mut().enumerate() {
                        *value = cells[message_place(length, own, block)].get().into();
                    }
                    continue;
                }
            };
            for (value, place) in values.iter_mut().zip(start..) {
                *value = cells[place % rows.blocks].get().into();
            }
        }
    }
}
