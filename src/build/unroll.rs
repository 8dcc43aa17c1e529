//! Runs each trellis on names in place of numbers, and prints the operations as Rust.
//!
//! The optimiser unrolls these loops only in part, which costs a factor of three in speed.

use crate::component::Component;
use crate::trellis::{Levels, Trellis, Weights};
use std::cell::RefCell;
use std::collections::HashMap;

/// The number of a variable, or `None` for the neutral weight.
type Name = Option<usize>;

#[derive(Default)]
struct Recorder {
    statements: RefCell<String>,
    /// Each expression so far, so that none is computed twice.
    known: RefCell<HashMap<String, usize>>,
}

impl Recorder {
    fn define(&self, expression: String) -> usize {
        let mut known = self.known.borrow_mut();
        let next = known.len();
        *known.entry(expression).or_insert_with_key(|expression| {
            *self.statements.borrow_mut() += &format!("let w{next} = {expression};\n");
            next
        })
    }
}

fn spell(name: Name) -> String {
    name.map_or("block.neutral()".into(), |number| format!("w{number}"))
}

impl Weights for Recorder {
    type Weight = Name;

    fn neutral(&self) -> Name {
        None
    }

    fn both(&self, a: Name, b: Name) -> Name {
        let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
        Some(self.define(format!("block.both(w{}, w{})", a.min(b), a.max(b))))
    }

    fn either(&self, a: Name, b: Name) -> Name {
        Some(self.define(format!("block.either({}, {})", spell(a), spell(b))))
    }

    fn evidence(&self, position: usize) -> [Name; 2] {
        let pair = self.define(format!("block.evidence({position})"));
        [0, 1].map(|value| Some(self.define(format!("w{pair}[{value}]"))))
    }

    fn conclude(&self, position: usize, posterior: [Name; 2]) {
        let [zero, one] = posterior.map(spell);
        *self.statements.borrow_mut() += &format!("block.conclude({position}, [{zero}, {one}]);\n");
    }
}

/// An `impl StraightLine` for `Fixed<N, K>` and for `Shortened<N, K>`, of every code.
pub fn all_codes() -> String {
    let codes = [2, 4, 8, 16].into_iter().flat_map(|n| (1..n).map(move |k| Component { n, k }));
    let unroll = |code: Component| {
        let [full, short] = [Recorder::default(), Recorder::default()];
        Trellis::new(code).decode(&full, &mut Levels::new(None));
        crate::shortened::decode(code, &short);
        [("Fixed", full), ("Shortened", short)].map(|(name, recorder)| {
            let Component { n, k } = code;
            let body = recorder.statements.into_inner();
            format!(
                "impl StraightLine for {name}<{n}, {k}> {{\nconst LENGTH: usize = {n};\nconst INFO_BITS: usize = {k};\n#[inline(always)]\n\
                 fn decode<A: Weights>(block: &A) {{\n{body}}}\n}}\n"
            )
        })
    };
    codes.flat_map(unroll).collect()
}
