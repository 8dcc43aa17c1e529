//! A view of the decoder after each node update.

use core::ops::Range;

/// The kind of node that was updated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Node {
    /// A layer's `+` node: the parity checks of one received sub-block.
    Check,
    /// A layer's `C` node: the basic code.
    Code,
}

/// One of the things that an update reads or writes, each a value per code bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// A check's working channel: its channel LLRs, with frozen layers folded in.
    Channel,
    /// The node's messages over this edge, in the node's own order.
    Messages(usize),
    /// The totals at the far end of this edge: those of the layer this many before.
    Totals(usize),
}

/// Copies a quantity of a window's layer into a slice of the right length.
pub(crate) trait Inspect {
    fn inspect(&self, node: Node, layer: usize, quantity: Quantity, values: &mut [i16]);
}

/// A node update that has just happened.
pub struct Update<'a> {
    pub(crate) layers: &'a dyn Inspect,
    pub(crate) code_bits: usize,
    pub(crate) target: u64,
    pub(crate) offset: usize,
    pub(crate) number: u32,
    pub(crate) node: Node,
    pub(crate) edges: Range<usize>,
}

impl Update<'_> {
    /// The sub-block being decided.
    pub fn sub_block(&self) -> u64 {
        self.target
    }

    /// The update's number among those for that sub-block, from 0.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The layer that the node belongs to, counted from the frame's start.
    pub fn layer(&self) -> u64 {
        self.target + self.offset as u64
    }

    /// The kind of node.
    pub fn node(&self) -> Node {
        self.node
    }

    /// The edges that took part. A `C` node has edge 0 only.
    pub fn edges(&self) -> Range<usize> {
        self.edges.clone()
    }

    /// Copies `quantity` into `values`, which has a place for each code bit of a sub-block.
    pub fn read(&self, quantity: Quantity, values: &mut [i16]) -> crate::Result<()> {
        crate::error::has_length("places for traced values", values.len(), self.code_bits)?;
        if let Quantity::Messages(edge) | Quantity::Totals(edge) = quantity {
            crate::error::in_range("edge", edge, self.edges.start, self.edges.end - 1)?;
        }
        if quantity == Quantity::Channel && self.node != Node::Check {
            return Err(crate::Error::Invalid {
                name: "the node",
                rule: "a check, to have a channel",
            });
        }
        self.layers.inspect(self.node, self.offset, quantity, values);
        Ok(())
    }
}

/// Who hears of updates, if anyone. Without a listener an update costs one untaken branch.
pub(crate) type Listener<'a, 'b> = Option<&'a mut (dyn FnMut(&Update) + 'b)>;
