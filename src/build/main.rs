//! The build script: names the targets that have a vector unit, and unrolls the trellises.

#[path = "../codec/code/component.rs"]
mod component;
mod shortened;
mod target;
#[path = "../codec/siso/trellis.rs"]
mod trellis;
mod unroll;

/// Where `trellis` finds `Component` in the library.
mod codec {
    pub(crate) mod code {
        pub(crate) use crate::component::Component;
    }
}

use std::env::var;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    std::fs::write(
        std::path::Path::new(&var("OUT_DIR")?).join("unrolled.rs"),
        unroll::all_codes(),
    )?;

    println!("cargo::rerun-if-changed=src/build");
    for (name, holds) in target::configuration() {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
    Ok(())
}
