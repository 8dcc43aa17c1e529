//! The build script: names the targets that have a vector unit, and unrolls the trellises.

#[path = "../code/component.rs"]
mod component;
#[path = "../siso/trellis.rs"]
mod trellis;
mod unroll;

/// Where `trellis` finds `Component` in the library.
mod code {
    pub(crate) use super::component::Component;
}

use std::env::var;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    std::fs::write(
        std::path::Path::new(&var("OUT_DIR")?).join("unrolled.rs"),
        unroll::all_codes(),
    )?;

    let features = var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has = |name: &str| features.split(',').any(|feature| feature == name);
    println!("cargo::rerun-if-changed=src/build");
    println!("cargo::rustc-check-cfg=cfg(has_wide, has_avx, has_dsp, unoptimised)");
    if var("OPT_LEVEL")? == "0" {
        println!("cargo::rustc-cfg=unoptimised");
    }
    // Without a vector unit `wide` would unroll 16 scalar lanes: as slow as `scalar`, and far larger.
    if has("sse2") || has("neon") || has("simd128") {
        println!("cargo::rustc-cfg=has_wide");
    }
    if has("sse2") && var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64") {
        println!("cargo::rustc-cfg=has_avx");
    }
    // The DSP instructions are part of this architecture, but no stable feature names them.
    if var("TARGET")?.starts_with("thumbv7em-") {
        println!("cargo::rustc-cfg=has_dsp");
    }
    Ok(())
}
