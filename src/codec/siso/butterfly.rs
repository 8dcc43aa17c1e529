//! The paper's Algorithms 2 and 4: forward-backward sweeps over the transform's butterflies.

use crate::codec::code::Component;

/// A way to combine beliefs about bits.
pub(crate) trait Beliefs: Copy {
    type Belief: Copy;
    fn unknown(self) -> Self::Belief;
    fn surely_zero(self) -> Self::Belief;
    /// Two beliefs about one bit.
    fn agree(self, a: Self::Belief, b: Self::Belief) -> Self::Belief;
    /// The belief about the sum of two bits.
    fn parity(self, a: Self::Belief, b: Self::Belief) -> Self::Belief;
}

/// The messages on every edge of the graph, by stage and position.
pub(crate) struct Butterflies<B> {
    /// Toward the code bits. The last stage holds their extrinsic messages.
    pub forward: [[B; 16]; 5],
    /// Toward the information bits. The last stage takes the input; stage 0 is their result.
    pub backward: [[B; 16]; 5],
}

impl<B: Copy> Butterflies<B> {
    #[inline(always)]
    pub fn new(fill: B) -> Self {
        Self { forward: [[fill; 16]; 5], backward: [[fill; 16]; 5] }
    }

    /// Runs `sweeps` sweeps on the input in `backward[log2 N]`, from a clean start.
    #[inline(always)]
    pub fn decode<A: Beliefs<Belief = B>>(
        &mut self,
        beliefs: A,
        code: Component,
        active: u16,
        sweeps: usize,
    ) {
        self.start(beliefs, code, active);
        self.sweep(beliefs, code, sweeps);
    }

    /// Forgets all that went toward the code bits, but that the rows outside `active` are zero.
    #[inline(always)]
    pub fn start<A: Beliefs<Belief = B>>(&mut self, beliefs: A, code: Component, active: u16) {
        for (stage, messages) in self.forward[..code.n.ilog2() as usize].iter_mut().enumerate() {
            for (row, message) in messages[..code.n].iter_mut().enumerate() {
                let frozen = stage == 0 && active >> row & 1 == 0;
                *message = if frozen { beliefs.surely_zero() } else { beliefs.unknown() };
            }
        }
    }

    #[inline(always)]
    pub fn sweep<A: Beliefs<Belief = B>>(&mut self, beliefs: A, code: Component, sweeps: usize) {
        let Self { forward, backward } = self;
        let stages = code.n.ilog2() as usize;
        for _ in 0..sweeps {
            for stage in (0..stages).rev() {
                let from = backward[stage + 1];
                cross(beliefs, code.n, stage, (&from, &forward[stage]), &mut backward[stage]);
            }
            for stage in 0..stages {
                let from = forward[stage];
                cross(
                    beliefs,
                    code.n,
                    stage,
                    (&from, &backward[stage + 1]),
                    &mut forward[stage + 1],
                );
            }
        }
    }
}

/// Carries messages across one stage. `H_2` is its own inverse, so both directions are alike.
#[cfg_attr(not(target_arch = "arm"), inline(always))]
fn cross<A: Beliefs>(
    beliefs: A,
    length: usize,
    stage: usize,
    (from, against): (&[A::Belief; 16], &[A::Belief; 16]),
    to: &mut [A::Belief; 16],
) {
    for low in 0..length {
        let high = low | 1 << stage;
        if low != high {
            to[low] = beliefs.agree(from[low], beliefs.parity(from[high], against[high]));
            to[high] = beliefs.parity(from[high], beliefs.agree(from[low], against[low]));
        }
    }
}
