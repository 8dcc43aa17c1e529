//! A view of the decoder after each node update.

use super::program::Action;
use core::ops::Range;

/// The kind of node that was updated or, in a [full trace](crate::Settings::with_full_trace), of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Node {
    /// A layer's `+` node: the parity checks of one received sub-block.
    Check,
    /// A layer's `C` node: the basic code.
    Code,
    /// The layer has been frozen. Read [`Quantity::Working`] of each edge.
    Freeze,
    /// The layer has been polished. Read its totals.
    Polish,
    /// The layer is about to be decided, and put to any outer code. Read its totals.
    Decision,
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
    /// The working channel of the layer this many after a frozen one.
    Working(usize),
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
    pub(crate) action: Option<Action>,
    pub(crate) edges: Range<usize>,
    /// The values of `Update::state`, with the one that has a sign last.
    pub(crate) state: ([usize; 8], i32),
}
brief_debug!(Update<'a>: node, number, edges);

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

    /// The letter that this update has in a [`Program`](crate::options::Program). Other steps have none.
    pub fn letter(&self) -> Option<char> {
        self.action.map(Action::letter)
    }

    /// The edges that took part, whether they heard anything or not. A `C` node has edge 0 only.
    pub fn edges(&self) -> Range<usize> {
        self.edges.clone()
    }

    /// The names of the schedule's variables, as `docs/arithmetic.md` has them.
    pub const STATE: &'static [&'static str] = &[
        "frozen",
        "checks",
        "data",
        "iterations",
        "best",
        "fruitless",
        "distrust",
        "depth",
        "strain",
    ];

    /// The value of each of [`Self::STATE`].
    pub fn state(&self) -> impl Iterator<Item = i32> + use<> {
        self.state.0.map(|count| count as i32).into_iter().chain([self.state.1])
    }

    /// Copies `quantity` into `values`, which has a place for each code bit of a sub-block.
    ///
    /// # Errors
    /// If `values` is not one sub-block long, or this update has no such quantity.
    pub fn read(&self, quantity: Quantity, values: &mut [i16]) -> crate::Result<()> {
        crate::codec::error::has_length("places for traced values", values.len(), self.code_bits)?;
        let (has_it, rule) = match quantity {
            Quantity::Channel => (self.node == Node::Check, "a check, to have a channel"),
            Quantity::Messages(_) => (
                matches!(self.node, Node::Check | Node::Code),
                "a check or a code, to have messages",
            ),
            Quantity::Totals(_) => (self.node != Node::Freeze, "no freeze, to have totals"),
            Quantity::Working(_) => {
                (self.node == Node::Freeze, "a freeze, to change working channels")
            }
        };
        if !has_it {
            return Err(crate::Error::Invalid { name: "the node", rule });
        }
        if let Quantity::Messages(edge) | Quantity::Totals(edge) | Quantity::Working(edge) =
            quantity
        {
            crate::codec::error::in_range("edge", edge, self.edges.start, self.edges.end - 1)?;
        }
        self.layers.inspect(self.node, self.offset, quantity, values);
        Ok(())
    }
}

/// Who hears of updates, if anyone. Without a listener an update costs one untaken branch.
pub(crate) type Listener<'a, 'b> = Option<&'a mut (dyn FnMut(&Update) + 'b)>;
pub(crate) type Trace<'a> = &'a mut dyn FnMut(&Update);
