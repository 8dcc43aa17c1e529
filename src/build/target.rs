//! What the target CPU has. Stable Rust hides the features of 32-bit ARM from `cfg`, so they are
//! worked out from the target's name and the compiler's flags.

use std::env::var;

struct Target {
    name: String,
    /// The features that `cfg` shows, and then the flags' own, each with its sign.
    features: Vec<String>,
    cpu: String,
}

impl Target {
    fn read() -> Self {
        let flags = var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
        let values = |key: &'static str| {
            flags.split('\x1f').filter_map(move |flag| Some(flag.split_once(key)?.1))
        };
        let shown = var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
        let given = values("target-feature=").flat_map(|list| list.split(',')).map(String::from);
        Self {
            name: var("TARGET").unwrap_or_default(),
            features: shown.split(',').map(|feature| format!("+{feature}")).chain(given).collect(),
            cpu: values("target-cpu=").next_back().unwrap_or_default().into(),
        }
    }

    /// The last word on a feature, or else `usual`.
    fn has(&self, feature: &str, usual: bool) -> bool {
        let last = self.features.iter().rfind(|signed| signed.get(1..) == Some(feature));
        last.map_or(usual, |signed| signed.starts_with('+'))
    }

    fn is_one_of(&self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.name.starts_with(start))
    }

    fn has_dsp(&self) -> bool {
        let always = [
            "thumbv7em-",
            "thumbv7neon-",
            "thumbv7a",
            "thumbv7r",
            "armv7",
            "armebv7r",
            "armv8r",
            "thumbv8r",
            "armv6-none",
            "arm-unknown-linux",
        ];
        // It is an option of ARMv8-M, so it counts only where the compiler too may use it.
        let cpus = [
            "cortex-m33",
            "cortex-m35p",
            "cortex-m52",
            "cortex-m55",
            "cortex-m85",
            "star-mc1",
            "star-mc3",
        ];
        let is_usual = cpus.contains(&self.cpu.as_str());
        self.is_one_of(&always) || self.is_one_of(&["thumbv8m.main"]) && self.has("dsp", is_usual)
    }
}

/// Each of the library's `cfg` names, and whether it holds.
pub fn configuration() -> [(&'static str, bool); 6] {
    let target = Target::read();
    let is = |key: &str, value: &str| var(key).is_ok_and(|own| own == value);
    let is_arch = |arch: &str| is("CARGO_CFG_TARGET_ARCH", arch);
    let has_neon = target.has("neon", target.is_one_of(&["thumbv7neon-"]));
    let has_sse2 = target.has("sse2", false);
    let has_wide = has_sse2 || target.has("simd128", false) || has_neon && !is_arch("arm");
    let has_arrays = is_arch("arm") && (has_neon || target.has("mve", false))
        || target.is_one_of(&["riscv"]) && target.has("v", false);
    [
        // Without a vector unit `wide` would unroll 16 scalar lanes: as slow as `scalar`, and far larger.
        ("has_wide", has_wide),
        ("has_arrays", has_arrays),
        ("has_avx", has_sse2 && is_arch("x86_64")),
        ("has_dsp", target.has_dsp()),
        (
            "strict_neon",
            has_wide
                && is_arch("aarch64")
                && target.has("strict-align", is("CARGO_CFG_TARGET_OS", "none")),
        ),
        ("unoptimised", is("OPT_LEVEL", "0")),
    ]
}
