//! The window's memory: which planes and rows each layer has.
//!
//! A layer gets a plane or a row when that is first written. Until then it reads as zeros, so
//! nothing is ever cleared.

use super::kernels::plane::Plane;
use super::kernels::rows::{FreeList, Location, Rows, Totals, UNWRITTEN};
use super::layout::{Layout, Part};
use crate::codec::llr::Count;
use crate::codec::simd::Row;
use core::cell::Cell;

#[derive(Clone, Copy)]
pub(super) struct Store<'a, T> {
    pub layout: &'a Layout,
    /// The place of layer 0 among all that can be held.
    pub oldest: usize,
    pub rows: Rows<'a, T>,
    pub locations: &'a [Location],
    pub planes: Row<'a, T>,
    pub free_planes: FreeList<'a>,
    /// Each layer's planes by their numbers from 1, or 0 for none.
    pub slots: &'a [Cell<u16>],
}

impl<'a, T: Count> Store<'a, T> {
    /// Takes every plane and row away from its layer.
    pub fn reset(&self) {
        self.slots.iter().for_each(|slot| slot.set(0));
        self.locations.iter().for_each(|location| location.set(UNWRITTEN));
        self.free_planes.fill(1..self.layout.planes + 1);
        self.rows.free.fill(1..self.layout.rows);
        self.rows.row(0).iter().for_each(|cell| cell.set(T::zeroed()));
    }

    #[inline]
    pub fn place(&self, layer: usize) -> usize {
        let place = self.oldest + layer;
        place.min(place.wrapping_sub(self.layout.layers))
    }

    #[inline]
    pub fn totals(&self, layer: usize) -> Totals<'a> {
        let rows = self.layout.shape.rows;
        &self.locations[self.place(layer) * rows..][..rows]
    }

    /// Makes a layer's totals zero.
    pub fn clear_totals(&self, layer: usize) {
        let rows = self.layout.shape.rows;
        let first = self.layout.rows - (self.place(layer) + 1) * rows;
        for (location, number) in self.totals(layer).iter().zip(first..) {
            if self.layout.shape.cyclic {
                self.rows.free.give(location.replace(UNWRITTEN)[0] as usize);
            } else {
                // Tables index a layer as a whole, so its rows have their fixed places.
                location.set([number as u32, 0]);
                self.rows.row(number).iter().for_each(|cell| cell.set(T::zeroed()));
            }
        }
    }

    #[inline]
    fn slot(&self, layer: usize, part: Part) -> &'a Cell<u16> {
        &self.slots[self.place(layer) * self.layout.slots() + part.slot()]
    }

    #[inline]
    pub fn written(&self, layer: usize, part: Part) -> Option<Plane<'a, T>> {
        self.numbered(self.number(layer, part))
    }

    /// The number of a layer's plane, or 0 if it has none.
    #[inline]
    pub fn number(&self, layer: usize, part: Part) -> u16 {
        self.slot(layer, part).get()
    }

    #[inline]
    pub fn numbered(&self, number: u16) -> Option<Plane<'a, T>> {
        let number = usize::from(number).checked_sub(1)?;
        let size = self.layout.plane();
        Some(Plane { cells: &self.planes[number * size..][..size], pitch: self.layout.pitch })
    }

    /// A plane whose every row is the row of zeros. Only `Plane::onward` suits it.
    #[inline]
    pub fn zeros(&self) -> Plane<'a, T> {
        Plane { cells: self.rows.row(0), pitch: 0 }
    }

    #[inline]
    pub fn read(&self, layer: usize, part: Part) -> Plane<'a, T> {
        self.written(layer, part).unwrap_or(self.zeros())
    }

    /// A plane to write all of. If it is new, its content is arbitrary.
    #[inline]
    pub fn write(&self, layer: usize, part: Part) -> Plane<'a, T> {
        let slot = self.slot(layer, part);
        if slot.get() == 0 {
            slot.set(self.free_planes.take() as u16);
        }
        self.read(layer, part)
    }

    /// The plane keeps its content until another is taken.
    #[inline]
    pub fn release(&self, layer: usize, part: Part) {
        self.free_planes.give(self.slot(layer, part).take().into());
    }

    /// Releases what only iterating on a layer's own nodes needs.
    pub fn release_nodes(&self, layer: usize) {
        for part in [Part::Working, Part::CodeMessages, Part::CheckMessages(0)] {
            self.release(layer, part);
        }
    }
}
