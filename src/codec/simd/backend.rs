//! Which lanes run, and the dispatch to them.

#[cfg(has_dsp)]
use super::dsp::Dsp as PlainI8;
use super::lanes::Baseline;
#[cfg(has_wide)]
use super::portable::{WideI8, WideI16};
use super::scalar::Scalar;
#[cfg(not(has_dsp))]
use super::scalar::Scalar as PlainI8;
#[cfg(has_avx)]
use super::x86::{Avx2, Avx2Lanes, Avx512, Avx512Lanes};
use super::{Correction, Kernel, Lanes};
#[cfg(has_arrays)]
use super::{arrays::Arrays as WideI8, scalar::Scalar as WideI16};
use crate::codec::choice::choice;
use crate::codec::error::{Error, Result};
use crate::codec::llr::Count;

choice! {
    /// The instruction set that a decoder runs on. All give the same bits.
    #[derive(Default)]
    pub enum Backend {
        /// The fastest that this CPU has.
        #[default]
        Auto = "auto",
    }
    /// What computes a fixed-point decoder. It changes no bit, so files leave it out.
    #[derive(Default)]
    pub enum BackendName {
        /// The fastest that this CPU has.
        #[default]
        Auto = "auto",
        /// The bit-true model, which is slow.
        Model = "model",
    }
    both {
        /// One lane at a time, on any CPU.
        Scalar = "scalar",
        /// The build's own vector unit: SSE2 and up, NEON, Helium, RISC-V vectors or WebAssembly.
        ///
        /// On 32-bit ARM and RISC-V it leaves i16 to the scalar code.
        Wide = "wide",
        /// AVX2, found at run time.
        Avx2 = "avx2",
        /// AVX-512BW, found at run time.
        Avx512 = "avx512",
        /// The four byte lanes of 32-bit ARM, from the Cortex-M4 up.
        ///
        /// It leaves i16 to the scalar code. To save flash, `Scalar` shares its i8 kernels there.
        Dsp = "dsp",
    }
}

impl Backend {
    /// The back ends that run here, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let by_speed = [Self::Scalar, Self::Dsp, Self::Wide, Self::Avx2, Self::Avx512];
        by_speed.into_iter().filter(|&backend| InstructionSet::find(backend).is_some())
    }
}

#[cfg(feature = "formats")]
impl BackendName {
    /// The kernels to run. The model has none, and gives [`Backend::Auto`].
    pub fn backend(self) -> Backend {
        self.into()
    }

    /// The kernels that run on this CPU, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Backend::available().filter_map(|backend| Self::from_name(backend.name()))
    }
}

#[derive(Clone, Copy, Debug)]
enum InstructionSet {
    Scalar,
    #[cfg(any(has_wide, has_arrays))]
    Wide,
    #[cfg(has_avx)]
    Avx2(Avx2),
    #[cfg(has_avx)]
    Avx512(Avx512),
}

impl InstructionSet {
    fn find(backend: Backend) -> Option<Self> {
        match backend {
            Backend::Scalar => Some(Self::Scalar),
            #[cfg(has_dsp)]
            Backend::Dsp => Some(Self::Scalar),
            #[cfg(any(has_wide, has_arrays))]
            Backend::Wide => Some(Self::Wide),
            #[cfg(has_avx)]
            Backend::Avx2 => Avx2::detect().map(Self::Avx2),
            #[cfg(has_avx)]
            Backend::Avx512 => Avx512::detect().map(Self::Avx512),
            _ => None,
        }
    }
}

/// A back end that this CPU has, with the corrections for one scale.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    backend: Backend,
    unit: InstructionSet,
    correction: Correction,
}

impl Engine {
    pub(crate) fn new(backend: Backend, scale_quarters: usize) -> Result<Self> {
        let backend = match backend {
            Backend::Auto => Backend::available().last().unwrap_or(Backend::Scalar),
            forced => forced,
        };
        let unit = InstructionSet::find(backend)
            .ok_or(Error::BackendUnavailable { name: backend.name() })?;
        Ok(Self { backend, unit, correction: Correction::new(scale_quarters) })
    }

    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    pub(super) fn correction(&self) -> &Correction {
        &self.correction
    }

    #[inline(always)]
    pub(crate) fn run<T: Dispatch, K: Kernel<T>>(&self, kernel: K) -> K::Output {
        T::dispatch(self, kernel)
    }

    /// Runs a kernel that only lanes with this level of unrolling have. For others it is not even compiled.
    #[inline(always)]
    pub(crate) fn run_from<const LEVEL: u8, T: Dispatch, K: Kernel<T, Output = ()>>(
        &self,
        kernel: K,
    ) {
        T::dispatch_from::<LEVEL, K>(self, kernel)
    }
}

/// A count type that every back end has lanes for.
pub trait Dispatch: Count {
    fn dispatch<K: Kernel<Self>>(engine: &Engine, kernel: K) -> K::Output;
    fn dispatch_from<const LEVEL: u8, K: Kernel<Self, Output = ()>>(engine: &Engine, kernel: K);
    /// The level of unrolling of the engine's lanes.
    fn unrolling(engine: &Engine) -> u8;
}

#[inline(never)]
fn run_baseline<T: Count, L: Lanes<T> + Baseline, K: Kernel<T>>(
    correction: &Correction,
    kernel: K,
) -> K::Output {
    kernel.run(L::new(correction))
}

macro_rules! dispatch {
    ($count:ty, $plain:ident, $wide:ident) => {
        dispatch!($count, correction, kernel, [
            (InstructionSet::Scalar, $plain, run_baseline::<_, $plain, _>(correction, kernel))
            #[cfg(any(has_wide, has_arrays))]
            (InstructionSet::Wide, $wide, run_baseline::<_, $wide, _>(correction, kernel))
            #[cfg(has_avx)]
            (InstructionSet::Avx2(_proof), Avx2Lanes, _proof.run(correction, kernel))
            #[cfg(has_avx)]
            (InstructionSet::Avx512(_proof), Avx512Lanes, _proof.run(correction, kernel))
        ]);
    };
    ($count:ty, $correction:ident, $kernel:ident, [$($(#[$cfg:meta])? ($unit:pat, $lanes:ty, $run:expr))*]) => {
        impl Dispatch for $count {
            #[inline(always)]
            fn dispatch<K: Kernel<Self>>(engine: &Engine, $kernel: K) -> K::Output {
                let $correction = &engine.correction;
                match engine.unit { $($(#[$cfg])? $unit => $run,)* }
            }

            #[inline(always)]
            fn dispatch_from<const LEVEL: u8, K: Kernel<Self, Output = ()>>(engine: &Engine, $kernel: K) {
                let $correction = &engine.correction;
                match engine.unit {
                    $($(#[$cfg])? $unit => if const { <$lanes as Lanes<Self>>::UNROLLING >= LEVEL } { $run })*
                }
            }

            #[inline(always)]
            fn unrolling(engine: &Engine) -> u8 {
                match engine.unit { $($(#[$cfg])? $unit => <$lanes as Lanes<Self>>::UNROLLING,)* }
            }
        }
    };
}

dispatch!(i8, PlainI8, WideI8);
dispatch!(i16, Scalar, WideI16);
