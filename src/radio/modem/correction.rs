//! Finds the carrier in a unit's data alone, where it has not gone as the markers predicted.
//!
//! The data is cut into segments that each show the [tone](super::tone) clearly. Each gives a
//! frequency, and a phase modulo `1/M`. Carrying the phase on by those frequencies settles the rest.

use super::complex::{Complex, Sample};
use super::oscillator::{angle, wrapped};
use super::tone::{LANES, Tone, strongest_line};
use core::ops::Range;

const MOST_SEGMENTS: usize = 32;
const SHORTEST_SEGMENT: usize = 128;
/// The blocks of a segment, which set how far off its frequency can be.
const BLOCKS: usize = 32;
/// The tone's energy over the noise's that a segment should have, and the least that it must show.
const CLEAR: f32 = 30.0;
const SIGNIFICANT: f32 = 10.0;
/// Between two segments whose frequencies part by this many turns of the tone, the carrier has stepped.
const BREAK: f32 = 0.6;

/// How far the carrier is from its prediction, at one time in the data.
#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    pub time: f32,
    pub turns: f32,
    pub frequency: f32,
}

/// What to add to a predicted phase: straight lines from marker to marker, through each segment.
pub(crate) struct Correction {
    nodes: [Node; MOST_SEGMENTS + 2],
    count: usize,
    /// The first node from which the carrier runs on smoothly.
    steady: usize,
    /// The symbols around a step of the carrier, whose phase is not known.
    pub doubtful: Range<usize>,
}

impl Correction {
    /// Whether so many symbols show this tone clearly enough to search them.
    pub fn is_possible(tone: &Tone, symbols: usize) -> bool {
        symbols >= 2 * SHORTEST_SEGMENT && tone.strength * symbols as f32 >= CLEAR
    }

    /// For a prediction that is right, but for whole turns, at the markers' times `ends`. Gives
    /// `None` unless the data leads from one marker to the other.
    pub fn find(
        data: &[Sample],
        tone: &Tone,
        ends: [f32; 2],
        predicted: impl Fn(f32) -> f64,
    ) -> Option<Self> {
        let most = (data.len() / SHORTEST_SEGMENT).clamp(1, MOST_SEGMENTS);
        let segments = ((tone.strength * data.len() as f32 / CLEAR) as usize).clamp(1, most);
        let length = data.len() / segments;
        let mut found = Self {
            nodes: [Node::default(); MOST_SEGMENTS + 2],
            count: 1,
            steady: 1,
            doubtful: 0..0,
        };
        found.nodes[0].time = ends[0];
        for first in (0..segments).map(|segment| segment * length) {
            let Some(node) = measure(data, first..first + length, tone, &predicted) else {
                continue;
            };
            if found.count == 1 {
                found.nodes[0].frequency = node.frequency;
            }
            found.append(node, tone.order);
        }
        if 3 * (found.count - 1) < 2 * segments {
            return None;
        }
        let frequency = found.nodes[found.count - 1].frequency;
        found.append(Node { time: ends[1], turns: 0.0, frequency }, tone.order);
        found.close(tone.order).then_some(found)
    }

    /// Gives `node` the phase, of the `order` that it may have, that follows best from the node before.
    fn append(&mut self, node: Node, order: f32) {
        let last = self.nodes[self.count - 1];
        let expected =
            last.turns + 0.5 * (last.frequency + node.frequency) * (node.time - last.time);
        let turns = expected + wrapped(f64::from(order * (node.turns - expected))) as f32 / order;
        self.nodes[self.count] = Node { turns, ..node };
        self.count += 1;
    }

    /// The last marker must come out at a whole turn. What it lacks can only have been lost at a step.
    fn close(&mut self, order: f32) -> bool {
        let nodes = &mut self.nodes[..self.count];
        let is_break = |pair: &[Node]| {
            order * ((pair[1].frequency - pair[0].frequency) * (pair[1].time - pair[0].time)).abs()
                > BREAK
        };
        let lacking = -wrapped(nodes[nodes.len() - 1].turns.into()) as f32;
        let (Some(first), Some(last)) =
            (nodes.windows(2).position(is_break), nodes.windows(2).rposition(is_break))
        else {
            return lacking.abs() < 0.5 / order;
        };
        self.steady = last + 1;
        self.doubtful = nodes[first].time as usize..nodes[self.steady].time as usize;
        nodes[self.steady..].iter_mut().for_each(|node| node.turns += lacking);
        true
    }

    pub fn at(&self, time: f32) -> f32 {
        let nodes = &self.nodes[..self.count];
        let next = nodes.partition_point(|node| node.time < time).clamp(1, nodes.len() - 1);
        let (from, to) = (nodes[next - 1], nodes[next]);
        from.turns + (to.turns - from.turns) * (time - from.time) / (to.time - from.time)
    }

    /// The nodes after any step, up to the last marker.
    pub fn steady_nodes(&self) -> &[Node] {
        &self.nodes[self.steady..self.count]
    }
}

/// The line in one segment of `data`, if it has one.
fn measure(
    data: &[Sample],
    segment: Range<usize>,
    tone: &Tone,
    predicted: &impl Fn(f32) -> f64,
) -> Option<Node> {
    let length = segment.len().div_ceil(BLOCKS).next_multiple_of(LANES);
    let (terms, mut energy) = (&mut [Complex::default(); BLOCKS][..segment.len() / length], 0.0);
    for (term, first) in terms.iter_mut().zip(segment.clone().step_by(length)) {
        let own;
        (*term, own) =
            tone.against(&data[first..][..length], predicted((first + length / 2) as f32));
        energy += own;
    }
    let (frequency, sum) = strongest_line(terms);
    (sum.norm_sqr() > SIGNIFICANT * energy).then(|| Node {
        time: (segment.start + terms.len() * length / 2) as f32,
        turns: angle(sum) as f32 / tone.order,
        frequency: frequency as f32 / (tone.order * length as f32),
    })
}
